"""Turns a call into a run of uscan, and its output into events."""

from __future__ import annotations

import logging
import os
from collections.abc import Generator, Iterable, Iterator, Mapping
from contextlib import ExitStack
from dataclasses import dataclass
from typing import Union

from .events import Error, Event, Finding, Skip, Summary, parse_event
from .program import Run, file_of

Path = Union[str, "os.PathLike[str]"]
Paths = Union[Path, Iterable[Path]]
Option = Union[None, bool, int, float, Path, Iterable[Path]]

# Each would take the events away, or let a status of 0 stand for something other than clean.
_REFUSED_OPTIONS = frozenset(
    {"format", "output", "events", "color", "exit_code", "allow_incomplete", "files_from", "null"}
    | {"list_rules", "list_targets", "check_rules", "doctor", "generate", "version", "help"}
)


@dataclass(frozen=True)
class Report:
    findings: list[Finding]
    errors: list[Error]
    skips: list[Skip]
    summary: Summary
    status: int  # uscan's exit status: 0 if clean, 1 with findings, 3 with none when the scan is incomplete.

    @property
    def complete(self) -> bool:
        return self.summary.status == "complete"

    @property
    def clean(self) -> bool:
        """Everything was scanned, and nothing was found. An empty `findings` says only the second."""
        return self.complete and not self.findings


def _as_list(value: Paths) -> list[str]:
    is_one = isinstance(value, (str, bytes, os.PathLike))
    return [os.fsdecode(path) for path in ([value] if is_one else value)]  # type: ignore[arg-type, union-attr]


def _flags(options: Mapping[str, Option]) -> Iterator[str]:
    for name, value in options.items():
        if name in _REFUSED_OPTIONS:
            raise TypeError(f"{name} is an option of the uscan command only")
        flag = "--" + name.replace("_", "-")
        if value is None or value is False:
            continue
        if value is True:
            yield flag
        elif isinstance(value, (int, float)):
            yield f"{flag}={value}"
        else:
            yield from (f"{flag}={one}" for one in _as_list(value))


class Stream:
    """The events of a scan as they happen, the last being its Summary. `status` is set once all have been read."""

    def __init__(self, paths: list[str], flags: list[str], content: bytes | None) -> None:
        self.status: int | None = None
        self._events = self._run(paths, flags, content)

    def __iter__(self) -> Stream:
        return self

    def __next__(self) -> Event:
        return next(self._events)

    def __enter__(self) -> Stream:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def close(self) -> None:
        """Ends the scan, if it has not ended."""
        self._events.close()

    def _run(self, paths: list[str], flags: list[str], content: bytes | None) -> Generator[Event, None, None]:
        arguments = ["--events", "--format=jsonl", "--color=never", *flags]
        if content is not None:
            arguments += ["--", *paths]
            given = [content]
        elif any(flag.startswith("--from-report=") for flag in flags):
            given = []
        else:
            # A list has no limit on its length, and an empty one scans nothing, where no PATH would scan ".".
            arguments += ["--files-from=-", "--null"]
            given = [os.fsencode(path) + b"\0" for path in paths]
        with ExitStack() as stack:
            run = stack.enter_context(Run(arguments, stack.enter_context(file_of(given))))
            summary = None
            for event in map(parse_event, run.lines()):
                if isinstance(event, Summary):
                    summary = event
                elif event:
                    yield event
            if run.wait() not in (0, 1, 3) or not summary:
                raise run.failure()
            for warning in run.warnings():
                logging.getLogger("uscan").warning("%s", warning)
            self.status = run.wait()
        yield summary


def stream(paths: Paths | None = None, *, input: bytes | None = None, **options: Option) -> Stream:
    """Starts when it is first read, and takes little memory however much is found. The arguments are scan()'s."""
    if paths is not None and options.get("from_report"):
        raise ValueError("from_report takes no paths")
    names = _as_list(paths if paths is not None else "." if input is None else "-")
    if ("-" in names) != (input is not None):
        raise ValueError('the path "-" stands for input, so give both or neither')
    if any(not name or "\0" in name for name in names):
        raise ValueError("a path is empty or holds a NUL")
    return Stream(names, list(_flags(options)), input)


def scan(paths: Paths | None = None, *, input: bytes | None = None, **options: Option) -> Report:
    """Scans one path or several, the bytes of `input`, or else the working directory.

    An option is a flag of the command, with "_" for "-": True gives a switch, and a list repeats the flag.
    Raises RunFailed if the run itself fails.
    """
    with stream(paths, input=input, **options) as events:
        *found, summary = events
    assert isinstance(summary, Summary) and events.status is not None
    return Report(
        findings=[event for event in found if isinstance(event, Finding)],
        errors=[event for event in found if isinstance(event, Error)],
        skips=[event for event in found if isinstance(event, Skip)],
        summary=summary,
        status=events.status,
    )
