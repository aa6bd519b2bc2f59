"""Write tables of results as CSV, TSV, xlsx, JSON or Parquet, a batch at a time."""

from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import BinaryIO, Literal, get_args

import polars as pl

from liqload.service.export.saving import for_polars, whole_file
from liqload.service.export.workbook import write_workbook
from liqload.service.language.errors import InputError
from liqload.service.language.scratch import scratch_folder

Format = Literal["csv", "tsv", "xlsx", "json", "jsonl", "parquet"]
_FORMULA = r"^(\s*[=+\-@]|[\t\r\n])"


def format_of(path: Path) -> Format:
    for known in get_args(Format):
        if path.suffix.lower() == f".{known}":
            return known
    raise InputError(
        f"{path}: the name must end in one of .{', .'.join(get_args(Format))}", "output"
    )


def text_chunks(frames: Iterable[pl.DataFrame], form: Format) -> Iterator[bytes]:
    """Yield a text format's bytes. Pass at least one frame, even if empty, to get a header."""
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
        write_workbook((("Sheet", frame) for frame in frames), file)
    elif form == "parquet":
        with scratch_folder() as folder:
            parts = []
            for number, frame in enumerate(frames):
                parts.append(Path(folder, f"{number}.parquet"))
                with parts[-1].open("wb", 0) as part, for_polars(part, str(folder.parent)) as sink:
                    frame.write_parquet(sink, compression="lz4")
            with for_polars(file) as sink:
                pl.scan_parquet(parts, glob=False).sink_parquet(sink)
    else:
        file.writelines(text_chunks(frames, form))


def save(frames: Iterable[pl.DataFrame], path: Path) -> None:
    form = format_of(path)
    with whole_file(path) as file:
        write(frames, form, file)
