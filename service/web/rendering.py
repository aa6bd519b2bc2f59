"""Render the pages' templates in the reader's units, and build their links and redirects."""

import re
import secrets
from datetime import date, datetime
from typing import Any, get_args
from urllib.parse import quote, unquote, urlencode

import jinja2
from fastapi import Request
from fastapi.responses import HTMLResponse, RedirectResponse

from liqload.service.export.differences import lines_of
from liqload.service.export.report import snooze_in_words
from liqload.service.language.addresses import name_in_path
from liqload.service.language.events import NO_SLUMP_AFTER_ALL, PHRASES, STATUS_EVENTS, ActionKind
from liqload.service.language.logs import request_id
from liqload.service.language.presentation import Shown, Units, counted, shown
from liqload.service.scoring import flags
from liqload.service.scoring.summary import LEADING, NO_COLUMN
from liqload.service.web.wording import plainly, title_of
from liqload.service.well_state.next_step import STEP_NAMES

_UNITS_COOKIE = "liqload_units"
_NOTICE_COOKIE = "liqload_notice"
# Plotly writes styles into the page, but no script may come from anywhere but here.
_POLICY = (
    "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data: blob:; "
    "frame-ancestors 'none'; form-action 'self'; base-uri 'none'"
)


def units_of(request: Request) -> Units:
    chosen = request.query_params.get("units") or request.cookies.get(_UNITS_COOKIE)
    return Units.METRIC if chosen == Units.METRIC else Units.FIELD


def shown_in(name: str, units: Units) -> Shown:
    """Return how a quantity is shown, by the unit that its name ends in, such as `_pa`."""
    how = shown(name, units)
    assert how, name
    return how


def well_path(name: str) -> str:
    return f"/wells/{quote(name_in_path(name), safe='')}"


def address(request: Request, path: str) -> str:
    """Return a path with the service's prefix in front."""
    return request.app.state.service.settings.path_prefix + path


def here(request: Request) -> str:
    """Return the request's path and query, still percent-encoded, without the prefix."""
    path = request.scope["raw_path"].partition(b"?")[0].decode("latin-1")
    query = request.scope["query_string"].decode("latin-1")
    if f"{path}/".startswith(address(request, "/")):
        path = path.removeprefix(address(request, "")) or "/"
    return path + f"?{query}" * bool(query)


def came_from(request: Request) -> str:
    """Return the path and query of the page that sent a form, as `here` gave them, or else "/"."""
    own = rf"https?://[^/]+{re.escape(address(request, ''))}(/.*)"
    found = re.fullmatch(own, request.headers.get("referer", ""))
    return own_path(found[1]) if found else "/"


def see(path: str, notice: str | None = None) -> RedirectResponse:
    """Redirect the browser to a page, with an optional message for that page to show once."""
    response = RedirectResponse(path, 303)
    if notice:
        response.set_cookie(_NOTICE_COOKIE, quote(notice), max_age=60, httponly=True)
    return response


def own_path(path: str) -> str:
    """Return a redirect's path unchanged if it stays on this site, or else "/"."""
    return path if re.fullmatch(r"/(?!/)[^\\\s\x00-\x1f\x7f]*", path, re.ASCII) else "/"


def method_name(name: str) -> str:
    return "Barnea–Fore" if name == "barnea_fore" else name.replace("_", " ").capitalize()


def _number(value: float | None, digits: int | None = None) -> str:
    if value is None:
        return "–"
    size = abs(value)
    return f"{value:,.{digits if digits is not None else 0 if size >= 100 or not size else 1}f}"


@jinja2.pass_context
def _amount(context: Any, value: float | None, name: str, digits: int | None = None) -> str:
    """Format a quantity in the reader's units. The ending of `name` says what kind it is."""
    return _number(None if value is None else shown_in(name, context["units"]).value(value), digits)


@jinja2.pass_context
def _per_volume(context: Any, per_sm3: float) -> float:
    return per_sm3 * shown_in("v_sm3", context["units"]).factor


@jinja2.pass_context
def _unit(context: Any, name: str) -> str:
    return shown_in(name, context["units"]).label.replace("m3", "m³").replace("deg", "°")


def _percent(value: float | None) -> str:
    if value is None:
        return "–"
    return ">99%" if value > 0.99 else "<1%" if value < 0.01 else f"{value:.0%}"


def _when(time: date | None) -> str:
    return f"{time:%Y-%m-%d %H:%M} UTC" if isinstance(time, datetime) else str(time or "no date")


@jinja2.pass_context
def _link(context: Any, path: str | None = None, **changes: Any) -> str:
    """Return a link to this page or to `path`, with the query changed. Empty values go."""
    request: Request = context["request"]
    parameters = {k: v for k, v in (dict(request.query_params) | changes).items() if v}
    return f"{address(request, path) if path else ''}?{urlencode(parameters)}"


@jinja2.pass_context
def _well_url(context: Any, name: str) -> str:
    return address(context["request"], well_path(name))


def _words(name: str) -> str:
    return name.replace("_", " ").capitalize()


def _trend_points(rates: list[float]) -> str:
    """Return SVG points in a box of 90 by 24, with zero at the bottom and today at the right."""
    top = max(rates) or 1
    return " ".join(f"{89 - 3 * n},{22 - 20 * q / top:.0f}" for n, q in enumerate(reversed(rates)))


_environment = jinja2.Environment(
    loader=jinja2.PackageLoader("liqload.service.web"),
    autoescape=True,
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
_environment.filters |= {
    "number": _number,
    "counted": counted,
    "amount": _amount,
    "per_volume": _per_volume,
    "percent": _percent,
    "when": _when,
    "well_url": _well_url,
    "words": _words,
    "plainly": plainly,
    "step": STEP_NAMES.get,
    "in_a_sentence": lambda text: text[:1].lower() + text[1:],
    "short": lambda value: f"{value:,.0f}" if value >= 1000 else f"{value:.4g}",
    "trend_points": _trend_points,
    "by_weight": flags.by_weight,
    "method_name": method_name,
    "meaning": flags.meaning,
    "lines": lines_of,
    "snooze": snooze_in_words,
}
_environment.tests |= {"routine": flags.is_routine, "alarming": flags.is_alarming}
_environment.globals |= {
    "unit": _unit,
    "link": _link,
    "phrases": PHRASES,
    "leading_methods": list(LEADING),
    "why_no_column": NO_COLUMN,
    "form_token": lambda: secrets.token_hex(12),
    "status_events": STATUS_EVENTS,
    "action_kinds": get_args(ActionKind),
    "no_slump": NO_SLUMP_AFTER_ALL,
}


def render(request: Request, template: str, status: int = 200, **context: Any) -> HTMLResponse:
    """Render a page, showing any notice once, and keeping a choice of units in a cookie."""
    units, holder = units_of(request), getattr(request.state, "holder", None)
    text = _environment.get_template(template).render(
        request=request,
        root=address(request, ""),
        here=here(request),
        units=units,
        notice=unquote(request.cookies.get(_NOTICE_COOKIE, "")),
        holder=holder,
        may_operate=holder is None or holder.has_role("operator"),
        may_write=holder is None or holder.has_role("engineer"),
        today=request.app.state.service.settings.calendar.today(),
        **context,
    )
    page = HTMLResponse(
        text, status, {"Content-Security-Policy": _POLICY, "Cache-Control": "no-store"}
    )
    if _NOTICE_COOKIE in request.cookies:
        page.delete_cookie(_NOTICE_COOKIE)
    if "units" in request.query_params:
        page.set_cookie(
            _UNITS_COOKIE, units, 365 * 86_400, path=address(request, "/"), httponly=True
        )
    return page


def refusal_page(
    request: Request, status: int, message: str, field: str | None = None, **overrule: str
) -> HTMLResponse:
    """Render why a request was refused. Sending it with the `overrule` values gets past that."""
    own: dict[str, Any] = {"message": message, "field": field, "overrule": overrule}
    return render(
        request, "problem.html", status, title=title_of(status), request_id=request_id.get(), **own
    )
