"""Say what Turner, Barnea and the classifier think of a reading, and what to believe."""

from collections.abc import Mapping
from typing import Any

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
    "no_depth": "A liquid column needs the tubing depth.",
    "dead_gauge": "The pressures cannot be those of an open annulus. Check both gauges, and "
    "whether there is a packer.",
    "downhole_choke": "Its downhole choke hides any liquid while it flows.",
    "suspected_choke": "The gap between casing and tubing pressure looks like a downhole choke's. "
    "Edit the well to say whether it has one.",
    "friction": "At over twice the critical rate, friction hides any liquid.",
}


def agreement_of(methods: Mapping[str, Mapping[str, Any]]) -> Agreement | None:
    said = [methods[name]["status"] for name in LEADING if name in methods]
    return None if not said or "shut_in" in said else AGREEMENTS[said.count("loaded")]


def with_summary(prediction: Mapping[str, Any]) -> dict[str, Any]:
    leading = {name: prediction[name] for name in ("well", "time", "status", "agreement")}
    return {**leading, "summary": _summary(prediction), **prediction}


def lacking(screened: Mapping[str, Any]) -> str:
    needs = {"bore": "the bore", "pressure": "a flowing pressure"}
    flags = screened["flags"]
    return " and ".join(text for name, text in needs.items() if f"screened_without:{name}" in flags)


def _summary(prediction: Mapping[str, Any]) -> str:
    if prediction["status"] == "shut_in":
        return f"No gas is flowing, so no method applies.{_column(prediction, says_why=False)}"
    if prediction["status"] == "rejected":
        return (
            f"No method applies without {lacking(prediction)}. The row is kept, and its gas is "
            "screened against the well's own decline."
        )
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
    sentence += " Of the three, the classifier was right most often on published wells"
    is_outvoted = (one, other) == (LEADING["classifier"], "unloaded")
    return sentence + (", but it judges only the wellhead." if is_outvoted else ".")


def _rate(prediction: Mapping[str, Any]) -> str:
    method, ratio = prediction["decided_by"], prediction["rate_ratio"]
    name = LEADING.get(method) or method.replace("_", "–").title()
    digits = 1 if abs(ratio - 1) < 0.005 else 0  # so that "100%" does not hide which side it is on
    share = f"{ratio:.{digits}%} of" if ratio < 2 else f"{ratio:,.1f} times"
    status = "unloaded but at risk" if prediction["at_risk"] else prediction["status"]
    return f"The gas flows at {share} {name}'s critical rate, so the status is {status}."


def _column(prediction: Mapping[str, Any], says_why: bool) -> str:
    """Return a sentence on the liquid column, with a space before it, or "" if there is none."""
    if (height := prediction["liquid_column_m"]) is None:
        reason = NO_COLUMN.get(prediction["liquid_column_reason"]) if says_why else None
        return f" {reason}" if reason else ""
    sentence = f" The pressures show {height / FOOT_M:,.0f} ft ({height:,.0f} m) of liquid"
    if depth := _vertical_depth(prediction["inputs"]):
        return f"{sentence}, or {height / depth:.0%} of the depth. A clear well shows 1% to 4%."
    return f"{sentence}. A clear well shows 1% to 4% of its vertical depth."


def _vertical_depth(inputs: Mapping[str, Any]) -> float | None:
    well = inputs["well"] or {}
    places = inputs["reading"], *reversed(well.get("sections", [])), well
    depths = (each["tubing_depth"] for each in places if each.get("tubing_depth"))
    return None if well.get("survey") else next(depths, None)
