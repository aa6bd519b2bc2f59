"""What each release stored can be changed, and the changes undone."""

import pytest

from liqload.service.use_cases import rescoring
from tests.record.test_undo import conclusions
from tests.support.asking import items
from tests.support.inputs import WELL
from tests.support.old_databases import restore

pytestmark = pytest.mark.unmigrated


@pytest.mark.parametrize("release", ["0.1.0", "0.2.0", "0.3.0"])
@pytest.mark.slow
def test_changes_to_a_released_database_are_undone(open_api, database_url, release):
    restore(release, database_url)
    api = open_api(database_url=database_url)
    rescoring.notice_settings(api.service)
    before = conclusions(api)
    first, second, *_ = names = [each["well"] for each in before["fleet"]]
    for answer in (
        api.put(f"/v1/wells/{first}", json=WELL | {"tubing_id": "1.38 in"}),
        api.put(f"/v1/wells/{second}/snooze", json={"until_worse": True}),
        api.post(f"/v1/wells/{second}/rename", json={"name": "Renamed"}),
        api.post(f"/v1/wells/{first}/merge", json={"into": "Renamed"}),
        api.put("/v1/economics", json={"gas_price_per_mscf": 4}),
        *(api.delete(f"/v1/runs/{run['id']}") for run in items(api, "/v1/runs")[-1:]),
    ):
        answer.raise_for_status()
    for change in items(api, "/v1/changes"):
        api.post(f"/v1/changes/{change['id']}/undo").raise_for_status()
    for name, found in conclusions(api).items():
        assert found == before[name]
    for path in ("/changes", *(f"/wells/{name}/record" for name in names)):
        api.get(path).raise_for_status()
