"""The usual well worked through: its string, its bottomhole pressure and its inflow."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from liqload.models.limits import Floats, Range
from liqload.models.well.inflow import EXPONENTS, fitted_exponents
from liqload.service.advice.casing_side import CasingSide, at_rest_pa, casing_side
from liqload.service.advice.cures.outcome import Change
from liqload.service.advice.cures.reservoir import Basis, Evidence, Reservoir
from liqload.service.advice.cures.usual import Usual
from liqload.service.advice.subject import Subject
from liqload.service.scoring.geometry import Setup
from liqload.service.scoring.readings import Readings, Record

# The rates at which tubing curves are worked out, over the usual rate.
_RATES = np.geomspace(1 / 8, 8, 25)


@dataclass(frozen=True)
class Hardware:
    """What is in the hole. Sizes are NaN where they are not known."""

    flow_path: str
    bores_m: list[float]
    tubing_od_m: float
    casing_id_m: float
    depth_m: float | None
    has_packer: bool


class Start:
    def __init__(self, subject: Subject) -> None:
        self.subject, self.usual = subject, Usual.of(subject)
        record = self.usual.changed(bottomhole_pressure=None)
        self.today = subject.rescore(record)
        self.resolved, self.profile = subject.resolve([record]), subject.profile([record])
        self.values = {name: column.item() for name, column in self.resolved.values.items()}
        self.rate: float = self.values["gas_rate"]
        self.pressure: float = self.values["wellhead_pressure"]
        self.rates = self.rate * _RATES
        self.casing_side: CasingSide | None = casing_side(
            record.values.get("casing_pressure"), self.resolved, self.profile
        )
        # A gauge is believed before the casing side, and that before Gray.
        self.bottomhole_pressure_pa: float | None = self.usual.record.values.get(
            "bottomhole_pressure"
        ) or (
            self.casing_side.bottomhole_pressure_pa
            if self.casing_side
            else self.today["bottomhole_pressure_pa"]
        )

    @property
    def line_pressure(self) -> float:
        """Where none is given, the wellhead is taken to be open to the line."""
        return float(self.usual.record.values.get("line_pressure") or self.pressure)

    @cached_property
    def hardware(self) -> Hardware:
        readings, geometry = Readings.of("reading", [self.usual.record]), self.resolved.geometry
        sections = Setup.of(readings, self.resolved.completions).sections
        return Hardware(
            str(geometry.flow_path.item()),
            sections["tubing_id"].ravel().tolist(),
            np.fmax.reduce(sections["tubing_od"].ravel()).item(),
            np.fmin.reduce(sections["casing_id"].ravel()).item(),
            geometry.end_m[-1].item() or None,
            bool(self.resolved.completions[0].packer),
        )

    def record(self, change: Change, rate: float) -> Record:
        """The usual reading, with the change made and at another rate."""
        values: dict[str, Any] = dict.fromkeys(
            ("tubing_pressure", "casing_pressure", "bottomhole_pressure")
        )
        values |= {
            "gas_rate": rate,
            "wellhead_pressure": change.wellhead_pressure or self.pressure,
            "lift_gas_rate": max(self.values["lift_gas_rate"] + (change.lift_gas_rate or 0), 0),
        }
        if change.tubing_id:
            # Whether it fits is judged apart, so that a string which does not is still listed.
            values |= {"tubing_id": change.tubing_id, "tubing_od": change.tubing_id * 1.001}
            values |= {"flow_path": "tubing", "tubing_weight": None}
            values |= {"tubing_depth": self.hardware.depth_m}
        return self.usual.changed(**values)

    def tubing_curves(self, changes: Sequence[Change]) -> Floats:
        """(change, rate). Gray's, moved so that today's passes through what the well shows."""
        records = [self.record(change, rate) for change in changes for rate in self.rates.tolist()]
        gray = self.subject.bottomhole_pressures(records).reshape(len(changes), -1)
        wellhead = np.array([[each.wellhead_pressure or self.pressure] for each in changes])
        return np.maximum(gray + self.gray_error_pa, wellhead)

    @property
    def gray_error_pa(self) -> float:
        known, gray = self.bottomhole_pressure_pa, self.today["bottomhole_pressure_pa"]
        return known - gray if known and gray else 0.0

    @cached_property
    def reservoir_range(self) -> tuple[Basis, Range] | None:
        if not (self.hardware.depth_m and self.bottomhole_pressure_pa):
            return None
        given, initial = (
            None if np.isnan(self.values[name]) else self.values[name]
            for name in ("reservoir_pressure", "initial_reservoir_pressure")
        )
        shut_in = self.usual.shut_in_pressure_pa
        at_bottom = at_rest_pa(shut_in, self.profile) if shut_in else None
        tvd = self.profile.grid.tvd_m[-1].item()
        evidence = Evidence(self.bottomhole_pressure_pa, given, initial, at_bottom, tvd)
        return evidence.reservoir_range()

    @cached_property
    def exponents(self) -> Range:
        """The history can narrow it only against a reservoir pressure that is known."""
        good, found = self.usual.good, self.reservoir_range
        if not (good and found and found[0] == "reservoir_pressure"):
            return EXPONENTS
        records = [self.usual.record._replace(values=each.values) for each in good]
        is_computed = np.array(["bottomhole_pressure" not in each.values for each in good])
        pressures = self.subject.bottomhole_pressures(records) + self.gray_error_pa * is_computed
        rates = np.array([each.values["gas_rate"] for each in good])
        return fitted_exponents(rates, pressures, self.values["reservoir_pressure"])

    @cached_property
    def reservoir(self) -> Reservoir | None:
        if self.reservoir_range is None:
            return None
        (curve,) = self.tubing_curves([Change()])
        if not np.isfinite(curve).all():
            return None
        return Reservoir.of(self.rate, self.rates, curve, self.reservoir_range[1], self.exponents)
