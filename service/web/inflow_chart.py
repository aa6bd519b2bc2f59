"""Chart a well's inflow against each cure's tubing curve. The well flows where the two cross."""

from typing import Any

from liqload.service.advice.what_if import WhatIf
from liqload.service.language.presentation import Units
from liqload.service.web.charts import INK, Figure, base_layout, shown_values
from liqload.service.web.rendering import shown_in

_INFLOW = "#15803d"


def inflow_chart(cures: WhatIf, units: Units) -> Figure | None:
    """Return the chart of inflow and tubing curves, or None if the inflow is unknown."""
    if (inflow := cures.inflow) is None:
        return None
    rate, pressure = shown_in("q_sm3_d", units), shown_in("p_pa", units)

    def curve(name: str, pressures: list[float], **line: Any) -> dict[str, Any]:
        points = {
            "x": shown_values(inflow.rates_sm3_d, rate),
            "y": shown_values(pressures, pressure),
        }
        return {"name": name, "mode": "lines", "line": line, **points}

    traces = [
        curve("", inflow.low_pa, width=0) | {"showlegend": False},
        curve("80% range", inflow.high_pa, width=0)
        | {"fill": "tonexty", "fillcolor": f"{_INFLOW}22"},
        curve("Inflow", inflow.likely_pa, color=_INFLOW, width=2.5),
    ]
    drawn = [
        ("Today", cures.today, INK, "solid"),
        (cures.tubing_cure and cures.tubing_cure.tubing, cures.tubing_cure, "#c2410c", "dash"),
        ("Lower pressure", cures.pressure_option, "#0369a1", "dot"),
        ("Lift gas", cures.lift_gas_option, "#7e22ce", "dashdot"),
        ("Your own", cures.asked, "#a16207", "longdash"),
    ]
    shown = [outcome for _, outcome, *_ in drawn if outcome]
    traces += [
        curve(name, outcome.tubing_curve_pa, color=colour, dash=dash)
        for name, outcome, colour, dash in drawn
        if name and outcome
    ]
    traces += [
        curve(each.tubing, each.tubing_curve_pa, width=1) | {"visible": "legendonly"}
        for each in cures.tubing_options
        if each.tubing and each.cures and each is not cures.tubing_cure
    ]
    layout = base_layout(f"Gas rate ({rate.label})", f"Bottomhole pressure ({pressure.label})")
    most_gas = max(each.gas_rate_high_sm3_d or 0 for each in shown)
    most_pressure = max(each.bottomhole_pressure_pa or 0 for each in shown)
    layout["xaxis"] |= {"range": [0, 1.5 * rate.value(most_gas)]}
    layout["yaxis"] |= {"range": [0, 2.5 * pressure.value(most_pressure)]}
    return {"data": traces, "layout": layout}
