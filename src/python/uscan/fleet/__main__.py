"""The driver: lists the targets, has a cluster scan those that are not stored yet, and merges the parts."""

from __future__ import annotations

import importlib.util
import signal
import sys

from ..program import FAILED, RunFailed
from . import plan
from .command import Command, parse_command
from .console import Console
from .merge import merge
from .store import Store
from .task import Job, Setup, Task


def run(command: Command, console: Console) -> int:
    job = Job.of(command, Setup.here())
    plan.check_flags(job, command.merge_flags)
    with Store(command, job) as store:
        listing = plan.list_targets(command, job)
        console.warn(listing.warnings)
        from . import cluster  # Importing Dask takes a second, which a wrong command should not wait for.

        failures: dict[Task, str] = {}
        with cluster.connect(command, job.setup) as workers:
            tasks = plan.make_tasks(listing.targets, command, store.keep_width(workers.count()))
            waiting = [task for task in tasks if not store.is_done(task)]
            console.begin(len(tasks), len(tasks) - len(waiting))
            for task, outcome in workers.run(job, waiting, console.tick):
                if isinstance(outcome, str):
                    failures[task] = outcome
                else:
                    store.put(task, outcome.gzipped)
                    console.warn(outcome.warnings)
                console.count(outcome)
            console.end()
        status = merge(command, store, tasks, listing.events, failures)
        store.finish()
        return status


def main() -> int:
    # Nothing needs tidying after a kill, so Ctrl-C may be one.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    command = parse_command(sys.argv[1:])
    console = Console(command.quiet)
    if not importlib.util.find_spec("distributed"):
        console.fail("the fleet needs Dask; install uscan with its extra, as uscan[fleet]")
        return FAILED
    try:
        return run(command, console)
    except (RunFailed, OSError) as error:
        console.fail(str(error))
        return FAILED


if __name__ == "__main__":
    sys.exit(main())
