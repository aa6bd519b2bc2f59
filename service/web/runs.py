"""The pages that show the result of an upload, and let the user undo it."""

from typing import Annotated, Literal

from fastapi import APIRouter, Form, Query, Request, Response

from liqload.service.http.parameters import Id, Identifier, TheService
from liqload.service.store.paging import Window
from liqload.service.use_cases import predictions, rescoring, runs, wells
from liqload.service.web.forms import Back
from liqload.service.web.rendering import render, see

router = APIRouter()


@router.get("/runs")
def runs_page(
    request: Request, service: TheService, id: Annotated[list[Identifier], Query(max_length=200)]
) -> Response:
    """Show an upload of several files, each of which is a run."""
    return render(request, "runs.html", runs=[runs.get(service, each) for each in id])


@router.get("/runs/{id}")
def run_page(request: Request, id: Id, service: TheService, cursor: str | None = None) -> Response:
    run, rejected = runs.get(service, id), runs.rejections(service, id, Window(100, cursor))
    named = service.find_wells(
        {row["well"] for row in rejected.items if row["well"] and "unknown well" in row["reason"]}
    )
    unknown = sorted({each.name for each in named.values() if not any(each.rows)})
    return render(
        request,
        "run.html",
        run=run,
        rejected=rejected,
        overruled=runs.overruled(service, id) if run["overruled"] else [],
        wells_left=runs.wells_left(service, id) if run["withdrawn_at"] else [],
        unknown_wells=unknown,
        queue=rescoring.progress(service),
        wells=wells.described_names(service) if unknown else [],
        set_aside=predictions.set_aside(service, Window(100), run_id=id).items,
    )


@router.post("/runs/{id}")
def decide(
    id: Id,
    decision: Annotated[Literal["accept", "withdraw", "restore"], Form()],
    service: TheService,
    back: Back = "/upload",
) -> Response:
    if decision == "accept":
        runs.accept(service, id)
    else:
        runs.withdraw(service, id, withdrawn=decision == "withdraw")
    done = {"accept": "'s suspect rows now count", "withdraw": " is withdrawn"}
    return see(back, f"Run {id}{done.get(decision, ' is restored')}.")
