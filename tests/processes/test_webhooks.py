"""The rules of Standard Webhooks, against a receiver on loopback."""

import base64
import sqlite3
import time
from contextlib import closing
from email.utils import formatdate

import pytest

from tests.support.asking import items, metric, upload
from tests.support.inputs import LOADED, csv_of
from tests.support.network import SECRET, Receiver, certificate, free_port
from tests.support.processes import eventually, server

NEW_SECRET = "whsec_" + base64.b64encode(b"another, also only for the tests").decode()


@pytest.fixture
def serve(tmp_path):
    def start(url, more="", **settings):
        hook = f'[[webhooks]]\nurl = "{url}"\nsecret_env = "SECRET"\n{more}'
        (tmp_path / "liqload.toml").write_text(hook)
        return server(tmp_path, **{"SECRET": SECRET, "webhook_retry_seconds": 0.2} | settings)

    return start


def raise_events(running, count=1):
    upload(running.ready().client, csv_of({f"W{n}": [LOADED] * 2 for n in range(count)}))


def delivered(running):
    return items(running.client, "/v1/deliveries", state="delivered")


def attempts(running):
    return [one for each in items(running.client, "/v1/deliveries") for one in each["attempts"]]


def test_the_whole_endpoint_backs_off(serve):
    with Receiver(status=500) as receiver, serve(receiver.url) as running:
        raise_events(running, 40)
        eventually(lambda: len(receiver.times) == 5)
        assert receiver.times[4] - receiver.times[0] >= 0.2 + 0.4 + 0.8 + 1.6
        assert max(metric(running.client, name) or 0 for name in waits(running)) > 3
        receiver.status = 204
        eventually(lambda: len(delivered(running)) == 40)


def waits(running):
    labels = {each["webhook"] for each in items(running.client, "/v1/deliveries")}
    return [f'delivery_wait_seconds{{target="{label}"}}' for label in labels]


@pytest.mark.parametrize("status", [429, 503])
def test_retry_after_is_obeyed_in_seconds_and_as_a_date(serve, status):
    with Receiver(status=status) as receiver, serve(receiver.url) as running:
        running.ready()
        until = int(time.time()) + 6
        receiver.headers["Retry-After"] = "3" if status == 429 else formatdate(until, usegmt=True)
        raise_events(running, 2)
        eventually(lambda: attempts(running))
        receiver.status = 204
        eventually(lambda: len(delivered(running)) == 2)
    assert receiver.times[1] >= (receiver.times[0] + 3 if status == 429 else until)


def test_410_stops_it_until_it_is_resumed(serve, cli):
    with Receiver(status=410) as receiver, serve(receiver.url, 'name = "scada"') as running:
        raise_events(running, 3)
        eventually(lambda: metric(running.client, 'webhook_stopped{target="scada"}'))
        receiver.status = 204
        time.sleep(2)
        assert len(receiver.received) == 1
        assert "scada" in cli("webhooks", "list").out
        assert [cli("webhooks", "resume", name).code for name in ("other", "scada")] == [2, 0]
        eventually(lambda: len(delivered(running)) == 3)


def test_messages_that_waited_for_a_week_survive_a_failure_after_resuming(serve, cli, tmp_path):
    with Receiver(status=410) as receiver, serve(receiver.url, 'name = "scada"') as running:
        raise_events(running, 3)
        eventually(lambda: metric(running.client, 'webhook_stopped{target="scada"}'))
        with closing(sqlite3.connect(tmp_path / "liqload.db")) as database, database:
            database.execute("update deliveries set queued_at = datetime(queued_at, '-7 days')")
        receiver.status = 500
        cli("webhooks", "resume", "scada")
        eventually(lambda: len(receiver.received) > 1)
        receiver.status = 204
        eventually(lambda: len(delivered(running)) == 3)


def test_an_answer_may_take_15_seconds(serve):
    with Receiver() as receiver, serve(receiver.url) as running:
        receiver.delay_s = 15
        raise_events(running)
        assert eventually(lambda: attempts(running))[0]["status_code"] == 204


@pytest.mark.parametrize("known", [SECRET, NEW_SECRET], ids=["old", "new"])
def test_during_a_rotation_either_secret_will_do(serve, known):
    rotating = {"more": 'previous_secret_env = "OLD"', "SECRET": NEW_SECRET, "OLD": SECRET}
    with Receiver(secret=known) as receiver, serve(receiver.url, **rotating) as running:
        raise_events(running)
        assert eventually(lambda: attempts(running))[0]["status_code"] == 204


def test_pending_deliveries_follow_a_new_name_and_url_given_in_one_edit(serve):
    wrong = f"http://127.0.0.1:{free_port()}/"
    with serve(wrong, 'name = "old"', webhook_retry_seconds=3000) as running:
        raise_events(running, 2)
        eventually(lambda: attempts(running))
    with Receiver() as receiver, serve(receiver.url, 'name = "scada"') as running:
        eventually(lambda: len(delivered(running.ready())) == 2)


def test_only_the_systems_certificates_are_trusted(serve, tmp_path):
    tls = certificate(tmp_path)
    with Receiver(tls=tls) as receiver:
        with serve(receiver.url) as running:
            raise_events(running)
            assert eventually(lambda: attempts(running))[0]["error"] == "ConnectError"
        with serve(receiver.url, SSL_CERT_FILE=tls[0]) as running:
            eventually(lambda: delivered(running.ready()))


def test_a_bad_proxy_setting_is_a_failed_attempt(serve):
    proxy = {"HTTP_PROXY": "nonsense://127.0.0.1", "NO_PROXY": ""}
    with Receiver() as receiver, serve(receiver.url, **proxy) as running:
        raise_events(running)
        assert "proxy" in eventually(lambda: attempts(running))[0]["error"]
