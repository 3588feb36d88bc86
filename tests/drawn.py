"""Made-up runs with traces, and reading back what a figure draws."""

import dataclasses

import numpy as np

from osa_runner.campaign.execution.provenance import environment
from osa_runner.catalog.resolve import resolve_one
from osa_runner.problem.units import COST_SCALE
from osa_runner.store import codec, database
from osa_runner.store.records import Configuration, Result
from osa_runner.store.writer import Writer


def store_traces(algorithm, traces, instance="site", db=None, seeds=None):
    """Runs of 100 iterations in 1 s. A trace is penalties by iteration, negative if infeasible."""
    small = resolve_one("small")
    content = dataclasses.replace(small, name=instance, group=small.group + sum(instance.encode()))
    results = list(map(_result, seeds or range(len(traces)), traces))
    with database.writing(db) as connection:
        writer = Writer(connection)
        (cell,) = writer.register([(content, Configuration(algorithm, 1, {}, iteration_limit=100))])
        writer.store(writer.launch("made-up", None), [(cell, result) for result in results])


def _result(seed, trace):
    points = [[at, at * 10_000, round(abs(p) * COST_SCALE), p < 0] for at, p in trace.items()]
    penalty = list(trace.values())[-1]
    return Result.of(
        seed,
        environment(),
        status="done",
        feasible=penalty >= 0,
        penalty=abs(penalty),
        hard_violations=int(penalty < 0),
        space_penalty=abs(penalty),
        underuse=0,
        soft_penalty=0,
        iterations=100,
        seconds=1.0,
        trace=codec.encode_trace(np.array(points, np.int64)),
    )


def curves(axes):
    """Each step line by its name, as a function of x."""

    def function(line):
        x, y = line.get_xydata().T
        return lambda at: round(float(y[np.searchsorted(x, at, "right") - 1]), 9)

    return {line.get_label(): function(line) for line in axes.lines}


def caption(figure):
    return " ".join(word for text in figure.texts for word in text.get_text().split())


def legend_names(figure):
    return [text.get_text() for text in figure.legends[0].get_texts()]
