"""A day's verdict, in the form that users get it."""

from functools import lru_cache
from typing import Any, Literal

from typing_extensions import TypedDict

from liqload.models.history.evidence import (
    FIGURE_DIGITS,
    MEANINGS,
    Sign,
    behaviour_reason,
    evidence_for,
    reason_for,
)
from liqload.models.history.verdict import Verdict


class Evidence(TypedDict):
    """A sign behind a diagnosis, and whether it `points` for liquid, against it, or neither way.

    `figure` is the share, ratio, or number of days or hours that `text` quotes. `weight` is 1 for
    liquid, −1 against it, and otherwise 0.
    """

    sign: str
    points: Literal["for", "against", "neither"]
    weight: int
    figure: float | None
    text: str


def verdict_fields(verdict: Verdict) -> dict[str, Any]:
    """Return the fields that a day of the history and an entry of the fleet list share."""
    (low, high), (column, no_column) = verdict.expected_range, verdict.liquid_column
    expected_gas = verdict.expected_gas
    return {
        "diagnosis": verdict.diagnosis,
        "diagnosis_reason": reason_for(verdict),
        "loading_is_chronic": verdict.rule.is_chronic,
        "evidence": [
            _evidence(name, figure and round(figure, FIGURE_DIGITS))
            for name, figure in evidence_for(verdict)
        ],
        "behaviour": verdict.behaviour,
        "reason": behaviour_reason(verdict),
        "casing_rising": verdict.signs.casing_rising and not verdict.signs.stopped,
        "liquid_column_m": column,
        "liquid_column_reason": no_column,
        "expected_rate_sm3_d": verdict.expected_rate,
        "expected_rate_low_sm3_d": low,
        "expected_rate_high_sm3_d": high,
        "lost_rate_sm3_d": verdict.lost_rate,
        "gas_made_sm3_d": verdict.day.gas,
        "gas_expected_sm3_d": expected_gas,
        "expected_hours_on": expected_gas and verdict.figures.usual_hours,
        "screened": verdict.signs.screened,
    }


@lru_cache(maxsize=1 << 14, typed=True)
def _evidence(name: str, figure: float | None) -> Evidence:
    topic, weight, _ = MEANINGS[name]
    return {
        "sign": topic,
        "points": "for" if weight > 0 else "against" if weight else "neither",
        "weight": weight,
        "figure": figure,
        "text": Sign(name, figure).sentence,
    }
