"""Container images, as the bytes that a registry holds."""

import gzip
import hashlib
import io
import json
import tarfile
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

OCI = "application/vnd.oci.image"


@dataclass(frozen=True)
class Content:
    """A blob, or a manifest with all that it names."""

    media_type: str
    data: bytes
    parts: Sequence["Content"] = ()

    @property
    def digest(self) -> str:
        return "sha256:" + hashlib.sha256(self.data).hexdigest()

    @property
    def is_manifest(self) -> bool:
        return ".manifest." in self.media_type or ".index." in self.media_type

    def descriptor(self) -> dict[str, Any]:
        return {"mediaType": self.media_type, "digest": self.digest, "size": len(self.data)}

    def walk(self) -> Iterator["Content"]:
        """Each part comes before what names it."""
        for part in self.parts:
            yield from part.walk()
        yield self


def tar(files: dict[str, bytes]) -> bytes:
    out = io.BytesIO()
    with tarfile.open(fileobj=out, mode="w") as archive:
        for name, data in files.items():
            member = tarfile.TarInfo(name)
            member.size = len(data)
            archive.addfile(member, io.BytesIO(data))
    return out.getvalue()


def layer(files: dict[str, bytes]) -> Content:
    return Content(f"{OCI}.layer.v1.tar+gzip", gzip.compress(tar(files), 6, mtime=0))


def image(layers: Sequence[Content], **settings: object) -> Content:
    """`settings` go into its config."""
    fields = {"architecture": "amd64", "os": "linux", "rootfs": {"type": "layers", "diff_ids": []}} | settings
    config = Content(f"{OCI}.config.v1+json", json.dumps(fields).encode())
    manifest = {"schemaVersion": 2, "config": config.descriptor(), "layers": [part.descriptor() for part in layers]}
    return Content(f"{OCI}.manifest.v1+json", json.dumps(manifest).encode(), [config, *layers])


def index(images: Sequence[Content]) -> Content:
    manifest = {"schemaVersion": 2, "manifests": [part.descriptor() for part in images]}
    return Content(f"{OCI}.index.v1+json", json.dumps(manifest).encode(), images)
