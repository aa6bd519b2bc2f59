"""Whether a well's first screen explains its own figures."""

import re

import pytest

from liqload.models.history.evidence import Sign
from liqload.service.well_state.next_step import Situation, next_step
from tests.service.test_pages import text
from tests.support.asking import upload
from tests.support.inputs import SLUMPING, STEADY, csv_of, day


def page_of(api, rates, closed_pressure=150):
    upload(api, csv_of({"A": rates}).replace(",0,5,150,", f",0,5,{closed_pressure},"))
    return text(api.get("/wells/A"))


def test_a_shortfall_that_is_not_deferred_has_its_day_and_its_reason(api):
    page = page_of(api, [*STEADY, 850])
    assert f"On {day(20)}, and in the 30 days up to then" in page
    assert "not counted as deferred, because the well is judged over several days" in page
    assert re.search(r"That day.s gas is 1[345]% below the expected", page)


def test_signs_of_liquid_in_a_normal_well_are_explained(api):
    page = page_of(api, [400] * 30)
    assert "counts as loading only when" in page and "of the classifier's critical rate" in page
    assert "not counted as deferred" not in page


def test_a_shut_in_well_has_a_step_for_today(api):
    page = page_of(api, [*STEADY, 0, 0, 0], 600)
    assert "Today : nothing to do about liquid. Open it when" in page
    assert "it is shut in. It has made little or no gas for 3 days" in page
    assert Sign("closed", 1).sentence.endswith("for 1 day.")


def test_a_well_closed_after_loading_says_when_to_open_it(api):
    page = page_of(api, [*SLUMPING, 0, 0], 600)
    assert f"Down, and losing gas since {day(21)}" in page
    assert "open it 5 days after its latest reading" in page


@pytest.mark.parametrize(("rates", "is_doubted"), [([*STEADY, 3, 3, 3], False), ([3, 0], True)])
def test_a_trickle_is_doubted_with_its_date_unless_the_well_is_down(api, rates, is_doubted):
    page = page_of(api, rates)
    assert ("hundreds of times" in page) == (f"In the reading of {day(0)}:" in page) == is_doubted


def test_a_tally_that_leaves_out_older_campaigns_says_so():
    well = Situation("flowing", 0, False, None, True, {"soaped": (6, 5)}, [])
    assert "5 of the last 6 campaigns" in next_step(well, None, {}).reason
