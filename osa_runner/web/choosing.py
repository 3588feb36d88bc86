"""The runs that a request's address chooses, and how it asks to compare them."""

from __future__ import annotations

from typing import Annotated

from fastapi import Depends, Request

from osa_runner.services.browsing.choice import ComparisonOptions, RunChoice, comparison_options


def _choice_of(request: Request) -> RunChoice:
    return RunChoice.of(request.query_params.multi_items())


def _options_of(request: Request) -> ComparisonOptions:
    return comparison_options(request.query_params.multi_items())


CurrentChoice = Annotated[RunChoice, Depends(_choice_of)]
"""A route gets the filters in its address through a parameter of this type."""

CurrentOptions = Annotated[ComparisonOptions, Depends(_options_of)]
"""Likewise the metric, the baseline and the reference points."""
