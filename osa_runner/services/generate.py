"""`osa instances generate`: a random instance around a planted, feasible allocation."""

from __future__ import annotations

import os
from dataclasses import dataclass

from osa_runner.catalog.protection import check_holds_no_instance, check_holds_no_sheets
from osa_runner.errors import OsaError, warn
from osa_runner.files import check_writable, write_text
from osa_runner.formats.allocation.writer import check_layout, text_for
from osa_runner.formats.instance.writer import instance_text
from osa_runner.paths import PathLike, user_path
from osa_runner.problem.constraints import Weights
from osa_runner.problem.evaluate import score
from osa_runner.problem.generate import generator
from osa_runner.problem.generate.generator import Recipe

__all__ = ["GenerateRequest", "GenerateResult", "Recipe", "generate"]


@dataclass(frozen=True, kw_only=True)
class GenerateRequest:
    """What to make, and where to write the instance and its planted allocation."""

    recipe: Recipe
    file: PathLike | None = None
    planted: PathLike | None = None


@dataclass(frozen=True)
class GenerateResult:
    """A generated instance."""

    text: str
    """As its file has it."""
    notes: tuple[str, ...]


def generate(request: GenerateRequest) -> GenerateResult:
    """Make the instance, and write the files that are named."""
    recipe = request.recipe
    file, planted = (None if p is None else user_path(p) for p in (request.file, request.planted))
    if file and planted and os.path.realpath(file) == os.path.realpath(planted):
        raise OsaError("`file` and `planted` must be different files")
    if planted:
        check_layout(planted)
    for path in filter(None, (file, planted)):
        check_writable(path)
        check_holds_no_sheets(path)
    if planted:
        check_holds_no_instance(planted)
    if bool(recipe.slack_rate) != bool(recipe.positive_slack or recipe.negative_slack):
        warn("no room is resized: that takes both `slack_rate` and a positive or negative slack")

    instance, allocation = generator.generate(recipe, file.stem if file else "generated")
    text = instance_text(instance)
    if file:
        write_text(file, text)
    if planted:
        write_text(planted, text_for(planted, instance, allocation, Weights()))
    summary = (
        f"Entities {instance.entities:,}, rooms {instance.rooms:,}, "
        f"constraints {instance.constraints:,}; the planted allocation has penalty "
        f"{score(instance, allocation, Weights()).penalty:.12g}."
    )
    return GenerateResult(text, (summary,))
