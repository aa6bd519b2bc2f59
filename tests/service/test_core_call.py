"""What Turner, Barnea and the classifier say, and the rules that all three front ends share."""

import json
import re
from datetime import timedelta

import pytest

from liqload.service.cli.help import GROUPS
from liqload.service.language.times import now
from tests.support.asking import fleet, items, post, upload
from tests.support.inputs import CONDITIONS, WELL, csv_of, day, reading, sized

LOST_GAS = "does not by itself mean lost gas"


@pytest.mark.parametrize(
    ("rate", "agreement", "words"),
    [
        (300, "all_loaded", "Turner, Barnea and the classifier all say loaded."),
        (750, "mixed", "Barnea and the classifier say loaded, and Turner says unloaded."),
        (3000, "all_unloaded", "Turner, Barnea and the classifier all say unloaded."),
        (0, None, "No gas is flowing"),
    ],
)
def test_the_agreement_and_summary_are_the_same_when_read_back(stored, rate, agreement, words):
    (found,) = post(stored, [sized("A", 0, rate)])
    assert found["agreement"] == fleet(stored)["A"]["agreement"] == agreement
    assert found["summary"].startswith(words)
    assert (LOST_GAS in found["summary"]) == (agreement in ("all_loaded", "mixed"))
    assert stored.get(f"/v1/predictions/{found['id']}").json() == found
    assert len(items(stored, "/v1/fleet", agreement="mixed")) == (agreement == "mixed")
    exported = stored.get("/v1/predictions", params={"format": "csv"}).text.splitlines()
    assert [each.rpartition(",")[2] for each in exported] == ["agreement", agreement or ""]


def test_the_summary_gives_the_rate_and_the_liquid_column(api):
    api.put("/v1/wells/A", json=WELL)
    (found,) = post(api, [reading("A", 0, 400, casing_pressure="400 psia")])
    column, summary = found["liquid_column_ft"], found["summary"]
    assert f"{400 / found['critical_rate_mscf_d']:.0%} of the classifier's" in summary
    assert f"{column:,.0f} ft" in summary and f"{column / 8000:.0%} of the depth" in summary


def test_the_summary_names_the_deciding_method_and_what_a_column_needs(open_api):
    api = open_api(decision_method="turner")
    summary = post(api, [sized("A", 0, 750)])[0]["summary"]
    assert "of Turner's critical rate" in summary and "A liquid column needs" in summary
    assert (
        "critical rate"
        in api.post("/v1/predictions", json={"conditions": CONDITIONS}).json()["summary"]
    )


def test_the_classifiers_critical_rate_rises_with_the_liquid(api):
    rates = [0, 1, 3, 10, 30, 100, 300, 1000]
    given = [{"tubing_pressure": "150 psig", "water_rate": f"{each} bbl/d"} for each in rates]
    found = post(api, [sized("A", n, 900, **each) for n, each in enumerate(given)])
    critical = [each["methods"]["classifier"]["critical_rate_mscf_d"] for each in found]
    assert critical == sorted(critical)
    assert 1.1 < critical[6] / critical[1] < 1.5
    assert (found[1]["status"], found[6]["status"]) == ("unloaded", "loaded")


def test_the_calculator_leads_with_the_three_and_offers_only_what_unloads(api):
    form = {"typed_in": "field", "wellhead_pressure": 150, "tubing_id": 2.441}
    loaded, clear = (
        api.get("/calculator", params=form | {"gas_rate": q}).text for q in (400, 3000)
    )
    order = [
        "all say loaded",
        "<th>Turner",
        "<th>Barnea<",
        "<th>Classifier",
        "other five",
        "<th>Li<",
    ]
    places = [loaded.index(each) for each in [*order, "What would unload it"]]
    assert places == sorted(places)
    assert "Plunger" not in loaded and "What would unload it" not in clear


def test_an_action_dated_ahead_is_stored_and_flagged_by_every_front_end(api, cli, tmp_path):
    upload(api, csv_of({"A": [400] * 3}))
    days = [str(now().date() + timedelta(n)) for n in (30, 31, 32)]
    answer = api.post("/v1/wells/A/actions", json={"day": days[0], "action": "soaped"})
    assert answer.json()["flags"] == ["in_future"]
    page = api.post("/wells/A/actions", data={"day": days[1], "action": "soaped"}).text
    (tmp_path / "log.csv").write_text(f"Well,Date,Action\nA,{days[2]},soap")
    for said in (page, cli("actions", "import", "log.csv").err):
        assert "1 action dated in the future" in said
    assert [each["flags"] for each in items(api, "/v1/wells/A/actions")] == [["in_future"]] * 3


@pytest.mark.parametrize(
    ("page", "path"), [("/wells/A", "/wells/A/actions"), ("/", "/chosen-wells")]
)
def test_two_blowdowns_are_both_stored_but_a_form_sent_twice_stores_one(api, page, path):
    upload(api, csv_of({"A": [400] * 3}))
    action = {"day": day(1), "action": "blown_down"}
    for _ in range(2):
        token = re.search(r'name="token" value="(\w+)"', api.get(page).text)[1]
        form = action | {"token": token} | ({"well": "A", "does": "act"} if page == "/" else {})
        first, again = (api.post(path, data=form).text for _ in range(2))
        assert "sent twice" in again and "sent twice" not in first
    assert "after one of the same kind" in first
    api.post("/v1/wells/A/actions", json=action)
    flags = [each["flags"] for each in items(api, "/v1/wells/A/actions")]
    assert flags == [["repeated"], ["repeated"], []]


@pytest.mark.parametrize(
    ("flags", "query", "wells"),
    [
        (["--route", " West "], {"route": "West"}, ["A"]),
        (["--agreement", "all_unloaded"], {"agreement": "all_unloaded"}, ["B"]),
        (["--disagree"], {"methods_disagree": True}, ["A"]),
    ],
)
def test_the_command_has_the_apis_filters(api, cli, flags, query, wells):
    api.put("/v1/wells/A", json=WELL | {"route": "West"})
    upload(api, csv_of({"A": [750], "B": [5000]}))
    listed = json.loads(cli("fleet", *flags, "--json").out)
    assert [each["well"] for each in listed] == wells
    assert listed == items(api, "/v1/fleet", **query)


def test_the_help_has_every_command_in_a_group(cli):
    import typer

    from liqload.service.cli.main import app

    grouped = sorted(name for names in GROUPS.values() for name in names)
    assert grouped == sorted(typer.main.get_command(app).commands)
    printed = cli("--help").out
    assert re.findall(r"^(\w[\w ]+):$", printed, re.M) == ["Options", *GROUPS]
    assert "<bool>" not in printed + cli("fleet", "--help").out
    assert "against doing nothing." in " ".join(cli("actions", "--help").out.split())


def test_rescoring_keeps_the_order_of_the_current_predictions(stored):
    stored.put("/v1/wells/A", json=WELL)
    post(stored, [reading("A", n, 700) for n in range(6)])
    stored.put("/v1/wells/A", json=WELL | {"gas_gravity": 0.7})
    # Only the first three days change, so their predictions are the newest.
    earlier = {k: v for k, v in WELL.items() if k != "field"}
    later = earlier | {"gas_gravity": 0.7, "effective_from": day(3)}
    stored.put("/v1/wells/A", json={"field": "North", "completions": [earlier, later]})
    for query in ({"well": "A"}, {}):
        first = stored.get("/v1/predictions", params=query | {"current": True, "limit": 4}).json()
        rest = items(stored, "/v1/predictions", **query, current=True, cursor=first["next_cursor"])
        found = [*first["items"], *rest]
        assert [each["time"] for each in found] == [day(n) for n in reversed(range(6))]
        assert found[0]["id"] < found[-1]["id"]
