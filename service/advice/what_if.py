"""What would unload a well: smaller tubing, a lower wellhead pressure, or lift gas."""

from dataclasses import dataclass, replace
from datetime import date, datetime
from typing import Any, Self

import numpy as np

from liqload.models.limits import Floats
from liqload.service.advice.subject import Subject
from liqload.service.ingest.quantities import Amount
from liqload.service.language.errors import InputError
from liqload.service.language.units import MSCF_M3, Basis
from liqload.service.scoring.inputs import as_record
from liqload.service.scoring.prediction import Prediction, Status
from liqload.service.scoring.readings import Record
from liqload.service.scoring.tubing import STANDARD_SIZES

ASSUMPTIONS = [
    "Inflow is held fixed: today's gas and liquid rates, whatever the bottomhole pressure becomes.",
    "A cure must leave the well neither loaded nor at risk.",
    "A new string runs to the depth of the present one; lift gas enters at its end.",
    "Bottomhole pressures here are all computed, so that they can be compared.",
    "Foamer and plunger lift are not modelled.",
]
_SECOND_OPINIONS = ("turner", "barnea")
_SEARCH_STEP = 1.01
_MOST_LIFT_GAS_SM3_D = 20_000 * MSCF_M3


@dataclass(frozen=True)
class Outcome:
    """A change and its result. `still_loaded_at_m` is where Turner or Barnea disagrees."""

    status: Status
    at_risk: bool
    cures: bool
    probability_loaded: float | None
    rate_ratio: float | None
    critical_rate_sm3_d: float | None
    bottomhole_pressure_pa: float | None
    bottomhole_pressure_change_pa: float | None
    still_loaded_at_m: dict[str, float]
    warnings: list[str]
    tubing: str | None = None
    tubing_id_m: float | None = None
    wellhead_pressure_pa: float | None = None
    lift_gas_rate_sm3_d: float | None = None


@dataclass(frozen=True)
class WhatIf:
    """A cure is null where the well needs none, or where none of that kind is enough."""

    well: str
    time: datetime | date | None
    today: Outcome
    tubing_cure: Outcome | None
    pressure_cure: Outcome | None
    lift_gas_cure: Outcome | None
    tubing_options: list[Outcome]
    asked: Outcome | None
    assumptions: list[str]


@dataclass(frozen=True)
class Change:
    """In base units; None keeps what the well has."""

    tubing_id: float | None = None
    wellhead_pressure: float | None = None
    lift_gas_rate: float | None = None

    @classmethod
    def of(
        cls, basis: Basis, tubing_id: str | None, pressure: str | None, lift: str | None
    ) -> Self:
        """From quantities as they are typed, such as "1.5 in"."""

        def read(name: str, like: str, text: str | None) -> float | None:
            try:
                return Amount.of(like, text).in_base(like, basis) if text else None
            except InputError as error:
                raise InputError(f"{name}: {error}", name) from None

        return cls(
            read("tubing_id", "tubing_id", tubing_id),
            read("wellhead_pressure", "wellhead_pressure", pressure),
            read("lift_gas_rate", "gas_rate", lift),
        )


class _Trials:
    """Variations on the latest reading, scored like any other."""

    def __init__(self, subject: Subject) -> None:
        self._subject = subject
        self._today = subject.rescore(as_record(subject.latest, bottomhole_pressure=None))
        resolved = subject.resolve()
        self.pressure = resolved.values["wellhead_pressure"].item()
        self.gas_rate = resolved.values["gas_rate"].item()
        self._lift_gas_rate = resolved.values["lift_gas_rate"].item()
        self.widest_m2 = resolved.geometry.area_m2.max().item()
        self._depth = resolved.geometry.end_m[-1].item() or None
        self.today = self._outcome(self._today, Change())

    def run(self, changes: list[Change], outside: list[float] | None = None) -> list[Outcome | str]:
        """A change that cannot be made gives the reason. `outside` is each new string's OD."""
        sizes = outside or [(change.tubing_id or 0) * 1.001 for change in changes]
        records = [self._record(*each) for each in zip(changes, sizes, strict=True)]
        return [
            scored["reason"] if scored["status"] == "rejected" else self._outcome(scored, change)
            for scored, change in zip(self._subject.score(records), changes, strict=True)
        ]

    def first_cure(self, changes: list[Change]) -> Outcome | None:
        """One step past the first that cures, so that it still does when rounded for a report."""
        cures = [each for each in self.run(changes) if isinstance(each, Outcome) and each.cures]
        return cures[:2][-1] if cures else None

    def _record(self, change: Change, outside: float) -> Record:
        values: dict[str, Any] = {
            "tubing_pressure": None,
            "casing_pressure": None,
            "wellhead_pressure": change.wellhead_pressure or self.pressure,
            "lift_gas_rate": self._lift_gas_rate + (change.lift_gas_rate or 0),
        }
        if change.tubing_id:
            values |= {"flow_path": "tubing", "tubing_depth": self._depth, "tubing_weight": None}
            values |= {"tubing_id": change.tubing_id, "tubing_od": outside}
        return as_record(self._today, **values)

    def _outcome(self, scored: Prediction, change: Change) -> Outcome:
        cures = scored["status"] == "unloaded" and not scored["at_risk"]
        doubts = {
            name: scored["methods"][name]["controlling_depth_m"]
            for name in _SECOND_OPINIONS
            if scored["methods"][name]["status"] == "loaded"
        }
        warnings = [f"{name.title()} still finds the string loaded." for name in doubts if cures]
        if cures and scored["below_tubing_status"] == "loaded":
            warnings.append("The casing below the string stays loaded.")
        if "faster_than_sound" in scored["flags"]:
            warnings.append("This rate cannot pass: the gas would be supersonic at the wellhead.")
            cures = False
        after, before = scored["bottomhole_pressure_pa"], self._today["bottomhole_pressure_pa"]
        return Outcome(
            scored["status"],
            scored["at_risk"],
            cures,
            scored["probability_loaded"],
            scored["rate_ratio"],
            scored["critical_rate_sm3_d"],
            after,
            after - before if after and before else None,
            doubts,
            warnings,
            tubing_id_m=change.tubing_id,
            wellhead_pressure_pa=change.wellhead_pressure or self.pressure,
            lift_gas_rate_sm3_d=change.lift_gas_rate,
        )


def what_if(subject: Subject, asked: Change) -> WhatIf:
    trials = _Trials(subject)
    sizes = [each for each in STANDARD_SIZES if np.pi / 4 * each.id_m**2 < 0.99 * trials.widest_m2]
    strings = trials.run([Change(each.id_m) for each in sizes], [each.od_m for each in sizes])
    options = [
        replace(outcome, tubing=size.name)
        for size, outcome in zip(sizes, strings, strict=True)
        if isinstance(outcome, Outcome)
    ]
    tubing = pressure = lift = None
    if trials.today.status == "loaded" or trials.today.at_risk:
        tubing = next((option for option in options if option.cures), None)
        lowest = subject.scorer.settings.basis.atmosphere_pa
        pressures = (trials.pressure / _steps(trials.pressure / lowest)).tolist()
        pressure = trials.first_cure([Change(wellhead_pressure=each) for each in pressures])
        extra = trials.gas_rate * (_steps(1 + _MOST_LIFT_GAS_SM3_D / trials.gas_rate) - 1)
        lift = trials.first_cure([Change(lift_gas_rate=each) for each in extra.tolist()])

    custom = None if asked == Change() else trials.run([asked])[0]
    if isinstance(custom, str):
        raise InputError(
            custom, next(name for name, value in vars(asked).items() if value is not None)
        )
    time = subject.latest["time"]
    return WhatIf(
        subject.name, time, trials.today, tubing, pressure, lift, options, custom, ASSUMPTIONS
    )


def _steps(most: float) -> Floats:
    """Factors from just over one up to `most`."""
    count = min(int(np.log(most) / np.log(_SEARCH_STEP)), 2000)
    return np.geomspace(1, most, max(count, 0) + 1)[1:]
