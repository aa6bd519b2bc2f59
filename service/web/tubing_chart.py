"""Chart a well's own tubing curve: the liquid column that it has shown at each gas rate."""

from datetime import date

from liqload.service.advice.history import History
from liqload.service.language.presentation import Units
from liqload.service.scoring.prediction import Prediction
from liqload.service.web.charts import INK, LINES, Figure, base_layout, method_line, shown_values
from liqload.service.web.rendering import shown_in

_DAYS, _LATEST_DAYS = 730, 14


def tubing_chart(history: History, latest: Prediction, units: Units) -> Figure | None:
    """Return the chart, or None if the casing pressure has never shown the tubing's excess head.

    The critical rate moves with the pressure. So each day's rate is scaled to the pressure of the
    `latest` flowing reading, by the ratio of their critical rates.
    """
    days = [
        each.day
        for each in history.on_this_completion[-_DAYS:]
        if each.day.rate and each.liquid_column[1] in (None, "friction") and each.day.column
    ]
    critical = {name: latest["methods"][name].get("critical_rate_sm3_d") for name in LINES}
    if not (days and (today := critical["classifier"])):
        return None
    rate, depth = shown_in("q_sm3_d", units), shown_in("column_m", units)
    traces = [
        {
            "name": name,
            "x": shown_values((day.rate * today / day.critical_rate for day in some), rate),
            "y": shown_values((max(day.column or 0, 0) for day in some), depth),
            "text": [str(date.fromordinal(day.number)) for day in some],
            "mode": "markers",
            "marker": marker,
        }
        for name, some, marker in (
            ("Earlier days", days[:-_LATEST_DAYS], {"color": "#94a3b8", "size": 5}),
            (f"Last {_LATEST_DAYS} days of flow", days[-_LATEST_DAYS:], {"color": INK, "size": 7}),
        )
        if some
    ]
    top = 1.1 * depth.value(max(day.column or 0 for day in days))
    for name, value in critical.items():
        traces.append(method_line(name, x=shown_values([value] * 2, rate), y=[0, max(top, 1)]))
    layout = base_layout(f"Gas rate at today's pressure ({rate.label})", f"Liquid ({depth.label})")
    for axis in ("xaxis", "yaxis"):
        layout[axis] |= {"rangemode": "tozero", "tickformat": ",.0f"}
    return {"data": traces, "layout": layout}
