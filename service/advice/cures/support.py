"""Decide whether a well's data can support a value, and what to measure next."""

from typing import NamedTuple

from liqload.models.history.evidence import reason_for
from liqload.models.history.verdict import Verdict
from liqload.service.advice.cures.baseline import FEWEST_DAYS, Baseline

_DAILY = f"Its gas rate and its tubing and casing pressures, daily for {FEWEST_DAYS} flowing days."
_BUILD_UP = "Its reservoir pressure, or its casing pressure over a shut-in of a few days."
_CASING = "Its casing pressure, daily."


class Gap(NamedTuple):
    """Why no option can be valued, and the one measurement that would help most."""

    reason: str
    measure: str


def gap_in(base: Baseline) -> Gap | None:
    flow, verdicts = base.flow, base.study.history.verdicts
    if base.recompleted_on:
        reason = f"Its string was changed on {base.recompleted_on}, and it has not flowed since."
        return Gap(reason, _DAILY)
    for verdict in [*verdicts[-1:], *([flow.last] if flow else [])]:
        if verdict.signs.screened:
            return Gap("Its readings are too far apart for more than a screen.", _DAILY)
        if verdict.diagnosis == "unknown":
            return Gap(reason_for(verdict), _to_settle(verdict))
    if not flow:
        return Gap("It has flowed for too few days on this completion.", _DAILY)
    if not flow.is_loss_known:
        reason = "It is loaded, but what a cure would gain is not known until its loss is."
        if flow.last.signs.loss_in_tubing and flow.last.figures.column_share > 0:
            return Gap(reason, _BUILD_UP)
        return Gap(reason, "Its gas rate in the week after it has been unloaded.")
    if not base.hardware.depth_m:
        return Gap("With no depth, no string's friction can be worked out.", "Its tubing depth.")
    return None


def to_narrow_the_range(base: Baseline) -> str | None:
    """Return the measurement that would most narrow a value's range, if one is lacking."""
    signs = base.flow.last.signs if base.flow else None
    if signs and not signs.has_casing and base.hardware.has_tubing and not base.hardware.has_packer:
        return _CASING
    if base.inflow_basis == "reservoir_pressure":
        return None
    return "Its reservoir pressure." if base.shut_in_pressure else _BUILD_UP


def _to_settle(unknown: Verdict) -> str:
    if unknown.signs.frozen:
        return "A fresh reading of its gas meter."
    is_new = unknown.signs.sparse or unknown.signs.too_new
    return "Its hours on." if unknown.signs.too_soon and not is_new else _DAILY
