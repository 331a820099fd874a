"""Local pages in headless Chromium: `Browser(require(find_chromium(), "chromium"))`.

For a page that needs WebGL or real input, see `live_browser`.
"""

import html
import json
import os
import re
import shutil
import subprocess
import tempfile
from pathlib import Path

QUIET_FLAGS = [
    "--headless",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    *(["--no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []),
]

# Runs before the page's own content, so that it sees every script error and blocked load.
_PROBE = """<script>{
const faults = [];
addEventListener("error", (e) => faults.push(e.message || "cannot load " + e.target.src), true);
addEventListener("securitypolicyviolation", (e) => faults.push("blocked " + e.blockedURI));
addEventListener("load", () => {
  let value = null;
  try { value = (() => { SCRIPT })() ?? null; } catch (error) { faults.push(String(error)); }
  for (const e of performance.getEntriesByType("resource")) faults.push("fetched " + e.name);
  const answer = document.createElement("output");
  answer.id = "answer";
  answer.textContent = JSON.stringify({ value, faults });
  document.body.replaceChildren(answer);
});
}</script>"""


def find_chromium():
    names = ("chromium", "chromium-browser", "google-chrome", "chrome")
    return next(filter(None, map(shutil.which, names)), None)


class Browser:
    def __init__(self, executable):
        self._executable = executable

    def evaluate(self, page, script):
        """What the function body `script` returns once a lone copy of `page` has loaded.

        Fails if the page throws, or asks for anything outside itself.
        """
        probe = _PROBE.replace("SCRIPT", script)
        source = Path(page).read_text("utf-8").replace("<title>", probe + "<title>", 1)
        with tempfile.TemporaryDirectory() as folder:
            copy = Path(folder, "page.html")
            copy.write_text(source, "utf-8")
            dom = self._run(copy, "--dump-dom")
        found = re.search(r'<output id="answer">(.*?)</output>', dom, re.DOTALL)
        assert found, "the page never finished loading, or the script does not parse"
        answer = json.loads(html.unescape(found[1]))
        assert not answer["faults"], answer["faults"]
        return answer["value"]

    def screenshot(self, page, output, width=1200, height=900, dark=False):
        scheme = f"--blink-settings=preferredColorScheme={0 if dark else 1}"
        size = f"--window-size={width},{height}"
        self._run(page, f"--screenshot={output}", size, "--hide-scrollbars", scheme)

    def _run(self, page, *flags):
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as profile:
            command = [self._executable, *QUIET_FLAGS, "--disable-gpu"]
            return subprocess.run(
                [*command, f"--user-data-dir={profile}", *flags, Path(page).resolve().as_uri()],
                capture_output=True,
                encoding="utf-8",
                timeout=180,
                check=True,
            ).stdout
