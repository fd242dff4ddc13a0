"""All that uses Dask, which places the tasks, moves those of a dead worker, and tries a failed one again."""

from __future__ import annotations

import logging
import queue
import time
import uuid
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from contextlib import ExitStack, contextmanager
from itertools import islice
from pathlib import Path

import dask.config
import distributed
from distributed.comm import inproc
from distributed.comm.addressing import get_address_host_port

from ..program import RunFailed
from .command import Command
from .task import Job, Mismatch, Part, Setup, Task, run_task

_RETRIES = 2
# The scheduler is told of only so many tasks at a time, so that its memory does not grow with the estate.
_MOST_TASKS_SUBMITTED = 5000
_POLL_SECONDS = 0.5
_CONNECT_SECONDS = 10
_FIRST_FETCH_SECONDS = 10

Outcome = tuple[Task, "Part | str"]  # The text says why the task kept failing.


def _run_on_worker(job: Job, task: Task) -> Part:
    worker = distributed.get_worker()
    return run_task(job, task, worker.address, worker.state.nthreads)


class Workers:
    def __init__(self, client: distributed.Client, patience: float) -> None:
        self._client = client
        self._patience = patience
        self._fetch_seconds = _FIRST_FETCH_SECONDS
        self._seen_at = time.monotonic()

    def count(self) -> int:
        """Raises RunFailed once there has been none for too long."""
        if self._client.status != "running":
            raise RunFailed("the scheduler is gone; the same command resumes")
        count = len(self._client.nthreads())
        if count > 0:
            self._seen_at = time.monotonic()
        elif time.monotonic() - self._seen_at > self._patience:
            raise RunFailed(f"the cluster has had no worker for {self._patience} seconds; the same command resumes")
        return count

    def admit(self, setup: Setup) -> None:
        """Waits for a worker, and checks those that are there. One that comes later is checked by its first task."""
        while self.count() == 0:
            time.sleep(_POLL_SECONDS)
        for address, theirs in self._client.run(Setup.here, on_error="return").items():
            if isinstance(theirs, Setup):
                setup.require_of(address, theirs)
            elif not isinstance(theirs, OSError):  # That one has just died, which is no reason to stop.
                raise Mismatch(f"worker {address} is refused: it cannot run uscan {setup.version}: {theirs}")

    def run(self, job: Job, tasks: list[Task], tick: Callable[[], None]) -> Iterator[Outcome]:
        """Starts them in order, and gives each one's outcome as it ends."""
        ended: queue.SimpleQueue[distributed.Future[Part]] = queue.SimpleQueue()
        running: dict[distributed.Future[Part], Task] = {}
        waiting = enumerate(tasks)
        while True:
            for rank, task in islice(waiting, _MOST_TASKS_SUBMITTED - len(running)):
                # A new key, so that no task of a killed driver, or of another, is taken for this one.
                key = f"uscan-{uuid.uuid4().hex}"
                future = self._client.submit(_run_on_worker, job, task, key=key, priority=-rank, retries=_RETRIES)
                running[future] = task
                future.add_done_callback(ended.put)
            if not running:
                return
            tick()
            try:
                future = ended.get(timeout=_POLL_SECONDS)
            except queue.Empty:
                self.count()
                continue
            self._seen_at = time.monotonic()
            outcome = self._fetch(future)
            if outcome is None:
                future.add_done_callback(ended.put)
            else:
                yield running.pop(future), outcome
                future.release()

    def _fetch(self, future: distributed.Future[Part]) -> Part | str | None:
        """None if the part died with its worker. Dask then runs the task again."""
        try:
            part: Part = future.result(timeout=self._fetch_seconds)
        except distributed.TimeoutError:
            self._fetch_seconds *= 2  # In case the part is only large.
            return None
        except CancelledError as error:
            raise RunFailed("the scheduler is gone, or has cancelled the tasks; the same command resumes") from error
        except distributed.KilledWorker:
            return "each worker that ran it died"
        except Mismatch:
            raise
        except Exception as error:
            return str(error) or type(error).__name__
        return part


@contextmanager
def _local_cluster(scratch: Path) -> Iterator[distributed.LocalCluster]:
    """Its parts talk within this process. A port, even on loopback, would let any user here run code as this one."""
    inproc.global_manager._ip = "127.0.0.1"  # Or Dask asks for a route to the internet, to name itself.
    no_pages: dict[str, list[str]] = {"distributed.scheduler.http.routes": [], "distributed.worker.http.routes": []}
    with (
        dask.config.set({**no_pages, "distributed.worker.profile.enabled": False, "temporary-directory": str(scratch)}),
        distributed.LocalCluster(
            processes=False,
            n_workers=1,
            memory_limit=0,
            dashboard_address=None,
            scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
            worker_dashboard_address="127.0.0.1:0",
        ) as cluster,
    ):
        yield cluster


@contextmanager
def connect(command: Command, setup: Setup) -> Iterator[Workers]:
    logging.disable()  # Dask logs tracebacks, and what matters of them also comes as an exception.
    with ExitStack() as stack:
        cluster = command.scheduler or stack.enter_context(_local_cluster(command.directory / "parts"))
        try:
            if command.scheduler:
                get_address_host_port(command.scheduler)  # A client that is half made complains when it is collected.
            client = stack.enter_context(distributed.Client(cluster, timeout=_CONNECT_SECONDS, set_as_default=False))
        except (OSError, ValueError, TypeError) as error:
            raise RunFailed(f"cannot connect to the scheduler {command.scheduler}: {error}") from error
        workers = Workers(client, command.patience)
        workers.admit(setup)
        yield workers
