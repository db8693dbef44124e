"""Finds a Chromium for the tests. Run as a script, it installs one if there is none."""

import os
import re
import shutil
import subprocess
import sys

from playwright.sync_api import sync_playwright

from markov_lessons.site.printing.press import find_chromium as find

ADVICE = (
    "The browser tests need Chromium. Run `sudo apt install chromium` or "
    "`.venv/bin/playwright install --with-deps chromium`, or set CHROMIUM to its path."
)
# Each new window would load the address bar's menus as web pages, which no test sees.
ADDRESS_BAR = ["WebUIOmniboxPopup", "WebUIOmniboxAimPopup", "PreloadTopChromeWebUI"]
# Playwright's routes could refuse other hosts too, but they slow every request and stop caching.
THIS_MACHINE_ONLY = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost"
SWITCHES = {}


def launch(playwright):
    if (path := find(playwright)) is None:
        raise RuntimeError(ADVICE)
    if path not in SWITCHES:
        # A second --disable-features replaces Playwright's own, so that list is read and extended.
        with playwright.chromium.launch(executable_path=path, args=["--disable-gpu"]) as browser:
            command = browser.new_browser_cdp_session().send("SystemInfo.getInfo")["commandLine"]
        features = ",".join([*re.findall(r"--disable-features=(\S+)", command), *ADDRESS_BAR])
        SWITCHES[path] = ["--disable-gpu", THIS_MACHINE_ONLY, f"--disable-features={features}"]
    return playwright.chromium.launch(executable_path=path, args=SWITCHES[path])


def installers():
    if shutil.which("apt-get") and os.geteuid() == 0:
        yield [["apt-get", "update", "-qq"], ["apt-get", "install", "-qq", "--yes", "chromium"]]
    yield [[sys.executable, "-m", "playwright", "install", "chromium"]]


if __name__ == "__main__":
    with sync_playwright() as playwright:
        for commands in installers():
            if not find(playwright):
                for command in commands:
                    subprocess.run(command, env=os.environ | {"DEBIAN_FRONTEND": "noninteractive"})
        sys.exit(0 if find(playwright) else ADVICE)
