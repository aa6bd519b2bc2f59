"""The rules of the diagnosis. The first one whose signs all hold gives the day's diagnosis.

`Signs` says what each sign means, and `Thresholds` where it begins. The main state is
`had_fallen`: a well is in it after a day of `loading` that was not chronic. In that state a stop is
`down`, the limits ease, and with no casing pressure the model learns nothing from low days.
"""

from dataclasses import fields
from typing import NamedTuple

import numpy as np

from liqload.models.history.day import Diagnosis
from liqload.models.history.finding import Signs
from liqload.models.limits import Mask


class Rule(NamedTuple):
    """A diagnosis, the signs that it needs, and its reason. `{less}` is the day's shortfall."""

    diagnosis: Diagnosis
    when: str
    reason: str
    is_chronic: bool = False


_CLOSED = "It was closed, and no fall in rate from liquid came just before."
_NO_FLOW = "It made no gas, and has too little history to say why."
_WAS_LOADING = "It makes {no_gas}, and it was loading beforehand."
_TOO_SOON = "Its gas has just dropped, and with no hours on it is too soon to rule out downtime."
_CHOKED = "It is choked back: its wellhead pressure has risen far above the line's."
_LIQUID = "It makes {less} than it should, and liquid is the likely cause."
_PERHAPS = (
    "It makes {less} than it should, and liquid may be the cause. No casing pressure confirms it."
)
_COLLECTING = "Its casing pressure is rising as liquid collects."
_STANDING = "Liquid stands in it, with no recent fall in rate."
_OBSERVED = "It is taken to be loaded on an engineer's word."
_FLUSH = "It holds liquid, though it is making more than usual for now."
_SLIPPED = "Liquid stands in it. Its rate has fallen too, but the pressures do not show why."
_UNSEEN = "Its rate has not fallen, but its pressures cannot show whether liquid stands in it."
_NOT_LIQUID = "It makes {less} than it should, but the signs do not point to liquid."
_HOURS = "It is on for fewer hours than usual."
_FELL = "It makes {less} than its own decline predicts"
_POSSIBLE = f"{_FELL}. Liquid is possible, but this screen cannot show the cause."
_BELOW = f"{_FELL}, near or below its critical rate. This screen points to liquid."
_CLEAR = f"{_FELL}, but its tubing seems to be clear of liquid."
_PLATEAU = f"{_FELL}. At so high a rate, the cause is usually the choke or the end of a plateau."
_FEW_MONTHS = "The screen needs seven earlier months, or longer rows, of usual flow."

RULES = (
    # A month or longer. The rules for a well with no gas apply to it too.
    Rule("shut_in", "screened, dormant", "It has made no gas for over a year."),
    Rule("unknown", "screened, too_new, not stopped", _FEW_MONTHS),
    Rule("unknown", "screened, short, fast", _PLATEAU),
    Rule("underperforming", "screened, short, seen_clear", _CLEAR),
    Rule("underperforming", "screened, short, has_casing, not loss_in_tubing", _CLEAR),
    Rule("loading", "screened, short, may_load", _BELOW),
    Rule("underperforming", "screened, short", _POSSIBLE),
    Rule("held_back", "screened, part_day", "It was on for fewer days than usual."),
    Rule("normal", "screened, not stopped", "This screen shows no clear fall below its decline."),
    # A well with no gas.
    Rule("shut_in", "stopped, closed, not fall_confirmed, not died_first", _CLOSED),
    Rule("shut_in", "stopped, never_flowed, not open", _NO_FLOW),
    Rule("down", "stopped, fall_confirmed", _WAS_LOADING),
    Rule("unknown", "stopped, too_soon, not liquid_in_stop", _TOO_SOON),
    Rule("down", "stopped", "It makes {no_gas}, and no shut-in explains it."),
    # A fall in rate.
    Rule("unknown", "frozen", "Its readings have stopped changing, so they look frozen."),
    Rule("held_back", "short, choked_back", _CHOKED),
    Rule("underperforming", "far_short, seen_clear", _NOT_LIQUID),
    Rule("loading", "short, casing_rising, may_load, not seen_clear", _LIQUID),
    Rule("unknown", "short, too_soon, not had_fallen, not liquid_stands", _TOO_SOON),
    Rule("loading", "far_short, seen_loaded", _LIQUID),
    Rule("loading", "far_short, loss_in_tubing, may_load", _LIQUID),
    Rule(
        "loading", "slumping, loss_in_tubing, may_load, not downhole_choke, not seen_clear", _LIQUID
    ),
    Rule("loading", "far_short, may_load, not has_casing, not sliding, not fewer_hours", _PERHAPS),
    Rule("loading", "slumping, may_load, not has_casing, not seen_clear", _PERHAPS),
    Rule("loading", "too_new, casing_rising, liquid_stands", _COLLECTING),
    # Liquid with no fall.
    Rule("loading", "seen_loaded, not column_is_wide", _OBSERVED, is_chronic=True),
    Rule("loading", "liquid_stands, flush", _FLUSH, is_chronic=True),
    Rule("loading", "liquid_stands, slumping", _SLIPPED, is_chronic=True),
    Rule("loading", "liquid_stands", _STANDING, is_chronic=True),
    # No sign of liquid.
    Rule("unknown", "sparse", "Its readings are too far apart to judge."),
    Rule("unknown", "too_new", "It has too few days on this completion."),
    Rule("held_back", "part_day", _HOURS),
    Rule("held_back", "fewer_hours", _HOURS),
    Rule("underperforming", "far_short", _NOT_LIQUID),
    Rule("underperforming", "slumping", _NOT_LIQUID),
    Rule("underperforming", "short, was_underperforming", _NOT_LIQUID),
    Rule(
        "held_back", "short, pressure_up", "A higher wellhead pressure explains part of its fall."
    ),
    Rule("held_back", "pressure_up", "A higher wellhead pressure holds it back."),
    Rule("normal", "short", "It makes {less} than it should, which is too little to call a loss."),
    Rule("normal", "liquid_is_hidden, may_load", _UNSEEN),
    Rule("normal", "", "No loss of gas can be seen."),
)


def _as_numbers() -> np.ndarray:
    """Return the rules as a row each, with 1 for a sign that must hold and −1 for one that not."""
    names = [each.name for each in fields(Signs)]
    table = np.zeros((len(RULES), len(names)), np.int8)
    for row, rule in zip(table, RULES, strict=True):
        for sign in filter(None, rule.when.split(", ")):
            row[names.index(sign.removeprefix("not "))] = -1 if sign.startswith("not ") else 1
    return table


def _giving(*diagnoses: Diagnosis) -> Mask:
    return np.array([rule.diagnosis in diagnoses for rule in RULES])


_TABLE = _as_numbers()
# What each rule means to the compiled daily work, by its place.
IS_CHRONIC = np.array([rule.is_chronic for rule in RULES])
IS_FALL = _giving("loading") & ~IS_CHRONIC
IS_LOSING = _giving("loading", "down")
IS_NOT_LIQUID = _giving("underperforming", "held_back")
IS_UNDERPERFORMING = _giving("underperforming")
NEEDS_WHOLE_DAY = _giving("down", "shut_in", "unknown")


def first_rule(signs: Mask) -> int:
    """Return the place of the first rule that applies, given the fields of `Signs` in order."""
    for rule in range(len(_TABLE)):
        for sign in range(len(signs)):
            if _TABLE[rule, sign] == (-1 if signs[sign] else 1):
                break
        else:
            return rule
    return len(_TABLE) - 1
