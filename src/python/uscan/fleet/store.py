"""The finished tasks of a command, on the driver's disk.

DIR/parts/COMMAND/TASK.jsonl.gz   The report of a task. Both names are hashes.
DIR/parts/COMMAND/width           The number of workers that the targets were first divided for.
DIR/parts/COMMAND/finished        The report was written, so the same command now means a new scan.
"""

from __future__ import annotations

import fcntl
import gzip
import hashlib
import json
import os
import shutil
import zlib
from collections.abc import Iterator
from dataclasses import astuple
from pathlib import Path

from ..program import RunFailed
from .command import Command
from .task import SUMMARY, Job, Task

_ERROR = b'{"type":"error"'
_REASONS_THAT_MAY_PASS = ("network", "timeout", "denied")


def _name_for(*identity: object) -> str:
    return hashlib.sha256(json.dumps(identity).encode()).hexdigest()[:32]


class Store:
    """Holds DIR for this driver alone, until the `with` block or the process ends."""

    def __init__(self, command: Command, job: Job) -> None:
        named_files = [hashlib.sha256(Path(name).read_bytes()).hexdigest() for name in command.named_files]
        identity = _name_for(astuple(job), command.targets, command.listing_flags, named_files)
        self._parts = command.directory / "parts" / identity
        self._finished = self._parts / "finished"
        self._reuses_finished = command.retry

    def __enter__(self) -> Store:
        all_parts = self._parts.parent
        all_parts.mkdir(mode=0o700, parents=True, exist_ok=True)  # With --show-secrets, they hold secrets.
        self._lock = (all_parts / "lock").open("w")
        try:
            fcntl.flock(self._lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            self._lock.close()
            raise RunFailed(f"another fleet is using {all_parts.parent}") from None
        if self._finished.exists() and not self._reuses_finished:
            # The mark goes last, so that a kill cannot leave old parts to be resumed from.
            for file in set(self._parts.iterdir()) - {self._finished}:
                file.unlink()
        self._finished.unlink(missing_ok=True)
        self._parts.mkdir(exist_ok=True)
        return self

    def __exit__(self, *exception: object) -> None:
        self._lock.close()

    def keep_width(self, workers: int) -> int:
        """The first that it was given, since the shards of another width would all be new tasks."""
        path = self._parts / "width"
        if not path.exists() or not path.read_bytes().isdigit():
            path.write_text(str(workers))
        return int(path.read_bytes())

    def put(self, task: Task, gzipped: bytes) -> None:
        """There is no fsync: a part that a power cut damages fails its checksum, and is made again."""
        path = self._path_of(task)
        draft = path.with_suffix(".new")
        draft.write_bytes(gzipped)
        os.replace(draft, path)

    def lines(self, task: Task) -> Iterator[bytes]:
        with gzip.open(self._path_of(task)) as part:
            yield from part

    def is_done(self, task: Task) -> bool:
        """Its part is whole, and has no error that another try might mend."""
        line = b""
        try:
            for line in self.lines(task):
                if line.startswith(_ERROR) and json.loads(line)["reason"] in _REASONS_THAT_MAY_PASS:
                    return False
        except (OSError, EOFError, ValueError, zlib.error):
            return False
        return line.startswith(SUMMARY)

    def finish(self) -> None:
        """Also drops the parts of other commands, whose report has just been replaced."""
        self._finished.touch()
        for other in self._parts.parent.glob("[0-9a-f]" * len(self._parts.name)):
            if other != self._parts:
                shutil.rmtree(other)

    def _path_of(self, task: Task) -> Path:
        return self._parts / f"{_name_for(task.target, task.shard)}.jsonl.gz"
