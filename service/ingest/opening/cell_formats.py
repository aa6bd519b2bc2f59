"""Read an xlsx workbook's cell formats, to recover percentages, midnight times and errors."""

import re
import zipfile
from collections import defaultdict
from datetime import date, datetime, time
from functools import cache, cached_property
from pathlib import Path, PurePosixPath
from typing import NamedTuple
from xml.etree import ElementTree

from liqload.service.ingest.opening.table import Cell

_BUILT_IN = {"9": "0%", "10": "0.00%", "22": "m/d/yy h:mm"}
_NOT_CODE = re.compile(r'"[^"]*"|\\.|\[[^\]]*\]|[_*].')
_CELL = re.compile(rb"<(?:\w+:)?c\s([^>]*)(?<!/)>(?:<f[^>]*/>|<f[^>]*>[^<]*</f>)?(?:<v>(#[^<]*))?")
_PLACE, _STYLE = re.compile(rb'\br="([A-Z]{1,3})(\d+)"'), re.compile(rb'\bs="(\d+)"')
_SAMPLE_BYTES = 1 << 18


def column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**power for power, letter in enumerate(reversed(letters)))


class SheetFormats(NamedTuple):
    """A sheet's columns of times, and its errors and percentages by row. All count from 0."""

    with_clock: set[int]
    errors: dict[int, dict[int, str]]
    percents: dict[int, list[int]]

    def restore(self, number: int, cells: list[Cell], left: int) -> list[Cell]:
        """Put back what Excel shows but raw values lack. The first cell is in column `left`."""
        for at in (column - left for column in self.with_clock):
            # Excel keeps midnight as a plain date; only the format tells them apart.
            if 0 <= at < len(cells) and type(cells[at]) is date:
                cells[at] = datetime.combine(cells[at], time())
        for at in (column - left for column in self.percents.get(number, ())):
            if 0 <= at < len(cells) and type(cells[at]) in (int, float):
                cells[at] = f"{100 * cells[at]:.10e}%"
        for column, error in self.errors.get(number, {}).items():
            if 0 <= column - left < len(cells):
                cells[column - left] = error
        return cells


NO_FORMATS = SheetFormats(set(), {}, {})


class CellFormats:
    def __init__(self, path: Path) -> None:
        self._path = path
        self.of_sheet = cache(self._of_sheet)

    def _of_sheet(self, sheet: str) -> SheetFormats:
        with zipfile.ZipFile(self._path) as archive:
            content = archive.read(self.parts[sheet])
        found = SheetFormats(set(), defaultdict(dict), defaultdict(list))
        has_more = b't="e"' in content or any("%" in code for code in self._codes.values())
        for cell in _CELL.finditer(content, 0, len(content) if has_more else _SAMPLE_BYTES):
            if not (place := _PLACE.search(cell[1])):
                continue
            row, column = int(place[2]) - 1, column_number(place[1]) - 1
            style = _STYLE.search(cell[1])
            code = self._codes.get(int(style[1]), "") if style else ""
            if b't="e"' in cell[1]:
                found.errors[row][column] = (cell[2] or b"#ERROR").decode(errors="replace")
            elif "%" in code:
                found.percents[row].append(column)
            elif "h" in code and cell.start() < _SAMPLE_BYTES:
                found.with_clock.add(column)
        return found

    @cached_property
    def _codes(self) -> dict[int, str]:
        """Map each Excel cell style's index to its number format code, without any literal text."""
        styles = self._xml("xl/styles.xml")
        known = _BUILT_IN | {
            each.get("numFmtId", ""): each.get("formatCode", "")
            for each in styles.iterfind("{*}numFmts/{*}numFmt")
        }
        return {
            number: _NOT_CODE.sub("", known.get(each.get("numFmtId", ""), "")).lower()
            for number, each in enumerate(styles.iterfind("{*}cellXfs/{*}xf"))
        }

    @cached_property
    def parts(self) -> dict[str, str]:
        """Return the path of each sheet's XML in the zip archive, by the sheet's name."""
        targets = {
            each.get("Id"): str(PurePosixPath("/xl", each.get("Target", "")))[1:]
            for each in self._xml("xl/_rels/workbook.xml.rels")
        }
        return {
            sheet.get("name", ""): targets[value]
            for sheet in self._xml("xl/workbook.xml").iterfind("{*}sheets/{*}sheet")
            for key, value in sheet.items()
            if key.endswith("}id")
        }

    def _xml(self, name: str) -> ElementTree.Element:
        with zipfile.ZipFile(self._path) as archive:
            content = archive.read(name) if name in archive.namelist() else "<none/>"
        return ElementTree.fromstring(content)
