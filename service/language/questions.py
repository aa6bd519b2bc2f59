"""What an unclear file leaves to be settled, as questions with a list of answers each."""

from collections.abc import Iterable
from typing import NamedTuple

from liqload.service.language.units import Dimension
from liqload.service.language.vocabulary import MEASURED, TERMS

COLUMN = "column"


class Answer(NamedTuple):
    """A reading option and its value. That of `COLUMN` is HEADER=name or HEADER=name:unit."""

    option: str
    value: str

    @property
    def subject(self) -> tuple[str, str]:
        """Of two answers on one subject, the later counts."""
        return self.option, self.value.rpartition("=")[0] if self.option == COLUMN else ""

    @property
    def words(self) -> str:
        if self.option != COLUMN:
            return OPTIONS.get(self.option, {}).get(self.value) or f"{self.option}: {self.value}"
        name, _, unit = self.value.rpartition("=")[2].partition(":")
        if name == "ignore":
            return "Ignore it"
        return name.replace("_", " ").capitalize() + f", in {unit}" * bool(unit)


class Question(NamedTuple):
    text: str
    answers: tuple[Answer, ...]
    asks_for_a_column: bool = False

    def choices(self) -> dict[Answer, str]:
        """Each answer, in the words that tell it from the others."""
        if self.asks_for_a_column or len({each.subject for each in self.answers}) > 1:
            return {each: each.subject[1] for each in self.answers}
        return {each: each.words for each in self.answers}


OPTIONS = {
    "pressure": {"gauge": "Pressures are gauge", "absolute": "Pressures are absolute"},
    "date_order": {"dmy": "Day first", "mdy": "Month first", "ymd": "Year first"},
    "decimal": {"point": "The decimal mark is a point", "comma": "The decimal mark is a comma"},
    "rates": {"flowing": "Rates are while flowing", "calendar": "Rates are per calendar day"},
    "volumes": {"daily": "Each volume is one day's"},
    "depth_unit": {"ft": "Survey depths are in feet", "m": "Survey depths are in metres"},
}
_UNITS = {
    Dimension.GAS_RATE: "Mscf/d MMscf/d scf/d Sm3/d e3m3/d e4m3/d e6m3/d Mscf MMscf Sm3 e3m3 e4m3",
    Dimension.LIQUID_RATE: "bbl/d m3/d bbl m3",
    Dimension.PRESSURE: "psig psia barg bara kPag kPaa MPag MPaa",
    Dimension.TEMPERATURE: "degF degC K",
    Dimension.LENGTH: "ft in m mm",
    Dimension.DURATION: "hours days minutes",
    Dimension.LINEAR_WEIGHT: "lb/ft kg/m",
    Dimension.FRACTION: "fraction % ppm",
}
# What a column of each kind of file can be told to be, from a list.
USUAL_TERMS = {
    "file": ("well", "time", *MEASURED, "wellhead_temperature", "tubing_id", "field"),
    "wells": (
        *("well", "field", "effective_from", "first_production", "flow_path", "lift"),
        *("tubing_id", "tubing_od", "tubing_weight", "tubing_depth", "casing_id"),
        *("top_perforation", "gas_gravity", "wellhead_temperature", "bottomhole_temperature"),
        *("usual_pressure", "reservoir_pressure", "initial_reservoir_pressure"),
    ),
    "surveys": ("well", "md", "inclination", "azimuth", "tvd"),
    "tags": (),
}


def of_option(text: str, option: str, values: Iterable[str] | None = None) -> Question:
    return Question(text, tuple(Answer(option, each) for each in values or OPTIONS[option]))


def of_column(header: str, name: str, text: str | None = None) -> Question:
    """Whether a column holds this, and in which unit."""
    answers = (*readings_of(header, name), Answer(COLUMN, f"{header}=ignore"))
    return Question(text or f"What does the column '{header}' hold?", answers)


def which_column(name: str, headers: Iterable[str]) -> Question:
    answers = tuple(Answer(COLUMN, f"{header}={name}") for header in headers if header)
    return Question(f"Which column holds the {name.replace('_', ' ')}?", answers, True)


def readings_of(header: str, name: str) -> list[Answer]:
    dimension = TERMS[name].dimension
    units = [f":{unit}" for unit in _UNITS[dimension].split()] if dimension in _UNITS else [""]
    return [Answer(COLUMN, f"{header}={name}{unit}") for unit in units]
