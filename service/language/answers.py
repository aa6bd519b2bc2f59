"""Questions about an unclear file. Errors carry them, so this imports nothing from liqload."""

from typing import NamedTuple

COLUMN = "column"


class Answer(NamedTuple):
    """An option for reading a file, and its value. That of `COLUMN` is HEADER=name[:unit]."""

    option: str
    value: str

    @property
    def subject(self) -> tuple[str, str]:
        """Return the option, with any header. Of two answers on one subject, the later counts."""
        return self.option, self.value.rpartition("=")[0] if self.option == COLUMN else ""

    @property
    def words(self) -> str:
        if self.option != COLUMN:
            return OPTIONS.get(self.option, {}).get(self.value) or f"{self.option}: {self.value}"
        name, _, unit = self.value.rpartition("=")[2].partition(":")
        if name == "ignore":
            return "Ignore it"
        if name == "quality":
            return f"{unit} means good"
        return name.replace("_", " ").capitalize() + f", in {unit}" * bool(unit)


class Question(NamedTuple):
    text: str
    answers: tuple[Answer, ...]
    asks_for_a_column: bool = False

    def choices(self) -> dict[Answer, str]:
        """Return each answer's label: its header if the choice is of columns, or else its words."""
        if self.asks_for_a_column or len({each.subject for each in self.answers}) > 1:
            return {each: each.subject[1] for each in self.answers}
        return {each: each.words for each in self.answers}


OPTIONS = {
    "pressure": {"gauge": "Pressures are gauge", "absolute": "Pressures are absolute"},
    "date_order": {"dmy": "Day first", "mdy": "Month first", "ymd": "Year first"},
    "decimal": {"point": "The decimal mark is a point", "comma": "The decimal mark is a comma"},
    "rates": {"flowing": "Rates are while flowing", "calendar": "Rates are per calendar day"},
    "volumes": {
        "daily": "Each volume is one day's",
        "per_row": "Each volume is that of its row's own period",
        "since_last_row": "Each volume is all the gas since the row before",
        "running_total": "The volumes are a meter's running total",
    },
    "period": {
        "day": "Each row is one day",
        "month": "Each row is a month",
        "quarter": "Each row is a quarter",
        "half_year": "Each row is half a year",
        "year": "Each row is a year",
    },
    "depth_unit": {"ft": "Survey depths are in feet", "m": "Survey depths are in metres"},
}
