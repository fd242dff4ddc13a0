"""What the driver prints, all of it on standard error."""

from __future__ import annotations

import sys
import time

from .task import Part

_SECONDS_BETWEEN_LOG_LINES = 10
_SECONDS_BETWEEN_REDRAWS = 0.2
_ERASE_LINE = "\r\x1b[K"


def _printable(text: str) -> str:
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


class Console:
    def __init__(self, quiet: bool) -> None:
        self._quiet = quiet
        self._is_terminal = sys.stderr.isatty()
        self._warned: set[str] = set()
        self._shown_at = time.monotonic()
        self._total = self._done = self._findings = self._errors = self._bytes = 0

    def fail(self, message: str) -> None:
        self._print("error: " + "; ".join(message.splitlines()))

    def warn(self, warnings: list[str]) -> None:
        """Each once, since every task may draw the same."""
        for warning in warnings:
            if not self._quiet and warning not in self._warned:
                self._warned.add(warning)
                self._print("warning: " + warning)

    def begin(self, total: int, stored: int) -> None:
        self._total, self._done = total, stored
        if stored and not self._quiet:
            self._print(f"resuming: {stored:,} of {total:,} tasks are done")

    def count(self, outcome: Part | str) -> None:
        self._done += 1
        if isinstance(outcome, str):
            self._errors += 1
        else:
            self._findings += outcome.findings
            self._errors += outcome.errors
            self._bytes += outcome.bytes_scanned

    def tick(self) -> None:
        interval = _SECONDS_BETWEEN_REDRAWS if self._is_terminal else _SECONDS_BETWEEN_LOG_LINES
        if not self._quiet and time.monotonic() - self._shown_at >= interval:
            self._shown_at = time.monotonic()
            self._print(self._progress(), end="" if self._is_terminal else "\n")

    def end(self) -> None:
        if not self._quiet:
            self._print(self._progress())

    def _progress(self) -> str:
        counts = f"{self._bytes / 2**20:,.1f} MiB, {self._findings:,} findings, {self._errors:,} errors"
        return f"{self._done:,} of {self._total:,} tasks; {counts}"

    def _print(self, text: str, end: str = "\n") -> None:
        start = _ERASE_LINE if self._is_terminal else ""
        print(f"{start}fleet: {_printable(text)}", end=end, file=sys.stderr, flush=True)
