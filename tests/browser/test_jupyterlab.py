"""A downloaded chapter, in a real JupyterLab."""

import json
import os
import re
import shutil
import subprocess
import sys
import time

import pytest
from browser.reader import PATIENCE
from browser.sites import book
from playwright.sync_api import expect

SETTINGS = {
    "notebook-extension/tracker": {"windowingMode": "none"},  # Have every cell in the document.
    "apputils-extension/notification": {"fetchNews": "false", "checkForUpdates": False},
}


@pytest.fixture
def lab(tmp_path):
    """The address of the first chapter, in a JupyterLab that reads none of the user's settings."""
    shutil.copy(book() / "book" / "chains.ipynb", tmp_path)
    for name, values in SETTINGS.items():
        path = tmp_path / "config/lab/user-settings/@jupyterlab" / f"{name}.jupyterlab-settings"
        path.parent.mkdir(parents=True)
        path.write_text(json.dumps(values))
    folders = {f"JUPYTER_{k.upper()}_DIR": str(tmp_path / k) for k in ["config", "data", "runtime"]}
    options = ["--no-browser", "--allow-root", "--ip=127.0.0.1", "--port=0", "--log-level=ERROR"]
    options += ["--LabApp.extension_manager=readonly", "--LanguageServerManager.autodetect=False"]
    command = [sys.executable, "-m", "jupyterlab", *options]
    with subprocess.Popen(command, cwd=tmp_path, env=os.environ | folders) as server:
        try:
            deadline = time.monotonic() + PATIENCE / 1000
            while not list(tmp_path.glob("runtime/jpserver-*-open.html")):
                assert server.poll() is None, "JupyterLab has ended"
                assert time.monotonic() < deadline, "JupyterLab did not start"
                time.sleep(0.2)
            running = json.loads(next(tmp_path.glob("runtime/jpserver-*.json")).read_text())
            yield f"{running['url']}lab/tree/chains.ipynb?token={running['token']}"
        finally:
            server.terminate()


def test_a_chapter_runs_and_its_explorer_answers_a_slider_and_plays(browser, lab):
    with browser.new_context(viewport={"width": 1300, "height": 900}) as context:
        context.set_default_timeout(PATIENCE)
        page = context.new_page()
        page.goto(lab)
        page.get_by_text("| Idle").wait_for()
        page.get_by_role("menuitem", name="Run", exact=True).click()
        page.locator(".lm-Menu [data-command='runmenu:run-all']").click()
        notebook = json.loads((book() / "book" / "chains.ipynb").read_text(encoding="utf-8"))
        code = [cell["metadata"] for cell in notebook["cells"] if cell["cell_type"] == "code"]
        # A solution's cell is folded, and shows no count.
        last = max(n for n, metadata in enumerate(code, 1) if "jupyter" not in metadata)
        page.locator(".jp-InputPrompt", has_text=f"[{last}]:").wait_for(state="attached")
        page.get_by_text("| Idle").wait_for()

        explorer = page.locator(".widget-vbox:has(.noUi-handle)").first
        picture, caption = explorer.locator("img"), explorer.locator("figcaption")
        before = picture.get_attribute("src"), caption.inner_text()
        track = explorer.locator(".noUi-base").first
        track.click(position={"x": 5, "y": 2})
        expect(caption).not_to_have_text(before[1], timeout=PATIENCE)
        assert picture.get_attribute("src") != before[0]

        # The player runs in a frame, which cannot call the kernel. New run is a widget, which can.
        player = explorer.frame_locator("iframe")
        for _ in range(3):
            player.get_by_role("button", name="Step forward").click()
        expect(player.locator(".reading")).to_have_text(re.compile("Step 2: in state [ABC]"))
        expect(player.locator("circle.token")).to_be_visible()
        explorer.get_by_role("button", name="New run").click()
        player.get_by_role("button", name="Pause").click()

        meant = sum("raises-exception" in metadata.get("tags", []) for metadata in code)
        assert page.locator(".jp-CodeCell", has_text="Traceback (most recent").count() == meant
        assert page.locator(".jp-MarkdownCell mjx-container").count() > 0
        assert page.locator(".jp-MarkdownCell mjx-merror").count() == 0
