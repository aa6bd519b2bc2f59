"""Completions, flow paths and surveys, checked against ratios that follow from the geometry."""

import math

import pytest

from liqload.datasets import SAMPLES
from liqload.models import LoadingModel
from liqload.service.ingest.catalogue import Catalogue, NamedFile
from liqload.service.language.read_options import ReadOptions
from liqload.service.scoring.flags import MEANINGS
from liqload.service.scoring.scorer import Scorer
from liqload.service.settings import Settings


@pytest.fixture
def one(score):
    """Scores one reading, given its columns."""

    def run(columns, wells=None):
        columns = {
            "Well": "A",
            "Gas rate (Mscf/d)": 900,
            "Water rate (bbl/d)": 5,
            "WHP (psia)": 500,
        } | columns
        lines = [",".join(columns), ",".join(map(str, columns.values()))]
        (row,) = score("\n".join(lines), wells=wells).rows
        assert {flag.partition(":")[0] for flag in row["flags"].split(";") if flag} <= set(MEANINGS)
        return {
            k: float(v) if v[:1].isdigit() and k.endswith(("_d", "_ft", "_psia")) else v
            for k, v in row.items()
        }

    return run


TUBING = {"Tubing ID (in)": 2.441}
DEEP = TUBING | {"Tubing depth (ft)": 8000, "BHT (degF)": 200}


def test_the_worked_point(one):
    row = one(TUBING | {"WHT (degF)": 100, "Gas gravity": 0.65})
    found = row["coleman_critical_rate_mscf_d"], row["turner_critical_rate_mscf_d"]
    assert found == pytest.approx((925, 1110), rel=0.005)
    assert row["flags"].split(";") == ["assumed_flow_path", "wellhead_only"]
    assert row["bottomhole_pressure_psia"] == ""


def test_every_assumption_is_flagged(one):
    flags = one(TUBING | {"Top perforation (ft)": 8000, "Water rate (bbl/d)": ""})["flags"].split(
        ";"
    )
    assumed = "gas_gravity wellhead_temperature bottomhole_temperature vertical tubing_depth"
    assumed += " no_water liquid_is_water"
    assert {f"assumed_{name}" for name in assumed.split()} | {"condensed_water_used"} <= set(flags)


def test_standard_conditions_are_a_setting(one, monkeypatch):
    before = one(TUBING)["turner_critical_rate_mscf_d"]
    monkeypatch.setenv("LIQLOAD_STANDARD_PRESSURE", "15.025 psia")
    assert one(TUBING)["turner_critical_rate_mscf_d"] == pytest.approx(before * 14.696 / 15.025)


def test_a_setting_names_the_method_that_decides(one, monkeypatch):
    assert one(TUBING)["status"] == "loaded"
    monkeypatch.setenv("LIQLOAD_DECISION_METHOD", "li")
    assert (one(TUBING)["status"], one(TUBING)["at_risk"]) == ("unloaded", "true")


def test_each_flow_path_has_its_own_area_and_pressure(one):
    sizes = TUBING | {"Tubing OD (in)": 2.875, "Casing ID (in)": 4.892, "WHP (psia)": ""}
    tubing = one(sizes | {"THP (psia)": 500, "CHP (psia)": 900})
    for path, area in (("casing", 4.892**2), ("Annular", 4.892**2 - 2.875**2)):
        row = one(sizes | {"Flow path": path, "THP (psia)": 900, "CHP (psia)": 500})
        ratio = row["turner_critical_rate_mscf_d"] / tubing["turner_critical_rate_mscf_d"]
        assert ratio == pytest.approx(area / 2.441**2, rel=1e-5)
    wallis = row["wallis_critical_rate_mscf_d"] / tubing["wallis_critical_rate_mscf_d"]
    assert wallis == pytest.approx(ratio * math.sqrt((4.892 - 2.875) / 2.441), rel=1e-5)


def test_condensate_properties_apply_only_without_water(one):
    water, both, oil = (
        one(TUBING | {"Water rate (bbl/d)": w, "Oil (bbl/d)": c})["turner_critical_rate_mscf_d"]
        for w, c in ((5, 0), (1, 50), (0, 50))
    )
    assert both == water
    assert oil / water == pytest.approx((0.02 * (721 - 27) / 0.06 / (1073 - 27)) ** 0.25, rel=0.002)


def test_tubing_by_size_and_weight(one):
    sized = one({"Tubing size (in)": "2 7/8", "Tubing weight (lb/ft)": 6.5})
    assert sized["critical_rate_mscf_d"] == one(TUBING)["critical_rate_mscf_d"]
    assert "no API size" in one({"Tubing size (in)": 2.875, "Tubing weight (lb/ft)": 5})["reason"]


def test_each_reading_gets_the_completion_of_its_day(one):
    wells = "Well,Effective from,Tubing ID (in)\nA,2025-06-15,1.995\nA,2024-01-15,2.441\n"
    rows = [one({"Date": day}, wells) for day in ("2023-01-01", "2025-06-14", "2025-06-15")]
    rates = [row["critical_rate_mscf_d"] for row in rows]
    assert [rate / rates[1] for rate in rates] == pytest.approx([1, 1, (1.995 / 2.441) ** 2])
    assert ["before_first_completion" in row["flags"] for row in rows] == [True, False, False]


def test_a_bare_date_is_the_effective_date_and_may_not_be_left_out_of_a_taper(one, score):
    wells = "Well,Date,Tubing ID (in),EOT (ft)\nA,2020-01-01,2.992,7900\nA,2025-01-01,1.61,8000"
    assert one({"Date": "2026-01-01"}, wells)["status"] == "unloaded"
    assert "row 2: effective_from" in score("x", wells=wells.replace("2025-01-01", "")).err


def test_a_tapered_string_is_controlled_by_its_wide_section(one):
    row = one({}, "Well,Tubing ID (in),Tubing depth (ft)\nA,2.992,8000\nA,1.995,3000\n")
    assert row["turner_controlling_depth_ft"] >= 3000
    assert row["classifier_controlling_depth_ft"] == 3000
    assert row["critical_rate_mscf_d"] == pytest.approx(
        one({"Tubing ID (in)": 2.992})["critical_rate_mscf_d"]
    )


def test_the_casing_below_the_tubing_is_reported_but_does_not_decide(one):
    row = one(
        DEEP | {"Gas rate (Mscf/d)": 2500, "Casing ID (in)": 4.892, "Top perforation (ft)": 8400}
    )
    assert (row["turner_status"], row["below_tubing_status"]) == ("unloaded", "loaded")
    assert row["turner_controlling_depth_ft"] <= 8000


def test_with_tubing_below_the_perforations_the_pressure_is_at_the_perforations(one):
    below = one(DEEP | {"Tubing depth (ft)": 9000, "Top perforation (ft)": 8000})
    assert below["bottomhole_pressure_psia"] == pytest.approx(
        one(DEEP)["bottomhole_pressure_psia"], rel=1e-3
    )
    assert below["turner_controlling_depth_ft"] == 9000


def test_a_measured_bottomhole_pressure_takes_precedence(one):
    computed, measured = one(DEEP), one(DEEP | {"BHP (psia)": 1400})
    assert measured["bottomhole_pressure_psia"] == pytest.approx(1400)
    assert measured["turner_critical_rate_mscf_d"] > 1.2 * computed["turner_critical_rate_mscf_d"]
    below_the_wellhead = one(DEEP | {"BHP (psia)": 400})
    assert "dropped:bottomhole_pressure" in below_the_wellhead["flags"]
    assert below_the_wellhead["bottomhole_pressure_psia"] == computed["bottomhole_pressure_psia"]


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("A,2.441,,\nA,1.995,,", "needs its own tubing_depth"),
        ("A,2.441,,\na,1.995,,", "only in letter case"),
        ("A,24410,,", "row 1: tubing_id"),
        ("A,2.441,2.375,", "less than tubing_od"),
        ("A,2.441,,\nB,tbc,,", "row 2: tubing_id is not a number"),
    ],
)
def test_a_wells_file_that_makes_no_sense_is_refused(score, rows, message):
    refused = score("x", wells=f"Well,Tubing ID (in),Tubing OD (in),Tubing depth (ft)\n{rows}")
    assert refused.code == 2
    assert message in refused.err


def test_a_survey_with_no_well_column_belongs_to_the_only_well(score, tmp_path):
    (tmp_path / "s.csv").write_text("MD,Inc\n0,0\n4000,0\n6000,60\n")
    wells, content = (
        "Well,Tubing ID (in),Tubing depth (ft)\nA,2.441,7000\n",
        "Gas (Mscf/d),THP (psia)\n900,500",
    )
    assert "--depth-unit" in score(content, "--surveys", "s.csv", wells=wells).err
    (row,) = score(content, "--surveys", "s.csv", "--depth-unit", "ft", wells=wells).rows
    assert "survey_extended" in row["flags"]
    # Belfroid peaks 37° from the vertical, which this hole reaches between 4000 and 6000 ft.
    assert float(row["belfroid_controlling_depth_ft"]) == pytest.approx(
        4000 + 2000 * 37 / 60, abs=400
    )
    assert (
        "--well"
        in score(content, "--surveys", "s.csv", "--depth-unit", "ft", wells=wells + "B,2,900").err
    )


def test_doubling_the_depth_steps_moves_no_critical_rate_by_one_percent():
    catalogue = Catalogue(ReadOptions(), Settings())
    catalogue.add_files(NamedFile.at(SAMPLES / "wells.csv"), NamedFile.at(SAMPLES / "surveys.csv"))
    (batch,) = catalogue.open_readings(NamedFile.at(SAMPLES / "readings.csv")).batches(
        catalogue.find
    )
    scorer = Scorer(Settings(), LoadingModel.shipped())
    usual, doubled = (
        [
            m.get("critical_rate_sm3_d", 0)
            for p in each.score(*batch).predictions()
            for m in p["methods"].values()
        ]
        for each in (scorer, Scorer(scorer.settings, scorer.model, steps=2 * scorer.steps))
    )
    assert usual != doubled
    assert usual == pytest.approx(doubled, rel=0.01)
