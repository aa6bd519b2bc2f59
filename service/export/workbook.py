"""Tables as an xlsx workbook, written a batch at a time."""

from collections.abc import Iterable
from itertools import groupby
from typing import Any, BinaryIO

import polars as pl

_SHEET_ROWS = 1_048_575


def write_workbook(frames: Iterable[tuple[str, pl.DataFrame]], file: BinaryIO) -> None:
    """Frames that follow each other under one title share a sheet, as far as it has room."""
    import xlsxwriter

    with xlsxwriter.Workbook(file, {"constant_memory": True, "use_zip64": True}) as workbook:
        bold = workbook.add_format({"bold": True})

        def new_sheet(title: str, header: list[str]) -> Any:
            is_taken = title == "Sheet" or workbook.get_worksheet_by_name(title)
            sheet = workbook.add_worksheet(None if is_taken else title)
            sheet.add_write_handler(str, type(sheet).write_string)  # never a formula or a link
            sheet.write_row(0, 0, header, bold)
            sheet.freeze_panes(1, 0)
            for at, heading in enumerate(header):
                sheet.set_column(at, at, max(16, len(heading) + 2))
            return sheet

        for title, alike in groupby(frames, key=lambda pair: pair[0]):
            sheet, used = None, 0
            for _, frame in alike:
                sheet = sheet or new_sheet(title, frame.columns)
                for row in frame.iter_rows():
                    if used == _SHEET_ROWS:
                        sheet, used = new_sheet(title, frame.columns), 0
                    used += 1
                    sheet.write_row(used, 0, row)
