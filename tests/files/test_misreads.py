"""Layouts in which a default could hide a column or a habit of the meter."""

import csv
import io
import re
from pathlib import Path

import pytest
from pytest import approx

from tests.support.inputs import OF_THE_REFERENCE

FILES = Path(__file__).parent / "misreads"
RATE = "gas_rate_mscf_d"


class Refused(Exception):  # noqa: N818
    pass


def by_command(cli, command, name, wells, options):
    flags = [word for k, v in options.items() for word in (f"--{k.replace('_', '-')}", v)]
    outcome = cli(command, FILES / name, "--wells", FILES / wells, *flags)
    if outcome.code:
        raise Refused(outcome.err)
    return outcome.rows


def by_upload(api, command, name, wells, options):
    paths = {"file": FILES / name, "wells": FILES / wells, "tags": options.pop("tags", None)}
    files = {part: (path.name, path.read_bytes()) for part, path in paths.items() if path}
    answer = api.post("/v1/runs", files=files, data=options)
    if answer.status_code != 201:
        raise Refused(answer.json()["detail"])
    if command == "review":
        return api.get("/v1/wells/Rowan 4/history").json()["items"]
    results = api.get(f"/v1/runs/{answer.json()['id']}/results")
    return list(csv.DictReader(io.StringIO(results.text.removeprefix("\ufeff"))))


@pytest.fixture(params=["command", "upload"])
def read(request, cli, api):
    way, door = (by_command, cli) if request.param == "command" else (by_upload, api)

    def rows(name, wells="wells.csv", command="score", **options):
        return way(door, command, name, wells, options)

    return rows


def numbers(rows, name=RATE):
    return [float(row[name]) for row in rows]


def written(name):
    return numbers(csv.DictReader((FILES / name).read_text().splitlines()), "Gas (Mcf)")


@pytest.mark.parametrize(
    ("name", "wells", "options", "rates"),
    [
        ("flow_time.csv", "wells.csv", {"command": "review"}, [1400] * 45),
        ("operating_days.csv", "wells_usual.csv", {}, [1400] * 3),
        ("bad_quality.csv", "wells.csv", {"tags": FILES / "map.csv"}, [1400]),
        ("two_zones.csv", "wells.csv", {"command": "review"}, [1400] * 10),
        ("today_so_far.csv", "wells.csv", {}, [480] * 10),
        ("weekend_catch_up.csv", "wells.csv", {}, [560] * 16),
        ("alberta.csv", "wells_usual.csv", {"assume_units": "canadian"}, [1413] * 2),
        ("oil_and_condensate.csv", "wells_usual.csv", {}, [1413] * 2),
        ("per_month_unit.csv", "wells_usual.csv", {}, [1400] * 2),
        ("percent_on.csv", "wells.csv", {}, [1400] * 2),
        ("gas_header.csv", "wells_usual.csv", {}, [1400] * 2),
        ("row_per_product.csv", "wells_usual.csv", {"assume_units": "canadian"}, [1413] * 2),
    ],
)
@pytest.mark.slow
def test_rates(read, name, wells, options, rates):
    rows = read(name, wells, **options)
    assert numbers(rows) == approx(rates, rel=0.012)
    assert not any(float(row.get("lost_rate_mscf_d", 0)) for row in rows)


def test_a_date_in_the_wells_file_parts_two_strings(read):
    rows = read("one_day.csv", "wells_history.csv")
    assert numbers(rows, "critical_rate_mscf_d") == approx([587 * OF_THE_REFERENCE], rel=0.005)


def test_a_measured_pressure_comes_before_the_usual_one(read):
    rows = read("measured_pressure.csv", "wells_usual.csv")
    assert numbers(rows, "critical_rate_mscf_d") == approx([1763 * OF_THE_REFERENCE] * 2, rel=0.005)


def test_each_tag_has_its_own_times(read):
    rows = read("time_per_tag.csv", tags=FILES / "map.csv")
    assert [row["status"] for row in rows] == ["unloaded", "loaded"]


def test_a_months_subtotal_is_rejected(read):
    assert [row["row"] for row in read("month_subtotal.csv") if "subtotal" in row["reason"]] == [
        "32"
    ]
    assert max(numbers(read("month_subtotal.csv", command="review"))) < 1500


@pytest.mark.parametrize(("name", "first"), [("running_total", 1), ("pressure_now_and_then", 0)])
def test_the_slump_of_the_reference_is_found(read, name, first):
    rows = read(f"{name}.csv", command="review")
    assert numbers(rows) == approx(written("slump_reference.csv")[first:])
    assert "slumping" in {row["behaviour"] for row in rows}


def test_a_pressure_that_is_carried_forward_is_flagged(read):
    flagged = ["carried_forward" in row["flags"] for row in read("pressure_now_and_then.csv")]
    assert flagged[:5] == [False, True, True, True, False]


def test_frozen_values_are_unknown(read):
    diagnoses = [row["diagnosis"] for row in read("frozen.csv", command="review")]
    assert set(diagnoses[-14:]) == {"unknown"} and diagnoses[-19] == "normal"


def test_no_unit_is_chosen_for_the_user(read):
    with pytest.raises(Refused, match="--assume-units") as refusal:
        read("alberta.csv", "wells_usual.csv")
    assert not re.search(r"--assume-units \w+$", str(refusal.value), re.M)


def test_an_unknown_well_is_not_blamed_on_its_pressure(read):
    with pytest.raises(Refused, match=r"'Rowan No\. 4' is not in the wells file"):
        read("other_name.csv", "wells_two.csv")


def test_drift_around_zero_is_a_shut_in(read):
    assert [row["status"] for row in read("meter_drift.csv")] == ["unloaded", "shut_in", "shut_in"]
