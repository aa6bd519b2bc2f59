"""The page that shows how well the early warning does on the user's wells, and its versions."""

from typing import Annotated, Literal

from fastapi import APIRouter, Form, Request, Response

from liqload.models.warning.scorecard import RANKING_NAMES, Band
from liqload.service.http.parameters import Id, TheService
from liqload.service.store.paging import Window
from liqload.service.use_cases import early_warning
from liqload.service.web import charts
from liqload.service.web.rendering import render, see

router = APIRouter()


@router.get("/early-warning")
def warning_page(request: Request, service: TheService, version: int | None = None) -> Response:
    versions = early_warning.listing(service, Window(50)).items
    active = [each for each in versions if each["active"]]
    current = iter(active or [each for each in versions if each["report"]["scored"] == "starting"])
    shown = next((each for each in versions if each["id"] == version), None) or next(current, None)
    card = shown["report"]["scorecard"] if shown else None
    return render(
        request,
        "early_warning.html",
        model=early_warning.in_force(service),
        why_no_percentage=early_warning.why_no_percentage(service),
        versions=versions,
        shown=shown,
        card=card,
        chart=reliability_chart(card["bands"]) if card else None,
        ranking_names=RANKING_NAMES,
    )


@router.post("/early-warning")
def learn(service: TheService) -> Response:
    return see(f"/early-warning?version={early_warning.learn(service)['id']}")


@router.post("/early-warning/{id}")
def decide(
    id: Id, decision: Annotated[Literal["activate", "rollback"], Form()], service: TheService
) -> Response:
    (early_warning.activate if decision == "activate" else early_warning.roll_back)(service, id)
    return see("/early-warning")


def reliability_chart(bands: list[Band]) -> charts.Figure:
    """Return a chart of the share of wells that loaded, against their stated chance."""
    layout = charts.base_layout("Chance stated", "Share that loaded")
    for axis in ("xaxis", "yaxis"):
        layout[axis] |= {"range": [0, 1.02], "tickformat": ".0%"}
    perfect = {"color": "#94a3b8", "dash": "dash", "width": 1}
    return {
        "data": [
            {"name": "Perfect", "x": [0, 1], "y": [0, 1], "mode": "lines", "line": perfect},
            {
                "name": "Your wells",
                "x": [each["stated"] for each in bands],
                "y": [each["happened"] for each in bands],
                "text": [
                    f"{e['examples']:,} weeks of wells, {e['onsets']:,} onsets" for e in bands
                ],
                "mode": "lines+markers",
                "line": charts.LINES["classifier"],
                "marker": {"size": [7 if each["onsets"] < 20 else 12 for each in bands]},
            },
        ],
        "layout": layout,
    }
