"""Store scored readings, and follow their wells through them."""

from collections.abc import Collection
from dataclasses import dataclass
from datetime import datetime
from typing import Any, Self

import numpy as np
import sqlalchemy as sa

from liqload.service.actions.service import Definitions, Service
from liqload.service.following.follower import Follower
from liqload.service.following.repeats import Origin
from liqload.service.following.sample import samples_of
from liqload.service.language.times import local_day, now
from liqload.service.language.vocabulary import SURFACE_PRESSURES
from liqload.service.scoring.readings import Readings
from liqload.service.scoring.scored import Scored
from liqload.service.store import alerts, names, recording, status, wells
from liqload.service.store.encoding import PredictionColumns, ReadingColumns


@dataclass(frozen=True)
class Prepared:
    """A batch that is ready to be written, as long as the database is still at `revision`."""

    scored: Scored
    given: ReadingColumns
    answers: PredictionColumns
    arrived: datetime
    revision: int

    @classmethod
    def of(cls, readings: Readings, definitions: Definitions, origin: Origin | None) -> Self:
        scored, scorer, arrived = definitions.score(readings), definitions.scorer, now()
        digest = origin.file_digest if origin else None
        return cls(
            scored,
            ReadingColumns.of(scored, arrived, scorer.settings.zone, digest),
            PredictionColumns.of(scored, scorer.basis),
            arrived,
            definitions.revision,
        )

    @property
    def kept(self) -> dict[int, bool]:
        """The rows to store, and whether each was scored.

        A sound reading that its well cannot score is kept, for when the well is added or mended.
        """
        readings, rejections = self.scored.readings, self.scored.rejections
        is_sound = readings.findings.accepted & (readings.number("gas_rate") >= 0)
        is_sound &= np.array(self.given.well) != ""
        for name, unreadable in readings.unreadable.items():
            # Which of the surface pressures a reading needs depends on its well.
            is_sound[[] if name in SURFACE_PRESSURES else list(unreadable)] = False
        return {
            index: index not in rejections
            for index in range(len(readings))
            if index not in rejections or (is_sound[index] and rejections[index].field != "time")
        }


class Intake:
    """Follows wells through the readings of one request or run, in memory, until `save`.

    A well for which that cannot be done is made due, to be concluded from its whole history.
    """

    def __init__(self, service: Service, origin: Origin | None = None) -> None:
        self._service, self._origin = service, origin
        self.definitions = Definitions(service)
        self._seen: set[str] = set()
        self._saved: dict[str, status.Saved] = {}
        self._followers: dict[str, Follower] = {}
        self._rows: dict[str, dict[str, Any]] = {}
        self._lost: set[str] = set()

    def prepare(self, readings: Readings) -> Prepared:
        return Prepared.of(readings, self.definitions, self._origin)

    def give_up(self, wells: Collection[str]) -> None:
        """For wells that an earlier try at the same run has stored readings of."""
        self._lost.update(wells)

    def write(self, connection: sa.Connection, batch: Prepared) -> tuple[Prepared, recording.Added]:
        """Scores the batch again if a well or a calibration has changed since it was prepared."""
        last, kept = recording.marks(connection), batch.kept
        if last.revision != batch.revision or not self._meet(connection, batch, kept):
            self.definitions = Definitions(self._service)
            batch = self.prepare(batch.scored.readings)
            self._meet(connection, batch, kept := batch.kept)
        added = recording.add(
            connection, batch.given, batch.answers, kept, self._origin, last, batch.arrived
        )
        self._follow(connection, batch, added)
        return batch, added

    def conclude(self) -> None:
        """The slow part of `save`, which needs no lock. No more readings can follow."""
        for name in self._followers.keys() - self._lost:
            outcome, due_at = self._followers.pop(name).finish(), self._saved[name].due_at
            if outcome.is_sure:
                self._rows[name] = status.conclusion(name, outcome, self._service.basis, due_at)
            else:
                self._lost.add(name)

    def save(self, connection: sa.Connection) -> tuple[set[str], set[str]]:
        """Returns the wells that have something to announce, and those that were made due."""
        self.conclude()
        if self._origin:  # a run takes many transactions, and others write in between
            versions = status.versions(connection, self._rows)
            self._lost |= {n for n in self._rows if versions.get(n) != self._saved[n].version}
        rows, changed = [row for name, row in self._rows.items() if name not in self._lost], set()
        for row in rows:
            saved = self._saved[row["name"]]
            told = saved.announced_state, saved.announced_slump
            # A slump that goes on may have deepened past a snooze.
            if (row["alert_state"], row["is_slumping"]) != told or row["is_slumping"]:
                changed.add(saved.well)
        status.save(connection, rows)
        return changed, status.make_due(connection, self._lost)

    def _meet(self, connection: sa.Connection, batch: Prepared, kept: Collection[int]) -> bool:
        """Register wells that are new. False if another writer has just spelt one otherwise."""
        unseen = {batch.given.well[index] for index in kept} - self._seen - {""}
        saved = status.saved(connection, unseen)
        if new := unseen - saved.keys():
            found = wells.find(connection, new)
            if any(well.name != name for name, well in found.items()):
                return False
            names.add(connection, new - found.keys())
            saved |= status.start(connection, new, self._service.basis)
        self._saved |= saved
        self._seen |= unseen
        return True

    def _follow(self, connection: sa.Connection, batch: Prepared, added: recording.Added) -> None:
        settings, names = self._service.settings, batch.given.well
        rows = [index for index in added.readings if index in added.predictions and names[index]]
        fresh = {names[index] for index in rows} - self._followers.keys() - self._lost
        if self._origin:
            alerts.mute(connection, self._origin.run_id, fresh)
        for name in fresh:
            self._take_up(self._saved[name])
        if not rows:
            return

        ids = [added.readings.get(index, 0) for index in range(len(names))]
        samples = samples_of(batch.scored, ids, batch.given.as_of, settings.zone)
        today = local_day(now(), settings.zone).toordinal()
        for index in sorted(rows, key=samples.__getitem__):
            name, sample = names[index], samples[index]
            if name not in self._lost and (
                sample.day > today or not self._followers[name].take(sample)
            ):
                self._lost.add(name)

    def _take_up(self, saved: status.Saved) -> None:
        if saved.basis != self._service.basis or (saved.due_at and saved.due_at <= now()):
            self._lost.add(saved.well)
        elif saved.memory:
            self._followers[saved.well] = Follower.from_json(saved.memory)
        else:
            self._followers[saved.well] = Follower(self._service.settings.confirm_readings)
