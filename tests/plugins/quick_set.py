"""Which tests run. The quick set is every test that is not marked slow, server or browser.

pytest                          the quick set; naming a folder runs its part of the quick set
pytest tests/cli/test_bound.py  every test in a file that is named
pytest -m slow                  the tests with a marker
pytest --all                    every test
"""

import pytest

OUTSIDE_QUICK_SET = ("slow", "server", "browser")

MARKER_OF_FIXTURE = {"new_postgres": "server", "cluster": "server", "chromium": "browser"}
"""A test gets the marker by using the fixture, directly or through another fixture."""


def pytest_addoption(parser):
    parser.addoption("--all", action="store_true", help="run slow, server and browser tests too")


@pytest.hookimpl(tryfirst=True)  # The markers must be in place before `-m` reads them.
def pytest_collection_modifyitems(config, items):
    for item in items:
        for fixture in MARKER_OF_FIXTURE.keys() & item.fixturenames:
            item.add_marker(MARKER_OF_FIXTURE[fixture])
    if config.getoption("all") or config.getoption("markexpr"):
        return
    named = {(config.invocation_params.dir / arg.split("::")[0]).resolve() for arg in config.args}
    chosen, left_out = [], []
    for item in items:
        quick = not any(map(item.get_closest_marker, OUTSIDE_QUICK_SET))
        (chosen if quick or item.path.resolve() in named else left_out).append(item)
    config.hook.pytest_deselected(items=left_out)
    items[:] = chosen
