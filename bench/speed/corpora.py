"""What is scanned. Each corpus is built once, with its planted secrets, and kept."""

import hashlib
import io
import random
import shutil
import sys
import tarfile
import zipfile
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from . import packages
from .planting import planted_line
from .timing import MIB, BenchError, Command, Unavailable, regular_files

LINUX_TARBALL = Path("/usr/src/linux-source-6.1.tar.xz")
PLANTED = 8
SAMPLE_SIZE = 32 * MIB


@dataclass(frozen=True)
class Corpus:
    """Scanned from `home` as `name`, so that the words in the cache's own path sway no rule."""

    home: Path
    name: str
    planted: int = PLANTED

    @property
    def path(self) -> Path:
        return self.home / self.name


def write(path: Path, content: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content)


def plant(tree: Path) -> None:
    directories = sorted({path.parent for path in regular_files(tree)})
    for number in range(PLANTED):
        write(directories[number * len(directories) // PLANTED] / f"planted-{number}.txt", planted_line(number))


def copy_by_links(source: Path, target: Path) -> None:
    try:
        Command(["cp", "--archive", "--link", "--no-target-directory", source, target]).output()
    except BenchError:  # Links cannot cross filesystems.
        shutil.rmtree(target, ignore_errors=True)
        shutil.copytree(source, target, symlinks=True)


class Corpora:
    def __init__(self, cache: Path, linux_tree: Path | None, scale: float) -> None:
        self.cache = cache
        self.linux_tree = linux_tree
        self.scale = scale

    def cached(self, name: str, build: Callable[[Path], object], recipe: object = None) -> Corpus:
        """A build that is cut short is never taken for a corpus."""
        key = hashlib.sha256(repr((self.linux_tree, recipe)).encode()).hexdigest()[:8]
        home = self.cache / f"{name}-{key}"
        if not home.exists():
            print(f"bench: building {home}", file=sys.stderr)
            partial = home.with_name(home.name + ".partial")
            shutil.rmtree(partial, ignore_errors=True)
            partial.mkdir(parents=True)
            build(partial / name)
            partial.rename(home)
        return Corpus(home, name)

    def scaled(self, amount: int) -> int:
        return max(PLANTED, round(amount * self.scale))

    def linux(self) -> Corpus:
        def build(tree: Path) -> None:
            if self.linux_tree:
                copy_by_links(self.linux_tree, tree)
            elif LINUX_TARBALL.exists():
                tree.mkdir()
                Command(["tar", "-xf", LINUX_TARBALL, "--strip-components=1", "-C", tree]).output()
            else:
                raise Unavailable("install linux-source-6.1, or give --linux-tree")
            plant(tree)

        return self.cached("linux", build)

    def linux_tenfold(self) -> Corpus:
        def build(tree: Path) -> None:
            tree.mkdir()
            for copy in range(10):
                copy_by_links(self.linux().path, tree / str(copy))

        return self.cached("tenfold", build)

    def linux_tarball(self) -> Corpus:
        def build(file: Path) -> None:
            Command(["tar", "-czf", file, "--hard-dereference", "-C", self.linux().home, self.linux().name]).output()

        return self.cached("linux.tar.gz", build)

    @cached_property
    def sample(self) -> bytes:
        """C source from all over the Linux tree."""
        sources = [path for path in regular_files(self.linux().path) if path.suffix == ".c"]
        if not sources:
            raise Unavailable("the Linux tree holds no C source")
        rng = random.Random(0)
        text = bytearray()
        while len(text) < SAMPLE_SIZE:
            text += rng.choice(sources).read_bytes() + b"\n"
        return bytes(text)

    def excerpt(self, rng: random.Random, size: int) -> bytes:
        start = rng.randrange(len(self.sample) - size)
        return self.sample[start : start + size]

    def small_file(self) -> Corpus:
        content = b"".join(map(planted_line, range(PLANTED)))
        return self.cached("small.c", lambda file: write(file, self.excerpt(random.Random(0), 4096) + content))

    def small_files(self) -> Corpus:
        count = self.scaled(500_000)

        def build(tree: Path) -> None:
            rng = random.Random(0)
            for number in range(count):
                path = tree / str(number // 10_000) / str(number // 100 % 100) / f"{number}.c"
                write(path, self.excerpt(rng, rng.randint(512, 1536)))
            plant(tree)

        return self.cached("small-files", build, count)

    def large_file(self) -> Corpus:
        mebibytes = self.scaled(4096)

        def build(path: Path) -> None:
            rng = random.Random(0)
            with path.open("wb") as file:
                for number in range(PLANTED):
                    file.writelines(self.excerpt(rng, MIB) for _ in range(mebibytes // PLANTED))
                    file.write(planted_line(number))

        return self.cached("large.txt", build, mebibytes)

    def dense(self) -> Corpus:
        def build(tree: Path) -> None:
            packages.unpack_into(tree)
            plant(tree)

        return self.cached("dense", build, packages.PACKAGES)

    def archives(self) -> Corpus:
        count = self.scaled(400)

        def build(tree: Path) -> None:
            tree.mkdir()
            rng = random.Random(0)
            for number in range(count):
                members = {f"src/{member}.c": self.excerpt(rng, 20_000) for member in range(100)}
                members["planted.txt"] = planted_line(number % PLANTED)
                (write_zip if number % 2 else write_tar_gz)(tree / str(number), members)

        return self.cached("archives", build, count)


def write_zip(stem: Path, members: dict[str, bytes]) -> None:
    with zipfile.ZipFile(stem.with_suffix(".zip"), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)


def write_tar_gz(stem: Path, members: dict[str, bytes]) -> None:
    with tarfile.open(stem.with_suffix(".tar.gz"), "w:gz", compresslevel=6) as archive:
        for name, content in members.items():
            entry = tarfile.TarInfo(name)
            entry.size = len(content)
            archive.addfile(entry, io.BytesIO(content))
