"""Do the private assignment on its page, in the edition that try_wheel.py left in a folder.

The installed command hands it out and grades it. Only the browser comes from the checkout's .venv.
"""

import json
import sys
from pathlib import Path

from playwright.sync_api import expect, sync_playwright
from try_wheel import ROOT, TITLE, User

sys.path.append(str(ROOT / "tests"))
from browser.chromium import launch
from browser.reader import PATIENCE, reading

CLASS = "--roster roster.csv --seed a-secret-phrase"
ANSWER = "def lost(lam, mu):\n    return 1 - mu / (lam + mu)\n\nshare = lost(lam, mu)"


def hand_in(reader, folder, student, answer):
    reader.choose("Open my notebook", folder / "handout" / f"kiosk-{student}.ipynb")
    expect(reader.page.locator(".student [role=status]")).to_contain_text(
        f"{student}.ipynb is open"
    )
    reader.edit(reader.page.locator("#answer-q1"), answer)
    reader.edit(reader.page.locator("#answer-q2"), "The arrivals are Poisson.")
    reader.page.get_by_role("button", name="Check all answers").click()
    expect(reader.page.locator(".total")).to_contain_text("pass for 1 of 1")
    reader.download("button.hand-in").save_as(folder / "handed-in" / f"{student}.ipynb")


def do_the_homework(folder):
    with sync_playwright() as playwright, reading(launch(playwright), folder / "site") as reader:
        reader.open("book/assignments/kiosk.html")
        assert reader.page.title() == f"Homework: a kiosk — {TITLE}", reader.page.title()
        expect(reader.page.locator(".logo__title").first).to_have_text(TITLE)
        expect(reader.page.get_by_alt_text("idle or busy")).to_have_js_property("naturalWidth", 160)
        hand_in(reader, folder, "s001", ANSWER)
        # This share is right for the page's default numbers, and so wrong for a student's own.
        hand_in(reader, folder, "s002", f"{ANSWER}\nshare = 0.4")
        assert reader.problems == [], reader.problems


if __name__ == "__main__":
    expect.set_options(timeout=PATIENCE)
    lecturer = User(Path(sys.argv[1]).resolve())
    lecturer.command(f"assign course/private/kiosk.md --out handout {CLASS}")
    do_the_homework(lecturer.folder)
    lecturer.command(f"grade course/private/kiosk.md handed-in --out kiosk {CLASS}")
    rows = json.loads(lecturer.read("kiosk/grades.json"))["rows"]
    marks = {row["student"]: (row["marks"]["q1"], row["status"]) for row in rows}
    assert marks == {"s001": (3, "unmarked"), "s002": (1, "unmarked")}, marks
    print("The edition's homework can be done on its page, and graded.")
