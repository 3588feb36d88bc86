"""Arguments that the functions share."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, TypedDict

if TYPE_CHECKING:
    from osa_runner.store.filters import Filters

PathLike = str | os.PathLike[str]


class RunFilters(TypedDict, total=False):
    """The keyword arguments that choose runs. Names may be globs, and a list means any of them."""

    instance: str | Sequence[str]
    algorithm: str | Sequence[str]
    campaign: str | Sequence[str]
    params: Mapping[str, object]
    feasible: bool | None


def filters_of(given: RunFilters) -> Filters:
    """The filters that these keyword arguments mean."""
    from osa_runner.campaign.spec import grid_of
    from osa_runner.store.filters import Filters

    if unknown := set(given) - set(RunFilters.__annotations__):
        raise TypeError(f"unexpected keyword argument '{unknown.pop()}'")
    return Filters(
        instance=texts_of(given.get("instance") or ()),
        algorithm=texts_of(given.get("algorithm") or ()),
        campaign=texts_of(given.get("campaign") or ()),
        params=grid_of(given.get("params") or {}),
        feasible=given.get("feasible"),
    )


def texts_of(given: PathLike | Iterable[PathLike]) -> list[str]:
    """One name or path, or several."""
    if isinstance(given, str | os.PathLike):
        return [os.fspath(given)]
    return [os.fspath(item) for item in given]
