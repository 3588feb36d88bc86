"""A choice of runs as an address states it, and as a command would."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import asdict, dataclass, fields, replace

from osa_runner.analysis.compare.metrics import HYPERVOLUME
from osa_runner.analysis.compare.options import ComparisonOptions
from osa_runner.campaign.recipe.commands import command
from osa_runner.errors import OsaError
from osa_runner.services.query import Filters, run_filters

__all__ = ["ComparisonOptions", "RunChoice", "comparison_options"]

_ANSWERS = {"yes": "yes", "true": "yes", "1": "yes", "no": "no", "false": "no", "0": "no"}
_FITS_THE_FLAG = re.compile(r"[a-z0-9_.]+=[^,\s]([^,]*[^,\s])?")
"""`--param` lowers a name's case, splits a value at its commas, and drops the spaces around it."""


@dataclass(frozen=True, kw_only=True)
class RunChoice:
    """Each filter's values as they were given, so that a form can show even bad ones again.

    A value is never split. If it is a stored name it means that name alone, and else a pattern.
    """

    campaign: tuple[str, ...] = ()
    instance: tuple[str, ...] = ()
    algorithm: tuple[str, ...] = ()
    param: tuple[str, ...] = ()
    """Each is `name=value`."""
    feasible: tuple[str, ...] = ()
    where: tuple[str, ...] = ()
    latest: tuple[str, ...] = ()

    @classmethod
    def of(cls, query: Sequence[tuple[str, str]]) -> RunChoice:
        """From an address's keys and values. A form's empty field chooses nothing."""
        given = dict.fromkeys(item for item in query if item[1].strip())
        names = [field.name for field in fields(cls)]
        return cls(**{name: tuple(text for key, text in given if key == name) for name in names})

    @property
    def query(self) -> dict[str, tuple[str, ...]]:
        """The keys and values for an address."""
        return {name: values for name, values in asdict(self).items() if values}

    def answer(self, name: str) -> str:
        """For `feasible` or `latest`: yes or no, or else nothing if neither is clearly given."""
        answers = {_ANSWERS.get(text.lower(), "") for text in self.query.get(name, ())}
        return answers.pop() if len(answers) == 1 else ""

    def up_to(self, last_id: int) -> RunChoice:
        """The same choice, less the runs that were stored after this one."""
        return replace(self, where=(*self.where, f"id <= {last_id}"))

    def filters(self) -> Filters:
        """The choice as the other services take it."""
        return run_filters(
            instance=self.instance or None,
            algorithm=self.algorithm or None,
            campaign=self.campaign or None,
            params=self._params(),
            feasible=self._is_yes("feasible"),
            where=self.where or None,
            latest=bool(self._is_yes("latest")),
        )

    def command(self, *words: str, **options: str | bool | Sequence[str] | None) -> str:
        """`osa` with these words, these filters and these options, for a POSIX shell."""
        filters, params, conditions = self.filters(), [], list(self.where)
        for name, values in self._params().items():
            if all(_FITS_THE_FLAG.fullmatch(f"{name}={value}") for value in values):
                params.append(f"{name}={','.join(values)}")
            else:
                conditions.append(_condition(name, values))
        chosen = {
            "campaign": self.campaign,
            "instance": self.instance,
            "algorithm": self.algorithm,
            "param": params,
            "feasible": filters.feasible,
            "where": conditions + ["not feasible"] * (filters.feasible is False),
            "latest": filters.latest,
        }
        flags = {
            name: tuple(given) if isinstance(given, list) else given
            for name, given in {**chosen, **options}.items()
            if given
        }
        return command(*words, **flags)

    def _is_yes(self, name: str) -> bool | None:
        if (given := self.query.get(name)) and not self.answer(name):
            raise OsaError(f"`{name}` is yes or no, not '{' and '.join(given)}'")
        return self.answer(name) == "yes" if given else None

    def _params(self) -> dict[str, list[str]]:
        params: dict[str, list[str]] = {}
        for text in self.param:
            name, sign, value = text.partition("=")
            if not (name and sign):
                raise OsaError(f"a parameter is chosen as NAME=VALUE, not as '{text}'")
            params.setdefault(name, []).append(value)
        return params


def comparison_options(query: Sequence[tuple[str, str]]) -> ComparisonOptions:
    """From an address. A form still sends its reference points when it leaves the hypervolume."""
    given = [item for item in query if item[1].strip()]
    metric, baseline = dict(given).get("metric", "penalty"), dict(given).get("baseline")
    points = tuple(text for key, text in given if key == "reference" and metric == HYPERVOLUME)
    return ComparisonOptions(metric, baseline=baseline, reference=points)


def _condition(name: str, values: Sequence[str]) -> str:
    """One that holds where the setting has any of these values."""
    column = name if name.startswith("param.") else f"params.{name}"
    quoted = ('"' + value.replace('"', '""') + '"' for value in values)
    return f"{column} in ({', '.join(quoted)})"
