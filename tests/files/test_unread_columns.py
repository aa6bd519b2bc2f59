"""A column that would change the answer is read, or named in a refusal."""

from pathlib import Path

import pytest

WELLS = "Well,Tubing ID (in),Tubing depth (ft)\nA,2.441,8000\nB,2.441,8000\n"
BASE = "Well,Date,Gas (Mscf),THP (psig)"


def with_column(header, *values):
    rows = (f"A,2026-03-{13 + day},700,150,{value}" for day, value in enumerate(values))
    return "\n".join([f"{BASE},{header}", *rows])


@pytest.mark.parametrize(
    ("header", "values", "name"),
    [
        ("Compressor DT", [0, 12, 0], "hours_down"),
        ("GL inj. meter 2", [300, 310, 305], "lift_gas_rate"),
    ],
)
def test_a_likely_column_is_named_with_the_options_that_settle_it(score, header, values, name):
    content = with_column(header, *values)
    refusal = score(content, wells=WELLS)
    assert refusal.code == 2
    assert f"'{header}={name}" in refusal.err
    assert f"'{header}=ignore'" in refusal.err
    assert len(score(content, "--column", f"{header}=ignore", wells=WELLS).rows) == 3


def test_a_column_of_flow_paths_is_read_where_certain_and_else_named(score):
    wells = "Well,Tubing ID (in),Tubing OD (in),Casing ID (in),{}\nA,1.995,2.375,4.778,Annulus"
    content = "Well,Gas (Mscf/d),THP (psig),CHP (psig)\nA,900,150,150"
    odd, plain = (score(content, wells=wells.format(h)).rows for h in ("Prod via", "Flow path"))
    assert odd == plain
    assert "Config=flow_path" in score(content, wells=wells.format("Config")).err


def test_lift_gas_counts_only_above_where_it_enters(score):
    content = "Well,Gas (Mscf/d),Lift gas (Mscf/d),THP (psig)\nA,400,900,150\nB,400,900,150"
    wells = "Well,Tubing ID (in),Tubing depth (ft),Lift gas depth (ft)\n"
    wells += "A,2.441,8000,\nB,2.441,8000,4000"
    at_the_end, half_way = score(content, wells=wells).rows
    assert (at_the_end["status"], half_way["status"]) == ("unloaded", "loaded")
    assert at_the_end["gas_rate_mscf_d"] == half_way["gas_rate_mscf_d"] == "400.0"


@pytest.mark.parametrize("lift", ["Gas Lift", "Plunger", "Pumping"])
def test_a_lift_type_is_no_bad_flow_path(score, lift):
    (row,) = score(with_column("Flow path", lift), wells=WELLS).rows
    assert row["status"] == "loaded"


def test_a_user_can_add_spellings(score, monkeypatch):
    content = "Brønn,Gass (Mscf/d),THP (psig)\nA,700,150"
    assert score(content, wells=WELLS).code == 2
    Path("ours.toml").write_text('[headers]\nwell = ["brønn"]\ngas_rate = ["gass"]', "utf-8")
    monkeypatch.setenv("LIQLOAD_SPELLINGS_FILE", "ours.toml")
    assert score(content, wells=WELLS).rows[0]["gas_rate_mscf_d"] == "700.0"


@pytest.mark.parametrize(
    ("encoding", "name"), [("gbk", "苏东1"), ("cp949", "동해1"), ("cp1251", "Юг-1")]
)
def test_a_known_well_name_decides_between_close_code_pages(score, encoding, name):
    content = f"Well,Gas (Mscf/d),THP (psig)\n{name},700,150".encode(encoding)
    (row,) = score(content, wells=f"{WELLS}{name},2.441,8000").rows
    assert (row["well"], row["status"]) == (name, "loaded")


def test_a_bad_survey_station_is_named_by_its_row(score):
    Path("s.csv").write_text("Well,MD (ft),Inc (deg)\nA,0,0\nA,3000,1\nA,5000,200\nA,8000,60")
    refusal = score(with_column("Notes", "none"), "--surveys", "s.csv", wells=WELLS)
    assert refusal.code == 2
    assert "row 3" in refusal.err
