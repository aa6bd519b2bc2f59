"""Short ways to use the API."""

import re

import sqlalchemy as sa

from liqload.service.use_cases import rescoring


def upload(api, content, **more):
    answer = api.post("/v1/runs", files={"file": ("daily.csv", content), **more})
    assert answer.status_code in (201, 202), answer.text
    return answer.json()


def events(api):
    found = api.get("/v1/events", params={"limit": 1000}).json()["items"]
    return [(each["data"].get("well"), each["type"]) for each in found]


def select(api, query):
    with api.service.database.read() as connection:
        return [tuple(row) for row in connection.execute(sa.text(query))]


def post(api, items):
    answer = api.post("/v1/predictions/batch", json={"items": items})
    assert answer.status_code == 201, answer.text
    return answer.json()["items"]


def items(api, path, **query):
    answer = api.get(path, params={"limit": 1000} | query)
    assert answer.status_code == 200, answer.text
    return answer.json()["items"]


def fleet(api):
    return {each["well"]: each for each in items(api, "/v1/fleet")}


def current_rates(api, well):
    found = items(api, "/v1/predictions", well=well, current=True)
    return [each["gas_rate_mscf_d"] for each in sorted(found, key=lambda each: each["time"])]


def empty_the_queue(api):
    for _ in rescoring.work_off(api.service):
        pass


def metric(api, name):
    """None if it is absent. The name may have its labels."""
    found = re.search(rf"^liqload_{re.escape(name)} (\S+)$", api.get("/metrics").text, re.M)
    return found and float(found[1])
