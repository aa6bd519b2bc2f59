"""DBOS keeps the cron, the queues and the recovery. This feeds it and watches for dead workers.

The service's own tables say what is left to do, so they can be written in one transaction with
whatever caused the work; a relay then hands it to DBOS. Two things DBOS does not do alone:

- It recovers a workflow only for a process that returns with the same executor id. Here each
  process has its own id and a heartbeat, and the living recover the work of the silent.
- It runs a workflow only under the application version that began it. Each workflow here is one
  step that resumes from the tables, so the version is fixed and an upgrade strands nothing.
"""

import logging
import threading
import time
import uuid
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext, suppress
from datetime import datetime, timedelta
from functools import partial
from zoneinfo import ZoneInfo

from croniter import croniter
from dbos import DBOS, DBOSConfig, SetEnqueueOptions, SetWorkflowID
from dbos import error as dbos_error

from liqload.service.actions import rescoring, running, source_query
from liqload.service.actions.service import Service
from liqload.service.actions.sources import poll, source_named
from liqload.service.jobs import delivering, mqtt, notifications, webhooks
from liqload.service.language.errors import InputError, UnavailableError
from liqload.service.language.times import now
from liqload.service.settings import Settings
from liqload.service.store import deliveries, runs, sources, status

_APPLICATION_VERSION = "1"
_RELAY_S = 0.5
_ABANDONED = timedelta(minutes=5)
_KEEP_WORKFLOWS = timedelta(days=1)
_log = logging.getLogger(__name__)
_service: Service


@DBOS.step(name="look", retries_allowed=True, max_attempts=12, max_interval_seconds=120)
def _look(name: str, tick: datetime) -> None:
    poll(_service, source_named(_service.settings, name), tick)


@DBOS.workflow(name="tick")
def _tick(scheduled_at: datetime, name: str) -> None:
    _look(name, scheduled_at)


@DBOS.step(name="run_lane")
def _run_lane(lane: str) -> None:
    with suppress(UnavailableError):  # the relay will queue it again
        while True:
            with _service.database.read() as connection:
                waiting = [run for run in runs.unfinished(connection) if _lane(run) == lane]
            if not waiting:
                return
            running.carry_out(_service, waiting[0]["id"])


@DBOS.workflow(name="drain")
def _drain(lane: str) -> None:
    _run_lane(lane)


@DBOS.step(name="rescore")
def _rescore() -> None:
    with suppress(UnavailableError):
        while rescoring.step(_service):
            pass


@DBOS.workflow(name="catch_up")
def _catch_up(_: str) -> None:
    _rescore()


@DBOS.step(name="send")
def _send(label: str) -> None:
    with suppress(UnavailableError):
        for webhook in _service.settings.webhooks:
            if webhook.label == label:
                webhooks.deliver_due(_service, webhook)
        for notification in _service.settings.notifications:
            if notification.label == label:
                notifications.deliver_due(_service, notification)


@DBOS.workflow(name="deliver")
def _deliver(label: str) -> None:
    _send(label)


def _lane(run: runs.Run) -> str:
    """A source's runs go in order, one at a time. Each upload goes on its own."""
    return f"source {run['source']}" if run["source"] else f"run {run['id']}"


def check(settings: Settings) -> None:
    """What the settings need from this process's surroundings."""
    for webhook in settings.webhooks:
        webhooks.signer(webhook)
    for notification in settings.notifications:
        notifications.sender(notification)
    if settings.mqtt:
        mqtt.broker_of(settings.mqtt)
    for source in settings.sources:
        if source.folder is None:
            source_query.url_of(source)
        elif not source.folder.is_dir():
            raise InputError(f"source '{source.name}': there is no folder {source.folder}")


@contextmanager
def working(service: Service) -> Iterator[None]:
    """Runs the scheduler and the queues in the background for as long as the block lasts."""
    global _service
    _service, stop, is_eldest = service, threading.Event(), threading.Event()
    me = f"{time.time_ns()}-{uuid.uuid4().hex}"  # sorts by age
    url = service.database.url
    if service.database.is_sqlite:  # in a file of its own, so that it never waits on a long write
        url = url.set(database=f"{url.database}.jobs")
    config: DBOSConfig = {
        "name": "liqload",
        "system_database_url": url.render_as_string(hide_password=False),
        "application_version": _APPLICATION_VERSION,
        "executor_id": me,
        "log_level": "WARNING",
        "sys_db_pool_size": 8,
    }
    DBOS(config=config)
    with service.database.write() as connection:
        sources.beat(connection, me, _silent_since())
    delivering.fan_out(service)
    # DBOS guards its own migrations on PostgreSQL, but not on SQLite.
    with service.database.write() if service.database.is_sqlite else nullcontext():
        DBOS.launch()
    for name, at_once in (("ticks", 4), ("runs", 2), ("rescoring", 1), ("webhooks", 4)):
        DBOS.register_queue(name, worker_concurrency=at_once, polling_interval_sec=_RELAY_S)
    _schedule(service)

    chores: list[tuple[Callable[[], None], float]] = [
        (_relay, _RELAY_S),
        (lambda: _watch(me, is_eldest), service.settings.worker_timeout_seconds / 4),
        (_tidy, 600),
    ]
    if broker := service.settings.mqtt:
        chores.append((partial(mqtt.keep_up, service, broker, is_eldest.is_set, stop), 1))
    for chore in chores:
        threading.Thread(target=_repeat, args=(*chore, stop), daemon=True).start()
    try:
        yield
    finally:
        stop.set()
        with suppress(UnavailableError), service.database.write() as connection:
            sources.leave(connection, me)


def _schedule(service: Service) -> None:
    settings = service.settings
    zones = {each.name: each.timezone or settings.timezone for each in settings.sources}
    with service.database.write() as connection:
        progress = sources.progress(connection)
        for name in zones.keys() - progress.keys():
            sources.mark_polled(connection, name)
    for old in DBOS.list_schedules():
        if old["schedule_name"] not in zones:
            DBOS.delete_schedule(old["schedule_name"])
    for source in settings.sources:
        name, zone = source.name, zones[source.name]
        DBOS.apply_schedules(
            [
                {
                    "schedule_name": name,
                    "workflow_fn": _tick,
                    "schedule": source.cron,
                    "context": name,
                    "cron_timezone": zone,
                    "queue_name": "ticks",
                }
            ]
        )
        # DBOS would make up every missed tick; the last one alone reads all that there is.
        clock = croniter(source.cron, datetime.now(ZoneInfo(zone)), second_at_beginning=True)
        last = clock.get_prev(datetime)
        if name in progress and progress[name].polled_at < last:
            with SetWorkflowID(f"made-up-{name}-{last.isoformat()}"):
                DBOS.enqueue_workflow("ticks", _tick, last, name)


def _repeat(chore: Callable[[], None], seconds: float, stop: threading.Event) -> None:
    while not stop.is_set():
        try:
            chore()
        except UnavailableError as error:
            _log.warning("%s", error)
            stop.wait(2)
        except Exception:
            _log.exception("background work failed, and will be tried again")
        stop.wait(seconds)


def _relay() -> None:
    notifications.ask_for_reports(_service)
    delivering.fan_out(_service)
    labels = [each.label for each in _service.settings.webhooks]
    labels += [each.label for each in _service.settings.notifications]
    with _service.database.read() as connection:
        unfinished = runs.unfinished(connection)
        due = [label for label in labels if deliveries.is_due(connection, label)]
        has_wells_due = bool(status.due(connection, most=1))
    for label in due:
        _enqueue_once("webhooks", _deliver, label)
    if has_wells_due:
        _enqueue_once("rescoring", _catch_up, "wells")

    for lane, run in {_lane(run): run for run in reversed(unfinished)}.items():
        if run["kind"] == "command":
            if now() - run["updated_at"] > _ABANDONED:
                running.fail(_service, run, running.STOPPED)
        elif run["state"] == "queued" or run["updated_at"] < _silent_since():
            _enqueue_once("runs", _drain, lane)


def _enqueue_once(queue: str, workflow: Callable[[str], None], key: str) -> None:
    with suppress(dbos_error.DBOSQueueDeduplicatedError), SetEnqueueOptions(deduplication_id=key):
        DBOS.enqueue_workflow(queue, workflow, key)


def _silent_since() -> datetime:
    return now() - timedelta(seconds=_service.settings.worker_timeout_seconds)


def _watch(me: str, is_eldest: threading.Event) -> None:
    """Taking a live worker for dead wastes work, but no more: only one may write to a run."""
    pending = DBOS.list_workflows(status="PENDING", load_input=False, load_output=False)
    with _service.database.write() as connection:
        alive = sources.beat(connection, me, _silent_since())
    (is_eldest.set if me == min(alive) else is_eldest.clear)()
    if dead := {each.executor_id for each in pending if each.executor_id} - alive:
        _log.warning("taking over the work of %d silent worker(s)", len(dead))
        DBOS.recover_workflows(sorted(dead))


def _tidy() -> None:
    before = (now() - _KEEP_WORKFLOWS).isoformat()
    old = DBOS.list_workflows(
        status=["SUCCESS", "ERROR"],
        end_time=before,
        limit=5000,
        load_input=False,
        load_output=False,
    )
    if old:
        DBOS.delete_workflows([each.workflow_id for each in old])
