"""What an xlsx workbook's cell formats say, which its values alone do not."""

import re
import zipfile
from collections import defaultdict
from functools import cached_property
from pathlib import Path, PurePosixPath
from xml.etree import ElementTree

_BUILT_IN = {"22": "m/d/yy h:mm"}
_NOT_CODE = re.compile(r'"[^"]*"|\\.|\[[^\]]*\]|[_*].')
_CELL = re.compile(rb"<(?:\w+:)?c\s([^>]*)(?<!/)>")
_COLUMN, _STYLE = re.compile(rb'\br="([A-Z]{1,3})\d'), re.compile(rb'\bs="(\d+)"')
_SAMPLE_BYTES = 1 << 18


def column_number(letters: bytes) -> int:
    """From 1, as in A, B, …, AA."""
    return sum((letter - 64) * 26**power for power, letter in enumerate(reversed(letters)))


class CellFormats:
    def __init__(self, path: Path) -> None:
        self._path = path

    def columns_with_clock(self, sheet: str) -> set[int]:
        """Positions, from 0, of the columns whose first cells are formatted to show hours."""
        with zipfile.ZipFile(self._path) as archive, archive.open(self._parts[sheet]) as part:
            sample = part.read(_SAMPLE_BYTES)
        codes = defaultdict(set)
        for cell in _CELL.findall(sample):
            if (column := _COLUMN.search(cell)) and (style := _STYLE.search(cell)):
                codes[column_number(column[1]) - 1].add(self._codes.get(int(style[1]), ""))
        return {column for column, used in codes.items() if any("h" in code for code in used)}

    @cached_property
    def _codes(self) -> dict[int, str]:
        """Each style's number format, without its literal text."""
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
    def _parts(self) -> dict[str, str]:
        """Where each sheet is in the archive."""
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
            return ElementTree.fromstring(
                archive.read(name) if name in archive.namelist() else "<none/>"
            )
