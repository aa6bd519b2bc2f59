"""The description of a well: its fluids, its survey, and the completion in the hole each day."""

import hashlib
import re
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import Any, Self

import numpy as np

from liqload.models.limits import ImpossibleInputError
from liqload.models.well.survey import Survey
from liqload.service.language.errors import InputError
from liqload.service.language.presentation import Units, present_inputs, quantity_text, shown
from liqload.service.language.vocabulary import (
    CHOICES,
    FLUID,
    OPERATION,
    PERFORATION,
    RESERVOIR,
    SECTION,
    TERMS,
    FlowPath,
    Lift,
)
from liqload.service.scoring.rows import to_json

LONGEST_NAME = 200
MOST_SECTIONS = 12
WHOLE_WELL = tuple(FLUID | PERFORATION | OPERATION)
_API_NUMBER = re.compile(r"\d\d?[- ]?\d{3}[- ]?\d{5}([- ]?\d\d){0,2}", re.ASCII)
_CONTROL = re.compile(r"[\x00-\x1f\x7f\ud800-\udfff]")


@dataclass(frozen=True)
class Stations:
    """A survey in metres and degrees, and its path. A stored one has `given` only if asked for."""

    given: dict[str, list[float]] | None
    path: Survey

    @classmethod
    def of(cls, given: dict[str, list[float]]) -> Self:
        columns = {name: np.array(values, dtype=float) for name, values in given.items()}
        optional = map(columns.get, ("inclination", "azimuth", "tvd"))
        try:
            return cls(given, Survey.of(columns["md"], *optional))
        except ImpossibleInputError as error:
            raise InputError(str(error), f"survey.{error.field}") from None

    @cached_property
    def digest(self) -> str:
        return hashlib.sha256(self.path.stations.round(3).tobytes()).hexdigest()[:12]


@dataclass(frozen=True, eq=False)
class Completion:
    """The tubing, casing and fluids that a well had from one date on.

    `values` holds the fluids and the perforation, and `sections` run from the surface down.
    `choices` holds those of `vocabulary.CHOICES` that are known.
    """

    effective_from: date | None
    choices: dict[str, Any]
    values: dict[str, float]
    sections: list[dict[str, float]]

    @property
    def flow_path(self) -> FlowPath | None:
        return self.choices.get("flow_path")

    @property
    def lift(self) -> Lift | None:
        return self.choices.get("lift")

    @property
    def packer(self) -> bool | None:
        return self.choices.get("packer")

    @cached_property
    def numbers(self) -> bytes:
        """Return the `WHOLE_WELL` numbers and then each section's, packed, with NaN if unknown."""
        cells = [self.values.get(name, np.nan) for name in WHOLE_WELL]
        cells += [section.get(name, np.nan) for section in self.sections for name in SECTION]
        return np.array(cells).tobytes()


@dataclass(frozen=True)
class Well:
    """A well, with `rows` as in a wells file: one for each section of each completion, in SI.

    A well known only by its readings has none. `columns` are those of the file that it came from.
    """

    name: str
    field: str | None
    first_production: date | None
    rows: list[dict[str, Any]]
    survey: Stations | None = None
    retired: bool = False
    route: str | None = None
    columns: frozenset[str] = frozenset()

    @cached_property
    def completions(self) -> list[Completion]:
        """Return the well's completions, oldest first. An undated one was there from the start."""
        by_date = defaultdict(list)
        for row in self.rows:
            by_date[row.get("effective_from")].append(row)
        dates = sorted(by_date, key=lambda day: day or date.min)
        return [_completion(day, by_date[day]) for day in dates]

    @cached_property
    def described(self) -> dict[Completion, str]:
        """Return each completion as the JSON that is stored with a prediction."""
        survey = self.survey.digest if self.survey else None
        found = {}
        for each in self.completions:
            pipe = {"sections": each.sections, "survey": survey}
            found[each] = to_json({"flow_path": None} | each.values | pipe | each.choices)
        return found

    def document(self, units: Units) -> dict[str, Any]:
        """Return the well as the API accepts it, with its survey only if that was loaded."""
        described = {
            name: getattr(self, name) for name in ("name", "field", "route", "first_production")
        }
        document = present_inputs(
            described | {"retired": self.retired, "completions": self.rows}, units
        )
        if self.survey is None:
            return document | {"survey": None}
        if self.survey.given and (depth := shown("depth_m", units)):
            document["survey"] = {"unit": depth.label} | {
                name: list(map(depth.value, values)) if name in ("md", "tvd") else values
                for name, values in self.survey.given.items()
            }
        return document

    def completion_on(self, day: date | None) -> Completion:
        """Return a day's completion. A day before any gets the first, and None gets the latest."""
        completions = self.completions
        if day is None or len(completions) == 1:
            return completions[-1]
        after = bisect_right(completions, day, key=lambda each: each.effective_from or date.min)
        return completions[max(after - 1, 0)]


Wells = Mapping[str, Well]


def _completion(effective_from: date | None, rows: list[dict[str, Any]]) -> Completion:
    if len(rows) > MOST_SECTIONS:
        raise InputError(f"a string has at most {MOST_SECTIONS} sections", "completions")
    if len(rows) > 1:
        depths = {row.get("tubing_depth") for row in rows}
        if None in depths or len(depths) < len(rows):
            raise InputError(
                "rows with one effective date are the sections of a tapered string, so each "
                "needs its own tubing_depth; give another effective date for another completion",
                "tubing_depth",
            )
        rows = sorted(rows, key=lambda row: row["tubing_depth"])
    values = {name: agreed(rows, name) for name in WHOLE_WELL}
    sections = [{name: row[name] for name in SECTION if name in row} for row in rows]
    casings = {section["casing_id"] for section in sections if "casing_id" in section}
    if len(casings) == 1:
        sections = [section | {"casing_id": min(casings)} for section in sections]
    return Completion(
        effective_from,
        {name: choice for name in CHOICES if (choice := agreed(rows, name)) is not None},
        {name: value for name, value in values.items() if value is not None},
        sections,
    )


def agreed(rows: Iterable[Mapping[str, Any]], name: str) -> Any:
    """Return the value that rows share, or None if none gives it. It is an error if they differ."""
    values = {row[name] for row in rows if row.get(name) is not None}
    if len(values) > 1:
        raise InputError(f"{name} differs between rows that describe the same thing", name)
    return values.pop() if values else None


def share_fluids(rows: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """Copy each fluid or reservoir value that never varies to the rows that lack it."""
    given = {name: {row[name] for row in rows if name in row} for name in FLUID | RESERVOIR}
    shared = {name: values.pop() for name, values in given.items() if len(values) == 1}
    return [shared | row for row in rows]


def name_problem(name: str) -> str | None:
    """Return why text is no name that a database can hold and a log can show, or else None."""
    if len(name) > LONGEST_NAME:
        return f"is longer than {LONGEST_NAME} characters"
    if "\ufffd" in name:
        return "holds a byte that is not in its encoding; for a file, try --encoding"
    return "holds a control character" if _CONTROL.search(name) else None


def name_key(name: str) -> str:
    """Return a name without its case, or an API number's dashes, leading zero and final 00-00."""
    if _API_NUMBER.fullmatch(name):
        digits = re.sub(r"\D", "", name)
        return digits.zfill(len(digits) + len(digits) % 2).ljust(14, "0")
    return name.casefold()


def by_any_case(known: Wells, names: Iterable[str]) -> dict[str, Well]:
    """Return the one known well that each name could mean. An exact spelling settles a tie."""
    folded: dict[str, dict[str, Well]] = defaultdict(dict)
    for name, well in known.items():
        folded[name_key(name)][well.name] = well
    found = {}
    for name in names:
        alike = [known[name]] if name in known else list(folded[name_key(name)].values())
        if len(alike) == 1:
            found[name] = alike[0]
    return found


def out_of_range(name: str, value: float) -> str:
    possible = TERMS[name].possible
    if value < 0 <= possible.low:
        return f"{name} is negative"
    low, high = (quantity_text(name, limit) for limit in (possible.low, possible.high))
    return f"{name} is {quantity_text(name, value)}; it must be between {low} and {high}"
