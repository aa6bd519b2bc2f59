"""Periodic upkeep: notice wells that have stopped reporting, and delete old records."""

from collections.abc import Collection
from datetime import timedelta

from liqload.service.language.times import now
from liqload.service.store import alerts, deliveries, pruning
from liqload.service.use_cases.service import Service


def notice_silence(service: Service) -> None:
    """Raise an event for each well whose readings have stopped, and close it once they resume."""
    with service.database.read() as connection:
        if not alerts.silence_has_changed(connection, service.settings.silent_after):
            return
    with service.database.write() as connection:
        alerts.announce_silence(connection, service.settings.silent_after)


def prune(service: Service, targets: Collection[str]) -> None:
    """Give up deliveries to all but `targets`, and delete records older than `keep_days`.

    It deletes a little at a time, so that no writer waits long.
    """
    with service.database.write() as connection:
        for label in deliveries.progress(connection).keys() - targets:
            deliveries.give_up(connection, label)
    while days := service.settings.keep_days:
        with service.database.write() as connection:
            if not pruning.prune(connection, now() - timedelta(days), targets):
                return
