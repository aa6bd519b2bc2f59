"""Checks on the values of a whole file. Expected rates are worked out by hand."""

from datetime import date, timedelta
from itertools import accumulate
from pathlib import Path

import pytest
from pytest import approx

from tests.support.asking import items, upload

WELLS = "Well,Tubing ID (in),Tubing depth (ft)\nA,2.441,8000\n"
USUAL = "Well,Tubing ID (in),Usual pressure (psig)\nA,2.441,150\n"
NOISY = [1400 + 9 * (n * 7 % 5 - 2) for n in range(40)]
MONDAY = date(2025, 3, 3)


def daily(gas, header="Gas (Mcf)", days=None, more="THP (psig)", cells=None):
    rows = (
        f"A,{MONDAY + timedelta(days[n] if days else n)},{value},{cells[n] if cells else 150}"
        for n, value in enumerate(gas)
    )
    return "\n".join([f"Well,Date,{header},{more}", *rows])


@pytest.fixture
def rates(score):
    def of(content, *options, wells=WELLS):
        rows = score(content, *options, wells=wells).rows
        return [float(row["gas_rate_mscf_d"]) if not row["reason"] else None for row in rows]

    return of


def test_a_running_total_is_read_under_its_name_and_otherwise_asked_about(score, rates):
    totals = list(accumulate(NOISY[:12], initial=90_000))
    assert rates(daily(totals, "Cum. gas (Mcf)")) == [None, *NOISY[:12]]
    assert "--volumes running_total" in score(daily(totals), wells=WELLS).err
    assert rates(daily(totals), "--volumes", "running_total") == [None, *NOISY[:12]]
    assert rates(daily(totals), "--volumes", "per_row") == totals


def test_a_running_total_over_missing_days_a_new_month_and_a_new_meter(rates):
    to_date = daily([1400 * d for d in (28, 31, 1, 2)], "Gas MTD (Mcf)", days=[25, 28, 29, 30])
    assert rates(to_date) == [1400] * 4
    changed = daily([9000, 10_400, 700, 2100], "Gas totaliser (Mcf)")
    assert rates(changed) == [None, 1400, None, 1400]


def test_water_that_counts_up_with_the_gas_is_differenced_too(api):
    cells = [f"150,{500 + 10 * n}" for n in range(3)]
    content = daily([9000, 10_400, 11_800], "Cum gas (Mcf)", None, "THP (psig),Water (bbl)", cells)
    upload(api, content, wells=("wells.csv", WELLS))
    water = [each["inputs"]["reading"]["water_rate"] for each in items(api, "/v1/predictions")]
    assert water == [{"value": 10, "unit": "bbl/d"}] * 2


def test_a_meter_that_restarts_with_the_contract_day(rates, monkeypatch):
    hours = range(12, 60, 3)
    rows = (
        f"A,2025-03-{14 + h // 24} {h % 24:02}:00,{20 * ((h - 10) % 24 + 1)},150" for h in hours
    )
    content = "\n".join(["Well,Time,Gas today (Mcf),THP (psig)", *rows])
    assert set(rates(content)) == {480, None}
    monkeypatch.setenv("LIQLOAD_DAY_STARTS_AT", "09:00")
    assert rates(content) == [480] * 16


def test_timed_readings_belong_to_their_contract_day(cli, monkeypatch):
    rows = (
        f"A,2025-03-{14 + h // 24} {h % 24:02}:00,{900 + 300 * (h > 32)},150" for h in range(9, 57)
    )
    Path("in.csv").write_text("\n".join(["Well,Time,Gas (Mcf/d),THP (psig)", *rows]))
    Path("w.csv").write_text(WELLS)
    monkeypatch.setenv("LIQLOAD_DAY_STARTS_AT", "09:00")
    days = cli("review", "in.csv", "--wells", "w.csv").rows
    assert {d["time"]: float(d["gas_rate_mscf_d"]) for d in days} == {
        "2025-03-14": 900,
        "2025-03-15": 1200,
    }


def test_skipped_days_are_covered_only_where_the_volumes_show_it(score, rates):
    weekdays = [n for n in range(26) if n % 7 < 5]
    assert rates(daily([500] * 20, days=weekdays)) == [500] * 20
    on_friday = [1500 if n % 7 == 4 and n < 25 else 500 for n in weekdays]
    assert rates(daily(on_friday, days=weekdays)) == [500] * 20
    once = daily([500] * 5 + [1500, 500, 500], days=weekdays)
    assert "--volumes since_last_row" in score(once, wells=WELLS).err
    assert rates(once, "--volumes", "since_last_row") == [500] * 8
    with_hours = ["150,24"] * 5 + ["150,72", "150,24"]
    content = daily([500] * 5 + [1500, 500], "Gas (Mcf)", weekdays, "THP (psig),Hours", with_hours)
    assert rates(content) == [500] * 7


def test_a_subtotal_under_a_days_date_is_rejected_and_a_correction_is_not(rates):
    week = NOISY[:7]
    content = daily([*week, sum(week), 1390, 1395], days=[*range(7), 6, 7, 7])
    assert rates(content) == [*week, None, 1390, 1395]
    assert rates(daily(week) + "\nA,March Total,9800,150")[-1] is None


def zones(header, labels, pressures=(150, 150)):
    cells = [f"{p},{label}" for _ in range(4) for p, label in zip(pressures, labels, strict=True)]
    days = [n // 2 for n in range(8)]
    return daily([800, 600] * 4, days=days, more=f"THP (psig),{header}", cells=cells)


def test_rows_at_one_time_are_added_or_asked_about_or_are_corrections(score, rates):
    assert rates(zones("Pool", ["Viking", "Mannville"])) == [1400] * 8
    for content, header in [
        (zones("Schicht", ["oben", "unten"]), "Schicht"),
        (zones("Pool", ["Viking", "Mannville"], pressures=(150, 400)), "Pool"),
    ]:
        assert f"{header}=zone" in score(content, wells=WELLS).err
        assert rates(content, "--column", f"{header}=zone") == [1400] * 8
        assert rates(content, "--column", f"{header}=ignore") == [800, 600] * 4
    assert rates(zones("Status", ["estimate", "final"])) == [800, 600] * 4


@pytest.mark.parametrize(
    ("gas", "pressures", "expected"),
    [
        ([1400, 0.3, 0.2], [150, 610, 640], [1400, 0, 0]),
        ([1400, 0.3, -0.2, 0.1], [150] * 4, [1400, 0, 0, 0]),
        ([1200, 4, 0.5], [150, 150, 150], [1200, 4, 0.5]),  # a trickle
        ([3, 2.5, -0.3, 0.2, 2.8], [150] * 5, [3, 2.5, 0, 0, 2.8]),  # a very small well
        ([1400, -60], [150, 600], [1400, None]),
    ],
)
def test_drift(rates, gas, pressures, expected):
    assert rates(daily(gas, cells=pressures)) == expected


@pytest.mark.parametrize("through_tags", [False, True])
def test_drift_does_not_hide_a_well_that_is_down(cli, through_tags):
    gas = [*NOISY, 0.3, -0.4, 0.2, -0.1, 0.3]
    samples = (
        f"{tag},{MONDAY + timedelta(n)} {hour}:00,{value}"
        for n, rate in enumerate(gas)
        for hour in (0, 12)
        for tag, value in (("F", rate), ("P", 150 + n % 3))
    )
    tagged = "\n".join(["Tag,Time,Value", *samples])
    Path("in.csv").write_text(tagged if through_tags else daily(gas))
    Path("w.csv").write_text(WELLS)
    Path("m.csv").write_text("Tag,Well,Quantity,Unit\nF,A,gas,Mscf/d\nP,A,THP,psig")
    days = cli("review", "in.csv", "--wells", "w.csv", *["--tags", "m.csv"] * through_tags).rows
    assert days[-1]["diagnosis"] == "down"


def test_a_shut_in_pressure_or_an_old_one_is_not_carried_forward(score):
    content = daily([900, 0, 900, 900], days=[0, 1, 2, 60], cells=[150, 900, "", ""])
    first, _, carried, old = score(content, wells=WELLS).rows
    assert carried["critical_rate_mscf_d"] == first["critical_rate_mscf_d"]
    assert old["status"] == "rejected"


def test_an_unread_pressure_is_asked_about_before_the_usual_one_is_taken(score):
    refusal = score(daily([900, 910], more="PI-204 (psig)"), wells=USUAL)
    assert "'PI-204 (psig)=wellhead_pressure" in refusal.err
    rows = score(daily([900, 910], more="Separator pressure (psig)"), wells=USUAL).rows
    assert "assumed_usual_pressure" in rows[0]["flags"]


def test_downtime_that_begins_late_in_a_long_file_is_noticed(score):
    down = [0] * 2500 + [12, 0, 18, 0]
    gas, cells = [1400 * (24 - d) / 24 for d in down], [f"150,{d}" for d in down]
    content = daily(gas, days=range(-2600, 0), more="THP (psig),Stillstand", cells=cells)
    assert "'Stillstand=hours_down" in score(content, wells=WELLS).err


def test_an_unread_date_in_the_wells_file_is_asked_about_only_where_it_parts_rows(score):
    wells = "Well,Tubing ID (in),Tubing depth (ft),Einbau\nA,2.992,7000,2019-05-01\nA,1.995,8000,"
    assert "Einbau=effective_from" in score(daily([900]), wells=wells + "2023-06-01").err
    assert score(daily([900]), wells=wells + "2019-05-01").code == 0


def test_oil_and_condensate_are_added(api):
    more = "THP (psig),Oil (bbl),Cond. (bbl)"
    content = daily([900, 900], more=more, cells=["150,3,4", "150,,5"])
    upload(api, content, wells=("wells.csv", WELLS))
    found = [each["inputs"]["reading"] for each in items(api, "/v1/predictions")]
    assert sorted(each["condensate_rate"]["value"] for each in found) == approx([5, 7])


def test_review_lists_every_row_that_it_passes_over(cli):
    gas = [*NOISY[:10], *["Bad"] * 25, 1400, 1410, 1_400_000]
    Path("in.csv").write_text(daily(gas, days=[*range(36), 35, 36]))
    Path("w.csv").write_text(WELLS)
    said = cli("review", "in.csv", "--wells", "w.csv").err
    for part in ("rows 11-35 rejected", "row 36 replaced by a later row", "row 38 set aside"):
        assert f"in.csv: {part}" in said


@pytest.mark.parametrize(
    ("header", "gas"),
    [
        ("Total gas (Mcf)", [200, 450, 700, 900, 1050, 1100, 1120]),  # a new well cleaning up
        ("Gas (Mcf)", list(accumulate(NOISY[:5], initial=21_400))),
    ],
)
def test_a_short_rise_that_could_be_either_is_pointed_out(score, header, gas):
    assert f"'{header}' keeps rising" in score(daily(gas, header), wells=WELLS).err


def test_one_day_of_a_meter_that_counts_from_midnight_is_asked_about(score):
    rows = (f"A,2025-03-14 {hour:02}:00,{20 * hour},150" for hour in range(4, 24, 4))
    content = "\n".join(["Well,Time,Gas (Mcf),THP (psig)", *rows])
    assert "--volumes running_total" in score(content, wells=WELLS).err


def test_a_creeping_rate_and_a_large_wells_months_are_not_running_totals(rates):
    creeping = list(range(1400, 1445, 3))
    assert rates(daily(creeping, "Total gas (Mcf)")) == creeping
    months = "Well,Date,Gas (Mcf),THP (psig)\nA,2025-03,372000,1500\nA,2025-04,375000,1500"
    assert rates(months) == [12_000, 12_500]


@pytest.mark.parametrize("header", ["Completion ID", "String ID"])
def test_an_id_that_comes_again_on_every_date_does_not_mark_corrections(score, header):
    cells = ["150,1", "150,2"] * 6
    days = [n // 2 for n in range(12)]
    content = daily([770, 630] * 6, days=days, more=f"THP (psig),{header}", cells=cells)
    assert f"--column '{header}=zone'" in score(content, wells=WELLS).err


@pytest.mark.parametrize("amount", ["Volume", "Monthly volume", "Production"])
def test_fuel_and_vented_gas_on_rows_of_their_own_are_not_production(rates, amount):
    content = f"""Month,Well,ActivityID,ProductID,{amount},Unit
2025-01,A,PROD,GAS,43400,Mcf
2025-01,A,FUEL,GAS,400,Mcf
2025-02,A,PROD,GAS,39200,Mcf
2025-02,A,VENT,GAS,70,Mcf"""
    assert rates(content, wells=USUAL) == [1400, 1400]
