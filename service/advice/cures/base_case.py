"""Work out the base case that cures are compared with: its string, pressures and inflow."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from liqload.models.limits import Floats, Range
from liqload.models.well.inflow import EXPONENTS, fitted_exponents
from liqload.service.advice.casing_side import CasingSide, at_rest_pa, casing_side
from liqload.service.advice.cures.liquid_free import LiquidFree, values_on
from liqload.service.advice.cures.outcome import Change
from liqload.service.advice.cures.reservoir import Evidence, InflowBasis, Reservoir
from liqload.service.advice.well_study import WellStudy
from liqload.service.language.vocabulary import TERMS
from liqload.service.scoring.geometry import Setup
from liqload.service.scoring.readings import Readings, Record

# The rates at which tubing curves are worked out, as multiples of the liquid-free rate.
_RATES = np.geomspace(1 / 8, 8, 25)


@dataclass(frozen=True)
class Hardware:
    """The tubing, casing and packer that are in a well. Sizes are NaN where they are not known."""

    flow_path: str
    bores_m: list[float]
    tubing_od_m: float
    casing_id_m: float
    depth_m: float | None
    has_packer: bool

    @property
    def has_tubing(self) -> bool:
        return self.flow_path != "casing"


class BaseCase:
    """A well as it would flow today free of liquid, against which each cure is measured."""

    def __init__(self, study: WellStudy) -> None:
        self.study, self.liquid_free = study, LiquidFree.of(study)
        record = self.liquid_free.changed(bottomhole_pressure=None)
        self.today = study.rescore(record)
        self.resolved, self.profile = study.resolve([record]), study.profile([record])
        self.values = {name: column.item() for name, column in self.resolved.values.items()}
        self.rate: float = self.values["gas_rate"]
        self.pressure: float = self.values["wellhead_pressure"]
        self.rates = self.rate * _RATES
        self.casing_side: CasingSide | None = casing_side(
            record.values.get("casing_pressure"), self.resolved, self.profile
        )
        # Prefer a downhole gauge, then the figure from the casing pressure, then Gray's.
        self.bottomhole_pressure_pa: float | None = self.liquid_free.record.values.get(
            "bottomhole_pressure"
        ) or (
            self.casing_side.bottomhole_pressure_pa
            if self.casing_side
            else self.today["bottomhole_pressure_pa"]
        )

    @property
    def rate_now(self) -> float:
        """Return the liquid-free gas rate, less the share that has lately been lost to loading."""
        return self.rate * (1 - self.liquid_free.lost_share)

    @property
    def line_pressure(self) -> float:
        """Return the line pressure, or the wellhead pressure if none was given.

        In that case the wellhead is taken to be open to the line.
        """
        given, possible = (
            self.liquid_free.record.values.get("line_pressure"),
            TERMS["line_pressure"].possible,
        )
        return float(given if given and possible.low <= given <= possible.high else self.pressure)

    @cached_property
    def hardware(self) -> Hardware:
        readings = Readings.of("reading", [self.liquid_free.record])
        geometry = self.resolved.geometry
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
        """Return a hypothetical reading of the well, free of liquid and at the given gas rate,
        after a change of tubing, wellhead pressure or lift gas.
        """
        values: dict[str, Any] = dict.fromkeys(
            ("tubing_pressure", "casing_pressure", "bottomhole_pressure")
        )
        values |= {
            "gas_rate": rate,
            "wellhead_pressure": change.wellhead_pressure or self.pressure,
            "lift_gas_rate": max(self.values["lift_gas_rate"] + (change.lift_gas_rate or 0), 0),
        }
        if change.tubing_id:
            # The fit is checked in faults.py, so that a string that is too wide is still listed.
            values |= {"tubing_id": change.tubing_id, "tubing_od": change.tubing_id * 1.001}
            values |= {"flow_path": "tubing", "tubing_weight": None}
            values |= {"tubing_depth": self.hardware.depth_m}
        return self.liquid_free.changed(**values)

    def tubing_curves(self, changes: Sequence[Change]) -> Floats:
        """Return the bottomhole pressure that the well needs to flow, after each proposed change
        (row) and at each gas rate (column).

        The curves are Gray's, shifted so that today's passes through the bottomhole pressure from
        the gauge or the casing side.
        """
        records = [self.record(change, rate) for change in changes for rate in self.rates.tolist()]
        gray = self.study.bottomhole_pressures(records).reshape(len(changes), -1)
        wellhead = np.array([[each.wellhead_pressure or self.pressure] for each in changes])
        return np.maximum(gray + self.gray_error_pa, wellhead)

    @property
    def gray_error_pa(self) -> float:
        """Return how far the bottomhole pressure from a gauge or the casing pressure exceeds that
        of Gray's correlation; 0 if either is unknown.
        """
        known, gray = self.bottomhole_pressure_pa, self.today["bottomhole_pressure_pa"]
        return known - gray if known and gray else 0.0

    @cached_property
    def reservoir_range(self) -> tuple[InflowBasis, Range] | None:
        """Estimate the well's reservoir pressure, and return the kind of evidence used and the
        plausible range, or None if there is too little evidence.
        """
        if not (self.hardware.depth_m and self.bottomhole_pressure_pa):
            return None
        given, initial = (
            None if np.isnan(self.values[name]) else self.values[name]
            for name in ("reservoir_pressure", "initial_reservoir_pressure")
        )
        shut_in = self.liquid_free.shut_in_pressure_pa
        at_bottom = at_rest_pa(shut_in, self.profile) if shut_in else None
        tvd = self.profile.grid.tvd_m[-1].item()
        evidence = Evidence(self.bottomhole_pressure_pa, given, initial, at_bottom, tvd)
        return evidence.reservoir_range()

    @cached_property
    def exponents(self) -> Range:
        """Return the plausible range of the exponent in the well's back-pressure equation.

        The well's history can narrow the range only if the reservoir pressure is known.
        """
        good, found = self.liquid_free.good, self.reservoir_range
        if not (good and found and found[0] == "reservoir_pressure"):
            return EXPONENTS
        liquid_free = self.liquid_free.record
        records = [
            liquid_free._replace(
                values=values_on(self.liquid_free.changed(gas_rate=day.rate).values, [day])
            )
            for day in good
        ]
        is_computed = np.array([day.bottomhole_pressure is None for day in good])
        pressures = self.study.bottomhole_pressures(records) + self.gray_error_pa * is_computed
        rates = np.array([day.rate for day in good])
        return fitted_exponents(rates, pressures, self.values["reservoir_pressure"])

    @cached_property
    def reservoir(self) -> Reservoir | None:
        """Return a random sample of inflow performance curves that fit the well, or None if its
        data do not give any.
        """
        if self.reservoir_range is None:
            return None
        (curve,) = self.tubing_curves([Change()])
        if not np.isfinite(curve).all():
            return None
        return Reservoir.of(self.rate, self.rates, curve, self.reservoir_range[1], self.exponents)
