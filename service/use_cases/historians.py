"""Connect the roll-up of a historian's samples into daily readings to queries and the database."""

from collections.abc import Collection
from datetime import date, datetime, timedelta
from pathlib import Path

from liqload.service.ingest.historian.joining import Earlier
from liqload.service.ingest.historian.loading import Historian
from liqload.service.ingest.historian.roll_up import Store
from liqload.service.ingest.readings_file import ReadingsFile
from liqload.service.settings import Source
from liqload.service.store import sources, tag_samples
from liqload.service.use_cases import source_query
from liqload.service.use_cases.service import Service


def store_for_roll_up(service: Service, joins: bool = True) -> Store:
    """Return a roll-up's view of the database. With `joins`, new samples join stored ones."""

    def scored_days(name: str, dates: Collection[date]) -> set[date]:
        well = service.find_wells([name]).get(name)
        with service.database.read() as connection:
            return tag_samples.scored_days(connection, well.name if well else name, dates, joins)

    def earlier(tags: Collection[str], first: int, last: int, reach: int) -> Earlier:
        with service.database.read() as connection:
            return tag_samples.around(connection, tags, first, last, reach)

    with service.database.read() as connection:
        return Store(scored_days, earlier if joins else None, tag_samples.last_id(connection))


def from_query(
    service: Service, source: Source, historian: Historian, scratch: Path, since: datetime
) -> ReadingsFile:
    """Query a historian for its samples since a time, and roll them up into daily readings.

    The readings begin on the day before that time, to catch late samples. The query goes back
    further still, for the samples whose values hold into that day.
    """
    first_day = date.min
    if since > sources.BEGINNING:
        # A day more, for a well whose samples come in later than the others'.
        first_day = since.date() - timedelta(days=1)
        lead_in = timedelta(hours=2 * historian.tags.longest_hold_h)
        since = historian.calendar.start_of(first_day) - lead_in
    historian.add([source_query.fetch(service, source, scratch, since)], source.name)
    return historian.readings(store_for_roll_up(service, joins=False), first_day, more_to_come=True)
