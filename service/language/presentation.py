"""Convert results to field or metric units. A result's name ends in its unit, and changes too."""

import math
from dataclasses import fields, is_dataclass
from datetime import UTC, date, datetime, timedelta
from enum import StrEnum
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from liqload.models.limits import Floats
from liqload.service.language.times import DAY_ONE, instant, is_day_count
from liqload.service.language.units import BARREL_M3, MSCF_M3, Dimension, find_unit
from liqload.service.language.vocabulary import TERMS

DIGITS = 7
_MOST_DECIMALS = 15


class Units(StrEnum):
    FIELD = "field"
    METRIC = "metric"


class Shown(NamedTuple):
    """How a result is displayed: as (SI value − offset) / factor, rounded."""

    name: str
    label: str
    factor: float
    offset: float

    def value(self, base: float) -> float:
        return round_one((base - self.offset) / self.factor)

    def values(self, base: Floats) -> Floats:
        return round_all((base - self.offset) / self.factor)


_LABELS = {
    Dimension.GAS_RATE: ("Mscf/d", "Sm3/d"),
    Dimension.LIQUID_RATE: ("bbl/d", "m3/d"),
    Dimension.PRESSURE: ("psia", "bara"),
    Dimension.TEMPERATURE: ("degF", "degC"),
    Dimension.LENGTH: ("ft", "m"),
    Dimension.VELOCITY: ("ft/s", "m/s"),
    Dimension.LINEAR_WEIGHT: ("lb/ft", "kg/m"),
}
_SUFFIXES = {
    "_m_s": Dimension.VELOCITY,
    "_sm3_d": Dimension.GAS_RATE,
    "_m3_d": Dimension.LIQUID_RATE,
    "_pa": Dimension.PRESSURE,
    "_k": Dimension.TEMPERATURE,
    "_m": Dimension.LENGTH,
}
_SMALL_LENGTHS = ("_id", "_od", "_size", "thickness", "diameter")


@cache
def shown(name: str, units: Units) -> Shown | None:
    """Return how to display a result such as `critical_rate_sm3_d`, or None if it has no unit."""
    if name.endswith("_sm3_m3"):
        stem, scf_bbl = name.removesuffix("_sm3_m3"), MSCF_M3 / 1000 / BARREL_M3
        if units is Units.FIELD:
            return Shown(f"{stem}_scf_bbl", "scf/bbl", scf_bbl, 0)
        return Shown(name, "Sm3/m3", 1, 0)
    if name.endswith("_sm3"):
        rate = _shown(name.removesuffix("_sm3"), Dimension.GAS_RATE, units)
        return rate._replace(name=rate.name.removesuffix("_d"), label=rate.label.removesuffix("/d"))
    for suffix, dimension in _SUFFIXES.items():
        if name.endswith(suffix):
            return _shown(name.removesuffix(suffix), dimension, units)
    return None


@cache
def shown_input(name: str, units: Units) -> Shown | None:
    """Return how to display an input such as `tubing_id`, or None if it has no unit."""
    dimension = TERMS[name].dimension if name in TERMS else None
    return _shown(name, dimension, units) if dimension in _LABELS else None


def _shown(stem: str, dimension: Dimension, units: Units) -> Shown:
    small = dimension is Dimension.LENGTH and stem.endswith(_SMALL_LENGTHS)
    label = (("in", "mm") if small else _LABELS[dimension])[units is Units.METRIC]
    unit = find_unit(dimension, label)
    if stem.endswith("_change"):
        label = label.removesuffix("a")  # a difference is neither gauge nor absolute
    return Shown(f"{stem}_{label.lower().replace('/', '_')}", label, unit.factor, unit.offset)


def present(result: Any, units: Units) -> Any:
    """Convert a result, nested to any depth, to JSON values, and rename its keys to match."""
    if isinstance(result, dict):
        converted = {}
        for name, value in result.items():
            if name == "inputs":
                converted[name] = present_inputs(value, units)
            elif name in _KEYED_BY_DATA and isinstance(value, dict):
                converted[name] = value
            elif (how := shown(name, units)) is not None:
                converted[how.name] = _convert(value, how)
            else:
                converted[name] = value if type(value) in _PLAIN else present(value, units)
        return converted
    if isinstance(result, list | tuple):
        return [present(item, units) for item in result]
    if is_dataclass(result):
        return present({f.name: getattr(result, f.name) for f in fields(result)}, units)
    return time_text(result) if isinstance(result, date) else result


# The keys of these mappings are flags, file names and a file's headers. Such a key may end like a
# unit, but it does not name a result, so the mapping is passed on as it is.
_KEYED_BY_DATA = {"flags", "files", "options"}
_PLAIN = {str, float, int, bool, type(None)}


def _convert(value: Any, how: Shown) -> Any:
    if isinstance(value, dict):
        return {name: _convert(item, how) for name, item in value.items()}
    if isinstance(value, list):
        return [_convert(item, how) for item in value]
    return None if value is None else how.value(value)


def present_inputs(inputs: Any, units: Units) -> Any:
    """Convert stored inputs to pairs of value and unit, as the API accepts them again."""
    if isinstance(inputs, list):
        return [present_inputs(item, units) for item in inputs]
    if not isinstance(inputs, dict):
        return present(inputs, units)
    converted = {}
    for name, value in inputs.items():
        if name == "conditions":
            converted[name] = value
        elif isinstance(value, float | int) and (how := shown_input(name, units)):
            converted[name] = {"value": how.value(value), "unit": how.label}
        else:
            converted[name] = present_inputs(value, units)
    return converted


def quantity_text(name: str, base: float) -> str:
    both = [shown_input(name, units) for units in Units]
    field, metric = (f"{_short(how.value(base))} {how.label}" if how else "" for how in both)
    return f"{field} ({metric})" if field else f"{base:g}"


def _short(value: float) -> str:
    return f"{value:,.0f}" if 1e4 <= abs(value) < 1e10 else f"{value:.4g}"


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def time_text(time: date) -> str:
    if is_day_count(time):
        return f"day {(instant(time) - instant(DAY_ONE)) / timedelta(1) + 1:.9g}"
    if isinstance(time, datetime):
        return time.astimezone(UTC).isoformat().replace("+00:00", "Z")
    return time.isoformat()


def as_json_times(values: dict[str, Any]) -> dict[str, Any]:
    return {k: time_text(v) if isinstance(v, date) else v for k, v in values.items()}


def round_one(value: float) -> float:
    """Round a number to seven significant figures, keeping all digits before the decimal point."""
    if not value or not math.isfinite(value):
        return value
    scale = 10.0 ** min(max(DIGITS - 1 - math.floor(math.log10(abs(value))), 0), _MOST_DECIMALS)
    return round(value * scale) / scale


def round_all(values: Floats, digits: int = DIGITS) -> Floats:
    """Round as `round_one` does. Seven figures hide the last-bit differences between batches."""
    with np.errstate(divide="ignore", invalid="ignore"):
        decimals = np.fmin(digits - 1 - np.floor(np.log10(np.abs(values))), _MOST_DECIMALS)
    scale = _POWERS[np.maximum(decimals, 0).astype(np.intp)]
    return np.rint(values * scale) / scale


_POWERS = np.array([10.0**power for power in range(_MOST_DECIMALS + 1)])
