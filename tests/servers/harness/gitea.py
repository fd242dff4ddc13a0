"""Gitea, from conda-forge: a code host, and a registry that issues tokens."""

import base64
import os
import pwd
import secrets
import shutil
import subprocess
from typing import Any

from .server import Server, find_program

SETTINGS = """\
WORK_PATH = {home}
RUN_USER = {user}
[server]
HTTP_ADDR = 127.0.0.1
HTTP_PORT = {port}
ROOT_URL = http://127.0.0.1:{port}/
DISABLE_SSH = true
OFFLINE_MODE = true
[database]
DB_TYPE = sqlite3
SQLITE_JOURNAL_MODE = WAL
SQLITE_TIMEOUT = 30000
[security]
INSTALL_LOCK = true
PASSWORD_HASH_ALGO = pbkdf2_v1
[cron.update_checker]
ENABLED = false
[actions]
ENABLED = false
[log]
LEVEL = Warn
"""


def basic(user: str, password: str) -> str:
    return "Basic " + base64.b64encode(f"{user}:{password}".encode()).decode()


class Gitea(Server):
    """`user` is its administrator, and `token` has all of that user's rights."""

    def __init__(self) -> None:
        super().__init__()
        # Gitea does not run as root.
        runner = pwd.getpwnam("nobody") if os.geteuid() == 0 else pwd.getpwuid(os.geteuid())
        self.environment["USER"] = runner.pw_name
        (self.home / "app.ini").write_text(SETTINGS.format(home=self.home, port=self.port, user=runner.pw_name))
        gitea = [find_program("gitea"), "--config", str(self.home / "app.ini")]
        if os.geteuid() == 0:
            gitea[0] = shutil.copy(gitea[0], str(self.home))  # Its own folder may be closed to that user.
            gitea = ["setpriv", f"--reuid={runner.pw_uid}", f"--regid={runner.pw_gid}", "--clear-groups", *gitea]
            for path in (self.home, self.home / "app.ini"):
                os.chown(path, runner.pw_uid, runner.pw_gid)
        self.start([*gitea, "web"], "/api/healthz")
        account = ["--username", self.user, "--password", self.password, "--email", "tester@example.test"]
        create = [*gitea, "admin", "user", "create", "--admin", "--must-change-password=false", *account]
        subprocess.run(create, cwd=self.home, env=self.environment, check=True, capture_output=True)
        self.token = self.make_token()["sha1"]

    def api(self, method: str, path: str, value: object = None) -> Any:  # noqa: ANN401
        return self.call(method, f"/api/v1{path}", value, {"Authorization": f"token {self.token}"})

    def add_user(self, name: str) -> None:
        """With the administrator's password."""
        account = {"username": name, "password": self.password, "email": f"{name}@example.test"}
        self.api("POST", "/admin/users", account | {"must_change_password": False})

    def make_token(self, user: str | None = None, scopes: tuple[str, ...] = ("all",)) -> dict[str, Any]:
        """Its `sha1` is the token, and its `id` is for delete_token()."""
        user = user or self.user
        wish = {"name": secrets.token_hex(4), "scopes": scopes}
        return dict(
            self.call("POST", f"/api/v1/users/{user}/tokens", wish, {"Authorization": basic(user, self.password)})
        )

    def delete_token(self, token_id: int, user: str | None = None) -> None:
        user = user or self.user
        self.call(
            "DELETE", f"/api/v1/users/{user}/tokens/{token_id}", None, {"Authorization": basic(user, self.password)}
        )

    def add_organisation(self, name: str) -> str:
        """Returns it as a PATH."""
        self.api("POST", "/orgs", {"username": name})
        return f"gitea+{self.url}/{name}"

    def add_repository(self, full_name: str, files: dict[str, str] | None = None, private: bool = False) -> str:
        """In an organisation, with the branch `main` if it has files. Returns its clone URL."""
        owner, name = full_name.split("/")
        made = self.api("POST", f"/orgs/{owner}/repos", {"name": name, "private": private, "default_branch": "main"})
        if files:
            self.commit(full_name, files)
        return str(made["clone_url"])

    def commit(self, full_name: str, files: dict[str, str], new_branch: str = "") -> None:
        changes = [
            {"operation": "create", "path": path, "content": base64.b64encode(text.encode()).decode()}
            for path, text in files.items()
        ]
        self.api("POST", f"/repos/{full_name}/contents", {"files": changes, "new_branch": new_branch})
