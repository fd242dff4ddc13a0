"""The fleet, over an organisation in a real Gitea, through the deaths of a worker and of the driver."""

import subprocess
from concurrent.futures import ThreadPoolExecutor

from harness.fleet import FLEET, Cluster, fleet_variables, wait_until
from harness.gitea import Gitea
from harness.scanning import SECONDS_TO_SCAN, Scan, ScanTest, line, uscan

REPOSITORIES = 200


def add_repository(gitea, number):
    """The commit is written straight to Gitea's disk, which takes a tenth of the processes that its API starts."""
    gitea.add_repository(f"estate/r{number}", private=number % 2 == 0)
    gitea.api("PATCH", f"/repos/estate/r{number}", {"has_wiki": False})
    commit = "commit refs/heads/main\ncommitter Tester <tester@example.test> 0 +0000\ndata 0\n"
    file = f"M 644 inline a.cfg\ndata <<END\n{line(number)}END\n"
    directory = gitea.home / f"data/gitea-repositories/estate/r{number}.git"
    command = ["git", f"--git-dir={directory}", "fast-import", "--quiet"]
    subprocess.run(command, input=commit + file, text=True, env=gitea.environment, umask=0o022, check=True)


class Fleet(ScanTest):
    def stored(self):
        return {part.name: part.stat().st_mtime_ns for part in self.home.glob("out/parts/*/*.gz")}

    def test_resumes_to_the_findings_of_one_run(self):
        gitea = Gitea.shared()
        owner = gitea.add_organisation("estate")

        with ThreadPoolExecutor(4) as pool:
            list(pool.map(lambda number: add_repository(gitea, number), range(REPOSITORIES)))
        plain = self.scan_whole(owner, GITEA_TOKEN=gitea.token)
        self.assertEqual(len(plain.findings), REPOSITORIES)

        cluster = self.enterContext(Cluster(uscan()))
        victim, _ = (cluster.add_worker(GITEA_TOKEN=gitea.make_token()["sha1"]) for _ in range(2))
        # The driver's token may list the repositories, and the workers' own must clone them.
        variables = self.variables | fleet_variables(uscan()) | {"GITEA_TOKEN": gitea.token}
        command = [*FLEET, owner, "-o", "out", "--scheduler", cluster.address, "--", "--show-secrets"]

        with subprocess.Popen(command, cwd=self.home, env=variables, stderr=subprocess.DEVNULL) as driver:
            self.addCleanup(driver.kill)
            wait_until(lambda: len(self.stored()) >= 30)
            victim.kill()
            wait_until(lambda: len(self.stored()) >= 80)
            driver.kill()
        before = self.stored()
        self.assertLess(len(before), REPOSITORIES)
        self.assertFalse((self.home / "out/report.jsonl").exists())

        resumed = subprocess.run(
            command, cwd=self.home, env=variables, stderr=subprocess.PIPE, text=True, timeout=SECONDS_TO_SCAN
        )
        self.assertIn(f"resuming: {len(before)} of {REPOSITORIES} tasks are done", resumed.stderr)
        self.assertLessEqual(before.items(), self.stored().items())
        report = Scan(resumed.returncode, (self.home / "out/report.jsonl").read_text(), resumed.stderr)
        self.assertEqual((report.status, report.errors), (1, []))
        self.assertCountEqual(report.findings, plain.findings)
        self.assertEqual(report.events[-1]["files_scanned"], plain.events[-1]["files_scanned"])
