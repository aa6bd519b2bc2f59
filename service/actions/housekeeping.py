"""What the passing of time calls for, when nobody has done anything."""

from collections.abc import Collection
from datetime import timedelta

from liqload.service.actions.service import Service
from liqload.service.language.times import now
from liqload.service.store import alerts, deliveries, pruning


def notice_silence(service: Service) -> None:
    with service.database.read() as connection:
        if not alerts.silence_has_changed(connection, service.settings.silent_after):
            return
    with service.database.write() as connection:
        alerts.announce_silence(connection, service.settings.silent_after)


def prune(service: Service, targets: Collection[str]) -> None:
    """A little at a time, so that no writer waits long. `targets` are those in the settings."""
    with service.database.write() as connection:
        for label in deliveries.progress(connection).keys() - targets:
            deliveries.give_up(connection, label)
    while days := service.settings.keep_days:
        with service.database.write() as connection:
            if not pruning.prune(connection, now() - timedelta(days), targets):
                return
