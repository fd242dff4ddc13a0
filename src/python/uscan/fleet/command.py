"""The command line, and which of uscan's flags go to the listing, the tasks and the merge."""

from __future__ import annotations

import argparse
import os
import re
import sys
from dataclasses import dataclass
from pathlib import Path

_REFUSED_FLAGS = {
    ("-o", "--output", "--format"): "the fleet writes DIR/report.jsonl; reformat that with uscan --from-report",
    ("--files-from", "-0", "--null"): "give --files-from before the --",
    ("--shard", "--project"): "the fleet divides the work itself",
    ("--git-push", "--from-report", "--list-targets", "--list-rules", "--check-rules"): "it is no scan of targets",
    ("--doctor", "--generate", "-V", "--version", "-h", "--help"): "it is no scan of targets",
}
_HAS_CREDENTIALS = re.compile(r"https?://[^/]*@|ssh://[^/]*:[^/]*@", re.IGNORECASE)


@dataclass(frozen=True)
class Command:
    targets: list[str]
    directory: Path
    scheduler: str | None
    shards: int | None
    retry: bool
    patience: float
    quiet: bool
    scan_flags: list[str]  # For the listing and each task.
    listing_flags: list[str]
    merge_flags: list[str]
    named_files: list[str]  # Those that scan_flags name, and that change what is found.
    sets_threads: bool
    reads_git: bool


def _positive(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError("expected a positive whole number")
    return int(text)


def _fleet_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="python -m uscan.fleet",
        usage="%(prog)s TARGET... -o DIR [OPTIONS] [-- USCAN_FLAGS]",
        description="Scans on a Dask cluster, writes DIR/report.jsonl, and exits as one run of uscan would. "
        "After a kill, the same command resumes.",
        allow_abbrev=False,
    )
    add = parser.add_argument
    add("targets", nargs="*", metavar="TARGET", help="any PATH that uscan takes; a local one must be the workers' too")
    add("-o", "--output", required=True, type=Path, metavar="DIR", help="for the report and the finished tasks")
    add("--scheduler", metavar="ADDRESS", help="of a running cluster (default: one inside this process)")
    add("--files-from", metavar="FILE", help="more targets, one a line; - is standard input")
    add("--shards", type=_positive, metavar="N", help="split each bucket and directory in N (default: by need)")
    add("--retry", action="store_true", help="after a finished run, scan again only what could not be reached")
    add("--wait", type=_positive, default=120, metavar="SECONDS", help="how long to do without workers (default: 120)")
    add("-q", "--quiet", action="store_true", help="print only errors")
    return parser


def _flag_parser() -> argparse.ArgumentParser:
    """Takes out the flags that are not for the tasks, or that the fleet sets itself."""
    parser = argparse.ArgumentParser(prog="python -m uscan.fleet", usage="", add_help=False, allow_abbrev=False)
    for switch in ("--all-tags", "--allow-incomplete", "--events", "--sort"):
        parser.add_argument(switch, action="store_true")
    parser.add_argument("-q", "--quiet", action="store_true")
    parser.add_argument("--exit-code")
    parser.add_argument("--color")
    return parser


def _values_of(flags: list[str], *names: str) -> list[str]:
    attached = [flag.partition("=")[2] for flag in flags if flag.partition("=")[0] in names and "=" in flag]
    return attached + [value for flag, value in zip(flags, flags[1:]) if flag in names]


def _has(flags: list[str], *names: str) -> bool:
    """Also as --name=value, and as -j4."""
    return any((flag.partition("=")[0] if flag.startswith("--") else flag[:2]) in names for flag in flags)


def _read_targets(source: str) -> list[str]:
    content = sys.stdin.buffer.read() if source == "-" else Path(source).read_bytes()
    return [os.fsdecode(line) for line in content.removeprefix(b"\xef\xbb\xbf").splitlines() if line]


def parse_command(arguments: list[str]) -> Command:
    """Exits with status 2 if it is wrong."""
    split = arguments.index("--") if "--" in arguments else len(arguments)
    parser = _fleet_parser()
    own = parser.parse_intermixed_args(arguments[:split])
    special, flags = _flag_parser().parse_known_args(arguments[split + 1 :])
    for names, reason in _REFUSED_FLAGS.items():
        for name in names:
            if _has(flags, name):
                parser.error(f"{name} cannot be passed to uscan: {reason}")
    if not own.targets and own.files_from is None:
        parser.error("there is no TARGET")
    try:
        targets = own.targets + (_read_targets(own.files_from) if own.files_from is not None else [])
    except OSError as error:
        parser.error(f"cannot read {own.files_from}: {error.strerror}")
    if "-" in targets or "" in targets:
        parser.error("a TARGET cannot be empty, nor standard input")
    if any(_HAS_CREDENTIALS.match(target) for target in targets):
        parser.error("a TARGET holds credentials, which are never sent to workers; give them a token or a git helper")

    quiet = own.quiet or special.quiet
    merge_flags = {
        "--allow-incomplete": special.allow_incomplete,
        "--show-secrets": _has(flags, "--show-secrets"),
        "--quiet": quiet,
        f"--exit-code={special.exit_code}": special.exit_code is not None,
        f"--color={special.color}": special.color is not None,
    }
    return Command(
        targets=targets,
        directory=own.output,
        scheduler=own.scheduler,
        shards=own.shards,
        retry=own.retry,
        patience=own.wait,
        quiet=quiet,
        scan_flags=flags,
        listing_flags=["--all-tags"] if special.all_tags else [],
        merge_flags=[flag for flag, is_given in merge_flags.items() if is_given],
        named_files=_values_of(flags, "--config", "--gitleaks-config", "--baseline"),
        sets_threads=_has(flags, "-j", "--threads"),
        reads_git=_has(flags, "--git-history", "--git-range", "--git-staged"),
    )
