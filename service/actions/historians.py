"""Sources that hold a historian's samples, and what a roll-up must know of the store."""

from collections.abc import Collection
from datetime import date, datetime, time, timedelta
from functools import partial
from pathlib import Path

from liqload.service.actions import source_query
from liqload.service.actions.service import Service
from liqload.service.ingest.historian.loading import Historian, StoredDays
from liqload.service.ingest.readings_file import ReadingsFile
from liqload.service.settings import Source
from liqload.service.store import days, sources


def stored_days(service: Service) -> StoredDays:
    return partial(_stored_days, service)


def _stored_days(service: Service, name: str, dates: Collection[date]) -> set[date]:
    well = service.find_wells([name]).get(name)
    with service.database.read() as connection:
        return days.scored(connection, well.name if well else name, dates)


def from_query(
    service: Service, source: Source, historian: Historian, scratch: Path, since: datetime
) -> ReadingsFile:
    """The window is widened to whole days, and to the samples whose values hold into them."""
    first_day = date.min
    if since > sources.BEGINNING:
        # A day more, for a well whose samples come in later than the others'.
        first_day = since.date() - timedelta(days=1)
        lead_in = timedelta(hours=2 * historian.tags.longest_hold_h)
        since = datetime.combine(first_day, time(), historian.zone) - lead_in
    historian.add([source_query.fetch(service, source, scratch, since)], source.name)
    return historian.readings(stored_days(service), first_day, more_to_come=True)
