"""A planner's whole journey in Chromium, from a faulty workbook to an edited plan."""

from importlib import resources
from pathlib import Path

import pytest
from playwright.sync_api import expect

import osa_runner
from pages import LAPTOP, PHONE, check_page
from sheets import TABLES, WISHES, xlsx
from support import osa

DEPARTMENT = Path(str(resources.files("osa_runner.instances"))) / "department"
SEARCH_MILLISECONDS = 240_000
"""The first search may have to compile."""


def centre(element):
    box = element.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


@pytest.mark.browser
def test_a_planner_gets_a_plan_edits_it_and_takes_it_away(page):
    def room(name):
        return page.locator(".room", has=page.get_by_role("heading", name=name, exact=True))

    def chip(name):
        return page.locator("#board .chip", has_text=name)

    def upload(path):
        page.locator("#files").set_input_files(path)
        page.get_by_role("button", name="Make a plan").click()

    page.goto("/plan")
    check_page(page)
    upload(xlsx(Path("faulty.xlsx"), TABLES | {"Wishes": [*WISHES, ["Haed", "alone"]]}))
    expect(page.get_by_role("alert")).to_contain_text("Wishes, row 5")
    check_page(page)

    osa("instances", "convert", DEPARTMENT, "ours.xlsx")
    upload("ours.xlsx")
    penalty, spoken = page.locator(".penalty strong"), page.locator("#spoken")
    expect(penalty).to_be_visible(timeout=SEARCH_MILLISECONDS)
    best = penalty.inner_text()
    check_page(page)

    # The window is so low that the second floor is out of sight until the page scrolls.
    page.set_viewport_size(LAPTOP | {"height": 400})
    expect(room("2.05")).not_to_be_in_viewport()
    page.mouse.move(*centre(chip("Student adviser 1")))
    page.mouse.down()
    page.mouse.move(400, 385, steps=3)
    expect(room("2.05")).to_be_in_viewport(ratio=1)
    page.mouse.move(400, 200)
    room("2.05").evaluate("room => room.scrollIntoView({block: 'center'})")
    page.mouse.move(*centre(room("2.05")))
    page.mouse.up()
    expect(room("2.05")).to_contain_text("Student adviser 1")
    expect(spoken).to_contain_text("now broken Everyone in Student office must be in room G.02.")
    expect(penalty).to_be_in_viewport()
    expect(page.locator("#heading")).to_contain_text("Unsaved changes")
    check_page(page)

    page.get_by_label("Find a person").fill("technic")
    page.keyboard.press("Enter")
    expect(chip("Technician")).to_be_focused()
    expect(page.locator("#chosen")).to_contain_text("Technician should be in room G.04.")
    page.keyboard.press("Enter")
    expect(page.get_by_role("combobox", name="Room for Technician")).to_be_focused()
    page.keyboard.type("2.03")
    page.keyboard.press("Enter")
    expect(room("2.03")).to_contain_text("Technician")
    expect(chip("Technician")).to_be_focused()
    page.keyboard.press("p")
    expect(spoken).to_contain_text("Pinned Technician in room 2.03.")
    expect(chip("Technician")).to_be_focused()
    edited = penalty.inner_text()
    page.reload()
    expect(chip("Technician").get_by_role("img", name="pinned")).to_be_visible()

    page.get_by_role("button", name="Solve the rest again").click()
    expect(spoken).to_contain_text("1 pin holds", timeout=SEARCH_MILLISECONDS)
    expect(room("2.03")).to_contain_text("Technician")
    expect(room("G.02")).to_contain_text("Student adviser 1")
    assert float(best) < float(penalty.inner_text()) < float(edited)
    check_page(page)
    page.keyboard.press("Control+z")
    expect(penalty).to_have_text(edited)

    chip("Student adviser 1").click()
    room("G.02").hover(position={"x": 5, "y": 5})
    room("G.02").get_by_role("button", name="Move here").click()
    expect(spoken).to_contain_text("Every must is met")
    with page.expect_download() as download:
        page.get_by_role("button", name="Download workbook").click()
    download.value.save_as(download.value.suggested_filename)
    expect(page.locator("#heading")).to_contain_text("Saved as run 2")
    score = osa_runner.evaluate("ours.xlsx", "ours-edited-plan.xlsx")
    assert score["penalty"] == float(penalty.inner_text()) == osa_runner.show(2)["penalty"]
    expect(page.locator("#details tfoot td").last).to_have_text(penalty.inner_text())
    check_page(page)
    osa("verify")

    # On a phone, the panel leaves most of the screen free, and the new room in sight.
    page.set_viewport_size(PHONE)
    chip("Technician").click()
    room("1.02").evaluate("room => room.scrollIntoView({block: 'end'})")
    page.evaluate("scrollBy(0, -30)")
    room("1.02").locator(".here").dispatch_event("click")
    expect(room("1.02")).to_contain_text("Technician")
    card, panel = room("1.02").bounding_box(), page.locator("#panel").bounding_box()
    assert card["y"] + card["height"] <= panel["y"]
    assert panel["height"] < 0.3 * PHONE["height"]
    page.keyboard.press("Control+z")
    expect(page.locator("#heading")).to_contain_text("Saved as run 2")
