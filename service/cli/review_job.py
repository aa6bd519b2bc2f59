"""Diagnose wells from files of readings, for the `review` and `learn` commands."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import groupby
from pathlib import Path

import polars as pl

from liqload.models.warning.examples import Examples
from liqload.models.warning.model import WarningModel
from liqload.models.warning.scorecard import LearningReport
from liqload.service.advice.gathering import Gathering, Group, Sampled, UnusedRows
from liqload.service.cli import review_tasks
from liqload.service.cli.score_job import ScoreJob
from liqload.service.cli.scorer_pool import Made, Tally
from liqload.service.cli.terminal import describe_files, note, pick, print_table
from liqload.service.export import tables
from liqload.service.ingest.catalogue import NamedFile
from liqload.service.language.presentation import Units
from liqload.service.well_state.warning import load_warning


class ReviewJob(ScoreJob):
    """A job that scores files of readings, and builds each well's history from them."""

    _ROWS_WORTH_SHARING = 25_000
    _TASKS = review_tasks

    def review(self, units: str, output: Path | None, episodes: bool, warning: Path | None) -> None:
        """Write or print a row for each well's days or, with `episodes`, for its slumps."""
        gathering = Gathering(self._scorer.settings.calendar)
        self._inputs += [warning] if warning else []
        frames = self._histories(gathering, Units(units), episodes, load_warning(warning))
        self._write(frames, output, _show_episodes if episodes else _show_latest)
        self._note_unused_rows(gathering)

    def _note_rejections(self, named: NamedFile, tally: Tally) -> None:
        """Print nothing, since rejected rows are listed at the end with the other unused rows."""

    def _note_unused_rows(self, gathering: Gathering) -> None:
        start = 0
        for named, file in self._files:
            for why, rows in gathering.unused_rows.items():
                own = sorted(r - start + 1 for r in rows if start <= r < start + file.row_count)
                if own:
                    note(f"{named.name}: row{'s' * bool(own[1:])} {_in_ranges(own)} {why}")
            start += file.row_count

    def learn(self) -> tuple[WarningModel, LearningReport]:
        """Fit an early warning, and return the better of it and liqload's own, with a report."""
        from liqload.models.warning.learning import learn  # scikit-learn is slow to load

        describe_files(self._catalogue.reports)
        gathering, starting = Gathering(self._scorer.settings.calendar), WarningModel.starting()
        self._gather(gathering)
        groups = self._reviewed(gathering, review_tasks.watches)
        watches = {well: watch for group in groups for well, watch in group.items()}
        self._note_unused_rows(gathering)
        model, report = learn(Examples.of(sorted(watches.items())), starting)
        return model if report["is_better"] else starting, report

    def _histories(
        self, gathering: Gathering, units: Units, episodes: bool, warning: WarningModel
    ) -> Iterator[pl.DataFrame]:
        self._gather(gathering)
        yield tables.to_frame([], review_tasks.review_columns(episodes), units)
        task = partial(review_tasks.review_frame, episodes, warning, units)
        yield from self._reviewed(gathering, task)

    def _gather(self, gathering: Gathering) -> None:
        for _, batch in self._scored(partial(Sampled.of, calendar=gathering.calendar)):
            gathering.add(batch)

    def _reviewed(
        self, gathering: Gathering, task: Callable[[Group], tuple[Made, UnusedRows]]
    ) -> Iterator[Made]:
        """Yield `task`'s result for each group of wells, and note the rows that it left unused."""
        for made, unused_rows in self._pool.map(task, gathering.groups()):
            for why, rows in unused_rows.items():
                gathering.unused_rows.setdefault(why, []).extend(rows)
            yield made


def _in_ranges(numbers: list[int]) -> str:
    """Return a sorted list of integers as text with ranges, such as "1-3, 7"."""
    runs = ([n for _, n in run] for _, run in groupby(enumerate(numbers), lambda e: e[1] - e[0]))
    return ", ".join(f"{run[0]}-{run[-1]}" if run[1:] else str(run[0]) for run in runs)


def _show_latest(frames: Iterator[pl.DataFrame]) -> None:
    """Print each well's latest day, starting with the well that is losing the most gas."""
    days = pl.concat(frames)
    lost = next(name for name in days.columns if name.startswith("lost_rate"))
    is_short = pl.col("screened") & (pl.col("diagnosis") == "underperforming")
    order = [pl.col(lost), is_short, pl.col("probability_loading_30d"), pl.col("well")]
    latest = days.unique("well", keep="last").sort(
        order, descending=[True, True, True, False], nulls_last=True
    )
    shown = (
        "well",
        "time",
        "diagnosis",
        "gas_rate",
        "expected_rate",
        "lost_rate",
        "warning_level",
    )
    print_table(pick(latest.to_dicts(), *shown), "Each well's latest day")
    if latest["screened"].any():
        note(
            "Monthly rows give only a screen. Where a well is short, liquid is possible: measure "
            "its flowing tubing and casing pressures and its daily rates."
        )
    note("Lost gas is deferred, and an estimate. --output FILE writes every day.")


def _show_episodes(frames: Iterator[pl.DataFrame]) -> None:
    shown = ("well", "start", "days", "onset_rate", "lost_gas", "ending")
    print_table(pick(pl.concat(frames).to_dicts(), *shown))
    note("Lost gas is deferred, and an estimate.")
