"""Deliver each target's events at least once, backing off from one that fails."""

from collections.abc import Callable, Iterator
from datetime import timedelta
from typing import NamedTuple

from liqload.service.actions.service import Service
from liqload.service.language.errors import UnavailableError
from liqload.service.language.presentation import time_text
from liqload.service.language.times import now
from liqload.service.settings import Settings
from liqload.service.store import deliveries, events
from liqload.service.store.deliveries import Audience

_LONGEST_WAIT_S = 3600
_LONGEST_ASKED_WAIT_S = 86_400


class Outcome(NamedTuple):
    """Of one attempt. With no error, the events were taken.

    The target may ask to be left alone for `wait_s`, or say that it `is_gone` for good.
    """

    error: str | None = None
    status_code: int | None = None
    wait_s: float = 0
    is_gone: bool = False


Send = Callable[[list[events.Event]], Outcome]


def audiences(settings: Settings) -> Iterator[Audience]:
    yield from (Audience(each.label) for each in (*settings.webhooks, settings.mqtt) if each)
    for each in settings.notifications:
        wait = timedelta(seconds=each.gather_seconds)
        yield Audience(each.label, each.events, each.field, is_people=True, wait=wait)


def enrol(service: Service) -> None:
    """A webhook keeps its queue when it is given a name, and gets a fresh start at a new URL."""
    with service.database.write() as connection:
        known = deliveries.progress(connection)
        for each in service.settings.webhooks:
            if each.label not in known and each.address in known:
                deliveries.rename(connection, each.address, each.label)
            elif each.label in known and known[each.label].address not in (None, each.address):
                deliveries.resume(connection, each.label)
        deliveries.fan_out(connection, audiences(service.settings))
        for each in service.settings.webhooks:
            deliveries.mark(connection, each.label, address=each.address)


def fan_out(service: Service) -> None:
    """Queue the events that are new, for every target."""
    wanted = list(audiences(service.settings))
    with service.database.read() as connection:
        latest, known = events.last_id(connection), deliveries.progress(connection)
    if any(each.label not in known or known[each.label].event_id < latest for each in wanted):
        with service.database.write() as connection:
            deliveries.fan_out(connection, wanted)


def deliver_due(service: Service, label: str, send: Send, at_once: int = 1) -> None:
    """After a failure the whole target is left alone, for twice as long each time."""
    while True:
        with service.database.read() as connection:
            if not deliveries.is_due(connection, label):
                return
            if not (tried := deliveries.pending(connection, label, at_once)):
                return
            failures = deliveries.progress(connection)[label].failures
            told = events.by_id(connection, {each["event_id"] for each in tried})
        started, outcome, retry_at = now(), _attempt(send, told), None
        if outcome.error:
            wait_s = service.settings.webhook_retry_seconds * 2 ** min(failures, 30)
            wait_s = max(min(wait_s, _LONGEST_WAIT_S), min(outcome.wait_s, _LONGEST_ASKED_WAIT_S))
            retry_at = now() + timedelta(seconds=wait_s)
        attempt = deliveries.Attempt(
            time=time_text(started), status_code=outcome.status_code, error=outcome.error
        )
        with service.database.write() as connection:
            deliveries.log_attempt(connection, tried, attempt, retry_at)
            deliveries.mark(
                connection, label, failures=failures + 1 if retry_at else 0, retry_at=retry_at
            )
            if outcome.is_gone:
                deliveries.mark(connection, label, paused_at=now())
            elif retry_at:
                deliveries.give_up(connection, label)


def _attempt(send: Send, told: list[events.Event]) -> Outcome:
    """Whatever goes wrong is a failed attempt. Its text is not kept, as it may hold the URL."""
    try:
        return send(told)
    except UnavailableError:
        raise
    except Exception as error:
        return Outcome(type(error).__name__)
