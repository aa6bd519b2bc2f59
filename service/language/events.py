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
    "well.losing_gas",
    "well.down",
]
# The words for each event in a message about a well or a run, the most urgent first.
PHRASES: dict[EventType, str] = {
    "well.down": "went down",
    "well.losing_gas": "began to lose gas",
    "well.slumping": "began to slump",
    "well.worsened": "got worse while snoozed",
    "run.failed": "failed",
    "well.silent": "went silent",
    "well.loaded": "fell below critical rate",
    "well.at_risk": "became at risk",
    "well.recovered": "recovered",
    "well.unloaded": "rose above critical rate",
}
# The text for a recovery with no gas lost, as when the slump's readings were withdrawn.
NO_SLUMP_AFTER_ALL = "its readings now show no loss to liquid in the last 30 days"
GOOD_NEWS: tuple[EventType, ...] = ("well.recovered", "well.unloaded")
# These say what a formula makes of the latest reading, and not that gas is being lost.
STATUS_EVENTS: tuple[EventType, ...] = ("well.loaded", "well.at_risk", "well.unloaded")
# Groups of related events. Within a group, a well's latest event supersedes its earlier ones.
MATTERS: tuple[tuple[EventType, ...], ...] = (
    STATUS_EVENTS,
    ("well.slumping", "well.recovered"),
    ("well.losing_gas", "well.down", "well.recovered"),
    ("well.worsened", "well.recovered"),
    ("well.silent",),
)

ActionKind = Literal[
    "blown_down",
    "soaped",
    "swabbed",
    "shut_in_to_build",
    "plunger_fitted",
    "foamer_fitted",
    "tubing_changed",
    "pressure_lowered",
    "other",
]
ActionFlag = Literal["in_future", "repeated"]
