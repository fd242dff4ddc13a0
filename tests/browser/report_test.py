"""Uses the HTML report as a reader would. USCAN names the binary; `./dev test browser` runs this."""

import json
import os
import random
import string
import subprocess
import tempfile
import unittest
from pathlib import Path

from chromium import Chromium

HOSTILE_NAMES = [
    "<img src=x onerror=alert(1)>.txt",
    "</script><script>alert(1)</script>.txt",
    "<!--<script>.txt",
    "\"'&amp;`${alert(1)}`.txt",
    "__proto__",
]
seeded = random.Random(1)


def new_token():
    return "glpat-" + "".join(seeded.choices(string.ascii_letters + string.digits, k=20))


def finding(number, secret=None, **fields):
    """A line of a report. Findings with the same `secret` are places of one secret."""
    return {
        "type": "finding",
        "rule": "gitlab-pat",
        "description": f"Secret {secret or number}",
        "severity": "high",
        "path": f"src/file{number}",
        "secret_id": f"{secret or number:032x}",
        "fingerprint": f"{number:032x}",
        **fields,
    }


COMMIT = {"id": "c0ffee" * 6 + "abcd", "author": "<b>ci</b>", "email": "ci@example.com", "date": "2024-05-06T07:08:09Z"}
MIXED = [
    finding(1, severity="critical", validation={"status": "inactive"}),
    finding(2, severity="low", rule="jwt", confidence="medium", source="https://git.example/b"),
    finding(3, severity="medium", validation={"status": "active", "host": "git.example", "identity": "deploy-bot"}),
    finding(4, commit=COMMIT, in_head=False),
    finding(5, secret=4, context="test"),
    {"type": "summary", "status": "complete", "files_scanned": 9},
]


class ReportTest(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        cls.page = Chromium(cls.enterClassContext(tempfile.TemporaryDirectory(ignore_cleanup_errors=True)))
        cls.addClassCleanup(cls.page.close)

    def setUp(self):
        self.scratch = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.report = self.scratch / "report.html"

    def tearDown(self):
        self.page.evaluate("0")  # Collects the last events.
        self.assertEqual(self.page.complaints, [])
        self.assertEqual([url for url in self.page.requests if url != "data:,"], [self.report.as_uri()])

    def uscan(self, *arguments, **options):
        command = [os.environ["USCAN"], *arguments]
        ended = subprocess.run(command, cwd=self.scratch, capture_output=True, text=True, **options)
        self.assertNotEqual(ended.returncode, 2, ended.stderr)
        return ended

    def write(self, name, content):
        path = self.scratch / "tree" / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())

    def open_scan(self, *flags, **window):
        self.uscan("tree", "--format", "html", "-o", self.report, *flags)
        self.page.open(self.report, **window)

    def open_events(self, events, **window):
        lines = "".join(json.dumps(event) + "\n" for event in events)
        self.uscan("--from-report", "-", "--format", "html", "-o", self.report, input=lines)
        self.page.open(self.report, **window)

    def shown(self):
        return [int(title.removeprefix("Secret ")) for title in self.page.texts(".row .title")]

    def test_opens_with_status_counts_and_the_worst_secret(self):
        self.open_events(MIXED)
        self.assertIn("Scan complete.", self.page.texts("#status")[0])
        self.assertEqual(self.page.texts("h1"), ["1 still active, of 4 distinct secrets in 5 findings"])
        self.assertEqual(self.page.texts("#chart-severity .bar"), ["critical1", "high2", "medium1", "low1"])
        self.assertEqual(self.page.texts("#chart-validation .bar"), ["active1", "inactive1", "not validated3"])
        self.assertEqual(self.page.texts("#chart-source .bar"), ["local files4", "b1"])
        self.assertEqual(self.shown(), [3, 4, 2, 1])

    def test_filters_and_search_narrow_the_rows(self):
        self.open_events(MIXED)
        for facet, value, wanted in [
            ("severity", "critical", [1]),
            ("confidence", "medium", [2]),
            ("context", "test", [4]),
            ("rule", "gitlab-pat", [3, 4, 1]),
            ("source", "https://git.example/b", [2]),
            ("validation", "active", [3]),
        ]:
            self.page.choose(f"#filter-{facet}", value)
            self.assertEqual(self.shown(), wanted, facet)
            self.page.click("#clear")
        self.page.type("#search", "C0FFEE file4")
        self.assertEqual(self.shown(), [4])
        self.page.click("#chart-severity .bar")
        self.assertEqual(self.page.texts("#rows li"), ["Nothing matches."])

    def test_a_row_unfolds_to_its_places_and_commits(self):
        self.open_events(MIXED)
        self.page.click(".row:nth-child(2) summary")
        self.assertEqual(self.page.texts(".place > code"), ["src/file4:1:1", "src/file5:1:1"])
        self.assertIn("commit c0ffeec0ffee by <b>ci</b> <ci@example.com>, 2024-05-06", self.page.texts(".place p")[0])
        self.page.click(".row summary")
        self.assertIn("active at git.example as deploy-bot", self.page.texts("dd"))
        self.assertEqual(set(self.page.texts("dd a")), {"https://gitlab.com/-/user_settings/personal_access_tokens"})

    def test_ticked_rows_download_as_a_baseline_that_works(self):
        twice, kept = new_token(), new_token()
        self.write("a.txt", twice)
        self.write("tests/b.txt", twice)
        self.write("tests/c.txt", kept)
        self.open_scan()

        def left_by_download():
            self.page.click("#download")
            (self.scratch / "accepted").write_text(self.page.take_download())
            found = self.uscan("tree", "--sort", "--baseline", "accepted").stdout.splitlines()
            return [json.loads(line)["path"] for line in found]

        self.page.click(".row input")
        self.assertEqual(left_by_download(), ["tree/tests/c.txt"])
        self.page.click(".row input")
        self.page.choose("#filter-context", "test")
        self.page.click("#tick-all")
        self.assertEqual(left_by_download(), ["tree/a.txt"])

    def test_hostile_names_and_lines_stay_text_and_secrets_stay_masked(self):
        tokens = [new_token() for _ in HOSTILE_NAMES]
        for name, token in zip(HOSTILE_NAMES, tokens, strict=True):
            self.write(name, f"</script><img src=//a.example> {token} <!--\n")
        self.write("right\u202eto\x1bleft", new_token())
        self.write("<iframe src=x>.gz", b"\x1f\x8b\x08 cut short")
        self.open_scan()
        self.page.evaluate("document.querySelectorAll('summary').forEach(each => each.click())")
        names = [*HOSTILE_NAMES, "right\\u{202e}to\\u{1b}left"]
        paths = [place.split(":")[0] for place in self.page.texts(".place > code")]
        self.assertCountEqual(paths, [f"tree/{name}" for name in names])
        self.assertIn("</script><img src=//a.example> glpa******** <!--", self.page.texts("pre"))
        self.assertEqual(self.page.evaluate("document.querySelectorAll('img, iframe, script').length"), 2)
        for token in tokens:
            self.assertNotIn(token[6:], self.report.read_text())

    def test_the_policy_stops_what_is_not_the_pages_own(self):
        self.open_events(MIXED)
        self.report.write_text(self.report.read_text().replace("<main>", "<main><script>window.ran = true</script>"))
        self.page.open(self.report)
        self.assertIsNone(self.page.evaluate("window.ran"))
        self.assertIn("Content Security Policy", str(self.page.complaints.pop()))

    def test_errors_and_skips_have_a_tab(self):
        self.write("a.txt", new_token())
        self.write("cut.gz", b"\x1f\x8b\x08 cut short")
        self.write("left.out", "")
        self.open_scan("--exclude", "*.out")
        self.assertIn("Scan incomplete. 1 error", self.page.texts("#status")[0])
        self.assertEqual(self.page.texts(".gap"), [])
        self.page.click("#gaps-tab")
        self.assertEqual(self.page.texts(".gap code"), ["tree/cut.gz", "tree/left.out"])
        self.assertEqual(self.page.texts(".gap .badge"), ["corrupt", "excluded"])

    def test_a_report_without_a_summary_is_not_called_complete(self):
        self.open_events([])
        self.assertEqual(self.page.texts("h1"), ["No findings"])
        self.assertNotIn("complete", self.page.texts("#status")[0])

    def test_the_keyboard_reaches_everything(self):
        self.open_events(MIXED)

        def tab_to(selector):
            for _ in range(50):
                self.page.press("Tab")
                if self.page.evaluate(f"document.activeElement.matches('{selector}')"):
                    return
            self.fail(f"Tab never reaches {selector}")

        tab_to(".row input")
        self.page.press(" ")
        tab_to("summary")
        self.page.press("Enter")
        self.assertEqual(self.page.texts(".place > code"), ["src/file3:1:1"])
        self.assertEqual(self.page.texts("#download"), ["Download baseline lines for 1 finding"])
        self.page.evaluate("document.getElementById('theme').focus()")
        tab_to("[role=tab]")
        self.page.press("ArrowRight")
        self.assertEqual(self.page.texts("#gaps h2"), ["Errors", "Skips"])

    def test_it_fits_a_phone_and_follows_the_dark_scheme(self):
        self.open_events([*MIXED, finding(6, severity="critical", path="long" * 80)], width=360, scheme="dark")
        self.page.evaluate("document.querySelectorAll('summary').forEach(each => each.click())")
        self.assertLessEqual(self.page.evaluate("document.documentElement.scrollWidth"), 360)
        red_of_background = "Number(getComputedStyle(document.body).backgroundColor.match(/\\d+/)[0])"
        self.assertLess(self.page.evaluate(red_of_background), 64)
        self.page.click("#theme")
        self.assertGreater(self.page.evaluate(red_of_background), 192)

    def test_a_large_report_draws_a_page_at_a_time_and_searches_all(self):
        self.write("many.txt", "".join(new_token() + "\n" for _ in range(5_000)))
        self.write("zlast.txt", new_token())
        self.open_scan()
        self.assertEqual(len(self.page.texts(".row")), 100)
        self.page.click("#rows > .more button")
        self.assertEqual(len(self.page.texts(".row")), 200)
        self.page.type("#search", "zlast")
        self.assertEqual(self.page.texts("#matching"), ["1 secret, 1 finding"])


if __name__ == "__main__":
    unittest.main()
