"""A Dask cluster of separate processes, and the fleet's driver."""

import os
import signal
import subprocess
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from . import network
from .server import ROOT, SECONDS_TO_START, Server

FLEET = [sys.executable, "-m", "uscan.fleet"]


def fleet_variables(program: str | Path) -> dict[str, str]:
    return {"USCAN": str(program), "PYTHONPATH": str(ROOT / "src/python"), "PYTHONDONTWRITEBYTECODE": "1"}


def wait_until(is_so: Callable[[], object]) -> None:
    deadline = time.monotonic() + SECONDS_TO_START
    while not is_so():
        if time.monotonic() > deadline:
            raise TimeoutError("what was awaited did not happen")
        time.sleep(0.01)


class Cluster(Server):
    """The scheduler. `address` is for --scheduler, and `port` is that of its status pages."""

    def __init__(self, program: str | Path) -> None:
        super().__init__()
        self.workers: list[subprocess.Popen[bytes]] = []
        self.environment |= fleet_variables(program)
        port = network.free_port()
        self.address = f"tcp://127.0.0.1:{port}"
        self.start([*self._dask("scheduler", self.authority), "--port", str(port)], "/health")

    def add_worker(self, threads: int = 1, **variables: str) -> subprocess.Popen[bytes]:
        """Returns once it has joined. It has no nanny, so it stays dead when it is killed."""
        joined = self.log().count("Register worker")
        worker = subprocess.Popen(
            [*self._dask("worker", "127.0.0.1:0"), "--no-nanny", f"--nthreads={threads}", self.address],
            cwd=self.home,
            env=self.environment | {"TMPDIR": str(self.home)} | variables,
            stderr=subprocess.DEVNULL,
            start_new_session=True,
        )
        self.workers.append(worker)
        wait_until(lambda: self.log().count("Register worker") > joined)
        return worker

    def stop(self) -> None:
        while self.workers:
            worker = self.workers.pop()
            with suppress(ProcessLookupError):
                os.killpg(worker.pid, signal.SIGKILL)
            worker.wait()
        super().stop()

    @staticmethod
    def _dask(role: str, pages: str) -> list[str]:
        on_loopback = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", pages]
        return [sys.executable, "-m", f"distributed.cli.dask_{role}", *on_loopback]
