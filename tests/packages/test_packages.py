"""Installs each file that ./dev package made for this machine, and scans with it outside the checkout."""

import json
import platform
import shutil
import ssl
import subprocess
import sys
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

from harness.scanning import ScanTest, line
from harness.server import ROOT

PACKAGES = ROOT / "build/package"
MACHINE = platform.machine()


class Bucket(BaseHTTPRequestHandler):
    """Has one object."""

    def do_GET(self):
        body = line(1).encode()
        if "list-type" in self.path:
            entry = f"<Contents><Key>a.cfg</Key><Size>{len(body)}</Size></Contents>"
            body = f"<ListBucketResult><IsTruncated>false</IsTruncated>{entry}</ListBucketResult>".encode()
        self.send_response(200)
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *_):
        pass


class Packages(ScanTest):
    def setUp(self):
        super().setUp()
        (self.home / "a.cfg").write_text(line(1))

    def run_here(self, *command, status=0, **variables):
        done = subprocess.run(command, cwd=self.home, env=self.variables | variables, capture_output=True, text=True)
        self.assertEqual(done.returncode, status, done.stderr)
        return done.stdout

    def assert_finds(self, *command, **variables):
        self.assertEqual(json.loads(self.run_here(*command, status=1, **variables))["path"], "a.cfg")

    def assert_has_licences(self):
        text = next(self.home.rglob("THIRD-PARTY-LICENSES")).read_text()
        for words in ("== libssl-dev ==", "Apache License", "== libc6 ==", "GNU LESSER GENERAL PUBLIC LICENSE"):
            self.assertIn(words, text)

    def test_checksums(self):
        checked = subprocess.check_output(["sha256sum", "--check", "SHA256SUMS"], cwd=PACKAGES, text=True)
        self.assertEqual(checked.count(": OK"), len(list(PACKAGES.iterdir())) - 1)

    def test_deb(self):
        architecture = self.run_here("dpkg", "--print-architecture").strip()
        self.run_here("dpkg-deb", "--extract", next(PACKAGES.glob(f"*_{architecture}.deb")), ".")
        self.assert_finds("usr/bin/uscan", "a.cfg")
        self.assert_has_licences()

    def test_wheel(self):
        self.run_here(sys.executable, "-m", "venv", "--without-pip", "venv")
        wheel = next(PACKAGES.glob(f"*{MACHINE}.whl"))
        self.run_here(sys.executable, "-m", "pip", "--python", "venv/bin/python", "install", "--no-index", wheel)
        self.assert_finds("venv/bin/uscan", "a.cfg")
        program = "import uscan; print(uscan.scan('a.cfg').status, uscan.version())"
        self.assertEqual(self.run_here("venv/bin/python", "-c", program), f"1 {wheel.name.split('-')[1]}\n")
        self.assert_has_licences()

    def serve_bucket_over_tls(self, host):
        """Returns the port, and leaves the certificate in cert.pem."""
        files = ["-keyout", "key.pem", "-out", "cert.pem"]
        names = ["-subj", "/CN=test", "-addext", f"subjectAltName=DNS:{host}"]
        self.run_here("openssl", "req", "-x509", "-newkey", "ed25519", "-nodes", *files, *names)
        context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
        context.load_cert_chain(self.home / "cert.pem", self.home / "key.pem")
        server = self.enterContext(HTTPServer(("127.0.0.1", 0), Bucket))
        server.socket = context.wrap_socket(server.socket, server_side=True)
        threading.Thread(target=server.serve_forever).start()
        self.addCleanup(server.shutdown)
        return server.server_port

    def test_tarball_in_a_bare_chroot(self):
        self.run_here("tar", "-xf", next(PACKAGES.glob(f"*{MACHINE}.tar.gz")), "--strip-components=1")
        self.assert_has_licences()
        chroot = ["unshare", "--map-root-user", "--root=.", "/bin/uscan"]
        self.assert_finds(*chroot, "a.cfg")

        port = self.serve_bucket_over_tls("store.test")
        (self.home / "etc/pki/tls/certs").mkdir(parents=True)
        (self.home / "etc/hosts").write_text("127.0.0.1 store.test\n")
        (self.home / "etc/nsswitch.conf").write_text("hosts: resolve [!UNAVAIL=return] myhostname files\n")
        scan = [*chroot, "--anonymous", "s3://bucket"]
        self.run_here(*scan, status=3, AWS_ENDPOINT_URL=f"https://store.test:{port}")
        shutil.copy(self.home / "cert.pem", self.home / "etc/pki/tls/certs/ca-bundle.crt")
        self.assert_finds(*scan, AWS_ENDPOINT_URL=f"https://store.test:{port}")

    def test_build_names_the_packages_that_it_lacks(self):
        no_headers = ["-DCMAKE_FIND_ROOT_PATH=/absent", "-DCMAKE_FIND_ROOT_PATH_MODE_INCLUDE=ONLY"]
        done = subprocess.run(
            ["cmake", "-G", "Ninja", ROOT, *no_headers], cwd=self.home, capture_output=True, text=True
        )
        self.assertRegex(done.stderr, "apt-get install libarchive-dev .* zlib1g-dev")
