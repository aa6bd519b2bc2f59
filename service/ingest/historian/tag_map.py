"""The tag map: which well and quantity each tag measures, and in what unit."""

import math
import re
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from liqload.service.ingest.cells.headers import recognise
from liqload.service.ingest.opening.table import Row, Table, as_text, is_filled
from liqload.service.language import vocabulary
from liqload.service.language.errors import InputError
from liqload.service.language.read_options import ReadOptions
from liqload.service.language.units import (
    AmbiguousUnitError,
    Dimension,
    Unit,
    examples,
    find_unit,
)

SEARCHED_ROWS = 50
TAG_HEADERS = ("tag", "tagname", "point", "pointname", "pipoint", "tagpath", "tagid", "pointid")
# Long enough for a tag that reports once a day, when the clocks go back.
HOLD_H = 26.0
_LONGEST_HOLD_H = 366 * 24
_HEADERS = {
    **dict.fromkeys(TAG_HEADERS, "tag"),
    **dict.fromkeys(("quantity", "measurement", "variable", "parameter"), "quantity"),
    **dict.fromkeys(("unit", "units", "uom", "engunits", "engineeringunits"), "unit"),
    **dict.fromkeys(("holdh", "holdhours"), "hold"),
    "cutoff": "cutoff",
    **dict.fromkeys(("interpolation", "betweensamples"), "interpolation"),
}
_IS_LINEAR = {"": None, "hold": False, "step": False, "linear": True}


class Tag(NamedTuple):
    """A historian tag, with the well and quantity that it measures and its unit.

    A tag whose unit is a volume is a totaliser.

    cutoff: the rate up to which the well counts as closed, in the tag's own unit (a day).
    is_linear: whether samples are joined by straight lines, or None if the map does not say.
    """

    name: str
    well: str
    quantity: str
    unit_text: str
    unit: Unit
    hold_h: float
    cutoff: float | None
    is_linear: bool | None

    @property
    def key(self) -> str:
        """Return the tag's name in the form used for lookups, which ignores letter case."""
        return self.name.casefold()

    @property
    def rate_unit_text(self) -> str:
        """Return the unit of a tag's daily means: its own, or per day if it totals a volume."""
        return f"{self.unit_text}/d" if self.unit.is_volume else self.unit_text


class TagMap:
    """The historian's tags, indexed by well and by number.

    A tag may serve several wells, as a line pressure does. Letter case does not matter.
    """

    def __init__(self, tags: list[Tag]) -> None:
        self.tags = tags
        self.wells: dict[str, dict[str, Tag]] = {}
        self._numbers: dict[str, int] = {}
        self.by_number: dict[int, Tag] = {}
        for tag in tags:
            self.wells.setdefault(tag.well, {})[tag.quantity] = tag
            number = self._numbers.setdefault(tag.name.casefold(), len(self._numbers))
            self.by_number[number] = tag

    def number(self, name: str) -> int:
        """Return a historian tag's internal index, given its name, or -1 if the tag is unmapped."""
        return self._numbers.get(name.casefold(), -1)

    @property
    def longest_hold_h(self) -> float:
        """Return the most hours for which any tag's value stays valid without a new sample."""
        return max(tag.hold_h for tag in self.tags)


def folded(header: str) -> str:
    """Return a header in lower case with only its letters and digits, for comparison."""
    return re.sub(r"[\W_]", "", header.casefold())


def read_tag_map(tables: list[Table], options: ReadOptions) -> TagMap:
    """Read the table that gives each historian tag's well, quantity and unit (the tag map).

    Raises `InputError` for a bad row, or if no tag is a gas rate.
    """
    tags: dict[tuple[str, str], Tag] = {}
    wells: dict[str, str] = {}
    for number, cells in enumerate(_entries(tables, options), 1):
        if not cells["quantity"] or cells["quantity"].lower() == "ignore":
            continue
        try:
            tag = _tag(cells, options)
            tag = tag._replace(well=wells.setdefault(tag.well.casefold(), tag.well))
            if (other := tags.setdefault((tag.well, tag.quantity), tag)) != tag:
                raise InputError(f"{tag.well} has its {tag.quantity} from {other.name} already")
        except InputError as error:
            raise InputError(f"row {number}: {error}", "tags") from None
    if not any(tag.quantity == "gas_rate" for tag in tags.values()):
        raise InputError("no tag is a gas_rate, which tells when a well flows", "tags")
    return TagMap(list(tags.values()))


def _entries(tables: list[Table], options: ReadOptions) -> Iterator[dict[str, str]]:
    needed = {"tag", "quantity"} | (set() if options.well else {"well"})
    for table in tables:
        rows = filter(is_filled, table.rows())
        for header in islice(rows, SEARCHED_ROWS):
            if needed <= (places := _places(header)).keys():
                return (
                    dict.fromkeys((*_HEADERS.values(), "well"), "")
                    | {name: as_text(row[at]) for name, at in places.items() if at < len(row)}
                    for row in rows
                )
    raise InputError("a tag map needs the columns Tag, Well, Quantity and Unit", "tags")


def _places(header: Row) -> dict[str, int]:
    texts = [as_text(cell) for cell in header]
    places = {_HEADERS[key]: at for at, key in enumerate(map(folded, texts)) if key in _HEADERS}
    meanings = [(recognise(text), at) for at, text in enumerate(texts)]
    wells = [(meaning.rank, at) for meaning, at in meanings if meaning and meaning.name == "well"]
    return places | ({"well": min(wells)[1]} if wells else {})


def _tag(cells: dict[str, str], options: ReadOptions) -> Tag:
    name, well = cells["tag"], cells["well"] or options.well
    if not name or not well:
        raise InputError(f"the {'well' if name else 'tag'} is blank")
    quantity, dimension, implied = _quantity(cells["quantity"])
    if not (text := cells["unit"] or implied or vocabulary.TERMS[quantity].unit):
        raise InputError(f"{name} has no unit; give one, such as {examples(dimension)}")
    hold = _amount(cells["hold"], "Hold (h)")
    if hold is not None and not 0 < hold <= _LONGEST_HOLD_H:
        raise InputError(f"Hold (h) must be above 0 and at most {_LONGEST_HOLD_H}")
    unit, cutoff = _unit(dimension, text, options), _amount(cells["cutoff"], "Cutoff")
    if (between := cells["interpolation"].casefold()) not in _IS_LINEAR:
        raise InputError(f"Interpolation must be hold or linear, not '{between}'")
    is_linear = False if unit.is_volume else _IS_LINEAR[between]
    return Tag(name, well, quantity, text, unit, hold or HOLD_H, cutoff, is_linear)


def _quantity(text: str) -> tuple[str, Dimension, str | None]:
    """Parse a tag map's Quantity cell into an input name such as gas_rate, its physical dimension,
    and any unit that the wording implies.
    """
    sampled = {
        name: term.dimension
        for name, term in (vocabulary.MEASURED | vocabulary.FLUID).items()
        if term.dimension and term.dimension is not Dimension.DURATION  # the rate gives the hours
    }
    if text in sampled:
        return text, sampled[text], None
    if (meaning := recognise(text)) and meaning.name in sampled:
        return meaning.name, sampled[meaning.name], meaning.unit
    raise InputError(f"the quantity '{text}' is not one of: ignore, {', '.join(sampled)}")


def _unit(dimension: Dimension, text: str, options: ReadOptions) -> Unit:
    try:
        unit = find_unit(dimension, text, options.pressure)
    except AmbiguousUnitError as error:
        fix = "; settle it with --pressure gauge or --pressure absolute"
        raise InputError(f"{error}{fix if dimension is Dimension.PRESSURE else ''}") from None
    if unit.is_monthly:
        raise InputError(f"a tag cannot be in '{text}'; use {examples(dimension)}, or a volume")
    return unit


def _amount(text: str, header: str) -> float | None:
    if not text:
        return None
    if not re.fullmatch(r"\d+([.,]\d{1,2})?|0[.,]\d+", text):
        raise InputError(f"{header} must be a plain number, such as 12 or 0.5, not '{text}'")
    amount = float(text.replace(",", "."))
    return amount if math.isfinite(amount) else None
