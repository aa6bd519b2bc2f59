"""What each role may do, as a key and as a person, and what its pages offer."""

import re
from urllib.parse import urlsplit

import pytest
from fastapi.routing import iter_route_contexts

from liqload.service.http.parameters import SESSION_COOKIE
from liqload.service.language.roles import ROLE_OF_SCOPE
from liqload.service.language.times import now
from liqload.service.server.access import role_needed
from liqload.service.store.tables import sessions
from liqload.service.use_cases import keys
from liqload.service.use_cases.sign_on import Person
from tests.support.asking import items, upload
from tests.support.inputs import LOADED, SLUMPING, recent_csv, sized
from tests.support.sign_on import GROUPS, sign_on

FOR_ANYONE = {"POST /sign-in", "POST /sign-out"}
FOR_READERS = {"POST /v1/flow/{model}"}
FOR_OPERATORS = {
    "POST /v1/wells/{well}/actions",
    "POST /v1/events/{id}/acknowledge",
    "PUT /v1/wells/{well}/snooze",
    "DELETE /v1/wells/{well}/snooze",
    "POST /wells/{well}/actions",
    "POST /alerts/acknowledge",
    "POST /wells/{well}/snooze",
    "POST /wells/{well}/wake",
    "POST /chosen-wells",
}


@pytest.fixture
def open_closed(open_api, monkeypatch):
    """Makes a client of a service with single sign-on, whose provider is never asked."""
    monkeypatch.setenv("SECRET", "hush")
    return lambda **more: open_api(
        public_url="http://localhost", sign_on=sign_on("http://127.0.0.1:1", **more)
    )


def become(api, role, name="pat@field.example"):
    token = keys.sign_in_person(api.service, Person(name, GROUPS[f"{role}s"]))
    api.cookies.set(SESSION_COOKIE, token)


@pytest.mark.parametrize("kind", ["key", "person"])
@pytest.mark.parametrize("scope", ROLE_OF_SCOPE)
def test_every_write_route_refuses_a_role_that_is_too_low(open_closed, scope, kind):
    api, role = open_closed(), ROLE_OF_SCOPE[scope]
    if kind == "key":
        api.headers["Authorization"] = f"Bearer {keys.create(api.service, 'pat', scope)}"
    else:
        become(api, role)
    writes = {
        f"{method} {route.path_format}"
        for route in iter_route_contexts(api.app.routes)
        for method in route.methods or ()
        if method not in ("GET", "HEAD")
    } - FOR_ANYONE
    assert len(writes) > 50
    let_in = set()
    for write in writes:
        method, path = re.sub(r"{\w+}", "1", write).split()
        status = api.request(method, path, follow_redirects=False).status_code
        assert status < 500 and status != 401, write
        if status != 403:
            let_in.add(write)
    allowed = {"reader": FOR_READERS, "operator": FOR_READERS | FOR_OPERATORS, "engineer": writes}
    assert let_in == allowed[role]


def test_a_wells_name_cannot_pass_for_an_operators_route(open_closed):
    become(api := open_closed(), "operator")
    for method in ("PUT", "DELETE"):
        assert api.request(method, "/v1/wells/A%2Fsnooze").status_code == 403
    assert api.post("/v1/wells/A/actions/1/actions").status_code == 403


def test_an_operators_work_is_recorded_under_their_name(open_closed, cli):
    become(api := open_closed(), "engineer")
    upload(api, recent_csv({"A/1": SLUMPING}))
    become(api, "operator", "otto@field.example")
    done = {"day": "2024-01-05", "action": "swabbed"}
    assert api.post("/v1/wells/A%2F1/actions", json=done).json()["created_by"].startswith("otto@")
    alert = items(api, "/v1/alerts", open=True)[0]["id"]
    assert api.post(f"/v1/events/{alert}/acknowledge").json()["acknowledged_by"].startswith("otto@")
    refused = api.post("/wells/A%2F1/retire").text
    assert "Nothing was saved" in refused and "Sign out" in refused and "key" not in refused

    key = cli("keys", "create", "truck", "--scope", "operator").out.strip()
    api.headers["Authorization"] = f"Bearer {key}"
    snoozed = api.put("/v1/wells/A%2F1/snooze", json={"until_worse": True})
    assert snoozed.json()["created_by"] == "truck"
    assert "this needs 'write'" in api.delete("/v1/wells/A%2F1").json()["detail"]


@pytest.mark.parametrize(
    ("role", "needed"), [("reader", set()), ("operator", {"operator"})], ids=["reader", "operator"]
)
def test_pages_offer_only_what_the_role_may_do(open_closed, role, needed):
    become(api := open_closed(), "engineer")
    upload(api, recent_csv({"A": SLUMPING, "B": SLUMPING}))
    assert api.post("/wells/A/actions", data={"day": "2024-01-05", "action": "swabbed"}).is_success
    api.put("/v1/wells/B/snooze", json={"until_worse": True})
    become(api, role)
    pages, offered = ["/", "/upload", "/wells/A/edit"], set()
    for path in pages:
        text = api.get(path).text
        assert f"pat@field.example · {role}" in text and "his key" not in text, path
        links = re.findall(r'<a [^>]*href="(/(?!v1|docs)[^"?#.]*)["?#]', text)
        pages += sorted(set(links) - set(pages))
        for tag, inside in re.findall(r'<form ([^>]*method="post"[^>]*)>(.*?)</form>', text, re.S):
            if "<button" in inside and not re.match("<fieldset[^>]* disabled", inside):
                offered.add(found[1] if (found := re.search('action="(.*?)"', tag)) else path)
    assert len(pages) > 15
    assert {role_needed("POST", path) for path in offered - {"/sign-out"}} == needed
    if needed:
        forms = "/chosen-wells /alerts/acknowledge /wells/A/actions /wells/A/snooze /wells/B/wake"
        assert offered >= set(forms.split())


def test_a_session_follows_the_settings(open_closed, open_api):
    become(api := open_closed(), "engineer")
    demoted = open_closed(engineers=[], readers=GROUPS["engineers"])
    dropped, without = open_closed(engineers=[]), open_api()
    keys.create(api.service, "admin", "write")
    statuses = []
    for client in (api, demoted, dropped, without):
        client.cookies = api.cookies
        statuses.append(client.put("/v1/economics", json={}).status_code)
    assert statuses == [200, 403, 401, 401]


def test_two_people_may_use_one_idempotency_key(open_closed):
    api, retry = open_closed(), {"Idempotency-Key": "1"}
    for name in ("A", "B"):
        become(api, "engineer", name)
        answer = api.post("/v1/predictions", json=sized(name, 0, LOADED), headers=retry)
        assert answer.json()["well"] == name


@pytest.mark.parametrize(
    ("referer", "back"),
    [
        ("http://localhost/gas/wells/A%2F1?units=metric", "/gas/wells/A%2F1?units=metric"),
        ("http://localhost/gas//x.example", "/gas/"),
        ("http://localhost/gasworks/", "/gas/"),
        ("", "/gas/"),
    ],
)
def test_an_ended_session_says_nothing_was_saved_and_leads_back(open_api, referer, back):
    api = open_api(path_prefix="/gas")
    key = keys.create(api.service, "me", "write")
    api.post("/gas/sign-in", data={"key": key})
    with api.service.database.write() as connection:
        connection.execute(sessions.update().values(expires_at=now()))
    page = api.post("/gas/prices", data={"currency": "EUR"}, headers={"Referer": referer})
    assert urlsplit(str(page.url)).path == "/gas/sign-in" and "nothing was saved" in page.text
    form = {"key": key, "next": re.search('name="next" value="(.*?)"', page.text)[1]}
    assert api.post("/gas/sign-in", data=form, follow_redirects=False).headers["location"] == back
    assert "EUR" not in api.get("/gas/v1/economics").text
