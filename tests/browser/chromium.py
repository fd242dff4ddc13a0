"""Drives a headless Chromium through the DevTools protocol on a pipe, with nothing but the standard library."""

import base64
import json
import os
import select
import subprocess
import time
from pathlib import Path

PATIENCE_SECONDS = 60
NO_NETWORK = ["unshare", "--map-root-user", "--net"]
FLAGS = [
    "--headless",
    "--no-sandbox",  # It refuses to run as root otherwise, and opens only the tests' own files.
    "--disable-gpu",
    "--disable-dev-shm-usage",
    "--disable-background-networking",
    "--disable-component-update",
    "--no-proxy-server",
    "--host-resolver-rules=MAP * ~NOTFOUND",
    "--remote-debugging-pipe",
]
KEY_CODES = {"Tab": 9, "Enter": 13, " ": 32, "ArrowRight": 39}


class Chromium:
    """One tab. `complaints` and `requests` hold what the page has logged and asked for since it was opened."""

    def __init__(self, scratch):
        self.downloads = Path(scratch) / "downloads"
        self.complaints = []
        self.requests = []
        self._events = []
        self._unread = b""
        self._last_id = 0
        self._session = None
        can_isolate = subprocess.run([*NO_NETWORK, "true"], capture_output=True).returncode == 0
        command = [*(NO_NETWORK if can_isolate else []), "chromium", *FLAGS, f"--user-data-dir={scratch}/profile"]
        no_bus = {"DBUS_SESSION_BUS_ADDRESS": "disabled:", "DBUS_SYSTEM_BUS_ADDRESS": "disabled:"}
        # The protocol wants descriptors 3 and 4.
        self._process = subprocess.Popen(
            ["sh", "-c", 'exec "$@" 3<&0 4>&1 </dev/null >/dev/null 2>&1', "sh", *command],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            bufsize=0,
            env={**os.environ, **no_bus, "HOME": str(scratch)},
        )
        self.call("Browser.setDownloadBehavior", behavior="allow", downloadPath=str(self.downloads), eventsEnabled=True)
        target = self.call("Target.createTarget", url="about:blank")["targetId"]
        self._session = self.call("Target.attachToTarget", targetId=target, flatten=True)["sessionId"]
        for domain in ("Page", "Runtime", "Log", "Network"):
            self.call(f"{domain}.enable")

    def close(self):
        self._session = None
        self.call("Browser.close")
        self._process.communicate(timeout=PATIENCE_SECONDS)

    def call(self, method, **params):
        self._last_id += 1
        message = {"id": self._last_id, "method": method, "params": params}
        if self._session:
            message["sessionId"] = self._session
        self._process.stdin.write(json.dumps(message).encode() + b"\0")
        while (reply := self._receive()).get("id") != self._last_id:
            pass
        if "error" in reply:
            raise RuntimeError(f"{method}: {reply['error']}")
        return reply["result"]

    def open(self, path, width=1280, height=900, scheme="light"):
        """Returns the seconds that it took."""
        self.call("Emulation.setDeviceMetricsOverride", width=width, height=height, deviceScaleFactor=1, mobile=False)
        self.call("Emulation.setEmulatedMedia", features=[{"name": "prefers-color-scheme", "value": scheme}])
        for earlier in (self.complaints, self.requests, self._events):
            earlier.clear()
        began = time.monotonic()
        self.call("Page.navigate", url=Path(path).as_uri())
        self._await_event("Page.loadEventFired")
        return time.monotonic() - began

    def evaluate(self, expression):
        reply = self.call("Runtime.evaluate", expression=expression, returnByValue=True, awaitPromise=True)
        if "exceptionDetails" in reply:
            raise RuntimeError(f"{expression}: {reply['result'].get('description')}")
        return reply["result"].get("value")

    def texts(self, selector):
        """The text of each visible element that matches."""
        found = f"[...document.querySelectorAll({json.dumps(selector)})]"
        return self.evaluate(f"{found}.filter(each => each.checkVisibility()).map(each => each.textContent)")

    def click(self, selector):
        """With the mouse, so it fails on an element that is hidden or covered."""
        x, y = self.evaluate(f"""{{
            const target = document.querySelector({json.dumps(selector)});
            target.scrollIntoView({{block: "center"}});
            const box = target.getBoundingClientRect();
            [box.x + box.width / 2, box.y + box.height / 2];
        }}""")
        for step in ("mousePressed", "mouseReleased"):
            self.call("Input.dispatchMouseEvent", type=step, x=x, y=y, button="left", clickCount=1)

    def choose(self, selector, value):
        self.evaluate(f"""{{
            const menu = document.querySelector({json.dumps(selector)});
            menu.value = {json.dumps(value)};
            menu.dispatchEvent(new Event("change"));
        }}""")

    def type(self, selector, text):
        self.click(selector)
        self.call("Input.insertText", text=text)

    def press(self, key):
        text = {"Enter": "\r", " ": " "}.get(key, "")
        for step in ("keyDown", "keyUp"):
            self.call("Input.dispatchKeyEvent", type=step, key=key, windowsVirtualKeyCode=KEY_CODES[key], text=text)

    def take_download(self):
        self._await_event("Browser.downloadProgress", state="completed")
        (file,) = self.downloads.iterdir()
        text = file.read_text()
        file.unlink()
        return text

    def screenshot(self, path):
        Path(path).write_bytes(base64.b64decode(self.call("Page.captureScreenshot")["data"]))

    def _await_event(self, method, **params):
        while not any(
            event["method"] == method and params.items() <= event["params"].items() for event in self._events
        ):
            self._receive()
        self._events.clear()

    def _receive(self):
        while b"\0" not in self._unread:
            is_ready = select.select([self._process.stdout], [], [], PATIENCE_SECONDS)[0]
            piece = self._process.stdout.read(1 << 16) if is_ready else b""
            if not piece:
                self._process.kill()
                raise RuntimeError("Chromium does not answer")
            self._unread += piece
        text, self._unread = self._unread.split(b"\0", 1)
        message = json.loads(text)
        if "method" in message:
            self._note(message)
        return message

    def _note(self, event):
        self._events.append(event)
        method = event["method"]
        if method in ("Log.entryAdded", "Runtime.exceptionThrown", "Runtime.consoleAPICalled"):
            self.complaints.append(event["params"])
        elif method == "Page.javascriptDialogOpening":
            raise RuntimeError("the page opened a dialog")
        elif method == "Network.requestWillBeSent":
            self.requests.append(event["params"]["request"]["url"])
