"""Write tables as an xlsx workbook, a batch at a time.

XlsxWriter makes the workbook and each sheet's header. Given the data too, it would spend ten
microseconds on every cell, so Polars writes the rows' XML, which is then put in under the header.
"""

import io
import re
import shutil
import tempfile
from collections.abc import Iterable
from contextlib import ExitStack
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from html import escape
from itertools import groupby
from typing import IO, BinaryIO
from zipfile import ZIP_DEFLATED, ZipFile

import polars as pl

from liqload.service.export.cell_styles import NUMBER_FORMATS, style_of, width_of
from liqload.service.export.saving import for_polars

_SHEET_ROWS, _CELL_CHARACTERS = 1_048_576, 32_767  # the most that Excel allows
# Excel writes what XML cannot hold as _xHHHH_, and so too the _ of text that looks like that.
_NOT_FOR_XML = re.compile(r"[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9a-fA-F]{4}_)")
_END_OF_ROWS = b"</sheetData>"
# A cell names its style by number. The plain style is 0, and `_headers` registers these next.
_STYLE_NUMBERS = {style: number for number, style in enumerate(NUMBER_FORMATS, 1)}
# Excel counts days from the first of these, and is right only from the second on.
_DAY_ZERO, _FIRST_DAY = datetime(1899, 12, 30, tzinfo=UTC), datetime(1900, 3, 1, tzinfo=UTC)


@dataclass
class _Sheet:
    title: str
    header: list[str]
    rows_xml: IO[bytes]
    last_row: int = 1

    def add(self, frame: pl.DataFrame) -> pl.DataFrame:
        """Append a frame's rows to the sheet, and return those for which there is no room."""
        room = _SHEET_ROWS - self.last_row
        if fitting := frame.head(room).height:
            rows = _as_xml(frame.head(room), self.last_row + 1)
            with for_polars(self.rows_xml, tempfile.gettempdir()) as sink:
                rows.write_csv(sink, include_header=False, quote_style="never")
        self.last_row += fitting
        return frame.slice(fitting)


def write_workbook(frames: Iterable[tuple[str, pl.DataFrame]], file: BinaryIO) -> None:
    """Write titled frames as sheets. A run of frames with one title shares a sheet until full."""
    sheets: list[_Sheet] = []
    with ExitStack() as spools:
        for title, alike in groupby(frames, key=lambda pair: pair[0]):
            sheet = None
            for _, frame in alike:
                while sheet is None or (frame := sheet.add(frame)).height:
                    spool = spools.enter_context(tempfile.TemporaryFile(buffering=0))
                    sheets.append(sheet := _Sheet(title, frame.columns, spool))
        _pack(sheets, file)


def _pack(sheets: list[_Sheet], file: BinaryIO) -> None:
    by_part = {f"xl/worksheets/sheet{n}.xml": sheet for n, sheet in enumerate(sheets, 1)}
    # The usual level takes twice as long, to save a fifth.
    with (
        ZipFile(_headers(sheets)) as empty,
        ZipFile(file, "w", ZIP_DEFLATED, compresslevel=2) as full,
    ):
        for name in empty.namelist():
            if (sheet := by_part.get(name)) is None:
                full.writestr(name, empty.read(name))
                continue
            top, bottom = empty.read(name).split(_END_OF_ROWS)
            used = f'<dimension ref="A1:{_letters(len(sheet.header) - 1)}{sheet.last_row}"/>'
            is_huge = sheet.rows_xml.seek(0, io.SEEK_END) > 2e9
            with full.open(name, "w", force_zip64=is_huge) as part:
                part.write(re.sub(rb"<dimension [^>]*>", used.encode(), top))
                sheet.rows_xml.seek(0)
                shutil.copyfileobj(sheet.rows_xml, part)
                part.write(_END_OF_ROWS + bottom)


def _headers(sheets: list[_Sheet]) -> io.BytesIO:
    import xlsxwriter

    with xlsxwriter.Workbook(file := io.BytesIO(), {"in_memory": True}) as workbook:
        for number_format in NUMBER_FORMATS.values():
            # XlsxWriter numbers a style at its first use, and it never sees the cells with these.
            workbook.add_format({"num_format": number_format})._get_xf_index()
        bold = workbook.add_format({"bold": True})
        for each in sheets:
            is_taken = each.title == "Sheet" or workbook.get_worksheet_by_name(each.title)
            sheet = workbook.add_worksheet(None if is_taken else each.title)
            sheet.freeze_panes(1, 0)
            for at, heading in enumerate(each.header):
                sheet.write_string(0, at, heading, bold)
                sheet.set_column(at, at, width_of(heading))
    return file


def _as_xml(frame: pl.DataFrame, first_row: int) -> pl.DataFrame:
    row = pl.int_range(first_row, first_row + frame.height, eager=True).cast(pl.String)
    cells = (
        pl.concat_str(pl.lit(f'<c r="{_letters(at)}'), row, *_content(column), pl.lit("</c>"))
        for at, column in enumerate(frame)
    )
    opening = pl.format('<row r="{}">', row)
    return pl.select(pl.concat_str(opening, *cells, pl.lit("</row>"), ignore_nulls=True))


def _content(column: pl.Series) -> tuple[pl.Expr, pl.Series, pl.Expr]:
    """Return a column's XML as opening, values and closing. Text is never a formula or a link."""
    if column.dtype == pl.Boolean:
        return pl.lit('" t="b"><v>'), column.cast(pl.Int8), pl.lit("</v>")
    style = style_of(column.name)
    if column.dtype.is_numeric():
        styled = f'" s="{_STYLE_NUMBERS[style]}' if style else ""
        return pl.lit(f'{styled}"><v>'), column, pl.lit("</v>")
    if style == "day":
        cells = {text: _date_cell(text) for text in column.drop_nulls().unique()}
        return pl.lit('" '), column.replace(cells), pl.lit("")
    escaped = {text: _escaped(text) for text in column.drop_nulls().unique()}
    opening = pl.lit('" t="inlineStr"><is><t xml:space="preserve">')
    return opening, column.replace(escaped), pl.lit("</t></is>")


def _date_cell(text: str) -> str:
    """Return the XML of a cell with an ISO date or time. Text such as "day 12" stays text."""
    try:
        moment = datetime.fromisoformat(text).replace(tzinfo=UTC)
    except ValueError:
        moment = None
    if moment is None or moment < _FIRST_DAY:
        return f't="inlineStr"><is><t>{_escaped(text)}</t></is>'
    style = _STYLE_NUMBERS["instant" if "T" in text else "day"]
    return f's="{style}"><v>{(moment - _DAY_ZERO) / timedelta(1)}</v>'


def _escaped(text: str) -> str:
    plain = escape(text[:_CELL_CHARACTERS], quote=False)
    return _NOT_FOR_XML.sub(lambda match: f"_x{ord(match[0]):04X}_", plain)


def _letters(column: int) -> str:
    from xlsxwriter.utility import xl_col_to_name

    return xl_col_to_name(column)
