"""A worker's periodic tasks, which keep DBOS's queues in step with the service's tables."""

import logging
import threading
from collections.abc import Iterator
from datetime import datetime, timedelta
from zoneinfo import ZoneInfo

from croniter import croniter
from dbos import DBOS

from liqload.service.jobs import delivering, notifications, workflows
from liqload.service.jobs.workflows import enqueue_once
from liqload.service.language.times import now
from liqload.service.settings import Settings
from liqload.service.store import deliveries, runs, sources, status
from liqload.service.use_cases import housekeeping, run_execution
from liqload.service.use_cases.service import Service

_ABANDONED = timedelta(minutes=5)
_KEEP_WORKFLOWS = timedelta(days=1)
_TICK_IS_LATE = timedelta(seconds=5)
_log = logging.getLogger(__name__)


def relay(service: Service) -> None:
    """Hand DBOS every delivery, rescoring, overdue poll and run that is waiting."""
    settings = service.settings
    notifications.ask_for_reports(service)
    delivering.fan_out(service)
    labels = [each.label for each in settings.webhooks]
    labels += [each.label for each in settings.notifications]
    with service.database.read() as connection:
        unfinished, progress = runs.unfinished(connection), sources.progress(connection)
        due = [label for label in labels if deliveries.is_due(connection, label)]
        has_wells_due = bool(status.due(connection, most=1))
    for label in due:
        enqueue_once("webhooks", label, workflows.deliver, label)
    if has_wells_due:
        enqueue_once("rescoring", "wells", workflows.catch_up, "wells")
    for name, moment in _overdue(settings, progress):
        if not any(run["source"] == name for run in unfinished):
            enqueue_once("ticks", name, workflows.tick, moment, name)
    _relay_runs(service, unfinished)


def _relay_runs(service: Service, unfinished: list[runs.Run]) -> None:
    """Queue each lane whose next run is new or stalled, and fail abandoned commands' runs."""
    for lane, run in {workflows.lane_of(run): run for run in reversed(unfinished)}.items():
        is_new = run["state"] == "queued" and not run["error"]
        if run["kind"] == "command":
            if now() - run["updated_at"] > _ABANDONED:
                run_execution.fail(service, run, run_execution.STOPPED)
        elif is_new or run["updated_at"] < now() - service.settings.worker_timeout:
            enqueue_once("sources" if run["source"] else "runs", lane, workflows.drain, lane)


def _overdue(
    settings: Settings, progress: dict[str, sources.Progress]
) -> Iterator[tuple[str, datetime]]:
    """Yield each source whose poll was missed or whose retry is due, and when it fell due."""
    for source in settings.sources:
        zone, known = ZoneInfo(source.timezone or settings.timezone), progress[source.name]
        clock = croniter(
            source.cron, (now() - _TICK_IS_LATE).astimezone(zone), second_at_beginning=True
        )
        retry_at = known.polled_at + timedelta(seconds=source.retry_seconds)
        if known.polled_at < (last := clock.get_prev(datetime)):
            yield source.name, last
        elif known.failing_since and retry_at < now():
            yield source.name, retry_at


class Heartbeat:
    """Records that this worker is alive, and recovers the jobs of workers that are not.

    Taking a live worker for dead wastes work, but no more: only one may write to a run.
    """

    def __init__(self, service: Service, me: str) -> None:
        self._service, self._me, self._idle = service, me, set[str]()
        self.is_oldest = threading.Event()

    def beat(self) -> set[str]:
        """Record that this worker is alive, and return the ids of all that are."""
        with self._service.database.write() as connection:
            dead_before = now() - self._service.settings.worker_timeout
            alive = sources.beat(connection, self._me, dead_before)
        (self.is_oldest.set if self._me == min(alive) else self.is_oldest.clear)()
        return alive

    def __call__(self) -> None:
        """Beat, take over dead workers' workflows, and cancel this one's that have stopped."""
        pending = DBOS.list_workflows(status="PENDING", load_input=False, load_output=False)
        if dead := {each.executor_id for each in pending if each.executor_id} - self.beat():
            _log.warning("taking over the work of %d silent worker(s)", len(dead))
            DBOS.recover_workflows(sorted(dead))
        # If DBOS cannot record a workflow's end, as on a full disk, it keeps that one's key and its
        # place in the queue. A workflow is cancelled only if it is seen idle twice in a row, which
        # spares one that has only just begun or ended.
        mine = {each.workflow_id for each in pending if each.executor_id == self._me}
        idle = {each for each in mine if each not in workflows.running_ids}
        if stranded := idle & self._idle:
            _log.warning("dropping %d job(s) whose end was not recorded", len(stranded))
            DBOS.cancel_workflows(sorted(stranded))
        self._idle = idle


def tidy(service: Service) -> None:
    """Delete records older than `keep_days`, and DBOS's records of finished workflows."""
    housekeeping.prune(service, {each.label for each in delivering.audiences(service.settings)})
    old = DBOS.list_workflows(
        status=["SUCCESS", "ERROR", "CANCELLED"],
        end_time=(now() - _KEEP_WORKFLOWS).isoformat(),
        limit=5000,
        load_input=False,
        load_output=False,
    )
    if old:
        DBOS.delete_workflows([each.workflow_id for each in old])
