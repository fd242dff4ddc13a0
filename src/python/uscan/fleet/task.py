"""A task, and how a worker runs it. Nothing here holds a credential: uscan finds the worker's own."""

from __future__ import annotations

import gzip
import hashlib
import io
import json
import os
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from ..program import Run, RunFailed, version
from .command import Command

REPORT_FLAGS = ("--events", "--format=jsonl", "--color=never")
SUMMARY = b'{"type":"summary"'

_SKIP = b'{"type":"skip"'
_PROGRESS = b'{"type":"progress"'
_SCHEME = re.compile(r"[A-Za-z0-9+]+://")


def is_remote(target: str) -> bool:
    return bool(_SCHEME.match(target)) and not os.path.lexists(target)


class Mismatch(RunFailed):
    """A worker's findings could not be merged with the others'."""


@dataclass(frozen=True)
class Setup:
    """What must be the same on every machine."""

    version: str
    hash_key_mark: str  # Enough bits of a hash to show a mistake, and too few to guess the key by.

    @staticmethod
    def here() -> Setup:
        key = os.environb.get(b"USCAN_HASH_KEY")
        return Setup(version(), hashlib.sha256(key).hexdigest()[:3] if key else "")

    def require_of(self, worker: str, theirs: Setup) -> None:
        if theirs.version != self.version:
            raise Mismatch(f"worker {worker} is refused: it has uscan {theirs.version}, and this is {self.version}")
        if theirs.hash_key_mark != self.hash_key_mark:
            raise Mismatch(f"worker {worker} is refused: its USCAN_HASH_KEY is not the one that is set here")


@dataclass(frozen=True)
class Job:
    """What all the tasks share."""

    setup: Setup
    flags: tuple[str, ...]
    sets_threads: bool
    working_directory: str

    @staticmethod
    def of(command: Command, setup: Setup) -> Job:
        # One run takes its configuration and baseline from its first PATH, whatever else it scans.
        mixes_projects = len(command.targets) > 1 and not all(map(is_remote, command.targets))
        project = [f"--project={command.targets[0]}"] if mixes_projects else []
        return Job(setup, (*REPORT_FLAGS, *project, *command.scan_flags), command.sets_threads, os.getcwd())


@dataclass(frozen=True)
class Task:
    target: str
    is_local: bool
    shard: str = ""  # K/N.
    exclude: tuple[str, ...] = ()  # The fleet's own files, if they lie in the target.


@dataclass(frozen=True)
class Part:
    """The report of one task."""

    gzipped: bytes
    findings: int
    errors: int
    bytes_scanned: int
    warnings: list[str]


def _without_other_shards(lines: Iterable[bytes]) -> Iterator[bytes]:
    """A shard calls the files of every other one `excluded`, which is not true of the whole."""
    skipped_files = 0
    for line in lines:
        if line.startswith(_SKIP):
            skip = json.loads(line)
            if skip["reason"] == "excluded":
                continue
            skipped_files += "!" not in skip["path"]
        elif line.startswith(SUMMARY):
            summary = json.loads(line)
            summary["files_skipped"] = min(summary["files_skipped"], skipped_files)
            summary["files_seen"] = summary["files_scanned"] + summary["files_skipped"] + summary["files_failed"]
            line = json.dumps(summary, separators=(",", ":")).encode() + b"\n"
        yield line


def run_task(job: Job, task: Task, worker: str, threads: int) -> Part:
    """Raises RunFailed unless uscan gets to its end."""
    job.setup.require_of(worker, Setup.here())
    arguments = [*job.flags]
    if not job.sets_threads:
        arguments.append(f"--threads={threads}")
    if task.shard:
        arguments.append(f"--shard={task.shard}")
    arguments += [f"--exclude={glob}" for glob in task.exclude]
    # A relative path must name what it names for the driver, or else nothing.
    needs_directory = task.is_local and not os.path.isabs(task.target)
    directory = job.working_directory if needs_directory or os.path.isdir(job.working_directory) else None

    packed = io.BytesIO()
    last_line = b""
    with Run([*arguments, "--", task.target], cwd=directory) as run:
        lines = (line for line in run.lines() if not line.startswith(_PROGRESS))
        with gzip.GzipFile(fileobj=packed, mode="wb", compresslevel=1) as report:
            for last_line in _without_other_shards(lines) if task.shard else lines:
                report.write(last_line)
        if run.wait() not in (0, 1, 3) or not last_line.startswith(SUMMARY):
            raise run.failure()
        summary = json.loads(last_line)
        return Part(packed.getvalue(), summary["findings"], summary["errors"], summary["bytes_scanned"], run.warnings())
