"""Parse units as engineers spell them. A spelling that could mean two things is refused."""

import re
from dataclasses import dataclass, replace
from enum import StrEnum
from functools import lru_cache
from typing import Literal, NamedTuple, TypeVar

from liqload.models.limits import Floats
from liqload.service.language.errors import InputError
from liqload.service.language.spellings import load_spellings

FOOT_M = 0.3048
INCH_M = 0.0254
POUND_KG = 0.45359237
PSI_PA = POUND_KG * 9.80665 / INCH_M**2
MSCF_M3 = 1000 * FOOT_M**3
BARREL_M3 = 42 * 231 * INCH_M**3
MONTH_H = 365 * 24 / 12

_Amount = TypeVar("_Amount", float, Floats)


class Dimension(StrEnum):
    """A kind of physical quantity. Its value is the base unit in which liqload holds it."""

    GAS_RATE = "Sm3/d"
    LIQUID_RATE = "m3/d"
    LIQUID_RATIO = "m3/Sm3"
    PRESSURE = "Pa(a)"
    TEMPERATURE = "K"
    LENGTH = "m"
    DURATION = "h"
    DENSITY = "kg/m3"
    VISCOSITY = "Pa.s"
    TENSION = "N/m"
    ANGLE = "deg"
    VELOCITY = "m/s"
    LINEAR_WEIGHT = "kg/m"
    FRACTION = "fraction"
    GRAVITY = "sg"
    API_GRAVITY = "API"


class ReferenceConditions(NamedTuple):
    atmosphere_pa: float = 14.696 * PSI_PA
    standard_pressure_pa: float = 14.696 * PSI_PA
    standard_temperature_k: float = 519.67 / 1.8


@dataclass(frozen=True)
class Unit:
    """A unit, as its factor and offset to the base unit.

    relative_to: a gauge pressure is relative to the atmosphere, a normal cubic metre to 0 °C, and
        a time that is given in per cent to the period of its row.
    is_monthly: it is a volume that a calendar month made, such as Mcf/month, or a time in months.
    """

    factor: float
    offset: float = 0.0
    relative_to: Literal["atmosphere", "normal", "period"] | None = None
    is_volume: bool = False
    is_monthly: bool = False

    @property
    def is_relative(self) -> bool:
        return self.relative_to in ("atmosphere", "period")

    def to_base(self, amount: _Amount, reference: ReferenceConditions) -> _Amount:
        """Convert to the base unit, or a volume to m³. A gauge's 0 is no reading, and stays 0."""
        converted = amount * self.factor + self.offset
        if self.relative_to == "atmosphere":
            return converted + reference.atmosphere_pa * (amount != 0)
        if self.relative_to == "normal":
            warming = reference.standard_temperature_k / 273.15
            return converted * warming * 101_325 / reference.standard_pressure_pa
        return converted


class UnknownUnitError(InputError):
    """Text that is not a known unit of the quantity."""


class AmbiguousUnitError(InputError):
    """A unit that could mean two things, such as a bare psi."""


def _spelled(factors: dict[str, float]) -> dict[str, Unit]:
    return {name: Unit(factor) for names, factor in factors.items() for name in names.split()}


def _amounts(volumes: dict[str, float]) -> dict[str, Unit]:
    periods = {"d": 1, "pd": 1, "day": 1, "h": 24, "hr": 24, "hour": 24, "s": 86_400}
    units = {}
    for name, unit in _spelled(volumes).items():
        reference: Literal["normal"] | None = "normal" if "nm3" in name else None
        for period, in_a_day in periods.items():
            slash = "/" if period == "s" else ""  # "bbls" is a plural
            units[name + slash + period] = Unit(unit.factor * in_a_day, relative_to=reference)
        units[name] = Unit(unit.factor, relative_to=reference, is_volume=True)
        for month in ("/m", "pm", "mo", "mth", "mon", "month"):
            units[name + month] = replace(units[name], is_monthly=True)
    return units


_PRESSURES = _spelled(
    {
        "psi": PSI_PA,
        "bar": 1e5,
        "pa": 1,
        "kpa": 1e3,
        "mpa": 1e6,
        "kgcm2 kgfcm2": 98_066.5,
        "atm": 101_325,
    }
)
_GASES = {
    "scf cf ft3": MSCF_M3 / 1000,
    "mscf mcf kscf": MSCF_M3,
    "mmscf mmcf": MSCF_M3 * 1000,
    "sm3 m3 scm stdm3 nm3": 1,
    "e3m3 e3sm3 103m3 103sm3 1000m3 1000sm3 ksm3 kscm knm3 e3nm3 103nm3 1000nm3": 1e3,
    "e4m3 104m3 104sm3": 1e4,
    "e6m3 e6sm3 106m3 106sm3 mmscm mmsm3 e6nm3 106nm3 millsm3 millionsm3 millionm3": 1e6,
    "e9m3 e9sm3 billsm3": 1e9,
    "bcf bscf": MSCF_M3 * 1e6,
}
_LIQUIDS = {
    "bbl bbls stb b barrel barrels bw bo bc stbw stbo": BARREL_M3,
    "mbbl mbbls mstb mb kbbl kb 1000bbl 103bbl": 1000 * BARREL_M3,
    "m3 sm3": 1,
    "millsm3": 1e6,
    "l litre litres liter liters": 1e-3,
    "usgal": BARREL_M3 / 42,
}
_UNITS: dict[Dimension, dict[str, Unit]] = {
    Dimension.GAS_RATE: _amounts(_GASES),
    Dimension.LIQUID_RATE: _amounts(_LIQUIDS),
    Dimension.LIQUID_RATIO: {
        liquid + gas: Unit(above.factor / below.factor)
        for liquid, above in _spelled(_LIQUIDS).items()
        for gas, below in _spelled(_GASES).items()
        if "nm3" not in gas
    },
    Dimension.PRESSURE: {
        name + suffix: Unit(unit.factor, relative_to="atmosphere" if suffix[0] == "g" else None)
        for name, unit in _PRESSURES.items()
        for suffix in ("a", "abs", "absolute", "g", "gauge")
    },
    Dimension.TEMPERATURE: {
        **_spelled({"k degk kelvin": 1, "r degr rankine": 1 / 1.8}),
        **dict.fromkeys(("c", "degc", "oc", "celsius"), Unit(1, 273.15)),
        **dict.fromkeys(("f", "degf", "of", "fahrenheit"), Unit(1 / 1.8, 459.67 / 1.8)),
    },
    Dimension.LENGTH: _spelled(
        {
            "m metre metres meter meters mkb mmd mrkb": 1,
            "cm": 0.01,
            "mm": 1e-3,
            "ft feet foot usft ftkb ftmd '": FOOT_M,
            'in inch inches "': INCH_M,
        }
    ),
    Dimension.DURATION: {
        **_spelled({"h hr hrs hour hours": 1, "d day days": 24, "min mins minutes": 1 / 60}),
        **dict.fromkeys(("month", "months", "mths"), Unit(MONTH_H, is_monthly=True)),
        **_spelled({"sec secs seconds": 1 / 3600}),
        **dict.fromkeys(("%", "pct", "percent"), Unit(0.01, relative_to="period")),
        **dict.fromkeys(("fraction", "frac"), Unit(1, relative_to="period")),
    },
    Dimension.DENSITY: _spelled(
        {"kgm3": 1, "gcm3 gcc": 1000, "lbft3 lbmft3": POUND_KG / FOOT_M**3}
    ),
    Dimension.VISCOSITY: _spelled({"pas": 1, "cp mpas": 1e-3}),
    Dimension.TENSION: _spelled({"nm": 1, "mnm dyncm dynecm dynescm": 1e-3}),
    Dimension.ANGLE: _spelled({"deg degs": 1, "rad": 57.29577951308232}),
    Dimension.VELOCITY: _spelled({"ms": 1, "fts": FOOT_M}),
    Dimension.LINEAR_WEIGHT: _spelled({"kgm": 1, "lbft lbmft lbsft ppf": POUND_KG / FOOT_M}),
    Dimension.FRACTION: _spelled(
        {"fraction frac molfraction molefraction": 1, "% mol% pct percent": 0.01, "ppm": 1e-6}
    ),
    Dimension.GRAVITY: _spelled({"sg air1 air water1 fraction frac": 1}),
    Dimension.API_GRAVITY: _spelled({"api degapi": 1}),
}
_EXAMPLES = {
    Dimension.GAS_RATE: "Mscf/d, MMscf/d, Sm3/d or e3m3/d",
    Dimension.LIQUID_RATE: "bbl/d or m3/d",
    Dimension.LIQUID_RATIO: "bbl/MMscf or m3/e6m3",
    Dimension.PRESSURE: "psia, psig, bara, barg, kPaa or kPag",
    Dimension.TEMPERATURE: "degF, degC or K",
    Dimension.LENGTH: "ft, in, m or mm",
    Dimension.DURATION: "hours, days or %",
    Dimension.LINEAR_WEIGHT: "lb/ft or kg/m",
    Dimension.FRACTION: "fraction, % or ppm",
}
_THOUSAND_OR_MILLION = _amounts({"mm3 msm3 mscm mcm": 1})


@lru_cache(maxsize=4096)
def find_unit(dimension: Dimension, spelling: str, bare_pressure: str | None = None) -> Unit:
    """Return the unit that a spelling names. `bare_pressure` makes psi "gauge" or "absolute"."""
    text = load_spellings().in_our_units(spelling.replace("º", "°")).replace("°", "deg")
    text = re.sub(r"#(/ft)?", "lb/ft", text)
    text = re.sub(r"degrees?", "deg", re.sub(r"[\s_]per[\s_]", "/", text))
    units = _UNITS[dimension]
    key = re.sub(r"""[^\w%"'/]|_""", "", text)
    if key not in units:
        key = key.replace("/", "")
    if key in units:
        return units[key]
    if dimension is Dimension.PRESSURE and key in _PRESSURES:
        if bare_pressure:
            return units[key + bare_pressure]
        raise AmbiguousUnitError(f"'{spelling}' does not say whether it is gauge or absolute")
    if dimension is Dimension.GAS_RATE and key in _THOUSAND_OR_MILLION:
        raise AmbiguousUnitError(
            f"the M in '{spelling}' is a thousand to some and a million to others; "
            "write e3m3 or e6m3"
        )
    raise UnknownUnitError(f"'{spelling}' is not a unit here; use {examples(dimension)}")


def examples(dimension: Dimension) -> str:
    return _EXAMPLES.get(dimension, dimension.value)


_QUANTITY = re.compile(r"\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+(?![\dm]|sm))?)\s*(.*)", re.S)


def split_quantity(text: str) -> tuple[float, str]:
    """Split text such as "650 Mscf/d" into its number and unit. The e3 of 41e3m3 is the unit's."""
    match = _QUANTITY.fullmatch(text)
    if not match or match[2][:1] in (",", "."):
        raise InputError(f"'{text[:40]}' is not a number followed by a unit, such as '650 Mscf/d'")
    return float(match[1]), match[2].strip()
