"""A table's layout: all that looking at it has decided, and that reading then carries out."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple, Self
from zoneinfo import ZoneInfo

from typing_extensions import TypedDict

from liqload.models.well.grid import Indices
from liqload.service.ingest.cells.headers import Meaning
from liqload.service.ingest.cells.numbers import NumberReader
from liqload.service.ingest.cells.time_parsing import TimeReader
from liqload.service.ingest.opening.grid import Grid
from liqload.service.ingest.opening.table import printable
from liqload.service.language.errors import Need, UnclearError
from liqload.service.language.presentation import counted
from liqload.service.language.read_options import ReadOptions, folded

WARNING, HELD = "warning:", "held back:"  # the notes that are shown apart from the others


class Column(NamedTuple):
    position: int
    header: str
    meaning: Meaning

    def holding(self, name: str, unit: str | None = None) -> "Column":
        return self._replace(meaning=Meaning(name, unit or self.meaning.unit, self.meaning.rank))


class Doubt(NamedTuple):
    """Rows, counted from 0, that cannot be read until the user answers a question."""

    rows: Indices
    need: Need


class ColumnReport(TypedDict):
    header: str
    read_as: str
    unit: str | None


class Report(TypedDict):
    columns: list[ColumnReport]
    ignored: list[str]
    inferred: dict[str, str]


@dataclass(frozen=True)
class Layout:
    """Where a table is, what each column holds, and what period a row covers.

    options: the user's, filled in with what was found.
    columns: one for each input. A name or a time that is made of several has them all in `parts`.
    assumed: the inputs whose unit comes from `--assume-units`.
    long_rows: the hours of each row whose volume holds the gas of skipped days.
    held: the rows that are left out until a question is answered.
    needs: the questions that must be answered before any row can be read.
    is_checked: the rows were made from a historian's samples, which have checks of their own.
    """

    grid: Grid
    options: ReadOptions
    zone: ZoneInfo
    columns: Mapping[str, Column]
    numbers: Mapping[str, NumberReader]
    times: Mapping[str, TimeReader]
    parts: tuple[Column, ...] = ()
    clock_counts_hours: bool = False
    assumed: frozenset[str] = frozenset()
    long_rows: Mapping[int, float] = field(default_factory=dict)
    flags: tuple[str, ...] = ()
    notes: Mapping[str, str] = field(default_factory=dict)
    held: tuple[Doubt, ...] = ()
    needs: tuple[Need, ...] = ()
    is_checked: bool = False

    def settled(self) -> Self:
        if self.needs:
            raise UnclearError.of(self.needs)
        return self

    def found(self, notes: Mapping[str, str], **options: object) -> Self:
        found = self.options.model_copy(update=options)
        return replace(self, options=found, notes={**self.notes, **notes})

    def asking(self, *needs: Need) -> Self:
        return replace(self, needs=(*self.needs, *needs))

    @property
    def read(self) -> list[Column]:
        return sorted({c.position: c for c in (*self.columns.values(), *self.parts)}.values())

    def report(self) -> Report:
        report = report_of(self.grid, self.read, self.notes)
        if self.held:
            rows = len({row for each in self.held for row in each.rows.tolist()})
            why = "; ".join(each.need.message for each in self.held)
            report["inferred"][HELD] = f"{counted(rows, 'row')}, because {why}"
        elif not self.grid.row_count:
            report["inferred"][WARNING] = "it has only headers, and no rows under them"
        return report

    def as_toml(self) -> str:
        header, stated = self.grid.header, self.grid.table.stated
        remark = "\n".join(f"To settle: {each.message}" for each in self.needs)
        # While a question is open, a column that is not read may yet be the answer.
        found = {} if remark else dict.fromkeys(header, "ignore")
        for _, text, (name, unit, rank) in self.read:
            # A unit that stands in the file is read from it each time, since it may change.
            is_own = name in ("time", "hours_on") and rank >= 0 and unit in ("d", "days")
            found[text] = f"{name}:{unit}" if is_own else name
        counts, typed = Counter(map(folded, header)), self.options.mapped
        columns = stated.get("columns", {}) | {
            text: typed.get(folded(text)) or found[text]
            for text in header
            if folded(text) in typed or (text and text in found and counts[folded(text)] == 1)
        }
        return ReadOptions.of(**self.options.given | stated | {"columns": columns}).as_toml(remark)


def report_of(grid: Grid, read: Iterable[Column], notes: Mapping[str, str]) -> Report:
    by_place = {each.position: each.meaning for each in sorted(read)}
    header = list(map(printable, grid.header))
    return {
        "columns": [
            {"header": header[at], "read_as": printable(name), "unit": unit}
            for at, (name, unit, _) in by_place.items()
        ],
        "ignored": [text for at, text in enumerate(header) if text and at not in by_place],
        "inferred": {**grid.table.notes, **notes},
    }
