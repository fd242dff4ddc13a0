"""Has `uscan --from-report` make one report of the parts."""

from __future__ import annotations

import json
import os
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from ..program import RunFailed, find_program
from .command import Command
from .store import Store
from .task import Task


def _line(**fields: str | int) -> bytes:
    return json.dumps(fields).encode() + b"\n"


def _error_line(task: Task, cause: str) -> bytes:
    path = os.fsencode(task.target).decode(errors="replace")
    what = f"shard {task.shard}" if task.shard else "its scan"
    message = f"{what} kept failing: {cause}".encode(errors="replace").decode()
    return _line(type="error", path=path, source="" if task.is_local else path, reason="read", message=message)


def _lines(store: Store, tasks: list[Task], events: list[bytes], failures: dict[Task, str]) -> Iterator[bytes]:
    for task in tasks:
        if task not in failures:
            yield from store.lines(task)
    # The listing and the failures make a part of their own.
    yield from events
    yield from (_error_line(task, cause) for task, cause in failures.items())
    skips = sum(json.loads(line)["type"] == "skip" for line in events)
    yield _line(type="summary", status="complete", files_seen=skips, files_skipped=skips)


def merge(command: Command, store: Store, tasks: list[Task], events: list[bytes], failures: dict[Task, str]) -> int:
    """Writes DIR/report.jsonl, and returns uscan's exit status. Its errors and summary go to standard error."""
    report = command.directory / "report.jsonl"
    # A file, not a pipe: if the driver were killed, uscan would take the parts so far for all of them.
    with tempfile.TemporaryFile(dir=command.directory) as joined:
        joined.writelines(_lines(store, tasks, events, failures))
        joined.seek(0)
        before = _identity_of(report)
        # The tasks have applied the configuration and the baseline, so the merge must find none of its own.
        flags = ["--from-report=-", "--no-config", "--events", "--format=jsonl", f"--output={report}"]
        status = subprocess.call([find_program(), *flags, *command.merge_flags], stdin=joined)
    # With --exit-code the status may be any number, so a new file is the sign of success.
    if status < 0 or _identity_of(report) == before:
        raise RunFailed(f"{report} was not written; the same command resumes")
    return status


def _identity_of(path: Path) -> tuple[int, int] | None:
    with suppress(FileNotFoundError):
        status = path.stat()
        return status.st_ino, status.st_mtime_ns
    return None
