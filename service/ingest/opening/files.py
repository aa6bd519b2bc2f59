"""Open a workbook, Parquet or text file, going by its content and not by its extension."""

import re
import zipfile
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import date
from functools import cache, partial
from pathlib import Path
from typing import IO
from zoneinfo import ZoneInfo

import polars as pl

from liqload.service.ingest.opening.cell_formats import NO_FORMATS, CellFormats, column_number
from liqload.service.ingest.opening.table import Cell, Row, Table
from liqload.service.ingest.opening.text_files import Hints, text_tables
from liqload.service.language.errors import InputError, TooLargeError, is_of_the_file
from liqload.service.language.read_options import ReadOptions

SUFFIXES = {
    *(".csv", ".tsv", ".dsv", ".txt", ".vol", ".xlsx", ".xlsm", ".xls"),
    *(".parquet", ".jsonl", ".ndjson", ".json"),
}
_NOT_TABLES = {
    "a picture": rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\0|MM\0\*|RIFF.{4}WEBP|BM.{4}\0{4}|.{4}ftyp",
    "a PDF document": rb"%PDF-",
}
_BYTES_A_CELL = 16
_PARQUET_BATCH = 50_000
_FILLED_CELL = re.compile(rb'<(?:\w+:)?c\s[^>]*?r="([A-Z]{1,9})(\d{1,12})"[^>]*(?<!/)>')


def open_tables(
    path: Path, options: ReadOptions, max_unpacked_mb: float, hints: Hints | None = None
) -> list[Table]:
    """Return a file's tables: one for each sheet, or for each possible separator."""
    try:
        with path.open("rb") as file:
            start = file.read(12)
    except OSError as error:
        if is_of_the_file(error):
            raise InputError(error.strerror or "cannot be opened") from None
        raise
    if not start:
        raise InputError("the file is empty")
    for what, mark in _NOT_TABLES.items():
        if re.match(mark, start, re.S):
            raise InputError(f"this is {what}, not a table; export the figures as CSV or Excel")
    if (start := start[:4]) == b"PAR1":
        return [_parquet_table(path, max_unpacked_mb)]
    if start == b"PK\x03\x04":
        _check_unpacked_size(path, max_unpacked_mb)
    if start in (b"PK\x03\x04", b"\xd0\xcf\x11\xe0"):
        return _sheets(path)
    return text_tables(path, options, hints or Hints())


@contextmanager
def _reading(kind: str) -> Iterator[None]:
    try:
        yield
    except (InputError, KeyboardInterrupt, SystemExit, GeneratorExit):
        raise
    except BaseException as error:  # a panic in a Rust library is not an Exception
        raise InputError(f"this is not a readable {kind}: {str(error)[:200]}") from None


def _too_large(limit_mb: float) -> TooLargeError:
    return TooLargeError(f"it unpacks to more than {limit_mb:g} MB (the max_unpacked_mb setting)")


def check_declared_size(path: Path, limit_mb: float) -> None:
    """Refuse an archive that says it unpacks to too much. It is quick enough for an upload."""
    with (
        suppress(zipfile.BadZipFile, NotImplementedError, UnicodeError),
        zipfile.ZipFile(path) as archive,
    ):
        if sum(member.file_size for member in archive.infolist()) > limit_mb * 1e6:
            raise _too_large(limit_mb)


def _check_unpacked_size(path: Path, limit_mb: float) -> None:
    """Refuse a workbook too large for memory, where each sheet is held as a full rectangle."""
    with _reading("workbook"), zipfile.ZipFile(path) as archive:
        check_declared_size(path, limit_mb)
        if not any(re.fullmatch(r"xl/.*workbook\.xml", name) for name in archive.namelist()):
            raise InputError("this is a zip archive, but not an xlsx workbook")
        for member in archive.infolist():
            with archive.open(member) as content:
                lowest, rightmost = _far_cells(content)
            if int(lowest[1]) * column_number(rightmost[0]) * _BYTES_A_CELL > limit_mb * 1e6:
                far = " and ".join(
                    f"cell {(a + b).decode()}" for a, b in dict.fromkeys([lowest, rightmost])
                )
                sheets = {part: name for name, part in CellFormats(path).parts.items()}
                sheet = sheets.get(member.filename, member.filename)
                raise TooLargeError(
                    f"the sheet '{sheet}' reaches as far as {far}, so it would take "
                    f"more than {limit_mb:g} MB to read. Delete any stray value there and save "
                    "the workbook again, or raise the max_unpacked_mb setting."
                )


def _far_cells(sheet: IO[bytes]) -> list[tuple[bytes, bytes]]:
    """Return the column and the row of a sheet's lowest filled cell, and of its rightmost."""
    far, tail = [(b"A", b"1")] * 2, b""
    while block := sheet.read(1 << 20):
        last_in_column = dict([*far, *_FILLED_CELL.findall(tail + block)])
        cells, tail = [*far, *last_in_column.items()], block[-200:]
        far[0] = max(cells, key=lambda cell: (int(cell[1]), column_number(cell[0])))
        far[1] = max(cells, key=lambda cell: (column_number(cell[0]), int(cell[1])))
    return far


def _sheets(path: Path) -> list[Table]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum

    with _reading("workbook"), path.open("rb") as file:
        workbook = CalamineWorkbook.from_filelike(file)
    formats = CellFormats(path) if zipfile.is_zipfile(path) else None
    load = cache(workbook.get_sheet_by_name)

    def rows(name: str) -> Iterator[Row]:
        with _reading("workbook"):
            sheet = load(name)
            if not sheet.height:
                return
            left = sheet.start[1] if sheet.start else 0
            sheet_formats = formats.of_sheet(name) if formats else NO_FORMATS
            merged: dict[int, list[tuple[int, int]]] = defaultdict(list)
            for (top, column), (bottom, _) in sheet.merged_cell_ranges or ():
                merged[top].append((column - left, bottom))
            carried: dict[int, tuple[int, Cell]] = {}
            for number, row in enumerate(sheet.iter_rows()):
                cells = sheet_formats.restore(number, list(row), left)
                # A name or a date that is merged down over several rows belongs to each of them.
                carried = {at: each for at, each in carried.items() if each[0] >= number}
                for at, (_, cell) in carried.items():
                    cells[at] = cell
                for at, bottom in merged.get(number, ()):
                    if 0 <= at < len(cells) and isinstance(cells[at], str | date):
                        carried[at] = bottom, cells[at]
                yield cells

    names = [each.name for each in workbook.sheets_metadata if each.typ == SheetTypeEnum.WorkSheet]
    return [Table(partial(rows, name), name, notes={"sheet": name}) for name in names]


def _parquet_table(path: Path, limit_mb: float) -> Table:
    with _reading("Parquet file"):
        frame = pl.scan_parquet(path, glob=False)
        schema = frame.collect_schema()
        names = [name for name, kind in schema.items() if not kind.is_nested()]
        height = frame.select(pl.len()).collect().item()
    if height * len(names) * _BYTES_A_CELL / 2 > limit_mb * 1e6:
        raise _too_large(limit_mb)
    plain = frame.select(pl.nth([schema.names().index(name) for name in names]))

    def rows() -> Iterator[Row]:
        yield names
        with _reading("Parquet file"):
            for start in range(0, height, _PARQUET_BATCH):
                yield from frame_rows(plain.slice(start, _PARQUET_BATCH).collect())

    return Table(rows)


def frame_rows(frame: pl.DataFrame) -> Iterator[Row]:
    """Return a frame's rows, with times zoned by `zoneinfo`, since Polars' zones may be older."""
    columns = []
    for column in frame:
        if zone := getattr(column.dtype, "time_zone", None):
            times = column.dt.convert_time_zone("UTC").to_list()
            columns.append([each and each.astimezone(ZoneInfo(zone)) for each in times])
        else:
            columns.append(column.to_list())
    return zip(*columns, strict=True)
