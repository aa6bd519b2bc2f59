"""Score or review a DataFrame, with no database and no settings file. This module is public.

>>> import polars as pl
>>> readings = pl.DataFrame(
...     {
...         "Gas rate (Mscf/d)": [1500, 400],
...         "Tubing pressure (psia)": [150, 150],
...         "Tubing ID (in)": [2.441, 2.441],
...     }
... )
>>> score(readings)["status"].to_list()
['unloaded', 'loaded']
"""

from collections.abc import Callable, Iterator, Mapping
from datetime import time
from functools import partial
from pathlib import Path
from typing import Any, Literal, TypeVar

import polars as pl

from liqload.models import LoadingModel
from liqload.service.advice.gathering import histories_of
from liqload.service.export import tables
from liqload.service.ingest.catalogue import Catalogue
from liqload.service.ingest.historian.loading import Historian, suggesting_tags
from liqload.service.ingest.opening.files import frame_rows
from liqload.service.ingest.opening.table import BadRow, Row, Table, is_filled
from liqload.service.language.errors import InputError, naming
from liqload.service.language.presentation import Units
from liqload.service.language.read_options import ReadOptions
from liqload.service.scoring.readings import Kind
from liqload.service.scoring.scored import Scored
from liqload.service.scoring.scorer import Scorer
from liqload.service.settings import Settings
from liqload.service.well_state.warning import load_warning

__all__ = ["InputError", "review", "score"]

_Frame = TypeVar("_Frame")


def score(
    readings: _Frame,
    wells: Any = None,
    surveys: Any = None,
    *,
    units: Literal["field", "metric"] = "field",
    model: LoadingModel | None = None,
    tags: Any = None,
    **options: Any,
) -> _Frame:
    """Return whether the well is loaded at each row of `readings`, as `liqload score` does.

    The frames are pandas or Polars, with the columns that the files would have, and the result is
    of the same kind; a pandas one keeps its index. `options` are those for reading files, such as
    `pressure="gauge"` or `columns={"Q": "gas_rate:Mscf/d"}`. What is ambiguous raises `InputError`;
    a bad row comes back as `rejected`. With a tag map in `tags`, `readings` holds a historian's
    samples, and the result has a row for each well and day.
    """
    kind, batches = _scored(readings, wells, surveys, tags, model, options)
    columns = tables.prediction_columns(kind)
    frames = [tables.to_frame(each, columns, Units(units)) for each in batches]
    results = pl.concat(frames or [tables.to_frame([], columns, Units(units))])
    return _like(readings, results, keeps_index=tags is None)


def review(
    readings: _Frame,
    wells: Any = None,
    surveys: Any = None,
    *,
    episodes: bool = False,
    units: Literal["field", "metric"] = "field",
    model: LoadingModel | None = None,
    tags: Any = None,
    warning: Path | str | None = None,
    **options: Any,
) -> _Frame:
    """Return each well's diagnosis for each day, as `liqload review` gives it.

    With `episodes`, there is a row for each slump instead. The other arguments are those of
    `score`, and rows that `score` would reject are left out. `warning` is a file from `liqload
    learn`; without it, the starting model gives the chances.
    """
    warning_model = load_warning(warning)
    _, batches = _scored(readings, wells, surveys, tags, model, options)
    rows: list[Mapping[str, Any]] = []
    for history in histories_of(batches, Settings().calendar):
        rows += history.episodes() if episodes else history.days(warning_model)
    columns = tables.EPISODE_COLUMNS if episodes else tables.HISTORY_COLUMNS
    return _like(readings, tables.to_frame(rows, columns, Units(units)))


def _like(readings: Any, results: pl.DataFrame, keeps_index: bool = False) -> Any:
    if isinstance(readings, pl.DataFrame):
        return results
    # A row of units is not a reading.
    index = readings.index[len(readings) - results.height :] if keeps_index else None
    return type(readings)(results.to_dict(as_series=False), index=index)


def _scored(
    readings: Any,
    wells: Any,
    surveys: Any,
    tags: Any,
    model: LoadingModel | None,
    options: dict[str, Any],
) -> tuple[Kind, Iterator[Scored]]:
    layout = Path(path) if (path := options.pop("layout", None)) else None
    catalogue = Catalogue(ReadOptions.of(**options).with_layout(layout), Settings())
    if wells is not None:
        with naming("wells"):
            catalogue.add_wells([_table(wells)], catalogue.options.beside)
    if surveys is not None:
        with naming("surveys"):
            catalogue.add_surveys([_table(surveys)], catalogue.options.beside)
    table = _table(readings, are_samples=tags is not None)
    if tags is None:
        with suggesting_tags(lambda: [table], "readings"):
            file = catalogue.readings([table])
    else:
        historian = Historian(catalogue, [_table(tags)], "tags")
        historian.add([table], "readings")
        file = historian.readings()
    scorer = Scorer(Settings(), model or LoadingModel.shipped())
    return file.kind, (scorer.score(*batch) for batch in file.batches(catalogue.find))


def _table(frame: Any, are_samples: bool = False) -> Table:
    # A column that is all at midnight, in its own zone, stands for dates.
    if isinstance(frame, pl.DataFrame):
        for times in () if are_samples else frame.select(pl.selectors.datetime()):
            if (times.dt.time() == time()).all():
                frame = frame.with_columns(times.dt.date())
        cells: Callable[[], Iterator[Row]] = partial(frame_rows, frame)
    elif hasattr(frame, "itertuples"):
        plain = frame.astype(object).where(frame.notna(), None)
        kinds = ["datetime"] if are_samples else ["datetime", "datetimetz"]
        for name, times in frame.select_dtypes(kinds).items():
            if (clock := times.dt.tz_localize(None)).dt.normalize().equals(clock):
                plain[name] = times.dt.date.where(times.notna(), None)
        cells = partial(plain.itertuples, index=False, name=None)
    else:
        raise TypeError(f"expected a pandas or Polars DataFrame, not {type(frame).__name__}")

    def rows() -> Iterator[Row]:
        yield list(frame.columns)
        for row in cells():
            yield row if is_filled(row) else BadRow.because("the row is empty")

    return Table(rows, decimal=".")
