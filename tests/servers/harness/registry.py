"""Debian's docker-registry, and pushing to it or to any other."""

import base64
import ctypes
import json
from pathlib import Path
from urllib.parse import urlsplit

from .gitea import basic
from .images import Content
from .server import Server, find_program


def bcrypt(password: str) -> str:
    crypt = ctypes.CDLL("libcrypt.so.1").crypt
    crypt.restype = ctypes.c_char_p
    return str(crypt(password.encode(), b"$2b$04$" + b"." * 22).decode())


def push(server: Server, name: str, tag: str, manifest: Content) -> str:
    """As the server's own user. Returns the image as a PATH."""
    login = {"Authorization": basic(server.user, server.password)}
    for part in manifest.walk():
        if part.is_manifest:
            reference = tag if part is manifest else part.digest
            server.expect(
                "PUT", f"/v2/{name}/manifests/{reference}", part.data, login | {"Content-Type": part.media_type}
            )
        else:
            started, _ = server.expect("POST", f"/v2/{name}/blobs/uploads/", headers=login)
            place = urlsplit(started.getheader("Location", ""))
            server.expect("PUT", f"{place.path}?{place.query}&digest={part.digest}", part.data, login)
    return f"docker+http://{server.authority}/{name}:{tag}"


def log_in(folder: Path, authority: str, user: str, password: str) -> dict[str, str]:
    """Leaves what `docker login` would, and gives the variable that points to it."""
    entry = {"auth": base64.b64encode(f"{user}:{password}".encode()).decode()}
    (folder / "config.json").write_text(json.dumps({"auths": {authority: entry}}))
    return {"DOCKER_CONFIG": str(folder)}


class Registry(Server):
    """It wants a password, which `variables` give a client."""

    def __init__(self) -> None:
        super().__init__()
        (self.home / "users").write_text(f"{self.user}:{bcrypt(self.password)}\n")
        settings = {
            "version": "0.1",
            "http": {"addr": self.authority},
            "storage": {"filesystem": {"rootdirectory": str(self.home / "data")}},
            "auth": {"htpasswd": {"realm": "test", "path": str(self.home / "users")}},
        }
        (self.home / "settings.yml").write_text(json.dumps(settings))
        self.variables = log_in(self.home, self.authority, self.user, self.password)
        self.start([find_program("docker-registry"), "serve", self.home / "settings.yml"], "/v2/", healthy=401)
