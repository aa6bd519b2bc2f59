"""Read an unknown column that would change the answer, if that is certain, or else ask about it."""

import re
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice
from typing import NamedTuple

import numpy as np

from liqload.models.limits import Floats
from liqload.service.ingest.cells.header_words import Ideas, ideas_in, words_of
from liqload.service.ingest.cells.headers import recognise, unit_in
from liqload.service.ingest.layout import Column
from liqload.service.ingest.looking.dates import holds_dates, is_monthly
from liqload.service.ingest.looking.draft import Draft, KnownWells, rough_number
from liqload.service.ingest.opening.table import as_text
from liqload.service.language.questions import settle_column
from liqload.service.language.spellings import Spellings
from liqload.service.language.vocabulary import SURFACE_PRESSURES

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
    name: str
    is_certain: bool = False


@dataclass
class Unread:
    draft: Draft
    column: Column
    spellings: Spellings
    known_wells: KnownWells
    has_usual_pressure: bool

    def lacks(self, *names: str) -> bool:
        """Return whether the table could hold the first of these inputs, and has none of them."""
        is_wanted = names[0] in self.draft.contents.terms
        return is_wanted and self.draft.candidates.keys().isdisjoint(names)

    def unit_for(self, name: str) -> str | None:
        return unit_in(self.draft.with_unit(self.column), name, self.spellings)

    @cached_property
    def words(self) -> str:
        return " ".join(words_of(self.column.header))

    @cached_property
    def ideas(self) -> Ideas:
        return ideas_in(self.draft.with_unit(self.column), self.spellings)

    @cached_property
    def texts(self) -> set[str]:
        return set(self.draft.texts(self.column))

    @cached_property
    def numbers(self) -> Floats:
        return self.draft.numbers(self.column)

    @property
    def has_amounts(self) -> bool:
        return bool((self.numbers > 0).any())


def judge_unread(
    draft: Draft, spellings: Spellings, known: KnownWells, has_usual_pressure: bool = False
) -> Draft:
    for column in draft.candidates.get("lift_gas_rate", []):
        if draft.texts(column) and np.isnan(draft.numbers(column)).all():
            others = (each for each in draft.candidates["lift_gas_rate"] if each is not column)
            draft = draft.reading("lift_gas_rate", *others)  # a Gas Lift column of yes and no
    doubts, changes = [], _late_changes(draft)
    # Words come first, since the wells' names are needed to judge the numbers.
    for column in sorted(draft.unread, key=lambda c: not np.isnan(draft.numbers(c)).all()):
        sampled = draft
        if column.position in changes:
            sampled = replace(draft, first_data_row=changes[column.position] - _ROWS_BEFORE)
        unread = Unread(sampled, column, spellings, known, has_usual_pressure)
        rules = _RULES if unread.texts and not _MONEY.search(column.header) else ()
        guess = next(filter(None, (rule(unread) for rule in rules)), None)
        if guess and guess.is_certain and guess.name not in draft.candidates:
            draft = draft.reading(guess.name, column)
        elif guess:
            doubts.append((column, guess.name))
    for (_, header, _), name in (each for each in doubts if each[1] not in draft.candidates):
        problem = f"looks like {_LOOKS_LIKE[name]}, which would change the answer"
        asked = f"'{header}' looks like {_LOOKS_LIKE[name]}. Is it?"
        draft = draft.asking(settle_column(header, name, problem, asked))
    return draft


def _late_changes(draft: Draft) -> dict[int, int]:
    """Return where each column that is idle in the sample, as downtime may be, first changes."""
    seen = {
        each.position: {*draft.sample[each.position], None, ""}
        for each in ([] if draft.is_all_sampled else draft.unread)
        if len(texts := set(draft.texts(each))) <= 1
        and all(rough_number(text) in (0, *_WHOLE_PERIODS) for text in texts)
    }
    found = {}
    for number, row in islice(enumerate(draft.table.rows()), draft.first_data_row, None):
        if not seen:
            break
        for at in [at for at, cells in seen.items() if at < len(row) and row[at] not in cells]:
            found[at] = number
            del seen[at]
    return found


def _as_choice(unread: Unread) -> Guess | None:
    paths = [unread.spellings.choice("flow_path", text) for text in unread.texts]
    lifts = [unread.spellings.choice("lift", text) for text in unread.texts]
    is_either = all(path or lift for path, lift in zip(paths, lifts, strict=True))
    if is_either and any(paths) and unread.lacks("flow_path"):
        return Guess("flow_path", bool(_OF_THE_PATH.search(unread.words)))
    if all(lifts) and set(lifts) != {"none"} and unread.lacks("lift"):
        return Guess("lift", is_certain=True)
    return None


def _as_well(unread: Unread) -> Guess | None:
    if not unread.lacks("well"):
        return None
    draft, names, is_something_else = unread.draft, unread.texts, _NOT_A_NAME.search(unread.words)
    is_named_so = _OF_A_WELL.search(unread.words) and not is_something_else
    is_words = np.isnan(unread.numbers).all()
    # A well called 1 must not make a column of ones its name.
    if (is_words or is_named_so or min(map(len, names)) >= 9) and unread.known_wells(names):
        return Guess("well", is_certain=True)
    if not is_words or is_something_else or "zone" in unread.ideas:
        return None
    if is_named_so or (len(names) > 1 and all(map(_LIKE_A_WELL.fullmatch, names))):
        return Guess("well")
    times = draft.cells_of("time") if "time" in draft.candidates else ()
    is_key = len(set(zip(times, draft.sample[unread.column.position], strict=False))) == len(times)
    has_repeats = len(set(times)) < len(times) and not draft.parts
    return Guess("well") if is_key and has_repeats else None


def _as_completion_date(unread: Unread) -> Guess | None:
    """Find the strings' dates, without which a well's rows would be one tapered string."""
    if not unread.lacks("effective_from", "time"):
        return None
    is_dated = holds_dates(unread.draft, unread.column)
    is_hinted = "installed" in unread.ideas or re.search(r"year|\byr\b|dat", unread.words)
    pattern = _YEAR_OR_EXCEL_DAY if is_hinted and "depth" not in unread.ideas else _COMPACT_DATE
    has_unit = unread.unit_for("tubing_depth")
    if not is_dated and (has_unit or not all(map(pattern.fullmatch, unread.texts))):
        return None
    dates = defaultdict(set)
    cells = unread.draft.sample[unread.column.position]
    for well, cell in zip(unread.draft.cells_of("well"), cells, strict=True):
        dates[well].add(as_text(cell))
    if all(len(each) == 1 for each in dates.values()):
        return None
    is_certain = is_dated and "installed" in unread.ideas and "off" not in unread.ideas
    return Guess("effective_from", is_certain)


def _as_lift_gas(unread: Unread) -> Guess | None:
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
    is_elsewhere = ideas & {"other", "line", "downhole", "off", "lift", "injected", "days"} or (
        "casing" in unread.ideas and not unread.lacks("casing_pressure")
    )
    is_separators = re.search(r"\b(sep|separator|meter)\b", unread.words)
    is_likely = is_pressure and not (is_elsewhere or is_separators) and unread.has_amounts
    return Guess("wellhead_pressure") if is_likely else None


def _as_liquid(unread: Unread) -> Guess | None:
    if unread.ideas & {"other", "running", "injected", "portion", "gas"} or not unread.has_amounts:
        return None
    name = "condensate_rate" if unread.ideas & {"oil", "condensate"} else "water_rate"
    # Cubic metres could as well be gas.
    is_liquid = unread.unit_for(name) and (unread.ideas & _LIQUIDS or not _is_gas(unread))
    others = [name.replace("rate", "gas_ratio"), *["liquid_rate"] * (name == "water_rate")]
    return Guess(name) if is_liquid and unread.lacks(name, *others) else None


def _is_gas(unread: Unread) -> bool:
    return bool(unread.unit_for("gas_rate") and np.nanmedian(unread.numbers) > 1000) or bool(
        re.search(r"e[346] ?s?m3|10 ?[346] ?s?m3", unread.words)
    )


def _as_hours(unread: Unread) -> Guess | None:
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
    is_age = "months" in ideas and (np.nanmax(values) > 12 or not is_monthly(unread.draft))
    if is_age or _is_a_counter(values):
        return None
    if "off" in ideas or re.search(r"\b(shut|deferred|lost)\b", unread.words):
        return Guess("hours_down")
    most, least = np.nanmax(values), np.nanmin(values)
    if _names_time_on(unread):
        return Guess("hours_on")
    if "other" in ideas or least < 0:
        return None
    # Water and the like follow the gas too, so only a header that names nothing else will do.
    amounts = ideas & {"gas", "portion", "amount", "liquids", *_LIQUIDS}
    is_an_amount = amounts and "duration" not in ideas
    fits = most <= (100 if "percent" in ideas else 31) and not is_an_amount
    is_whole = most in (*_WHOLE_PERIODS, *_MONTHS)
    if (is_whole or fits) and _explains_gas(unread.draft, values, is_whole and not is_an_amount):
        return Guess("hours_on")
    wholes = [whole for whole in (*_WHOLE_PERIODS, 31) if whole >= most]
    if least == 0 and any(_explains_gas(unread.draft, w - values) for w in wholes):
        return Guess("hours_down")
    return None


def _names_time_on(unread: Unread) -> bool:
    ideas, values = unread.ideas, unread.numbers[~np.isnan(unread.numbers)]
    if "hours" in ideas or re.search(r"\bh$", unread.words):
        # A day's 24 hours on every row would change nothing.
        return not (len(values) > 1 and (values == 24).all())
    if {"on", "duration"} <= ideas or {"on", "percent"} <= ideas:
        return True
    # Beside days that are all those of whole months, such as "Days in month", nothing changes.
    is_days = "days" in ideas and "other" not in ideas and values.max() <= 31 and values.min() < 28
    return bool(is_days and not (np.diff(values) == 1).any() and is_monthly(unread.draft))


def _is_a_counter(values: Floats) -> bool:
    """Return whether values start high and only count up, as an engine's hour meter does."""
    values = values[~np.isnan(values)]
    return bool(len(values) > 3 and values[0] > _WHOLE_PERIODS[3] and (np.diff(values) > 0).all())


_RULES: tuple[Callable[[Unread], Guess | None], ...] = (
    *(_as_choice, _as_completion_date, _as_well, _as_lift_gas),
    *(_as_pressure, _as_liquid, _as_hours),
)


def _explains_gas(draft: Draft, hours: Floats, is_whole: bool = False) -> bool:
    """Return whether the gas rises and falls in proportion to what may be the hours on."""
    gas = draft.numbers(draft.candidates["gas_rate"][0])
    order = np.argsort(list(map(as_text, draft.cells_of("well"))), kind="stable")
    order = order[(gas[order] > 0) & (hours[order] > 0)]
    of_gas, of_hours = np.diff(np.log(gas[order])), np.diff(np.log(hours[order]))
    moved = np.abs(of_hours) > 0.2
    return bool(
        len(order) >= _FEWEST_TO_COMPARE - is_whole
        and moved.any()
        and np.median(np.abs(of_gas[moved] / of_hours[moved] - 1)) < 0.2
    )
