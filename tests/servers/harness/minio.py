"""MinIO, from conda-forge: a store that speaks S3."""

import hashlib
import hmac
import time
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from urllib.parse import quote

from .server import Server, find_program

REGION = "eu-west-1"
VERSIONING = b"<VersioningConfiguration><Status>Enabled</Status></VersioningConfiguration>"


class Minio(Server):
    """`variables` give a client all rights."""

    def __init__(self) -> None:
        super().__init__()
        self.environment |= {
            "MINIO_ROOT_USER": self.user,
            "MINIO_ROOT_PASSWORD": self.password,
            "MINIO_SITE_REGION": REGION,
            "MINIO_UPDATE": "off",
            "MINIO_BROWSER": "off",
            "MINIO_CALLHOME_ENABLE": "off",
        }
        self.variables = {
            "AWS_ENDPOINT_URL": self.url,
            "AWS_REGION": REGION,
            "AWS_ACCESS_KEY_ID": self.user,
            "AWS_SECRET_ACCESS_KEY": self.password,
        }
        command = [find_program("minio"), "server", "--quiet", "--address", self.authority, str(self.home / "data")]
        self.start(command, "/minio/health/cluster")

    def send(self, method: str, path: str, body: bytes = b"", resource: str = "") -> str:
        """A signed request about a bucket or a key, or a `resource` of it such as "policy". Gives the version made."""
        target, query = quote(f"/{path}"), resource and f"{resource}="
        now = time.strftime("%Y%m%dT%H%M%SZ", time.gmtime())
        body_hash = hashlib.sha256(body).hexdigest()
        headers = {"host": self.authority, "x-amz-content-sha256": body_hash, "x-amz-date": now}
        names, lines = ";".join(headers), "".join(f"{name}:{value}\n" for name, value in headers.items())
        canonical = "\n".join([method, target, query, lines, names, body_hash])
        scope = f"{now[:8]}/{REGION}/s3/aws4_request"
        text = "\n".join(["AWS4-HMAC-SHA256", now, scope, hashlib.sha256(canonical.encode()).hexdigest()])
        code = f"AWS4{self.password}".encode()
        for part in [*scope.split("/"), text]:
            code = hmac.digest(code, part.encode(), "sha256")
        claim = f"Credential={self.user}/{scope}, SignedHeaders={names}, Signature={code.hex()}"
        headers["authorization"] = f"AWS4-HMAC-SHA256 {claim}"
        response, _ = self.expect(method, f"{target}?{query}" if query else target, body, headers)
        return response.getheader("x-amz-version-id", "")

    def add_bucket(self, name: str, objects: Iterable[tuple[str, bytes]] = (), versioned: bool = False) -> str:
        """Returns it as a PATH."""
        self.send("PUT", name)
        if versioned:
            self.send("PUT", name, VERSIONING, "versioning")
        with ThreadPoolExecutor(8) as pool:
            list(pool.map(lambda pair: self.send("PUT", f"{name}/{pair[0]}", pair[1]), objects))
        return f"s3://{name}"
