"""The gas price and job costs that a user has entered. liqload has no defaults for them."""

from typing import Annotated, Any, Literal, Self

from pydantic import BaseModel, ConfigDict, Field, model_validator

from liqload.service.language.presentation import Units, round_one
from liqload.service.language.units import MSCF_M3

Fix = Literal["tubing", "pressure", "lift_gas", "plunger", "foamer"]
# A remedy unloads a well for now, and its cost is that of one time.
RemedyName = Literal["soap", "shut_in", "blow_down", "swab"]
Job = Literal[Fix, RemedyName]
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
Share = Annotated[float, Field(ge=0, le=1, strict=True)]


class _Strict(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)


class JobCost(_Strict):
    """What a job costs to do, and then to run for each year."""

    cost: Money | None = None
    cost_per_year: Money | None = None


class Recovery(_Strict):
    """The share of the lost gas that a plunger or a foamer wins back, and for how many years.

    These values have no source. They are used until the fleet has five such jobs of its own.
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

    The job `pressure` is lowering the wellhead pressure, usually with a compressor.
    """

    currency: Annotated[str, Field(max_length=12, pattern=r"^[^\x00-\x1f\x7f]+$")] | None = None
    gas_price_per_mscf: Money | None = None
    gas_price_per_sm3: Money | None = None
    discount_rate: Share | None = None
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
        """Return the gas price per standard cubic metre, or None if none was entered."""
        per_mscf = self.gas_price_per_mscf
        return self.gas_price_per_sm3 if per_mscf is None else per_mscf / MSCF_M3

    def value_of(self, gas_sm3: float | None) -> float | None:
        """Return the money value of a gas volume in Sm3, or None if the price or volume
        is unknown.
        """
        price = self.price_per_sm3
        return None if price is None or gas_sm3 is None else round(price * gas_sm3, 2)

    def document(self, units: Units) -> dict[str, Any]:
        """Return the user's gas price, job costs and other economic settings as a dictionary, with
        the price per Mscf or per Sm3 to suit the chosen units.
        """
        prices = {"gas_price_per_mscf", "gas_price_per_sm3"}
        found = self.model_dump(exclude_none=True, exclude=prices)
        if (price := self.price_per_sm3) is not None:
            is_field = units is Units.FIELD
            name = "gas_price_per_mscf" if is_field else "gas_price_per_sm3"
            found[name] = round_one(price * MSCF_M3 if is_field else price)
        return found
