"""Made-up wells, each with one thing that the diagnosis could get wrong."""

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from liqload.models.history.day import Day
from liqload.models.history.evidence import evidence_for
from liqload.models.history.review import review
from liqload.service.language.units import PSI_PA

DAYS = np.arange(500)
ONSET, DEPTH_M = 220, 2440
SINCE = np.maximum(DAYS - ONSET + 1, 0)
TWIN = 1000 * np.exp(-0.0005 * DAYS)
STUCK = np.where(SINCE, 0.45, 1)
SLIDE = np.maximum(1 - SINCE / 300, 0.45)


def after(value, before=1.0, day=ONSET):
    return np.where(day <= DAYS, value, before)


def well(share=1.0, psia=150.0, gap_psi=None, critical=1000, noise=0.03, **more):
    """`share` is of the healthy twin's rate, and `gap_psi` is casing less tubing pressure."""
    random = np.random.default_rng(0)
    rate = TWIN * share * random.lognormal(0, noise, len(DAYS))
    pressure = psia * PSI_PA * random.lognormal(0, 0.005, len(DAYS))
    columns = {
        "number": DAYS,
        "rate": rate,
        "pressure": pressure,
        "critical_rate": critical,
        **more,
    }
    if gap_psi is not None:
        columns["casing_pressure"] = pressure + gap_psi * PSI_PA
        # 8,000 ft of tubing, in which dry gas needs 30 psi at the full rate and 150 psia.
        friction = (180**2 - 150**2) * PSI_PA**2 / 1000**2
        dry = np.sqrt(pressure**2 + friction * rate**2)
        column = (columns["casing_pressure"] - dry) / 8500
        if "depth" not in more:
            columns |= {"depth": DEPTH_M, "friction": friction, "column": column, "no_column": None}
    rows = zip(*(each.tolist() for each in np.broadcast_arrays(*columns.values())), strict=True)
    return [Day(**dict(zip(columns, row, strict=True))) for row in rows]


def findings(days):
    return review(days).verdicts


def diagnoses(days):
    return [each.diagnosis for each in findings(days)]


def signs(finding):
    return {each.name for each in evidence_for(finding)}


@pytest.mark.parametrize(
    ("changes", "sign", "is_chronic"),
    [
        ({"share": SLIDE, "gap_psi": 60 + 500 * (1 - SLIDE)}, "column", True),
        ({"share": STUCK, "gap_psi": after(300, 60)}, "column", True),
        ({"share": STUCK, "gap_psi": after(300, 60), "depth": None}, "casing_rising", False),
        ({"share": STUCK}, "no_casing", False),
    ],
)
def test_a_well_that_stays_loaded_never_becomes_normal(changes, sign, is_chronic):
    found = findings(well(**changes))
    assert {each.diagnosis for each in found[10:ONSET]} == {"normal"}
    assert {each.diagnosis for each in found[ONSET + 70 :]} == {"loading"}
    assert (sign in signs(found[-1]), found[-1].rule.is_chronic) == (True, is_chronic)
    # It has depleted less than its twin, having made less.
    assert 0.94 * TWIN[-1] < found[-1].expected_rate < TWIN[ONSET]
    assert found[-1].lost_rate == pytest.approx(0.55 * TWIN[-1], rel=0.2)


def test_a_fall_behind_a_downhole_choke_is_loading_until_it_is_the_usual_rate():
    found = findings(well(STUCK, gap_psi=1500))
    assert {each.diagnosis for each in found[10:ONSET]} == {"normal"}
    assert {each.diagnosis for each in found[ONSET + 2 : ONSET + 45]} == {"loading"}
    assert {"suspected_choke", "tubing_harder"} <= signs(found[ONSET + 10])
    assert found[ONSET - 1].liquid_column == (None, "suspected_choke")


@pytest.mark.parametrize(
    "changes",
    [
        pytest.param({"share": STUCK, "gap_psi": after(20, 90)}, id="damage"),
        pytest.param({"share": STUCK, "critical": 200}, id="far above critical"),
    ],
)
def test_a_fall_that_is_not_liquid_loses_no_gas_and_teaches_no_critical_rate(changes):
    verdicts, slumps, _ = review(well(**changes))
    assert {e.diagnosis for e in verdicts[ONSET + 2 : ONSET + 80]} == {"underperforming"}
    assert not any(each.lost_rate for each in verdicts)
    assert slumps and not any(each.has_slumped for each in verdicts)


def test_a_rise_in_pressure_excuses_only_what_the_inflow_curve_can():
    allowed = (1000**2 - 600**2) / (1000**2 - 150**2)
    changes = {"psia": after(600, 150), "reservoir_pressure": 1000 * PSI_PA, "has_hours": True}
    held, loaded, dead = (
        review(well(after(share), **changes)).verdicts[ONSET + 20]
        for share in (allowed, allowed / 3, 0.02)
    )
    assert [e.diagnosis for e in (held, loaded, dead)] == ["held_back", "loading", "down"]
    assert loaded.expected_rate == pytest.approx(allowed * TWIN[ONSET + 20], rel=0.2)
    assert held.figures.pressure_cost > 0.2


def test_a_model_that_rests_on_assumptions_says_so():
    assert {"by_priors", "by_traverse"} <= signs(findings(well())[-1])
    known = findings(well(gap_psi=60, reservoir_pressure=900 * PSI_PA))[-1]
    assert not {"by_priors", "by_traverse"} & signs(known)


@pytest.mark.parametrize(
    ("before", "changes", "diagnosis"),
    [
        (1, {"hours": after(0, 24, 300), "has_hours": True}, "shut_in"),
        (1, {"psia": after(600, 150, 300)}, "shut_in"),
        (1, {"psia": after(150, 150, 300) + 450 * (DAYS > 300)}, "shut_in"),  # slow to build
        (1, {"has_hours": True}, "down"),
        (1, {}, "down"),
        (STUCK, {"hours": after(0, 24, 300), "has_hours": True}, "down"),
    ],
)
def test_a_stop_is_down_unless_a_well_that_flowed_normally_was_closed(before, changes, diagnosis):
    last = findings(well(after(0, before, 300), **changes))[-1]
    assert last.diagnosis == diagnosis
    assert last.lost_rate == pytest.approx(TWIN[300] * (diagnosis == "down"), rel=0.06)


def test_gas_that_comes_back_after_a_shut_in_ends_the_call():
    share = np.select([DAYS < 220, DAYS < 260, DAYS < 265, DAYS < 300], [1, 0.45, 0, 1], 0.45)
    found = findings(well(share))
    assert [found[n].diagnosis for n in (259, 262, 265, 299)] == [
        *("loading", "down", "normal", "normal")
    ]
    assert found[305].diagnosis == "loading"


@pytest.mark.parametrize(
    "share",
    [
        (DAYS + 1.0) ** -0.5,
        1 / (1 + DAYS / 8),
        np.minimum((DAYS + 3) / 12, 1) / (1 + np.maximum(DAYS - 9, 0) / 25),
    ],
)
def test_a_new_wells_decline_is_neither_a_slump_nor_loading(share):
    verdicts, slumps, _ = review(well(share))
    assert ({e.diagnosis for e in verdicts}, slumps) == ({"unknown", "normal"}, [])


@pytest.mark.parametrize(
    "changes",
    [
        pytest.param({"gap_psi": np.where((DAYS > 300) & (DAYS < 330), 900, 60)}, id="gauge spike"),
        pytest.param({"gap_psi": after(-140, 60)}, id="dead gauge"),
        pytest.param({"share": after(0.5), "completion": SINCE > 0}, id="new string"),
        pytest.param({"share": 1 + 0.5 * (-1.0) ** DAYS, "is_intermittent": True}, id="plunger"),
        pytest.param({"share": DAYS % 3 > 0, "is_intermittent": True}, id="timer"),
    ],
)
def test_what_loses_no_gas(changes):
    assert set(diagnoses(well(**changes))[10:]) <= {"normal", "unknown"}


def test_a_well_on_a_plunger_is_judged_over_several_days():
    found = findings(well(STUCK * (1 + 0.5 * (-1.0) ** DAYS), is_intermittent=True))
    assert {each.diagnosis for each in found[ONSET + 20 :]} == {"loading"}
    two_days = [each.lost_rate for each in found[ONSET + 30 : ONSET + 32]]
    assert two_days == pytest.approx([0.55 * TWIN[ONSET + 30]] * 2, rel=0.3)


def test_short_hours_hold_a_well_back():
    assert diagnoses(well(hours=np.where(DAYS == 300, 6, 24)))[299:302] == [
        *("normal", "held_back", "normal")
    ]


def test_frozen_values_are_unknown_from_the_third_day():
    days = well()
    days[300:] = [days[300]._replace(number=number) for number in DAYS[300:].tolist()]
    assert diagnoses(days)[300:] == ["normal"] * 2 + ["unknown"] * 198


def test_a_stuck_casing_gauge_is_not_used():
    days = well(STUCK, gap_psi=60)
    days[100:] = [each._replace(casing_pressure=210 * PSI_PA) for each in days[100:]]
    assert "no_casing" in signs(findings(days)[-1])


def test_cutting_a_history_short_changes_no_earlier_diagnosis():
    days = well(SLIDE * (DAYS % 97 > 3), gap_psi=60 + 500 * (1 - SLIDE), noise=0.1)
    whole = list(map(repr, findings(days)))
    for length in (8, 99, 260, 300, 400):
        assert list(map(repr, findings(days[:length]))) == whole[:length]


def test_a_stop_that_shows_itself_closed_after_some_days_is_shut_in():
    assert diagnoses(well(after(0), after(600, 150, ONSET + 5)))[-1] == "shut_in"
    assert diagnoses(well(after(0), after(6900, 6600), critical=100))[-1] == "shut_in"
    assert diagnoses(well(after(0), after(600, 150, ONSET + 30)))[-1] == "down"


@pytest.mark.parametrize("shares", [[0], [0.6, 0.4], [0.9, 0.3]])
def test_with_no_hours_on_an_outage_of_a_day_or_two_is_no_loss(shares):
    share = np.ones(len(DAYS))
    share[300 : 300 + len(shares)] = shares
    assert set(diagnoses(well(share))[10:]) <= {"normal", "unknown"}


def test_a_fall_that_the_pressure_explains_little_of_is_never_held_back():
    found = diagnoses(
        well(after(0.1), after(300, 150), after(25, 70), reservoir_pressure=1000 * PSI_PA)
    )
    assert "held_back" not in found[ONSET + 2 : ONSET + 45]


def test_a_call_does_not_flicker():
    dying = after(np.resize([0.04, 0.07], len(DAYS)))
    assert set(diagnoses(well(dying, gap_psi=after(600, 70)))[ONSET:]) == {"down"}
    one_good_day = np.where(DAYS == 300, 0.95, STUCK)
    assert set(diagnoses(well(one_good_day))[ONSET + 3 :]) == {"loading"}
    from_far_above = well(after(0.3), gap_psi=after(700, 70), critical=330)
    assert set(diagnoses(from_far_above)[ONSET + 3 :]) == {"loading"}


def test_fewer_hours_are_a_loss_only_with_signs_of_liquid():
    hours = {"hours": after(12, 24, 300), "has_hours": True}
    assert set(diagnoses(well(gap_psi=70, **hours))[300:360]) == {"held_back"}
    on_a_timer = findings(well(after(0.9, STUCK, 300), gap_psi=after(300, 70), **hours))[-1]
    assert on_a_timer.diagnosis == "loading"
    assert on_a_timer.lost_rate == pytest.approx(0.55 * TWIN[-1], rel=0.15)


@pytest.mark.parametrize(("on", "off"), [(1, 1), (3, 4), (5, 5)])
def test_a_well_on_a_timer_loses_gas_only_when_it_loads(on, off):
    is_on = DAYS % (on + off) < on
    found = findings(well(STUCK * is_on, gap_psi=after(300, 70)))
    assert not any(each.lost_rate for each in found[50:ONSET])
    true_loss = (TWIN * (1 - STUCK) * is_on).sum()
    assert sum(each.lost_rate for each in found[50:]) == pytest.approx(true_loss, rel=0.25)


def test_the_flush_after_a_long_shut_in_does_not_become_the_expected_rate():
    is_closed, opened = (SINCE > 0) & (SINCE <= 60), np.maximum(SINCE - 60, 0)
    flush = np.where(opened, 1 + 0.8 * np.exp(-opened / 25), ~is_closed)
    found = findings(well(flush, np.where(is_closed, 700 - 550 * np.exp(-SINCE / 8), 150)))
    assert {each.diagnosis for each in found[ONSET + 61 :]} == {"normal"}
    assert found[ONSET + 65].expected_rate < 0.85 * found[ONSET + 65].day.rate


def test_a_frozen_gas_meter_is_noticed_while_the_pressures_move():
    days = well()
    days[300:] = [each._replace(rate=days[300].rate) for each in days[300:]]
    assert set(diagnoses(days)[310:]) == {"unknown"}


@settings(max_examples=300)
@given(
    st.lists(
        st.tuples(
            st.sampled_from([0, 0, 1, 30, 300, 1000]),
            st.sampled_from([1e5, 1e6, 9e6]),
            st.sampled_from([None, 1e5, 2e6, 2e7]),
            st.sampled_from([0.5, 8, 24, 24]),
            st.sampled_from([1, 1, 5, 7, 40]),
        ),
        max_size=12,
    ),
    st.booleans(),
    st.booleans(),
)
@example([(300, 1e6, None, 24, 1), (0, 1e6, None, 24, 7)], True, False)
@pytest.mark.slow
def test_any_history_gives_finite_figures(stretches, is_intermittent, has_hours):
    rows = [row for *row, length in stretches for _ in range(length)]
    more = {"is_intermittent": is_intermittent, "has_hours": has_hours}
    days = [
        Day(n, q, p, 900, casing, hours, **more) for n, (q, p, casing, hours) in enumerate(rows, 1)
    ]
    for each in findings(days):
        assert 0 <= each.lost_rate < 1e5 and 0 < (each.expected_rate or 1) < 1e5
