"""Objects in a bucket."""

import io
import json
import signal
import zipfile

from harness.scanning import ScanTest, line
from mocks import Reply, Store, cut, once_each, s3_error, s3_page

LARGE = (line("early") + "filler\n" * 100_000 + line("late")).encode()


class Buckets(ScanTest):
    def test_pages_keys_and_filters(self):
        archive = io.BytesIO()
        with zipfile.ZipFile(archive, "w", zipfile.ZIP_DEFLATED) as writer:
            writer.writestr("inner.cfg", line("zip"))
        keys = ["in/../a b+c", "in//double", "in/old/x", "out"]
        store = Store(self, {key: line(key).encode() for key in keys} | {"in/": b"", "in/z": archive.getvalue()})
        self.assertEqual(self.scan_whole("s3://data").found("path"), sorted([*keys, "in/z!inner.cfg"]))
        self.assertEqual(self.scan_whole("--include=/old", "s3://data/in").found("path"), ["in/old/x"])
        parts = [self.scan_whole(f"--shard={index}/2", "s3://data/in/").found("path") for index in (1, 2)]
        self.assertEqual(sorted(parts[0] + parts[1]), [*keys[:3], "in/z!inner.cfg"])
        self.assertTrue(all("X-Amz-Content-Sha256" in request.headers for request in store.requests))
        self.assertFalse(any("accept-encoding" in header for header in store.credentials_seen()))

        store.requests.clear()
        self.scan_whole("--anonymous", "--max-file-size=1", "s3://data")
        self.assertEqual((store.credentials_seen(), store.asked_for("/data/")), ([], []))

    def test_a_download_resumes_and_finds_each_secret_once(self):
        store = Store(self, {"large": LARGE})
        changes = [s3_error(503, "SlowDown"), cut(20), cut(300_000, stalls=True), Reply(body=LARGE, cut_at=400_000)]
        store.fault = once_each("large", *changes)
        self.assertEqual(self.scan_whole("--io-timeout=1", "s3://data").found("line"), [1, 100_002])
        self.assertEqual(store.requests[-1].headers["Range"], "bytes=400000-")

    def test_an_object_that_changes_or_is_archived_loses_no_other(self):
        store = Store(self, {"large": LARGE, "small": line(1).encode()})

        def replace(reply):
            store.objects["large"] = LARGE + b"more"
            return cut(10)(reply)

        for change, reason, words in [
            (replace, "network", "changed"),
            (s3_error(403, "InvalidObjectState"), "denied", "archived"),
            (s3_error(404, "NoSuchKey"), "missing", "NoSuchKey"),
            (s3_error(400, "ExpiredToken"), "denied", "ExpiredToken"),
        ]:
            store.fault = once_each("large", change)
            scan = self.scan("s3://data")
            self.assert_fails(scan, reason, words)
            self.assertEqual((scan.found("path"), scan.errors[0]["path"]), (["small"], "large"))

    def test_listings_that_break(self):
        store = Store(self, {"a": line(1).encode()})
        store.fault = once_each("/data", Reply(body=b"<ListBucketResult><Contents>"), Reply(500))
        self.assertEqual(self.scan_whole("s3://data").found("path"), ["a"])
        for page, words in [(s3_page(token=""), "cut short"), (s3_page(token="%41+/=0"), "loop")]:
            store.fault = lambda request, reply, page=page: page
            self.assert_fails(self.scan("s3://data"), "network", words)

    def test_a_small_prefix_is_listed_with_its_size(self):
        store = Store(self, {})
        store.fault = once_each("/data", s3_page("<Contents><Key>a</Key><Size>7</Size></Contents>" * 2))
        listed = self.scan_whole("--list-targets", "s3://data/a", "s3://data").targets
        self.assertEqual(
            [(event["target"], event.get("size")) for event in listed], [("s3://data/a", 14), ("s3://data", None)]
        )

    def test_the_buckets_own_region_is_used(self):
        store = Store(self, {"a": line(1).encode()})

        def elsewhere(request, reply):
            if request.method == "HEAD":
                return Reply(403, headers={"x-amz-bucket-region": "ap-south-1"})
            return reply if "/ap-south-1/" in request.headers["Authorization"] else s3_error(301, "PermanentRedirect")

        store.fault = elsewhere
        self.assertEqual(self.scan_whole("s3://data").found("path"), ["a"])

    def test_profiles(self):
        store = Store(self, {"a": b"a"}, tls=True)
        self.variables = {name: value for name, value in self.variables.items() if not name.startswith("AWS_")}
        folder = self.home / ".aws"
        folder.mkdir()
        (folder / "answer").write_text(json.dumps({"AccessKeyId": "RUN", "SecretAccessKey": "x", "SessionToken": "t"}))
        (folder / "credentials").write_text("[keys]\naws_access_key_id = FILE\naws_secret_access_key=x\n")
        shared = f"region = eu-north-1\nca_bundle = {store.certificate}\nservices = own\ns3 =\n  region = no\n"
        (folder / "config").write_text(
            f"[profile keys]\n{shared}[profile process]\n{shared}credential_process = cat .aws/answer\n"
            f"[profile role]\nrole_arn = x\n[services own]\ns3 =\n  endpoint_url = {store.url}\n"
        )
        for profile, key_id in [("keys", "FILE"), ("process", "RUN")]:
            self.scan_whole("s3://data", AWS_PROFILE=profile)
            self.assertRegex(store.requests[-1].headers["Authorization"], rf"={key_id}/\d+/eu-north-1/s3/")
        self.assertEqual(store.requests[-1].headers["X-Amz-Security-Token"], "t")
        self.variables["AWS_ENDPOINT_URL"] = store.url
        self.assert_fails(self.scan("s3://data"), "denied", "--anonymous")
        self.assert_fails(self.scan("s3://data", AWS_PROFILE="role"), "denied", "export-credentials")
        self.assert_fails(self.scan("s3://data", AWS_PROFILE="absent"), "denied", "no AWS profile")

    def test_a_signal_ends_a_stall(self):
        store = Store(self, {"large": LARGE})
        store.fault = once_each("large", cut(10, stalls=True))
        process = self.start("s3://data")
        self.assertTrue(store.has_stalled.wait(60))
        process.send_signal(signal.SIGINT)
        scan = self.finish(process)
        self.assertEqual((scan.status, scan.errors, scan.events[-1]["status"]), (-signal.SIGINT, [], "interrupted"))
