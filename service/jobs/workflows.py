"""The workflows that DBOS queues and recovers.

Each resumes from the service's own tables, so it needs no steps and may be lost or run twice.
"""

import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from datetime import datetime
from typing import Any

from dbos import DBOS, SetEnqueueOptions
from dbos import error as dbos_error

from liqload.service.jobs import notifications, webhooks
from liqload.service.language.errors import UnavailableError
from liqload.service.store import runs
from liqload.service.use_cases import rescoring, run_execution
from liqload.service.use_cases.service import Service
from liqload.service.use_cases.sources import poll, source_named

# The ids of the workflows that this process is busy with.
running_ids: set[str | None] = set()
_polling: set[str] = set()
_log = logging.getLogger(__name__)
_service: Service


def use(service: Service) -> None:
    """Set the service that this process's workflows use."""
    global _service
    _service = service


def enqueue_once(queue: str, key: str, workflow: Callable[..., None], *arguments: Any) -> None:
    """Queue a workflow, unless one with the same key is queued or running already."""
    with suppress(dbos_error.DBOSQueueDeduplicatedError), SetEnqueueOptions(deduplication_id=key):
        DBOS.enqueue_workflow(queue, workflow, *arguments)


def lane_of(run: runs.Run) -> str:
    """Name the lane in which a run waits its turn: its source's, or an upload's own."""
    return f"source {run['source']}" if run["source"] else f"run {run['id']}"


@contextmanager
def _busy() -> Iterator[None]:
    """Mark the current workflow as running, and log an outage that stops it."""
    running_ids.add(DBOS.workflow_id)
    try:
        yield
    except UnavailableError as error:  # what is left to do will be queued again
        _log.warning("%s", error)
    finally:
        running_ids.discard(DBOS.workflow_id)


@DBOS.workflow(name="tick")
def tick(scheduled_at: datetime, name: str) -> None:
    """Poll a source, unless that is under way: a folder that hangs then ties up only one thread."""
    if name in _polling:
        return
    _polling.add(name)
    try:
        with _busy():
            poll(_service, source_named(_service.settings, name), scheduled_at)
    finally:
        _polling.discard(name)


@DBOS.workflow(name="drain")
def drain(lane: str) -> None:
    """Carry out a lane's unfinished runs, in order."""
    with _busy():
        while True:
            with _service.database.read() as connection:
                waiting = [run for run in runs.unfinished(connection) if lane_of(run) == lane]
            # Whoever took a run over has the lane now. Two would take it from each other for ever.
            if not waiting or not run_execution.carry_out(_service, waiting[0]["id"]):
                return


@DBOS.workflow(name="catch_up")
def catch_up(_: str) -> None:
    """Rescore the wells that are due."""
    with _busy():
        for _step in rescoring.work_off(_service):
            pass


@DBOS.workflow(name="deliver")
def deliver(label: str) -> None:
    """Send the waiting events to the webhook or notification that has this label."""
    with _busy():
        for webhook in _service.settings.webhooks:
            if webhook.label == label:
                webhooks.deliver_due(_service, webhook)
        for notification in _service.settings.notifications:
            if notification.label == label:
                notifications.deliver_due(_service, notification)
