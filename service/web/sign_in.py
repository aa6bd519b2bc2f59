"""Trade an API key for a browser session, so that the key itself is never kept in a cookie."""

import re
from typing import Annotated

from fastapi import APIRouter, Form, Request, Response
from fastapi.responses import RedirectResponse

from liqload.service.actions import keys
from liqload.service.http.parameters import SESSION_COOKIE, TheService
from liqload.service.store.keys import SESSION_LENGTH
from liqload.service.web.rendering import render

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
    if (token := keys.sign_in(service, key.strip())) is None:
        return render(request, "sign_in.html", 401, next=next, refused=True)
    is_ours = re.fullmatch(r"/(?!/)[\w%/.~-]*", next, re.ASCII)
    response = RedirectResponse(next if is_ours else "/", 303)
    response.set_cookie(
        SESSION_COOKIE,
        token,
        max_age=int(SESSION_LENGTH.total_seconds()),
        httponly=True,
        secure=request.url.scheme == "https",
        samesite="lax",
    )
    return response


@router.post("/sign-out")
def sign_out(request: Request, service: TheService) -> Response:
    if token := request.cookies.get(SESSION_COOKIE):
        keys.sign_out(service, token)
    response = RedirectResponse("/sign-in", 303)
    response.delete_cookie(SESSION_COOKIE)
    return response
