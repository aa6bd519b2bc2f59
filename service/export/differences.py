"""Show what a change does to a fact, in the reader's units."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from typing_extensions import TypedDict

from liqload.service.language.presentation import Units, counted, present_inputs
from liqload.service.language.vocabulary import TERMS, label_of
from liqload.service.scoring.wells import Well

State = dict[str, Any]
# What the service keeps beside a fact for its own use.
_INNER = {
    "snooze": (
        "ends_at",
        "alert_state",
        "is_slumping",
        "loss_state",
        "worse_loss_sm3_d",
        "created_at",
        "created_by",
    ),
    "acknowledgement": ("at",),
    "calibration": ("replaced",),
    "early_warning": ("replaced",),
}


class Difference(TypedDict):
    """The details of one fact that a change altered. They are null where the fact did not exist.

    `key` is a well's name, a calibration's field, or the id of an alert, a run or the like.
    """

    fact: str
    key: str
    well: str | None
    before: State | None
    after: State | None


class Line(NamedTuple):
    label: str
    before: str
    after: str


def difference(
    fact: str, key: str, well: str | None, before: State | None, after: State | None, units: Units
) -> Difference:
    def shown(state: State | None) -> State | None:
        if state is None:
            return None
        if "values" in state:  # of a corrected reading
            return dict(present_inputs(state["values"], units))
        if survey := state.get("survey"):
            state = state | {"survey": counted(len(survey["md"]), "station")}
        own = {name: each for name, each in state.items() if name not in _INNER.get(fact, ())}
        return present_inputs(own, units) if fact == "well" else own

    return {"fact": fact, "key": key, "well": well, "before": shown(before), "after": shown(after)}


def lines_of(found: Difference) -> list[Line]:
    states = [found["before"] or {}, found["after"] or {}]
    is_one = all(len(each.get("completions", ())) < 2 for each in states)
    before, after = (dict(_flat(each, "", is_one)) for each in states)
    lines = (Line(name, before.get(name, ""), after.get(name, "")) for name in before | after)
    return [
        each
        for each in lines
        if each.before != each.after or (each.label == "Survey" and each.before)
    ]


def edit_lines(old: Well, new: Well, units: Units) -> list[Line]:
    def state(well: Well) -> State:
        own = {name: getattr(well, name) for name in ("field", "route", "first_production")}
        return own | {"completions": well.rows}

    lines = lines_of(difference("well", old.name, old.name, state(old), state(new), units))
    before, after = (each.survey.digest if each.survey else "" for each in (old, new))
    if before != after:
        other = "another survey" if before else "a survey"
        lines.append(Line("Survey", before and "a survey", after and other))
    return lines


def _flat(value: Any, label: str, is_one: bool) -> Iterator[tuple[str, str]]:
    if isinstance(value, dict) and value.keys() == {"value", "unit"}:
        yield label, f"{value['value']:.7g} {value['unit']}"
    elif isinstance(value, dict):
        for name, each in value.items():
            words = label_of(name) if name in TERMS else name.replace("_", " ").capitalize()
            yield from _flat(each, f"{label}: {words}" if label else words, is_one)
    elif isinstance(value, list):
        for number, each in enumerate(value, 1):
            yield from _flat(each, "" if is_one else f"Completion {number}", is_one)
    elif isinstance(value, bool):
        yield label, "yes" if value else "" if label == "Retired" else "no"
    elif value is not None:
        yield label, str(value)
