"""The git repositories among the corpora."""

import random
from pathlib import Path

from .corpora import PLANTED, Corpora, Corpus, write
from .planting import planted_line
from .timing import Command


def git(repository: Path, *arguments: str | Path, given: bytes = b"") -> bytes:
    return Command(["git", "-C", repository, *arguments]).output(given)


def commit(branch: str, files: dict[str, bytes]) -> bytes:
    """In the language of git fast-import."""
    header = f"commit refs/heads/{branch}\ncommitter Bench <bench@example.org> 1700000000 +0000\ndata 7\nchange\n"
    edits = (f"M 100644 inline {path}\ndata {len(content)}\n".encode() + content for path, content in files.items())
    return header.encode() + b"\n".join(edits) + b"\n"


def add_commit(repository: Path, number: int) -> None:
    """On a branch of its own, so that it needs no parent."""
    git(repository, "fast-import", "--quiet", given=commit(f"more-{number}", {"more.txt": b"%d\n" % number}))


def generate_history(corpora: Corpora, repository: Path, commits: int) -> None:
    """Each commit inserts some lines into three of 500 files."""
    rng = random.Random(0)
    files = {f"src/{number % 20}/{number}.c": corpora.excerpt(rng, 16_000) for number in range(500)}
    stream = [commit("main", files)]
    for _ in range(commits):
        changed = rng.sample(list(files), 3)
        for path in changed:
            place = rng.randrange(len(files[path]))
            files[path] = files[path][:place] + corpora.excerpt(rng, 300) + files[path][place:]
        stream.append(commit("main", {path: files[path] for path in changed}))
    git(repository, "fast-import", "--quiet", given=b"".join(stream))


def history(corpora: Corpora, source: Path | None) -> Corpus:
    """A bare clone of `source`, with one more branch whose commits each replace a planted secret with the next."""
    commits = corpora.scaled(5000)

    def build(repository: Path) -> None:
        if source:
            git(repository.parent, "clone", "--quiet", "--mirror", "--no-local", source, repository)
        else:
            git(repository.parent, "init", "--quiet", "--bare", "--initial-branch=main", repository)
            generate_history(corpora, repository, commits)
            git(repository, "repack", "-adfq")
        planted = (commit("uscan-planted", {"planted.txt": planted_line(number)}) for number in range(PLANTED))
        git(repository, "fast-import", "--quiet", given=b"".join(planted))

    return corpora.cached("history.git", build, source or commits)


def staged(corpora: Corpora) -> Corpus:
    """A checkout of 500 files, with a change to one of them in the index."""

    def build(repository: Path) -> None:
        git(repository.parent, "init", "--quiet", "--initial-branch=main", repository)
        generate_history(corpora, repository, 10)
        git(repository, "reset", "--quiet", "--hard")
        path = repository / "src/0/0.c"
        write(path, path.read_bytes() + b"".join(map(planted_line, range(PLANTED))))
        git(repository, "add", path)

    return corpora.cached("staged", build)


def staged_clean(corpora: Corpora) -> Corpus:
    """The same checkout, with a change that holds no secret, as nearly all do."""

    def build(repository: Path) -> None:
        git(repository.parent, "clone", "--quiet", staged(corpora).path, repository)
        path = repository / "src/0/0.c"
        write(path, path.read_bytes() + b"\nint added;\n")
        git(repository, "add", path)

    corpus = corpora.cached("staged-clean", build)
    return Corpus(corpus.home, corpus.name, planted=0)
