"""What goes into the store and comes out of it, as plain data. Workers import this, and no SQL."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime
from functools import cached_property
from typing import Any

import numpy as np

from osa_runner.problem.computed import without_noise
from osa_runner.problem.constraints import Weights
from osa_runner.problem.goals import GOAL_ALGORITHM, GOALS_PARAMETER, Goal, read_goals
from osa_runner.problem.start import Start
from osa_runner.problem.units import COST_SCALE, scaled
from osa_runner.store.run_row import RESULT_COLUMNS, Settings

DONE, FAILED = "done", "failed"
OPTIMAL, INFEASIBLE = "optimal", "infeasible"
EDITED_ALGORITHM = "edited-plan"
EDITED_SOURCE = {"imported": True, "edited": True}
"""The source of a plan that someone has edited in the browser. It counts as imported."""

DETAIL_COLUMNS = ("allocation", "trace", "stage_ends", "violations", "error", "checksum", "note")
"""The bulky parts of a result, which the table `run_details` holds."""
_BLANK = dict.fromkeys(RESULT_COLUMNS + DETAIL_COLUMNS) | {"feasible": False}

PointValues = dict[str, Any]
"""A point of a front as it is stored: a value for each of `POINT_COLUMNS`."""

_ALWAYS_HASHED_WEIGHTS = (
    *("allocation", "non_allocation", "capacity", "same_room", "not_same_room", "not_sharing"),
    *("adjacency", "nearby", "away_from", "overuse"),
)
"""The weights that every stored digest covers. Never add to them: see `Configuration.digest`."""

canonical = json.JSONEncoder(sort_keys=True, separators=(",", ":"), allow_nan=False).encode
"""JSON text that is equal for equal values."""


def digest_of(value: object) -> str:
    """SHA-256 of a value's canonical JSON."""
    return hashlib.sha256(canonical(value).encode()).hexdigest()


def sortable(values: Mapping[str, Any]) -> tuple[tuple[str, bool, Any], ...]:
    """A key for sorting settings, in which 50 comes before 100."""
    return tuple((name, isinstance(value, str), value) for name, value in sorted(values.items()))


def now() -> datetime:
    """UTC to the second, without a zone, as the database keeps it."""
    return datetime.now(UTC).replace(tzinfo=None, microsecond=0)


@dataclass(frozen=True)
class Configuration:
    """All of a run's identity but its instance and seed."""

    algorithm: str
    revision: int
    params: dict[str, Any]
    weights: Weights = field(default_factory=Weights)
    iteration_limit: int | None = None
    time_limit: float | None = None
    start: list[int] | None = None
    source: dict[str, Any] | None = None
    label: str | None = field(default=None, compare=False)
    """The user's name for it in tables and figures. It is no part of the identity."""

    @property
    def code(self) -> dict[str, Any] | None:
        """The source without its `place`: the same code is the same algorithm wherever it lies."""
        return self.source and {key: value for key, value in self.source.items() if key != "place"}

    @cached_property
    def code_digest(self) -> str | None:
        """The hash of a user's code, by which its text is stored."""
        return None if self.code is None else digest_of(self.code)

    @property
    def origin(self) -> str:
        """`built-in`, `python`, `command` or `imported`."""
        kinds = (kind for kind in ("python", "command", "imported") if kind in (self.source or {}))
        return next(kinds, "built-in")

    @property
    def is_edited(self) -> bool:
        """Whether its runs are plans that were edited by hand."""
        return self.source == EDITED_SOURCE

    @property
    def today(self) -> Start | None:
        """The start of a reorganisation, with its charge for moving and any limit on that."""
        if self.start is None:
            return None
        charge = scaled(self.params.get("move_penalty", 0), COST_SCALE)
        limit = self.params.get("max_moves") if self.source is None or self.is_edited else None
        return Start(np.array(self.start, np.int64), charge, limit)

    @cached_property
    def goals(self) -> tuple[Goal, ...]:
        """Its goals, the highest first. Only the built-in algorithm `goal` has any."""
        has_goals = self.algorithm == GOAL_ALGORITHM and self.source is None
        return read_goals(self.params[GOALS_PARAMETER]) if has_goals else ()

    @property
    def without_noise(self) -> Configuration:
        """With 0.3 for a stored 0.30000000000000004: what a new plan would make of its settings."""

        def cleaned(value: Any) -> Any:
            number = without_noise(value) if isinstance(value, float) else value
            return int(number) if number != value and number.is_integer() else number

        params = {name: cleaned(value) for name, value in self.params.items()}
        time_limit = self.time_limit and without_noise(self.time_limit)
        return replace(self, params=params, time_limit=time_limit)

    @cached_property
    def digest(self) -> str:
        """The hash that stored runs are keyed by, so it must never change for a stored run.

        Anything that is added later therefore enters it only where it is not at its default. That
        holds for a new weight already; a new field must default to None and be listed here.
        """
        weights = {name: getattr(self.weights, name) for name in _ALWAYS_HASHED_WEIGHTS}
        identity = {
            "algorithm": self.algorithm,
            "revision": self.revision,
            "params": self.params,
            "weights": weights | self.weights.changes,
            "iteration_limit": self.iteration_limit,
            "time_limit": self.time_limit,
            "start": self.start,
            "source": self.code,
        }
        return digest_of({name: value for name, value in identity.items() if value is not None})

    @property
    def settings(self) -> Settings:
        """Under the keys that commands print. Only a database can tell that it is superseded."""
        return Settings(
            algorithm=self.algorithm,
            params=self.params,
            iteration_limit=self.iteration_limit,
            time_limit=self.time_limit,
            weights=self.weights.changes,
            revision=self.revision,
            origin=self.origin,
            start=None if self.start is None else digest_of(self.start)[:8],
            source=self.code_digest and self.code_digest[:8],
            label=self.label,
            superseded=False,
        )


@dataclass(slots=True)
class Result:
    """A finished or failed run."""

    seed: int
    environment: str
    """Canonical JSON."""
    values: dict[str, Any]
    """A value for each of `RESULT_COLUMNS` and `DETAIL_COLUMNS`."""
    certificate: bytes | None = None
    """The proof of its lower bound, if one was asked for. It is never stored."""
    front: Sequence[PointValues] = ()
    """The points of its front. The value `front_size` says whether it has a front at all."""

    @classmethod
    def of(
        cls,
        seed: int,
        environment: str,
        certificate: bytes | None = None,
        front: Sequence[PointValues] = (),
        **values: Any,
    ) -> Result:
        """A result finished just now; the columns not given are null."""
        values = {**_BLANK, "finished_at": now(), **values}
        return cls(seed, environment, values, certificate, front)

    def checksum(self, instance_digest: str, configuration_digest: str) -> bytes:
        """Of the run's key, values and front. It shows an edit or damage; it is no signature.

        Null columns play no part, so that adding a column leaves stored checksums right.
        """
        parts = [instance_digest, configuration_digest, str(self.seed), self.environment]
        for values in (self.values, *self.front):
            for name, value in sorted(values.items()):
                if value is not None and name != "checksum":
                    text = value.hex() if isinstance(value, bytes) else value
                    parts.append(f"{name}={float(text) if isinstance(text, int) else text}")
        return hashlib.sha256("\n".join(parts).encode()).digest()[:8]

    def sealed(self, instance_digest: str, configuration_digest: str) -> Result:
        """The same result, now with its checksum."""
        self.values["checksum"] = self.checksum(instance_digest, configuration_digest)
        return self

    @property
    def failed(self) -> bool:
        """Whether the run gave no allocation."""
        return bool(self.values["status"] == FAILED)
