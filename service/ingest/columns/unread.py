"""Check whether a column with an unknown header holds an input that would otherwise be assumed.

A column that would change the answer is read where that is certain. Otherwise the user is asked.
"""

import re
from collections import defaultdict
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import UTC, date
from functools import cached_property
from typing import NamedTuple

import numpy as np

from liqload.models.limits import Floats
from liqload.service.ingest.cells.header_words import Ideas, ideas_in, words_of
from liqload.service.ingest.cells.headers import recognise, unit_in
from liqload.service.ingest.cells.numbers import split_number
from liqload.service.ingest.cells.time_parsing import TimeReader
from liqload.service.ingest.columns.dates import holds_dates
from liqload.service.ingest.finding.table_layout import Column, KnownWells, Layout
from liqload.service.ingest.opening.table import as_text
from liqload.service.language import questions
from liqload.service.language.commands import column_option
from liqload.service.language.errors import Need
from liqload.service.language.spellings import Spellings
from liqload.service.language.vocabulary import SURFACE_PRESSURES, TERMS

_OF_A_WELL = re.compile(r"\b(well|bore|wellbore|pozo|скв\w*)\b|井")
_NOT_A_NAME = re.compile(
    r"status|state|type|class|comment|remark|note|pad|field|operator|route|状态|类型"
)
_LIKE_A_WELL = re.compile(r"(?=.*[^\W\d_]{2})(?=.*\d)[^:;,]{3,40}")
_OF_THE_PATH = re.compile(r"path|flow|prod|string|conduit|lift|method|mode|up\b")
_COMPACT_DATE = re.compile(r"(19|20)\d\d(0[1-9]|1[0-2])([0-3]\d)?")
_YEAR_OR_EXCEL_DAY = re.compile(rf"{_COMPACT_DATE.pattern}|(19|20)\d\d|[2-4]\d{{4}}")
_MONEY = re.compile(r"[$€£¥]|\b(cost|account|acct|revenue|usd|cad)\b", re.I)
_BEFORE_THE_CHOKE = re.compile(r"\b(upstream|u / s|us|before|pre)\b")
_LIQUIDS = frozenset({"water", "oil", "condensate"})
# The value of a whole period on production: as a fraction, in hours, per cent, minutes or seconds.
_WHOLE_PERIODS = (1, 24, 100, 1440, 86_400)
_MONTHS = (*range(28, 32), *range(28 * 24, 32 * 24, 24))
_FEWEST_TO_COMPARE = 3
_ROWS_BEFORE = 10
_LOOKS_LIKE = {
    "well": "well names",
    "flow_path": "a flow path",
    "lift_gas_rate": "lift gas",
    "hours_down": "downtime",
    "hours_on": "the time on production",
    "wellhead_pressure": "the flowing pressure",
    "water_rate": "the water produced",
    "condensate_rate": "the condensate produced",
    "effective_from": "the date from which each string was in the well",
}


class Guess(NamedTuple):
    """The input that an unread column seems to hold, and whether that is certain."""

    name: str
    is_certain: bool = False


@dataclass
class Unread:
    """A column that is not being read, with what its header and its values show.

    has_usual_pressure: some of the table's wells have a usual pressure to fall back on.
    """

    layout: Layout
    column: Column
    spellings: Spellings
    known_wells: KnownWells
    has_usual_pressure: bool

    def lacks(self, *names: str) -> bool:
        """Return whether the table has no column for any of the named inputs, although its kind of
        file accepts the first of them.
        """
        return names[0] in self.layout.contents.terms and self.layout.candidates.keys().isdisjoint(
            names
        )

    def unit_for(self, name: str) -> str | None:
        """Return a unit in the column's header that would suit the named input, if any."""
        return unit_in(self.layout.with_unit(self.column), name, self.spellings)

    @cached_property
    def words(self) -> str:
        return " ".join(words_of(self.column.header))

    @cached_property
    def ideas(self) -> Ideas:
        """Return the concepts, such as gas or pressure, that the column's header names."""
        return ideas_in(self.layout.with_unit(self.column), self.spellings)

    @cached_property
    def texts(self) -> set[str]:
        return set(self.layout.texts(self.column.position))

    @cached_property
    def numbers(self) -> Floats:
        return _numbers(self.layout, self.column)

    @property
    def has_amounts(self) -> bool:
        """Return whether any sampled value is a number above zero."""
        return bool((self.numbers > 0).any())


def judge_unread(
    layout: Layout, spellings: Spellings, known: KnownWells, has_usual_pressure: bool = False
) -> tuple[Layout, list[Need]]:
    """Guess what each column with an unrecognised header holds, and return the table's updated
    column assignments, with questions for the user.

    A column is added to the layout if the guess is certain, and asked about if it is not.
    """
    for column in layout.candidates.get("lift_gas_rate", []):
        if layout.texts(column.position) and np.isnan(_numbers(layout, column)).all():
            others = (each for each in layout.candidates["lift_gas_rate"] if each is not column)
            layout = layout.reading("lift_gas_rate", *others)  # a Gas Lift column of yes and no
    doubts, changes = [], _late_changes(layout)
    # Words come first, since the wells' names are needed to judge the numbers.
    for column in sorted(layout.unread, key=lambda c: not np.isnan(_numbers(layout, c)).all()):
        sampled = layout
        if column.position in changes:
            sampled = replace(layout, first_data_row=changes[column.position] - _ROWS_BEFORE)
        unread = Unread(sampled, column, spellings, known, has_usual_pressure)
        rules = _RULES if unread.texts and not _MONEY.search(column.header) else ()
        guess = next(filter(None, (rule(unread) for rule in rules)), None)
        if guess and guess.is_certain and guess.name not in layout.candidates:
            layout = layout.reading(guess.name, column)
        elif guess:
            doubts.append((column, guess.name))
    return layout, [ask(column, name) for column, name in doubts if name not in layout.candidates]


def ask(column: Column, name: str) -> Need:
    """Return a question for the user on whether a column holds the named input."""
    header, unit, what = column.header, ":UNIT" * bool(TERMS[name].dimension), _LOOKS_LIKE[name]
    return Need(
        f"column '{header}' looks like {what}, which would change the answer; read it with "
        f"{column_option(header, name + unit)}, or pass over it with "
        f"{column_option(header, 'ignore')}",
        name,
        question=questions.of_column(header, name, f"'{header}' looks like {what}. Is it?"),
    )


def _late_changes(layout: Layout) -> dict[int, int]:
    """Find the unrecognised columns that are blank, zero or a full period (such as 24) throughout
    the first rows, and return the row at which each first changes.

    A long file may begin with months in which the downtime is always 0.
    """
    idle = [
        each.position
        for each in layout.unread
        if len(texts := set(layout.texts(each.position))) <= 1
        and all(_number(text) in (0, *_WHOLE_PERIODS) for text in texts)
    ]
    return layout.first_changes(idle)


def _as_choice(unread: Unread) -> Guess | None:
    """Guess whether an unread column holds the flow path or the lift type."""
    paths, lifts = (
        [unread.spellings.choice(name, text) for text in unread.texts]
        for name in ("flow_path", "lift")
    )
    is_either = all(path or lift for path, lift in zip(paths, lifts, strict=True))
    if is_either and any(paths) and unread.lacks("flow_path"):
        return Guess("flow_path", bool(_OF_THE_PATH.search(unread.words)))
    if all(lifts) and set(lifts) != {"none"} and unread.lacks("lift"):
        return Guess("lift", is_certain=True)
    return None


def _as_well(unread: Unread) -> Guess | None:
    """Guess whether an unread column holds the wells' names."""
    if not unread.lacks("well"):
        return None
    layout, names, is_something_else = unread.layout, unread.texts, _NOT_A_NAME.search(unread.words)
    is_named_so = _OF_A_WELL.search(unread.words) and not is_something_else
    is_words = np.isnan(unread.numbers).all()
    # A well called 1 must not make a column of ones its name.
    if (is_words or is_named_so or min(map(len, names)) >= 9) and unread.known_wells(names):
        return Guess("well", is_certain=True)
    if not is_words or is_something_else or "zone" in unread.ideas:
        return None
    if is_named_so or (len(names) > 1 and all(map(_LIKE_A_WELL.fullmatch, names))):
        return Guess("well")
    times = layout.cells_of("time") if "time" in layout.candidates else ()
    is_key = len(set(zip(times, layout.sample[unread.column.position], strict=False))) == len(times)
    has_repeats = len(set(times)) < len(times) and not (layout.date_parts or layout.clock)
    return Guess("well") if is_key and has_repeats else None


def _as_completion_date(unread: Unread) -> Guess | None:
    """Guess whether an unread column holds the date on which each tubing string was installed.

    Without dates, a well's rows would be taken for the sections of one tapered string.
    """
    if not unread.lacks("effective_from", "time"):
        return None
    is_dated = holds_dates(unread.layout, unread.column)
    is_hinted = "installed" in unread.ideas or re.search(r"year|\byr\b|dat", unread.words)
    pattern = _YEAR_OR_EXCEL_DAY if is_hinted and "depth" not in unread.ideas else _COMPACT_DATE
    has_unit = unread.unit_for("tubing_depth")
    if not is_dated and (has_unit or not all(map(pattern.fullmatch, unread.texts))):
        return None
    dates = defaultdict(set)
    cells = unread.layout.sample[unread.column.position]
    for well, cell in zip(unread.layout.cells_of("well"), cells, strict=True):
        dates[well].add(as_text(cell))
    if all(len(each) == 1 for each in dates.values()):
        return None
    is_certain = is_dated and "installed" in unread.ideas and "off" not in unread.ideas
    return Guess("effective_from", is_certain)


def _as_lift_gas(unread: Unread) -> Guess | None:
    """Guess whether an unread column holds the lift gas."""
    is_named_so = unread.ideas & {"lift", "injected"} or re.search(r"\bgl(i|ir|r)\b", unread.words)
    is_something_else = (
        unread.ideas & {*_LIQUIDS, "pressure", "temperature", "depth", "running", "duration"}
        or ("other" in unread.ideas and not unread.unit_for("gas_rate"))
        or unread.unit_for("tubing_pressure")
        or re.search(r"/ (bbl|stb|m3)\b|\b(qt|gal)\b", unread.words)  # a ratio, or a chemical
        or (unread.unit_for("water_rate") and not unread.unit_for("gas_rate"))
    )
    is_likely = is_named_so and not is_something_else and unread.has_amounts
    return Guess("lift_gas_rate") if is_likely and unread.lacks("lift_gas_rate") else None


def _as_pressure(unread: Unread) -> Guess | None:
    """Guess whether an unread column holds the flowing wellhead pressure.

    If it were missed, the well's usual pressure would be used instead.
    """
    if not (unread.has_usual_pressure and unread.lacks("tubing_pressure", "wellhead_pressure")):
        return None
    # Short forms count too, as in THP_AVG_24H.
    named = (recognise(word, unread.spellings) for word in re.findall(r"[a-z]{3,}", unread.words))
    is_pressure = (
        unread.unit_for(SURFACE_PRESSURES[0])
        or "pressure" in unread.ideas
        or (
            any(each and each.name in ("tubing_pressure", "wellhead_pressure") for each in named)
            and not unread.ideas & {"tubing", "wellhead"}
        )
    )
    ideas = unread.ideas
    if "choke" in unread.words and _BEFORE_THE_CHOKE.search(unread.words):
        ideas -= {"other"}
    is_elsewhere = ideas & {"other", "line", "downhole", "off", "lift", "injected"} or (
        "casing" in unread.ideas and not unread.lacks("casing_pressure")
    )
    is_separators = re.search(r"\b(sep|separator|meter)\b", unread.words)
    is_likely = is_pressure and not (is_elsewhere or is_separators) and unread.has_amounts
    return Guess("wellhead_pressure") if is_likely else None


def _as_liquid(unread: Unread) -> Guess | None:
    """Guess whether an unread column holds the water or condensate produced.

    If it were missed, the well would be taken to make none.
    """
    if unread.ideas & {"other", "running", "injected", "portion", "gas"} or not unread.has_amounts:
        return None
    name = "condensate_rate" if unread.ideas & {"oil", "condensate"} else "water_rate"
    # Cubic metres could as well be gas.
    is_liquid = unread.unit_for(name) and (unread.ideas & _LIQUIDS or not _is_gas(unread))
    return Guess(name) if is_liquid and unread.lacks(name) else None


def _is_gas(unread: Unread) -> bool:
    """Return whether a column's unit, or the size of its values, shows gas and not liquid."""
    return bool(unread.unit_for("gas_rate") and np.nanmedian(unread.numbers) > 1000) or bool(
        re.search(r"e[346] ?s?m3|10 ?[346] ?s?m3", unread.words)
    )


def _as_hours(unread: Unread) -> Guess | None:
    """Guess whether an unread column holds the hours on or the hours down.

    If it were missed, the well would be taken to flow all the time.
    """
    if not (unread.has_amounts and unread.lacks("hours_on", "hours_down")):
        return None
    ideas, values = unread.ideas, unread.numbers
    is_other_measure = (
        ideas & {"pressure", "downhole", "running"}
        or (ideas & {"temperature", "tubing", "casing"} and not ideas & {"on", "duration"})
        or any(map(unread.unit_for, ("gas_rate", "water_rate", "tubing_pressure")))
    )
    if is_other_measure or re.search(r"code|reason|flag|since|/ ?h|per h", unread.words):
        return None
    if _is_a_counter(values):
        return None
    if "off" in ideas or re.search(r"\b(shut|deferred|lost)\b", unread.words):
        return Guess("hours_down")
    most, least = np.nanmax(values), np.nanmin(values)
    if _names_time_on(unread):
        return Guess("hours_on")
    if "other" in ideas or least < 0:
        return None
    # Water and the like follow the gas too, so only a header that names nothing else will do.
    is_an_amount = ideas & {"gas", "portion", "amount", *_LIQUIDS} and "duration" not in ideas
    fits = most <= (100 if "percent" in ideas else 31) and not is_an_amount
    is_whole = most in (*_WHOLE_PERIODS, *_MONTHS)
    if (is_whole or fits) and _explains_gas(unread.layout, values, is_whole and not is_an_amount):
        return Guess("hours_on")
    wholes = [whole for whole in (*_WHOLE_PERIODS, 31) if whole >= most]
    if least == 0 and any(_explains_gas(unread.layout, w - values) for w in wholes):
        return Guess("hours_down")
    return None


def _names_time_on(unread: Unread) -> bool:
    """Return whether a column's header suggests time on production, and its values are not just
    full days or months, which would change no rate.
    """
    ideas, values = unread.ideas, unread.numbers[~np.isnan(unread.numbers)]
    if "hours" in ideas or re.search(r"\bh$", unread.words):
        # A day's 24 hours on every row would change nothing.
        return not (len(values) > 1 and (values == 24).all())
    if {"on", "duration"} <= ideas or {"on", "percent"} <= ideas:
        return True
    # Beside days that are all those of whole months, such as "Days in month", nothing changes.
    is_days = "days" in ideas and "other" not in ideas and values.max() <= 31 and values.min() < 28
    return bool(is_days and not (np.diff(values) == 1).any() and _has_monthly_rows(unread.layout))


def _has_monthly_rows(layout: Layout) -> bool:
    """Return whether no two of the table's dates are in one month, or they come from just a Year
    and a Month column.
    """
    texts = set(map(as_text, layout.cells_of("time"))) - {""}
    for each in (TimeReader("dmy", UTC), TimeReader("mdy", UTC)):
        with suppress(ValueError):
            dates = [found for text in texts if isinstance(found := each.read(text), date)]
            if dates and len({(d.year, d.month) for d in dates}) == len(dates):
                return True
    return bool(len(layout.date_parts) == 2)


def _is_a_counter(values: Floats) -> bool:
    """Return whether a column's values start above 1,440 and only count up, as an engine's hour
    meter does.
    """
    values = values[~np.isnan(values)]
    return bool(len(values) > 3 and values[0] > _WHOLE_PERIODS[3] and (np.diff(values) > 0).all())


_RULES: tuple[Callable[[Unread], Guess | None], ...] = (
    *(_as_choice, _as_completion_date, _as_well, _as_lift_gas),
    *(_as_pressure, _as_liquid, _as_hours),
)


def _explains_gas(layout: Layout, hours: Floats, is_whole: bool = False) -> bool:
    """Return whether the gas rises and falls from row to row in proportion to `hours`, a column
    that may be the time on production.

    Three rows are needed, or two if the column's largest value is a whole period, such as 24 or 100
    (`is_whole`).
    """
    gas = _numbers(layout, layout.candidates["gas_rate"][0])
    order = np.argsort(list(map(as_text, layout.cells_of("well"))), kind="stable")
    order = order[(gas[order] > 0) & (hours[order] > 0)]
    of_gas, of_hours = np.diff(np.log(gas[order])), np.diff(np.log(hours[order]))
    moved = np.abs(of_hours) > 0.2
    return bool(
        len(order) >= _FEWEST_TO_COMPARE - is_whole
        and moved.any()
        and np.median(np.abs(of_gas[moved] / of_hours[moved] - 1)) < 0.2
    )


def _numbers(layout: Layout, column: Column) -> Floats:
    texts = list(map(as_text, layout.sample[column.position]))
    numbers = {text: _number(text) for text in set(texts)}
    return np.array([numbers[text] for text in texts], dtype=float)


def _number(text: str) -> float:
    """Parse text as a number for guessing what a column holds, or return NaN if it is not one.

    A short unit is ignored, a point is taken as the decimal mark where that is in doubt, and H:MM
    becomes hours.
    """
    if clock := re.fullmatch(r"(\d+):(\d\d)(:\d\d)?", text):
        return int(clock[1]) + int(clock[2]) / 60
    if (written := split_number(text)) and re.fullmatch(r"%?|[a-zA-Z]{1,6}(3|3?/d)?", written.unit):
        with suppress(ValueError):
            return written.value(".")
    return np.nan
