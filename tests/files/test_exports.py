"""Layouts that operators, regulators and historians use, with invented names and numbers."""

import csv
import io
from pathlib import Path

import pytest

from tests.support.asking import fleet
from tests.support.inputs import OF_THE_REFERENCE
from tests.support.platforms import words_of

EXPORTS = Path(__file__).parent / "exports"
RATE = "gas_rate_mscf_d"
MSCF_PER_SM3 = 0.03538
METRIC_BLOCKS = ["*OIL=condensate_rate:Sm3", "*GAS=gas_rate:Sm3", "*WATER=water_rate:Sm3"]


def by_command(cli, name, wells, options):
    flags = [
        word
        for option, values in options.items()
        for value in (values if isinstance(values, list) else [values])
        for word in (f"--{option.replace('_', '-')}", value)
    ]
    return cli("score", EXPORTS / name, "--wells", EXPORTS / wells, *flags).rows


def by_upload(api, name, wells, options):
    files = {
        part: (file, (EXPORTS / file).read_bytes())
        for part, file in {"file": name, "wells": wells}.items()
    }
    answer = api.post("/v1/runs", files=files, data=options)
    assert answer.status_code == 201, answer.text
    results = api.get(f"/v1/runs/{answer.json()['id']}/results")
    return list(csv.DictReader(io.StringIO(results.text.removeprefix("\ufeff"))))


@pytest.fixture(params=["command", "upload"])
def scored(request, cli, api):
    way, door = (by_command, cli) if request.param == "command" else (by_upload, api)
    return lambda name, wells="wells.csv", **options: way(door, name, wells, options)


def column(rows, name):
    return [row[name] for row in rows]


def numbers(rows, name=RATE):
    return pytest.approx([float(row[name]) for row in rows], rel=0.005)


@pytest.mark.parametrize(
    ("name", "options", "rates"),
    [
        ("days_produced.csv", {}, [300] * 4),
        ("merged_cells.xlsx", {}, [1400] * 2),
        ("three_header_rows.xlsx", {}, [1400] * 3),
        ("no_units.csv", {"assume_units": "field", "pressure": "gauge"}, [1400, 1390]),
        ("chinese.csv", {"pressure": "gauge"}, [1377] * 2),
    ],
)
@pytest.mark.slow
def test_rates_are_read(scored, name, options, rates):
    assert numbers(scored(name, **options)) == rates


def test_downtime_is_not_taken_for_loading(scored):
    rows = scored("hours_down.csv")
    assert numbers(rows) == [1400, 1410, 1400, 1390]
    assert set(column(rows, "status")) == {"unloaded"}


def test_lift_gas_lifts_and_is_not_production(scored):
    row, *_ = scored("lift_gas.csv")
    assert (numbers([row]), numbers([row], "rate_ratio")) == ([400], [1.48 / OF_THE_REFERENCE])
    assert row["status"] == "unloaded"


def test_dates_are_found_by_their_values(scored):
    rows = scored("first_of_month.csv")
    assert [time[5:7] for time in column(rows, "time")] == ["03", "02", "01"]
    assert numbers(rows) == [300, 800, 1500]


def test_the_newest_month_stands_whatever_the_order(api):
    by_upload(api, "first_of_month.csv", "wells.csv", {})
    well = fleet(api)["Alder 1H"]
    assert (well["status"], numbers([well])) == ("loaded", [300])


def test_another_wells_rows_are_not_credited_to_the_only_known_well(scored):
    rejected = [row for row in scored("well_site.csv", "one_well.csv") if row["reason"]]
    assert ["unknown well 'Birch 2H'" in row["reason"] for row in rejected] == [True, True]


def test_each_volume_belongs_to_its_own_period(scored):
    rows = scored("hourly_then_daily.csv")
    assert numbers(rows) == [1500] * len(rows)


def test_a_gauge_at_one_atmosphere_among_real_readings_is_dead(scored):
    assert [row["row"] for row in scored("zero_gauge.csv") if row["status"] == "rejected"] == ["3"]


def test_a_dead_downhole_gauge_is_dropped_and_flagged(scored):
    rows = scored("dead_gauge.csv")
    assert numbers(rows, "turner_critical_rate_mscf_d") == [1641]
    assert "dropped:bottomhole_temperature" in rows[0]["flags"]


def test_excel_errors_and_percents(scored, score):
    first, second, *_ = scored("error_cells.xlsx")
    assert second["status"] == "rejected"
    assert "#DIV/0!" in second["reason"]
    typed = score(
        "Well,Gas (Mscf/d),Water (bbl/d),THP (psig),CO2 (%)\nAlder 1H,1400,5,150,20",
        wells=(EXPORTS / "wells.csv").read_text(),
    ).rows
    critical = "turner_critical_rate_mscf_d"
    assert [float(typed[0][critical])] == numbers([first], critical)


def test_a_production_path_is_a_flow_path(scored, score):
    rows = scored("hours_down.csv", "wells_production_path.csv")
    wells = (EXPORTS / "wells_production_path.csv").read_text().replace("Production", "Flow")
    plain = score((EXPORTS / "hours_down.csv").read_text(), wells=wells).rows
    assert column(rows, "rate_ratio") == column(plain, "rate_ratio")
    assert set(column(rows, "status")) == {"loaded"}  # up the tubing, none would be


def test_blocks_are_headed_by_their_wells(scored):
    rows = scored("blocks.vol", column=[*METRIC_BLOCKS, "*THP=tubing_pressure:bara"])
    assert column(rows, "well") == ["Alder 1H"] * 3 + ["Birch 2H"] * 2
    assert (rows[1]["status"], numbers(rows[1:2])) == ("unloaded", [13_100 * 3 * MSCF_PER_SM3])


def test_every_wells_sheet_is_read(scored):
    rows = scored("sheet_per_well.xlsx")
    assert column(rows, "well") == ["Alder 1H"] * 2 + ["Birch 2H"] * 2
    assert not any(column(rows, "reason"))


def test_a_bad_optional_value_is_dropped_and_its_row_kept(scored):
    rows = scored("status_words.csv")
    assert [row["row"] for row in rows if row["status"] == "rejected"] == ["1", "2", "8"]
    assert all("dropped:" in row["flags"] for row in rows[3:7])


def test_a_null_marker_in_a_survey_is_a_blank(cli):
    files = ["--wells", EXPORTS / "one_well.csv", "--surveys", EXPORTS / "survey_nulls.csv"]
    rows = cli("score", EXPORTS / "hours_down.csv", *files).rows
    assert "assumed_vertical" not in rows[0]["flags"]


def test_year_and_month_columns_are_a_date(scored):
    rows = scored("year_month.csv")
    assert [time[:7] for time in column(rows, "time")] == ["2026-01", "2026-02"]
    assert numbers(rows) == [1367, 1324]


def test_api_numbers_match_with_dashes_or_a_lost_zero(scored):
    rows = scored("api_numbers.csv", "wells_by_api.csv")
    assert column(rows, "reason") == ["", ""]
    assert len(set(column(rows, "well"))) == 1


def test_monthly_data_takes_the_wells_usual_pressure(scored):
    rows = scored("monthly_no_pressure.csv", "wells_with_pressure.csv", assume_units="canadian")
    assert numbers(rows) == [1026, 997]
    assert all("usual_pressure" in row["flags"] for row in rows)


def test_one_message_lists_every_need_with_a_command_to_paste(cli):
    refusal = cli("score", EXPORTS / "no_units.csv", "--wells", EXPORTS / "wells.csv")
    assert refusal.code == 2
    for header in ("Oil Prod", "Gas Prod", "Water Prod", "Tubing Pres.", "Casing Pres", "BHP"):
        assert f"column '{header}' has no unit" in refusal.err
    _, *pasted = words_of(refusal.err.splitlines()[-1])
    assert cli(*pasted).code == 2  # the user must choose
    chosen = {"field/metric/canadian": "field", "gauge/absolute": "gauge"}
    assert numbers(cli(*(chosen.get(word, word) for word in pasted)).rows) == [1400, 1390]
