"""The tag map: which well and quantity each tag measures, and in what unit."""

import re
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from liqload.service.ingest.cells.headers import Meaning, recognise
from liqload.service.ingest.looking.draft import Contents
from liqload.service.ingest.looking.header_row import find_drafts
from liqload.service.ingest.opening.table import Table, as_text
from liqload.service.language import vocabulary
from liqload.service.language.errors import InputError
from liqload.service.language.read_options import ReadOptions
from liqload.service.language.spellings import load_spellings
from liqload.service.language.units import AmbiguousUnitError, Dimension, Unit, examples, find_unit

TAG_HEADERS = ("tag", "tagname", "point", "pointname", "pipoint", "tagpath", "tagid", "pointid")
UNIT_HEADERS = ("unit", "units", "uom", "engunits", "engineeringunits")
# Long enough for a tag that reports once a day, when the clocks go back.
HOLD_H = 26.0
_LONGEST_HOLD_H = 366 * 24
_HEADERS = {
    **dict.fromkeys(TAG_HEADERS, "tag"),
    **dict.fromkeys(("quantity", "measurement", "variable", "parameter"), "quantity"),
    **dict.fromkeys(UNIT_HEADERS, "unit"),
    **dict.fromkeys(("holdh", "holdhours"), "hold"),
    "cutoff": "cutoff",
    **dict.fromkeys(("interpolation", "betweensamples"), "interpolation"),
}
_IS_LINEAR = {"": None, "hold": False, "step": False, "linear": True}


class Tag(NamedTuple):
    """A historian's tag. One whose unit is a volume is a totaliser.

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
        return self.name.casefold()


class TagMap:
    """The tags by well and by number, in any letter case. One tag may serve several wells."""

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
        """Return a tag's number, or -1 if it is not in the map."""
        return self._numbers.get(name.casefold(), -1)

    @property
    def longest_hold_h(self) -> float:
        return max(tag.hold_h for tag in self.tags)


def key_in(header: str) -> str:
    return re.sub(r"[(\[].*|[\W_]", "", header.casefold())


def read_tag_map(tables: list[Table], options: ReadOptions) -> TagMap:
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
    needs = [["tag"], ["quantity"], *([] if options.well else [["well"]])]
    contents = Contents("tags", [*_HEADERS.values(), "well"], needs, _role)
    drafts = find_drafts(tables, [contents], ReadOptions(), load_spellings())
    if not (draft := next((each for each in drafts if not each.missing), None)):
        raise InputError("a tag map needs the columns Tag, Well, Quantity and Unit", "tags")
    places = {name: found[0].position for name, found in draft.candidates.items()}
    for chunk in draft.grid.chunks(places.values()):
        for row in zip(*(chunk.cells[at] for at in places.values()), strict=True):
            yield defaultdict(str, zip(places, map(as_text, row), strict=True))


def _role(header: str) -> Meaning | None:
    name = _HEADERS.get(re.sub(r"[\W_]", "", header.casefold()))
    return Meaning(name, None, 0) if name else recognise(header)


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
    """Return the input that a Quantity cell names, its dimension, and any unit that it implies."""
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
        advice = "; settle it with --pressure gauge or --pressure absolute"
        raise InputError(f"{error}{advice if dimension is Dimension.PRESSURE else ''}") from None
    if unit.is_monthly:
        raise InputError(f"a tag cannot be in '{text}'; use {examples(dimension)}, or a volume")
    return unit


def _amount(text: str, header: str) -> float | None:
    if text and not re.fullmatch(r"\d{1,99}([.,]\d{1,2})?|0[.,]\d+", text):
        raise InputError(f"{header} must be a plain number, such as 12 or 0.5, not '{text}'")
    return float(text.replace(",", ".")) if text else None
