"""uscan.scan() and uscan.stream(), on the real program."""

import dataclasses
import json
import logging
import os
import pickle
import signal
from pathlib import Path
from unittest import mock

import uscan
from harness.scanning import line, secret
from support import PythonTest, children_of


class Module(PythonTest):
    def test_finding_has_every_field_of_the_command(self):
        self.write("app/a.cfg", "\n" + line(1))
        self.git("app", "init", "-q")
        self.git("app", "add", ".")
        self.git("app", "commit", "-qm", "Start")
        expected = self.scan("--git-history", "app").findings[0]
        report = uscan.scan(["app"], git_history=True, show_secrets=True)
        got = json.loads(json.dumps(dataclasses.asdict(report.findings[0])))
        self.assertEqual({"type": "finding"} | {k: v for k, v in got.items() if v is not None}, expected)
        self.assertEqual((report.status, report.complete, report.clean), (1, True, False))
        self.assertEqual(report.findings[0].commit.author, "Tester")
        self.assertNotIn(secret(1), repr(report))

    def test_summary_has_every_field_of_the_command(self):
        self.write("a", "nothing\n")
        printed = set(self.scan("a").events[-1]) - {"type"}
        self.assertLessEqual(printed, {field.name for field in dataclasses.fields(uscan.Summary)})
        report = uscan.scan("a")
        self.assertEqual((report.status, report.clean, report.summary.version), (0, True, uscan.version()))

    def test_incomplete_scan_is_not_clean(self):
        self.write("cut.gz", b"\x1f\x8b\x08\0\0\0\0\0\0\x03\xff\xff")
        report = uscan.scan(Path("cut.gz"))
        self.assertEqual((report.status, report.findings, report.clean, report.complete), (3, [], False, False))
        self.assertEqual([(error.path, error.reason) for error in report.errors], [("cut.gz", "corrupt")])
        for option in ({"allow_incomplete": True}, {"exit_code": 0}, {"format": "sarif"}, {"output": "a"}):
            self.assertRaises(TypeError, uscan.scan, "cut.gz", **option)

    def test_failure_raises_with_the_message(self):
        for paths, options, words in (
            ("absent", {}, "absent: No such file"),
            (".", {"min_confidence": "certain"}, "certain"),
            (".", {"no_such_flag": True}, "--no-such-flag"),
        ):
            with self.subTest(words), self.assertRaisesRegex(uscan.RunFailed, words) as raised:
                uscan.scan(paths, **options)
            self.assertEqual(raised.exception.status, 2)
        self.assertEqual(pickle.loads(pickle.dumps(uscan.RunFailed("a", -9))).status, -9)

    def test_missing_program(self):
        with mock.patch.dict(os.environ, USCAN="absent"), self.assertRaisesRegex(uscan.RunFailed, "cannot find"):
            uscan.scan(".")

    def test_options(self):
        for name in ("a.cfg", "b.cfg", "-c.cfg"):
            self.write(name, line(name))
        report = uscan.scan(exclude=["a*", "-*"], threads=1, gitignore=False, baseline=None)
        self.assertEqual([finding.path for finding in report.findings], ["b.cfg"])
        self.assertEqual(sorted(skip.path for skip in report.skips), ["-c.cfg", "a.cfg"])
        self.assertEqual(report.findings[0].secret, "ghp_********")

    def test_paths_stay_paths(self):
        names = ["--help", "two\nlines", " space", os.fsdecode(b"\xff")]
        for name in names:
            self.write(name, line(1))
        self.assertEqual(len(uscan.scan(iter(names)).findings), len(names))
        self.assertEqual(uscan.scan([]).summary.files_seen, 0)
        for wrong in ("", "-", "a\0b"):
            self.assertRaises(ValueError, uscan.scan, [wrong])

    def test_input(self):
        report = uscan.scan(input=line(1).encode(), stdin_name="paste")
        self.assertEqual([finding.path for finding in report.findings], ["paste"])
        self.assertTrue(uscan.scan(input=b"").clean)

    def test_earlier_report(self):
        self.write("a.cfg", line(1))
        self.write("report.jsonl", self.scan("a.cfg").output)
        self.assertEqual([finding.path for finding in uscan.scan(from_report="report.jsonl").findings], ["a.cfg"])

    def test_warnings_are_logged(self):
        self.write("s3:/bucket", "nothing\n")
        with self.assertLogs("uscan", logging.WARNING) as logs:
            uscan.scan("s3://bucket")
        self.assertIn("local file", logs.output[0])

    def start_endless_scan(self):
        """It waits for a pipe."""
        os.mkfifo("pipe")
        self.addCleanup(os.close, os.open("pipe", os.O_RDWR))
        self.write("a.cfg", line(1))
        events = self.enterContext(uscan.stream(["a.cfg", "pipe"], progress_interval=0.05))
        next(event for event in events if isinstance(event, uscan.Progress))
        self.assertIsNone(events.status)
        return events

    def test_closing_a_stream_ends_the_scan(self):
        events = self.start_endless_scan()
        self.assertEqual(len(children_of(os.getpid())), 1)
        events.close()
        self.assertEqual(children_of(os.getpid()), [])

    def test_interrupted_scan_raises(self):
        for number in (signal.SIGTERM, signal.SIGKILL):
            events = self.start_endless_scan()
            os.kill(children_of(os.getpid())[0], number)
            with self.assertRaisesRegex(uscan.RunFailed, "signal"):
                self.assertFalse(any(isinstance(event, uscan.Summary) for event in events))
            os.remove("pipe")
