"""Store scored readings, and update their wells' states with them."""

from collections.abc import Collection
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from typing import Any, NamedTuple, Self

import numpy as np
import sqlalchemy as sa

from liqload.service.language.times import now
from liqload.service.language.vocabulary import SURFACE_PRESSURES
from liqload.service.scoring.readings import Readings
from liqload.service.scoring.scored import Scored
from liqload.service.store import alerts, names, recording, snoozes, status, well_actions, wells
from liqload.service.store.encoding import PredictionColumns, ReadingColumns
from liqload.service.use_cases.service import Definitions, Service
from liqload.service.use_cases.updaters import Rows, Start, Updaters
from liqload.service.well_state.repeats import Origin
from liqload.service.well_state.sample import sample_columns


@dataclass(frozen=True)
class Prepared:
    """A scored batch that is ready to be stored, as long as the database is at `revision`."""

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
            ReadingColumns.of(scored, arrived, scorer.settings.calendar, digest),
            PredictionColumns.of(scored, scorer.basis),
            arrived,
            definitions.revision,
        )

    @cached_property
    def kept(self) -> dict[int, bool]:
        """Return the positions of the readings to store, each with whether it was scored.

        A sound reading that lacks well data is stored unscored, for when the well is added or
        corrected. Other rejected readings are left out.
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


class Written(NamedTuple):
    batch: Prepared
    added: recording.Added

    @property
    def new_rows(self) -> list[int]:
        """Return the positions of the newly stored readings that were scored and name a well."""
        names, added = self.batch.given.well, self.added
        return [index for index in added.readings if index in added.predictions and names[index]]


class Intake:
    """Stores the readings of one request or run, and updates their wells' states.

    For each batch, call `prepare`, `write` under the lock, and `update_states`. Then `save` each
    part of `updaters.finish()`. A well whose state cannot be updated from the new readings alone is
    made due, to be recomputed from all its readings.
    """

    def __init__(self, service: Service, origin: Origin | None = None, children: int = 0) -> None:
        self._service, self._origin = service, origin
        self.definitions = Definitions(service)
        self.updaters = Updaters(children, service.settings.confirm_readings, service.basis)
        self._saved: dict[str, status.Saved] = {}
        self._muted: set[str] = set()
        self._to_rescore: set[str] = set()  # wells to be recomputed from all their readings

    def prepare(self, readings: Readings) -> Prepared:
        return Prepared.of(readings, self.definitions, self._origin)

    def leave_to_rescore(self, wells: Collection[str]) -> None:
        """Have these wells recomputed from all their readings, and not only the new ones."""
        self._to_rescore.update(wells)

    def write(self, connection: sa.Connection, batch: Prepared) -> Written:
        """Store a batch, scoring it again first if a well or a calibration has changed.

        In a run, the wells' events are held back until it ends.
        """
        last = recording.marks(connection)
        if last.revision != batch.revision or not self._load_wells(connection, batch):
            self.definitions = Definitions(self._service)
            batch = self.prepare(batch.scored.readings)
            self._load_wells(connection, batch)
        added = recording.add(
            connection, batch.given, batch.answers, batch.kept, self._origin, last, batch.arrived
        )
        written, names = Written(batch, added), batch.given.well
        moved = {names[index] for index in added.moved}
        self._to_rescore |= moved
        if self._origin:
            touched = {names[index] for index in written.new_rows} | moved
            alerts.mute(connection, self._origin.run_id, touched - self._muted)
            self._muted |= touched
        return written

    def update_states(self, written: Written) -> None:
        """Update the wells' states in memory, or mark them to be recomputed. It needs no lock."""
        batch, calendar = written.batch, self._service.settings.calendar
        if not (rows := written.new_rows):
            return
        ids = [written.added.readings.get(index, 0) for index in range(len(batch.scored))]
        columns = sample_columns(batch.scored, ids, batch.given.as_of, calendar)
        names, is_ahead = batch.given.well, columns["day"] > calendar.today().toordinal()
        self._to_rescore |= {names[index] for index in rows if is_ahead[index]}
        new = [self._saved[name] for name in sorted({names[index] for index in rows})]
        new = [each for each in new if each.well not in self.updaters]
        self._to_rescore |= {e.well for e in new if e.is_due or e.basis != self._service.basis}
        rows = [index for index in rows if names[index] not in self._to_rescore]
        taken = np.array(rows, int)
        self.updaters.take(
            {e.well: Start(e.memory, e.due_at) for e in new if e.well not in self._to_rescore},
            [names[index] for index in rows],
            {name: column[taken] for name, column in columns.items()},
        )
        for each in new:  # its updater holds the saved state now
            self._saved[each.well] = each._replace(memory=None)

    def save(self, connection: sa.Connection, updated: Rows) -> set[str]:
        """Store the states that need no recomputing, and return the wells that may need alerts."""
        self._to_rescore |= {name for name, row in updated.items() if row is None}
        if self._origin:  # a run takes many transactions, and others write in between
            versions = status.versions(connection, updated)
            self._to_rescore |= {n for n in updated if versions.get(n) != self._saved[n].version}
        rows = [row for name, row in updated.items() if row and name not in self._to_rescore]
        status.save(connection, rows)
        return {row["name"] for row in rows if _may_raise_event(row, self._saved[row["name"]])}

    def make_rest_due(self, connection: sa.Connection) -> set[str]:
        return status.make_due(connection, self._to_rescore)

    def _load_wells(self, connection: sa.Connection, batch: Prepared) -> bool:
        """Load the saved states of a batch's wells, and register the wells that are new.

        Return False if another writer has just registered one under another spelling.
        """
        unseen = {batch.given.well[index] for index in batch.kept} - self._saved.keys() - {""}
        saved = status.saved(connection, unseen)
        if new := unseen - saved.keys():
            found = wells.find(connection, new)
            if any(well.name != name for name, well in found.items()):
                return False
            names.add(connection, new - found.keys())
            saved |= status.start(connection, new, self._service.basis)
            # Only a replay takes in the actions that were recorded before a well's first reading.
            self._to_rescore.update(well_actions.of_wells(connection, new))
        self._saved |= saved
        return True


def _may_raise_event(row: dict[str, Any], saved: status.Saved) -> bool:
    """Return whether a well is losing gas, or its state is not the one last announced."""
    announced = saved.announced_state, saved.announced_slump, saved.announced_loss
    # A loss that goes on may have deepened past a snooze.
    is_losing = row["is_slumping"] or row["loss_state"] in snoozes.LOSING
    return is_losing or announced != (row["alert_state"], False, "none")
