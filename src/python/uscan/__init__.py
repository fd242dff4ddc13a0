"""Runs the uscan secret scanner, and gives what it reports as dataclasses.

>>> report = uscan.scan(["src", "docker://app:1"], min_confidence="high")
>>> report.clean
False
"""

from .events import Commit, Error, Event, Finding, Progress, Skip, Summary, Validation
from .program import RunFailed, find_program, version
from .scanning import Report, Stream, scan, stream

__all__ = [
    "Commit",
    "Error",
    "Event",
    "Finding",
    "Progress",
    "Report",
    "RunFailed",
    "Skip",
    "Stream",
    "Summary",
    "Validation",
    "find_program",
    "scan",
    "stream",
    "version",
]
