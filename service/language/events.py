"""The kinds of event, and the things that can be done to a well."""

from typing import Literal

EventType = Literal[
    "well.loaded",
    "well.at_risk",
    "well.unloaded",
    "run.failed",
    "well.slumping",
    "well.recovered",
    "well.silent",
    "well.worsened",
]
# How each is said of a well or a run, the most pressing first.
PHRASES: dict[EventType, str] = {
    "well.slumping": "began to slump",
    "well.worsened": "got worse while snoozed",
    "run.failed": "failed",
    "well.silent": "went silent",
    "well.loaded": "fell below critical rate",
    "well.at_risk": "became at risk",
    "well.recovered": "recovered",
    "well.unloaded": "rose above critical rate",
}
# Said of a recovery with no gas lost, as when the readings that showed the slump were withdrawn.
NO_SLUMP_AFTER_ALL = "its readings now show no slump in the last 30 days"
GOOD_NEWS: tuple[EventType, ...] = ("well.recovered", "well.unloaded")
# Of the events on one matter, a well's latest takes the place of the others.
MATTERS: tuple[tuple[EventType, ...], ...] = (
    ("well.loaded", "well.at_risk", "well.unloaded"),
    ("well.slumping", "well.recovered"),
    ("well.worsened", "well.recovered"),
    ("well.silent",),
)

Action = Literal[
    "blown_down",
    "soaped",
    "swabbed",
    "shut_in_to_build",
    "plunger_fitted",
    "tubing_changed",
    "pressure_lowered",
    "other",
]
