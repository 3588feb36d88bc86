"""`osa tune`: searching for an algorithm's best parameters, and testing them."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from osa_runner.campaign.spec.model import Spec
from osa_runner.catalog.protection import check_holds_no_instance, check_holds_no_sheets
from osa_runner.catalog.resolve import available, find_files, resolve
from osa_runner.errors import OsaError, require, warn
from osa_runner.files import check_writable
from osa_runner.paths import PathLike, user_path
from osa_runner.services.campaign_request import CampaignRequest, spec_of
from osa_runner.store.columns import RowSet, columns_of
from osa_runner.tuning import tuner
from osa_runner.tuning.campaign_file import write_campaign
from osa_runner.tuning.held_out import HeldOutRow
from osa_runner.tuning.tuner import TuningProgress

__all__ = ["TuneRequest", "TuneResult", "TuningProgress", "tune"]

TRAINING_SEEDS = 3
"""For each trial on each instance, unless the request or its campaign file says otherwise."""


@dataclass(frozen=True, kw_only=True)
class TuneRequest:
    """`osa_runner.tune` describes the fields."""

    campaign: CampaignRequest
    """The algorithm, the training instances and seeds, and each run's budget."""
    test_instances: Sequence[str] = ()
    ranges: Mapping[str, Sequence[Any]] = field(default_factory=dict)
    trials: int
    total_time: float | None = None
    test_seeds: int
    file: PathLike | None = None
    jobs: int | None = None
    db: PathLike | None = None


@dataclass(frozen=True)
class TuneResult:
    """The winner, and its test against the defaults."""

    params: dict[str, Any]
    """Empty if the defaults won."""
    rows: RowSet[HeldOutRow]
    conclusion: str
    path: Path | None


def tune(
    request: TuneRequest, on_progress: Callable[[TuningProgress], None] = lambda _: None
) -> TuneResult:
    """Tune, test, and write a campaign file with the winner if a file is named."""
    spec = spec_of(request.campaign, without_file=Spec(seeds=TRAINING_SEEDS))
    require("optuna", "tune", "tuning")
    from osa_runner.tuning.space import search_space

    if len(spec.entries) != 1:
        raise OsaError("tuning takes one algorithm: name it with `algorithm`")
    if request.trials < 1 or request.test_seeds < 1:
        raise OsaError("tuning needs at least one trial and one test seed")
    if any(override.params for override in spec.overrides):
        warn("tuning seeks one setting for all instances, so the campaign's overrides are left out")
    space = search_space(spec.entries[0], request.ranges)
    training, testing = _split(spec, request.test_instances)
    path = None if request.file is None else user_path(request.file)
    if path:
        check_writable(path, *spec.input_files, *find_files([*training, *testing]))
        check_holds_no_instance(path)
        check_holds_no_sheets(path)

    on_training = replace(spec, instances=training, base=None, overrides=())
    limits = tuner.Limits(request.trials, request.total_time, request.test_seeds)
    found = tuner.tune(on_training, testing, space, limits, request.db, request.jobs, on_progress)
    if path:
        write_campaign(on_training, testing, found, spec.base or Path(), path)
    rows = RowSet(columns_of(HeldOutRow), found.rows)
    return TuneResult(found.params, rows, found.conclusion, path)


def _split(spec: Spec, test_patterns: Sequence[str]) -> tuple[list[str], list[str]]:
    """The training and the test instances. Without the latter, every third one is held out."""
    if not spec.instances:
        raise OsaError("no instance given: name the training instances with `instances`")
    names = {path: name for name, path in available().items()}
    training = [names.get(file, str(file)) for file in find_files(spec.instances, spec.base)]
    if test_patterns:
        testing = [names.get(file, str(file)) for file in find_files(test_patterns)]
    elif len(training) == 1:
        warn("with one instance only seeds are held out; name others with `test_instances`")
        return training, training
    else:
        testing = training[1::3]
        training = [file for file in training if file not in testing]
    seen = {instance.digest for instance in resolve(training)}
    if both := [instance.name for instance in resolve(testing) if instance.digest in seen]:
        raise OsaError(f"{both[0]} is both a training and a test instance")
    return training, testing
