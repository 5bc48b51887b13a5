"""Trying a page in Chromium."""

import json
import os
import shutil
import subprocess

import pytest
from lxml import html

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")

TOGGLE = """\
const toggle = (id) => new Promise((done) => {
  main.addEventListener("redrawn", done, { once: true });
  document.getElementById(id).click();
});
"""


def probed(page, probe, folder):
    """Run a script after the page's own, and give the JSON that it leaves in the title. It can `await toggle(id)`."""
    if not CHROMIUM:
        pytest.skip("Chromium is not installed, so the page is not tried in a browser")
    (folder / "page.html").write_text(
        page.replace("</body>", f'<script type="module">{TOGGLE}{probe}</script></body>'), "utf-8"
    )
    flags = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking "
    flags += "--disable-component-update --disable-sync --window-size=1280,900 --virtual-time-budget=9000 --dump-dom"
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        flags += " --no-sandbox"
    command = [CHROMIUM, *flags.split(), f"--user-data-dir={folder / 'profile'}", (folder / "page.html").as_uri()]
    dom = subprocess.run(command, capture_output=True, encoding="utf-8", check=True, timeout=120).stdout
    return json.loads(html.fromstring(dom).findtext("head/title"))
