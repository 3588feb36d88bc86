"""Helpers for the tests of the browser interface."""

import html
import re

from axe_playwright_python.sync_playwright import Axe

TOKEN = "0123456789abcdef"
ORIGIN = "http://127.0.0.1:8642"
LAPTOP = {"width": 1366, "height": 768}
PHONE = {"width": 390, "height": 844}


def text_of(response, status=200):
    """What a reader would see of an answer, on one line."""
    assert response.status_code == status, response.text
    without_tags = re.sub(r"<[^>]*>", " ", re.sub(r"</?code>", "", response.text))
    return " ".join(html.unescape(without_tags).split())


def check_page(page):
    """Axe finds nothing on it, and it fits a phone as well as a laptop."""
    found = Axe().run(page)
    assert found.violations_count == 0, found.generate_report()
    for size in (PHONE, LAPTOP):
        page.set_viewport_size(size)
        assert page.evaluate("document.documentElement.scrollWidth") <= size["width"]
