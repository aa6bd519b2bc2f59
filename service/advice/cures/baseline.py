"""The well as it is, which every cure is compared with: its flow, its string and its reservoir."""

import math
from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from functools import cached_property
from typing import Any, Literal

import numpy as np

from liqload.models.cures.forecast import Case, Well
from liqload.models.cures.recent_flow import RecentFlow, is_full
from liqload.models.history.day import Day
from liqload.models.history.own_critical import Factor, OwnCritical
from liqload.models.history.review import THRESHOLDS
from liqload.models.limits import Floats, Range
from liqload.models.well.liquid_column import WATER_HEAD_PA_M, tubing_heads
from liqload.models.well.model import Priors
from liqload.service.advice.casing_side import CasingSide, at_rest_pa, casing_side
from liqload.service.advice.cures.hardware import Hardware
from liqload.service.advice.cures.outcome import Change
from liqload.service.advice.well_study import WellStudy
from liqload.service.language.vocabulary import SURFACE_PRESSURES, TERMS
from liqload.service.scoring.inputs import as_record
from liqload.service.scoring.readings import Record

InflowBasis = Literal["reservoir_pressure", "bounds", "fixed"]
FEWEST_DAYS = 14  # of flow, for a forecast
_GAUGES = (*SURFACE_PRESSURES, "bottomhole_pressure")
_LIQUIDS = {"water_rate": "water", "condensate_rate": "condensate"}
_LIQUID_DAYS = 90  # of flow, over which the ratio of liquid to gas is taken
_SHUT_IN_DAYS = 180  # an older shut-in no longer shows the reservoir's pressure
_GAUGE_ERROR = 0.05  # as a share of a reservoir pressure that was given
# A well that is loading, or has lately lost this share, is taken to be no higher than critical.
_CLEARLY_LOSING = 0.1
_SURFACE_PA = np.geomspace(5e4, 1.2e8, 60)


class Baseline:
    """A well as it has lately been, with one reading that shows it free of liquid.

    flow: None if it has too few full days on its present string for a forecast. `record` is then
        its last reading.
    recompleted_on: the day of a new string that it has not yet flowed through.
    rate, pressure: those of `record`, whose prediction is `today`.
    """

    def __init__(self, study: WellStudy) -> None:
        self.study, self.recompleted_on = study, _recompleted_on(study)
        latest = as_record(study.latest)
        flow = RecentFlow.of(study.history.on_this_completion)
        self.flow = flow if flow and flow.flowing_days >= FEWEST_DAYS else None
        self.record = _at_its_clear_rate(latest, self.flow, study) if self.flow else latest
        if self.recompleted_on:  # what the gauges showed was true of the old string
            pressure = study.resolve([self.record]).values["wellhead_pressure"].item()
            moved = self.changed(**dict.fromkeys(_GAUGES) | {"wellhead_pressure": pressure})
            self.record, self.flow = moved._replace(time=self.recompleted_on), None
        record = self.changed(bottomhole_pressure=None)
        self.today = study.rescore(record)
        self.resolved, self.profile = study.resolve([record]), study.profile([record])
        self.values = {name: column.item() for name, column in self.resolved.values.items()}
        self.rate: float = self.values["gas_rate"]
        self.pressure: float = self.values["wellhead_pressure"]
        self.hardware = Hardware.of(record, self.resolved)
        self.casing_side: CasingSide | None = casing_side(
            record.values.get("casing_pressure"), self.resolved, self.profile
        )

    @property
    def rate_now(self) -> float:
        """Return its rate while flowing, over good days and bad."""
        return self.flow.rate if self.flow else self.rate

    @property
    def is_rate_held(self) -> bool:
        """Return whether nothing shows how its rate would answer to a change."""
        return self.inflow_basis == "fixed" and not self.flow

    @property
    def lost_share(self) -> float:
        return self.flow.lost_share if self.flow else 0.0

    @property
    def line_pressure(self) -> float:
        """Return the line pressure, or the wellhead's if none was given."""
        given, possible = self.record.values.get("line_pressure"), TERMS["line_pressure"].possible
        return float(given if given and possible.low <= given <= possible.high else self.pressure)

    @property
    def gray_error_pa(self) -> float:
        """Return a gauge's or the casing's bottomhole pressure less Gray's, or 0 with neither."""
        from_casing = self.casing_side and self.casing_side.bottomhole_pressure_pa
        known = self.record.values.get("bottomhole_pressure") or from_casing
        gray = self.today["bottomhole_pressure_pa"]
        return known - gray if known and gray else 0.0

    @cached_property
    def shut_in_pressure(self) -> float | None:
        """Return the highest shut-in pressure at the surface since half a year before it flowed."""
        days = [each.day for each in self.study.history.series]
        since = (self.flow.last.day if self.flow else days[-1]).number if days else 0
        closed = [e for e in days if not e.rate and e.number > since - _SHUT_IN_DAYS]
        highest = max((max(e.pressure, e.casing_pressure or 0) for e in closed), default=0)
        return highest if highest > 1.1 * self.pressure else None

    @cached_property
    def own_critical(self) -> Factor | None:
        """Return its critical rate over the classifier's, if its own losses have measured that.

        Slumps say nothing of the rate that would clear a standing column. The rate at which the
        well last flowed clear does.
        """
        flow, own = self.flow, None
        if flow and flow.last.has_slumped and not flow.is_chronic:
            own = flow.last.own
        elif flow and (clear := flow.last_clear):
            learner = OwnCritical()
            learner.slumped(flow.last.day, clear.number, clear.over_critical(clear.rate))
            own = learner.factor(flow.last.day)
        return self._no_lower_than_today(own) or own

    def _no_lower_than_today(self, own: Factor | None) -> Factor | None:
        """Return a critical rate raised to today's, if the well clearly loses gas above it."""
        factor = own or self._classifiers
        ratio = (self.rate + self.helping_gas(Change())) / self._critical_rate(self.today)
        is_losing = self.lost_share >= _CLEARLY_LOSING or (self.flow and self.flow.last.is_losing)
        if not is_losing or ratio <= factor.median:
            return None
        return Factor(*(each * ratio / factor.median for each in factor))

    @property
    def _classifiers(self) -> Factor:
        model = self.study.scorer.model
        return OwnCritical().factor(Day(0, 0, spreads=(model.spread_low, model.spread)))

    @cached_property
    def inflow_basis(self) -> InflowBasis:
        if not self.hardware.depth_m:
            return "fixed"
        if self._at_surface("reservoir_pressure") > self._flowing_pressure:
            return "reservoir_pressure"
        is_bounded = self._at_surface("initial_reservoir_pressure") > self._flowing_pressure
        is_seen = self.flow and (self.flow.last.signs.inflow_known or self.shut_in_pressure)
        return "bounds" if is_bounded or is_seen else "fixed"

    @cached_property
    def well(self) -> Well:
        (present,), flowing = self.cases([Change()]), self._flowing_pressure
        unexplained = flowing**2 - present.pressure**2
        unexplained -= present.friction * (self.rate + present.lift_gas) ** 2
        reservoir, limits = self._reservoir(flowing)
        onset = self.own_critical or self._classifiers
        restriction = max(unexplained, 0) / self.rate**2
        well = Well(present, restriction, self.rate_now, self.rate, reservoir, limits, onset)
        if not (flow := self.flow):
            return well
        return replace(
            well,
            uptime=flow.uptime,
            depletion=flow.depletion,
            scatter=flow.scatter,
            productivity_doubt=min(flow.well.productivity_doubt, 1.0),
        )

    def cases(self, changes: Sequence[Change]) -> list[Case]:
        """Return the tubing and the critical rate that the well would have after each change.

        A change that cannot be scored has NaN in its case.
        """
        records = [self.after(change, self.rate) for change in changes]
        scored = self.study.score(records)
        carried, friction = self._heads(records, [e["status"] != "rejected" for e in scored])
        head = np.maximum(self._clear_head + carried - self._present_heads[0], 0)
        pressure = head + [record.values["wellhead_pressure"] for record in records]
        if self.inflow_basis == "fixed":  # a rise is counted, and a fall is not
            pressure = np.maximum(pressure, self.pressure + self._clear_head)
            friction = np.maximum(friction, self._present_heads[1])
        return [
            Case(
                pressure[place].item(),
                friction[place].item(),
                self._critical_rate(scored[place]),
                lift_gas=record.values["lift_gas_rate"],
                helping_gas=self.helping_gas(change, scored[place]),
                is_workover=bool(change.tubing_id),
            )
            for place, (change, record) in enumerate(zip(changes, records, strict=True))
        ]

    def helping_gas(self, change: Change, scored: Any = None) -> float:
        """Return the lift gas after a change, or 0 if it is injected too shallow to help."""
        is_shallow = "shallow_injection" in (scored or self.today).get("flags", ())
        return 0.0 if is_shallow else self.after(change, self.rate).values["lift_gas_rate"]

    def after(self, change: Change, rate: float) -> Record:
        """Return a reading of the well after a change, free of liquid and at the given rate."""
        values: dict[str, Any] = dict.fromkeys(_GAUGES) | {
            "gas_rate": rate,
            "wellhead_pressure": change.wellhead_pressure or self.pressure,
            "lift_gas_rate": max(self.values["lift_gas_rate"] + (change.lift_gas_rate or 0), 0),
        }
        if change.tubing_id:
            # The fit is checked apart, so that a string that is too wide is still listed.
            values |= {"tubing_id": change.tubing_id, "tubing_od": change.tubing_id * 1.001}
            values |= {"flow_path": "tubing", "tubing_weight": None}
            values |= {"tubing_depth": self.hardware.depth_m}
        return self.changed(**values)

    def changed(self, **values: Any) -> Record:
        """Return `record` with other values. None removes one, and liquids follow the gas."""
        own = self.record.values
        scale = values.get("gas_rate", own["gas_rate"]) / own["gas_rate"]
        merged = own | {name: own[name] * scale for name in _LIQUIDS if name in own} | values
        return self.record._replace(values={k: v for k, v in merged.items() if v is not None})

    def at_bottom(self, surface_pa: Floats) -> Floats:
        """Return the bottomhole pressures under a still column of gas."""
        return np.interp(surface_pa, _SURFACE_PA, self._gas_column)

    @cached_property
    def _gas_column(self) -> Floats:
        return at_rest_pa(_SURFACE_PA, self.profile)

    def _at_surface(self, name: str) -> float:
        """Return a reservoir pressure that was given, as the surface would show it, or NaN."""
        return float(np.interp(self.values[name], self._gas_column, _SURFACE_PA))

    def _reservoir(self, flowing: float) -> tuple[float, Range]:
        """Return the likely reservoir pressure at the surface, and what it must lie between."""
        if self.inflow_basis == "reservoir_pressure":
            given = self._at_surface("reservoir_pressure")
            error = min(_GAUGE_ERROR * given, (given - flowing) / 2)
            return given, Range(given - error, given + error)
        fitted = self.flow.well.reservoir_pressure if self.flow else 0.0
        least = (1 + _GAUGE_ERROR) * flowing
        likely = fitted if fitted > least else Priors().reservoir_factor * least
        low = max(least, self.shut_in_pressure or 0)
        initial = self._at_surface("initial_reservoir_pressure")
        limits = Range(low, initial if initial > low else math.inf)
        return min(max(likely, limits.low), limits.high), limits

    @cached_property
    def _flowing_pressure(self) -> float:
        """Return the model's p at the clear rate, which is at least what dry gas would need."""
        lifted = self.rate + self.values["lift_gas_rate"]
        dry = math.sqrt(self.pressure**2 + self._present_heads[1] * lifted**2)
        return max(self.flow.clear_pressure, dry) if self.flow else dry

    @cached_property
    def _clear_head(self) -> float:
        """Return the pressure that a clear flow's own liquid adds, as far as the model has any."""
        carried, friction = self._present_heads
        lifted = self.rate + self.values["lift_gas_rate"]
        seen = math.sqrt(self._flowing_pressure**2 - friction * lifted**2) - self.pressure
        tvd = self.profile.grid.tvd_m[-1].item()
        return min(seen, carried + WATER_HEAD_PA_M * THRESHOLDS.clear_column * tvd)

    @cached_property
    def _present_heads(self) -> list[float]:
        return [each.item() for each in self._heads([self.after(Change(), self.rate)], [True])]

    def _heads(self, records: Sequence[Record], is_scored: list[bool]) -> Floats:
        """Return the pressure that each reading's carried liquid adds, and its R for dry gas."""
        found = np.where(is_scored, 0.0, np.nan) * np.ones((2, 1))
        resolved = self.study.resolve(records)
        counts = resolved.geometry.section_count * is_scored * bool(self.hardware.depth_m)
        gas = resolved.values["gas_rate"] + resolved.values["lift_gas_rate"]
        for count in set(counts.tolist()) - {0}:
            rows = (counts == count).nonzero()[0]
            stream = resolved.stream(rows, self.study.scorer.settings)
            with np.errstate(all="ignore"):
                heads = tubing_heads(stream, resolved.geometry.conduits(rows), np.nan * rows)
            found[:, rows] = WATER_HEAD_PA_M * heads.carried_m, heads.friction_pa2 / gas[rows] ** 2
        return found

    @staticmethod
    def _critical_rate(scored: Any) -> float:
        is_scored = scored["status"] != "rejected"
        return scored["methods"]["classifier"]["critical_rate_sm3_d"] if is_scored else math.nan


def _recompleted_on(study: WellStudy) -> date | None:
    """Return the day of a new string that the well has not yet flowed through, if it has one."""
    well, flowed = study.wells.get(study.name), study.state.latest_flowing
    if not (well and flowed):
        return None
    present = well.completion_on(study.today)
    is_new = present is not well.completion_on(date.fromordinal(flowed.day))
    return present.effective_from if is_new and flowed.day <= study.today.toordinal() else None


def _at_its_clear_rate(latest: Record, flow: RecentFlow, study: WellStudy) -> Record:
    """Return a reading at the well's clear rate, with its last full days' pressures and liquid."""
    last = flow.last.day
    measured = {
        "gas_rate": flow.clear_rate,
        "wellhead_pressure": flow.well.wellhead_pressure,
        "casing_pressure": last.casing_pressure and min(last.casing_pressure, flow.clear_pressure),
        "line_pressure": last.line_pressure,
        "bottomhole_pressure": None if flow.last.is_losing else last.bottomhole_pressure,
        "lift_gas_rate": last.lift_gas or None,
    }
    # A loaded well brings less of its liquid to the surface, so good days come first.
    flowed = [each.day for each in study.history.on_this_completion if is_full(each)]
    good = [each for each in study.history.good_days if last.number - each.number < 365]
    for name, in_day in _LIQUIDS.items():
        days = (good if len(good) >= 30 else flowed)[-_LIQUID_DAYS:]
        given = np.array([(getattr(each, in_day), each.rate) for each in days], dtype=float)
        liquid, gas = given[~np.isnan(given[:, 0])].sum(axis=0).tolist()
        measured[name] = flow.clear_rate * liquid / gas if gas else None
    kept = {k: v for k, v in latest.values.items() if k not in (*_GAUGES, *measured)}
    return latest._replace(values=kept | {k: v for k, v in measured.items() if v is not None})
