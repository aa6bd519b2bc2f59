"""Start a worker. DBOS keeps the cron, the queues and the recovery.

The service's own tables say what is left to do, so they can be written in one transaction with
whatever caused the work; a relay then hands it to DBOS. Two things DBOS does not do alone:

- It recovers a workflow only for a process that returns with the same executor id. Here each
  process has its own id and a heartbeat, and live workers recover the jobs of silent ones.
- It runs a workflow only under the application version that began it. Each workflow here
  resumes from the tables, so the version is fixed and an upgrade strands nothing.
"""

import logging
import threading
import time
import uuid
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext, suppress
from functools import partial

from dbos import DBOS, DBOSConfig

from liqload.service.jobs import (
    chores,
    delivering,
    mqtt,
    mqtt_connection,
    notifications,
    webhooks,
    workflows,
)
from liqload.service.language.errors import UnavailableError
from liqload.service.settings import Settings
from liqload.service.store import sources
from liqload.service.store.database import FROZEN_AFTER_S
from liqload.service.use_cases import backups, early_warning, housekeeping, source_query
from liqload.service.use_cases.service import Service

_APPLICATION_VERSION = "1"
_RELAY_S = 0.5  # between looks for new work
_TIDY_S = 600  # between deletions of old records
_log = logging.getLogger(__name__)


def check(settings: Settings) -> None:
    """Raise `InputError` if a variable that the settings name is unusable.

    Folders are not checked, since one that is missing may yet appear.
    """
    for webhook in settings.webhooks:
        webhooks.signers(webhook)
    for notification in settings.notifications:
        notifications.sender(notification)
    if settings.mqtt:
        mqtt_connection.broker_of(settings.mqtt)
    for source in settings.sources:
        if source.query:
            source_query.url_of(source)


@contextmanager
def working(service: Service) -> Iterator[None]:
    """Run the scheduler and the queues in the background for the length of a `with` block."""
    me = f"{time.time_ns()}-{uuid.uuid4().hex}"  # sorts by age
    settings, stop, heartbeat = service.settings, threading.Event(), chores.Heartbeat(service, me)
    heartbeat.beat()
    delivering.enrol(service)
    _launch(service, me)
    _schedule(service)

    def if_oldest(chore: Callable[[Service], object]) -> None:
        if heartbeat.is_oldest.is_set():
            chore(service)

    repeated: list[tuple[Callable[[], None], float]] = [
        (partial(chores.relay, service), _RELAY_S),
        (heartbeat, settings.worker_timeout_seconds / 4),
        (partial(housekeeping.notice_silence, service), settings.worker_timeout_seconds / 2),
        (partial(if_oldest, early_warning.learn_if_due), settings.worker_timeout_seconds),
        (partial(if_oldest, backups.back_up_if_due), 1),
        (partial(chores.tidy, service), _TIDY_S),
        (partial(_warn_of_missing_folders, settings), _TIDY_S),
    ]
    if broker := settings.mqtt:
        repeated.append(
            (partial(mqtt.keep_up, service, broker, heartbeat.is_oldest.is_set, stop), 1)
        )
    for chore in repeated:
        threading.Thread(target=_repeat, args=(*chore, stop), daemon=True).start()
    try:
        yield
    finally:
        stop.set()
        with suppress(UnavailableError), service.database.write() as connection:
            sources.leave(connection, me)


def _launch(service: Service, me: str) -> None:
    database = service.database
    url = database.url
    if database.is_sqlite:  # in a file of its own, so that it never waits on a long write
        url = url.set(database=f"{url.database}.jobs")
    config: DBOSConfig = {
        "name": "liqload",
        "system_database_url": url.render_as_string(hide_password=False),
        "application_version": _APPLICATION_VERSION,
        "executor_id": me,
        "log_level": "WARNING",
        "sys_db_pool_size": 8,
        "sys_db_idle_transaction_timeout_sec": FROZEN_AFTER_S,
    }
    if not database.is_sqlite:  # no prepared statements, since PgBouncer may be in between
        config["db_engine_kwargs"] = {"connect_args": {"prepare_threshold": None}}
    workflows.use(service)
    DBOS(config=config)
    # DBOS guards its own migrations on PostgreSQL, but not on SQLite.
    with database.write() if database.is_sqlite else nullcontext():
        DBOS.launch()
    # Each source and each target has room of its own, so that one which hangs holds up no other.
    each_source = len(service.settings.sources) + 1
    each_target = len(list(delivering.audiences(service.settings))) + 1
    queues = {"ticks": each_source, "sources": each_source, "webhooks": each_target}
    for name, at_once in (queues | {"runs": 2, "rescoring": 1}).items():
        DBOS.register_queue(name, worker_concurrency=at_once, polling_interval_sec=_RELAY_S)


def _schedule(service: Service) -> None:
    """Give DBOS each source's schedule, and delete those of sources that were removed."""
    settings = service.settings
    names = {each.name for each in settings.sources}
    with service.database.write() as connection:
        for name in names - sources.progress(connection).keys():
            sources.mark_polled(connection, name)
    for old in DBOS.list_schedules():
        if old["schedule_name"] not in names:
            DBOS.delete_schedule(old["schedule_name"])
    for source in settings.sources:
        DBOS.apply_schedules(
            [
                {
                    "schedule_name": source.name,
                    "workflow_fn": workflows.tick,
                    "schedule": source.cron,
                    "context": source.name,
                    "cron_timezone": source.timezone or settings.timezone,
                    "queue_name": "ticks",
                }
            ]
        )


def _warn_of_missing_folders(settings: Settings) -> None:
    for source in settings.sources:
        if source.folder and not source.folder.is_dir():
            _log.warning("source '%s': there is no folder %s", source.name, source.folder)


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
