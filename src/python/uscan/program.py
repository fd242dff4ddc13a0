"""Finds the uscan program and runs it."""

from __future__ import annotations

import functools
import importlib.metadata
import os
import shutil
import subprocess
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import IO

FAILED = 2

_WARNING = "uscan: warning: "
_LOG_TAIL_BYTES = 8192
_SECONDS_TO_STOP = 5


class RunFailed(Exception):
    """uscan could not run, or did not finish. `status` is its exit status, or minus the signal that ended it."""

    def __init__(self, message: str, status: int = FAILED) -> None:
        super().__init__(message)
        self.status = status


@functools.cache
def _installed_program() -> Path | None:
    """The one that came in the same wheel. A virtual environment need not be on PATH."""
    site = Path(__file__).resolve().parent.parent
    for distribution in importlib.metadata.distributions(name="uscan", path=[str(site)]):
        recorded = [site / file for file in distribution.files or () if file.parts[-2:] == ("bin", "uscan")]
        # After `pip install --target`, the record names a place where the program is not.
        return next((path.resolve() for path in (site / "bin/uscan", *recorded) if path.is_file()), None)
    return None


def find_program() -> str:
    """The program that $USCAN names, else the one that was installed with this module, else the one on PATH."""
    wanted = os.environ.get("USCAN") or _installed_program() or "uscan"
    found = shutil.which(wanted)
    if not found:
        raise RunFailed(f"cannot find the program {wanted}; install uscan's wheel, or set USCAN to the program's path")
    return os.path.abspath(found)


class Run:
    """One run of uscan. Leaving the `with` block ends it, if it has not ended."""

    def __init__(self, arguments: Sequence[str], stdin: IO[bytes] | int | None = None, cwd: str | None = None) -> None:
        with ExitStack() as stack:
            # A file, because a pipe that nobody reads would fill up and stall the scan.
            self._log = stack.enter_context(tempfile.TemporaryFile())
            try:
                self._process = subprocess.Popen(
                    [find_program(), *arguments],
                    stdin=subprocess.DEVNULL if stdin is None else stdin,
                    stdout=subprocess.PIPE,
                    stderr=self._log,
                    cwd=cwd,
                )
            except OSError as error:
                raise RunFailed(f"cannot start uscan: {error}") from error
            stack.pop_all()

    def __enter__(self) -> Run:
        return self

    def __exit__(self, *exception: object) -> None:
        with self._log, self._process:
            self._process.terminate()  # Gently first, so that it removes its clones.
            try:
                self._process.wait(_SECONDS_TO_STOP)
            except subprocess.TimeoutExpired:
                self._process.kill()

    def lines(self) -> Iterator[bytes]:
        """The whole lines of its output. Only a run that was killed leaves half of one."""
        return (line for line in self._process.stdout or () if line.endswith(b"\n"))

    def wait(self) -> int:
        return self._process.wait()

    def warnings(self) -> list[str]:
        self._log.seek(0)
        lines = (line.decode(errors="replace").rstrip("\n") for line in self._log)
        return [line.removeprefix(_WARNING) for line in lines if line.startswith(_WARNING)]

    def failure(self) -> RunFailed:
        """Why it did not finish, in its own words."""
        status = self.wait()
        if status < 0:
            return RunFailed(f"uscan was ended by signal {-status}", status)
        self._log.seek(max(0, self._log.seek(0, os.SEEK_END) - _LOG_TAIL_BYTES))
        log = self._log.read().decode(errors="replace").strip()
        last_error = log[max(0, log.rfind("uscan: error: ")) :].removeprefix("uscan: error: ")
        return RunFailed(last_error or f"uscan ended with status {status} and no report", status)


def file_of(pieces: Iterable[bytes]) -> IO[bytes]:
    """An unnamed file in memory, for a run's standard input."""
    file = os.fdopen(os.memfd_create("uscan-input"), "w+b")
    file.writelines(pieces)
    file.seek(0)
    return file


def version() -> str:
    """The version of the program, such as "1.2.3"."""
    with Run(["--version"]) as run:
        words = b"".join(run.lines()).decode(errors="replace").split()
        if run.wait() != 0 or len(words) < 2:
            raise run.failure()
        return words[1]
