"""The gas price and job costs that a user has entered. liqload has no defaults for them."""

from typing import Annotated, Any, Literal, Self

from pydantic import BaseModel, ConfigDict, Field, model_validator

from liqload.service.language.presentation import Units, round_one
from liqload.service.language.times import now
from liqload.service.language.units import MSCF_M3

CureName = Literal["tubing", "pressure", "lift_gas", "plunger", "foamer"]
# An unloading clears a well for now, and its cost is that of one time.
UnloadingName = Literal["soap", "shut_in", "blow_down", "swab"]
Job = Literal[CureName, UnloadingName]
JOB_NAMES: dict[Job, str] = {
    "tubing": "Smaller tubing",
    "pressure": "A lower wellhead pressure",
    "lift_gas": "Lift gas",
    "plunger": "A plunger",
    "foamer": "A foamer",
    "soap": "Soap",
    "shut_in": "A shut-in",
    "blow_down": "A blowdown",
    "swab": "Swabbing",
}
Money = Annotated[float, Field(ge=0, le=1e15, allow_inf_nan=False, strict=True)]
Year = Annotated[int, Field(ge=1900, le=2200)]
Share = Annotated[float, Field(ge=0, le=1, strict=True)]


class _Strict(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)


class JobCost(_Strict):
    """What a job costs to do, and then to run for each year."""

    cost: Money | None = None
    cost_per_year: Money | None = None


class Recovery(_Strict):
    """The share of the lost gas that a foamer wins back, and for how many years.

    Without this, or five such jobs in the fleet, a foamer is not valued. The defaults have no
    source, so give all four.
    """

    low: Share = 0.2
    likely: Share = 0.5
    high: Share = 0.9
    years: Annotated[float, Field(gt=0, le=30, strict=True)] = 3

    @model_validator(mode="after")
    def _is_in_order(self) -> Self:
        if not self.low <= self.likely <= self.high:
            raise ValueError("the likely share must lie between the least and the most")
        return self


class Economics(_Strict):
    """Every key is optional. Give the gas price in one unit; a discount rate of 0.1 is 10% a year.

    The job `pressure` is lowering the wellhead pressure, usually with a compressor. The interest
    and the tax are fractions. `cost_per_month` is a well's fixed cost. `gas_prices_by_year` maps a
    calendar year to a price per Mscf, which holds until the next. The plain price, if there is one,
    holds before the first.
    """

    currency: Annotated[str, Field(max_length=12, pattern=r"^[^\x00-\x1f\x7f]+$")] | None = None
    gas_price_per_mscf: Money | None = None
    gas_price_per_sm3: Money | None = None
    discount_rate: Share | None = None
    gas_prices_by_year: Annotated[dict[Year, Money], Field(max_length=200)] | None = None
    net_revenue_interest: Share | None = None
    production_tax_rate: Share | None = None
    cost_per_mscf: Money | None = None
    cost_per_month: Money | None = None
    jobs: dict[Job, JobCost] = {}
    recovery: Recovery | None = None
    note: Annotated[str, Field(max_length=2000, pattern=r"^[^\x00]*$")] | None = None

    @model_validator(mode="after")
    def _has_one_price(self) -> Self:
        if None not in (self.gas_price_per_mscf, self.gas_price_per_sm3):
            raise ValueError("give gas_price_per_mscf or gas_price_per_sm3, not both")
        return self

    @property
    def price_per_sm3(self) -> float | None:
        return self.price_in(now().year)

    def price_in(self, year: int) -> float | None:
        """Return a calendar year's gas price per Sm3, or None if there is none."""
        by_year = self.gas_prices_by_year or {}
        begun = [each for each in by_year if each <= year]
        if by_year and (begun or self._plain_price is None):
            return by_year[max(begun, default=min(by_year))] / MSCF_M3
        return self._plain_price

    @property
    def _plain_price(self) -> float | None:
        per_mscf = self.gas_price_per_mscf
        return self.gas_price_per_sm3 if per_mscf is None else per_mscf / MSCF_M3

    def in_words(self, units: Units, year: int) -> str | None:
        """Return the price from a year on and the discount rate, or None if there is no price.

        >>> Economics(gas_price_per_mscf=3, discount_rate=0.1).in_words(Units.FIELD, 2027)
        '3.00 per Mscf, discounted at 10% a year'
        """
        if (price := self.price_in(year)) is None:
            return None
        amount = f"{price * MSCF_M3:,.2f}" if units is Units.FIELD else f"{price:,.4f}"
        words = " ".join(filter(None, [amount, self.currency, "per"]))
        words += " Mscf" if units is Units.FIELD else " Sm³"
        if any(each > year for each in self.gas_prices_by_year or {}):
            words += f" in {year} and then by year"
        rate = self.discount_rate
        return words + (f", discounted at {100 * rate:g}% a year" if rate else ", undiscounted")

    def value_of(self, gas_sm3: float | None) -> float | None:
        price = self.price_per_sm3
        return None if price is None or gas_sm3 is None else round(price * gas_sm3, 2)

    def document(self, units: Units) -> dict[str, Any]:
        prices = {"gas_price_per_mscf", "gas_price_per_sm3"}
        found = self.model_dump(mode="json", exclude_none=True, exclude=prices)
        if (price := self._plain_price) is not None:
            is_field = units is Units.FIELD
            name = "gas_price_per_mscf" if is_field else "gas_price_per_sm3"
            found[name] = round_one(price * MSCF_M3 if is_field else price)
        return found
