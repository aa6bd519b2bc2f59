"""The page on which the user enters prices and costs."""

import re
from typing import Any, get_args

from fastapi import APIRouter, Request, Response
from pydantic import ValidationError

from liqload.service.http.parameters import TheService
from liqload.service.language.economics import JOB_NAMES, CureName, Economics
from liqload.service.language.errors import InputError, StaleError
from liqload.service.language.presentation import Units
from liqload.service.language.units import MSCF_M3
from liqload.service.use_cases import actions
from liqload.service.web.changes import stale_form
from liqload.service.web.forms import Typed
from liqload.service.web.rendering import render, see, units_of

router = APIRouter()
_YEAR_AND_PRICE = re.compile(r"(\d{4})\s*[:=\s]\s*(\d+\.?\d*|\.\d+)")
_TEXT_FIELDS = ("currency", "note")
_RECOVERY = {"low": "At least", "likely": "Likely", "high": "At most", "years": "For years"}
_LABELS = {
    "gas_price_per_mscf": "The gas price",
    "gas_price_per_sm3": "The gas price",
    "discount_rate": "The discount rate, where 0.1 is 10% a year,",
    "net_revenue_interest": "The net revenue interest, where 0.8 is 80%,",
    "production_tax_rate": "The production tax, where 0.05 is 5%,",
    "cost_per_mscf": "The cost of producing",
    "cost_per_sm3": "The cost of producing",
    "cost_per_month": "A well's fixed cost",
    "gas_prices_by_year": "The prices by year",
    "recovery": "What a foamer wins back",
    **{f"recovery.{name}": f"“{label}”, where 0.5 is half," for name, label in _RECOVERY.items()},
    "recovery.years": "“For years”",
    **{f"jobs.{job}.cost": f"The cost of {name.lower()}" for job, name in JOB_NAMES.items()},
    **{
        f"jobs.{job}.cost_per_year": f"The yearly cost of {name.lower()}"
        for job, name in JOB_NAMES.items()
    },
}


@router.get("/prices")
def prices_page(request: Request, service: TheService) -> Response:
    units = units_of(request)
    entered = (prices := actions.prices(service)).document(units)
    per = "sm3" if units is Units.METRIC else "mscf"
    scale = MSCF_M3 if per == "sm3" else 1
    if "cost_per_mscf" in entered:
        entered[f"cost_per_{per}"] = entered.pop("cost_per_mscf") / scale
    by_year = sorted(entered.pop("gas_prices_by_year", {}).items())
    entered[f"prices_by_year_per_{per}"] = "\n".join(f"{y}: {p / scale:.7g}" for y, p in by_year)
    values = _flattened(entered) | {"etag": actions.prices_etag(prices)}
    names: dict[str, Any] = {"jobs": JOB_NAMES, "fixes": get_args(CureName), "recovery": _RECOVERY}
    return render(request, "prices.html", values=values, per=per, **names)


@router.post("/prices")
def save_prices(request: Request, typed: Typed, service: TheService) -> Response:
    """Replace all the stored prices and costs with those in the form."""
    given = {name: text.strip() for name, text in typed.items() if text.strip()}
    etag = given.pop("etag", None)
    try:
        actions.set_prices(service, _as_prices(given), etag)
    except StaleError:
        return stale_form(request, service, actions.prices_etag(actions.prices(service)))
    return see("/prices", "The prices are saved.")


def _flattened(document: dict[str, Any], prefix: str = "") -> dict[str, Any]:
    """Flatten nested values into the form's dotted field names, such as `jobs.plunger.cost`."""
    flat: dict[str, Any] = {}
    for name, value in document.items():
        if isinstance(value, dict):
            flat |= _flattened(value, f"{prefix}{name}.")
        else:
            flat[prefix + name] = f"{value:.12g}" if isinstance(value, int | float) else value
    return flat


def _label(name: str) -> str:
    return _LABELS.get(name) or _LABELS.get(name.partition(".")[0], name.replace(".", " "))


def _as_prices(typed: dict[str, str]) -> Economics:
    document: dict[str, Any] = {}
    for name, text in typed.items():
        if name.startswith("prices_by_year"):
            document["gas_prices_by_year"] = _by_year(name, text)
            continue
        *parents, last = name.split(".")
        try:
            place = document
            for parent in parents:
                place = place.setdefault(parent, {})
            place[last] = text if name in _TEXT_FIELDS else float(text)
        except (ValueError, TypeError, AttributeError):
            raise InputError(
                f"{_label(name)} must be a plain number, such as 0.5 or 1250. Leave out any "
                "currency sign, percent sign or comma.",
                name,
            ) from None
    if isinstance(cost := document.pop("cost_per_sm3", None), float):
        document["cost_per_mscf"] = cost * MSCF_M3
    if isinstance(recovery := document.get("recovery"), dict) and len(recovery) < len(_RECOVERY):
        raise InputError(f"{_label('recovery')} needs all four figures, or none.", "recovery")
    try:
        return Economics(**document)
    except ValidationError as error:
        first = error.errors()[0]
        name = ".".join(map(str, first["loc"])) or "the gas price"
        raise InputError(f"{_label(name)}: {first['msg']}", _field_of(name, typed)) from None


def _field_of(name: str, typed: dict[str, str]) -> str:
    """Return the form's field that gave a value of the prices. Two have other names."""
    if name.startswith("gas_prices_by_year"):
        return next(each for each in typed if each.startswith("prices_by_year"))
    return "cost_per_sm3" if name == "cost_per_mscf" and name not in typed else name


def _by_year(field: str, text: str) -> dict[int, float]:
    """Parse lines such as "2027: 3.10" into prices per Mscf."""
    prices: dict[int, float] = {}
    for line in filter(None, map(str.strip, text.splitlines())):
        if not (found := _YEAR_AND_PRICE.fullmatch(line)) or int(found[1]) in prices:
            raise InputError(
                f"The prices by year need each year once, on a line such as 2027: 3.10, and not "
                f"'{line}'.",
                field,
            )
        prices[int(found[1])] = float(found[2]) * (MSCF_M3 if field.endswith("sm3") else 1)
    return prices
