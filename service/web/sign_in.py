"""Open a browser session by single sign-on, or with an API key, which no cookie ever holds."""

import re
from typing import Annotated
from urllib.parse import quote, unquote

from fastapi import APIRouter, Form, Request, Response

from liqload.service.http.parameters import SESSION_COOKIE, TheService
from liqload.service.language.errors import InputError, UnavailableError
from liqload.service.store.keys import SESSION_LENGTH
from liqload.service.use_cases import keys, sign_on
from liqload.service.web.rendering import address, own_path, render, see

router = APIRouter()
START_PATH = "/sign-in/start"
# It is followed by the attempt's `state`, so that two tabs can sign in at once.
_ATTEMPT_COOKIE = "liqload_sign_on_"
_ATTEMPT_SECONDS = 15 * 60


@router.get("/sign-in")
def sign_in_page(request: Request, next: str = "/", unsaved: bool = False) -> Response:
    ended = "Your session has ended, so nothing was saved. Sign in, and then enter it again."
    return _page(request, next, 200, ended if unsaved else None)


@router.post("/sign-in")
def sign_in(
    request: Request,
    service: TheService,
    key: Annotated[str, Form()] = "",
    next: Annotated[str, Form()] = "/",
) -> Response:
    if (token := keys.sign_in(service, key.strip())) is None:
        return _page(request, next, 401, "That key is not known, or has been revoked.")
    return _signed_in(request, token, next)


@router.get(START_PATH)
def start_sign_on(request: Request, service: TheService, next: str = "/") -> Response:
    """Send the browser to the provider, with a cookie by which to know it when it comes back."""
    if not service.settings.sign_on:
        return _page(request, next, 404, "Single sign-on is not set up here.")
    try:
        url, state, attempt = sign_on.begin(service.settings)
    except (InputError, UnavailableError) as error:
        return _page(request, next, 503, str(error))
    response, kept = see(url), ".".join([*attempt, quote(own_path(next), safe="")])
    _set_cookie(request, response, _ATTEMPT_COOKIE + state, kept, _ATTEMPT_SECONDS, "/sign-in")
    return response


@router.get(sign_on.CALLBACK_PATH)
def finish_sign_on(
    request: Request,
    service: TheService,
    state: str = "",
    code: str = "",
    error: str = "it sent no code",
    error_description: str = "",
) -> Response:
    """Start a browser session for whomever the provider has sent back, if they have a role."""
    kept = re.fullmatch(r"(\w+)\.(\w+)\.(.*)", request.cookies.get(_ATTEMPT_COOKIE + state, ""))
    if not (kept and service.settings.sign_on):
        late = "That sign-in took too long, or was begun in another browser. Try again."
        return _page(request, "/", 403, late)
    attempt, next = sign_on.Attempt(kept[1], kept[2]), unquote(kept[3])
    try:
        if not code:
            raise InputError(f"The provider did not sign you in: {error_description or error}")
        person = sign_on.finish(service.settings, attempt, code)
    except (InputError, UnavailableError) as refusal:
        status = 403 if isinstance(refusal, InputError) else 503
        response = _page(request, next, status, str(refusal))
    else:
        response = _signed_in(request, keys.sign_in_person(service, person), next)
    response.delete_cookie(_ATTEMPT_COOKIE + state, address(request, "/sign-in"))
    return response


@router.post("/sign-out")
def sign_out(request: Request, service: TheService) -> Response:
    if token := request.cookies.get(SESSION_COOKIE):
        keys.sign_out(service, token)
    response = see("/sign-in")
    response.delete_cookie(SESSION_COOKIE, address(request, "/"))
    return response


def _page(request: Request, next: str, status: int, problem: str | None) -> Response:
    settings = request.app.state.service.settings
    start = settings.sign_on and sign_on.public_address(settings, START_PATH)
    return render(request, "sign_in.html", status, next=next, problem=problem, start=start)


def _signed_in(request: Request, token: str, next: str) -> Response:
    response = see(own_path(next))
    _set_cookie(request, response, SESSION_COOKIE, token, int(SESSION_LENGTH.total_seconds()), "/")
    return response


def _set_cookie(
    request: Request, response: Response, name: str, value: str, seconds: int, path: str
) -> None:
    """Set a cookie that scripts cannot read, and that keeps to HTTPS if that is in use."""
    settings = request.app.state.service.settings
    # A proxy may not pass the scheme on. Single sign-on sends no Origin, but is at `public_url`.
    origin = request.headers.get("origin", settings.public_url if settings.sign_on else "")
    secure = request.url.scheme == "https" or origin.startswith("https:")
    response.set_cookie(
        name, value, seconds, path=address(request, path), secure=secure, httponly=True
    )
