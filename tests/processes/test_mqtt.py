"""Against a Mosquitto of the test's own, which asks for TLS and a password."""

import json
import os
import shutil
import socket
import subprocess
from contextlib import contextmanager, suppress

import pytest
from paho.mqtt.client import CallbackAPIVersion, Client

from tests.conftest import unavailable
from tests.support.inputs import LOADED, SLUMPING, UNLOADED, csv_of, recent_csv
from tests.support.network import certificate, free_port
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
            f"persistence true\npersistence_location {folder}/\n"
        )
        (folder / "liqload.toml").write_text(f'[mqtt]\nurl_env = "BROKER"\nca_file = "{public}"')
        self._certificate = public

    @contextmanager
    def running(self):
        """Gives what a subscriber holds: the last message on each topic."""
        with Process(self.folder, MOSQUITTO, "-c", "broker.conf") as broker:
            eventually(self._is_listening)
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
        client.tls_set(str(self._certificate))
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
        unavailable("needs Mosquitto")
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
            assert (event.qos, json.loads(event.payload)["data"]["lost_rate_mscf_d"]) == (1, 400)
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
