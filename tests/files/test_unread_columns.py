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
    assert f"{header}=ignore" in refusal.err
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
    content = "Brønn,Gass (Mscf/d),Løft (Mscf/d),THP (psig)\nA,700,0,150"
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


USUAL = "Well,Tubing ID (in),Usual pressure (psig)\nA,2.441,150\n"


def is_right_or_named(outcome, header, name, expected):
    if outcome.code:
        return f"'{header}=" in outcome.err
    return [float(row[name]) for row in outcome.rows] == pytest.approx(expected, rel=0.01)


@pytest.mark.parametrize(
    ("header", "whole", "hours"),
    [
        *((header, 24, [22, 6, 20, 12]) for header in ("Meter FT", "T_on", "Time (h)")),
        ("Betriebsstunden", 24, [12, 12]),
        ("% On", 100, [12, 12]),
        ("Availability", 100, [24, 6]),
        ("Кэкспл", 1, [22, 6, 20, 12]),
    ],
)
def test_hours_on_are_not_passed_over_in_a_file_with_few_whole_days(score, header, whole, hours):
    rows = (f"A,2026-03-{13 + n},{50 * h},150,{h * whole / 24:.4g}" for n, h in enumerate(hours))
    outcome = score("\n".join([f"{BASE},{header}", *rows]), wells=WELLS)
    assert is_right_or_named(outcome, header, "gas_rate_mscf_d", [1200] * len(hours))


@pytest.mark.parametrize("header", ["No. of days", "Well Days", "Jours de production"])
def test_days_on_are_not_passed_over_in_a_file_of_part_months(score, header):
    content = f"Well,Date,Gas (Mscf),{header}\nA,2026-01,15000,15\nA,2026-02,10000,10"
    assert is_right_or_named(score(content, wells=USUAL), header, "gas_rate_mscf_d", [1000] * 2)


@pytest.mark.parametrize("header", ["Upstream choke pressure (psig)", "THP_AVG_24H", "FTHP1"])
def test_a_flowing_pressure_is_named_before_the_usual_one_is_taken(score, header):
    refusal = score(f"Well,Date,Gas (Mscf/d),{header}\nA,2026-03-13,900,600", wells=USUAL)
    assert f"'{header}=wellhead_pressure" in refusal.err


@pytest.mark.parametrize(
    ("header", "old", "new"),
    [("As of", 20190501, 20230601), ("Installed", 43586, 45078), ("Install year", 2019, 2023)],
)
def test_dates_written_as_numbers_do_not_make_one_tapered_string(score, header, old, new):
    wells = f"Well,Tubing ID (in),Tubing depth (ft),{header}\nA,2.992,7000,{old}\n"
    refusal = score(with_column("Notes", "none"), wells=f"{wells}A,1.995,8000,{new}")
    assert f"{header}=effective_from" in refusal.err


@pytest.mark.parametrize(
    ("header", "values"),
    [
        ("GLR (scf/bbl)", [12_000, 15_000, 11_000, 14_000]),
        ("GL account", [4100] * 4),
        ("Deferred ($)", [0, 900, 20, 0]),
        ("Inj rate (qt/d)", [2, 3, 2, 2]),
        ("SI casing", [900] * 4),
        ("Engine hrs", [24] * 4),
        ("Compressor hours", [12_000, 12_024, 12_048, 12_072]),
        ("Days to next test", [9, 8, 7, 6]),
    ],
)
def test_a_harmless_column_causes_no_question(score, header, values):
    rows = score(with_column(header, *values), wells=WELLS).rows
    assert [row["gas_rate_mscf_d"] for row in rows] == ["700.0"] * 4


@pytest.mark.parametrize("header", ["MMBtu", "Heat (GJ)", "Sales", "Water hauled", "Net volume"])
def test_an_amount_that_follows_a_small_wells_gas_is_not_taken_for_hours(score, header):
    gas = [20, 9, 21, 14]
    rows = (f"A,2026-03-{13 + n},{each},150,{each * 1.05:.2f}" for n, each in enumerate(gas))
    found = score("\n".join([f"{BASE},{header}", *rows]), wells=WELLS).rows
    assert [float(row["gas_rate_mscf_d"]) for row in found] == gas
