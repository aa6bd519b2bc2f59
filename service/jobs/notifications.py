"""Messages for people: e-mail, Teams, Slack, or anything else that Apprise reaches."""

import os
import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from datetime import datetime
from functools import partial
from typing import TYPE_CHECKING

from croniter import croniter

from liqload.service.actions import morning
from liqload.service.actions.service import Service
from liqload.service.jobs import delivering
from liqload.service.jobs.delivering import Outcome
from liqload.service.jobs.messages import Message, Writer
from liqload.service.language.errors import InputError, NotFoundError
from liqload.service.language.logs import without_secrets
from liqload.service.language.times import now
from liqload.service.settings import Notification, Settings
from liqload.service.store import deliveries, events

if TYPE_CHECKING:
    from apprise import Apprise

_EVENTS_IN_A_MESSAGE = 20_000
_LINES_TO_TRY = (50, 20, 10, 5, 3, 1, 0)
_REPORTED_WELLS = 10
_TIMEOUT_S = 60
# These show text as it is. A chat may find a mention, a tag or a link in it.
_LITERAL = ("E-Mail", "JSON", "XML", "Form")
_LIVE_IN_A_CHAT = re.compile(r"(?<=[@<&\]:])")


def named(settings: Settings, name: str) -> Notification:
    for each in settings.notifications:
        if each.name == name:
            return each
    raise NotFoundError(f"there is no notification '{name}' in the settings", "name")


def sender(notification: Notification) -> "Apprise":
    from apprise import Apprise

    if not (url := os.environ.get(notification.url_env)):
        raise InputError(f"{notification.label}: the variable {notification.url_env} is not set")
    found = Apprise()
    if not found.add(url):
        raise InputError(f"{notification.label}: {notification.url_env} is not an Apprise URL")
    return found


def send_test(settings: Settings, notification: Notification) -> Outcome:
    body = f"Messages for '{notification.name}' will come here.\n\n{settings.public_url}"
    return _notify(sender(notification), Message("liqload: this is a test", body))


def ask_for_reports(service: Service) -> None:
    """Queue each report whose time has come. Any that were missed in downtime make one."""
    with service.database.read() as connection:
        if not any(_reports_due(service.settings, deliveries.progress(connection))):
            return
    with service.database.write() as connection:
        known = deliveries.progress(connection)
        for label in _reports_due(service.settings, known):
            if known[label].reported_at:
                events.add(connection, [(events.REPORT_DUE, {})], only_for=label)
            deliveries.mark(connection, label, reported_at=now())


def _reports_due(settings: Settings, known: dict[str, deliveries.Progress]) -> Iterator[str]:
    for each in settings.notifications:
        if each.report and each.label in known:
            clock = croniter(each.report, now().astimezone(settings.zone), second_at_beginning=True)
            last = known[each.label].reported_at
            if last is None or last < clock.get_prev(datetime):
                yield each.label


def deliver_due(service: Service, notification: Notification) -> None:
    """All that is waiting goes as one message."""
    send = partial(_send, service, notification)
    delivering.deliver_due(service, notification.label, send, _EVENTS_IN_A_MESSAGE)


def _send(service: Service, notification: Notification, told: list[events.Event]) -> Outcome:
    targets = sender(notification)
    is_literal = all(str(each.service_name) in _LITERAL for each in targets)
    writer = Writer(
        service.settings.public_url.rstrip("/"),
        notification.units,
        notification.field,
        inert=str if is_literal else partial(_LIVE_IN_A_CHAT.sub, "\N{ZERO WIDTH SPACE}"),
        most=0,
    )
    news, report = [each for each in told if str(each["type"]) != events.REPORT_DUE], None
    if len(news) < len(told):
        try:
            report = morning.report(
                service, notification.field, notification.report_days, _REPORTED_WELLS
            )
        except NotFoundError as error:
            if not news:
                return Outcome(str(error))

    def written(most: int) -> Message:
        short = replace(writer, most=most)
        parts = [short.of_report(report)] if report else []
        parts += [short.of_events(news)] if news else []
        return Message(parts[0].title, "\n\n".join(each.body for each in parts))

    return _notify(targets, _fitting(written, min(each.body_maxlen for each in targets)))


def _fitting(written: Callable[[int], Message], room: int) -> Message:
    """The longest that the service takes, with some room left for Apprise's escapes."""
    for most in _LINES_TO_TRY:
        if len((message := written(most)).body) < 0.8 * room:
            break
    return message


def _notify(targets: "Apprise", message: Message) -> Outcome:
    result = targets.notify(message.body, message.title, body_format="text", timeout=_TIMEOUT_S)
    if result:
        return Outcome()
    reasons = [each.message for each in result.logs() if each.level in ("WARNING", "ERROR")]
    return Outcome(without_secrets(reasons[-1])[:300] if reasons else "not accepted")
