"""Arguments that the functions share."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, TypedDict

from osa_runner.errors import OsaError
from osa_runner.paths import user_path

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
    from osa_runner.campaign.spec.model import grid_of
    from osa_runner.store.filters import Filters

    if unknown := set(given) - set(RunFilters.__annotations__):
        raise TypeError(f"unexpected keyword argument '{unknown.pop()}'")
    return Filters(
        instance=_names("instance", given.get("instance")),
        algorithm=_names("algorithm", given.get("algorithm")),
        campaign=_names("campaign", given.get("campaign")),
        params=grid_of(given.get("params") or {}),
        feasible=given.get("feasible"),
    )


def _names(what: str, given: str | Sequence[str] | None) -> tuple[str, ...]:
    """An empty list is most likely a search that found nothing, and must not mean everything."""
    names = () if given is None else tuple(texts_of(given))
    if given is not None and not names:
        raise OsaError(f"the {what} filter is an empty list; leave it out to choose all")
    return names


def texts_of(given: PathLike | Iterable[PathLike]) -> list[str]:
    """One name or path, or several."""
    several = isinstance(given, Iterable) and not isinstance(given, str)
    return [text_of(item) for item in (given if several else [given])]  # type: ignore[union-attr]


def text_of(given: object) -> str:
    """A name or a path."""
    if isinstance(given, str | os.PathLike):
        return str(os.fspath(given))
    hint = "; name your own algorithm as 'file.py:object'" * callable(given)
    raise OsaError(f"expected a name or a path, not a {type(given).__name__}{hint}")


def path_of(given: PathLike | None) -> Path | None:
    """An optional file."""
    return None if given is None else file_of(given)


def file_of(given: PathLike) -> Path:
    """A file."""
    return user_path(text_of(given))
