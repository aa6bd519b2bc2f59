"""Number formats and widths, by heading. Exports for programs have others, and stay plain."""

from typing import Literal

Style = Literal["day", "instant", "whole", "tenths", "money", "percent"]
NUMBER_FORMATS: dict[Style, str] = {
    "day": "yyyy-mm-dd",
    "instant": 'yyyy-mm-dd hh:mm "UTC"',
    "whole": "#,##0",
    "tenths": "#,##0.0",
    "money": "#,##0.00",
    "percent": "0%",
}
_BY_HEADING: dict[str, Style] = {
    "Date": "day",
    "Changes since": "day",
    "Losing since": "day",
    "Slumping since": "day",
    "Last action on": "day",
    "Last reading": "day",
    "Gas made per calendar day": "tenths",
    "Expected in its usual hours": "tenths",
    "Deferred now": "tenths",
    "Deferred in 30 days": "whole",
    "Silent wells' part of deferred now": "tenths",
    "Silent wells' part of 30 days": "whole",
    "Lost value per day": "money",
    "Chance of loading in 30 days": "percent",
}
_SENTENCES = ("Why", "Reason", "Reason for the step")


def style_of(heading: str) -> Style | None:
    return _BY_HEADING.get(heading.partition(" (")[0])


def width_of(heading: str) -> int:
    """Return a column's width in characters. Excel shows #### for a date that does not fit."""
    if heading in _SENTENCES:
        return 70
    return max(22 if style_of(heading) == "day" else 16, len(heading) + 2)
