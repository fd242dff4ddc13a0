"""--cache: what was clean is not fetched again, and the results are the same."""

from harness.images import image, layer
from harness.scanning import ScanTest, line
from mocks import CodeHost, Registry, Store

PICTURE = b"\x89PNG\r\n\x1a\n" + bytes(range(256)) * 9


class Rescans(ScanTest):
    def rescan(self, mock, *targets):
        """Leaves only the second run's requests."""

        def result(scan):
            counts = [scan.events[-1][f"files_{name}"] for name in ("seen", "scanned", "skipped")]
            return counts, sorted(map(str, scan.findings + scan.skips))

        first = self.scan_whole("--cache=cache", *targets)
        mock.requests.clear()
        second = self.scan_whole("--cache=cache", *targets)
        self.assertEqual(result(second), result(first))
        self.assertGreater(second.events[-1]["files_cached"], 0)
        self.assertEqual(len(second.findings), 1)

    def test_objects(self):
        store = Store(self, {"clean": b"nothing\n", "leak": line(1).encode()})
        self.rescan(store, "s3://data")
        self.assertEqual([request.path for request in store.asked_for("/data/")], ["/data/leak"])
        store.objects["clean"] = line(2).encode()
        self.assertEqual(self.scan_whole("--cache=cache", "s3://data").found("path"), ["clean", "leak"])

    def test_layers(self):
        registry = Registry(self)
        clean, leak = layer({"a": b"nothing\n", "b.png": PICTURE}), layer({"c": line(1).encode()})
        self.rescan(registry, registry.add("v1", image([clean, leak])))
        self.assertEqual([request.path.rpartition("/")[2] for request in registry.asked_for("blobs")], [leak.digest])

    def test_repositories(self):
        host = CodeHost(self)
        clean, leak = host.add("clean", {"a": "nothing\n"}), host.add("leak", {"a": line(1)})
        self.rescan(host, clean, leak)
        self.assertEqual([request.path for request in host.asked_for("upload-pack")], ["/leak.git/git-upload-pack"])
        host.add("clean", {"b": line(2)}, "refs/pull/1/head")
        self.assertEqual(self.scan_whole("--cache=cache", clean).found("path"), ["b"])
