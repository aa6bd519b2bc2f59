"""Connect to an MQTT broker, and publish messages that it accepts or refuses one by one."""

import logging
import math
import os
import ssl
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing, contextmanager
from typing import Any, NamedTuple
from urllib.parse import unquote, urlsplit

from paho.mqtt.client import Client
from paho.mqtt.enums import CallbackAPIVersion, MQTTProtocolVersion
from paho.mqtt.reasoncodes import ReasonCode

from liqload.service.language.errors import InputError
from liqload.service.settings import Mqtt

_PORTS = {"mqtt": 1883, "mqtts": 8883}
_KEEPALIVE_S = 20  # between pings on an idle connection
_ANSWER_S = 20  # the longest wait for the broker
_MOST_UNANSWERED = 20
_log = logging.getLogger(__name__)


class Broker(NamedTuple):
    host: str
    port: int
    tls: ssl.SSLContext | None
    user: str | None
    password: str | None


class _VersionError(ConnectionError):
    """A failure to connect that may mean the broker does not know this version of MQTT."""


def broker_of(mqtt: Mqtt) -> Broker:
    """Return the broker's address and credentials, or raise InputError if they cannot be used."""
    try:
        url = urlsplit(os.environ.get(mqtt.url_env, ""))
        port = url.port or _PORTS[url.scheme]
        if url.scheme not in _PORTS or not url.hostname or "@" in "".join(url[2:]):
            raise ValueError
    except (KeyError, ValueError):
        raise InputError(
            f"mqtt: set {mqtt.url_env} to mqtt://HOST, or mqtts://USER:PASSWORD@HOST for TLS. "
            "Percent-encode the password."
        ) from None
    if mqtt.cert_file and url.scheme != "mqtts":
        raise InputError(f"mqtt: cert_file needs TLS. Start {mqtt.url_env} with mqtts://.")
    user, password = (text and unquote(text) for text in (url.username, url.password))
    return Broker(url.hostname, port, _tls(mqtt) if url.scheme == "mqtts" else None, user, password)


def _tls(mqtt: Mqtt) -> ssl.SSLContext:
    try:
        context = ssl.create_default_context(cafile=mqtt.ca_file)
    except OSError as error:
        raise InputError(f"mqtt: ca_file {mqtt.ca_file}: {error.strerror}") from None
    if mqtt.cert_file:
        try:  # with no password at all, OpenSSL would ask for one on the terminal
            context.load_cert_chain(mqtt.cert_file, mqtt.key_file, password="")
        except OSError as error:
            raise InputError(
                f"mqtt: The certificate {mqtt.cert_file} or its key cannot be used "
                f"({error.strerror}). Set cert_file and key_file to PEM files that belong "
                "together, with no password on the key."
            ) from None
    return context


def _packet_bytes(topic: str, payload: bytes) -> int:
    """Return the size of an MQTT 5 PUBLISH packet at QoS 1, with no properties."""
    rest = 2 + len(topic.encode()) + 2 + 1 + len(payload)  # the topic, id, properties and payload
    return 1 + math.ceil(rest.bit_length() / 7) + rest  # the length takes seven bits to a byte


class Connection:
    """A connection to an MQTT broker, whose last will sets the `status` topic to offline."""

    def __init__(
        self, broker: Broker, client_id: str, status: str, version: MQTTProtocolVersion
    ) -> None:
        self._client = client = Client(
            CallbackAPIVersion.VERSION2, client_id, protocol=version, reconnect_on_failure=False
        )
        self._news = threading.Event()
        self._greeting: ReasonCode | None = None
        self._answers: dict[int, ReasonCode] = {}
        self._sizes: dict[int, int] = {}  # of the packets last sent, by id
        self._most_unanswered = _MOST_UNANSWERED
        self._most_bytes: int | None = None
        client.will_set(status, "offline", qos=1, retain=True)
        client.username_pw_set(broker.user, broker.password)
        if broker.tls:
            client.tls_set_context(broker.tls)
        client.on_connect, client.on_publish = self._on_connect, self._on_publish
        client.connect(broker.host, broker.port, _KEEPALIVE_S)
        client.loop_start()
        try:
            self._await_greeting()
        except OSError:
            self.close()
            raise

    def _on_connect(self, _: Client, __: Any, ___: Any, reason: ReasonCode, limits: Any) -> None:
        # An MQTT 5 broker hangs up on a client that goes over either of these limits.
        self._most_bytes = getattr(limits, "MaximumPacketSize", None)
        allowed = getattr(limits, "ReceiveMaximum", _MOST_UNANSWERED)
        self._most_unanswered, self._greeting = min(allowed, _MOST_UNANSWERED), reason
        self._news.set()

    def _on_publish(self, _: Client, __: Any, id_: int, reason: ReasonCode, ___: Any) -> None:
        self._answers[id_] = reason
        self._news.set()

    def _await_greeting(self) -> None:
        self._wait(lambda: self._greeting is not None)
        if self._greeting is None:
            raise _VersionError(
                "The broker hung up without an answer. "
                "Check whether it needs mqtts:// or a client certificate."
            )
        if self._greeting == "Unsupported protocol version":
            raise _VersionError(str(self._greeting))
        if self._greeting.is_failure:
            raise ConnectionError(str(self._greeting))

    def _wait(self, is_done: Callable[[], bool]) -> None:
        """Wait until `is_done()` or the connection is lost, or else raise TimeoutError."""
        deadline = time.monotonic() + _ANSWER_S
        while not is_done() and self._client.socket():
            if time.monotonic() > deadline:
                raise TimeoutError("no answer")
            self._news.wait(0.02)
            self._news.clear()

    def check(self) -> None:
        """Raise ConnectionError if the connection has been lost."""
        if self._client.is_connected() and self._client.socket():
            return
        unanswered = [size for id_, size in self._sizes.items() if id_ not in self._answers]
        if unanswered and self._most_bytes is None:  # in 3.1.1 a broker cannot state its limit
            raise ConnectionError(
                f"the connection was lost while sending up to {max(unanswered):,} bytes in a "
                "packet. If this goes on, raise the broker's maximum packet size."
            )
        raise ConnectionError("the connection was lost")

    def publish(self, messages: Iterable[tuple[str, bytes]], retain: bool) -> dict[int, str]:
        """Publish (topic, payload) pairs, and return why any was refused, by its position.

        In MQTT 3.1.1 a broker has no way to refuse one, and says that it took them all.
        """
        sent: list[tuple[int, str, int]] = []
        too_large, answers, most = {}, self._answers, self._most_bytes or math.inf
        answers.clear()
        self._sizes.clear()
        for place, (topic, payload) in enumerate(messages):
            if (size := _packet_bytes(topic, payload)) > most:
                too_large[place] = (
                    f"A message on {topic} needs {size:,} bytes, and the broker's maximum packet "
                    f"size is {most:,}. Raise that limit."
                )
                payload = b""  # clears the older retained message, which is no longer true
                if not retain or _packet_bytes(topic, payload) > most:
                    continue
            self._wait(lambda: len(sent) - len(answers) < self._most_unanswered)
            self.check()
            id_ = self._client.publish(topic, payload, qos=1, retain=retain).mid
            self._sizes[id_] = size
            sent.append((place, topic, id_))
        self._wait(lambda: len(answers) == len(sent))
        self.check()
        return {
            place: f"The broker refused a message on {topic} ({answers[id_]}). "
            "Check its access list and its limits."
            for place, topic, id_ in sent
            if answers[id_].is_failure
        } | too_large

    def disconnect(self) -> None:
        """Say goodbye, so that the broker does not publish the last will."""
        self._client.disconnect()

    def close(self) -> None:
        self._client.loop_stop()
        if link := self._client.socket():
            link.close()  # without a goodbye, so that the broker sends the will


@contextmanager
def connected(mqtt: Mqtt, client_id: str) -> Iterator[Connection]:
    """Connect to the broker with MQTT 5, or else 3.1.1, for the length of a `with` block.

    The status topic says "online" meanwhile, and "offline" afterwards.
    """
    broker, status = broker_of(mqtt), f"{mqtt.topic}/status"
    try:
        connection = Connection(broker, client_id, status, MQTTProtocolVersion.MQTTv5)
    except _VersionError:
        connection = Connection(broker, client_id, status, MQTTProtocolVersion.MQTTv311)
        _log.warning(
            "The MQTT broker did not accept MQTT 5, so 3.1.1 is used. A message that its access "
            "list drops will count as delivered; subscribe to the topics to check them."
        )
    with closing(connection):
        if refused := connection.publish([(status, b"online")], retain=True):
            _log.warning("%s", refused[0])
        yield connection
        connection.publish([(status, b"offline")], retain=True)
        connection.disconnect()
