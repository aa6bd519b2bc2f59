"""Columns whose headers mean nothing to us, judged by their values.

One that would change the answer is read where that is certain. Otherwise the file is refused.
"""

import re
from collections.abc import Callable, Collection
from contextlib import suppress

import numpy as np

from liqload.models.limits import Floats
from liqload.service.ingest.headers import words_of
from liqload.service.ingest.layout import Column, Layout
from liqload.service.ingest.numbers import split_number
from liqload.service.ingest.table import as_text
from liqload.service.language import questions
from liqload.service.language.errors import Need
from liqload.service.language.spellings import Spellings

# Which of some names are those of wells.
KnownWells = Callable[[Collection[str]], Collection[str]]

_OF_A_WELL = re.compile(r"\b(well|bore|wellbore|pozo|скв\w*)\b|井")
_NOT_A_NAME = re.compile(
    r"status|state|type|class|comment|remark|note|pad|field|operator|route|状态|类型"
)
_LIKE_A_WELL = re.compile(r"(?=.*[^\W\d_]{2})(?=.*\d)[^:;,]{3,40}")
_OF_THE_PATH = re.compile(r"path|flow|prod|string|conduit|lift|method|mode|up\b")
_OF_DOWNTIME = re.compile(
    r"down ?time|\b(down|dt|shut|shutin|si|off|offline|outage|deferred|lost|idle"
    r"|paro|parada|простои\w*)\b|关井|停"
)
_OF_UPTIME = re.compile(
    r"up ?time|on ?line|run ?time|\b(hours?|hrs?|horas|час\w*|minutes|mins)\b|时间|时率"
)
_NOT_TIME = re.compile(
    r"hole|psi|bar\b|pa\b|/ ?h"
    r"|\b(stream p|pres|temp\b|tempera|deg|code|reason|flag|gas|oil|water|cum|per h)"
)
_OF_LIFT_GAS = re.compile(r"lift|\b(gl|gli|glr?i|inj\w*|iny\w*|закач\w*)\b|注气|气举")
_NOT_LIFT_GAS = re.compile(
    r"psi|pa\b|\b(pres|bar|temp|deg|wat|wtr|h2o|agua|wi\b|chem|meth|meoh|meg|foam|soap|bbl|gal"
    r"|depth|choke|valve|cum|ratio)"
)
_FEWEST_TO_COMPARE = 3


def judge_unread(
    layout: Layout, spellings: Spellings, known: KnownWells
) -> tuple[Layout, list[Need]]:
    needs = []
    for column in layout.candidates.get("lift_gas_rate", []):
        if layout.texts(column.position) and np.isnan(_numbers(layout, column)).all():
            others = (each for each in layout.candidates["lift_gas_rate"] if each is not column)
            layout = layout.reading("lift_gas_rate", *others)  # a Gas Lift column of yes and no
    for column in layout.unread:
        words, texts = " ".join(words_of(column.header)), layout.texts(column.position)
        if not texts:
            continue
        name, is_certain = (
            _as_choice(layout, words, texts, spellings)
            or _as_well(layout, column, words, texts, known)
            or _as_number(layout, column, words)
            or ("", False)
        )
        if is_certain:
            layout = layout.reading(name, column)
        elif name:
            needs.append(_need(column, name))
    return layout, needs


def _lacks(layout: Layout, *names: str) -> bool:
    return names[0] in layout.contents.terms and layout.candidates.keys().isdisjoint(names)


def _as_choice(
    layout: Layout, words: str, texts: list[str], spellings: Spellings
) -> tuple[str, bool] | None:
    paths, lifts = (
        {spellings.choice(name, text) for text in set(texts)} for name in ("flow_path", "lift")
    )
    is_either = all(
        spellings.choice("flow_path", t) or spellings.choice("lift", t) for t in set(texts)
    )
    if is_either and paths != {None} and _lacks(layout, "flow_path"):
        return "flow_path", bool(_OF_THE_PATH.search(words))
    if None not in lifts and lifts != {"none"} and _lacks(layout, "lift"):
        return "lift", True
    return None


def _as_well(
    layout: Layout, column: Column, words: str, texts: list[str], known: KnownWells
) -> tuple[str, bool] | None:
    if not _lacks(layout, "well"):
        return None
    names, is_named_so = set(texts), _OF_A_WELL.search(words) and not _NOT_A_NAME.search(words)
    is_words = np.isnan(_numbers(layout, column)).all()
    # A well called 1 must not make a column of ones its name.
    if (is_words or is_named_so or min(map(len, names)) >= 9) and known(names):
        return "well", True
    if not is_words or _NOT_A_NAME.search(words):
        return None
    if is_named_so or (len(names) > 1 and all(map(_LIKE_A_WELL.fullmatch, names))):
        return "well", False
    times = (
        layout.sample[layout.candidates["time"][0].position] if "time" in layout.candidates else ()
    )
    is_key = len(set(zip(times, layout.sample[column.position], strict=False))) == len(times)
    return (
        ("well", False)
        if is_key and len(set(times)) < len(times) and not layout.date_parts
        else None
    )


def _as_number(layout: Layout, column: Column, words: str) -> tuple[str, bool] | None:
    values = _numbers(layout, column)
    if not (values > 0).any():
        return None
    if (
        _lacks(layout, "lift_gas_rate")
        and _OF_LIFT_GAS.search(words)
        and not _NOT_LIFT_GAS.search(words)
    ):
        return "lift_gas_rate", False
    if not _lacks(layout, "hours_on", "hours_down"):
        return None
    if not _NOT_TIME.search(words) and (_OF_DOWNTIME.search(words) or _OF_UPTIME.search(words)):
        return "hours_down" if _OF_DOWNTIME.search(words) else "hours_on", False
    if np.nanmax(values) == 24 and np.nanmin(values) >= 0 and _explains_gas(layout, values):
        return "hours_on", False
    if np.nanmin(values) == 0 and np.nanmax(values) <= 24 and _explains_gas(layout, 24 - values):
        return "hours_down", False
    return None


def _explains_gas(layout: Layout, hours: Floats) -> bool:
    """Whether the gas moves from row to row much as these hours do."""
    gas = _numbers(layout, layout.candidates["gas_rate"][0])
    order = np.arange(len(gas))
    if "well" in layout.candidates:
        order = np.argsort(
            list(map(as_text, layout.sample[layout.candidates["well"][0].position])), kind="stable"
        )
    order = order[(gas[order] > 0) & (hours[order] > 0)]
    of_gas, of_hours = np.diff(np.log(gas[order])), np.diff(np.log(hours[order]))
    moved = np.abs(of_hours) > 0.2
    return bool(
        len(order) >= _FEWEST_TO_COMPARE
        and moved.any()
        and np.median(np.abs(of_gas[moved] / of_hours[moved] - 1)) < 0.2
    )


def _numbers(layout: Layout, column: Column) -> Floats:
    values = np.full(len(layout.sample[column.position]), np.nan)
    for at, text in enumerate(map(as_text, layout.sample[column.position])):
        if clock := re.fullmatch(r"(\d+):(\d\d)(:\d\d)?", text):
            values[at] = int(clock[1]) + int(clock[2]) / 60
        elif (written := split_number(text)) and re.fullmatch(
            r"%?|[a-zA-Z]{1,6}(3|3?/d)?", written.unit
        ):
            with suppress(ValueError):
                values[at] = written.value(".")
    return values


def _need(column: Column, name: str) -> Need:
    what = {
        "well": "well names",
        "flow_path": "a flow path",
        "lift_gas_rate": "lift gas",
        "hours_down": "downtime",
        "hours_on": "the time on",
    }
    header, unit = column.header, ":UNIT" if name.startswith(("hours", "lift")) else ""
    return Need(
        f"column '{header}' looks like {what[name]}, which would change the answer; read it with "
        f"--column '{header}={name}{unit}', or pass over it with --column '{header}=ignore'",
        name,
        question=questions.of_column(header, name, f"'{header}' looks like {what[name]}. Is it?"),
    )
