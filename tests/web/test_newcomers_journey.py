"""A newcomer's first visit, in Chromium: from an empty folder to a comparison and an export."""

import csv
import subprocess
import sys
from pathlib import Path

import pytest
from playwright.sync_api import expect

import osa_runner as api
from pages import check_page
from support import AWKWARD_NAME

RESULT = ["instance", "algorithm", "seed", "penalty", "best_feasible_iteration"]


def follow(page, name):
    page.get_by_role("link", name=name, exact=True).first.click()
    page.wait_for_load_state()


def results(db):
    return api.runs(db=db)[RESULT].to_csv(index=False)


@pytest.mark.filterwarnings("ignore::osa_runner.OsaWarning")
def test_from_an_empty_database_to_an_export(page):
    assert "token" not in page.url
    check_page(page)
    follow(page, "Runs")
    expect(page.get_by_role("heading", name="There are no runs yet")).to_be_visible()
    check_page(page)

    follow(page, "Start a campaign")
    page.get_by_label("Name of the campaign").fill(AWKWARD_NAME)
    page.get_by_label("Seeds", exact=True).fill("15")
    page.get_by_text("60 runs").wait_for()
    page.get_by_role("button", name="Copy: campaign.py").click()
    script = page.evaluate("navigator.clipboard.readText()")
    check_page(page)
    page.get_by_role("button", name="Start the campaign").click()
    page.wait_for_url("**/campaigns*")

    # The campaign goes on without its tab.
    context, campaigns = page.context, page.url
    page.close()
    page = context.new_page()
    page.goto(campaigns)
    page.locator(".badge", has_text="Done").wait_for()
    expect(page.get_by_role("heading", name=AWKWARD_NAME)).to_be_visible()
    check_page(page)

    Path("campaign.py").write_text(script.replace("runs.db", "copy.db"), encoding="utf-8")
    subprocess.run([sys.executable, "campaign.py"], check=True, capture_output=True)
    assert results("copy.db") == results("runs.db")

    follow(page, f"Compare : {AWKWARD_NAME}")
    page.locator(".picture img").first.wait_for()
    for mean in api.compare()["mean"]:
        assert f"{mean:.1f}" in page.inner_text("main")
    check_page(page)

    follow(page, "List these runs")
    expect(page.get_by_text("1 to 50 of 60 runs")).to_be_visible()
    check_page(page)
    page.get_by_text("Export 60 runs").click()
    with page.expect_download() as download:
        page.locator("a[data-download]").first.click()
    with download.value.path().open(encoding="utf-8", newline="") as file:
        assert len(list(csv.DictReader(file))) == 60

    page.get_by_role("textbox", name="Condition").fill("feasible and seed < 5")
    page.keyboard.press("Enter")
    page.wait_for_url("**where=feasible**")
    page.get_by_role("columnheader").get_by_role("link", name="Penalty").click()
    page.wait_for_url("**sort=penalty**")
    page.reload()
    page.locator("tbody a").first.click()
    page.locator(".picture img").wait_for()
    best = api.runs(where="feasible and seed < 5")["penalty"].min()
    expect(page.locator(".figures dd").first).to_have_text(f"{best:g}")
    check_page(page)

    page.goto("/runs/1000")
    expect(page.get_by_role("alert")).to_contain_text("There is no run 1000")
    check_page(page)
    page.get_by_role("button", name="Go back").click()
    expect(page.locator(".figures dd").first).to_have_text(f"{best:g}")
