"""The options with which a user says how to read a file, where the file leaves it unclear."""

from datetime import date
from typing import Any, Literal, Self
from zoneinfo import ZoneInfo

from pydantic import BaseModel, ConfigDict, Field, ValidationError, field_validator
from pydantic.json_schema import SkipJsonSchema

from liqload.service.language.errors import InputError
from liqload.service.language.vocabulary import TERMS

UnitSystem = Literal["field", "metric", "canadian"]
Volumes = Literal["daily", "per_row", "since_last_row", "running_total"]
DateOrder = Literal["dmy", "mdy", "ymd"]
_COLUMN_NAMES = ("ignore", *TERMS, "tag", "value", "quality")  # the last three are a historian's


def known_zone(name: str) -> str:
    """Return the name of a time zone unchanged, or raise ValueError if there is no such zone."""
    try:
        ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        raise ValueError(f"'{name}' is not a time zone such as America/Chicago") from None
    return name


class ReadOptions(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)

    columns: dict[str, str] = Field({}, description="Header to 'name', 'name:unit' or 'ignore'")
    pressure: Literal["gauge", "absolute"] | None = Field(
        None, description="What a bare psi, kPa or bar means"
    )
    date_order: DateOrder | None = Field(None, description="How to read 03/04/2026")
    decimal: Literal["point", "comma"] | None = Field(None, description="How to read 1,450")
    volumes: Volumes | None = Field(
        None,
        description="What each volume covers: one day, its row's own period, all the time since "
        "the last row, or all since a meter was last restarted",
    )
    # None means flowing, unless the file's own rates suggest otherwise and the user is asked.
    rates: Literal["flowing", "calendar"] | SkipJsonSchema[None] = Field(
        None,
        description="Calendar-day rates are scaled up by the hours on",
        json_schema_extra={"default": "flowing"},
    )
    assume_units: UnitSystem | None = Field(None, description="For columns that have no unit")
    gas_includes_lift: bool = Field(False, description="The gas column includes the lift gas")
    first_production: date | None = Field(None, description="Day 1, for a well that gives no date")
    depth_unit: Literal["ft", "m"] | None = Field(None, description="For a survey with no unit")
    data_timezone: str | None = Field(None, description="The zone of times that name none")
    sheet: str | None = Field(None, description="The sheet of a workbook that holds the readings")
    encoding: str | None = Field(None, description="The encoding of a text file, such as cp1250")
    well: str | None = Field(None, description="The well of a file that has no well column")

    @classmethod
    def of(cls, **given: Any) -> Self:
        """Validate and build the options for reading a file, raising `InputError` for the first one
        that is not valid.
        """
        try:
            return cls(**given)
        except ValidationError as error:
            problem = error.errors()[0]
            name, message = str(problem["loc"][0]), problem["msg"].removeprefix("Value error, ")
            raise InputError(f"{name}: {message}", name) from None

    @field_validator("columns")
    @classmethod
    def _names_exist(cls, columns: dict[str, str]) -> dict[str, str]:
        for meaning in columns.values():
            if meaning.partition(":")[0].strip() not in _COLUMN_NAMES:
                raise ValueError(f"'{meaning}' is not one of: {', '.join(_COLUMN_NAMES)}")
        return columns

    @field_validator("encoding")
    @classmethod
    def _encoding_exists(cls, name: str | None) -> str | None:
        try:
            "a".encode(name or "ascii")
        except (LookupError, ValueError):
            raise ValueError(f"'{name}' is not a text encoding") from None
        return name

    @field_validator("data_timezone")
    @classmethod
    def _zone_exists(cls, name: str | None) -> str | None:
        return name and known_zone(name)


def column_map(entries: list[str]) -> dict[str, str]:
    """Parse entries such as "Q_G=gas_rate:Mscf/d" into a dictionary from header to meaning."""
    pairs = [entry.rpartition("=") for entry in entries if entry.strip()]
    for header, _, meaning in pairs:
        if not header:
            raise InputError(
                f"'{meaning}' must be written HEADER=name or HEADER=name:unit", "column"
            )
    return {header.strip(): meaning.strip() for header, _, meaning in pairs}
