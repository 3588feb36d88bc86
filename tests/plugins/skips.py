"""Skipped tests are counted in one line, or are failures where OSA_TEST_REQUIRE is set.

Only .ci/run sets that variable. With the value `all`, no test may skip. With `all-but-shared`,
only the tests that need the public instances may.
"""

import os
from collections import Counter

import pytest

from support import NEEDS_SHARED


@pytest.hookimpl(wrapper=True, tryfirst=True)
def pytest_runtest_makereport():
    return _fail_forbidden_skip((yield))


@pytest.hookimpl(wrapper=True, tryfirst=True)
def pytest_make_collect_report():
    """A whole file can skip while it is imported, as with `pytest.importorskip`."""
    return _fail_forbidden_skip((yield))


def pytest_terminal_summary(terminalreporter):
    reasons = Counter(map(_reason, terminalreporter.stats.get("skipped", [])))
    if reasons:
        counts = "; ".join(f"{reason} ({count})" for reason, count in reasons.most_common())
        terminalreporter.write_line(f"Skipped: {counts}", yellow=True)


def _fail_forbidden_skip(report):
    required = os.environ.get("OSA_TEST_REQUIRE")
    expected_failure = hasattr(report, "wasxfail")  # pytest reports one as skipped, too
    if required and report.skipped and not expected_failure:
        reason = _reason(report)
        if (required, reason) != ("all-but-shared", NEEDS_SHARED):
            report.outcome = "failed"
            report.longrepr = f"OSA_TEST_REQUIRE={required} forbids this skip: {reason}"
    return report


def _reason(report):
    _file, _line, message = report.longrepr
    return message.removeprefix("Skipped: ").partition("\n")[0]
