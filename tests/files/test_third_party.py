"""Other people's files, unchanged."""

import json

import numpy as np
import pytest

from tests.support.spe import scored_wells


def test_the_spe_wells(check_data):
    wells = {name: rest for name, *rest in scored_wells(check_data)}
    errors = [error for _, found in wells.values() for error in found]
    assert (len(wells), len(errors)) == (7, 13_073)
    assert np.median(errors) <= 0.015
    assert np.quantile(errors, 0.9) <= 0.08
    assert not any(
        "assumed_vertical" in p.get("flags", []) for found, _ in wells.values() for p in found
    )
    statuses = np.array([each["status"] for each in wells["CASSOWARY"][0]])
    assert (statuses[:365] == "unloaded").mean() > 0.5
    assert (statuses[-365:] == "loaded").mean() > 0.5


@pytest.mark.parametrize("number", [12, 13, 15, 27, 42, 43, 53])
def test_an_spe_workbook_alone_gives_what_it_gives_with_a_wells_file(cli, check_data, number):
    path = check_data / "spe" / f"dataset_1_well_{number}.xlsx"
    alone = cli("review", path).rows
    described = cli("review", path, "--wells", path.with_name("wells.csv")).rows
    assert {row["time"].split()[0] for row in alone} == {"day"}
    for name in ("well", "status", "behaviour"):
        assert [row[name] for row in alone] == [row[name] for row in described]
    for name in ("critical_rate_mscf_d", "own_critical_rate_mscf_d", "lost_rate_mscf_d"):
        ours, theirs = ([float(row[name] or 0) for row in rows] for rows in (alone, described))
        assert ours == pytest.approx(theirs, rel=0.005)


def test_a_stored_well_needs_a_date_for_its_first_day(cli, check_data):
    path = check_data / "spe" / "dataset_1_well_12.xlsx"
    assert "needs a first production date" in cli("score", path, "--store").err
    assert cli("score", path, "--store", "--first-production", "2020-01-01").rows
    assert "LORIKEET" in cli("fleet", "--json").out


def test_turners_tests_score_and_evaluate(cli, check_data):
    path = check_data / "checks" / "turner_1969_field_units.csv"
    assert len(cli("score", path, "--strict").rows) == 106
    card = json.loads(cli("evaluate", path, "--json").out)
    by_source = card["methods"]["classifier"]["fixed"]["by_source"]
    assert {name: each["status_rows"] for name, each in by_source.items()} == {
        "tubing": 67,
        "annulus": 23,
    }


@pytest.fixture
def awkward(cli, check_data):
    folder = check_data / "awkward"
    return lambda name: cli("score", folder / name, "--wells", folder / "wells.csv")


@pytest.mark.parametrize(
    "name",
    [
        "european_excel.csv",
        "unicode_text_unit_row.txt",
        "units_in_names_half_days.csv",
        "canadian.csv",
    ],
)
def test_awkward_files_agree_with_the_clean_one(awkward, name):
    for row, clean in zip(awkward(name).rows, awkward("clean.csv").rows, strict=True):
        for column in ("well", "time", "status"):
            assert row[column] == clean[column]
        for column in ("rate_ratio", "barnea_critical_rate_mscf_d", "bottomhole_pressure_psia"):
            assert float(row[column]) == pytest.approx(float(clean[column]), rel=0.005)


def test_awkward_gaps_and_ambiguities(awkward):
    rows = awkward("historian_gaps.csv").rows
    expected = ["unloaded", "rejected", "shut_in", "rejected", "loaded", "rejected"]
    assert [row["status"] for row in rows] == expected
    assert "assumed_no_water" in rows[4]["flags"]
    assert "--date-order" in awkward("ambiguous_dates.csv").err
    assert "--pressure" in awkward("ambiguous_pressure.csv").err


@pytest.mark.parametrize(
    "name", ["Test_survey_Mayes_3_16.csv", "wellbore_survey.csv", "well-9H.xls"]
)
def test_real_surveys_load_and_reproduce_their_own_tvd(cli, api, check_data, name):
    path = check_data / "surveys" / name
    assert cli("wells", "import", "--surveys", path, "--well", "A", "--depth-unit", "ft").code == 0
    given = api.get("/v1/wells/A", params={"units": "metric"}).json()["survey"]
    stations = api.service.find_wells(["A"])["A"].survey.path.stations
    assert stations[1, -2] == pytest.approx(given["tvd"][-1], abs=0.5)
