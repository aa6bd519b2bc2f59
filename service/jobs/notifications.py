"""Send messages to people by e-mail, Teams, Slack, or anything else that Apprise reaches."""

import os
from collections.abc import Callable, Iterator
from datetime import datetime
from functools import partial
from typing import TYPE_CHECKING

from croniter import croniter

from liqload.service.jobs import delivering
from liqload.service.jobs.delivering import AttemptResult
from liqload.service.jobs.message_formats import MessageFormat, split_for_slack
from liqload.service.jobs.messages import Message, Writer
from liqload.service.language.errors import InputError, NotFoundError
from liqload.service.language.logs import without_secrets
from liqload.service.language.times import now
from liqload.service.settings import Notification, Settings
from liqload.service.store import deliveries, events
from liqload.service.use_cases import morning
from liqload.service.use_cases.service import Service

if TYPE_CHECKING:
    from apprise import Apprise, NotifyBase

_EVENTS_IN_A_MESSAGE = 20_000
_REPORTED_WELLS = 10
_TIMEOUT_S = 60


def named(settings: Settings, name: str) -> Notification:
    for each in settings.notifications:
        if each.name == name:
            return each
    raise NotFoundError(f"there is no notification '{name}' in the settings", "name")


def sender(notification: Notification) -> "Apprise":
    """Return a notification's Apprise client, or raise `InputError` if its URL is unusable."""
    from apprise import Apprise

    if not (url := os.environ.get(notification.url_env)):
        raise InputError(f"{notification.label}: the variable {notification.url_env} is not set")
    found = Apprise()
    if not found.add(url):
        raise InputError(f"{notification.label}: {notification.url_env} is not an Apprise URL")
    for target in found:
        split_for_slack(target)
    return found


def send_test(settings: Settings, notification: Notification) -> AttemptResult:
    return _notify(settings, notification, lambda writer: writer.of_test(notification.name))


def ask_for_reports(service: Service) -> None:
    """Queue one morning report where its time has come. A new notification awaits its next."""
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
    """Send all the events that are waiting for a notification as one chat or mail message."""
    send = partial(_send, service, notification)
    delivering.deliver_due(service, notification.label, send, _EVENTS_IN_A_MESSAGE)


def _send(service: Service, notification: Notification, batch: list[events.Event]) -> AttemptResult:
    news, report = [each for each in batch if str(each["type"]) != events.REPORT_DUE], None
    if len(news) < len(batch):
        try:
            report = morning.report(
                service, notification.field, notification.report_days, _REPORTED_WELLS
            )
        except NotFoundError as error:
            if not news:
                return AttemptResult(str(error))

    def write(writer: Writer) -> Message:
        parts = [writer.of_report(report)] if report else []
        parts += [writer.of_events(news)] if news else []
        return Message(parts[0].title, "\n\n".join(each.body for each in parts))

    return _notify(service.settings, notification, write)


def _notify(
    settings: Settings, notification: Notification, write: Callable[[Writer], Message]
) -> AttemptResult:
    """Send a message to each of a notification's services, and return the first failure if any."""
    url = settings.public_url.rstrip("/")

    def notify(target: "NotifyBase") -> AttemptResult:
        form = MessageFormat(target)
        writer = partial(
            Writer, url, notification.units, notification.field, form.inert, form.is_markdown
        )
        return _post(target, form.fitted(lambda most: write(writer(most))), form.given_as)

    outcomes = [notify(target) for target in sender(notification)]
    return next((each for each in outcomes if each.error), AttemptResult())


def _post(target: "NotifyBase", message: Message, body_format: str) -> AttemptResult:
    from apprise import Apprise

    result = Apprise(target).notify(
        message.body, message.title, body_format=body_format, timeout=_TIMEOUT_S
    )
    if result:
        return AttemptResult()
    reasons = [each.message for each in result.logs() if each.level in ("WARNING", "ERROR")]
    return AttemptResult(without_secrets(reasons[-1])[:300] if reasons else "not accepted")
