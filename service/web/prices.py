"""The page on which the user enters prices and costs."""

import re
from typing import Annotated, Any, get_args

from fastapi import APIRouter, Depends, Request, Response
from pydantic import ValidationError

from liqload.service.actions import treatments
from liqload.service.http.parameters import TheService
from liqload.service.language.economics import JOB_NAMES, Economics, Fix
from liqload.service.language.errors import InputError, StaleError
from liqload.service.language.presentation import Units
from liqload.service.language.units import MSCF_M3
from liqload.service.web.changes import stale_form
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


async def _typed(request: Request) -> dict[str, str]:
    """Return the submitted form's text fields, trimmed, leaving out the blank ones."""
    fields = (await request.form()).items()
    return {name: text.strip() for name, text in fields if isinstance(text, str) and text.strip()}


@router.get("/prices")
def prices_page(request: Request, service: TheService) -> Response:
    units = units_of(request)
    entered = (prices := treatments.prices(service)).document(units)
    per = "sm3" if units is Units.METRIC else "mscf"
    scale = MSCF_M3 if per == "sm3" else 1
    if "cost_per_mscf" in entered:
        entered[f"cost_per_{per}"] = entered.pop("cost_per_mscf") / scale
    by_year = sorted(entered.pop("gas_prices_by_year", {}).items())
    entered[f"prices_by_year_per_{per}"] = "\n".join(f"{y}: {p / scale:.7g}" for y, p in by_year)
    return _prices_page(request, _flattened(entered) | {"etag": treatments.prices_etag(prices)})


@router.post("/prices")
def save_prices(
    request: Request, typed: Annotated[dict[str, str], Depends(_typed)], service: TheService
) -> Response:
    """Replace all the stored prices and costs with those in the submitted form, or show the form
    again with the error.
    """
    etag = typed.pop("etag", None)
    try:
        treatments.set_prices(service, _as_prices(typed), etag)
    except StaleError:
        now = {"etag": treatments.prices_etag(treatments.prices(service))}
        return _prices_page(request, typed | now, stale_form(request, service), 409)
    except InputError as error:
        return _prices_page(request, typed | {"etag": etag or ""}, str(error), 422)
    return see("/prices?saved=true")


def _prices_page(
    request: Request, values: dict[str, Any], problem: object = None, status: int = 200
) -> Response:
    # A form that is shown again keeps the unit that it was typed in.
    typed_per = (name.rpartition("_")[2] for name in values if name.endswith(("_sm3", "_mscf")))
    per = next(typed_per, "sm3" if units_of(request) is Units.METRIC else "mscf")
    names: dict[str, Any] = {
        "jobs": JOB_NAMES,
        "fixes": get_args(Fix),
        "recovery": _RECOVERY,
        "per": per,
    }
    return render(request, "prices.html", status, values=values, problem=problem, **names)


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
    """Return the label by which error messages name a field of the prices form."""
    return _LABELS.get(name) or _LABELS.get(name.partition(".")[0], name.replace(".", " "))


def _as_prices(typed: dict[str, str]) -> Economics:
    """Parse the form's fields into prices and costs, or raise `InputError`."""
    document: dict[str, Any] = {}
    for name, text in typed.items():
        if name.startswith("prices_by_year"):
            document["gas_prices_by_year"] = _by_year(text, MSCF_M3 if name.endswith("sm3") else 1)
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
        raise InputError(f"{_label(name)}: {first['msg']}", name) from None


def _by_year(text: str, scale: float) -> dict[int, float]:
    """Parse lines such as "2027: 3.10" into prices per Mscf."""
    prices: dict[int, float] = {}
    for line in filter(None, map(str.strip, text.splitlines())):
        if not (found := _YEAR_AND_PRICE.fullmatch(line)) or int(found[1]) in prices:
            raise InputError(
                f"The prices by year need each year once, on a line such as 2027: 3.10, and not "
                f"'{line}'.",
                "gas_prices_by_year",
            )
        prices[int(found[1])] = float(found[2]) * scale
    return prices
