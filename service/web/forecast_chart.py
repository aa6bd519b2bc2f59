"""Chart a well's past months, and its forecasts with a job and without."""

from typing import Any

from liqload.service.advice.funding.request import FundingRequest
from liqload.service.web.charts import INK, Figure, base_layout, shown_values
from liqload.service.web.rendering import shown_in

_JOB, _MONTHS = "#15803d", 120


def forecast_chart(funding: FundingRequest) -> Figure:
    """Return the chart of monthly gas, from two years back to ten years on."""
    volume, job = shown_in("v_sm3", funding.units), funding.job
    months, past = funding.months[:_MONTHS], funding.past

    def line(name: str, gas: list[float] | None, **style: Any) -> dict[str, Any]:
        x, y = [str(each.start) for each in months], shown_values((gas or [])[:_MONTHS], volume)
        return {"name": name, "mode": "lines", "x": x, "y": y, "line": style}

    def bars(name: str, gas: list[float], colour: str) -> dict[str, Any]:
        x, y = [str(each.start) for each in past], shown_values(gas, volume)
        return {"name": name, "type": "bar", "x": x, "y": y, "marker": {"color": colour}}

    traces = [
        bars("Made", [each.made_sm3 for each in past], "#8796a5"),
        bars("Deferred", [each.deferred_sm3 for each in past], "#f0a8a0"),
        line("", job.monthly_gas_low_sm3, width=0, color=_JOB) | {"showlegend": False},
        line("80% range with the job", job.monthly_gas_high_sm3, width=0, color=_JOB)
        | {"fill": "tonexty", "fillcolor": f"{_JOB}22"},
        line("With the job", job.monthly_gas_sm3, color=_JOB, width=2.5),
        line("As it is", [each.as_is_sm3 for each in months], color=INK, width=2, dash="dash"),
    ]
    layout = base_layout("", f"Gas a month ({volume.label})")
    layout["barmode"] = "stack"
    layout["yaxis"] |= {"rangemode": "tozero", "tickformat": ",.0f"}
    return {"data": traces, "layout": layout}
