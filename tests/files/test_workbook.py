"""Workbooks that liqload writes, as two other programs read them."""

import io

import openpyxl
import polars as pl
from python_calamine import CalamineWorkbook

from liqload.service.export import workbook

TEXTS = ["=1+1", "<b>&amp;</c>", " padded ", "a\r\nb\x01", "_x0041_", '"井" 😀', "http://a.example"]


def written(*frames):
    workbook.write_workbook(frames, file := io.BytesIO())
    file.seek(0)
    return file


def rows_by_sheet(file):
    book = openpyxl.load_workbook(file, read_only=True)  # it trusts each sheet's stated size
    return {sheet.title: list(sheet.values) for sheet in book}


def test_text_stays_text():
    frame = pl.DataFrame({"=well": TEXTS})
    sheet = CalamineWorkbook.from_filelike(written(("A", frame))).get_sheet_by_name("A")
    assert sheet.to_python() == [["=well"], *([text] for text in TEXTS)]
    cells = [cell for (cell,) in openpyxl.load_workbook(written(("A", frame)))["A"]]
    assert {(cell.data_type, cell.hyperlink) for cell in cells} == {("s", None)}


def test_values_keep_their_kind_and_their_place():
    rows = [
        (1, 6.5e-9, None, True, None),
        (None, None, "a", False, None),
        (-3, 1e21, "b", None, None),
    ]
    kinds = {"n": pl.Int64, "x": pl.Float64, "s": pl.String, "b": pl.Boolean, "none": pl.String}
    frame = pl.DataFrame(rows, kinds, orient="row")
    read = rows_by_sheet(written(("A", frame.clear()), ("A", frame), ("B", frame.clear())))
    assert read == {"A": [tuple(kinds), *rows], "B": [tuple(kinds)]}
    assert read["A"][1][3] is True


def test_rows_beyond_a_sheet_go_on_to_the_next(monkeypatch):
    monkeypatch.setattr(workbook, "_SHEET_ROWS", 3)
    frames = [("Sheet", pl.DataFrame({"n": numbers})) for numbers in ([1], [2], [3, 4, 5, 6])]
    assert rows_by_sheet(written(*frames)) == {
        f"Sheet{n}": [("n",), (2 * n - 1,), (2 * n,)] for n in (1, 2, 3)
    }
