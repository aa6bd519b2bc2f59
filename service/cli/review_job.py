"""The work of the `review` command."""

from collections.abc import Iterator
from itertools import islice
from pathlib import Path

import polars as pl

from liqload.service.advice.history import Gathering
from liqload.service.cli.score_job import ScoreJob
from liqload.service.cli.terminal import note, pick, print_table
from liqload.service.export import tables
from liqload.service.language.presentation import Units, counted

_ROWS_AT_ONCE = 20_000


class ReviewJob(ScoreJob):
    def review(self, units: str, output: Path | None, episodes: bool) -> None:
        gathering = Gathering(self._scorer.settings.zone)
        frames = self._histories(gathering, Units(units), episodes)
        self._write(frames, output, _show_episodes if episodes else _show_latest)
        if gathering.left_out:
            note(f"{counted(gathering.left_out, 'reading')} not counted: suspect, or dated ahead")

    def _histories(
        self, gathering: Gathering, units: Units, episodes: bool
    ) -> Iterator[pl.DataFrame]:
        for _, scored in self._scored():
            gathering.add(scored)
        columns = tables.EPISODE_COLUMNS if episodes else tables.HISTORY_COLUMNS
        rows = gathering.rows(episodes)
        yield tables.to_frame([], columns, units)
        while some := list(islice(rows, _ROWS_AT_ONCE)):
            yield tables.to_frame(some, columns, units)


def _show_latest(frames: Iterator[pl.DataFrame]) -> None:
    days = pl.concat(frames)
    lost = next(name for name in days.columns if name.startswith("lost_rate"))
    latest = days.unique("well", keep="last").sort([lost, "well"], descending=[True, False])
    shown = ("well", "time", "behaviour", "gas_rate", "lost_rate", "own_critical_rate", "reason")
    print_table(pick(latest.to_dicts(), *shown), "Each well's latest day")
    note("Lost gas is deferred, and an estimate. --output FILE writes every day.")


def _show_episodes(frames: Iterator[pl.DataFrame]) -> None:
    shown = ("well", "start", "days", "onset_rate", "lost_gas", "ending")
    print_table(pick(pl.concat(frames).to_dicts(), *shown))
    note("Lost gas is deferred, and an estimate.")
