"""The units that `--assume-units` stands for."""

import re

from liqload.service.ingest.headers import words_of
from liqload.service.language.read_options import UnitSystem
from liqload.service.language.units import Dimension
from liqload.service.language.vocabulary import TERMS

_SYSTEMS: tuple[UnitSystem, ...] = ("field", "metric", "canadian")
_UNITS = {
    Dimension.GAS_RATE: ("Mscf", "Sm3", "e3m3"),
    Dimension.LIQUID_RATE: ("bbl", "m3", "m3"),
    Dimension.PRESSURE: ("psi", "bar", "kPa"),
    Dimension.TEMPERATURE: ("degF", "degC", "degC"),
    Dimension.LENGTH: ("ft", "m", "m"),
    Dimension.LINEAR_WEIGHT: ("lb/ft", "kg/m", "kg/m"),
    Dimension.DURATION: ("h", "h", "h"),
}
_SIGNS: dict[UnitSystem, re.Pattern[str]] = {
    "canadian": re.compile(r"e3m3|\bkpa"),
    "metric": re.compile(r"metric|m[3³]|\bbar[ag]?\b|\bmpa|(deg|°) ?c\b|[а-я\u4e00-\u9fff]"),
}
_BORES = ("in", "mm", "mm")
_OF_A_RATE = re.compile(r"rate|flow|^q|daily|дебит|расход|caudal|gasto|tasa")
_OF_A_VOLUME = re.compile(r"vol|prod|total|qty|quantity|добыч|产")


def assumed_unit(system: UnitSystem, name: str, header: str) -> str | None:
    """An amount is a volume unless its header speaks of a rate."""
    dimension = TERMS[name].dimension
    if dimension not in _UNITS:
        return None
    unit = (_BORES if name.endswith(("_id", "_od")) else _UNITS[dimension])[_SYSTEMS.index(system)]
    words = "".join(words_of(header))
    is_amount = dimension in (Dimension.GAS_RATE, Dimension.LIQUID_RATE)
    return (
        f"{unit}/d" if is_amount and _OF_A_RATE.search(words) and not says_volume(header) else unit
    )


def says_volume(header: str) -> bool:
    words = "".join(words_of(header))
    return bool(_OF_A_VOLUME.search(words)) and "rate" not in words


def likely_system(heading: str) -> UnitSystem:
    """The one to propose, from the title lines and the units of other columns."""
    signs = ((system, sign.search(heading.casefold())) for system, sign in _SIGNS.items())
    return next((system for system, found in signs if found), "field")
