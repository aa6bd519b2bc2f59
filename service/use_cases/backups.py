"""Back up and restore the database, on demand or on a schedule."""

import logging
import math
import shutil
from datetime import datetime, timedelta
from pathlib import Path

import sqlalchemy as sa
from croniter import croniter

from liqload.service.language.errors import InputError, UnavailableError
from liqload.service.language.times import now
from liqload.service.settings import Backup, Settings
from liqload.service.store import backups, runs, sources
from liqload.service.store.database import Database
from liqload.service.use_cases.service import Service
from liqload.service.use_cases.storing import finish, mark_source

# The schedule's progress is kept as a source's is, under a name that no source can have.
# `polled_at` is when the last try began, and `watermark` when the last success did.
_SCHEDULE = "Scheduled backup"
_RETRY_AFTER = timedelta(hours=1)
_FILE_NAME, _ANY_FILE = "liqload-{:%Y%m%dT%H%M%S}Z.backup", "liqload-????????T??????Z.backup"
_log = logging.getLogger(__name__)


def back_up(settings: Settings, file: Path) -> None:
    """Write a backup of the database, which may be in use or of an earlier release."""
    backups.back_up(Database(settings.database_url), file)


def restore(settings: Settings, file: Path, overwrite: bool) -> None:
    backups.restore(Database(settings.database_url), file, overwrite)


def back_up_if_due(service: Service) -> None:
    """Take the scheduled backup if it is due. A failure is recorded as a failed run."""
    if not (schedule := service.settings.backup):
        return
    with service.database.read() as connection:
        if not _is_due(connection, service.settings, schedule):
            return
    with service.database.write() as connection:
        if not _is_due(connection, service.settings, schedule):  # another worker was first
            return
        sources.mark_polled(connection, _SCHEDULE)
    file = schedule.folder / _FILE_NAME.format(started := now())
    try:
        backups.back_up(service.database, file)
        _delete_old(schedule, file)
    except (InputError, UnavailableError, OSError) as error:
        with service.database.write() as connection:
            run = runs.create(connection, "folder", _SCHEDULE, source=_SCHEDULE)
            finish(connection, run, str(error))
    else:
        _log.info("backed up to %s", file)
        with service.database.write() as connection:
            sources.advance(connection, _SCHEDULE, watermark=started)
            mark_source(connection, _SCHEDULE, is_failing=False)


def ages_s(service: Service) -> tuple[float, float] | tuple[None, None]:
    """Return the last scheduled backup's age, and for how long backups have failed."""
    if not service.settings.backup:
        return None, None
    with service.database.read() as connection:
        known = sources.progress(connection).get(_SCHEDULE)
    return (
        (now() - known.watermark).total_seconds() if known and known.watermark else math.inf,
        (now() - known.failing_since).total_seconds() if known and known.failing_since else 0,
    )


def _is_due(connection: sa.Connection, settings: Settings, schedule: Backup) -> bool:
    """Return whether the last scheduled time is still to be tried, or tried again."""
    if not (known := sources.progress(connection).get(_SCHEDULE)):
        return True
    clock = croniter(schedule.cron, now().astimezone(settings.zone), second_at_beginning=True)
    if known.polled_at < clock.get_prev(datetime):
        return True
    has_succeeded = known.watermark and known.watermark >= known.polled_at
    return not has_succeeded and known.polled_at + _RETRY_AFTER < now()


def _delete_old(schedule: Backup, newest: Path) -> None:
    """Delete the scheduled backups beyond those to keep, and what killed ones left."""
    earlier = sorted(set(schedule.folder.glob(_ANY_FILE)) - {newest}, reverse=True)
    for file in earlier[schedule.keep - 1 :]:
        file.unlink(missing_ok=True)
    for folder in schedule.folder.glob(f"{backups.UNFINISHED}*"):
        if folder.stat().st_mtime < (now() - timedelta(days=1)).timestamp():
            shutil.rmtree(folder, ignore_errors=True)
