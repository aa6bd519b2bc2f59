"""A well's answers come from its stored daily series, and are those of scoring it afresh."""

from datetime import UTC, datetime, timedelta

import pytest

from liqload.service.advice.measurements import measurements
from liqload.service.use_cases import rescoring, well_studies
from tests.support.asking import empty_the_queue, post, upload
from tests.support.inputs import (
    CONDITIONS,
    HEADER,
    WELL,
    csv_of,
    sized,
    slumping_fleet,
    unsized_csv,
)

MSCF_M3, PSI_PA = 28.316846592, 6894.757293168


def both_ways(api, well):
    """Asking about a time, however late, scores the readings afresh."""
    return [well_studies.study(api.service, well, time) for time in (None, datetime.now(UTC))]


@pytest.mark.slow
def test_the_series_is_the_same_however_its_readings_came(stored):
    rates = slumping_fleet(wells=1, days=150)["W0"]
    upload(stored, csv_of({"A": rates[:70]}))
    for number in range(70, 106):
        post(stored, [sized("A", number, rates[number])])
    steps = [
        lambda: upload(stored, csv_of({"A": rates[106:]}, 106)),
        lambda: post(stored, [sized("A", 20, 1000 * rates[20]), sized("A", 148, 500)]),
        lambda: stored.delete("/v1/runs/1"),
        lambda: stored.post("/v1/wells/A/rename", json={"name": "B"}),
    ]
    for step, days, suspects in zip(steps, (150, 150, 80, 80), (0, 1, 1, 1), strict=True):
        step()
        saved, afresh = both_ways(stored, "A")
        assert (len(saved.series), len(saved.suspects)) == (days, suspects)
        assert (saved.series, saved.suspects) == (afresh.series, afresh.suspects)
        assert (saved.days, saved.state.present) == (afresh.days, afresh.state.present)
        assert saved.latest == afresh.latest


def test_cures_start_from_the_days_total_and_not_from_a_reading_within_it(api):
    post(api, [sized("A", 0, 400), sized("A", 0, 2000) | {"time": "2024-01-01T12:00:00Z"}])
    post(api, [{"well": "A", "time": "2024-01-02", "conditions": CONDITIONS}])
    rates = [each.latest["gas_rate_sm3_d"] for each in both_ways(api, "A")]
    assert rates == pytest.approx([400 * MSCF_M3] * 2)


def test_a_well_read_by_the_hour_is_served_from_one_reading_a_day(api):
    start = datetime(2024, 1, 1, tzinfo=UTC)
    rows = [
        f"A,{start + timedelta(hours=hour)},{900 + hour % 24},5,{140 + hour % 24},2.441"
        for hour in range(40 * 24)
    ]
    upload(api, "\n".join([HEADER, *rows]))
    saved, afresh = both_ways(api, "A")
    assert (len(saved.readings), len(afresh.readings)) == (40, 960)
    assert saved.series == afresh.series
    assert saved.series[0].day.rate == pytest.approx(911.5 * MSCF_M3)
    assert measurements(saved).measured["tubing_pressure"] == pytest.approx(151.5 * PSI_PA)


def test_a_page_never_lags_behind_an_edit_without_saying_so(api, monkeypatch):
    def answers():
        day = api.get("/v1/wells/A/history").json()["items"][0]
        return day["status"], "being scored again" in api.get("/wells/A").text

    api.put("/v1/wells/A", json=WELL)
    upload(api, unsized_csv({"A": [600 + number for number in range(40)]}))
    assert answers() == ("loaded", False)
    monkeypatch.setattr(rescoring, "FEW_WELLS", 0)  # so that the edit waits in the queue
    api.put("/v1/wells/A", json=WELL | {"tubing_id": "1.38 in", "tubing_od": "1.66 in"})
    assert answers() == ("unloaded", False)
    monkeypatch.setattr(well_studies, "_SCORED_AFRESH", 39)
    assert answers() == ("unloaded", True)
    monkeypatch.setattr(rescoring, "FEW_WELLS", 1)
    empty_the_queue(api)
    assert answers() == ("unloaded", False)
