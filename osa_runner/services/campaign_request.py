"""A campaign as a user asks for it: a campaign file, options that win over it, or both."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from osa_runner.campaign.spec.file_kinds import is_campaign_file, is_instance_file
from osa_runner.campaign.spec.model import AlgorithmOrName, Spec
from osa_runner.campaign.spec.reader import read_spec
from osa_runner.campaign.spec.seeds import Seeds
from osa_runner.errors import InputError
from osa_runner.paths import PathLike, user_path

__all__ = ["AlgorithmOrName", "CampaignRequest", "is_campaign_file", "is_instance_file", "spec_of"]


@dataclass(frozen=True, kw_only=True)
class CampaignRequest:
    """`osa_runner.run` describes each field. None, or nothing, leaves a setting to the file."""

    campaign_file: PathLike | None = None
    instances: Sequence[str] = ()
    algorithms: Sequence[AlgorithmOrName] = ()
    params: Mapping[str, object] = field(default_factory=dict)
    seeds: Seeds | None = None
    iterations: int | None = None
    time_limit: float | None = None
    weights: Mapping[str, float] = field(default_factory=dict)
    start: PathLike | None = None
    max_moves: int | None = None
    name: str | None = None


def spec_of(request: CampaignRequest, without_file: Spec | None = None) -> Spec:
    """The file's campaign, or else `without_file` or an empty one, changed as the request says."""
    spec = without_file or Spec()
    if request.campaign_file is not None:
        spec = _read(request.campaign_file)
    return spec.changed(
        instances=request.instances,
        algorithms=request.algorithms,
        params=request.params,
        seeds=request.seeds,
        iterations=request.iterations,
        time_limit=request.time_limit,
        weights=request.weights,
        start=request.start,
        max_moves=request.max_moves,
        name=request.name,
    )


def _read(given: PathLike) -> Spec:
    path = user_path(given)
    if is_instance_file(path):
        raise InputError(path, None, "this is an instance, not a campaign file")
    if path.suffix.lower() != ".toml" and not path.exists():
        raise InputError(path, None, "no such campaign file; give instances with `instances`")
    return read_spec(path)
