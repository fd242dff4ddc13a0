"""The rows of the table. Each first proves that the scan it times finds what was planted."""

import itertools
import os
import re
import shutil
import statistics
import tempfile
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

from . import fleet, remote, repositories
from .corpora import Corpora, Corpus
from .peers import kingfisher, ripgrep
from .planting import Report, verify
from .programs import system_programs
from .table import Row, Target, duration
from .timing import (
    MIB,
    BenchError,
    Command,
    alternate,
    evict,
    peak_memory,
    peak_memory_without_children,
    regular_files,
)

QUICK_RUN_FACTOR = 20  # Runs of some milliseconds are noisy, and cheap to repeat.


@dataclass(frozen=True)
class Bench:
    uscan: Path
    runs: int
    corpora: Corpora
    repository: Path | None

    def scan(self, corpus: Corpus, *flags: str) -> Command:
        """A command that has just been seen to work."""
        return self.checked_scan(corpus, *flags)[0]

    def checked_scan(self, corpus: Corpus, *flags: str) -> tuple[Command, Report]:
        command = Command([self.uscan, *flags, corpus.name], corpus.home, statuses=(1 if corpus.planted else 0,))
        return command, verify(command, corpus.planted)

    def race(self, work: str, scan: Command, peer: Command, bound: float, repeat: int = 1) -> Row:
        """uscan's time as a multiple of the peer's."""
        ours, theirs = alternate([scan, peer], self.runs * repeat)
        beside = f"{peer.arguments[0]}: {duration(theirs.wall)}"
        return Row(work, duration(ours.wall), beside, ours.wall / theirs.wall, Target(bound), peak_memory(scan))


def linux_warm(bench: Bench) -> Row:
    tree = bench.corpora.linux()
    return replace(bench.race("Linux tree, warm", bench.scan(tree), ripgrep(tree), 1.2), memory_target=Target(32))


def linux_kingfisher(bench: Bench) -> Row:
    tree = bench.corpora.linux()
    scan = bench.scan(tree)
    ours, theirs = alternate([scan, kingfisher(tree, bench.corpora.cache)], min(bench.runs, 3))
    beside, speed_up = f"Kingfisher: {duration(theirs.wall)}", theirs.wall / ours.wall
    target = Target(15, at_least=True)
    return Row("Linux tree, warm: speed-up", duration(ours.wall), beside, speed_up, target, peak_memory(scan))


def linux_cold(bench: Bench) -> Row:
    tree = bench.corpora.linux()
    scan = bench.scan(tree)
    ours, theirs = alternate([scan, ripgrep(tree)], bench.runs, lambda: evict(tree.path))
    work, beside = f"Linux tree, cold ({evict(tree.path)})", f"rg: {duration(theirs.wall)}"
    return Row(work, duration(ours.wall), beside, ours.wall / theirs.wall, Target(0.45), peak_memory(scan))


def linux_blocking(bench: Bench) -> Row:
    tree = bench.corpora.linux()
    return bench.race(
        "Linux tree, warm, --backend=blocking", bench.scan(tree, "--backend=blocking"), ripgrep(tree), 1.2
    )


def linux_again(bench: Bench) -> Row:
    tree = bench.corpora.linux()
    with tempfile.TemporaryDirectory(dir=bench.corpora.cache) as cache:
        return bench.race("Linux tree again, with --cache", bench.scan(tree, f"--cache={cache}"), ripgrep(tree), 0.5)


def programs(bench: Bench) -> Row:
    tree = system_programs(bench.corpora)
    size = sum(path.stat().st_size for path in regular_files(tree.path)) // MIB
    work = f"{size:,} MiB of programs and libraries, --no-archives"
    return bench.race(work, bench.scan(tree, "--no-archives"), ripgrep(tree), 1)


def small_files(bench: Bench) -> Row:
    tree = bench.corpora.small_files()
    scan, report = bench.checked_scan(tree)
    return bench.race(f"{report.summary['files_seen'] - tree.planted:,} files of about 1 KB", scan, ripgrep(tree), 0.8)


def large_file(bench: Bench) -> Row:
    file = bench.corpora.large_file()
    scan = bench.scan(file, "--threads=2")
    two, one = alternate([scan, bench.scan(file, "--threads=1")], bench.runs)
    work = f"One {file.path.stat().st_size // MIB:,} MiB file, 2 threads: speed-up"
    beside = f"1 thread: {duration(one.wall)}"
    return Row(work, duration(two.wall), beside, one.wall / two.wall, Target(1.7, at_least=True), peak_memory(scan))


def dense(bench: Bench) -> Row:
    tree = bench.corpora.dense()
    return bench.race("Python packages and node_modules", bench.scan(tree), ripgrep(tree), 1.25)


def one_file(bench: Bench) -> Row:
    file = bench.corpora.small_file()
    return bench.race("One small file", bench.scan(file), ripgrep(file), 1.5, QUICK_RUN_FACTOR)


def first_run(bench: Bench) -> Row:
    """Each run has a new copy of the program and an empty home directory."""
    file = bench.corpora.small_file()
    with tempfile.TemporaryDirectory(dir=bench.corpora.cache) as scratch:
        home = Path(scratch, "home")

        def install() -> None:
            shutil.rmtree(home, ignore_errors=True)
            home.mkdir()
            shutil.copy(bench.uscan, home / "uscan")

        install()
        scan = replace(bench, uscan=home / "uscan").scan(file)
        scan = replace(scan, environment={"HOME": str(home), "XDG_CACHE_HOME": str(home)})
        ours, theirs = alternate([scan, ripgrep(file)], bench.runs * QUICK_RUN_FACTOR, install)
        work, beside = "One small file, first run", f"rg: {duration(theirs.wall)}"
        return Row(work, duration(ours.wall), beside, ours.wall / theirs.wall, Target(1.5), peak_memory(scan))


def memory(bench: Bench) -> Row:
    scans = [bench.scan(bench.corpora.linux_tenfold()), bench.scan(bench.corpora.linux())]
    rounds = [[peak_memory(scan) for scan in scans] for _ in range(min(bench.runs, 3))]
    tenfold, once = map(statistics.median, zip(*rounds, strict=True))
    beside = f"one tree: {once:.1f} MiB"
    return Row("Peak memory, ten Linux trees", f"{tenfold:.1f} MiB", beside, tenfold / once, Target(1.1), tenfold)


def places(report: Report) -> Counter[tuple[str, int, str]]:
    return Counter((re.sub(r"^linux\.tar\.gz!", "", f["path"]), f["start"], f["secret_id"]) for f in report.findings)


def tarball(bench: Bench) -> Row:
    file = bench.corpora.linux_tarball()
    scan, packed = bench.checked_scan(file)
    _, unpacked = bench.checked_scan(bench.corpora.linux())
    if differences := (places(packed) - places(unpacked)) + (places(unpacked) - places(packed)):
        raise BenchError(f"the tarball and the tree differ in their findings, first at {min(differences)[0]}")
    row = bench.race("Linux tree as .tar.gz", scan, Command(["gzip", "-dc", file.path]), 0.3)
    return replace(row, memory_target=Target(128))


def archives(bench: Bench) -> Row:
    scan, report = bench.checked_scan(bench.corpora.archives())
    (timing,) = alternate([scan], bench.runs)
    cores = len(os.sched_getaffinity(0))
    work, beside = f"{report.summary['files_seen']} archives: share of {cores} cores", f"CPU: {duration(timing.cpu)}"
    busy = timing.cpu / timing.wall / cores
    return Row(work, duration(timing.wall), beside, busy, Target(0.9, at_least=True), peak_memory(scan))


def read_all(repository: Corpus) -> Command:
    return Command(["git", "cat-file", "--batch-all-objects", "--unordered", "--batch"], repository.path)


def history(bench: Bench) -> Row:
    repository = repositories.history(bench.corpora, bench.repository)
    commits = int(repositories.git(repository.path, "rev-list", "--all", "--count"))
    scan = bench.scan(repository, "--git-history")
    row = bench.race(
        f"History of {commits:,} {'real' if bench.repository else 'generated'} commits", scan, read_all(repository), 0.6
    )
    return replace(row, memory=peak_memory_without_children(scan), memory_target=Target(256))


def history_again(bench: Bench) -> Row:
    """Each run meets one commit more than the last."""
    original = repositories.history(bench.corpora, bench.repository)
    with tempfile.TemporaryDirectory(dir=bench.corpora.cache) as scratch:
        repository = replace(original, home=Path(scratch))
        shutil.copytree(original.path, repository.path, symlinks=True)

        numbers = itertools.count()

        def commit() -> None:
            repositories.add_commit(repository.path, next(numbers))

        scan = bench.scan(repository, "--git-history", f"--cache={scratch}/cache")
        ours, theirs = alternate([scan, read_all(repository)], bench.runs, commit)
        work, beside = "History again after one more commit, with --cache", f"git: {duration(theirs.wall)}"
        return Row(work, duration(ours.wall), beside, ours.wall / theirs.wall, Target(0.2), peak_memory(scan))


def race_staged(bench: Bench, work: str, repository: Corpus) -> Row:
    scan = bench.scan(repository, "--git-staged")
    return bench.race(work, scan, ripgrep(bench.corpora.small_file()), 5, QUICK_RUN_FACTOR)


def staged(bench: Bench) -> Row:
    bench.scan(repositories.staged(bench.corpora), "--git-staged")
    return race_staged(bench, "--git-staged, a small change", repositories.staged_clean(bench.corpora))


def staged_secret(bench: Bench) -> Row:
    return race_staged(bench, "--git-staged, a small change with secrets", repositories.staged(bench.corpora))


def image(bench: Bench) -> Row:
    return remote.isolated(remote.image, bench.uscan, bench.runs, bench.corpora)


def image_memory(bench: Bench) -> Row:
    return remote.isolated(remote.image_memory, bench.uscan, bench.runs, bench.corpora)


def bucket(bench: Bench) -> Row:
    return remote.isolated(remote.bucket, bench.uscan, bench.runs, bench.corpora)


def bucket_memory(bench: Bench) -> Row:
    return remote.isolated(remote.bucket_memory, bench.uscan, bench.runs, bench.corpora)


def fleet_overhead(bench: Bench) -> Row:
    return remote.isolated(fleet.overhead, bench.uscan, bench.runs, bench.corpora)


CASES: dict[str, Callable[[Bench], Row]] = {
    case.__name__.replace("_", "-"): case
    for case in (
        *(linux_warm, linux_kingfisher, linux_blocking, small_files, large_file, dense, one_file, first_run, memory),
        *(linux_again, programs, tarball, archives, history, history_again, staged, staged_secret),
        *(image, image_memory, bucket, bucket_memory, fleet_overhead),
        linux_cold,  # Last, because it empties the caches.
    )
}
