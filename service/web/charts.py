"""Build Plotly charts as plain data: the depth profile, monthly losses, and shared parts.

Charts hold no text from users, which Plotly would read as HTML.
"""

from collections.abc import Callable, Iterable
from typing import Any

from liqload.service.advice.depth_profile import DepthPoint, DepthProfile
from liqload.service.language.presentation import Shown, Units
from liqload.service.store.monthly import Month
from liqload.service.web.rendering import method_name, shown_in

Figure = dict[str, Any]
INK = "#1b2733"
# The methods' lines differ in dash as well as in colour.
LINES = {
    "classifier": {"color": "#c2410c", "width": 2},
    "turner": {"color": "#0369a1", "width": 1.5, "dash": "dash"},
    "barnea": {"color": "#7e22ce", "width": 1.5, "dash": "dot"},
}
_REGIMES = {"annular": "#0369a1", "slug_or_churn": "#c2410c", "bubble": "#7e22ce"}


def base_layout(x_title: str, y_title: str) -> dict[str, Any]:
    axis = {"gridcolor": "#e8ecf0", "zeroline": False, "automargin": True}
    return {
        "margin": {"l": 10, "r": 10, "t": 10, "b": 10},
        "font": {"family": "system-ui, sans-serif", "color": INK, "size": 13},
        "showlegend": False,  # app.js draws one outside the chart, where it takes no room from it
        "xaxis": axis | {"title": {"text": x_title}},
        "yaxis": axis | {"title": {"text": y_title}},
    }


def shown_values(values: Iterable[float | None], how: Shown) -> list[float | None]:
    return [None if value is None else how.value(value) for value in values]


def method_line(method: str, **data: Any) -> dict[str, Any]:
    """Return a method's line. The less usual methods are hidden until they are clicked."""
    style = {"line": LINES[method]} if method in LINES else {"visible": "legendonly"}
    return {"name": method_name(method), "mode": "lines", **style, **data}


def band(start: object, end: object, name: str, colour: str, in_legend: bool) -> dict[str, Any]:
    place = {"type": "rect", "yref": "paper", "y0": 0, "y1": 1, "x0": str(start), "x1": str(end)}
    look = {"fillcolor": colour, "opacity": 0.14, "line": {"width": 0}, "layer": "below"}
    return place | look | {"name": name, "legendgroup": name, "showlegend": in_legend}


def profile_chart(profile: DepthProfile, units: Units) -> Figure:
    """Return a chart of velocities, pressure and flow regime against depth, in three panels."""
    depth, speed, pressure = (shown_in(name, units) for name in ("md_m", "gas_m_s", "gas_pa"))
    points = profile.points

    def along(value: Callable[[DepthPoint], float], how: Shown) -> dict[str, Any]:
        return {
            "x": shown_values(map(value, points), how),
            "y": shown_values((p.md_m for p in points), depth),
        }

    solid = {"mode": "lines", "line": {"color": INK, "width": 2.5}}
    traces = [{"name": "Gas velocity", **solid, **along(lambda p: p.gas_velocity_m_s, speed)}]
    for method in sorted(points[0].critical_velocity_m_s, key=lambda n: (n not in LINES, n)):
        critical = [point.critical_velocity_m_s[method] for point in points]
        line = method_line(method, x=shown_values(critical, speed), y=traces[0]["y"])
        traces.append(line | {"visible": True} if method == profile.decided_by else line)
    hidden = {"showlegend": False, "name": ""}
    traces.append({"xaxis": "x2", **hidden, **solid, **along(lambda p: p.pressure_pa, pressure)})
    traces.append(
        {
            "xaxis": "x3",
            "x": [point.regime.replace("_or_", "/") for point in points],
            "y": traces[0]["y"],
            "mode": "markers",
            "marker": {
                "symbol": "square",
                "size": 9,
                "color": [_REGIMES[p.regime] for p in points],
            },
            **hidden,
        }
    )

    layout = base_layout(f"Velocity<br>({speed.label})", f"Measured depth ({depth.label})")
    axis = layout["xaxis"]
    layout["yaxis"] |= {"autorange": "reversed", "tickformat": ",.0f"}
    layout["xaxis"] = axis | {"domain": [0, 0.5], "rangemode": "tozero"}
    layout["xaxis2"] = axis | {
        "domain": [0.55, 0.78],
        "title": {"text": f"Pressure<br>({pressure.label})"},
        "nticks": 3,
    }
    layout["xaxis3"] = axis | {
        "domain": [0.82, 1],
        "title": {"text": "Flow<br>regime"},
        "type": "category",
    }
    if below := [depth.value(point.md_m) for point in points if point.below_tubing]:
        across = {"xref": "paper", "yref": "y", "x0": 0, "x1": 1, "y0": below[0], "y1": below[-1]}
        layout["shapes"] = [band(0, 1, "Below the tubing", "#64748b", True) | across]
    return {"data": traces, "layout": layout | {"hovermode": "y"}}


def losses_chart(months: list[Month], units: Units) -> Figure:
    volume, x = shown_in("v_sm3", units), [each.month for each in months]
    bars = (
        ("Deferred", "#dc2626", [each.lost_sm3 for each in months]),
        ("Won back by actions begun then", "#15803d", [each.won_back_sm3 for each in months]),
    )
    data = [
        {
            "type": "bar",
            "name": name,
            "x": x,
            "y": shown_values(gas, volume),
            "marker": {"color": colour},
        }
        for name, colour, gas in bars
    ]
    return {"data": data, "layout": base_layout("", volume.label)}
