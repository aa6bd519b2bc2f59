"""The tasks that `review` and `learn` run on each group of wells, often in a child process."""

from collections.abc import Mapping
from typing import Any

import polars as pl

from liqload.models.warning.model import WarningModel
from liqload.models.warning.watch import Watch
from liqload.service.advice.gathering import Group, UnusedRows
from liqload.service.export import tables
from liqload.service.language.presentation import Units


def review_columns(episodes: bool) -> tables.Columns:
    return tables.EPISODE_COLUMNS if episodes else tables.HISTORY_COLUMNS


def review_frame(
    episodes: bool, warning: WarningModel, units: Units, group: Group
) -> tuple[pl.DataFrame, UnusedRows]:
    """Return a table of some wells' slumps or days, and the input rows left unused."""
    rows: list[Mapping[str, Any]] = []
    unused_rows: UnusedRows = {}
    for history in group.histories(unused_rows):
        rows += history.episodes() if episodes else history.days(warning)
    return tables.to_frame(rows, review_columns(episodes), units), unused_rows


def watches(group: Group) -> tuple[dict[str, Watch], UnusedRows]:
    """Return each well's examples for the early warning, and the input rows left unused."""
    unused_rows: UnusedRows = {}
    return {each.well or "": each.watch for each in group.histories(unused_rows)}, unused_rows
