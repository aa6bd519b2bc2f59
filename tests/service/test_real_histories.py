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
    assert slumping["diagnosis"][slumping["deep"]].isin(histories.LOSING).mean() >= 0.9
    above = steady[steady["status"] == "unloaded"]
    assert above["diagnosis"].isin(histories.LOSING).mean() <= 0.005
    assert (cycling["behaviour"] == "cycling").groupby(cycling["span"]).mean().min() > 0.8
    assert (
        histories.before_onsets(days, histories.plain_rule_onsets(check_data))["error"].mean()
        <= 0.07
    )


def test_tight_gas_wells_are_called_before_their_operator_shuts_them_in_to_recover(check_data):
    days = histories.sulige_days(check_data)
    called = histories.calls_before_shut_ins(check_data, days).groupby("Reason")["called"].mean()
    assert called["build-up"] - called["planned"] >= 0.5
    assert histories.calls_on_dry_days(days).mean() <= 0.1


def test_labelled_days_in_tight_gas_are_flagged_far_more_often(check_data):
    others, labelled = histories.tight_gas_flags(check_data)
    assert labelled - others >= 0.25
