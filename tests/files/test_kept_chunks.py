"""A table is split into cells once, if a compact copy of them is small enough to keep."""

from pathlib import Path

import pytest

from liqload.service.ingest.catalogue import Catalogue, NamedFile
from liqload.service.ingest.historian.loading import open_readings
from liqload.service.ingest.opening import grid
from liqload.service.ingest.opening.table import Table
from liqload.service.language.read_options import ReadOptions
from liqload.service.settings import Settings

READINGS = (
    "Well,Date,Gas rate (Mscf/d),THP (psia),Tubing ID (in)\n"
    + "".join(f"A,2024-01-{day:02},{900 - day},150,2.441\n" for day in range(1, 21))
    + "A,2024-01-21,880\nA,2024-01-22,880,150,2.441,7\nTotal,,9000,,\n"
)


@pytest.fixture
def passes(monkeypatch):
    """Has an entry for each time that a table's rows are read."""
    made, blocks = [], grid.Grid.split
    monkeypatch.setattr(grid, "CHUNK_ROWS", 6)
    monkeypatch.setattr(grid.Grid, "split", lambda *given: made.append(1) or blocks(*given))
    return made


def test_a_file_is_read_once_unless_it_is_too_large_to_keep(score, passes, monkeypatch):
    kept = score(READINGS)
    assert (len(kept.rows), len(passes)) == (23, 1)
    monkeypatch.setattr(grid, "_MOST_BYTES", 300)
    assert score(READINGS) == kept
    assert len(passes) == 1 + 3


def test_only_the_first_of_several_files_is_kept(passes):
    Path("in.csv").write_text(READINGS)
    catalogue = Catalogue(ReadOptions(), Settings())
    for file in open_readings(catalogue, [NamedFile.at(Path("in.csv"))] * 3, None):
        list(file.batches(catalogue.find))
    assert len(passes) == 1 + 2 + 2


@pytest.mark.parametrize("cells", [[""], ["", "é", ""], ["a\0b", "c"], ["1", None], [1.5, True]])
def test_cells_come_back_as_they_were(cells):
    rows = iter([["A", cell] for cell in cells])  # so that they can be read only once
    table = grid.Grid(Table(lambda: rows), ["Well", "Note"], 0, kept=[1])
    assert [list(next(iter([*table.chunks([1])])).cells[1]) for _ in range(2)] == [cells] * 2
