from tests.support import histories


def test_the_shale_wells_are_read_as_their_spans_are_labelled(check_data):
    days = histories.labelled_days(check_data)
    slumping, steady, cycling = (
        days[days["label"] == each] for each in ("slumping", "steady", "cycling")
    )
    is_found = slumping["behaviour"] == "slumping"
    assert is_found.groupby(slumping["span"]).any().tolist() == [True] * 6
    assert is_found[slumping["deep"]].mean() >= 0.9
    assert steady["behaviour"].isin(["slumping", "cycling"]).mean() <= 0.003
    assert (cycling["behaviour"] == "cycling").groupby(cycling["span"]).mean().min() > 0.8
    assert (
        histories.before_onsets(days, histories.plain_rule_onsets(check_data))["error"].mean()
        <= 0.07
    )


def test_labelled_days_in_tight_gas_are_flagged_far_more_often(check_data):
    others, labelled = histories.tight_gas_flags(check_data)
    assert labelled - others >= 0.25
