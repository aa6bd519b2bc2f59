"""The page of who changed what, on which a change can be undone."""

from fastapi import APIRouter, Request, Response

from liqload.service.export.differences import lines_of
from liqload.service.http.bodies import Name
from liqload.service.http.parameters import Id, TheService
from liqload.service.store.paging import Window
from liqload.service.use_cases import changes, rescoring
from liqload.service.use_cases.service import Service
from liqload.service.web.forms import Back
from liqload.service.web.rendering import refusal_page, render, see, units_of

router = APIRouter()


@router.get("/changes")
def changes_page(
    request: Request, service: TheService, cursor: str | None = None, well: Name | None = None
) -> Response:
    page = changes.listing(service, Window(50, cursor), units_of(request), well)
    return render(request, "changes.html", page=page, well=well, queue=rescoring.progress(service))


@router.post("/changes/{id}/undo")
def undo(request: Request, id: Id, service: TheService, back: Back = "/changes") -> Response:
    done = changes.get(service, changes.undo(service, id), units_of(request))
    # The page that the user was on may be that of a name which is gone.
    return see(
        "/changes" if done["kind"] in ("well", "wells_file", "rename") else back,
        f"{done['summary']}.",
    )


def stale_form(request: Request, service: Service, etag: str, well: str | None = None) -> Response:
    """Refuse a form of a well or of the prices, and name the change that came first."""
    facts, what = ("well", "name") if well else ("prices",), "someone made a change"
    for each in changes.listing(service, Window(50), units_of(request), well).items:
        if parts := [part for part in each["details"] if part["fact"] in facts]:
            edits = [
                e for e in parts if e["fact"] != "name" and None not in (e["before"], e["after"])
            ]
            lines = [line for part in edits for line in lines_of(part)][:6]
            values = "; ".join(f"{line.label} is now {line.after or 'blank'}" for line in lines)
            what = f"{each['created_by'] or 'someone'} made a change: {each['summary']}"
            what += f" ({values})" if values else ""
            break
    message = (
        f"Nothing was saved. After you opened this form, {what}. "
        "Check what you typed, and send it again to overrule theirs."
    )
    return refusal_page(request, 409, message, etag=etag)
