"""What happens to each row: scored, shut in, or rejected alone."""

import io
import zipfile
from pathlib import Path

import openpyxl
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from liqload.datasets import SAMPLES
from liqload.models import LoadingModel
from liqload.service.export import tables
from liqload.service.ingest.catalogue import Catalogue, NamedFile
from liqload.service.language.errors import InputError
from liqload.service.language.presentation import Units
from liqload.service.language.read_options import ReadOptions
from liqload.service.scoring.scorer import Scorer
from liqload.service.settings import Settings
from tests.files.test_spellings import SPELLINGS
from tests.support.inputs import csv_of

WELLS = "Well,Tubing ID (in)\nA,2.441\nB,2.441\n"
HEADER = (
    "Well,Date,Gas rate (Mscf/d),Water rate (bbl/d),Tubing pressure (psig),Casing pressure (psig)"
)


def test_a_bad_row_is_rejected_alone_with_its_reason(score):
    cases = {
        "A,2026-03-01,900,5,150,Bad Input": "unloaded",
        "A,2026-03-02,Calc Failed,5,150,": "gas_rate is not a number: 'Calc Failed'",
        "A,2026-03-03,-5,5,150,": "gas_rate is negative",
        "A,2026-03-04,2900,-1,150,": "unloaded",
        "A,2026-03-05,900,5,0,200": "missing or zero",
        "A,2026-03-06,0,,I/O Timeout,-40": "shut_in",
        "Z,2026-03-07,900,5,150,": "unknown well 'Z'",
        "A,2026-02-30,900,5,150,": "time is not a date",
        "A,,900,5,150,": "time is blank",
        ",2026-03-08,900,5,150,": "well is blank",
        "A,2026-03-09,1,450,5,150,200": "7 cells",
        "A,2026-03-10,,5,150,": "gas_rate is missing",
        "A,2026-03-11,inf,5,150,": "not a number",
        "Total,,4500,25,,": "totals row",
    }
    content = "\n".join([HEADER, *cases]).replace("900,5,150,Bad", "1900,5,150,Bad")
    outcome = score(content, wells=WELLS)
    assert [row["row"] for row in outcome.rows] == [str(n + 1) for n in range(len(cases))]
    for row, expected in zip(outcome.rows, cases.values(), strict=True):
        assert expected in (row["reason"] or row["status"])
    assert "14 rows: 2 scored (0 loaded, 2 unloaded), 1 shut in, 11 rejected" in outcome.err
    assert "dropped:water_rate" in outcome.rows[3]["flags"]
    assert score(content, "--strict", wells=WELLS).code == 1


@pytest.mark.parametrize("command", ["score", "review"])
def test_a_file_with_every_row_rejected_ends_in_a_warning(cli, tmp_path, command):
    bad = "A,2026-03-02,-900,5,150,"
    (tmp_path / "wells.csv").write_text(WELLS)
    (tmp_path / "bad.csv").write_text(f"{HEADER}\n{bad}")
    (tmp_path / "mixed.csv").write_text(f"{HEADER}\nA,2026-03-01,900,5,150,\n{bad}")
    outcome = cli(command, "bad.csv", "mixed.csv", "--wells", "wells.csv")
    _, warning, after = outcome.err.split("!" * 72)
    assert (outcome.code, after.strip()) == (0, "")
    assert "NOTHING WAS SCORED from bad.csv" in warning
    assert "gas_rate" in warning
    assert "mixed.csv" not in warning


def test_a_value_a_thousand_times_off_is_flagged(score):
    rates = [90, 95, 90_000, 92, 0.09]
    lines = [f"A,2026-03-{day},{rate},5,900," for day, rate in enumerate(rates, 11)]
    rows = score("\n".join([HEADER, *lines, "B,2026-03-11,900000,5,900,"]), wells=WELLS).rows
    assert [row["row"] for row in rows if "suspect_magnitude:gas_rate" in row["flags"]] == [
        "3",
        "5",
        "6",
    ]


@pytest.mark.parametrize(
    ("columns", "cells", "options", "rate", "flag"),
    [
        ("Gas (MMscf),HRS_ON", "0.3,8", [], 900, None),
        ("Gas (Mscf),Days on", "18000,20", [], 900, None),
        ("Gas (Mscf/d),Hours on", "900,8", [], 900, "part_day"),
        ("Gas (Mscf/d),Hours on", "300,8", ["--rates", "calendar"], 900, None),
        ("Gas (Mscf)", "900", ["--volumes", "daily"], 900, "assumed_24_hours"),
        ("Gas (Mscf),Hours on", ",0", [], 0, None),
    ],
)
def test_volumes_and_rates_become_flowing_rates(score, columns, cells, options, rate, flag):
    content = f"Well,Date,THP (psia),{columns}\nA,2026-01-01,150,{cells}\nA,2026-02-01,150,{cells}"
    row = score(content, *options, wells=WELLS).rows[0]
    assert float(row["gas_rate_mscf_d"]) == pytest.approx(rate)
    assert {"part_day", "assumed_24_hours"} & set(row["flags"].split(";")) == {flag} - {None}


def test_a_monthly_volume_with_no_time_on_is_spread_over_its_month_and_flagged(score):
    header, monthly = (
        "Well,Date,THP (psia),Gas (Mscf)\n",
        "A,2026-01-31,150,9\nA,2026-02-28,150,9\n",
    )
    mixed = score(header + monthly + "B,2026-01-01,150,9\nB,2026-01-02,150,9\n", wells=WELLS)
    rates = [float(row["gas_rate_mscf_d"]) for row in mixed.rows]
    assert rates == pytest.approx([9 / 31, 9 / 28, 9, 9], rel=1e-3)
    assert "assumed_whole_period" in mixed.rows[0]["flags"]


def test_a_quote_left_open_does_not_swallow_rows(score):
    lines = [HEADER, 'A,2026-03-01,900,5,150,"x', "A,2026-03-02,900,5,150,1"]
    first, second = score("\n".join(lines), wells=WELLS).rows
    assert "quote" in first["reason"] and second["gas_rate_mscf_d"] == "900.0"


def test_the_output_may_not_replace_an_input(score):
    assert score(f"{HEADER}\n", "--output", "in.csv", wells=WELLS).code == 2
    assert Path("in.csv").read_text() == f"{HEADER}\n"


def test_scoring_touches_no_database(score, tmp_path):
    assert score(f"{HEADER}\nA,2026-03-01,900,5,150,", wells=WELLS).code == 0
    assert sorted(path.name for path in tmp_path.iterdir()) == ["in.csv", "w.csv"]


@pytest.mark.parametrize("strays", [["Z1048576"], ["B1048576", "AB2"]])
def test_a_stray_cell_that_makes_a_workbook_too_large_is_named(score, strays):
    book, content = openpyxl.Workbook(), io.BytesIO()
    sheet = book.create_sheet("March")
    sheet.append(HEADER.split(","))
    for cell in strays:
        sheet[cell] = "x"
    book.save(content)
    said = score(content.getvalue()).err
    assert f"'March' reaches as far as cell {' and cell '.join(strays)}, " in said


def test_a_workbook_that_unpacks_too_far_is_refused(score, monkeypatch):
    book, sparse, padded = openpyxl.Workbook(), io.BytesIO(), io.BytesIO()
    book.active["A1"] = book.active["XFD1048576"] = 1
    book.save(sparse)
    assert "max_unpacked_mb" in score(sparse.getvalue()).err
    with zipfile.ZipFile(padded, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/workbook.xml", " " * 2_000_000)
    monkeypatch.setenv("LIQLOAD_MAX_UNPACKED_MB", "1")
    assert "max_unpacked_mb" in score(padded.getvalue()).err


def read(content, as_wells=False):
    """The predictions, or None if the file is refused by name."""
    Path("any").write_bytes(content)
    catalogue, file = Catalogue(ReadOptions(), Settings()), NamedFile(Path("any"), "any")
    try:
        catalogue.add_files(file if as_wells else NamedFile.at(SAMPLES / "wells.csv"), None)
        readings = catalogue.open_readings(
            NamedFile.at(SAMPLES / "readings.csv") if as_wells else file
        )
    except InputError as error:
        assert str(error).startswith("any: ")
        return None
    scorer = Scorer(Settings(), LoadingModel.shipped())
    scored = [
        each
        for batch in readings.batches(catalogue.find)
        for each in scorer.score(*batch).predictions()
    ]
    assert [each["row"] for each in scored] == list(range(1, readings.row_count + 1))
    tables.to_frame(scored, tables.prediction_columns(readings.kind), Units.FIELD)
    return scored


def damaged(originals):
    @st.composite
    def strategy(draw):
        content = bytearray(draw(st.sampled_from(originals)))
        noise = st.binary(max_size=4) | st.text('0123456789,.;-/"\n e:', max_size=6).map(str.encode)
        for _ in range(draw(st.integers(1, 4))):
            at = draw(st.integers(0, len(content)))
            content[at : at + draw(st.integers(0, 4))] = draw(noise)
        return bytes(content)

    return strategy()


in_one_folder = settings(
    max_examples=250, suppress_health_check=[HealthCheck.function_scoped_fixture]
)
ORIGINALS = [each.encode() if isinstance(each, str) else each for each in SPELLINGS.values()]


@in_one_folder
@given(st.binary() | damaged([(SAMPLES / "readings.csv").read_bytes()]) | damaged(ORIGINALS))
@pytest.mark.slow
def test_any_bytes_give_a_result_or_a_named_error(content):
    for each in read(content) or []:
        is_screened = any("screened_without" in flag for flag in each.get("flags", []))
        assert each["status"] in ("loaded", "unloaded", "shut_in") or is_screened or each["reason"]


@in_one_folder
@given(damaged([(SAMPLES / "wells.csv").read_bytes()]))
@pytest.mark.slow
def test_any_wells_file_gives_a_result_or_a_named_error(content):
    assert len(read(content, as_wells=True) or range(12)) == 12


cells = st.text(
    st.characters(codec="utf-8", exclude_characters=',"\r\n'), max_size=12
) | st.floats().map(str)


@in_one_folder
@given(st.lists(st.tuples(cells, cells, cells, cells), max_size=6))
@pytest.mark.slow
def test_rows_always_add_up(rows):
    scored = read("\n".join([HEADER, *(f"Sample 1,{','.join(row)}," for row in rows)]).encode())
    assert scored is None or len(scored) == len(rows)


@pytest.mark.parametrize(
    ("columns", "rows", "expected"),
    [
        ("Gas (Mcf),Days on", ["03-14,1500,101", "03-15,1500,1"], ["rejected", "unloaded"]),
        ("Gas (Mcf),Hours on", ["03-14,750,24:00", "03-15,750,12:30"], ["loaded", "unloaded"]),
        ("Gas (Mcf)", ["02-01,18000", "03-01,600", "03-02,600"], ["loaded", "loaded", "loaded"]),
    ],
)
def test_time_on_is_checked_against_the_spacing_of_the_rows(score, columns, rows, expected):
    content = "\n".join([f"Well,Date,{columns},THP (psia)", *(f"A,2026-{row},150" for row in rows)])
    assert [row["status"] for row in score(content, wells=WELLS).rows] == expected


def test_wells_of_different_leases_are_not_merged(score):
    content = (
        "Lease,Well,Gas (Mscf/d),THP (psia),Tubing ID (in)\nSmith,1,200,150,2\nJones,1,900,150,2"
    )
    assert "more than one Lease" in score(content).err
    joined = score(content, "--column", "Well=well", "--column", "Lease=well")
    assert [row["well"] for row in joined.rows] == ["Smith 1", "Jones 1"]


def test_stacked_tables_that_could_be_misread_are_refused(score):
    content = "Well,Gas,THP\n,Mscf/d,psig\nA,600,150\nWell,Gas,THP\n,e3m3/d,kPag\nB,17,1034"
    assert "second header" in score(content, "--well", "A", wells=WELLS).err


def test_rows_with_one_well_and_time_are_flagged(score):
    rows = ["2026-03-14,0600", "2026-03-14,6 PM", "14-MAR-26 06.00.00 PM,", "2026-03-14,24:00"]
    content = "\n".join(
        ["Well,Date,Time,Gas (Mscf/d),THP (psia)", *(f"A,{r},900,150" for r in rows)]
    )
    found = [
        (row["time"][8:13], "repeated_time" in row["flags"])
        for row in score(content, wells=WELLS).rows
    ]
    assert found == [("14T06", False), ("14T18", True), ("14T18", True), ("15T00", False)]


def test_a_stray_byte_spoils_only_its_own_row(score):
    content = (
        "Well,Gas (Mscf/d),THP (psia),Tubing ID (in)\nØst Å é,900,150,2\nØst,900,150,2\n".encode()
    )
    rows = score(content + b"A\xff,900,150,2\n").rows
    assert (rows[0]["well"], "--encoding" in rows[2]["reason"]) == ("Øst Å é", True)


@pytest.mark.slow
def test_a_table_that_is_too_wide_is_refused_as_such(score):
    header, row = csv_of({"A": [900]}).splitlines()
    extra = "".join(f"Note {n}," for n in range(2100))
    assert "more than 2,000 columns" in score(f"{extra}{header}\n{'x,' * 2100}{row}\n").err
