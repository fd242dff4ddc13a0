"""From the command's targets to tasks, largest first."""

from __future__ import annotations

import json
import math
import os
import re
from dataclasses import dataclass
from pathlib import Path

from ..program import Run, RunFailed, file_of
from .command import Command
from .task import Job, Task, is_remote

# Less than this takes one machine about a second, and is not worth splitting.
LARGE_BYTES = 1 << 30
LARGE_FILES = 50_000
# Every shard lists all of its bucket or tree, so more would add more work than they share.
MOST_SHARDS = 16


@dataclass(frozen=True)
class Listing:
    targets: dict[str, int | None]  # With the size of each, if it is known.
    events: list[bytes]  # Of what was left out, or could not be listed.
    warnings: list[str]


def check_flags(job: Job, merge_flags: list[str]) -> None:
    """A scan of nothing, so that a wrong flag or configuration fails once and here, not in every task."""
    nothing = [*job.flags, f"--files-from={os.devnull}"]
    with Run([*nothing, "--list-targets"]) as run:
        if list(run.lines()):
            raise RunFailed("there is a PATH among uscan's flags; give each TARGET before the --")
    with Run([*nothing, *merge_flags]) as run:
        if not list(run.lines()) or run.wait() != 0:
            raise run.failure()


def list_targets(command: Command, job: Job) -> Listing:
    arguments = [*job.flags, *command.listing_flags, "--list-targets", "--files-from=-", "--null"]
    # A local PATH stands for itself, and is kept as it was given, since JSON cannot hold every file name.
    targets: dict[str, int | None] = {}
    local = {os.fsencode(path).decode(errors="replace"): path for path in command.targets if not is_remote(path)}
    events = []
    with file_of(os.fsencode(path) + b"\0" for path in command.targets) as given, Run(arguments, given) as run:
        for line in run.lines():
            event = json.loads(line)
            if event["type"] == "target":
                targets[local.get(event["target"], event["target"])] = event.get("size")
            else:
                events.append(line)
        if run.wait() not in (0, 3):
            raise run.failure()
        return Listing(targets, events, run.warnings())


def _size_of_tree(root: str) -> int | None:
    """None for a large one, which is not walked to its end."""
    size = files = 0
    directories = [root]
    while directories:
        try:
            with os.scandir(directories.pop()) as entries:
                for entry in entries:
                    if entry.is_dir(follow_symlinks=False):
                        directories.append(entry.path)
                    else:
                        size += entry.stat(follow_symlinks=False).st_size
                    files += 1
                    if size > LARGE_BYTES or files > LARGE_FILES:
                        return None
        except OSError:
            continue  # The scan will report it.
    return size


def _globs_of_own_files(directory: Path, target: str) -> tuple[str, ...]:
    own, tree = directory.resolve(), Path(target).resolve()
    if not own.is_relative_to(tree):
        return ()
    paths = (str((own / name).relative_to(tree)) for name in ("parts", "report.jsonl"))
    return tuple("/" + re.sub(r"[\\*?\[ ]", r"\\\g<0>", path) for path in paths)


def make_tasks(targets: dict[str, int | None], command: Command, workers: int) -> list[Task]:
    trees = {target for target in targets if not command.reads_git and os.path.isdir(target)}
    buckets = {target for target in targets if target.lower().startswith("s3://") and is_remote(target)}
    sizes = {**targets, **{tree: _size_of_tree(tree) for tree in trees}}
    large = {target for target in trees | buckets if (size := sizes[target]) is None or size > LARGE_BYTES}
    split = trees | buckets if command.shards else large
    count = command.shards or min(MOST_SHARDS, math.ceil(workers / max(1, len(large))))

    tasks = []
    for target in sorted(targets, key=lambda target: (target not in large, -(sizes[target] or 0))):
        shards = [f"{k + 1}/{count}" for k in range(count)] if target in split and count > 1 else [""]
        exclude = _globs_of_own_files(command.directory, target) if target in trees else ()
        tasks += [Task(target, not is_remote(target), shard, exclude) for shard in shards]
    return tasks
