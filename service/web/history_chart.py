"""Chart a well's whole history: its gas, pressures, liquid column and water, on one time axis."""

from collections.abc import Iterator
from datetime import date, datetime, time, timedelta
from itertools import groupby, pairwise
from typing import Any

import numpy as np

from liqload.models.history.verdict import Verdict
from liqload.service.advice.history import History, HistoryDay
from liqload.service.advice.measurements import Measurements
from liqload.service.advice.well_study import WellStudy
from liqload.service.language.presentation import Shown, Units
from liqload.service.scoring.rows import as_list
from liqload.service.use_cases.actions import WellAction
from liqload.service.web.charts import (
    INK,
    LINES,
    Figure,
    band,
    base_layout,
    method_line,
    shown_values,
)
from liqload.service.web.rendering import shown_in

Trace = dict[str, Any]
_OWN, _SLUMP, _LOSS, _ACTION = "#c2410c", "#dc2626", "#f59e0b", "#64748b"
_CHRONIC, _LIQUID = "#0891b2", "#1d4ed8"
_GAUGES = {
    "tubing_pressure": ("Tubing", "#0369a1"),
    "casing_pressure": ("Casing", "#15803d"),
    "wellhead_pressure": ("Wellhead", "#0369a1"),
    "line_pressure": ("Line", "#7e22ce"),
}
_RANGES = {"1 month": 31, "6 months": 183, "2 years": 730, "All": None}
_AHEAD_DAYS = 14
_LEAST_COLUMN_AXIS_M = 150.0
_OUTCOMES = {"worked": "#15803d", "no_gain": "#b3260c"}
_HALF_DAY = timedelta(hours=12)


def history_chart(
    study: WellStudy, measured: Measurements, actions: list[WellAction], units: Units
) -> Figure:
    """Return a well's chart. It opens on six months, or on two years of monthly rows."""
    names = "q_sm3_d", "p_pa", "q_m3_d", "column_m"
    rate, pressure, water, depth = (shown_in(name, units) for name in names)
    actions = [each for each in actions if each["day"] <= study.today]
    days, x = study.days, list(map(str, measured.days))
    traces = list(_rates(days, study.history.verdicts, rate))
    for name, values in measured.measured.items():
        label, colour = _GAUGES.get(name, ("Water", "#0e7490"))
        how, panel = (pressure, "y2") if name in _GAUGES else (water, "y3")
        line = {"mode": "lines", "line": {"color": colour, "width": 1}, "yaxis": panel}
        traces.append({"name": label, "x": x, "y": as_list(how.values(values)), **line})
    has_column = any(each["liquid_column_m"] is not None for each in days)
    if has_column:
        traces.append(_liquid_column(days, depth))
    limits = {name: _limits(traces, span, actions) for name, span in _RANGES.items()}
    for method in sorted(measured.critical_rates, key=lambda name: (name not in LINES, name)):
        line = method_line(method, x=x, y=as_list(rate.values(measured.critical_rates[method])))
        traces.append(line | {"name": f"Critical rate: {line['name']}", "visible": "legendonly"})
    if actions:
        traces.append(_actions(actions, shown_in("v_sm3", units)))

    layout = base_layout("", f"Gas ({rate.label})")
    axis = layout["yaxis"]
    layout["xaxis"] |= {"type": "date", "anchor": "y3"}
    layout["yaxis"] = axis | {"domain": [0.44, 1], "tickformat": ",.0f"}
    layout["yaxis2"] = axis | {"domain": [0.18, 0.41], "title": {"text": pressure.label}}
    layout["yaxis3"] = axis | {"domain": [0, 0.15], "title": {"text": water.label}, "nticks": 3}
    if has_column:
        for name, domain in (("", [0.55, 1]), ("2", [0.33, 0.52]), ("3", [0, 0.11])):
            layout[f"yaxis{name}"]["domain"] = domain
        title = {"text": f"Liquid ({depth.label})", "font": {"size": 11}}
        layout["yaxis5"] = layout["yaxis3"] | {"domain": [0.14, 0.3], "title": title}
        layout["yaxis5"]["tickformat"] = ",.0f"
        for each in limits.values():  # or a clear well's few feet would fill the panel
            top = max(each.get("yaxis5.range", [0, 0])[1], depth.value(_LEAST_COLUMN_AXIS_M))
            each["yaxis5.range"] = [0, top]
    layout["yaxis4"] = {"overlaying": "y", "range": [0, 1], "visible": False, "fixedrange": True}
    opens_on = "2 years" if study.series[-1].day.is_monthly else "6 months"
    for name, opening in limits[opens_on].items():
        layout[name.removesuffix(".range")]["range"] = opening
    ranges = [
        {"name": name, "limits": each, "opens": name == opens_on} for name, each in limits.items()
    ]
    layout |= {"shapes": list(_marks(study.history)), "hovermode": "x unified"}
    return {"data": traces, "layout": layout | {"hoversubplots": "axis"}, "ranges": ranges}


def _limits(traces: list[Trace], span: int | None, actions: list[WellAction]) -> dict[str, Any]:
    """Return the axes' ranges for the last `span` days or all, with spikes off the scale."""
    first, last = (date.fromisoformat(traces[0]["x"][end][:10]) for end in (0, -1))
    start = str(max(first, last - timedelta(span)) if span else first)
    # An action that was noted since the last reading still shows.
    end = max([last, *(e["day"] for e in actions if (e["day"] - last).days <= _AHEAD_DAYS)])
    limits: dict[str, Any] = {"xaxis.range": [start, str(end + timedelta(2))]}
    for trace in traces:
        pairs = zip(trace["x"], trace["y"], strict=True)
        if trace.get("visible", True) is True and (
            shown := [y for x, y in pairs if y and x >= start]
        ):
            name = f"yaxis{trace.get('yaxis', 'y')[1:]}.range"
            top = 1.2 * float(np.quantile(shown, 0.98))
            limits[name] = [0, max(top, limits.get(name, [0, 0])[1])]
    return limits


def _rates(days: list[HistoryDay], verdicts: list[Verdict], rate: Shown) -> Iterator[Trace]:
    """Yield the lines of gas. That made is per calendar day, so that short hours show."""
    x = [str(each["time"]) for each in days]
    judged = [str(date.fromordinal(each.day.number)) for each in verdicts]  # no suspect days
    yield {
        "name": "Gas made",
        "x": judged,
        "y": shown_values((each.day.gas for each in verdicts), rate),
        "text": [each.diagnosis.replace("_", " ") for each in verdicts],
        "mode": "lines" if len(x) > 60 else "lines+markers",
        "line": {"color": INK, "width": 1.3},
    }
    yield {
        "name": "Expected",
        "x": judged,
        "y": shown_values((each.expected_gas for each in verdicts), rate),
        "mode": "lines",
        "line": {"color": INK, "width": 1.3, "dash": "dot"},
    }
    yield {
        "name": "Rate while flowing",
        "x": x,
        "y": shown_values((each["gas_rate_sm3_d"] or None for each in days), rate),
        "mode": "lines",
        "line": {"color": _ACTION, "width": 1},
        "visible": "legendonly",
    }
    yield {
        "name": "Own critical rate",
        "x": x,
        "y": shown_values(
            (None if d["own_critical_is_bound"] else d["own_critical_rate_sm3_d"] for d in days),
            rate,
        ),
        "mode": "lines",
        "line": {"color": _OWN, "width": 1.5},
        "visible": "legendonly",
    }


def _liquid_column(days: list[HistoryDay], depth: Shown) -> Trace:
    return {
        "name": "Liquid column",
        "x": [str(each["time"]) for each in days],
        "y": shown_values((each["liquid_column_m"] for each in days), depth),
        "yaxis": "y5",
        # With a choke it shows only in shut-ins, which may be single days.
        "mode": "lines+markers",
        "marker": {"size": 3, "color": _LIQUID},
        "line": {"color": _LIQUID, "width": 1},
    }


def _actions(actions: list[WellAction], volume: Shown) -> Trace:
    def label(action: WellAction) -> str:
        name, gained = (
            action["action"].replace("_", " ").capitalize(),
            action["effect"]["gas_gained_sm3"],
        )
        return name if gained is None else f"{name}: {volume.value(gained):+,.0f} {volume.label}"

    latest = max(actions, key=lambda each: each["day"])
    return {
        "name": "Action (green worked, red did not)",
        "x": [str(each["day"]) for each in actions],
        "y": [0.96] * len(actions),
        "yaxis": "y4",
        "mode": "markers+text",
        "marker": {
            "symbol": "triangle-down",
            "size": 11,
            "color": [_OUTCOMES.get(each["effect"]["outcome"], _ACTION) for each in actions],
        },
        "text": [label(each) * (each is latest) for each in actions],
        "textposition": "bottom left",
        "hovertext": list(map(label, actions)),
        "hoverinfo": "text",
    }


def _vertical_line(day: date, name: str, colour: str, dash: str, in_legend: bool) -> Trace:
    line = {"color": colour, "dash": dash, "width": 1.5}
    return band(day, day, name, colour, in_legend) | {"type": "line", "opacity": 0.7, "line": line}


def _marks(history: History) -> Iterator[Trace]:
    """Yield the chart's marks for slumps, periods of lost gas and new completions."""

    def midnight(number: int) -> datetime:
        return datetime.combine(date.fromordinal(number), time())

    slumps = [each for each in history.slumps if each.ending != "not_a_slump"]
    for slump in slumps:
        ends = midnight(slump.start) - _HALF_DAY, midnight(slump.last) + _HALF_DAY
        yield band(*ends, "Slump", _SLUMP, slump is slumps[0]) | {"opacity": 0.2}
    runs = groupby(history.verdicts, key=lambda each: (each.is_losing, each.rule.is_chronic))
    named = set()
    for (is_losing, is_chronic), run in runs:
        days = [each.day for each in run]
        name, colour = ("Chronic loading", _CHRONIC) if is_chronic else ("Fallen or down", _LOSS)
        if is_losing:
            ends = midnight(days[0].number) - _HALF_DAY, midnight(days[-1].number) + _HALF_DAY
            # Chronic loading may last for years, so it gets only a strip along the top.
            look = {"y0": 0.98, "opacity": 0.7} if is_chronic else {"opacity": 0.16}
            yield band(*ends, name, colour, name not in named) | look
            named.add(name)
    flowing = [each.day for each in history.series if each.day.rate]
    changes = [new.number for old, new in pairwise(flowing) if new.completion != old.completion]
    for day in changes:
        yield _vertical_line(midnight(day), "New completion", "#7e22ce", "dash", day == changes[0])
