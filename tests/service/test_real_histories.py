import pytest

from tests.support import histories, sulige


def test_the_shale_wells_are_read_as_their_spans_are_labelled(check_data):
    days = histories.labelled_days(check_data)
    slumping, steady, cycling = (
        days[days["label"] == each] for each in ("slumping", "steady", "cycling")
    )
    is_found = slumping["behaviour"] == "slumping"
    assert is_found.groupby(slumping["span"]).any().tolist() == [True] * 6
    assert is_found[slumping["deep"]].mean() >= 0.9
    assert steady["behaviour"].isin(["slumping", "cycling"]).mean() <= 0.003
    assert slumping["diagnosis"][slumping["deep"]].isin(histories.LOSING).mean() >= 0.9
    above = steady[steady["status"] == "unloaded"]
    assert above["diagnosis"].isin(histories.LOSING).mean() <= 0.005
    assert (cycling["behaviour"] == "cycling").groupby(cycling["span"]).mean().min() > 0.8
    assert (
        histories.before_onsets(days, histories.plain_rule_onsets(check_data))["error"].mean()
        <= 0.07
    )


def test_tight_gas_wells_are_expected_to_make_what_they_made_once_cleared(check_data):
    days = sulige.reviewed_days(check_data)
    stops = dict(list(sulige.stops(check_data, days).groupby("reason")))
    error, ratio = sulige.error(stops["build-up"])
    assert error <= min(0.25, sulige.error(stops["build-up"], "upper_quartile")[0])
    assert 0.9 <= ratio <= 1.15
    assert sulige.error(stops["planned"])[0] <= 0.2
    assert stops["build-up"]["called"].mean() - stops["planned"]["called"].mean() >= 0.5


@pytest.mark.parametrize("described", [{}, {"Downhole choke": "yes"}])
def test_few_clear_days_of_tight_gas_wells_are_called(check_data, described):
    days = sulige.reviewed_days(check_data, **described)
    assert sulige.clear_days(days)["is_losing"].mean() <= 0.1


def test_ninety_days_are_enough_to_tell_a_loaded_well_from_a_clear_one(check_data):
    called = sulige.reviewed_windows(check_data).groupby("is_clear")["called"].mean()
    assert called[False] >= 0.65
    assert called[True] <= 0.22


@pytest.mark.parametrize("field", ["sulige", "histories"])
def test_a_little_noise_moves_no_wells_total_loss_far(check_data, field):
    moves = histories.moves_with_noise(*histories.files(check_data, field), seed=0)
    assert len(moves) >= 3
    assert moves.max() <= 0.15


def test_labelled_days_in_tight_gas_are_flagged_far_more_often(check_data):
    others, labelled = histories.tight_gas_flags(check_data)
    assert labelled - others >= 0.25
