"""The units that `--assume-units` stands for."""

import re

from liqload.service.ingest.cells.header_words import words_of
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
_BORES = ("in", "mm", "mm")
_OF_A_RATE = re.compile(r"rate|flow|^q|daily|дебит|расход|caudal|gasto|tasa")
_OF_A_VOLUME = re.compile(r"vol|prod|total|qty|quantity|добыч|产")


def assumed_unit(system: UnitSystem, name: str, header: str) -> str | None:
    dimension = TERMS[name].dimension
    if dimension not in _UNITS:
        return None
    unit = (_BORES if name.endswith(("_id", "_od")) else _UNITS[dimension])[_SYSTEMS.index(system)]
    words = "".join(words_of(header))
    is_amount = dimension in (Dimension.GAS_RATE, Dimension.LIQUID_RATE)
    is_rate = is_amount and _OF_A_RATE.search(words) and not says_volume(header)
    return f"{unit}/d" if is_rate else unit


def says_volume(header: str) -> bool:
    words = "".join(words_of(header))
    return bool(_OF_A_VOLUME.search(words)) and "rate" not in words
