"""Runs uscan as a user would, with secrets that are built at run time."""

import json
import os
import random
import select
import string
import subprocess
import tempfile
import unittest
import zlib
from pathlib import Path

from .server import ROOT, bare_environment

BASE62 = string.digits + string.ascii_uppercase + string.ascii_lowercase
SECONDS_TO_SCAN = 300


def uscan():
    return os.environ.get("USCAN", str(ROOT / "build/release/uscan"))


def secret(seed):
    """A GitHub token with a valid checksum. The same seed gives the same one."""
    body = "".join(random.Random(str(seed)).choices(BASE62, k=30))
    return "ghp_" + body + "".join(BASE62[zlib.crc32(body.encode()) // 62**place % 62] for place in range(5, -1, -1))


def line(seed):
    return f"remote = {secret(seed)}\n"


class Scan:
    """What one run printed."""

    def __init__(self, status, output, log):
        self.status, self.output, self.log = status, output, log
        self.events = [json.loads(text) for text in output.splitlines()]
        self.findings, self.errors, self.skips, self.targets = (
            [event for event in self.events if event["type"] == kind] for kind in ("finding", "error", "skip", "target")
        )

    def found(self, *fields):
        """The findings' values of that field, or tuples of those fields, sorted."""
        rows = sorted(tuple(finding.get(field, "") for field in fields) for finding in self.findings)
        return [row[0] for row in rows] if len(fields) == 1 else rows


class ScanTest(unittest.TestCase):
    """Each test has an empty `home`, which is also where it runs. `variables` go to every scan."""

    maxDiff = None

    def setUp(self):
        self.home = Path(self.enterContext(tempfile.TemporaryDirectory(prefix="uscan-test-")))
        self.temporary = self.home / "tmp"
        self.temporary.mkdir()
        self.variables = bare_environment(self.home) | {"TMPDIR": str(self.temporary)}

    def start(self, *arguments, **variables):
        command = [uscan(), "--events", "--show-secrets", *map(str, arguments)]
        pipes = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
        process = subprocess.Popen(command, cwd=self.home, env=self.variables | variables, text=True, **pipes)
        self.enterContext(process)
        self.addCleanup(process.kill)
        return process

    def wait_for_output(self, process):
        """Leaves it unread."""
        self.assertTrue(select.select([process.stdout], [], [], SECONDS_TO_SCAN)[0])

    def finish(self, process):
        output, log = process.communicate(timeout=SECONDS_TO_SCAN)
        self.assertEqual(list(self.temporary.iterdir()), [], "temporary files are left")
        return Scan(process.returncode, output, log)

    def scan(self, *arguments, **variables):
        return self.finish(self.start(*arguments, **variables))

    def scan_whole(self, *arguments, **variables):
        """A scan that must be complete."""
        scan = self.scan(*arguments, **variables)
        self.assertEqual((scan.errors, scan.status), ([], 1 if scan.findings else 0), scan.log)
        return scan

    def assert_fails(self, scan, reason, words=""):
        """There are errors, all with that reason, and one has those words."""
        self.assertEqual({error["reason"] for error in scan.errors}, {reason}, scan.log)
        self.assertIn(words, " ".join(error["message"] for error in scan.errors))
        self.assertTrue(all(error["source"] for error in scan.errors))
        self.assertEqual(scan.status, 1 if scan.findings else 3)
