"""Take the README's screenshot: python docs/make_screenshot.py

It plans the bundled example in Chromium, pins one person, and moves another.
"""

import shutil
import tempfile
from contextlib import chdir
from pathlib import Path

from playwright.sync_api import Page, sync_playwright

from osa_runner.web.server import serving

PICTURE = Path(__file__).resolve().parent / "how-to" / "browser.png"
WINDOW = {"width": 1366, "height": 910}
COMPILING_MILLISECONDS = 120_000


def edit_the_example(page: Page) -> None:
    page.get_by_role("link", name="Plan a building").first.click()
    page.get_by_role("button", name="Try the example").click()
    people = page.locator("#board .chip")
    people.filter(has_text="Head of department").press("p", timeout=COMPILING_MILLISECONDS)
    page.locator("#spoken", has_text="Pinned").wait_for(state="attached")
    room = page.locator(".room", has=page.get_by_role("heading", name="2.02", exact=True))
    people.filter(has_text="PhD student 4").drag_to(room, steps=5)
    room.get_by_text("PhD student 4").wait_for()
    page.mouse.move(0, 0)
    page.evaluate("scrollTo(0, 0)")


def main() -> None:
    with (
        tempfile.TemporaryDirectory() as folder,
        chdir(folder),
        serving("runs.db", port=0, read_only=False) as (address, _),
        sync_playwright() as playwright,
    ):
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(viewport=WINDOW)
        page.goto(address)
        edit_the_example(page)
        page.screenshot(path=PICTURE, animations="disabled")


if __name__ == "__main__":
    main()
