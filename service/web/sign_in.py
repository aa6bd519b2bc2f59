"""Trade an API key for a browser session, so that the key itself is never kept in a cookie."""

from typing import Annotated

from fastapi import APIRouter, Form, Request, Response

from liqload.service.actions import keys
from liqload.service.http.parameters import SESSION_COOKIE, TheService
from liqload.service.store.keys import SESSION_LENGTH
from liqload.service.web.rendering import address, own_path, render, see

router = APIRouter()


@router.get("/sign-in")
def sign_in_page(request: Request, next: str = "/") -> Response:
    return render(request, "sign_in.html", next=next, refused=False)


@router.post("/sign-in")
def sign_in(
    request: Request,
    service: TheService,
    key: Annotated[str, Form()] = "",
    next: Annotated[str, Form()] = "/",
) -> Response:
    """Start a browser session if the API key is valid, or else show the form again."""
    if (token := keys.sign_in(service, key.strip())) is None:
        return render(request, "sign_in.html", 401, next=next, refused=True)
    response = see(own_path(next))
    response.set_cookie(
        SESSION_COOKIE,
        token,
        max_age=int(SESSION_LENGTH.total_seconds()),
        httponly=True,
        path=address(request, "/"),
        # The Origin header counts too, in case a proxy does not pass the scheme on.
        secure=request.url.scheme == "https" or request.headers.get("origin", "")[:6] == "https:",
        samesite="lax",
    )
    return response


@router.post("/sign-out")
def sign_out(request: Request, service: TheService) -> Response:
    if token := request.cookies.get(SESSION_COOKIE):
        keys.sign_out(service, token)
    response = see("/sign-in")
    response.delete_cookie(SESSION_COOKIE, address(request, "/"))
    return response
