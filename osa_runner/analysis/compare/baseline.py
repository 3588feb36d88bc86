"""Testing each configuration against a baseline, instance by instance."""

from __future__ import annotations

from fnmatch import fnmatchcase
from typing import Any

import numpy as np

from osa_runner.analysis.compare import two_samples
from osa_runner.analysis.compare.metrics import stored_metric
from osa_runner.analysis.compare.notes import TOO_FEW_SEEDS
from osa_runner.analysis.compare.p_values import is_significant
from osa_runner.analysis.compare.ranking import ordered
from osa_runner.analysis.compare.rows import SummaryRow
from osa_runner.analysis.compare.summary import Summary
from osa_runner.errors import Caution, OsaError, plural, suggest
from osa_runner.text import short_list


def find_baseline(wanted: str, treatments: list[str]) -> str:
    """The one label that is this text, matches it as a glob, or has all its words."""
    words = wanted.lower().split()
    for found in (
        [t for t in treatments if t == wanted],
        [t for t in treatments if fnmatchcase(t.lower(), wanted.lower())],
        [
            t
            for t in treatments
            if {*words} <= {*t.lower().split(), *t.lower().replace("=", " ").split()}
        ],
    ):
        if len(found) == 1:
            return found[0]
        if found:
            raise OsaError(f"the baseline '{wanted}' could be any of: {'; '.join(found[:12])}")
    raise OsaError(
        f"the baseline '{wanted}' is not among the chosen runs: {suggest(wanted, treatments)}"
    )


def add_tests(summary: Summary, wanted: str) -> None:
    """Fill in the rows' tests, and add any cautions. Holm's correction covers one block."""
    name, runs = find_baseline(wanted, summary.treatments), summary.sample.runs
    values, seeds = ordered(runs, stored_metric(summary.metric)).to_numpy(), runs["seed"].to_numpy()
    members: Any = runs.groupby("cell").indices
    bases = {row["block"]: n for n, row in enumerate(summary.rows) if row["treatment"] == name}
    tested: dict[str, list[tuple[SummaryRow, two_samples.Test]]] = {}
    unpaired = 0
    for number, row in enumerate(summary.rows):
        row["baseline"] = name
        if row["block"] not in bases or bases[row["block"]] == number:
            continue
        if not (row["ranked"] and summary.rows[bases[row["block"]]]["ranked"]):
            continue
        ours, theirs = members[number], members[bases[row["block"]]]
        shared, here, there = np.intersect1d(seeds[ours], seeds[theirs], return_indices=True)
        if len(shared) == min(len(ours), len(theirs)):
            unpaired += len(ours) != len(theirs)
            ours, theirs = ours[here], theirs[there]  # for the effect size too
            test = two_samples.signed_rank(values[ours], values[theirs])
        else:
            test = two_samples.rank_sum(values[ours], values[theirs])
        row["test"], row["p_value"], row["p_method"] = test.test, test.p_value, test.p_method
        row["wins"], row["ties"], row["losses"] = test.wins, test.ties, test.losses
        row["a12"] = two_samples.vargha_delaney(values[ours], values[theirs])
        tested.setdefault(row["block"], []).append((row, test))
    weak = 0
    for family in tested.values():
        adjusted = two_samples.holm([test.p_value for _, test in family])
        for (row, test), p_holm in zip(family, adjusted, strict=True):
            leaning = "better" if test.better else "worse"
            verdict = leaning if is_significant(p_holm, summary.alpha) else "unclear"
            row["p_holm"], row["verdict"] = p_holm, verdict
            hopeless = not is_significant(test.least_p * len(family), summary.alpha)
            weak += hopeless and verdict == "unclear"  # Holm's later steps ask for less

    cautions = []
    blocks = dict.fromkeys(row["block"] for row in summary.rows)
    if missing := [block for block in blocks if block not in bases]:
        cautions.append(
            f"The baseline has no runs on {short_list(missing)}, so nothing is tested there."
        )
    if unpaired:
        cautions.append(f"Seeds that only one side has are left out of {plural(unpaired, 'test')}.")
    if weak:
        cautions.append(
            f"{TOO_FEW_SEEDS}: no outcome could be significant in {plural(weak, 'test')}."
        )
    summary.notes.extend(map(Caution, cautions))
