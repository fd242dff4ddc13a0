"""What the tests of this folder share."""

import contextlib
import os
import subprocess
from pathlib import Path
from unittest import mock

from harness.scanning import ScanTest, uscan


def children_of(pid):
    tasks = Path(f"/proc/{pid}/task").iterdir()
    return [int(child) for task in tasks for child in (task / "children").read_text().split()]


class PythonTest(ScanTest):
    """This process too runs in `home`, with `variables` as its environment."""

    def setUp(self):
        super().setUp()
        self.enterContext(mock.patch.dict(os.environ, self.variables | {"USCAN": uscan()}, clear=True))
        self.enterContext(contextlib.chdir(self.home))

    def write(self, name, content):
        path = self.home / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    def git(self, directory, *arguments):
        identity = ["-c", "user.name=Tester", "-c", "user.email=tester@example.test"]
        subprocess.run(["git", "-C", directory, *identity, *arguments], check=True)
