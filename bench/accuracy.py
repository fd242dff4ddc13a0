#!/usr/bin/env python3
"""Scores uscan on part of CredData, the public benchmark that Samsung's staff labelled.

CLONES holds a git clone at OWNER/NAME of Samsung/CredData and of each repository in accuracy_repositories.txt.
Those are other people's files and may hold real credentials: try none of them, and commit none.

A labelled credential is found when a finding touches its lines. Every other line with a finding is false, labelled
or not. Lines labelled only as an identifier, a salt or a nonce count neither way.

CredData labels places, and many hold only `xxxx` or `changeme`, which a scanner should not report. So the files are
also scored "transplanted": with a fresh credential in place of each labelled password, key or token.
"""

import argparse
import csv
import hashlib
import itertools
import json
import os
import random
import string
import subprocess
import sys
import tempfile
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

BENCH = Path(__file__).resolve().parent
CREDDATA = "Samsung/CredData"
IDENTIFIERS = {"UUID", "AWS S3 Bucket", "Firebase Domain", "Tencent WeChat API App ID"}
PASSWORDS = {
    "Password",
    "CMD Password",
    "SQL Password",
    "URL Credentials",
    "CURL User Password",
    "CMD ConvertTo-SecureString",
}
KEYS = {"API", "Auth", "Credential", "Key", "Secret", "Token", "CMD Secret", "CMD Token", "Bearer Authorization"}
WORDS = "amber basil cobalt dune ember fjord gecko hazel ivory juniper kestrel lagoon mango nutmeg otter pebble"
CONFIDENCES = ("high", "medium", "low")


@dataclass(frozen=True, order=True)
class Place:
    path: str
    first: int
    last: int

    def lines(self) -> set[tuple[str, int]]:
        return {(self.path, line) for line in range(self.first, self.last + 1)}


@dataclass(frozen=True)
class Label:
    place: Place
    categories: frozenset[str]
    start: int  # The value's columns, or -1.
    end: int

    @property
    def is_secret(self) -> bool:
        return not self.categories <= IDENTIFIERS and self.categories.isdisjoint({"Nonce", "Salt"})

    @property
    def is_plain_value(self) -> bool:
        """Whether it has no format of its own, so that any value may stand in for it."""
        is_on_one_line = self.place.first == self.place.last and 0 <= self.start < self.end
        return is_on_one_line and self.categories <= PASSWORDS | KEYS


@dataclass(frozen=True)
class Finding:
    place: Place
    confidence: str


def run(*command: str | Path, cwd: Path, statuses: tuple[int, ...] = (0,)) -> bytes:
    try:
        result = subprocess.run(command, cwd=cwd, capture_output=True, check=False)
    except OSError as error:
        sys.exit(f"{error.filename}: {error.strerror}")
    if result.returncode not in statuses:
        sys.exit(f"{cwd}: {' '.join(map(str, command))}: {result.stderr.decode(errors='replace').strip()}")
    return result.stdout


def extract(clones: Path, repository: str, snapshot: str, tree: Path) -> Iterator[Label]:
    """Writes a repository's labelled files under `tree`, and yields its true labels."""
    commit = snapshot[:40]
    table = run("git", "show", f"HEAD:meta/{zlib.crc32(bytes.fromhex(snapshot)):08x}.csv", cwd=clones / CREDDATA)
    rows_by_file: dict[str, list[dict[str, str]]] = {}
    for row in csv.DictReader(table.decode().splitlines()):
        rows_by_file.setdefault(row["FileID"], []).append(row)
    for name in run("git", "ls-tree", "-rz", "--name-only", commit, cwd=clones / repository).split(b"\0"):
        rows = rows_by_file.get(hashlib.sha256(name).hexdigest()[:8])
        if not rows:
            continue
        path = f"{repository}/{os.fsdecode(name)}"
        blob = f"{commit}:{os.fsdecode(name)}"
        content = run("git", "cat-file", "blob", blob, cwd=clones / repository, statuses=(0, 128))
        if not content:
            print(f"{repository}: the clone lacks a file, so its labels are left out", file=sys.stderr)
            continue
        (tree / path).parent.mkdir(parents=True, exist_ok=True)
        (tree / path).write_bytes(content)
        for row in rows:
            if row["GroundTruth"] == "T":
                place = Place(path, int(row["LineStart"]), int(row["LineEnd"]))
                columns = int(row["ValueStart"] or -1), int(row["ValueEnd"] or -1)
                yield Label(place, frozenset(row["Category"].split(":")), *columns)


def fresh_value(seed: str, is_password: bool) -> str:
    """Half of the passwords are what a person might choose. All else is generated."""
    draw = random.Random(seed)
    if is_password and draw.random() < 0.5:
        return draw.choice(WORDS.split()).title() + draw.choice(["", "_", "!", "-"]) + str(draw.randrange(10, 2030))
    return "".join(draw.choices(string.ascii_letters + string.digits, k=draw.choice([16, 24, 32, 40])))


def transplant(tree: Path, labels: list[Label]) -> None:
    """Goes from the right, so that the columns of a line's other values stay true."""
    for label in sorted((each for each in labels if each.is_plain_value), key=lambda each: -each.start):
        file, row = tree / label.place.path, label.place.first - 1
        lines = file.read_bytes().decode(errors="surrogateescape").split("\n")
        old = lines[row][label.start : label.end] if row < len(lines) else ""
        if not old or "," in old:  # A list of bytes stays as it is.
            continue
        new = fresh_value(label.place.path + old, not label.categories.isdisjoint(PASSWORDS))
        lines[row] = lines[row][: label.start] + new + lines[row][label.end :]
        file.write_bytes("\n".join(lines).encode(errors="surrogateescape"))


def scan(uscan: Path, tree: Path) -> list[Finding]:
    report = run(uscan, "--no-config", "--no-archives", "--min-confidence=low", ".", cwd=tree, statuses=(0, 1))
    events = map(json.loads, report.splitlines())
    return [Finding(Place(each["path"], each["line"], each["end_line"]), each["confidence"]) for each in events]


def print_score(title: str, labels: list[Label], places: list[Place], verbose: bool) -> None:
    secrets = {label.place for label in labels if label.is_secret}
    true_lines = {line for label in labels for line in label.place.lines()}
    found_lines = {line for place in places for line in place.lines()}
    missed = {place for place in secrets if found_lines.isdisjoint(place.lines())}
    false = {Place(place.path, place.first, place.first) for place in places if true_lines.isdisjoint(place.lines())}
    found = len(secrets) - len(missed)
    precision, recall = found / max(found + len(false), 1), found / len(secrets)
    f1 = 2 * found / (found + len(false) + len(secrets))
    print(f"{title:30} {found:5} {len(secrets):5} {len(false):5} {precision:9.3f} {recall:6.3f} {f1:6.3f}")
    if verbose:
        for kind, mistakes in (("missed", missed), ("false", false)):
            for place in sorted(mistakes):
                print(f"  {kind} {place.path}:{place.first}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("clones", type=Path, metavar="CLONES")
    parser.add_argument("--uscan", type=Path, default=BENCH.parent / "build/release/uscan", metavar="FILE")
    parser.add_argument("--verbose", action="store_true", help="list the mistakes on the transplanted tuning set")
    arguments = parser.parse_args()

    listing = [line.split() for line in (BENCH / "accuracy_repositories.txt").read_text().splitlines()[1:]]
    repositories = [words[0] for words in listing]
    unread = tuple(f"{words[0]}/" for words in listing if len(words) > 1)
    if absent := [name for name in (CREDDATA, *repositories) if not (arguments.clones / name).is_dir()]:
        commands = (f"git clone --bare https://github.com/{name} {arguments.clones / name}" for name in absent)
        sys.exit("\n".join(("Some clones are missing. To make them:", *commands)))

    urls = json.loads(run("git", "show", "HEAD:snapshot.json", cwd=arguments.clones / CREDDATA))
    snapshots = {url.removeprefix("https://github.com/"): snapshot for snapshot, url in urls.items()}
    with tempfile.TemporaryDirectory() as directory:
        tree = Path(directory)
        labels = [label for name in repositories for label in extract(arguments.clones, name, snapshots[name], tree)]
        findings = {"untouched": scan(arguments.uscan.resolve(), tree)}
        transplant(tree, labels)
        findings["transplanted"] = scan(arguments.uscan.resolve(), tree)

    print(f"{'':30} found    of false precision recall     F1")
    for part, state in itertools.product(("unread", "tuning"), ("transplanted", "untouched")):
        is_unread = part == "unread"
        own_labels = [label for label in labels if label.place.path.startswith(unread) == is_unread]
        own_findings = [each for each in findings[state] if each.place.path.startswith(unread) == is_unread]
        for rank, confidence in enumerate(CONFIDENCES):
            places = [each.place for each in own_findings if each.confidence in CONFIDENCES[: rank + 1]]
            verbose = arguments.verbose and (part, state, confidence) == ("tuning", "transplanted", "medium")
            print_score(f"{part}, {state}, {confidence}", own_labels, places, verbose)


if __name__ == "__main__":
    main()
