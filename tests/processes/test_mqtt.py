"""Against a Mosquitto of the test's own, which asks for TLS and a password."""

import json
import os
import re
import shutil
import signal
import socket
import subprocess
from contextlib import contextmanager, suppress

import pytest
from paho.mqtt.client import CallbackAPIVersion, Client

from liqload.service.jobs.mqtt_connection import broker_of, connected
from liqload.service.language.errors import InputError
from liqload.service.settings import Mqtt
from tests.support.asking import items, upload
from tests.support.inputs import LOADED, SLUMPING, UNLOADED, csv_of, recent_csv
from tests.support.network import Proxy, certificate, free_port
from tests.support.processes import Process, eventually, server, worker

MOSQUITTO = shutil.which("mosquitto", path=f"{os.environ['PATH']}:/usr/sbin")
PASSWORD = "p@ss/word"


class Broker:
    def __init__(self, folder):
        self.folder, self.port = folder, free_port()
        self.url = f"mqtts://me:p%40ss%2Fword@localhost:{self.port}"
        public, private = certificate(folder)
        subprocess.run(
            ["mosquitto_passwd", "-c", "-b", folder / "users", "me", PASSWORD], check=True
        )
        (folder / "broker.conf").write_text(
            f"user root\nlistener {self.port} 127.0.0.1\npassword_file {folder}/users\n"
            f"certfile {public}\nkeyfile {private}\n"
            "max_inflight_messages 3\n"
            f"persistence true\npersistence_location {folder}/\n"
        )
        (folder / "liqload.toml").write_text(f'[mqtt]\nurl_env = "BROKER"\nca_file = "{public}"')
        self._certificate, self.key = public, private

    def add(self, file, lines):
        with (self.folder / file).open("a") as settings:
            settings.write(f"\n{lines}\n")

    @contextmanager
    def running(self):
        """Gives what a subscriber holds: the last message on each topic."""
        with Process(self.folder, MOSQUITTO, "-c", "broker.conf") as broker:
            eventually(self._is_listening)
            self.process = broker
            with self.subscriber() as heard:
                yield heard
            broker.process.terminate()
            broker.process.wait()

    def _is_listening(self):
        with suppress(OSError), socket.create_connection(("127.0.0.1", self.port)):
            return True

    @contextmanager
    def subscriber(self):
        heard, client = {}, Client(CallbackAPIVersion.VERSION2)
        client.username_pw_set("me", PASSWORD)
        client.tls_set(str(self._certificate), str(self._certificate), str(self.key))
        client.on_connect = lambda *_: client.subscribe("#", qos=1)
        client.on_message = lambda _, __, message: heard.update({message.topic: message})
        client.connect("localhost", self.port)
        client.loop_start()
        try:
            yield heard
        finally:
            client.disconnect()
            client.loop_stop()


@pytest.fixture
def broker(tmp_path):
    if not MOSQUITTO:
        pytest.skip("needs Mosquitto")
    return Broker(tmp_path)


def states(heard):
    wells = [m.payload for topic, m in dict(heard).items() if topic.startswith("liqload/wells/")]
    return {state["well"]: state["status"] for state in map(json.loads, filter(None, wells))}


def status(heard):
    return "liqload/status" in heard and heard["liqload/status"].payload.decode()


def test_states_are_retained_under_safe_topics_and_a_kill_sends_the_will(tmp_path, broker):
    names = ["a/+/#", "<b>@here\\r\\n", "$SYS"]
    with broker.running() as heard:
        with server(tmp_path, BROKER=broker.url) as running:
            readings = recent_csv(dict.fromkeys(names, SLUMPING))
            running.ready().client.post("/v1/runs", files={"file": readings})
            event = eventually(lambda: heard.get("liqload/events/well.slumping"))
            lost = json.loads(event.payload)["data"]["lost_rate_mscf_d"]
            assert (event.qos, lost) == (1, pytest.approx(400, rel=1e-3))
            with broker.subscriber() as late:
                eventually(lambda: states(late) == dict.fromkeys(names, "loaded") and status(late))
            assert {topic.count("/") for topic in late} == {1, 2}
            assert (late["liqload/wells/a%2F%2B%2F%23"].retain, status(late)) == (True, "online")
            assert "p%40ss" not in running.log
        eventually(lambda: status(heard) == "offline")


def test_after_an_outage_the_broker_holds_the_true_state(tmp_path, broker, api):
    def store(rates, first_day):
        api.post("/v1/runs", files={"file": csv_of(rates, first_day)})

    store({name: [UNLOADED] for name in "ABCD"}, 0)
    with worker(tmp_path, BROKER=broker.url), broker.running() as heard:
        eventually(lambda: len(states(heard)) == 4)
    store({"A": [LOADED] * 2}, 1)
    api.delete("/v1/wells/B")
    api.post("/v1/wells/C/rename", json={"name": "E"})
    truth = {"A": "loaded", "D": "unloaded", "E": "unloaded"}

    with worker(tmp_path, BROKER=broker.url, worker_timeout_seconds=2):
        eventually(lambda: any(d["attempts"] for d in api.get("/v1/deliveries").json()["items"]))
        with broker.running() as heard:
            eventually(lambda: states(heard) == truth)
            eventually(lambda: api.get("/v1/deliveries?state=delivered").json()["items"])
        (tmp_path / "mosquitto.db").unlink()  # this time it forgets
        with broker.running() as heard:
            eventually(lambda: states(heard) == truth and status(heard) == "online")
            api.delete("/v1/wells/D")
            eventually(lambda: states(heard).keys() == {"A", "E"})


def test_what_the_access_list_refuses_is_not_delivered_until_it_is_allowed(tmp_path, broker):
    """The broker asks for a client certificate too."""
    (tmp_path / "acl").write_text("user localhost\ntopic read #\ntopic liqload/events/well.loaded")
    broker.add("broker.conf", "acl_file acl\ncafile localhost.crt\nrequire_certificate true")
    broker.add("broker.conf", "use_identity_as_username true")
    broker.add("liqload.toml", 'cert_file = "localhost.crt"\nkey_file = "localhost.key"')
    broker.add("liqload.toml", 'client_id = "north-site"')
    with (
        broker.running() as heard,
        server(tmp_path, BROKER=broker.url, webhook_retry_seconds=0.2) as running,
    ):
        client = running.ready().client
        upload(client, recent_csv(dict.fromkeys("ABCDEF", SLUMPING)))
        taken = eventually(lambda: items(client, "/v1/deliveries", state="delivered"))
        kinds = {each["id"]: each["type"] for each in items(client, "/v1/events")}
        assert [kinds[each["event_id"]] for each in taken] == ["well.loaded"] * 6
        refused = items(client, "/v1/deliveries", state="pending")
        assert "(Not authorized)" in refused[0]["attempts"][-1]["error"]
        assert "refused a message on liqload/wells/" in running.log

        broker.add("acl", "topic liqload/#")
        broker.process.process.send_signal(signal.SIGHUP)
        eventually(lambda: not items(client, "/v1/deliveries", state="pending"))
        eventually(lambda: len(states(heard)) == 6)
        assert broker.process.log.count(" as north-site (p5") == 1


@pytest.mark.parametrize(("limit", "payload"), [(128, 120), (1000, 991), (20_000, 19_990)])
def test_a_packet_may_just_fill_the_brokers_limit(broker, monkeypatch, limit, payload):
    """By section 3.3 of MQTT 5, these payloads on topic "a" make packets of exactly the limit."""
    broker.add("broker.conf", f"max_packet_size {limit}")
    monkeypatch.setenv("BROKER", broker.url)
    mqtt = Mqtt(url_env="BROKER", ca_file=broker.folder / "localhost.crt")
    with broker.running() as heard, connected(mqtt, "site") as connection:
        assert connection.publish([("a", b"x" * payload)], retain=True) == {}
        eventually(lambda: "a" in heard)
        refused = connection.publish([("a", b"x" * (payload + 1)), ("b", b"x")], retain=True)
        assert list(refused) == [0] and f"needs {limit + 1:,} bytes" in refused[0]
        eventually(lambda: "b" in heard)
        assert heard["a"].payload == b""


def test_what_is_too_large_for_the_broker_is_named_and_the_connection_holds(tmp_path, broker, api):
    broker.add("broker.conf", "max_packet_size 500")
    with broker.running() as heard, worker(tmp_path, BROKER=broker.url) as running:
        eventually(lambda: status(heard) == "online")
        upload(api, recent_csv({"A": SLUMPING}))
        tried = eventually(lambda: [d for d in items(api, "/v1/deliveries") if d["attempts"]])
        assert "maximum packet size is 500" in tried[0]["attempts"][0]["error"]
        assert "A message on liqload/wells/A needs" in running.log
        assert (status(heard), broker.process.log.count(" as liqload")) == ("online", 1)


def test_two_sites_on_one_topic_both_stay_connected(tmp_path, broker):
    def connections():
        return re.findall(r" as (liqload\S+) ", broker.process.log)

    def site(name):
        return worker(tmp_path, BROKER=broker.url, database_url=f"sqlite:///{name}.db")

    with broker.running(), site("north"), site("south"):
        eventually(lambda: len(connections()) >= 2)
        assert len(set(connections())) == 2
        assert "already connected" not in broker.process.log


class WithoutMqtt5(Proxy):
    """Turns MQTT 5 away with `answer`, as an older broker does, and passes the rest on."""

    def __init__(self, target, answer):
        super().__init__(target)
        self._answer = answer

    def _pump(self, source, sink):
        with suppress(OSError):
            if b"MQTT\x05" in source.recv(64, socket.MSG_PEEK):
                source.sendall(self._answer)
                source.shutdown(socket.SHUT_WR)
            else:
                super()._pump(source, sink)
        with suppress(OSError):
            sink.shutdown(socket.SHUT_WR)  # after a reset too


@pytest.mark.parametrize("answer", [b"\x20\x02\x00\x01", b""], ids=["says so", "hangs up"])
def test_a_broker_without_mqtt_5_gets_3_1_1(broker, monkeypatch, caplog, answer):
    broker.add("broker.conf", f"listener {(plain := free_port())} 127.0.0.1")
    (old := WithoutMqtt5(("127.0.0.1", plain), answer)).connect()
    monkeypatch.setenv("BROKER", f"mqtt://me:p%40ss%2Fword@127.0.0.1:{old.port}")
    with broker.running() as heard, connected(Mqtt(url_env="BROKER"), "site"):
        eventually(lambda: status(heard) == "online")
    old.cut()
    assert "3.1.1 is used" in caplog.text


def test_in_3_1_1_a_hang_up_names_the_packets_size(broker, monkeypatch):
    broker.add("broker.conf", f"max_packet_size 500\nlistener {(plain := free_port())} 127.0.0.1")
    (old := WithoutMqtt5(("127.0.0.1", plain), b"")).connect()
    monkeypatch.setenv("BROKER", f"mqtt://me:p%40ss%2Fword@127.0.0.1:{old.port}")
    with (
        broker.running(),
        pytest.raises(ConnectionError, match=r"1,009 bytes.* maximum packet size"),
        connected(Mqtt(url_env="BROKER"), "site") as connection,
    ):
        connection.publish([("a", b"x" * 1000)], retain=False)
    old.cut()


@pytest.mark.parametrize(("scheme", "said"), [("mqtt", "needs TLS"), ("mqtts", "PEM files")])
def test_a_client_certificate_that_cannot_be_used_is_refused(tmp_path, monkeypatch, scheme, said):
    monkeypatch.setenv("BROKER", f"{scheme}://localhost")
    with pytest.raises(InputError, match=said):
        broker_of(Mqtt(url_env="BROKER", cert_file=tmp_path / "missing.crt"))
