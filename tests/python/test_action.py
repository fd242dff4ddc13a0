"""The scan step of action.yml, run as a runner would run it."""

import subprocess

import yaml

from harness.scanning import line, uscan
from harness.server import ROOT
from support import PythonTest


class Action(PythonTest):
    def run_step(self, **given):
        action = yaml.safe_load((ROOT / "action.yml").read_text())
        inputs = {name: given.get(name, spec["default"]) for name, spec in action["inputs"].items()}
        step = next(step for step in action["runs"]["steps"] if step.get("id") == "scan")
        variables = {name: inputs[value.split()[1].removeprefix("inputs.")] for name, value in step["env"].items()}
        runner = {"RUNNER_TEMP": self.home, "GITHUB_OUTPUT": self.write("outputs", ""), "GITHUB_PATH": "/dev/null"}
        command = ["bash", "-eo", "pipefail", "-c", step["run"]]
        done = subprocess.run(command, cwd="work", env=self.variables | variables | runner, capture_output=True)
        self.assertEqual(runner["GITHUB_OUTPUT"].read_text(), f"status={done.returncode}\n")
        return done.returncode, done.stdout.decode()

    def test_inputs(self):
        (self.home / "uscan/bin").mkdir(parents=True)
        (self.home / "uscan/bin/uscan").symlink_to(uscan())
        self.write("work/.git/config", line(1))
        self.assertEqual(self.run_step(), (0, ""))
        self.write("work/my $(app)/a.cfg", line(2))
        status, output = self.run_step(paths="my $(app)\n\n")
        self.assertEqual(status, 1)
        self.assertIn("::error file=my $(app)/a.cfg", output)
        self.assertEqual(self.run_step(args="--exclude\n*.cfg -q"), (0, ""))
