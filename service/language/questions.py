"""Build the multiple-choice questions that are asked about an unclear file."""

from collections.abc import Iterable

from liqload.service.language.answers import COLUMN, OPTIONS, Answer, Question
from liqload.service.language.commands import column_option
from liqload.service.language.errors import Need
from liqload.service.language.units import Dimension
from liqload.service.language.vocabulary import CHOICES, MEASURED, TERMS, WELL_NUMBERS

_UNITS = {
    Dimension.GAS_RATE: "Mscf/d MMscf/d scf/d Sm3/d e3m3/d e4m3/d e6m3/d Mscf MMscf Sm3 e3m3 e4m3",
    Dimension.LIQUID_RATE: "bbl/d m3/d bbl m3",
    Dimension.LIQUID_RATIO: "bbl/MMscf m3/e6m3",
    Dimension.PRESSURE: "psig psia barg bara kPag kPaa MPag MPaa",
    Dimension.TEMPERATURE: "degF degC K",
    Dimension.LENGTH: "ft in m mm",
    Dimension.DURATION: "hours days minutes months % fraction",
    Dimension.LINEAR_WEIGHT: "lb/ft kg/m",
    Dimension.FRACTION: "fraction % ppm",
}
# For each kind of file, the inputs that a user is offered as the meaning of a column.
USUAL_TERMS = {
    "file": (
        *("well", "time", "year", "month", "period_end"),
        *MEASURED,
        *("wellhead_temperature", "tubing_id", "field", "zone", "filing"),
    ),
    "wells": (
        *("well", "field", "route", "effective_from", "first_production"),
        *CHOICES,
        *WELL_NUMBERS,
    ),
    "surveys": ("well", "md", "inclination", "azimuth", "tvd"),
    "tags": (),
}


def settle_option(
    problem: str, option: str, text: str, values: Iterable[str] = (), field: str | None = None
) -> Need:
    """Return a doubt that one of an option's values settles. `text` asks it on a page."""
    flag, values = f"--{option.replace('_', '-')}", list(values or OPTIONS[option])
    message = f"{problem}; settle it with " + " or ".join(f"{flag} {each}" for each in values)
    question = of_option(text, option, values)
    return Need(message, field or option, (flag, "/".join(values)), question)


def settle_column(header: str, name: str, problem: str, text: str | None = None) -> Need:
    read = column_option(header, name + ":UNIT" * bool(TERMS[name].dimension))
    advice = f"read it with {read}, or pass over it with {column_option(header, 'ignore')}"
    answers = (*readings_of(header, name), Answer(COLUMN, f"{header}=ignore"))
    question = Question(text or f"What does the column '{header}' hold?", answers)
    return Need(f"column '{header}' {problem}; {advice}", name, (), question, header)


def of_option(text: str, option: str, values: Iterable[str]) -> Question:
    return Question(text, tuple(Answer(option, each) for each in values))


def which_column(name: str, headers: Iterable[str]) -> Question:
    answers = tuple(Answer(COLUMN, f"{header}={name}") for header in headers if header)
    return Question(f"Which column holds the {name.replace('_', ' ')}?", answers, True)


def readings_of(header: str, name: str) -> list[Answer]:
    dimension = TERMS[name].dimension
    units = [f":{unit}" for unit in _UNITS[dimension].split()] if dimension in _UNITS else [""]
    return [Answer(COLUMN, f"{header}={name}{unit}") for unit in units]
