"""The work that DBOS queues and recovers. Each workflow is one step that resumes from the
service's own tables, so any of them may be lost, or run twice.
"""

import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from datetime import datetime
from typing import Any

from dbos import DBOS, SetEnqueueOptions
from dbos import error as dbos_error

from liqload.service.actions import rescoring, running
from liqload.service.actions.service import Service
from liqload.service.actions.sources import poll, source_named
from liqload.service.jobs import notifications, webhooks
from liqload.service.language.errors import UnavailableError
from liqload.service.store import runs

# The ids of the workflows that this process is busy with.
in_hand: set[str | None] = set()
_looking_at: set[str] = set()
_log = logging.getLogger(__name__)
_service: Service


def use(service: Service) -> None:
    global _service
    _service = service


def enqueue_once(queue: str, key: str, workflow: Callable[..., None], *arguments: Any) -> None:
    """Unless the same key is queued or running already."""
    with suppress(dbos_error.DBOSQueueDeduplicatedError), SetEnqueueOptions(deduplication_id=key):
        DBOS.enqueue_workflow(queue, workflow, *arguments)


def lane_of(run: runs.Run) -> str:
    """A source's runs go in order, one at a time. Each upload goes on its own."""
    return f"source {run['source']}" if run["source"] else f"run {run['id']}"


@contextmanager
def _busy() -> Iterator[None]:
    in_hand.add(DBOS.workflow_id)
    try:
        yield
    except UnavailableError as error:  # what is left to do will be queued again
        _log.warning("%s", error)
    finally:
        in_hand.discard(DBOS.workflow_id)


@DBOS.step(name="look")
def _look(name: str, at: datetime) -> None:
    """A folder that hangs ties up one thread, and not one for each tick."""
    if name in _looking_at:
        return
    _looking_at.add(name)
    try:
        with _busy():
            poll(_service, source_named(_service.settings, name), at)
    finally:
        _looking_at.discard(name)


@DBOS.workflow(name="tick")
def tick(scheduled_at: datetime, name: str) -> None:
    _look(name, scheduled_at)


@DBOS.step(name="run_lane")
def _run_lane(lane: str) -> None:
    with _busy():
        while True:
            with _service.database.read() as connection:
                waiting = [run for run in runs.unfinished(connection) if lane_of(run) == lane]
            # Whoever took a run over has the lane now. Two would take it from each other for ever.
            if not waiting or not running.carry_out(_service, waiting[0]["id"]):
                return


@DBOS.workflow(name="drain")
def drain(lane: str) -> None:
    _run_lane(lane)


@DBOS.step(name="rescore")
def _rescore() -> None:
    with _busy():
        while rescoring.step(_service):
            pass


@DBOS.workflow(name="catch_up")
def catch_up(_: str) -> None:
    _rescore()


@DBOS.step(name="send")
def _send(label: str) -> None:
    with _busy():
        for webhook in _service.settings.webhooks:
            if webhook.label == label:
                webhooks.deliver_due(_service, webhook)
        for notification in _service.settings.notifications:
            if notification.label == label:
                notifications.deliver_due(_service, notification)


@DBOS.workflow(name="deliver")
def deliver(label: str) -> None:
    _send(label)
