"""The options that say how to read a file. Saved as TOML, they are its layout."""

import json
import tomllib
from datetime import date
from pathlib import Path
from typing import Any, Literal, Self
from zoneinfo import ZoneInfo

from pydantic import BaseModel, ConfigDict, Field, PrivateAttr, ValidationError, field_validator
from pydantic.json_schema import SkipJsonSchema

from liqload.service.language.errors import InputError, naming
from liqload.service.language.vocabulary import TERMS

UnitSystem = Literal["field", "metric", "canadian"]
Volumes = Literal["daily", "per_row", "since_last_row", "running_total"]
DateOrder = Literal["dmy", "mdy", "ymd"]
Period = Literal["day", "month", "quarter", "half_year", "year"]
Product = Literal["gas", "water", "oil", "condensate", "ignore"]
SEPARATORS = {"comma": ",", "semicolon": ";", "tab": "\t", "bar": "|", "space": " "}
# Besides the inputs: the columns of a historian's samples, and of a table with a row per product.
_COLUMN_NAMES = ("ignore", *TERMS, "tag", "value", "quality", "product", "amount")
_OF_ONE_TABLE = ("separator", "header_row", "months_across")
_OF_ALL_FILES = {"pressure", "assume_units", "depth_unit", "first_production", "well"}
_LARGEST_LAYOUT_BYTES = 1 << 20


def known_zone(name: str) -> str:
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
    separator: str | None = Field(None, description="The character between cells, or its name")
    header_row: int | None = Field(None, ge=1, le=10_000, description="Counted from 1")
    period: Period | None = Field(None, description="The time that each row covers")
    months_across: bool | None = Field(None, description="Each month has its own columns")
    products: dict[str, Product] = Field({}, description="What each product code stands for")
    first_row_wins: bool = Field(False, description="Of two rows for one time, the first counts")
    merge: bool = Field(
        False, description="Keep the stored details and values that a file has no column for"
    )
    _beside: "ReadOptions | None" = PrivateAttr(None)

    @classmethod
    def of(cls, **given: Any) -> Self:
        try:
            return cls(**given)
        except ValidationError as error:
            problem = error.errors()[0]
            name, message = str(problem["loc"][0]), problem["msg"].removeprefix("Value error, ")
            if problem["type"] == "extra_forbidden":
                message = f"there is no such option, only {', '.join(cls.model_fields)}"
            raise InputError(f"{name}: {message}", name) from None

    @property
    def given(self) -> dict[str, Any]:
        return self.model_dump(include=set(ReadOptions.model_fields), exclude_defaults=True)

    @property
    def mapped(self) -> dict[str, str]:
        """Return what the user says that each column holds, by its folded header."""
        return {folded(header): meaning for header, meaning in self.columns.items()}

    @property
    def beside(self) -> "ReadOptions":
        """Return the options for the wells, surveys and tag map that come with a file."""
        return (self._beside or self).model_copy(update=dict.fromkeys(_OF_ONE_TABLE))

    def over(self, weaker: "ReadOptions") -> "ReadOptions":
        """Return these options, with the `weaker` ones wherever these say nothing."""
        theirs, taken = weaker.given, {_name_in(each) for each in self.columns.values()}
        if self.volumes == "daily":
            theirs.pop("period", None)
        if self.period and weaker.volumes == "daily":
            del theirs["volumes"]
        own = self.mapped
        columns = {
            header: meaning
            for header, meaning in weaker.columns.items()
            if folded(header) not in own and _name_in(meaning) not in taken - {"ignore"}
        }
        return ReadOptions.of(**theirs | self.given | {"columns": columns | self.columns})

    def with_layout(self, path: Path | None, name: str | None = None) -> "ReadOptions":
        if path is None:
            return self
        with naming(name or str(path)):
            layout = ReadOptions.of(**_read_toml(path))
        both = self.over(layout)
        both._beside = self.over(ReadOptions(**layout.model_dump(include=_OF_ALL_FILES)))
        return both

    def as_toml(self, remark: str = "") -> str:
        lines, given = [f"# {line}" for line in _printable_lines(remark)], self.given
        given.pop("merge", None)  # it says how to store a file, and not how to read it
        tables = {name: given.pop(name) for name in ("products", "columns") if name in given}
        lines += [f"{name} = {_toml(value)}" for name, value in given.items()]
        for name, table in tables.items():
            lines += ["", f"[{name}]", *(f"{_toml(k)} = {_toml(v)}" for k, v in table.items())]
        return "\n".join(lines) + "\n"

    @field_validator("separator")
    @classmethod
    def _is_one_character(cls, text: str | None) -> str | None:
        mark = text and (SEPARATORS | {"\\t": "\t"}).get(text.lower(), text)
        if mark is not None and (len(mark) != 1 or mark in '"\r\n\0'):
            raise ValueError(f"must be one character, or one of {', '.join(SEPARATORS)}")
        return mark

    @field_validator("columns")
    @classmethod
    def _names_exist(cls, columns: dict[str, str]) -> dict[str, str]:
        for meaning in columns.values():
            if _name_in(meaning) not in _COLUMN_NAMES:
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


def folded(header: str) -> str:
    return " ".join(header.casefold().split())


def _name_in(meaning: str) -> str:
    return meaning.partition(":")[0].strip()


def _read_toml(path: Path) -> dict[str, Any]:
    try:
        if path.stat().st_size > _LARGEST_LAYOUT_BYTES:
            raise ValueError("it is too large")
        return tomllib.loads(path.read_text("utf-8-sig"))
    except OSError as error:
        raise InputError(error.strerror or "cannot be opened", "layout") from None
    except (ValueError, RecursionError) as error:
        raise InputError(f"this is not a layout in TOML: {error}", "layout") from None


def _toml(value: object) -> str:
    if isinstance(value, date):
        return value.isoformat()
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")


def _printable_lines(text: str) -> list[str]:
    return ["".join(filter(str.isprintable, line)) for line in text.splitlines()]


def column_map(entries: list[str]) -> dict[str, str]:
    pairs = [entry.rpartition("=") for entry in entries if entry.strip()]
    for header, _, meaning in pairs:
        if not header:
            raise InputError(
                f"'{meaning}' must be written HEADER=name or HEADER=name:unit", "column"
            )
    return {header.strip(): meaning.strip() for header, _, meaning in pairs}
