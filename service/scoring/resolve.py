"""Join readings to their wells, fill the gaps, and reject what cannot be scored."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self, TypeVar

import numpy as np

from liqload.models.arrays import distinct, filled
from liqload.models.history.thresholds import Thresholds
from liqload.models.limits import Floats, Mask, Range
from liqload.models.well import gas, stream
from liqload.models.well.grid import Indices
from liqload.service.language.units import BARREL_M3, MSCF_M3, PSI_PA
from liqload.service.language.vocabulary import (
    RATES,
    READING_NUMBERS,
    SECTION,
    SURFACE_PRESSURES,
    TERMS,
)
from liqload.service.scoring.geometry import NO_COMPLETION, Geometry, Setup
from liqload.service.scoring.readings import Findings, Readings
from liqload.service.scoring.wells import Completion, Well, Wells, out_of_range
from liqload.service.settings import Settings

_DAY_S = 86_400
# Every input without a check of its own. Hours down come first, since they give the hours on.
_OWN_CHECKS = ("gas_rate", *SURFACE_PRESSURES, "bottomhole_pressure", "line_pressure")
_CHECKED = [
    name for name in dict.fromkeys(("hours_down", *READING_NUMBERS)) if name not in _OWN_CHECKS
]
_HYDROCARBONS = Range(0.49, 1.81)
_DEFAULTS = {
    "gas_gravity": 0.65,
    "wellhead_temperature": 559.67 / 1.8,
    "condensate_gravity": 64.6,  # 45 lb/ft³, as Turner took it
    "water_gravity": stream.BRINE_DENSITY_KG_M3 / 1000,
}
# A value outside these is possible, but a slip between M and MM, or Pa and kPa, is likelier.
_PLAUSIBLE = {
    "gas_rate": Range(5 * MSCF_M3, 200_000 * MSCF_M3),
    "water_rate": Range(0, 8_000 * BARREL_M3),
    "condensate_rate": Range(0, 8_000 * BARREL_M3),
    "wellhead_pressure": Range(5 * PSI_PA, 20_000 * PSI_PA),
}


_Value = TypeVar("_Value")


@dataclass(frozen=True)
class _Owners:
    wells: list[Well | None]
    index: Indices

    @classmethod
    def of(cls, readings: Readings, wells: Wells) -> Self:
        names, index = distinct(readings.well)
        return cls([wells.get(name) if name else None for name in names], index)

    def by_row(self, of_each_well: list[_Value]) -> list[_Value]:
        return [of_each_well[each] for each in self.index.tolist()]

    def where(self, of_each_well: list[bool]) -> Mask:
        return np.array(of_each_well, dtype=bool)[self.index]


@dataclass(frozen=True)
class Resolved:
    """A batch of readings joined to their wells, with defaults in place of missing values.

    `values` has every input of the physics, with `wellhead_pressure` that of the flow path.
    `screened` marks the flowing monthly rows that lack a bore or a pressure. No method can judge
    them, but they are not rejected, since their gas counts in the well's history.
    """

    wells: list[Well | None]
    completions: list[Completion]
    values: dict[str, Floats]
    geometry: Geometry
    flowing: Mask
    lifts: list[str | None]
    is_water_gravity_assumed: Mask
    may_be_injecting: Mask
    screened: Mask

    @classmethod
    def of(cls, readings: Readings, wells: Wells, settings: Settings, findings: Findings) -> Self:
        owners = _Owners.of(readings, wells)
        found = owners.by_row(owners.wells)
        completions = _completions(readings, owners, settings, findings)
        everywhere = np.ones(len(readings), dtype=bool)
        gas_rate = readings.number("gas_rate")
        check(readings, "gas_rate", everywhere, findings)
        findings.reject(np.isnan(gas_rate), "gas_rate", "gas_rate is missing")
        sized = np.any([~np.isnan(readings.number(name)) for name in SECTION], axis=0)
        is_unknown = ~sized & owners.where([well is None for well in owners.wells])
        is_monthly = _is_monthly(readings)
        findings.reject(
            is_unknown & ~is_monthly, "well", lambda index: _unknown_well(readings.well[index])
        )

        flowing = gas_rate > 0
        for name in _CHECKED:
            if name in readings.numbers or name in readings.unreadable:
                check(readings, name, flowing | (readings.number(name) < 0), findings)
        setup = Setup.of(readings, completions)
        of_geometry = Findings(len(readings))
        surveys = owners.by_row(
            [well.survey.path if well and well.survey else None for well in owners.wells]
        )
        geometry = Geometry.of(setup, surveys, of_geometry)
        lacks_bore = is_monthly & np.isnan(geometry.area_m2).any(axis=0)
        for index, rejection in of_geometry.rejections.items():
            if flowing[index] and not lacks_bore[index]:
                findings.rejections.setdefault(index, rejection)
        findings.flags |= of_geometry.flags
        has_bore = ~np.isnan(
            np.fmin(readings.number("tubing_id"), readings.number("tubing_weight"))
        )
        size_alone = ~np.isnan(readings.number("tubing_od")) & ~has_bore
        findings.flag("tubing_size_not_used", size_alone & (geometry.flow_path == "tubing"))

        values = setup.values | {name: filled(readings.number(name), 0) for name in RATES}
        usual = values["usual_pressure"]
        values |= _pressures(readings, geometry, usual, flowing, is_monthly, findings)
        lacks_pressure = is_monthly & ~(values["wellhead_pressure"] > 0)
        findings.flag("screened_without:bore", lacks_bore)
        findings.flag("screened_without:pressure", lacks_pressure)
        findings.flag("unknown_well", is_unknown)
        lifts = _lifts(readings, completions)
        values["lift_gas_rate"] = _lift_gas(readings, lifts, findings)
        _flag_rates(readings, values, flowing, findings)
        injecting = (values["lift_gas_rate"] > 0) | findings.flags.get("assumed_no_lift_gas", False)
        has_no_gravity = np.isnan(values["water_gravity"])
        _assume(values, geometry.datum_m > 0, findings)
        _check_gas(values, flowing, findings)
        screened = flowing & (lacks_bore | lacks_pressure)
        return cls(
            found,
            completions,
            values,
            geometry,
            flowing,
            lifts,
            has_no_gravity,
            injecting,
            screened,
        )

    def choice(self, name: str) -> Floats:
        """Return a yes or no of each reading's completion, as 1 or 0, or NaN if it is not given."""
        kinds, kind = self._distinct_completions
        return np.array([each.choices.get(name, np.nan) for each in kinds], dtype=float)[kind]

    @cached_property
    def _distinct_completions(self) -> tuple[list[Completion], Indices]:
        return distinct(self.completions)

    @cached_property
    def has_open_annulus(self) -> Mask:
        """Return where the casing holds still gas, open to the tubing: no packer or injection."""
        is_plain = (self.choice("packer") != 1) & ~self.may_be_injecting
        return np.asarray((self.geometry.flow_path == "tubing") & is_plain)

    def stream(self, rows: Indices, settings: Settings) -> stream.Stream:
        values = {name: column[rows] for name, column in self.values.items()}
        _, standard_pa, standard_k = settings.reference
        gravity = values["gas_gravity"]
        standard_density = gas.standard_density_kg_m3(gravity, standard_pa, standard_k)
        known_depth = self.geometry.datum_m[rows] > 0
        return stream.Stream(
            gas=gas.Gas.of(gravity, values["co2_fraction"], values["h2s_fraction"]),
            gas_rate_kg_s=values["gas_rate"] * standard_density / _DAY_S,
            water_rate_m3_s=values["water_rate"] / _DAY_S,
            condensate_rate_m3_s=values["condensate_rate"] / _DAY_S,
            water_density_kg_m3=values["water_gravity"] * 1000,
            condensate_density_kg_m3=stream.density_from_api_kg_m3(values["condensate_gravity"]),
            wellhead_pressure_pa=values["wellhead_pressure"],
            wellhead_temperature_k=values["wellhead_temperature"],
            lift_gas_kg_s=values["lift_gas_rate"] * standard_density / _DAY_S,
            injection_md_m=filled(values["lift_gas_depth"], np.inf),
            bottomhole_pressure_pa=values["bottomhole_pressure"],
            bottomhole_temperature_k=np.where(
                known_depth, values["bottomhole_temperature"], np.nan
            ),
        )


def check(readings: Readings, name: str, needed: Mask, findings: Findings) -> None:
    if unreadable := readings.unreadable.get(name):
        where = np.zeros(len(readings), dtype=bool)
        where[list(unreadable)] = True
        findings.reject(where & needed, name, unreadable.__getitem__)
    if (values := readings.numbers.get(name)) is not None:
        impossible = TERMS[name].possible.excludes(values) & ~np.isnan(values)
        findings.reject(impossible & needed, name, lambda index: out_of_range(name, values[index]))


def _is_monthly(readings: Readings) -> Mask:
    is_long = readings.number("hours_covered") > 24 * Thresholds.sparse_days + 12
    for index in is_long.nonzero()[0].tolist():
        is_long[index] = bool(readings.well[index] and readings.time[index])
    return is_long


def _unknown_well(name: str | None) -> str:
    if name is None:
        return "no well is named, and the reading has no tubing_id or casing_id of its own"
    return f"unknown well '{name}': add it to the wells, or give tubing_id with the reading"


def _completions(
    readings: Readings, owners: _Owners, settings: Settings, findings: Findings
) -> list[Completion]:
    latest = [well.completions[-1] if well else NO_COMPLETION for well in owners.wells]
    completions = owners.by_row(latest)
    early, undated = np.zeros((2, len(readings)), dtype=bool)
    # Only a well with a dated completion has a choice of them.
    dated = owners.where([bool(each.effective_from) for each in latest]).nonzero()[0].tolist()
    times = {readings.time[index] for index in dated}
    days = {time: time and settings.calendar.day_of(time) for time in times}
    for index in dated:
        well, day = owners.wells[owners.index[index]], days[readings.time[index]]
        assert well
        completion = completions[index] = well.completion_on(day)
        if day is None:
            undated[index] = len(well.completions) > 1
        elif completion.effective_from and day < completion.effective_from:
            early[index] = True
    findings.flag("before_first_completion", early)
    findings.flag("assumed_latest_completion", undated)
    findings.flag(
        "well_retired", owners.where([bool(well and well.retired) for well in owners.wells])
    )
    return completions


def _pressures(
    readings: Readings,
    geometry: Geometry,
    usual: Floats,
    flowing: Mask,
    is_monthly: Mask,
    findings: Findings,
) -> dict[str, Floats]:
    """Return the flow path's wellhead pressure, or the usual one, and any measured downhole."""
    in_tubing = geometry.flow_path == "tubing"
    own = np.where(
        in_tubing, readings.number("tubing_pressure"), readings.number("casing_pressure")
    )
    general = readings.number("wellhead_pressure")
    use_general = ~(own > 0) & (general > 0)
    pressure = np.where(use_general, general, own)
    use_usual = np.isnan(own) & np.isnan(general) & ~np.isnan(usual)
    findings.flag("assumed_usual_pressure", use_usual)
    pressure = np.where(use_usual, usual, pressure)
    paths = {"tubing_pressure": in_tubing, "casing_pressure": ~in_tubing}
    for name, on_path in paths.items():
        check(readings, name, flowing & on_path & ~use_general & (own != 0), findings)
    check(readings, "wellhead_pressure", flowing & ~(own > 0) & (general != 0), findings)
    for name, on_path in paths.items():
        reason = f"gas is flowing, but {name} and wellhead_pressure are missing or zero"
        findings.reject(flowing & on_path & ~(pressure > 0) & ~is_monthly, name, reason)

    if (line := readings.numbers.get("line_pressure")) is not None:  # no status depends on it
        is_impossible = TERMS["line_pressure"].possible.excludes(line) & ~np.isnan(line)
        findings.flag("dropped:line_pressure", is_impossible & (line != 0))

    measured = readings.number("bottomhole_pressure")
    check(readings, "bottomhole_pressure", flowing & (measured != 0), findings)
    findings.flag("bottomhole_pressure_ignored", measured == 0)
    measured = np.where(measured == 0, np.nan, measured)
    findings.flag("measured_bottomhole_pressure", ~np.isnan(measured))
    reason = "bottomhole_pressure must be above the pressure at the wellhead"
    findings.reject(flowing & (measured <= pressure), "bottomhole_pressure", reason)
    return {"wellhead_pressure": pressure, "bottomhole_pressure": measured}


def _lifts(readings: Readings, completions: list[Completion]) -> list[str | None]:
    known: dict[Completion, str | None] = {each: each.lift for each in set(completions)}
    pairs = zip(readings.words("lift"), completions, strict=True)
    return [given or known[each] for given, each in pairs]


def _lift_gas(readings: Readings, lifts: list[str | None], findings: Findings) -> Floats:
    injected = readings.number("lift_gas_rate")
    if "gas_lift" in lifts:
        is_gas_lifted = np.array([each == "gas_lift" for each in lifts])
        findings.flag("assumed_no_lift_gas", is_gas_lifted & np.isnan(injected))
    return filled(injected, 0)


def _flag_rates(
    readings: Readings, values: dict[str, Floats], flowing: Mask, findings: Findings
) -> None:
    reason = "gas is flowing, but hours_on is zero"
    findings.reject(flowing & (readings.number("hours_on") == 0), "hours_on", reason)
    findings.flag("assumed_no_water", np.isnan(readings.number("water_rate")))
    findings.flag("assumed_liquid_is_water", values["water_rate"] + values["condensate_rate"] == 0)
    for name, plausible in _PLAUSIBLE.items():
        findings.flag(f"suspect_magnitude:{name}", plausible.excludes(values[name]))


def _assume(values: dict[str, Floats], known_depth: Mask, findings: Findings) -> None:
    """Fill in defaults, flagged where they matter. A bottomhole temperature stays NaN."""
    matters = {
        "condensate_gravity": values["condensate_rate"] > 0,
        "water_gravity": known_depth & (values["water_rate"] > 0),
    }
    for name in ("co2_fraction", "h2s_fraction"):
        values[name] = filled(values[name], 0)
    usual, sour = _DEFAULTS["gas_gravity"], (values["co2_fraction"], values["h2s_fraction"])
    too_light = _HYDROCARBONS.excludes(gas.hydrocarbon_gravity(np.array(usual), *sour))
    gravity = np.where(too_light, gas.mixture_gravity(usual, *sour), usual)
    for name, default in (_DEFAULTS | {"gas_gravity": gravity}).items():
        missing = np.isnan(values[name])
        findings.flag(f"assumed_{name}", missing & matters.get(name, True))
        values[name] = np.where(missing, default, values[name])
    missing = np.isnan(values["bottomhole_temperature"])
    findings.flag("assumed_bottomhole_temperature", missing & known_depth)


def _check_gas(values: dict[str, Floats], flowing: Mask, findings: Findings) -> None:
    mixture = values["gas_gravity"], values["co2_fraction"], values["h2s_fraction"]
    findings.reject(
        flowing & _HYDROCARBONS.excludes(gas.hydrocarbon_gravity(*mixture)),
        "gas_gravity",
        "gas_gravity does not agree with co2_fraction and h2s_fraction",
    )
    coldest = np.fmin(values["wellhead_temperature"], values["bottomhole_temperature"])
    lowest = gas.LOWEST_REDUCED_TEMPERATURE * gas.Gas.of(*mixture).critical_temperature_k
    findings.reject(
        flowing & (coldest < lowest),
        "wellhead_temperature",
        "a gas of this gas_gravity would be partly liquid at this temperature",
    )
