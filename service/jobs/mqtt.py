"""Keep an MQTT broker up to date: each well's state as a retained message, and each event.

What the broker holds is taken on trust only within one connection. Each new one publishes every
state again, and clears the names that no well in service has, so no outage leaves it wrong.
"""

import logging
import os
import ssl
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from typing import Any, NamedTuple
from urllib.parse import quote, unquote, urlsplit

import orjson
from paho.mqtt.client import Client
from paho.mqtt.enums import CallbackAPIVersion

from liqload.service.actions.service import Service
from liqload.service.jobs import delivering
from liqload.service.jobs.delivering import Outcome
from liqload.service.language.errors import InputError, UnavailableError
from liqload.service.language.presentation import present
from liqload.service.settings import Mqtt
from liqload.service.store import bulk, deliveries, events, fleet, names

_PORTS = {"mqtt": 1883, "mqtts": 8883}
_KEEPALIVE_S, _ANSWER_S, _LOOK_S, _RECONNECT_S = 20, 20, 1, 2
_AT_ONCE = 500
# They change with the clock, and a retained message does not.
_LEFT_OUT = ("data_age_days", "updating")
_log = logging.getLogger(__name__)


class _Broker(NamedTuple):
    host: str
    port: int
    tls: ssl.SSLContext | None
    user: str | None
    password: str | None


def broker_of(mqtt: Mqtt) -> _Broker:
    try:
        url = urlsplit(os.environ.get(mqtt.url_env, ""))
        port = url.port or _PORTS[url.scheme]
        if url.scheme not in _PORTS or not url.hostname:
            raise ValueError
    except (KeyError, ValueError):
        raise InputError(
            f"mqtt: set {mqtt.url_env} to mqtt://HOST, or mqtts://USER:PASSWORD@HOST for TLS"
        ) from None
    try:
        tls = ssl.create_default_context(cafile=mqtt.ca_file) if url.scheme == "mqtts" else None
    except OSError as error:
        raise InputError(f"mqtt: ca_file {mqtt.ca_file}: {error.strerror}") from None
    user, password = (text and unquote(text) for text in (url.username, url.password))
    return _Broker(url.hostname, port, tls, user, password)


def keep_up(
    service: Service, mqtt: Mqtt, is_my_turn: Callable[[], bool], stop: threading.Event
) -> None:
    """Until `stop`. Only one worker publishes, so that an old state cannot overtake a new one."""
    trouble = None
    while not stop.is_set():
        try:
            if is_my_turn():
                with _connected(mqtt) as client:
                    trouble, mirror = None, _Mirror(service, mqtt, client)
                    while is_my_turn() and not stop.is_set():
                        with suppress(UnavailableError):
                            mirror.update()
                        stop.wait(_LOOK_S)
        except OSError as error:
            if (outcome := Outcome(str(error) or type(error).__name__)) != trouble:
                _log.warning("%s cannot be reached: %s", mqtt.label, outcome.error)
            trouble = outcome
            _log_failure(service, mqtt, outcome)
        stop.wait(_RECONNECT_S)


def _log_failure(service: Service, mqtt: Mqtt, outcome: Outcome) -> None:
    """Among the deliveries, where the operator looks."""
    with suppress(UnavailableError):
        delivering.deliver_due(service, mqtt.label, lambda _: outcome, _AT_ONCE)


@contextmanager
def _connected(mqtt: Mqtt) -> Iterator[Client]:
    broker, status, answers = broker_of(mqtt), f"{mqtt.topic}/status", list[Any]()
    # With one id for all workers, the broker drops a frozen one when another takes over.
    client = Client(
        CallbackAPIVersion.VERSION2, f"liqload/{mqtt.topic}", reconnect_on_failure=False
    )
    client.will_set(status, "offline", qos=1, retain=True)
    client.username_pw_set(broker.user, broker.password)
    if broker.tls:
        client.tls_set_context(broker.tls)
    client.on_connect = lambda _client, _data, _flags, reason, _more: answers.append(reason)
    client.connect(broker.host, broker.port, _KEEPALIVE_S)
    client.loop_start()
    try:
        deadline = time.monotonic() + _ANSWER_S
        while not answers and client.socket() and time.monotonic() < deadline:
            time.sleep(0.02)
        if not answers or answers[0].is_failure:
            raise ConnectionError(str(answers[0]) if answers else "no answer")
        _publish(client, [(status, b"online")], retain=True)
        yield client
        _publish(client, [(status, b"offline")], retain=True)
        client.disconnect()
    finally:
        client.loop_stop()
        if link := client.socket():
            link.close()  # without a goodbye, so that the broker sends the will


def _publish(client: Client, messages: Iterable[tuple[str, bytes]], retain: bool = False) -> None:
    """Returns once the broker has acknowledged them all."""
    sent = [client.publish(topic, payload, qos=1, retain=retain) for topic, payload in messages]
    for each in sent:
        deadline = time.monotonic() + _ANSWER_S
        while client.is_connected() and not each.rc and not each.is_published():
            if time.monotonic() > deadline:
                raise TimeoutError("no answer")
            time.sleep(0.005)
    if not client.is_connected() or any(each.rc for each in sent):
        raise ConnectionError("the connection was lost")


class _Mirror:
    """What one connection has published: the version of each well, or None once it is cleared."""

    def __init__(self, service: Service, mqtt: Mqtt, client: Client) -> None:
        self._service, self._mqtt, self._client = service, mqtt, client
        self._published: dict[str, int | None] = {}
        with service.database.write() as connection:
            deliveries.resume(connection, mqtt.label)
            self._every_name = names.every_name(connection)

    def update(self) -> None:
        """States first, so that whoever hears an event finds the state that goes with it."""
        _publish(self._client, [])
        with self._service.database.read() as connection:
            gone = dict.fromkeys((*self._every_name, *self._published))
            wanted = gone | fleet.versions(connection)
        changed = [name for name, each in wanted.items() if self._published.get(name, -1) != each]
        for group in bulk.groups(changed, _AT_ONCE):
            with self._service.database.read() as connection:
                states = {each["well"]: each for each in fleet.named(connection, group)}
            messages = [(self._topic(name), self._state(states.get(name))) for name in group]
            _publish(self._client, messages, retain=True)
            self._published |= {name: wanted[name] for name in group}
        delivering.deliver_due(self._service, self._mqtt.label, self._send, _AT_ONCE)

    def _topic(self, well: str) -> str:
        return f"{self._mqtt.topic}/wells/{quote(well, safe='')}"

    def _state(self, entry: fleet.FleetEntry | None) -> bytes:
        """An empty message makes the broker forget the topic."""
        if entry is None:
            return b""
        kept = {name: value for name, value in entry.items() if name not in _LEFT_OUT}
        return orjson.dumps(present(kept, self._mqtt.units))

    def _send(self, told: list[events.Event]) -> Outcome:
        topic, units = f"{self._mqtt.topic}/events", self._mqtt.units
        messages = [(f"{topic}/{e['type']}", orjson.dumps(present(e, units))) for e in told]
        _publish(self._client, messages)
        return Outcome()
