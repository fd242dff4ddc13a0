"""HashiCorp Vault, from conda-forge, in memory."""

import time
from typing import Any

from .server import SECONDS_TO_START, Server, find_program


class Vault(Server):
    """`password` is its root token."""

    def __init__(self) -> None:
        super().__init__()
        self.environment["VAULT_DEV_ROOT_TOKEN_ID"] = self.password
        flags = ["-dev", "-dev-no-store-token", f"-dev-listen-address={self.authority}"]
        self.start([find_program("vault"), "server", *flags], "/v1/sys/health")
        self._await_root_token()

    def _await_root_token(self) -> None:
        """The server is healthy a moment before it has made that token."""
        deadline = time.monotonic() + SECONDS_TO_START
        while "Root Token:" not in self.log() and time.monotonic() < deadline:
            time.sleep(0.05)

    def api(self, path: str, value: object) -> Any:  # noqa: ANN401
        return self.call("POST", f"/v1/auth/token/{path}", value, {"X-Vault-Token": self.password})

    def make_token(self, **wishes: object) -> str:
        return str(self.api("create", {"policies": ["deploy"], **wishes})["auth"]["client_token"])
