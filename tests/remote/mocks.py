"""Small servers that can be made to misbehave. A test changes `fault`, which sees each reply before it is sent."""

import json
import os
import ssl
import subprocess
import threading
from contextlib import suppress
from dataclasses import dataclass, field
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, quote_plus, unquote, urlsplit
from xml.sax.saxutils import escape

from harness import network
from harness.gitea import basic


@dataclass
class Request:
    method: str
    path: str
    query: dict
    headers: object
    body: bytes


@dataclass
class Reply:
    status: int = 200
    body: bytes = b""
    headers: dict = field(default_factory=dict)
    cut_at: int | None = None  # The connection closes after so much of the body.
    stalls: bool = False  # Instead of closing, it falls silent.


def as_json(value, status=200, **headers):
    return Reply(status, json.dumps(value).encode(), {name.replace("_", "-"): text for name, text in headers.items()})


def ranged(request, data, **headers):
    if "Range" not in request.headers:
        return Reply(200, data, headers)
    start = int(request.headers["Range"].removeprefix("bytes=").removesuffix("-"))
    return Reply(206, data[start:], headers | {"Content-Range": f"bytes {start}-{len(data) - 1}/{len(data)}"})


def once_each(part_of_path, *changes):
    """A fault that changes the first replies for such a path: each is a Reply, or a function of the true one."""
    waiting = list(changes)

    def fault(request, reply):
        if part_of_path not in request.path or reply.status >= 400 or not waiting:
            return reply
        change = waiting.pop(0)
        return change(reply) if callable(change) else change

    return fault


def cut(at, stalls=False):
    return lambda reply: Reply(reply.status, reply.body, reply.headers, at, stalls)


class Handler(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True

    def do_GET(self):
        mock, target = self.server, urlsplit(self.path)
        body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        request = Request(self.command, target.path, dict(parse_qsl(target.query, True)), self.headers, body)
        mock.requests.append(request)
        reply = mock.fault(request, mock.answer(request))
        self.send_response(reply.status)
        for name, value in (reply.headers | {"Content-Length": len(reply.body)}).items():
            self.send_header(name, str(value))
        self.end_headers()
        self.wfile.write(b"" if self.command == "HEAD" else reply.body[: reply.cut_at])
        if reply.stalls:
            mock.has_stalled.set()
            self.rfile.read()
        self.close_connection = reply.cut_at is not None

    do_HEAD = do_POST = do_GET

    def handle(self):
        with suppress(OSError):
            super().handle()

    def log_message(self, *_):
        pass


class Mock(ThreadingHTTPServer):
    request_queue_size = 64

    def __init__(self, test, tls=False):
        network.enter()
        super().__init__(("127.0.0.1", 0), Handler)
        self.authority = f"127.0.0.1:{self.server_port}"
        self.url = f"{'https' if tls else 'http'}://{self.authority}"
        self.requests = []
        self.has_stalled = threading.Event()
        self.fault = lambda request, reply: reply
        if tls:
            self.use_tls(test.home)
        threading.Thread(target=self.serve_forever, args=[0.01], daemon=True).start()
        test.addCleanup(self.server_close)
        test.addCleanup(self.shutdown)

    def use_tls(self, folder):
        self.certificate, key = str(folder / "certificate.pem"), str(folder / "key.pem")
        command = "openssl req -x509 -nodes -newkey ec -pkeyopt ec_paramgen_curve:P-256 -subj /CN=mock -addext"
        files = ["-keyout", key, "-out", self.certificate]
        subprocess.run([*command.split(), "subjectAltName=IP:127.0.0.1", *files], check=True, capture_output=True)
        context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
        context.load_cert_chain(self.certificate, key)
        self.socket = context.wrap_socket(self.socket, server_side=True)

    def answer(self, request):
        return Reply(404)

    def asked_for(self, part_of_path):
        return [request for request in self.requests if part_of_path in request.path]

    def credentials_seen(self):
        names = ("Authorization", "Private-Token", "X-Amz-Security-Token")
        return [request.headers[name] for request in self.requests for name in names if name in request.headers]


class CodeHost(Mock):
    """GitHub's and GitLab's listings, two entries to a page, and git itself. With `token` set, all of it is private."""

    def __init__(self, test, tls=False):
        super().__init__(test, tls)
        self.root = test.home / f"hosted-{self.server_port}"
        self.environment = test.variables.copy()
        self.listings = {}
        self.token = None

    def add(self, name, files, ref="refs/heads/main"):
        """Commits to the repository, which is made if need be. Returns its URL."""
        folder = self.root / f"{name}.git"
        git = {"env": self.environment, "check": True}
        subprocess.run(["git", "-c", "init.defaultBranch=main", "init", "-q", "--bare", "--template=", folder], **git)
        script = f"commit {ref}\ncommitter T <t@example.test> 0 +0000\ndata 0\n"
        script += "".join(f"M 644 inline {path}\ndata {len(text)}\n{text}\n" for path, text in files.items())
        subprocess.run(["git", "-C", folder, "fast-import", "--quiet"], input=script.encode(), **git)
        return f"{self.url}/{name}.git"

    def entry(self, name, **fields):
        url = f"{self.url}/{name}.git"
        return {"full_name": name, "clone_url": url, "path_with_namespace": name, "http_url_to_repo": url} | fields

    def answer(self, request):
        given = request.headers.get("Authorization") or request.headers.get("Private-Token")
        logins = [basic(user, self.token) for user in ("oauth2", "x-access-token")]
        if self.token and given not in (self.token, f"token {self.token}", *logins):
            return as_json({"message": f"Bad credentials: {given}"}, 401, WWW_Authenticate='Basic realm="mock"')
        if not request.path.startswith("/api/"):
            return self.run_git(request)
        path = request.path.split("/", 3)[3]
        if path == "user":
            return as_json({"login": "octo", "username": "octo"})
        if path not in self.listings:
            return as_json({"message": "Not Found"}, 404)
        page, entries = int(request.query.get("page", 1)), self.listings[path]
        link = {"Link": f'<{self.url}{request.path}?page={page + 1}>; rel="next"'} if 2 * page < len(entries) else {}
        return as_json(entries[2 * page - 2 : 2 * page], **link)

    def run_git(self, request):
        variables = {
            "GIT_PROJECT_ROOT": os.fspath(self.root),
            "GIT_HTTP_EXPORT_ALL": "1",
            "REQUEST_METHOD": request.method,
            "PATH_INFO": request.path,
            "QUERY_STRING": "&".join(map("=".join, request.query.items())),
            "CONTENT_TYPE": request.headers.get("Content-Type", ""),
        }
        ran = subprocess.run(
            ["git", "http-backend"], input=request.body, env=self.environment | variables, capture_output=True
        )
        head, _, body = ran.stdout.partition(b"\r\n\r\n")
        headers = dict(text.split(": ", 1) for text in head.decode().splitlines())
        return Reply(int(headers.pop("Status", "200")[:3]), body, headers)


class Registry(Mock):
    """It issues tokens to anyone, or with `login` set only for that Authorization header. One tag to a page."""

    def __init__(self, test, tls=False):
        super().__init__(test, tls)
        self.contents, self.tags, self.tokens = {}, [], set()
        self.login = None

    def add(self, tag, manifest):
        self.contents |= {part.digest: part for part in manifest.walk()} | {tag: manifest}
        self.tags.append(tag)
        return f"{'docker' if self.url.startswith('https') else 'docker+http'}://{self.authority}/team/app:{tag}"

    def answer(self, request):
        if request.path == "/token":
            if self.login and self.login not in (
                request.headers["Authorization"],
                request.body.decode().rpartition("=")[2],
            ):
                return Reply(401)
            token = os.urandom(8).hex()
            self.tokens.add(f"Bearer {token}")
            return as_json({"access_token": token})
        if request.headers["Authorization"] not in self.tokens:
            offer = f'Bearer realm="{self.url}/token",service="a,b",scope="repository:team/app:pull"'
            return Reply(401, headers={"WWW-Authenticate": offer})
        name = request.path.rpartition("/")[2]
        if name == "list":
            at = int(request.query.get("at", 0))
            return as_json({"tags": self.tags[at : at + 1]}, Link=f'<?at={min(at + 1, len(self.tags))}>; rel="next"')
        return ranged(request, self.contents[name].data) if name in self.contents else Reply(404)


def s3_error(status, code, **headers):
    return Reply(status, f"<Error><Code>{code}</Code></Error>".encode(), headers)


def s3_page(entries="", token=None):
    more = "false" if token is None else "true"
    ending = f"<IsTruncated>{more}</IsTruncated><NextContinuationToken>{escape(token or '')}</NextContinuationToken>"
    return Reply(
        body=f"<ListBucketResult>{entries}{ending}<EncodingType>url</EncodingType></ListBucketResult>".encode()
    )


class Store(Mock):
    """One bucket, named "data". Two objects to a page, with an empty page before each."""

    def __init__(self, test, objects, tls=False):
        super().__init__(test, tls)
        self.objects = objects
        test.variables |= {"AWS_ENDPOINT_URL": self.url, "AWS_ACCESS_KEY_ID": "ID", "AWS_SECRET_ACCESS_KEY": "x"}

    def answer(self, request):
        if request.path != "/data":
            data = self.objects[unquote(request.path.removeprefix("/data/"))]
            etag = f'"{hash(data)}"'
            return ranged(request, data, ETag=etag) if request.headers.get("If-Match", etag) == etag else Reply(412)
        step = int(request.query.get("continuation-token", "%41+/=0").removeprefix("%41+/="))
        keys = [key for key in sorted(self.objects) if key.startswith(request.query.get("prefix", ""))]
        page = keys[step - 1 : step + 1] if step % 2 else []
        entries = (
            f"<Contents><Key>{quote_plus(key)}</Key><Size>{len(self.objects[key])}</Size>"
            f'<ETag>"{hash(self.objects[key])}"</ETag></Contents>'
            for key in page
        )
        return s3_page("".join(entries), None if step % 2 and step + 1 >= len(keys) else f"%41+/={step + 1}")
