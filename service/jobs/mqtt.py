"""Keep an MQTT broker up to date: each well's state as a retained message, and each event.

The broker is trusted to hold what it was sent only within one connection. Each new one publishes
every state again, and clears the names that no well in service has, so no outage leaves it wrong.
"""

import logging
import secrets
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from urllib.parse import quote

import orjson

from liqload.service.jobs import delivering
from liqload.service.jobs.delivering import AttemptResult
from liqload.service.jobs.mqtt_connection import Connection, connected
from liqload.service.language.errors import UnavailableError
from liqload.service.language.presentation import present
from liqload.service.settings import Mqtt
from liqload.service.store import bulk, deliveries, events, fleet, names
from liqload.service.use_cases.service import Service

_POLL_S = 1  # between looks for changed wells
_RECONNECT_S = 2
_AT_ONCE = 500
_STALE = -1  # the version of a well whose state has to be published
# These can change while the well does not, so a retained message would go stale.
_LEFT_OUT = ("data_age_days", "updating", "next_step", "next_step_reason", "lost_value_per_day")
_log = logging.getLogger(__name__)


def keep_up(
    service: Service, mqtt: Mqtt, is_my_turn: Callable[[], bool], stop: threading.Event
) -> None:
    """Publish wells' states and events to the MQTT broker until `stop`, reconnecting as needed.

    Only one worker publishes, so that an old state cannot overtake a new one.
    """
    last_failure = None
    while not stop.is_set():
        try:
            if is_my_turn():
                with connected(mqtt, _client_id(service, mqtt)) as broker:
                    last_failure, mirror = None, _Mirror(service, mqtt, broker)
                    while is_my_turn() and not stop.is_set():
                        with suppress(UnavailableError):
                            mirror.update()
                        stop.wait(_POLL_S)
        except OSError as error:
            if (outcome := AttemptResult(str(error) or type(error).__name__)) != last_failure:
                _log.warning("%s cannot be reached: %s", mqtt.label, outcome.error)
            last_failure = outcome
            _log_failure(service, mqtt, outcome)
        stop.wait(_RECONNECT_S)


def _log_failure(service: Service, mqtt: Mqtt, outcome: AttemptResult) -> None:
    """Log a failed attempt at any events that are due, where the operator will look."""
    with suppress(UnavailableError):
        delivering.deliver_due(service, mqtt.label, lambda _: outcome, _AT_ONCE)


def _client_id(service: Service, mqtt: Mqtt) -> str:
    """Return the client id from the settings, or else a random one kept in the database.

    A broker drops a client when another connects with its id. So a site's workers share one, which
    drops a frozen worker when another takes over, and two sites differ.
    """
    if mqtt.client_id:
        return mqtt.client_id
    with service.database.write() as connection:
        if not (kept := deliveries.progress(connection)[mqtt.label].address):
            kept = f"liqload{secrets.token_hex(8)}"  # any broker allows 23 letters and digits
            deliveries.mark(connection, mqtt.label, address=kept)
    return kept


class _Mirror:
    """Keeps the broker's copy of the wells' states up to date over one connection.

    It remembers the version of each well that it published, or None once the well is cleared.
    """

    def __init__(self, service: Service, mqtt: Mqtt, broker: Connection) -> None:
        self._service, self._mqtt, self._broker = service, mqtt, broker
        self._refused: set[str] = set()
        self._refusals, self._retry_at = 0, 0.0
        self._published: dict[str, int | None] = {}
        with service.database.write() as connection:
            deliveries.resume(connection, mqtt.label)
            self._every_name = names.every_name(connection)

    def update(self) -> None:
        """Publish changed states and then events, so that an event's state is there to find."""
        self._broker.check()
        if self._refused and time.monotonic() > self._retry_at:
            self._published |= dict.fromkeys(self._refused, _STALE)
            self._refused.clear()
        with self._service.database.read() as connection:
            gone = dict.fromkeys((*self._every_name, *self._published))
            wanted = gone | fleet.versions(connection)
        changed = [
            name for name, each in wanted.items() if self._published.get(name, _STALE) != each
        ]
        for group in bulk.groups(changed, _AT_ONCE):
            with self._service.database.read() as connection:
                states = {each["well"]: each for each in fleet.named(connection, group)}
            messages = [(self._topic(name), self._state(states.get(name))) for name in group]
            for place, why in self._broker.publish(messages, retain=True).items():
                self._retry_later(group[place], why)
            self._published |= {name: wanted[name] for name in group}
        delivering.deliver_due(self._service, self._mqtt.label, self._send, _AT_ONCE)

    def _retry_later(self, well: str, why: str) -> None:
        """Schedule another try at a refused state. Only the first before each retry is logged."""
        if not self._refused:
            _log.warning("%s", why)
            wait_s = delivering.back_off_s(self._service.settings, self._refusals)
            self._refusals, self._retry_at = self._refusals + 1, time.monotonic() + wait_s
        self._refused.add(well)

    def _topic(self, well: str) -> str:
        return f"{self._mqtt.topic}/wells/{quote(well, safe='')}"

    def _state(self, entry: fleet.FleetEntry | None) -> bytes:
        """Return a well's state as JSON or, given None, the empty message that clears it."""
        if entry is None:
            return b""
        kept = {name: value for name, value in entry.items() if name not in _LEFT_OUT}
        return orjson.dumps(present(kept, self._mqtt.units))

    def _send(self, batch: list[events.Event]) -> AttemptResult:
        topic, units = f"{self._mqtt.topic}/events", self._mqtt.units
        messages = [(f"{topic}/{e['type']}", orjson.dumps(present(e, units))) for e in batch]
        refused = self._broker.publish(messages, retain=False)
        return AttemptResult(refused={batch[place]["id"]: why for place, why in refused.items()})
