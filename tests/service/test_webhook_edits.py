"""Where a webhook's waiting messages go when the settings change. Nothing is sent."""

import pytest

from liqload.service.jobs import delivering
from liqload.service.settings import Settings, Webhook
from liqload.service.store import deliveries, events
from liqload.service.use_cases.service import Service


def start(folder, hooks):
    """Start with webhooks written as "name:path", and return the service."""
    webhooks = [
        Webhook(name=name or None, url=f"http://localhost/{path}", secret_env="SECRET")
        for name, path in (each.split(":") for each in hooks.split())
    ]
    service = Service(Settings(database_url=f"sqlite:///{folder}/a.db", webhooks=webhooks))
    service.database.migrate()
    delivering.enrol(service)
    return service


@pytest.mark.parametrize(
    ("starts", "has_the_message"),
    [
        (["a:1", "b:1"], [True]),
        (["a:1", "a:2"], [True]),
        (["a:1", ":1"], [True]),
        ([":1", "b:1"], [True]),
        ([":1", ":2"], [True]),
        ([":1", "b:2"], [True]),
        (["a:1 b:2", "c:3 d:2"], [True, True]),
        (["a:1", "b:2 c:1"], [False, True]),
        (["a:1", "b:2 c:3"], [False, False]),
        (["a:1", "b:2 c:3", "a:1"], [True]),
        (["a:1", "", "b:2"], [False]),
    ],
)
@pytest.mark.slow
def test_a_waiting_message_follows_its_webhook(tmp_path, caplog, starts, has_the_message):
    service = start(tmp_path, starts[0])
    with service.database.write() as connection:
        events.add(connection, [("run.failed", {})])
    delivering.fan_out(service)
    for hooks in starts[1:]:
        service = start(tmp_path, hooks)
    with service.database.read() as connection:
        waiting = deliveries.waiting(connection)
    assert [each.label in waiting for each in service.settings.webhooks] == has_the_message
    assert any(has_the_message) or "has 1 message waiting" in caplog.text
