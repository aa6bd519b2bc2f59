"""Standard tubing sizes."""

import math
import re
import unicodedata
from typing import NamedTuple

import numpy as np

from liqload.models.limits import Floats
from liqload.service.language.errors import InputError
from liqload.service.language.units import FOOT_M, INCH_M, POUND_KG


class Tubing(NamedTuple):
    """A size of tubing. `widest_m` is the diameter over a coupling; coiled tubing has none."""

    name: str
    od_m: float
    id_m: float
    widest_m: float


# Nominal size, outside diameter (in), then inside diameter (in) by weight (lb/ft).
# Plain and upset weights of one wall share a bore. The first listed is the usual one.
_API_SIZES = {
    ("4 1/2", 4.5): {12.6: 3.958, 12.75: 3.958, 11.6: 4.0, 13.5: 3.92, 15.2: 3.826},
    ("4", 4.0): {11.0: 3.476, 10.7: 3.476, 9.5: 3.548},
    ("3 1/2", 3.5): {9.2: 2.992, 9.3: 2.992, 7.7: 3.068, 10.2: 2.922, 12.7: 2.75, 12.95: 2.75},
    ("2 7/8", 2.875): {6.4: 2.441, 6.5: 2.441, 7.8: 2.323, 7.9: 2.323, 8.6: 2.259, 8.7: 2.259},
    ("2 3/8", 2.375): {4.6: 1.995, 4.7: 1.995, 4.0: 2.041, 5.8: 1.867, 5.95: 1.867},
    ("2 1/16", 2.063): {3.25: 1.751},
    ("1.900", 1.9): {2.75: 1.61, 2.9: 1.61, 2.4: 1.65},
    ("1.660", 1.66): {2.3: 1.38, 2.4: 1.38, 2.1: 1.41},
    ("1.315", 1.315): {1.7: 1.049, 1.8: 1.049},
    ("1.050", 1.05): {1.14: 0.824, 1.2: 0.824},
}
_USUAL_BORES = {size: next(iter(bores.values())) for size, bores in _API_SIZES.items()}
_COILED = {("1 3/4", 1.75): 1.532, ("1 1/2", 1.5): 1.282, ("1 1/4", 1.25): 1.06}

# Over plain couplings (in), by outside diameter. Those of upset tubing are wider.
_COUPLINGS = {4.5: 5.2, 4.0: 4.75, 3.5: 4.25, 2.875: 3.5, 2.375: 2.875, 2.063: 2.325}
_COUPLINGS |= {1.9: 2.2, 1.66: 2.054, 1.315: 1.66, 1.05: 1.313}
# How much narrower than its bore a pipe's drift is.
CASING_DRIFT_M, TUBING_DRIFT_M = INCH_M / 8, INCH_M * 3 / 32
_NAME = re.compile(
    r'(?P<size>\d[\s-]+\d+/\d+|\d\.\d+|\d)\s*(in|inch|inches|")?\s*'
    r"(?P<kind>(?P<coiled>coiled\s+)?tubing)?"
)

_JOINTED_SIZES = [
    Tubing(f"{name} in tubing", od * INCH_M, bore * INCH_M, _COUPLINGS[od] * INCH_M)
    for (name, od), bore in _USUAL_BORES.items()
]
_COILED_SIZES = [
    Tubing(f"{name} in coiled tubing", od * INCH_M, bore * INCH_M, od * INCH_M)
    for (name, od), bore in _COILED.items()
]
STANDARD_SIZES = sorted(_JOINTED_SIZES + _COILED_SIZES, key=lambda tubing: -tubing.id_m)


def of_bore(id_m: float) -> Tubing:
    """Return the standard tubing with this bore, or else the nearest jointed size scaled to it."""
    if same := [each for each in STANDARD_SIZES if abs(each.id_m - id_m) < 1e-4]:
        return same[0]._replace(id_m=id_m)
    like = min(_JOINTED_SIZES, key=lambda each: abs(each.id_m - id_m))
    return Tubing("", like.od_m * id_m / like.id_m, id_m, like.widest_m * id_m / like.id_m)


def named(text: str) -> Tubing | None:
    """Return the size named, as by "2 3/8" or "1.900 in", or None for a bore such as "1.9 in"."""
    words = unicodedata.normalize("NFKD", re.sub("(?=[¼-¾⅐-⅞])", " ", text)).replace("⁄", "/")
    if not (found := _NAME.fullmatch(words.strip().lower())):
        return None
    size = re.sub(r"[\s-]+", " ", found["size"])
    if size.isdigit() and not found["kind"]:
        return None
    outside = float(size) * INCH_M if found["kind"] and "/" not in size else math.nan
    for each in STANDARD_SIZES:
        is_that_size = each.name.startswith(f"{size} in") or abs(each.od_m - outside) < 1e-4
        if is_that_size and ("coiled" in each.name or not found["coiled"]):
            return each
    if found["kind"]:
        names = ", ".join(each.name for each in STANDARD_SIZES)
        raise InputError(f"tubing_id: '{text}' is not one of {names}", "tubing_id")
    return None


def bore_m(od_m: Floats, weight_kg_m: Floats) -> Floats:
    """Return the inside diameter of API tubing of this size and weight; NaN if there is none."""
    od, weight = od_m / INCH_M, weight_kg_m * FOOT_M / POUND_KG
    found = np.full_like(od, np.nan)
    for (_, size), bores in _API_SIZES.items():
        for nominal, bore in bores.items():
            found[(np.abs(od - size) < 0.006) & (np.abs(weight - nominal) < 0.04)] = bore * INCH_M
    return found
