"""Regulators' layouts, whose rows cover months, quarters and years. The figures are invented."""

import shlex
from pathlib import Path

import pytest
from pytest import approx

FILES = Path(__file__).parent / "regulators"
WELLS = (FILES / "wells.csv").read_text()
FIELD = "--assume-units field"
TEXAS = (
    "--column LEASE_NO=well --column CYCLE_YEAR_MONTH=time --column LEASE_GAS_PROD_VOL=gas_rate:Mcf"
)
API = "--column api_state=well --column api_county=well --column api_well=well"
# Each file's options, its rates in Mscf/d, and its first row's well and date.
CASES = {
    "quarter_days.csv": ("", [400, 390, 380], "Rowan 4", "2025-01-01"),
    "quarter_dated.csv": ("", [400, 390, 380], "Rowan 4", "2025-01-01"),
    "months_across.csv": (FIELD, [400] * 12, "Rowan 4", "2025-01-01"),
    "months_only.csv": ("", [373] * 12, "Rowan 4", "2025-01-01"),
    "period_from_to.csv": ("", [380, 370, 360, 355, 350], "Rowan 4", "2024-01-01"),
    "one_month.csv": ("", [400, 1400], "Rowan 4", "2025-03-01"),
    "skipped_months.csv": ("", [400] * 5, "Rowan 4", "2025-01-01"),
    "amended_first.csv": ("", [1400, 1400, 1390], "Rowan 4", "2025-01-01"),
    "liquid_ratios.csv": ("", [1200], "Rowan 4", "2025-03-14"),
    "brace_separated.dsv": (TEXAS, [400] * 3, "900101", "2025-01-01"),
    "api_in_parts.csv": (API, [400] * 2, "30-045-99001", "2025-01-01"),
    "coded_products.csv": (FIELD, [400] * 2, "Rowan 4", "2025-01-01"),
    "permit_and_number.csv": ("", [1400, 400], "115-99001", "2025-01-01"),
    "thousand_barrels.csv": ("", [400, 390], "Rowan 4", "2025-01-01"),
    "months_on.csv": (
        "--column 'Months in production=hours_on:month'",
        [400, 400],
        "Rowan 4",
        "2022-01-01",
    ),
}


def rates(outcome):
    return [float(row["gas_rate_mscf_d"]) for row in outcome.rows if row["gas_rate_mscf_d"]]


@pytest.mark.parametrize("name", CASES)
def test_a_file_gives_its_rates_and_its_saved_layout_gives_them_again(score, name):
    content, (options, expected, *first) = (FILES / name).read_bytes(), CASES[name]
    found = score(content, *shlex.split(options), "--save-layout", "own.toml", wells=WELLS)
    assert rates(found) == approx(expected, rel=0.005)
    assert [found.rows[0]["well"], found.rows[0]["time"]] == first
    assert score(content, "--layout", "own.toml", wells=WELLS).out == found.out


@pytest.mark.parametrize(
    ("name", "water", "condensate"),
    [("liquid_ratios.csv", 72, 24), ("coded_products.csv", 35, 0), ("thousand_barrels.csv", 8, 0)],
)
def test_liquids(api, name, water, condensate):
    files = {"file": (FILES / name).read_bytes(), "wells": WELLS}
    assert api.post("/v1/runs", files=files, data={"assume_units": "field"}).status_code == 201
    first = api.get("/v1/predictions").json()["items"][0]
    given = api.get(f"/v1/predictions/{first['id']}").json()["inputs"]["reading"]
    found = [given.get(f"{each}_rate", {"value": 0})["value"] for each in ("water", "condensate")]
    assert found == approx([water, condensate], rel=0.005)


@pytest.mark.parametrize(
    "lines",
    [
        "Well,Period,Gas (Mcf)|Rowan 4,2025-Q1,36000|Rowan 4,2025-Q2,36400",
        "Well,Year,Qtr,Gas (Mcf)|Rowan 4,2025,Q1,36000|Rowan 4,2025,Q2,36400",
        "Well,Quarter,Gas (Mcf),Days|Rowan 4,Q1 2025,4000,10|Rowan 4,Q2 2025,8000,20",
        "Well,Period,Gas (Mcf)|Rowan 4,2024 H1,72800|Rowan 4,2024 H2,73600",
        "Well,Year,Gas (Mcf)|Rowan 4,2023,146000|Rowan 4,2024,146400",
        "Well,From,To,Gas (Mcf)|Rowan 4,01/01/2025,01/31/2025,12400|"
        "Rowan 4,02/01/2025,02/14/2025,5600",
        "Well,Start date,End date,Gas (Mcf)|Rowan 4,2025-01-01,2025-02-01,12400|"
        "Rowan 4,2025-02-01,2025-03-01,11200",
        "Well,Date,Gas (Mcf)|Rowan 4,2026-10-01,12400|Rowan 4,2026-11-01,12000",
        "Well,Date,Gas (Mcf)|Rowan 4,2026-01-31,12400|Rowan 4,2026-02-28,11200",
        "Well,Gas Jan 2025 (Mcf),Gas Feb 2025 (Mcf)|Rowan 4,12400,11200",
        "Well,2025-01 gas (Mcf),2025-01 days,2025-02 gas (Mcf),2025-02 days|Rowan 4,4000,10,800,2",
        "Well,Month,Product,Volume,Unit|Rowan 4,2025-01,Gas,12400,Mcf|Rowan 4,2025-01,Water,9,bbl|"
        "Rowan 4,2025-02,Gas,11200,Mcf",
        "Well,Month,Gas (Mcf),Revision|Rowan 4,2025-01,12400,2|Rowan 4,2025-01,1240,1|"
        "Rowan 4,2025-02,11200,1",
        "Well,Year,Month,Gas (Mcf)|Rowan 4,2025.0,1.0,12400|Rowan 4,2 025,2.0,11200",
        "Well,Date,Gas (Mcf),Days on|Rowan 4,01/02/2025,4000,10|Rowan 4,01/03/2025,8000,20",
        "Well~Month~Gas (Mcf)|Rowan 4~Jan-25~12400|Rowan 4~Feb-25~11200",
    ],
)
def test_other_spellings_of_400(score, lines):
    assert rates(score(lines.replace("|", "\n"), wells=WELLS)) == approx([400, 400])


def test_a_day_is_not_offered_for_rows_that_are_months_apart(score):
    content = "Well,Date,Gas (Mcf)\nRowan 4,2025-01-01,36000\nRowan 4,2025-04-01,36400"
    refused = score(content, wells=WELLS)
    assert refused.code == 2 and "--period quarter" in refused.err and "daily" not in refused.err
    assert rates(score(content, "--period", "quarter", wells=WELLS)) == approx([400, 400])


@pytest.mark.parametrize(
    "lines",
    [
        "Well,From,To,Gas (Mcf)|Rowan 4,2025-01,2025-03,36000|Rowan 4,2025-04,2025-04,12000",
        "Well,Quarter,Gas (Mcf)|Rowan 4,2025-1,36000|Rowan 4,2025-2,36400",
        "Well,Quarter,Gas (Mcf)|Rowan 4,2025-03-31,36000|Rowan 4,2025-06-30,36400",
        "Well,Quarter ending,Gas (Mcf)|Rowan 4,Mar 2025,36000|Hazel 7,Mar 2025,36000",
        "Well,Year,Half,Gas (Mcf)|Rowan 4,2025,H1,72400|Hazel 7,2025,H2,73600",
        "Well,Year,Period,Gas (Mcf)|Rowan 4,2025,Q1,36000|Hazel 7,2025,Q1,36000",
        "Well,Month,Gas (Mcf)|Rowan 4,2025M01,12400|Rowan 4,2025M02,11200",
        "Well,Report date,Month,Gas (Mcf)|Rowan 4,2025-04-20,2025-01,12400|"
        "Hazel 7,2025-04-20,2025-02,11200",
        "Well,Report date,Year,Month,Gas (Mcf)|Rowan 4,04/20/2025,2025,1,12400|"
        "Hazel 7,04/20/2025,2025,2,11200",
        "Well,Report date,From,To,Gas (Mcf)|Rowan 4,2025-04-20,2025-01-01,2025-03-31,36000|"
        "Hazel 7,2025-04-20,2025-01-01,2025-03-31,36000",
        "Well,Year,Gas (Bcf)|Rowan 4,2023,0.146|Rowan 4,2024,0.1464",
        "Well,Year,Gas (Mcf),Months on|Rowan 4,2023,73000,6|Rowan 4,2024,146400,12",
    ],
)
def test_a_row_covers_the_period_that_it_names(score, lines):
    assert rates(score(lines.replace("|", "\n"), wells=WELLS)) == approx([400, 400])


@pytest.mark.parametrize(
    ("header", "volume"),
    [("Gas million Sm3", 0.35), ("Gas thousand m3", 350), ("prfPrdGasNetBillSm3", 0.00035)],
)
def test_a_multiple_that_is_spelled_out_is_part_of_the_unit(score, header, volume):
    found = score(f"Well,Month,{header}\nRowan 4,2025-01,{volume}", wells=WELLS)
    assert rates(found) == approx([350_000 / 28.317 / 31], rel=0.005)


@pytest.mark.parametrize(
    "lines",
    [
        "Well,Year,Half,Gas (Mcf)|Rowan 4,2025,1,72400|Hazel 7,2025,1,72400",
        "Well,Year,RPT_MO,Gas (Mcf)|Rowan 4,2025,3,12400|Hazel 7,2025,3,12400",
        "Well,Month,Gas (Mcf)|Rowan 4,01/25,12400|Rowan 4,02/25,11200",
        "Well,Jun gas (Mcf),Jul gas (Mcf),Aug gas (Mcf),Sep gas (Mcf)|Rowan 4,9000,9300,9300,9000",
    ],
)
def test_a_period_that_cannot_be_read_is_taken_for_neither_a_year_nor_a_day(score, lines):
    refused = score(lines.replace("|", "\n"), wells=WELLS)
    assert refused.code == 2 and "daily" not in refused.err


def test_a_well_that_files_yearly_among_monthly_ones_is_held_back(score):
    months = [f"Rowan 4,2025-{n:02}-01,12400" for n in (7, 8, 10, 12)]
    years = [f"Hazel 7,{year}-01-01,146000" for year in (2022, 2023)]
    found = score("\n".join(["Well,Date,Gas (Mcf)", *months, *years]), wells=WELLS)
    assert rates(found) == [400] * 4 and "held back: 2 rows" in found.err


def test_a_title_that_names_the_gas_is_not_the_header(score):
    content = "Gas production (Mcf)\nWell;Jan 2025;Feb 2025\nRowan 4;12400;11200"
    assert "'Volume'" in score(content, wells=WELLS).err
    assert rates(score(content, "--column", "Volume=gas_rate:Mcf", wells=WELLS)) == [400, 400]


def test_a_wells_file_with_a_flow_path_is_named_as_one(score):
    assert "this is a wells file" in score(WELLS).err
