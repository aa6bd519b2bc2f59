"""Tables of results as CSV, TSV, xlsx, JSON or Parquet, written a batch at a time."""

import tempfile
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any, BinaryIO, Literal, get_args

import polars as pl

from liqload.service.language.errors import InputError

Format = Literal["csv", "tsv", "xlsx", "json", "jsonl", "parquet"]
_FORMULA = r"^(\s*[=+\-@]|[\t\r\n])"
_SHEET_ROWS = 1_048_575


def format_of(path: Path) -> Format:
    for known in get_args(Format):
        if path.suffix.lower() == f".{known}":
            return known
    raise InputError(
        f"{path}: the name must end in one of .{', .'.join(get_args(Format))}", "output"
    )


def text_chunks(frames: Iterable[pl.DataFrame], form: Format) -> Iterator[bytes]:
    """Give at least one frame, even if empty, so that there is a header."""
    started = False
    for frame in frames:
        if form == "jsonl":
            yield frame.write_ndjson().encode()
        elif form == "json" and frame.height:
            lines = frame.write_ndjson().rstrip("\n").replace("\n", ",\n")
            yield f"{',' if started else '['}\n{lines}".encode()
            started = True
        elif form != "json":
            # A spreadsheet runs text that starts like a formula, unless an apostrophe leads.
            inert = frame.with_columns(pl.col(pl.String).str.replace(_FORMULA, "'${1}"))
            separator = "\t" if form == "tsv" else ","
            yield inert.write_csv(include_header=not started, separator=separator).encode()
            started = True
    if form == "json":
        yield b"\n]\n" if started else b"[]\n"


def write(frames: Iterable[pl.DataFrame], form: Format, file: BinaryIO) -> None:
    if form == "xlsx":
        _write_xlsx(frames, file)
    elif form == "parquet":
        with tempfile.TemporaryDirectory() as folder:
            parts = []
            for number, frame in enumerate(frames):
                parts.append(Path(folder, f"{number}.parquet"))
                frame.write_parquet(parts[-1], compression="lz4")
            pl.scan_parquet(parts, glob=False).sink_parquet(file)
    else:
        file.writelines(text_chunks(frames, form))


def save(frames: Iterable[pl.DataFrame], path: Path) -> None:
    """The file appears whole or not at all."""
    form, partial = format_of(path), path.with_name(f".{path.name}.part")
    try:
        with partial.open("wb") as file:
            write(frames, form, file)
        partial.replace(path)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}", "output") from None
    finally:
        partial.unlink(missing_ok=True)


def _write_xlsx(frames: Iterable[pl.DataFrame], file: BinaryIO) -> None:
    import xlsxwriter

    with xlsxwriter.Workbook(file, {"constant_memory": True, "use_zip64": True}) as workbook:
        bold = workbook.add_format({"bold": True})

        def new_sheet(header: list[str]) -> Any:
            sheet = workbook.add_worksheet()
            sheet.add_write_handler(str, type(sheet).write_string)  # never a formula or a link
            sheet.write_row(0, 0, header, bold)
            sheet.freeze_panes(1, 0)
            sheet.set_column(0, len(header) - 1, 16)
            return sheet

        sheet, used = None, 0
        for frame in frames:
            sheet = sheet or new_sheet(frame.columns)
            for row in frame.iter_rows():
                if used == _SHEET_ROWS:
                    sheet, used = new_sheet(frame.columns), 0
                used += 1
                sheet.write_row(used, 0, row)
