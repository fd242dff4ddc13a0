"""python -m uscan.fleet, on local trees. tests/servers has it on a code host."""

import os
import subprocess
from pathlib import Path

from harness.fleet import FLEET, Cluster, fleet_variables, wait_until
from harness.scanning import SECONDS_TO_SCAN, Scan, line, secret, uscan
from support import PythonTest
from uscan.fleet import plan
from uscan.fleet.command import parse_command

CUT_GZIP = b"\x1f\x8b\x08\0\0\0\0\0\0\x03\xff\xff"
COUNTERS = ("status", "files_seen", "files_scanned", "files_skipped", "files_failed", "findings", "suppressed")


class FleetTest(PythonTest):
    def start_fleet(self, *arguments, **variables):
        environment = self.variables | fleet_variables(uscan()) | variables
        driver = subprocess.Popen([*FLEET, "-o", "out", *arguments], env=environment, stderr=subprocess.PIPE, text=True)
        self.enterContext(driver)
        self.addCleanup(driver.kill)
        return driver

    def finish_fleet(self, driver):
        log = driver.communicate(timeout=SECONDS_TO_SCAN)[1]
        self.assertNotIn("Traceback", log)
        report = self.home / "out/report.jsonl"
        return Scan(driver.returncode, report.read_text() if report.exists() else "", log)

    def fleet(self, *arguments, **variables):
        return self.finish_fleet(self.start_fleet(*arguments, **variables))

    def stand_in(self, on_task):
        """A uscan that first runs some shell code, if it is asked to scan a target."""
        script = self.write("bin/uscan", f'#!/bin/sh\ncase "$*" in *" -- "*) {on_task};; esac\nexec {uscan()} "$@"\n')
        script.chmod(0o755)
        return str(script)

    def assert_same(self, fleet, plain):
        self.assertEqual(fleet.status, plain.status, fleet.log)
        self.assertCountEqual(fleet.events[:-1], plain.events[:-1])
        self.assertEqual(*([scan.events[-1][name] for name in COUNTERS] for scan in (fleet, plain)))


class LocalCluster(FleetTest):
    def test_shards_give_the_report_of_one_run(self):
        for number in range(20):
            self.write(f"tree/{number}.cfg", line(number))
        self.write("tree/cut.gz", CUT_GZIP)
        (self.home / "tree/link").symlink_to("1.cfg")
        self.write("one.cfg", line("one"))
        fleet = self.fleet("tree", "one.cfg", "--shards=3", "--", "--show-secrets")
        self.assert_same(fleet, self.scan("tree", "one.cfg"))
        self.assertIn("4 of 4 tasks", fleet.log)

    def test_first_target_gives_the_baseline(self):
        for project in "ab":
            self.write(f"{project}/{project}.cfg", line(project))
            self.write(
                f"{project}/.uscan-baseline.jsonl", subprocess.run([uscan(), project], capture_output=True).stdout
            )
        plain = self.scan("a", "b")
        self.assertEqual(plain.found("path"), ["b/b.cfg"])
        self.assert_same(self.fleet("a", "b", "--", "--show-secrets"), plain)

    def test_status(self):
        self.write("found", line(1))
        self.write("cut.gz", CUT_GZIP)
        self.assertEqual(self.fleet("cut.gz").status, 3)
        self.assertEqual(self.fleet("cut.gz", "--", "--allow-incomplete").status, 0)
        self.assertEqual(self.fleet("found", "--", "--exit-code", "7").status, 7)
        self.assertNotIn(secret(1), (self.home / "out/report.jsonl").read_text())

    def test_wrong_commands(self):
        self.write("a", "nothing\n")
        for arguments, words in (
            ([], "no TARGET"),
            (["absent"], "absent: No such file"),
            (["-"], "standard input"),
            ([f"http://me:{secret(1)}@127.0.0.1/a"], "holds credentials"),
            (["a", "--", "--enable-rule", "absent"], "absent"),
            (["a", "--", "--exit-code", "many"], "many"),
            (["a", "--", "--format=sarif"], "--from-report"),
            (["a", "--", "a"], "before the --"),
            (["a", "--scheduler", "nonsense://"], "cannot connect"),
        ):
            with self.subTest(arguments):
                fleet = self.fleet(*arguments)
                self.assertEqual((fleet.status, fleet.events), (2, []))
                self.assertIn(words, fleet.log)
                self.assertNotIn(secret(1), fleet.log)

    def test_finished_command_scans_afresh_and_not_its_own_parts(self):
        self.write("a.cfg", line(1))
        self.assertEqual(self.fleet(".", "--", "--show-secrets").found("path"), ["a.cfg"])
        (self.home / "a.cfg").unlink()
        self.assertEqual(self.fleet(".", "--", "--show-secrets").status, 0)

    def test_retry_makes_only_what_is_not_whole(self):
        for name in "abc":
            self.write(name, line(name))
        program = self.stand_in('echo "$*" >>ran; [ -e mended ] || case "$*" in *" c") kill -9 $$;; esac')
        fleet = self.fleet("a", "b", "c", USCAN=program)
        self.assertEqual((fleet.found("path"), [error["path"] for error in fleet.errors]), (["a", "b"], ["c"]))
        self.assertIn("signal 9", fleet.errors[0]["message"])
        self.assertEqual(Path("ran").read_text().count(" c\n"), 3)

        part = next(self.home.glob("out/parts/*/*.gz"))
        part.write_bytes(part.read_bytes()[:-5])
        self.write("mended", "")
        self.write("ran", "")
        fleet = self.fleet("a", "b", "c", "--retry", USCAN=program)
        self.assertEqual((fleet.found("path"), fleet.errors), (["a", "b", "c"], []))
        self.assertEqual(len(Path("ran").read_text().splitlines()), 2)

    def test_takes_no_orders_over_a_port_and_shares_no_directory(self):
        self.write("a", "nothing\n")
        driver = self.start_fleet("a", USCAN=self.stand_in("touch began; until [ -e go ]; do sleep 0.05; done"))
        wait_until(Path("began").exists)
        tables = [Path(f"/proc/net/{name}").read_text().splitlines()[1:] for name in ("tcp", "tcp6")]
        sockets = [row.split() for table in tables for row in table]
        listening = {local.split(":")[0] for _, local, _, state, *_ in sockets if state == "0A"}
        self.assertLessEqual(listening, {"0100007F"})
        self.assertIn("another fleet is using out", self.fleet("a").log)
        self.write("go", "")
        self.assertEqual(self.finish_fleet(driver).status, 0)

    def test_owner_that_cannot_be_listed(self):
        fleet = self.fleet("gitea+http://127.0.0.1:1/acme")
        self.assertEqual((fleet.status, [error["reason"] for error in fleet.errors]), (3, ["network"]))


class Plan(FleetTest):
    def tasks(self, targets, workers):
        tasks = plan.make_tasks(targets, parse_command(["-o", "out", *targets]), workers)
        return [f"{task.target} {task.shard}".strip() for task in tasks]

    def test_largest_first_and_only_large_ones_split(self):
        self.write("small/a", "nothing\n")
        os.truncate(self.write("large/a", ""), plan.LARGE_BYTES + 1)
        targets = {"docker://a": None, "small": None, "ssh://h/a": 100, "ssh://h/b": 2 << 30, "large": None}
        self.assertEqual(
            self.tasks(targets, 2), ["large 1/2", "large 2/2", "ssh://h/b", "ssh://h/a", "small", "docker://a"]
        )

    def test_buckets_share_the_workers(self):
        tasks = self.tasks({"s3://a": None, "s3://b": None, "s3://small": 10}, 4)
        self.assertEqual(tasks, ["s3://a 1/2", "s3://a 2/2", "s3://b 1/2", "s3://b 2/2", "s3://small"])


class SeparateCluster(FleetTest):
    def setUp(self):
        super().setUp()
        self.cluster = self.enterContext(Cluster(uscan()))
        self.write("a.cfg", line(1))
        self.arguments = ["a.cfg", "--scheduler", self.cluster.address]

    def test_task_has_its_workers_threads_and_environment_only(self):
        record = f'echo "$* $GITEA_TOKEN $GH_TOKEN." >{self.home}/ran'
        self.cluster.add_worker(3, USCAN=self.stand_in(record), GITEA_TOKEN="theirs")
        self.assertEqual(self.fleet(*self.arguments, GITEA_TOKEN="ours", GH_TOKEN="ours").found("path"), ["a.cfg"])
        self.assertIn("--threads=3 -- a.cfg theirs .", Path("ran").read_text())

        fleet = self.fleet(*self.arguments, USCAN_HASH_KEY="ours")
        self.assertEqual(fleet.status, 2)
        self.assertIn("USCAN_HASH_KEY", fleet.log)

    def test_other_version_is_refused(self):
        self.write("old", "#!/bin/sh\necho uscan 0.0.1\n").chmod(0o755)
        self.cluster.add_worker(USCAN=str(self.home / "old"))
        fleet = self.fleet(*self.arguments)
        self.assertEqual((fleet.status, fleet.events), (2, []))
        self.assertIn("is refused: it has uscan 0.0.1", fleet.log)

    def test_run_ends_without_workers_or_scheduler(self):
        self.assertIn("no worker for 1 seconds", self.fleet(*self.arguments, "--wait=1").log)
        self.cluster.add_worker(USCAN=self.stand_in("touch began; sleep 300"))
        driver = self.start_fleet(*self.arguments)
        wait_until(Path("began").exists)
        self.cluster.kill()
        fleet = self.finish_fleet(driver)
        self.assertEqual((fleet.status, fleet.events), (2, []))
        self.assertIn("the scheduler is gone", fleet.log)
