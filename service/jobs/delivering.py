"""Deliver events at least once to each target: a webhook, a notification or the MQTT broker."""

import logging
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from datetime import timedelta
from typing import NamedTuple

from liqload.service.language.errors import UnavailableError
from liqload.service.language.presentation import counted, time_text
from liqload.service.language.times import now
from liqload.service.settings import Settings, Webhook
from liqload.service.store import deliveries, events
from liqload.service.store.deliveries import Audience
from liqload.service.use_cases.service import Service

_LONGEST_WAIT_S = 3600
_LONGEST_ASKED_WAIT_S = 86_400
_log = logging.getLogger(__name__)


class AttemptResult(NamedTuple):
    """The result of one attempt to deliver events. With no error, all but `refused` were taken.

    refused: the reason for each, by the event's id.
    wait_s, is_gone: the target asks to be left alone for so long, or for good.
    """

    error: str | None = None
    status_code: int | None = None
    wait_s: float = 0
    is_gone: bool = False
    refused: Mapping[int, str] = {}


Send = Callable[[list[events.Event]], AttemptResult]


def audiences(settings: Settings) -> Iterator[Audience]:
    """Yield each target in the settings, with the events that it subscribes to."""
    yield from (Audience(each.label) for each in (*settings.webhooks, settings.mqtt) if each)
    for each in settings.notifications:
        wait = timedelta(seconds=each.gather_seconds)
        yield Audience(each.label, each.events, each.field, is_people=True, wait=wait)


def enrol(service: Service) -> None:
    """Bring the stored list of targets into line with the settings.

    A webhook whose name or URL changes keeps its waiting messages. A new URL is tried at once.
    """
    webhooks = service.settings.webhooks
    with service.database.write() as connection:
        for old, new in _renamed(webhooks, deliveries.progress(connection)).items():
            _log.info("The webhook %s is now %s, and keeps its waiting messages.", old, new)
            deliveries.rename(connection, old, new)
        deliveries.fan_out(connection, audiences(service.settings))
        known, waiting = deliveries.progress(connection), deliveries.waiting(connection)
        for each in webhooks:
            if known[each.label].address != each.address:
                deliveries.resume(connection, each.label)
                deliveries.mark(connection, each.label, address=each.address)
        for label in _removed(webhooks, known):
            # With no address, it is not taken for a webhook that is added at some later start.
            deliveries.mark(connection, label, address=None)
            if label in waiting:
                _log.warning(
                    "The webhook %s is no longer in the settings, and has %s waiting. To have "
                    "them sent, put it back, and change one webhook at each restart.",
                    label,
                    counted(waiting[label][0], "message"),
                )


def _removed(webhooks: Sequence[Webhook], known: dict[str, deliveries.Progress]) -> list[str]:
    """Return the labels of webhooks that were removed from the settings since the last start."""
    labels = {each.label for each in webhooks}
    return [label for label in known.keys() - labels if "://" in (known[label].address or "")]


def _renamed(webhooks: Sequence[Webhook], known: dict[str, deliveries.Progress]) -> dict[str, str]:
    """Map renamed webhooks' old labels to their new: by URL, or else if one of each is left."""
    removed, renamed, added = _removed(webhooks, known), {}, []
    unused = known.keys() - {each.label for each in webhooks}
    for each in (each for each in webhooks if each.label not in known):
        same_url = (old for old in unused if each.address in (old, known[old].address))
        if old := next(same_url, None):
            renamed[old] = each.label
            unused.remove(old)
        else:
            added.append(each.label)
    left = [label for label in removed if label in unused]
    if len(left) == len(added) == 1:
        renamed[left[0]] = added[0]
    return renamed


def fan_out(service: Service) -> None:
    """Queue each new event for every target that subscribes to it."""
    wanted = list(audiences(service.settings))
    with service.database.read() as connection:
        latest, known = events.last_id(connection), deliveries.progress(connection)
    if any(each.label not in known or known[each.label].event_id < latest for each in wanted):
        with service.database.write() as connection:
            deliveries.fan_out(connection, wanted)


def back_off_s(settings: Settings, failures: int) -> float:
    """Return the wait before a retry, which doubles with each earlier failure, up to an hour."""
    return min(settings.webhook_retry_seconds * 2.0 ** min(failures, 30), _LONGEST_WAIT_S)


def deliver_due(service: Service, label: str, send: Send, at_once: int = 1) -> None:
    """Send a target its waiting events, log each attempt, and schedule retries.

    After a failure the whole target is left alone for a while. If it only refused some of the
    events, those wait, and new ones are still sent. Events that still fail after three days are
    given up, and a target that says it is gone is stopped.
    """
    while True:
        with service.database.read() as connection:
            if not deliveries.is_due(connection, label):
                return
            if not (tried := deliveries.pending(connection, label, at_once)):
                return
            failures = deliveries.progress(connection)[label].failures
            batch = events.by_id(connection, {each["event_id"] for each in tried})
        started, outcome, retry_at = now(), _attempt(send, batch), None
        if outcome.error or outcome.refused:
            asked_s = min(outcome.wait_s, _LONGEST_ASKED_WAIT_S)
            wait_s = max(back_off_s(service.settings, failures), asked_s)
            retry_at = now() + timedelta(seconds=wait_s)
        by_error = defaultdict(list)
        for each in tried:
            by_error[outcome.error or outcome.refused.get(each["event_id"])].append(each)
        with service.database.write() as connection:
            for error, alike in by_error.items():
                attempt = deliveries.Attempt(
                    time=time_text(started), status_code=outcome.status_code, error=error
                )
                deliveries.log_attempt(connection, alike, attempt, retry_at if error else None)
            deliveries.mark(
                connection,
                label,
                failures=failures + 1 if retry_at else 0,
                retry_at=retry_at if outcome.error else None,
            )
            if outcome.is_gone:
                deliveries.mark(connection, label, paused_at=now())
            elif retry_at:
                deliveries.give_up(connection, label)


def _attempt(send: Send, batch: list[events.Event]) -> AttemptResult:
    """Send a batch once. Only an exception's type is kept, since its text may hold the URL."""
    try:
        return send(batch)
    except UnavailableError:
        raise
    except Exception as error:
        return AttemptResult(type(error).__name__)
