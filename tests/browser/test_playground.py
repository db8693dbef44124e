"""A reader draws, types, mends and shares a chain. Python starts only once."""

import re

from browser.reader import PATIENCE, reading
from browser.sites import book
from playwright.sync_api import expect

expect.set_options(timeout=PATIENCE / 3)

PAGE = "book/playground.html"
NO_PYTHON = "globalThis.Worker = class { postMessage() {} terminate() {} }"


def press(page, name):
    page.locator(".playground").get_by_role("button", name=name, exact=True).first.click()


def state(page, name):
    return page.get_by_role("button", name=re.compile(f"^State {name}(,|$)"))


def text(page):
    return page.get_by_label("The chain as text")


def rows(page):
    return [" ".join(line.split()) for line in text(page).input_value().splitlines()]


def centre(element):
    box = element.bounding_box()
    return {"x": box["x"] + box["width"] / 2, "y": box["y"] + box["height"] / 2}


def finding(page, topic):
    expect(page.locator(".playground")).to_have_attribute("data-state", "live")
    return page.locator(f"[data-topic={topic}]")


def test_a_chain_is_drawn_with_mouse_and_keys_before_python_starts_and_is_found_again(browser):
    with reading(browser, book(), viewport={"width": 1280, "height": 1100}) as reader:
        page = reader.page
        page.add_init_script(NO_PYTHON)
        reader.open(PAGE)
        press(page, "New drawing")
        for x in (120, 420):
            page.locator(".board > svg").dblclick(position={"x": x, "y": 150})
        state(page, "A").click()
        page.locator(".handle").drag_to(state(page, "B"))
        page.keyboard.type("1/3")
        page.locator(".handle").drag_to(state(page, "A"))
        assert rows(page) == ["A B", "A ? 1/3", "B 0 0"]

        for key in ["Escape", "Tab", "ArrowDown", "Enter"]:
            page.keyboard.press(key)
        page.keyboard.type("A")
        expect(page.locator(".state-fields")).to_contain_text("Another state is called A.")
        page.keyboard.type("sh")
        for key in ["Tab", "Tab", "1", "Enter"]:
            page.keyboard.press(key)
        drawn = ["A Ash", "A ? 1/3", "Ash 1 0"]
        assert rows(page) == drawn
        assert centre(state(page, "Ash"))["y"] > centre(state(page, "A"))["y"]
        page.keyboard.press("Delete")
        assert rows(page) == ["A", "A ?"]
        page.keyboard.press("ControlOrMeta+z")
        assert rows(page) == drawn

        press(page, "A queue")
        page.go_back()
        expect(state(page, "Ash")).to_be_visible()
        page.evaluate("history.pushState(null, '', '?chain=1&state=3+4+cut')")
        page.go_back()
        page.go_forward()
        expect(page.locator(".refusal")).to_contain_text("It is damaged")
        assert rows(page) == drawn
        assert reader.problems == []


def test_on_a_phone_a_linked_chain_is_mended_studied_and_typed_over(browser):
    label = r"<i>\(\bad\)"
    link = "?chain=1&state=8+16+%3Ci%3E%5C(%5Cbad%5C)&row=0+1&state=56+16+B&row=1/2+0"
    phone = {"viewport": {"width": 375, "height": 700}, "has_touch": True}
    with reading(browser, book(), **phone) as reader:
        page = reader.page
        reader.open(f"{PAGE}{link}&start=1&seed=7&kind=probabilities")
        expect(state(page, "B")).to_have_accessible_name("State B, sum is 1/2")
        expect(page.locator(".found")).to_be_hidden()
        press(page, "Put the rest on a loop")
        stationary = finding(page, "stationary")
        expect(stationary.locator("tbody tr")).to_have_text(
            [f"{label}1/3 ≈ 0.3333", "B2/3 ≈ 0.6667"]
        )
        stationary.get_by_text("Show the working").tap()
        expect(stationary.locator("mjx-container").first).to_be_visible()
        assert page.locator(".playground :is(i, mjx-merror, [style*='color: red'])").count() == 0

        state(page, "B").tap()
        before, touches = centre(state(page, "B")), page.context.new_cdp_session(page)
        finger = [("Start", [before]), ("Move", [before | {"y": before["y"] - 60}]), ("End", [])]
        for phase, points in finger:
            # A finger that lifts while it moves is a fling, and Chromium spends the next tap on it.
            page.wait_for_timeout(200)
            touches.send(
                "Input.dispatchTouchEvent", {"type": f"touch{phase}", "touchPoints": points}
            )
        page.wait_for_url(re.compile(r"state=56\+6\+B"))
        page.get_by_role("button", name="New run").tap()
        page.wait_for_url(re.compile("seed=8"))
        expect(page.locator(".found pre")).to_contain_text("start='B', rng=8")
        page.get_by_role("button", name="Pause").tap()
        assert not reader.overflows()

        text(page).fill("B -> C 1\nC -> B one")
        expect(page.locator(".as-text")).to_contain_text("Line 2 has “one” in place of a number")
        assert page.locator(".drawing[inert], .found[inert]").count() == 2
        text(page).fill("B -> C 1\nC -> B 1")
        expect(finding(page, "classes")).to_contain_text("It has period 2")
        assert "state=56+6+B&row=0+1&state=8+16+C&row=1+0&start=0&seed=8" in page.url

        for count in (4, 8):  # The histogram's names are wrapped, and then turned upright.
            names = [f"waiting for part {k}" for k in range(count)]
            text(page).fill("\n".join(f"{names[k - 1]} -> {names[k]} 1" for k in range(count)))
            ticks = page.locator(".found [aria-label='x-axis tick label'] > text")
            expect(ticks).to_have_text([re.compile("waiting")] * count)
        assert reader.problems == []
