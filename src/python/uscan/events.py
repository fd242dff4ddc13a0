"""The lines of `uscan --events`. Each field has the name and meaning that docs/output.md gives it."""

from __future__ import annotations

import json
from dataclasses import dataclass, field
from typing import Any, Literal, TypeVar, Union


@dataclass(frozen=True)
class Commit:
    id: str
    author: str
    email: str
    date: str


@dataclass(frozen=True)
class Validation:
    status: Literal["active", "inactive", "unknown", "unchecked"]
    issuer: str | None = None
    host: str | None = None
    identity: str | None = None
    scopes: tuple[str, ...] = ()
    reason: str | None = None


@dataclass(frozen=True)
class Finding:
    rule: str
    description: str
    severity: Literal["critical", "high", "medium", "low"]
    confidence: Literal["high", "medium", "low"]
    path: str
    file: str
    line: int
    column: int
    end_line: int
    end_column: int
    start: int
    end: int
    secret: str = field(repr=False)  # With show_secrets it is the real one, and a repr ends up in logs.
    secret_id: str
    fingerprint: str
    context: Literal["dependency", "test", "sample", "main"] = "main"
    encodings: tuple[str, ...] = ()
    checksum: Literal["valid", "invalid"] | None = None
    path_base64: str | None = None
    source: str | None = None
    layer: str | None = None
    version: str | None = None
    commit: Commit | None = None
    in_head: bool | None = None
    validation: Validation | None = None


@dataclass(frozen=True)
class Skip:
    """Something that was left out by choice. The scan stays complete."""

    path: str
    reason: str
    path_base64: str | None = None
    source: str | None = None
    layer: str | None = None
    version: str | None = None


@dataclass(frozen=True)
class Error:
    """Something that could not be scanned. The scan is incomplete."""

    path: str
    reason: str
    message: str
    path_base64: str | None = None
    source: str | None = None
    layer: str | None = None
    version: str | None = None


@dataclass(frozen=True)
class Progress:
    files_seen: int
    files_scanned: int
    files_skipped: int
    files_failed: int
    bytes_scanned: int
    findings: int
    errors: int
    elapsed_ms: int


@dataclass(frozen=True)
class Summary:
    version: str
    status: Literal["complete", "incomplete", "interrupted"]
    backend: str
    open_stat: str
    files_seen: int
    files_scanned: int
    files_skipped: int
    files_failed: int
    bytes_scanned: int
    findings: int
    suppressed: int
    errors: int
    elapsed_ms: int
    files_cached: int = 0
    distinct_secrets: int = 0
    contexts: dict[str, int] = field(default_factory=dict)
    validation: dict[str, int] = field(default_factory=dict)
    io: dict[str, int] = field(default_factory=dict)


Event = Union[Finding, Skip, Error, Progress, Summary]

_Record = TypeVar("_Record", bound=Union[Event, Commit, Validation])
_KINDS: dict[str, type[Event]] = {kind.__name__.lower(): kind for kind in (Finding, Skip, Error, Progress, Summary)}


def _build(kind: type[_Record], fields: dict[str, Any]) -> _Record:
    known: dict[str, Any] = {
        name: tuple(value) if isinstance(value, list) else value
        for name, value in fields.items()
        if name in kind.__dataclass_fields__
    }
    make: Any = kind
    record: _Record = make(**known)
    return record


def parse_event(line: bytes) -> Event | None:
    """Fields and kinds of event that a later uscan adds are passed over."""
    fields = json.loads(line)
    kind = _KINDS.get(fields["type"])
    if kind is Finding:
        if "commit" in fields:
            fields["commit"] = _build(Commit, fields["commit"])
        if "validation" in fields:
            fields["validation"] = _build(Validation, fields["validation"])
    return _build(kind, fields) if kind else None
