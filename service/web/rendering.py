"""Templates, and the reader's choice of units."""

from datetime import date, datetime
from typing import Any
from urllib.parse import quote, urlencode

import jinja2
from fastapi import Request
from fastapi.responses import HTMLResponse

from liqload.service.language.presentation import Shown, Units, counted, shown
from liqload.service.scoring.flags import meaning

_UNITS_COOKIE = "liqload_units"
# Plotly writes styles into the page, but no script may come from anywhere but here.
_POLICY = (
    "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data: blob:; "
    "frame-ancestors 'none'; form-action 'self'; base-uri 'none'"
)


def units_of(request: Request) -> Units:
    chosen = request.query_params.get("units") or request.cookies.get(_UNITS_COOKIE)
    return Units.METRIC if chosen == Units.METRIC else Units.FIELD


def shown_in(name: str, units: Units) -> Shown:
    how = shown(name, units)
    assert how, name
    return how


def well_url(name: str) -> str:
    return f"/wells/{quote(name, safe='')}"


def method_name(name: str) -> str:
    return "Barnea–Fore" if name == "barnea_fore" else name.replace("_", " ").capitalize()


def _number(value: float | None, digits: int | None = None) -> str:
    if value is None:
        return "–"
    size = abs(value)
    return f"{value:,.{digits if digits is not None else 0 if size >= 100 or not size else 1}f}"


@jinja2.pass_context
def _amount(context: Any, value: float | None, name: str, digits: int | None = None) -> str:
    """`name` is a result's, such as "rate_sm3_d", and says what kind of quantity this is."""
    return _number(None if value is None else shown_in(name, context["units"]).value(value), digits)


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
    """This page's address, or another with the same parameters, with some of them changed."""
    request: Request = context["request"]
    parameters = {k: v for k, v in (dict(request.query_params) | changes).items() if v}
    return f"{path or ''}?{urlencode(parameters)}"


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
    "percent": _percent,
    "when": _when,
    "well_url": well_url,
    "method_name": method_name,
    "meaning": meaning,
}
_environment.globals |= {"unit": _unit, "link": _link}


def render(request: Request, template: str, status: int = 200, **context: Any) -> HTMLResponse:
    units, signed_in = units_of(request), getattr(request.state, "holder", None) is not None
    text = _environment.get_template(template).render(
        request=request, units=units, signed_in=signed_in, **context
    )
    page = HTMLResponse(
        text, status, {"Content-Security-Policy": _POLICY, "Cache-Control": "no-store"}
    )
    if "units" in request.query_params:
        page.set_cookie(_UNITS_COOKIE, units, max_age=365 * 86_400, httponly=True)
    return page
