"""The fitted early warning: a logistic model, and its file."""

import hashlib
import json
import math
from collections.abc import Callable
from dataclasses import asdict, dataclass
from functools import cache, cached_property
from importlib.resources import files
from operator import itemgetter
from typing import Literal, NamedTuple, Self

import numpy as np
from scipy.special import expit

from liqload.models.classifier import ModelFileError
from liqload.models.limits import Floats
from liqload.models.warning.inputs import TERMS, Inputs, describe

# Format 1 was fitted to another diagnosis, with other terms.
FORMAT = 2
_KIND = "liqload early warning"
_RAISED, _HIGH = 0.1, 0.3
# With fewer than these, a fleet's model is mostly the starting one.
ENOUGH_ONSETS, ENOUGH_WELLS = 20, 5
_SLIGHT = 0.1  # in log odds; a third reason that weighs less is left out
_STALE = "This early warning was fitted by an earlier release, so it is stale. Learn a new one."

Level = Literal["low", "raised", "high"]


class EarlyWarning(NamedTuple):
    """A chance of loading within 30 days, with what most moves it from a typical well's."""

    probability: float
    level: Level
    reasons: list[str]


@dataclass(frozen=True)
class WarningModel:
    """The early warning's logistic model of the chance that a well loads within 30 days.

    The log odds are `intercept` plus the sum of each weight × (term − typical).

    `onsets` and `wells` count the real onsets that it was fitted to, and the wells that had them.
    Both are 0 for the starting model, which knows only simulated wells.

    A model `is_stale` if an earlier release fitted it. It is applied to the terms that remain.
    """

    intercept: float
    weights: dict[str, float]
    typical: dict[str, float]
    onsets: int = 0
    wells: int = 0
    is_stale: bool = False

    def __getstate__(self) -> dict[str, object]:
        """Return the fields alone for pickling, since what is cached holds lambdas."""
        return asdict(self)

    @property
    def is_from_own_fleet(self) -> bool:
        """Return whether it was fitted to enough real onsets for its chances to be quoted."""
        return self.onsets >= ENOUGH_ONSETS and self.wells >= ENOUGH_WELLS and not self.is_stale

    def chances(self, terms: Floats) -> Floats:
        weights, typical = np.array(self._columns).T
        return expit(self.intercept + (terms - typical) @ weights)

    def warn(self, inputs: Inputs) -> EarlyWarning:
        by_topic: dict[str, float] = {}
        for topic, value, weight, typical in self._terms:
            by_topic[topic] = by_topic.get(topic, 0.0) + weight * (value(inputs) - typical)
        chance = _chance(self.intercept + sum(by_topic.values()))
        usual, raised, high = self._limits
        level: Level = "high" if chance >= high else "raised" if chance > raised else "low"
        # The reasons that point the way of the level come first.
        way = 1 if chance > usual else -1
        heaviest = sorted(by_topic.items(), key=itemgetter(1), reverse=way > 0)
        reasons: list[str] = []
        for topic, effect in heaviest:
            if len(reasons) == 3 or (len(reasons) == 2 and way * effect < _SLIGHT):
                break
            if effect and (words := describe(topic, inputs, effect > 0)):
                reasons.append(f"{words}, which {'raises' if effect > 0 else 'lowers'} the chance.")
        return EarlyWarning(chance, level, [*reasons, _STALE] if self.is_stale else reasons)

    @cached_property
    def _limits(self) -> tuple[float, float, float]:
        """Return a typical well's chance, and those at which the level is `raised` and `high`."""
        usual = _chance(self.intercept)
        # Where most wells load often, a warning must stand out from the typical well's chance.
        return usual, max(_RAISED, usual), max(_HIGH, _chance(self.intercept + 1))

    @cached_property
    def _terms(self) -> list[tuple[str, Callable[[Inputs], float], float, float]]:
        return [
            (term.topic, term.value, *column)
            for term, column in zip(TERMS.values(), self._columns, strict=True)
        ]

    @cached_property
    def _columns(self) -> list[tuple[float, float]]:
        is_lacking = {name: self.is_stale and name not in self.weights for name in TERMS}
        return [(0, 0) if is_lacking[n] else (self.weights[n], self.typical[n]) for n in TERMS]

    @property
    def _contents(self) -> dict[str, object]:
        return {name: value for name, value in asdict(self).items() if name != "is_stale"}

    @cached_property
    def version(self) -> str:
        return hashlib.sha256(json.dumps(self._contents, sort_keys=True).encode()).hexdigest()[:12]

    def to_json(self) -> str:
        document = {"kind": _KIND, "format": 1 if self.is_stale else FORMAT}
        document |= {"version": self.version, **self._contents}
        return json.dumps(document, indent=2) + "\n"

    @classmethod
    def from_json(cls, text: str | bytes) -> Self:
        """Read a model file. Raise `ModelFileError` if it is too new, edited or damaged."""
        try:
            document = dict(json.loads(text))
            if document.pop("kind") != _KIND or document["format"] < 1:
                raise ValueError
            file_format, version = document.pop("format"), document.pop("version")
            model = (
                cls(**document, is_stale=file_format < FORMAT) if file_format <= FORMAT else None
            )
            is_sound = (
                model is None or np.isfinite([model.intercept, *np.ravel(model._columns)]).all()
            )
        except (ValueError, TypeError, KeyError, RecursionError) as error:
            raise ModelFileError(
                "not an early warning file, or damaged; make one with learn"
            ) from error
        if model is None:
            raise ModelFileError(f"early warning format {file_format} needs a newer liqload")
        if model.version != version or not is_sound:
            raise ModelFileError("the content does not match its version: it was edited or damaged")
        return model

    @classmethod
    @cache
    def starting(cls) -> Self:
        """Load the early warning model that ships with liqload, fitted to simulated wells alone."""
        return cls.from_json((files("liqload.models.warning") / "starting.json").read_bytes())


def _chance(log_odds: float) -> float:
    return round(0.5 + 0.5 * math.tanh(log_odds / 2), 4)
