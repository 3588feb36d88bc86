"""The HTML report of a real campaign with awkward names."""

from pathlib import Path

import pytest
from playwright.sync_api import sync_playwright

import osa_runner as api
from made_up import store
from support import AWKWARD_NAME

pytestmark = [
    pytest.mark.filterwarnings("ignore::osa_runner.OsaWarning"),
    pytest.mark.usefixtures("awkward_campaign"),
]


def test_the_report_works_offline_in_a_browser(chromium):
    store("iia-rnd-bestrnd", [None], "broken")
    api.report("report.html", title="A & <b>")
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=chromium).new_page(offline=True)
        events = []
        page.on("request", lambda request: events.append(request.url))
        page.on("dialog", lambda dialog: [events.append(dialog.message), dialog.dismiss()])
        page.on("pageerror", events.append)
        page.goto(Path("report.html").resolve().as_uri())
        assert page.inner_text("h1") == "A & <b>"
        assert (
            page.eval_on_selector_all("img", "all => all.map(i => i.naturalWidth > 0)")
            == [True] * 8
        )
        assert "it broke" in page.text_content("details")
        assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")

        table = page.locator("table", has=page.get_by_role("button", name="median", exact=True))
        assert AWKWARD_NAME in table.inner_text()
        for descending in (False, True):
            table.locator("th:nth-child(5) button").click()
            means = [
                float(cell)
                for cell in table.locator("td:nth-child(5)").all_inner_texts()
                if cell != "-"
            ]
            assert means == sorted(means, reverse=descending)
            assert len(means) == 9
    assert events == [Path("report.html").resolve().as_uri()]
