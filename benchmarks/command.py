"""Time the whole `liqload score` command, and the writing of its results as a workbook."""

import time
from collections.abc import Iterator
from pathlib import Path

import polars as pl
import xlsxwriter

from benchmarks.fleet import write_fleet
from benchmarks.history import seconds_of
from benchmarks.physics import fastest, peer_rate
from liqload.service.export import formats
from liqload.service.ingest.opening.grid import CHUNK_ROWS

WELLS, READINGS, SAMPLE = 1000, 200_000, 20_000


def command_rows(folder: Path) -> Iterator[list[str]]:
    paths, output = write_fleet(folder / "command", WELLS, READINGS // WELLS), folder / "o.parquet"
    files = paths["readings"], "--wells", paths["wells"], "--surveys", paths["surveys"]
    seconds = fastest(lambda: seconds_of("score", *files, "--output", output))
    yield [
        "`liqload score`, 200,000 readings from CSV to Parquet, over the traverse",
        f"{READINGS / seconds / peer_rate(paths):.1f} × ({seconds:.1f} s)",
    ]

    results = pl.read_parquet(output)
    seconds = fastest(lambda: formats.save(results.iter_slices(CHUNK_ROWS), folder / "o.xlsx"))
    peer = _cell_by_cell(results.head(SAMPLE), folder / "peer.xlsx") * READINGS / SAMPLE
    yield [
        "Writing those results as xlsx, over XlsxWriter alone",
        f"{peer / seconds:.0f} × ({seconds:.1f} s)",
    ]


def _cell_by_cell(frame: pl.DataFrame, path: Path) -> float:
    started = time.perf_counter()
    with xlsxwriter.Workbook(path, {"constant_memory": True}) as workbook:
        sheet = workbook.add_worksheet()
        sheet.add_write_handler(str, type(sheet).write_string)
        for number, row in enumerate(frame.iter_rows()):
            sheet.write_row(number, 0, row)
    return time.perf_counter() - started
