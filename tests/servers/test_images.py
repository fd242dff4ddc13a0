"""Images, against a real docker-registry, and against Gitea for its tokens."""

import random

from harness.gitea import Gitea
from harness.images import image, index, layer
from harness.registry import Registry, log_in, push
from harness.scanning import ScanTest, line, secret

BASE = layer({"./etc/app.conf": line("deleted").encode()})
CLEANUP = layer({"etc/.wh.app.conf": b""})
HISTORY = [{"created_by": f"RUN |1 TOKEN={secret('history')} /bin/sh -c make"}]


class Images(ScanTest):
    def test_deleted_layer_history_and_platforms(self):
        registry = Registry.shared()
        arm = layer({"opt/arm.conf": line("arm").encode()})
        both = index([image([BASE, CLEANUP], history=HISTORY), image([BASE, arm], architecture="arm64")])
        target = push(registry, "team/app", "v1", both)
        self.assertEqual(
            self.scan_whole(target, **registry.variables).found("path", "layer", "source", "secret"),
            [
                ("IMAGE_CONFIG", "", target, secret("history")),
                ("etc/app.conf", BASE.digest, target, secret("deleted")),
                ("opt/arm.conf", arm.digest, target, secret("arm")),
            ],
        )
        self.assert_fails(self.scan(target), "denied", "docker login")
        self.assert_fails(self.scan(target, **log_in(self.home, registry.authority, registry.user, "wrong")), "denied")
        self.assert_fails(self.scan(target + "0", **registry.variables), "missing")

    def test_all_tags_with_tokens(self):
        gitea = Gitea.shared()
        gitea.api("POST", "/orgs", {"username": "images", "visibility": "private"})
        tags = [push(gitea, "images/app", tag, image([BASE], author=tag)) for tag in ("a", "b")]
        token = gitea.make_token()
        self.variables |= log_in(self.home, gitea.authority, gitea.user, token["sha1"])
        self.assertEqual(self.scan_whole("--all-tags", tags[0].removesuffix(":a")).found("source"), tags)
        gitea.delete_token(token["id"])
        self.assert_fails(self.scan(tags[0]), "denied")

    def test_a_server_that_dies(self):
        registry = self.enterContext(Registry())
        # The findings fill the pipe, so the scan waits for its reader with most of the layer still to come.
        files = {
            "first.cfg": "".join(map(line, range(5000))).encode(),
            "rest.bin": random.Random(1).randbytes(32 << 20),
        }
        process = self.start(push(registry, "app", "v1", image([layer(files)])), **registry.variables)
        self.wait_for_output(process)
        registry.kill()
        self.assert_fails(self.finish(process), "network", "Connection refused")
