"""What all real servers have in common."""

import atexit
import http.client
import json
import os
import secrets
import shutil
import signal
import subprocess
import tempfile
import time
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, Self

from . import network

ROOT = Path(__file__).resolve().parents[3]
SECONDS_TO_START = 120


class MissingProgram(Exception):
    pass


def find_program(name: str) -> str:
    """Looks where `./dev test servers` installs them, or in $USCAN_SERVERS, and then on PATH."""
    installed = os.environ.get("USCAN_SERVERS", str(ROOT / "build/servers/bin"))
    if found := shutil.which(name, path=installed) or shutil.which(name):
        return found
    raise MissingProgram(f"{name} is missing; './dev test servers' installs it")


def bare_environment(home: Path) -> dict[str, str]:
    """No credential or setting of whoever runs the tests."""
    kept = {name: value for name, value in os.environ.items() if name == "PATH" or name.endswith("SAN_OPTIONS")}
    return kept | {"HOME": str(home), "GIT_CONFIG_NOSYSTEM": "1"}


class Server:
    """A program on a port of its own, with a folder that goes when it does. A subclass calls start()."""

    _shared: dict[type, Any] = {}

    def __init__(self) -> None:
        self.port = network.free_port()
        self.authority = f"127.0.0.1:{self.port}"
        self.url = f"http://{self.authority}"
        self.user, self.password = "tester", secrets.token_hex(12)
        self.home = Path(tempfile.mkdtemp(prefix="uscan-server-"))
        self.environment = bare_environment(self.home)
        self.process: subprocess.Popen[bytes] | None = None
        atexit.register(self.stop)

    @classmethod
    def shared(cls) -> Self:
        if cls not in Server._shared:
            Server._shared[cls] = cls()
        server: Self = Server._shared[cls]
        return server

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()

    def start(self, arguments: Sequence[str | Path], health: str, healthy: int = 200) -> None:
        """Returns once a GET of the path `health` has that status."""
        with (self.home / "log").open("wb") as log:
            self.process = subprocess.Popen(
                arguments, cwd=self.home, env=self.environment, stdout=log, stderr=log, start_new_session=True
            )
        deadline = time.monotonic() + SECONDS_TO_START
        while self.process.poll() is None and time.monotonic() < deadline:
            with suppress(OSError):
                if self.request("GET", health)[0].status == healthy:
                    return
            time.sleep(0.05)
        raise RuntimeError(f"{arguments[0]} did not start: {self.log()[-2000:]}")

    def log(self) -> str:
        return (self.home / "log").read_text(errors="replace")

    def kill(self) -> None:
        if self.process and self.process.poll() is None:
            os.killpg(self.process.pid, signal.SIGKILL)
            self.process.wait()

    def stop(self) -> None:
        self.kill()
        shutil.rmtree(self.home, ignore_errors=True)

    def request(
        self, method: str, target: str, body: bytes = b"", headers: dict[str, str] | None = None
    ) -> tuple[http.client.HTTPResponse, bytes]:
        connection = http.client.HTTPConnection(self.authority, timeout=SECONDS_TO_START)
        try:
            connection.request(method, target, body, headers or {})
            response = connection.getresponse()
            return response, response.read()
        finally:
            connection.close()

    def expect(
        self, method: str, target: str, body: bytes = b"", headers: dict[str, str] | None = None
    ) -> tuple[http.client.HTTPResponse, bytes]:
        """A request that must succeed."""
        response, text = self.request(method, target, body, headers)
        if response.status >= 300:
            raise RuntimeError(f"{method} {target}: {response.status} {text[:400]!r}")
        return response, text

    def call(self, method: str, target: str, value: object, headers: dict[str, str]) -> Any:  # noqa: ANN401
        """The same, in JSON."""
        body = b"" if value is None else json.dumps(value).encode()
        text = self.expect(method, target, body, {"Content-Type": "application/json"} | headers)[1]
        return json.loads(text) if text else None
