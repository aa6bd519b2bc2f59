"""What a cure is worth, its funding request and the list of best jobs, as users meet them."""

import io
import json
import shutil
import subprocess
from datetime import timedelta

import numpy as np
import openpyxl
import pytest

from liqload.service.use_cases import well_studies
from tests.support.asking import upload
from tests.support.inputs import WELL, day
from tests.support.tank import Tank

pytestmark = pytest.mark.slow
PRICES = {
    "currency": "USD",
    "gas_price_per_mscf": 3,
    "discount_rate": 0.1,
    "net_revenue_interest": 0.8,
    "production_tax_rate": 0.05,
    "cost_per_mscf": 0.4,
    "cost_per_month": 2000,
    "jobs": {
        "tubing": {"cost": 90_000},
        "pressure": {"cost": 30_000, "cost_per_year": 24_000},
        "plunger": {"cost": 15_000, "cost_per_year": 3000},
        "foamer": {"cost": 8000, "cost_per_year": 9000},
    },
}
MONTHS = np.arange(360)
DISCOUNT = 1.1 ** (-(MONTHS + 0.5) / 12)


def store(api, tmp_path, seed=2, name="Tank", loads=True):
    """Upload a simulated tank, and return its last day."""
    tank = Tank(seed, loads)
    readings, wells = (each.read_text().splitlines() for each in tank.write(tmp_path / "tank"))
    readings[1:] = [row.replace("Tank", name) for row in readings[1:]]
    wells[1] = wells[1].replace("Tank", name)
    upload(api, "\n".join(readings), wells=("wells.csv", "\n".join(wells)))
    return tank.last_day


@pytest.fixture
def last_day(api, tmp_path):
    api.put("/v1/economics", json=PRICES).raise_for_status()
    return store(api, tmp_path)


def what_if(api, well="Tank", **query):
    return api.get(f"/v1/wells/{well}/what-if", params=query).raise_for_status().json()


def options(found):
    changes = *found["tubing_options"], found["pressure_option"], found["lift_gas_option"]
    return [*changes, found["plunger"], found["foamer"]]


def cash(gas, price=3, running=0):
    gas = np.array(gas)
    return gas * (price * 0.8 * 0.95 - 0.4) - (2000 + running / 12) * (gas > 0)


def test_each_value_is_the_difference_between_two_cash_flows(api, last_day):
    found = what_if(api, time=last_day)
    as_is = found["as_is"]["monthly_gas_mscf"]
    assert found["forecast_start"] == str(last_day + timedelta(1))
    assert as_is[-1] == 0 and min(filter(None, as_is)) == pytest.approx(2000 / 1.88, rel=0.05)
    valued = [each for each in options(found) if each["npv"] is not None]
    assert {each["jobs"][0] for each in valued} == {"tubing", "pressure", "plunger"}
    for each in valued:
        costs = PRICES["jobs"][each["jobs"][0]]
        gained = cash(each["monthly_gas_mscf"], running=costs.get("cost_per_year", 0)) - cash(as_is)
        assert each["npv"] == pytest.approx(gained @ DISCOUNT - costs["cost"], abs=1)
        assert each["npv_low"] < each["npv"] < each["npv_high"]
        assert sum(year["present_value"] for year in each["years"]) == pytest.approx(
            each["break_even_cost"], abs=1
        )
    ranking = found["ranking"]
    assert [each["npv"] for each in ranking[: len(valued)]] == sorted(
        (each["npv"] for each in valued), reverse=True
    )
    assert found["best_option"] == ranking[0]["kind"]
    assert found["advice"].startswith(f"{ranking[0]['name']} has the highest net present value")
    assert all(e["left_out"] or e["break_even_cost"] is not None for e in ranking)
    assert found["valued_at"] == "3.00 USD per Mscf, discounted at 10% a year"


def test_each_month_has_its_years_price_and_the_last_price_continues(api, last_day):
    year = last_day.year
    api.put("/v1/economics", json=PRICES | {"gas_prices_by_year": {year + 1: 5, year + 3: 2}})
    found = what_if(api, time=last_day)
    years = [(last_day + timedelta(1 + (n + 0.5) * 365.25 / 12)).year for n in MONTHS.tolist()]
    prices = np.array([{0: 3, 1: 5, 2: 5}.get(each - year, 2) for each in years])
    gas = found["tubing_cure"]["monthly_gas_mscf"], found["as_is"]["monthly_gas_mscf"]
    gained = cash(gas[0], prices) - cash(gas[1], prices)
    assert found["tubing_cure"]["break_even_cost"] == pytest.approx(gained @ DISCOUNT, abs=1)


def test_half_the_hours_gives_half_the_gas_and_a_smaller_gain(api, tmp_path):
    def halved(cells):
        date, gas, water, tubing, casing, hours = cells
        return [
            date,
            *(str(float(each) / 2) for each in (gas, water)),
            tubing,
            casing,
            str(int(hours) / 2),
        ]

    store(api, tmp_path)
    readings = (tmp_path / "tank/readings.csv").read_text().replace("/d)", ")").splitlines()
    rows = [",".join(["Half", *halved(row.split(",")[1:])]) for row in readings[1:]]
    wells = (tmp_path / "tank/wells.csv").read_text().replace("Tank", "Half")
    upload(api, "\n".join([readings[0], *rows]), wells=("wells.csv", wells))
    whole, half = (what_if(api, name, tubing_id="1.315 in") for name in ("Tank", "Half"))
    first_year = [sum(each["as_is"]["monthly_gas_mscf"][:12]) for each in (whole, half)]
    gains = [each["asked"]["five_year_gain_mscf"] for each in (whole, half)]
    assert first_year[1] / first_year[0] == pytest.approx(0.5, abs=0.03)
    assert gains[1] / gains[0] == pytest.approx(0.5, abs=0.1)


def test_a_closed_well_is_valued_from_its_last_flowing_weeks(api, last_day):
    before = what_if(api)
    closed = [
        f"Tank,{last_day + timedelta(n)},0,{700 + 20 * n},{850 + 15 * n},0" for n in range(1, 10)
    ]
    header = "Well,Date,Gas (Mscf/d),Tubing pressure (psia),Casing pressure (psia),Hours on"
    upload(api, "\n".join([header, *closed]))
    after = what_if(api)
    assert after["today"]["wellhead_pressure_psia"] == before["today"]["wellhead_pressure_psia"]
    assert after["ranking"][0]["name"] == before["ranking"][0]["name"]
    assert after["ranking"][0]["npv"] == pytest.approx(before["ranking"][0]["npv"], rel=0.02)


def test_a_few_days_of_short_hours_are_not_taken_for_ever(api, last_day):
    before = what_if(api)["as_is"]["uptime"]
    rows = [f"Tank,{last_day + timedelta(n)},{200 + n},280,850,2" for n in range(1, 7)]
    header = "Well,Date,Gas (Mscf/d),Tubing pressure (psia),Casing pressure (psia),Hours on"
    upload(api, "\n".join([header, *rows]))
    assert 0.8 * before < what_if(api)["as_is"]["uptime"] < before


def test_a_well_past_its_economic_limit_is_told_so(api, last_day):
    api.put("/v1/economics", json=PRICES | {"cost_per_month": 1e6})
    found = what_if(api)
    assert (
        not any(found["as_is"]["monthly_gas_mscf"]) and "does not pay its costs" in found["advice"]
    )
    assert all(each["left_out"] for each in found["ranking"])


def test_the_request_warns_of_old_data_and_of_an_action_not_yet_judged(api, last_day):
    api.post("/v1/wells/Tank/actions", json={"day": str(last_day), "action": "soaped"})
    cautions = (
        api.get("/wells/Tank/funding").text.split("Before you sign")[1].split("</section>")[0]
    )
    assert "test the well first" in cautions and f"was noted on {last_day}" in cautions


def test_a_foamer_has_a_break_even_gain_and_a_value_only_from_a_share(api, last_day):
    found = what_if(api)
    foamer, annuity = found["foamer"], DISCOUNT[:36].sum()
    assert (foamer["npv"], foamer["monthly_gas_mscf"]) == (None, None)
    needed = (8000 + 750 * annuity) / (1.88 * 365.25 / 12 * annuity)
    assert foamer["break_even_gain_mscf_d"] == pytest.approx(needed)

    api.put("/v1/economics", json=PRICES | {"recovery": {"years": 2}})
    assert what_if(api)["foamer"]["npv"] is None
    share = {"low": 0.1, "likely": 0.3, "high": 0.5, "years": 2}
    api.put("/v1/economics", json=PRICES | {"recovery": share})
    foamer = what_if(api)["foamer"]
    lost = found["today"]["gas_rate_mscf_d"] - found["gas_rate_now_mscf_d"]
    assert foamer["gas_gained_mscf_d"] == pytest.approx(0.3 * lost, rel=0.01)
    assert foamer["monthly_gas_mscf"][24] < found["as_is"]["monthly_gas_mscf"][24]
    assert foamer["npv"] > 0


def test_an_unknown_well_gets_no_value_and_is_told_what_to_measure(api):
    api.put("/v1/economics", json=PRICES)
    api.put("/v1/wells/A", json=WELL)
    rows = [f"A,{day(n)},{400 + n},{150 + n}" for n in range(3)]
    upload(api, "\n".join(["Well,Date,Gas (Mscf/d),Tubing pressure (psia)", *rows]))
    found = what_if(api, "A", tubing_id="1.900 in")
    assert (found["as_is"], found["best_option"]) == (None, None)
    assert {each["break_even_cost"] for each in [*options(found), found["asked"]]} == {None}
    assert "daily for 14 flowing days" in found["measure_next"]
    refused = api.get("/v1/wells/A/what-if", params={"format": "xlsx"})
    assert refused.status_code == 409 and "daily for 14 flowing days" in refused.text


def recalculated(content, tmp_path, **changes):
    """The front page's figures by their labels, once LibreOffice has worked out every formula."""
    if not shutil.which("soffice"):
        pytest.skip("needs LibreOffice")
    book = openpyxl.load_workbook(io.BytesIO(content))  # this drops the stored results
    for label, value, *_ in book["Request"].iter_rows():
        if label.value in changes:
            value.value = changes[label.value]
    book.save(tmp_path / "request.xlsx")
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", "out"]
    subprocess.run([*command, "request.xlsx"], cwd=tmp_path, check=True, capture_output=True)
    return openpyxl.load_workbook(tmp_path / "out/request.xlsx", data_only=True)


def front_page(book):
    return {row[0]: row[1] for row in book["Request"].iter_rows(values_only=True)}


@pytest.mark.filterwarnings("ignore:Unable to read chart")  # as LibreOffice saves it
@pytest.mark.parametrize(("units", "mscf"), [("field", 1), ("metric", 28.316846592)])
def test_the_workbook_recalculates_to_the_apis_value(api, last_day, tmp_path, units, mscf):
    prices = PRICES | {"gas_prices_by_year": {last_day.year + 4: 3.5}}
    api.put("/v1/economics", json=prices)
    query = {"format": "xlsx", "job": "plunger", "units": units, "time": last_day}
    content = api.get("/v1/wells/Tank/what-if", params=query).raise_for_status().content
    plunger, book = what_if(api, time=last_day)["plunger"], recalculated(content, tmp_path)
    assert front_page(book)["Net present value"] == pytest.approx(plunger["npv"], abs=0.02)
    assert front_page(book)["Pays out in month"] == -(-plunger["payout_days"] // 30.4375)
    stored = openpyxl.load_workbook(io.BytesIO(content), data_only=True)
    numbers = [
        list(each["Cash flow"].iter_rows(2, min_col=3, values_only=True)) for each in (stored, book)
    ]
    assert np.array(numbers[0]) == pytest.approx(np.array(numbers[1]), abs=1e-4)

    # At this price both economic limits come sooner.
    api.put("/v1/economics", json=prices | {"gas_price_per_mscf": 1})
    cheaper = front_page(recalculated(content, tmp_path, **{"Gas price": 1 / mscf}))
    expected = what_if(api, time=last_day)["plunger"]["npv"]
    assert cheaper["Net present value"] == pytest.approx(expected, abs=0.02) != plunger["npv"]


def test_the_funding_page_and_workbook_keep_users_text_as_text(api, tmp_path, cli):
    api.put("/v1/economics", json=PRICES | {"note": "<b>=1+1", "currency": "=2+2"})
    store(api, tmp_path, name="=A1")
    best = what_if(api, "=A1")["ranking"][0]
    page = api.get("/wells/=A1/funding").text
    assert page.count(f"{best['npv']:,.0f}") >= 3 and "&lt;b&gt;=1+1" in page
    assert cli("what-if", "=A1", "--output", "request.xlsx").code == 0
    cells = [cell for row in openpyxl.load_workbook("request.xlsx")["Request"] for cell in row]
    assert {cell.data_type for cell in cells if "=2+2" in str(cell.value)} == {"s"}
    assert "one of" in cli("what-if", "=A1", "--output", "request.xlsx", "--job", "pump").err


def test_best_jobs_are_ranked_by_value_for_their_cost(api, last_day, tmp_path, cli):
    store(api, tmp_path, seed=0, name="Big")
    store(api, tmp_path, name="Healthy", loads=False)
    jobs = api.get("/v1/what-if").json()["items"]
    assert [each["well"] for each in jobs] == ["Big", "Tank", "Healthy"]
    for each in jobs[:2]:
        best = what_if(api, each["well"])["ranking"][0]
        assert each["value_per_cost"] == pytest.approx(best["npv"] / best["cost"], abs=0.001)
        assert f"{best['npv']:,.0f}" in api.get("/what-if").text
    assert jobs[2]["job"] is None and "No loss of gas" in jobs[2]["advice"]
    assert json.loads(cli("what-if", "--all", "--json").out) == jobs
    assert "3.00 USD per Mscf" in cli("what-if", "--all").out


@pytest.mark.slow
def test_child_processes_find_the_same_best_jobs(api, last_day, tmp_path, cli, monkeypatch):
    store(api, tmp_path, name="Healthy", loads=False)
    alone = cli("what-if", "--all", "--json").out
    monkeypatch.setenv("LIQLOAD_PROCESSES", "2")
    monkeypatch.setattr(well_studies, "_SHARED_FROM_WELLS", 2)
    monkeypatch.setattr(well_studies, "_WELLS_IN_A_TASK", 1)
    monkeypatch.setattr(well_studies, "study", None)  # so that only a child can do the work
    assert cli("what-if", "--all", "--json").out == alone
    assert [each["well"] for each in json.loads(alone) if each["job"]] == ["Tank"]


def test_costs_and_prices_by_year_are_entered_in_the_pages_units(api):
    form = {"cost_per_sm3": "0.01", "prices_by_year_per_sm3": "2028: 0.2\r\n2027 0.1\r\n"}
    api.post("/prices?units=metric", data=form)
    saved = api.get("/v1/economics").json()
    assert saved["cost_per_mscf"] == pytest.approx(0.2831685)
    assert saved["gas_prices_by_year"] == pytest.approx({"2027": 2.831685, "2028": 5.663369})
    assert "2027: 0.1\n2028: 0.2" in api.get("/prices?units=metric").text
    assert "2027: 2.831685" in api.get("/prices?units=field").text
