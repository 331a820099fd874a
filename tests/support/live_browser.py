"""One tab of headless Chromium with software WebGL2, driven by real input events.

It speaks the DevTools protocol, on a loopback port that the browser picks.
"""

import base64
import json
import subprocess
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

from support.browser import QUIET_FLAGS
from websockets.sync.client import connect

from lightkiln.formats.images import decode_image

_FLAGS = ["--use-angle=swiftshader", "--enable-unsafe-swiftshader", "--remote-debugging-port=0"]
_PATIENCE = 600
_BUTTONS = {"left": 1, "right": 2, "middle": 4}


@contextmanager
def open_tab(executable):
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as profile:
        command = [executable, *QUIET_FLAGS, *_FLAGS, f"--user-data-dir={profile}", "about:blank"]
        with subprocess.Popen(command, stderr=subprocess.DEVNULL) as browser:
            try:
                address = _address(Path(profile, "DevToolsActivePort"), browser)
                with connect(address, proxy=None, max_size=None, ping_interval=None) as socket:
                    yield Tab(socket)
            finally:
                browser.terminate()


def _address(file, browser):
    deadline = time.monotonic() + _PATIENCE
    while not file.exists() or len(lines := file.read_text().split()) < 2:
        assert browser.poll() is None and time.monotonic() < deadline, "Chromium did not start"
        time.sleep(0.05)
    return f"ws://127.0.0.1:{lines[0]}{lines[1]}"


class Tab:
    """`faults` gathers what the page logs or throws, and every request but that for itself."""

    def __init__(self, socket):
        self._socket, self._calls, self._session = socket, 0, {}
        self._url, self._loaded, self.faults = None, False, []
        target = self.call("Target.createTarget", url="about:blank")
        self._session = self.call("Target.attachToTarget", flatten=True, **target)
        for domain in ("Page", "Runtime", "Log", "Network"):
            self.call(f"{domain}.enable")
        self.call("Emulation.setFocusEmulationEnabled", enabled=True)

    def call(self, method, **parameters):
        self._calls += 1
        request = {"id": self._calls, "method": method, "params": parameters, **self._session}
        self._socket.send(json.dumps(request))
        while (message := self._receive()).get("id") != self._calls:
            pass
        assert "error" not in message, message["error"]
        return message["result"]

    def _receive(self):
        message = json.loads(self._socket.recv(_PATIENCE))
        details = message.get("params")
        match message.get("method"):
            case "Page.loadEventFired":
                self._loaded = True
            case "Network.requestWillBeSent" if details["request"]["url"] != self._url:
                self.faults.append(f"requested {details['request']['url'][:200]}")
            case "Log.entryAdded":
                self.faults.append(details["entry"]["text"])
            case "Runtime.exceptionThrown" | "Runtime.consoleAPICalled":
                self.faults.append(str(details))
        return message

    def open(self, page, width, height, first="", density=1):
        """The script `first` runs before the page's own. A low `density` draws fewer pixels."""
        self._url, self._loaded = Path(page).resolve().as_uri(), False
        size = {"width": width, "height": height, "deviceScaleFactor": density}
        self.call("Emulation.setDeviceMetricsOverride", **size, mobile=False)
        script = self.call("Page.addScriptToEvaluateOnNewDocument", source=first)
        self.call("Page.navigate", url=self._url)
        while not self._loaded:
            self._receive()
        self.call("Page.removeScriptToEvaluateOnNewDocument", **script)

    def evaluate(self, expression):
        answer = self.call(
            "Runtime.evaluate", expression=expression, awaitPromise=True, returnByValue=True
        )
        assert "exceptionDetails" not in answer, answer["exceptionDetails"]
        return answer["result"].get("value")

    def wait_for(self, condition, seconds=_PATIENCE):
        deadline = time.monotonic() + seconds
        while not self.evaluate(f"Boolean({condition})"):
            assert time.monotonic() < deadline, f"never came true: {condition}; {self.faults}"
            time.sleep(0.04)

    def screenshot(self):
        data = self.call("Page.captureScreenshot", optimizeForSpeed=True)["data"]
        return decode_image(base64.b64decode(data), "the screenshot")[..., :3]

    def press(self, key, code=None, until=None):
        """Holds the key until the condition `until` is true, if there is one."""
        code = code or (f"Digit{key}" if key.isdigit() else f"Key{key.upper()}")
        self.call("Input.dispatchKeyEvent", type="keyDown", key=key, code=code)
        if until:
            self.wait_for(until, 60)
        self.call("Input.dispatchKeyEvent", type="keyUp", key=key, code=code)

    def drag(self, start, *stops, button="left"):
        """With no stops, a click."""
        self._mouse("mousePressed", start, button=button, buttons=_BUTTONS[button], clickCount=1)
        for stop in stops:
            self._mouse("mouseMoved", stop, button=button, buttons=_BUTTONS[button])
        self._mouse("mouseReleased", (start, *stops)[-1], button=button, clickCount=1)

    def wheel(self, point, notches):
        """Away from the user."""
        self._mouse("mouseWheel", point, deltaX=0, deltaY=-100 * notches)

    def touch(self, *poses):
        """Each pose is a point for each finger."""
        for number, pose in enumerate(poses):
            fingers = [{"x": x, "y": y, "id": finger} for finger, (x, y) in enumerate(pose)]
            kind = "touchMove" if number else "touchStart"
            self.call("Input.dispatchTouchEvent", type=kind, touchPoints=fingers)
        self.call("Input.dispatchTouchEvent", type="touchEnd", touchPoints=[])

    def _mouse(self, kind, point, **more):
        self.call("Input.dispatchMouseEvent", type=kind, x=point[0], y=point[1], **more)
