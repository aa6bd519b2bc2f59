"""A well's whole history: its rate, its pressures and its water, on one time axis."""

from collections.abc import Iterator
from datetime import date, datetime, time, timedelta
from itertools import pairwise
from typing import Any

import numpy as np

from liqload.service.advice.forecast import Forecast
from liqload.service.advice.history import History, HistoryDay
from liqload.service.advice.measurements import Measurements
from liqload.service.language.presentation import Shown, Units
from liqload.service.scoring.rows import as_list
from liqload.service.store.well_actions import WellAction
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
_OWN, _SLUMP, _ACTION = "#c2410c", "#dc2626", "#0f766e"
_GAUGES = {
    "tubing_pressure": ("Tubing", "#0369a1"),
    "casing_pressure": ("Casing", "#15803d"),
    "wellhead_pressure": ("Wellhead", "#0369a1"),
}
_HALF_DAY = timedelta(hours=12)


def history_chart(
    history: History,
    measured: Measurements,
    forecast: Forecast,
    actions: list[WellAction],
    units: Units,
) -> Figure:
    rate, pressure, water = (shown_in(name, units) for name in ("q_sm3_d", "p_pa", "q_m3_d"))
    days, x = history.days(), list(map(str, measured.days))
    traces = list(_rates(days, rate))
    for method in sorted(measured.critical_rates, key=lambda name: (name not in LINES, name)):
        line = method_line(method, x=x, y=as_list(rate.values(measured.critical_rates[method])))
        thin = (
            {"line": {"color": "#94a3b8", "width": 1}}
            if method == "classifier"
            else {"visible": "legendonly"}
        )
        traces.append(line | thin)
    traces += _forecast(forecast, rate)

    layout = base_layout("", f"Gas ({rate.label}, log)")
    axis = layout["yaxis"]
    layout["xaxis"] |= {"type": "date", "anchor": "y3"}
    layout["yaxis"] = axis | {
        "domain": [0.44, 1],
        "type": "log",
        "tickformat": ",.0f",
        "dtick": "D2",
    }
    layout["yaxis"] |= {"minorloglabels": "complete", "range": _log_range(days, forecast, rate)}
    layout["yaxis2"] = axis | {"domain": [0.18, 0.41], "title": {"text": pressure.label}}
    layout["yaxis3"] = axis | {"domain": [0, 0.15], "title": {"text": water.label}}
    for name, values in measured.measured.items():
        label, colour = _GAUGES.get(name, ("Water", "#0e7490"))
        how, panel = (pressure, "2") if name in _GAUGES else (water, "3")
        shown = how.values(values)
        line = {"mode": "lines", "line": {"color": colour, "width": 1}}
        traces.append({"name": label, "x": x, "y": as_list(shown), "yaxis": f"y{panel}", **line})
        # A spike is cut off rather than allowed to flatten the rest.
        top = max(
            1.15 * np.nanquantile(shown, 0.98), layout[f"yaxis{panel}"].get("range", [0, 1])[1]
        )
        layout[f"yaxis{panel}"]["range"] = [0, float(top)]
    shapes = list(_marks(history, forecast))
    if actions:
        traces.append(_actions(actions))
        layout["yaxis4"] = {
            "overlaying": "y",
            "range": [0, 1],
            "visible": False,
            "fixedrange": True,
        }
        shapes += [_upright(each["day"], "Action", _ACTION, "dot", False) for each in actions]
    return {
        "data": traces,
        "layout": layout | {"shapes": shapes, "hovermode": "x unified", "hoversubplots": "axis"},
    }


def _rates(days: list[HistoryDay], rate: Shown) -> Iterator[Trace]:
    x = [str(each["time"]) for each in days]
    yield {
        "name": "Gas rate",
        "x": x,
        "y": shown_values((each["gas_rate_sm3_d"] or None for each in days), rate),
        "text": [f"{each['behaviour'].replace('_', ' ')}: {each['reason']}" for each in days],
        "mode": "lines" if len(x) > 60 else "lines+markers",
        "line": {"color": INK, "width": 1.3},
    }
    yield {
        "name": "Expected in a slump",
        "x": x,
        "y": shown_values(
            (d["expected_rate_sm3_d"] if d["lost_rate_sm3_d"] else None for d in days), rate
        ),
        "mode": "lines",
        "line": {"color": INK, "width": 1.3, "dash": "dot"},
    }
    yield {
        "name": "Own critical rate",
        "x": x,
        "y": shown_values((each["own_critical_rate_sm3_d"] for each in days), rate),
        "mode": "lines",
        "line": {"color": _OWN, "width": 1.5},
    }


def _forecast(forecast: Forecast, rate: Shown) -> Iterator[Trace]:
    if not forecast.loading_date:
        return
    yield {
        "name": "Forecast",
        "x": [str(point.time) for point in forecast.curve],
        "y": shown_values((point.gas_rate_sm3_d for point in forecast.curve), rate),
        "mode": "lines",
        "line": {"color": INK, "width": 2, "dash": "dashdot"},
    }
    yield {
        "name": "Critical rate of the forecast",
        "x": [str(forecast.from_date), str(forecast.loading_date)],
        "y": shown_values([forecast.critical_rate_sm3_d] * 2, rate),
        "mode": "lines",
        "line": {"color": _OWN, "width": 1.5, "dash": "dashdot"},
        "showlegend": False,
    }


def _actions(actions: list[WellAction]) -> Trace:
    """Along the top of the rate's panel. The latest is named there, and all under the cursor."""
    names = [each["action"].replace("_", " ").capitalize() for each in actions]
    latest = max(each["day"] for each in actions)
    return {
        "name": "Action",
        "x": [str(each["day"]) for each in actions],
        "y": [0.96] * len(actions),
        "yaxis": "y4",
        "mode": "markers+text",
        "marker": {"symbol": "triangle-down", "size": 11, "color": _ACTION},
        "text": [n * (each["day"] == latest) for n, each in zip(names, actions, strict=True)],
        "textposition": "middle left",
        "textfont": {"color": _ACTION},
        "hovertext": names,
        "hoverinfo": "text",
    }


def _upright(day: date, name: str, colour: str, dash: str, in_legend: bool) -> Trace:
    line = {"color": colour, "dash": dash, "width": 1.5}
    return band(day, day, name, colour, in_legend) | {"type": "line", "opacity": 0.7, "line": line}


def _log_range(days: list[HistoryDay], forecast: Forecast, rate: Shown) -> list[float] | None:
    """Room for a deep slump, but not for a day of trickle."""
    flowing = [each for each in days if each["own_critical_rate_sm3_d"]]
    if not flowing:
        return None
    gas = np.array([each["gas_rate_sm3_d"] for each in flowing])
    usual = np.array([each["expected_rate_sm3_d"] or each["gas_rate_sm3_d"] for each in flowing])
    critical = np.array(
        [[d["own_critical_rate_sm3_d"], d["critical_rate_sm3_d"] or np.nan] for d in flowing]
    )
    low = max(np.quantile(gas, 0.01), np.quantile(usual, 0.1, method="higher") / 5)
    low = min(
        low, np.nanquantile(critical, 0.05, method="higher"), forecast.critical_rate_sm3_d or np.inf
    )
    high = max(np.quantile(gas, 0.995), np.nanquantile(critical, 0.95))
    return np.log10(rate.values(np.array([low / 1.25, high * 1.25]))).tolist()


def _marks(history: History, forecast: Forecast) -> Iterator[Trace]:
    def midnight(number: int) -> datetime:
        return datetime.combine(date.fromordinal(number), time())

    slumps = [each for each in history.slumps if each.ending != "not_a_slump"]
    for slump in slumps:
        ends = midnight(slump.start) - _HALF_DAY, midnight(slump.last) + _HALF_DAY
        yield band(*ends, "Slump", _SLUMP, slump is slumps[0]) | {"opacity": 0.2}
    flowing = [each for each in history.means if each.gas_rate]
    changes = [new.day for old, new in pairwise(flowing) if new.completion != old.completion]
    for day in changes:
        yield _upright(midnight(day), "New completion", "#7e22ce", "dash", day == changes[0])
    if forecast.loading_date:
        # A range that runs on for years is cut short, or it would squeeze the history aside.
        reach = forecast.loading_date + timedelta(days=180)
        yield band(
            forecast.earliest_date,
            min(forecast.latest_date or reach, reach),
            "Likely onset",
            "#ca8a04",
            True,
        )
