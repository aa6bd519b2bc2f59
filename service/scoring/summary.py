"""Say what Turner, Barnea and the classifier think of a reading, and what to believe."""

from collections.abc import Mapping
from typing import Any

from liqload.models.history.thresholds import Thresholds
from liqload.service.language.fleet_filter import Agreement
from liqload.service.language.units import FOOT_M

LEADING = {"turner": "Turner", "barnea": "Barnea", "classifier": "the classifier"}
# By how many of those say loaded.
AGREEMENTS: tuple[Agreement, ...] = ("all_unloaded", "mixed", "mixed", "all_loaded")
NO_COLUMN = {
    "packer": "A packer seals the annulus, so the casing pressure cannot show liquid.",
    "no_open_annulus": "With gas flowing in the casing or the annulus, the casing pressure cannot "
    "show liquid.",
    "no_casing_pressure": "A liquid column needs a casing pressure.",
    "no_tubing_pressure": "A liquid column needs a measured tubing pressure.",
    "no_depth": "A liquid column needs the tubing depth. Add it to the well.",
    "dead_gauge": "The pressures cannot be those of an open annulus. Check both gauges, and "
    "whether there is a packer.",
    "downhole_choke": "Its downhole choke hides any liquid while it flows.",
    "suspected_choke": "The gap between casing and tubing pressure looks like a downhole choke's. "
    "Edit the well to say whether it has one.",
    "friction": "At over twice the critical rate, friction hides any liquid.",
}
_CLEAR_SHARE = Thresholds().clear_column


def agreement_of(methods: Mapping[str, Mapping[str, Any]]) -> Agreement | None:
    """Return how far the three leading methods agree, or None for a well that is shut in."""
    said = [methods[name]["status"] for name in LEADING]
    return None if "shut_in" in said else AGREEMENTS[said.count("loaded")]


def summary_of(prediction: Mapping[str, Any]) -> str:
    """Return sentences on who says what, how near the rate is, and what the pressures show."""
    if prediction["status"] == "shut_in":
        return f"No gas is flowing, so no method applies.{_column(prediction, says_why=False)}"
    summary = f"{_who_says(prediction)} {_rate(prediction)}{_column(prediction, says_why=True)}"
    if prediction["agreement"] == "all_unloaded" and prediction["status"] == "unloaded":
        return summary
    summary += " Being below a critical rate does not by itself mean lost gas"
    return summary + (": the well's diagnosis judges that." if prediction["well"] else ".")


def _who_says(prediction: Mapping[str, Any]) -> str:
    sides: dict[str, list[str]] = {"loaded": [], "unloaded": []}
    for method, name in LEADING.items():
        sides[prediction["methods"][method]["status"]].append(name)
    if prediction["agreement"] != "mixed":
        status = "loaded" if sides["loaded"] else "unloaded"
        return f"Turner, Barnea and the classifier all say {status}."
    (most, pair), (other, (one,)) = sorted(sides.items(), key=lambda side: -len(side[1]))
    sentence = f"{' and '.join(pair)} say {most}, and {one} says {other}."
    return f"{sentence} Of the three, the classifier was right most often on published wells."


def _rate(prediction: Mapping[str, Any]) -> str:
    method, ratio = prediction["decided_by"], prediction["rate_ratio"]
    name = LEADING.get(method) or method.replace("_", "–").title()
    share = f"{ratio:.0%} of" if ratio < 2 else f"{ratio:,.1f} times"
    status = "unloaded but at risk" if prediction["at_risk"] else prediction["status"]
    return f"The gas flows at {share} {name}'s critical rate, so the status is {status}."


def _column(prediction: Mapping[str, Any], says_why: bool) -> str:
    """Return a sentence on the liquid column, with a space before it, or "" if there is none."""
    if (height := prediction["liquid_column_m"]) is None:
        reason = NO_COLUMN.get(prediction["liquid_column_reason"]) if says_why else None
        return f" {reason}" if reason else ""
    sentence = f" The pressures show {height / FOOT_M:,.0f} ft ({height:,.0f} m) of liquid"
    if not (depth := _tubing_depth(prediction["inputs"])):
        return f"{sentence}."
    amount = "more than" if height > _CLEAR_SHARE * depth else "no more than"
    return f"{sentence}, which is {amount} a clear well carries."


def _tubing_depth(inputs: Mapping[str, Any]) -> float | None:
    well = inputs["well"] or {}
    places = inputs["reading"], *reversed(well.get("sections", [])), well
    return next((each["tubing_depth"] for each in places if each.get("tubing_depth")), None)
