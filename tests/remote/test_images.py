"""Images in a registry."""

import gzip
import json
import os
import random
import subprocess

from harness.gitea import basic
from harness.images import OCI, Content, image, index, layer, tar
from harness.registry import log_in
from harness.scanning import ScanTest, line, secret
from mocks import Mock, Registry, Reply, as_json, cut, once_each, ranged

PADDING = random.Random(1).randbytes(200_000)
BASE = layer({"bin/padding": PADDING, "./etc/app.conf": line("base").encode()})
PHRASE = os.urandom(12).hex()


class Images(ScanTest):
    def setUp(self):
        super().setUp()
        self.registry = Registry(self)
        self.target = self.registry.add("v1", image([BASE]))

    def assert_finds_base(self, **variables):
        self.assertEqual(
            self.scan_whole(self.target, **variables).found("path", "layer"), [("etc/app.conf", BASE.digest)]
        )

    def test_every_kind_of_content(self):
        packed = subprocess.run(["zstd"], input=tar({"zstd.cfg": line(1).encode()}), capture_output=True).stdout
        joined = tar({"joined.cfg": line(2).encode(), "lib/inner.tar": tar({"x.cfg": line(3).encode()})})
        layers = [
            Content(f"{OCI}.layer.v1.tar+zstd", packed),
            Content(f"{OCI}.layer.v1.tar+gzip", gzip.compress(joined[:530]) + gzip.compress(joined[530:])),
            Content(f"{OCI}.layer.v1.tar", tar({"/../plain.cfg": line(4).encode()})),
            layer({}),
        ]
        attestation = Content("application/vnd.in-toto+json", json.dumps({"build-arg:T": secret(5)}).encode())
        nested = index([index([image(layers, config={"Env": [f"T={secret(6)}"]})]), image([attestation])])
        scan = self.scan_whole(self.registry.add("v2", nested))
        paths = ["IMAGE_ATTESTATION", "IMAGE_CONFIG", "joined.cfg", "lib/inner.tar!x.cfg", "plain.cfg", "zstd.cfg"]
        self.assertEqual(scan.found("path"), paths)

    def test_files_of_a_layer_are_like_files_on_disk(self):
        files = {
            "a.cfg": line(1),
            "skip/b.cfg": line(2),
            "large.cfg": line(3) * 900,
            "c.tar": tar({"x": b"x"}).decode(),
        }
        target = self.registry.add("v2", image([layer({path: text.encode() for path, text in files.items()})]))
        scan = self.scan_whole("--exclude=/skip", "--max-file-size=20K", "--no-archives", target)
        skips = {skip["path"]: skip["reason"] for skip in scan.skips}
        self.assertEqual(skips, {"skip/b.cfg": "excluded", "large.cfg": "too-large", "c.tar": "archive"})
        (self.home / "a.cfg").write_text(line(1))
        fields = ("path", "file", "fingerprint", "start")
        self.assertEqual(scan.found(*fields), self.scan_whole("a.cfg").found(*fields))

    def test_a_shared_layer_is_fetched_once_and_reported_for_each_tag(self):
        targets = [self.target, *(self.registry.add(tag, image([BASE, BASE], author=tag)) for tag in ("v2", "v3"))]
        name = self.target.removesuffix(":v1")
        self.assertEqual(self.scan_whole("--all-tags", name).found("source"), targets)
        self.assertEqual(len(self.registry.asked_for(BASE.digest)), 1)
        self.assertEqual(
            [event["target"] for event in self.scan_whole("--list-targets", "--all-tags", name).targets], targets
        )

    def test_tags_in_short_pages_without_links(self):
        targets = [self.target, self.registry.add("v2", image([BASE]))]

        def page_by_last(request, reply):
            later = [tag for tag in self.registry.tags if tag > request.query.get("last", "")]
            return as_json({"tags": later[:1]}) if "tags" in request.path else reply

        self.registry.fault = page_by_last
        self.assertEqual(self.scan_whole("--all-tags", self.target).found("source"), targets)

    def test_cuts_stalls_overload_and_expired_tokens_pass(self):
        def expire(reply):
            self.registry.tokens.clear()
            return cut(50_000)(reply)

        whole_again = Reply(body=BASE.data, cut_at=150_000)
        changes = [Reply(429, headers={"Retry-After": 0}), expire, Reply(503), cut(100, stalls=True), whole_again]
        self.registry.fault = once_each(BASE.digest, *changes)
        self.assertEqual(self.scan_whole("--io-timeout=1", self.target).found("path"), ["etc/app.conf"])
        self.assertEqual(self.registry.asked_for(BASE.digest)[-1].headers["Range"], "bytes=150000-")

    def test_wrong_digests(self):
        swapped = layer({"bin/padding": PADDING}).data
        for data in (swapped, BASE.data[:-100], BASE.data + bytes(1 << 20)):
            self.registry.fault = once_each(BASE.digest, Reply(body=data))
            self.assert_fails(self.scan(self.target), "corrupt", "digest")
        digest = self.registry.contents["v1"].digest
        self.registry.fault = once_each("manifests", Reply(body=image([]).data))
        self.assertIn("corrupt", [error["reason"] for error in self.scan(f"{self.target}@{digest}").errors])

    def test_bad_manifests(self):
        for reply, reason in [
            (as_json({"schemaVersion": 1, "fsLayers": []}), "unsupported"),
            (as_json({}), "corrupt"),
            (as_json({"layers": [{"digest": "../../../x"}]}), "corrupt"),
            (Reply(body=b"[" * (1 << 20)), "corrupt"),
            (Reply(body=b" " * (5 << 20)), "network"),
        ]:
            self.registry.fault = once_each("manifests", reply)
            self.assert_fails(self.scan(self.target), reason)

    def test_a_foreign_layer_is_an_error_and_its_host_is_not_asked(self):
        other = Mock(self)
        foreign = layer({"a": b"a"}).descriptor() | {"urls": [other.url]}
        self.registry.fault = once_each("manifests", as_json({"layers": [foreign, BASE.descriptor()]}))
        scan = self.scan(self.target)
        self.assert_fails(scan, "missing", "foreign")
        self.assertEqual((len(scan.findings), other.requests), (1, []))

    def test_a_redirect_takes_no_credential_along(self):
        storage = Mock(self)
        storage.answer = lambda request: ranged(request, BASE.data)
        self.variables |= log_in(self.home, self.registry.authority, "me", PHRASE)
        moved = Reply(307, headers={"Location": f"{storage.url}/blob?signature={PHRASE}"})
        self.registry.fault = once_each(BASE.digest, moved, moved)
        self.assert_finds_base()
        storage.answer = lambda _: Reply(401, headers={"WWW-Authenticate": f'Bearer realm="{storage.url}/token"'})
        scan = self.scan(self.target)
        self.assert_fails(scan, "denied")
        self.assertEqual(storage.credentials_seen(), [])
        self.assertNotIn(PHRASE, scan.output + scan.log)

    def test_logins(self):
        self.registry.login = basic("me", PHRASE)
        self.assert_fails(self.scan(self.target, **log_in(self.home, "127.0.0.1:1", "me", PHRASE)), "denied")
        self.assert_finds_base(**log_in(self.home, f"https://{self.registry.authority}/v2/", "me", PHRASE))
        self.assertEqual(
            self.registry.asked_for("token")[-1].query, {"scope": "repository:team/app:pull", "service": "a,b"}
        )

        helper = self.home / "docker-credential-mock"
        helper.write_text(f'#!/bin/sh\n[ "$1 $(cat)" = "get {self.registry.authority}" ] && cat answer\n')
        helper.chmod(0o755)
        config = {"credsStore": "absent", "credHelpers": {self.registry.authority: "mock"}}
        (self.home / "config.json").write_text(json.dumps(config))
        self.variables |= {"DOCKER_CONFIG": str(self.home), "PATH": f"{self.home}:{self.variables['PATH']}"}
        for user, self.registry.login in [("me", basic("me", PHRASE)), ("<token>", PHRASE)]:
            (self.home / "answer").write_text(json.dumps({"Username": user, "Secret": PHRASE}))
            self.assert_finds_base()

    def test_tls_is_never_left_for_plain_http(self):
        plain, self.registry = self.registry, Registry(self, tls=True)
        self.target = self.registry.add("v1", image([BASE]))
        self.variables |= log_in(self.home, self.registry.authority, "me", PHRASE)
        self.variables["SSL_CERT_FILE"] = self.registry.certificate
        self.assert_finds_base()
        self.registry.url = plain.url
        self.assert_fails(self.scan(self.target), "denied", "https")
        self.assertEqual(plain.requests, [])
