"""The options that several commands share, and helpers that open the service for a command."""

import functools
import inspect
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer

from liqload.service.language.fleet_filter import choices

if TYPE_CHECKING:
    from liqload.service.language.read_options import ReadOptions as ReadOptions
    from liqload.service.settings import Settings
    from liqload.service.use_cases.service import Service

UnitsOption = Annotated[
    Literal["field", "metric"], typer.Option(help="Show the results in these units.")
]
JsonOption = Annotated[bool, typer.Option("--json", help="Print the results as JSON.")]
WellsOption = Annotated[Path | None, typer.Option(help="A file of wells and their completions.")]
SurveysOption = Annotated[Path | None, typer.Option(help="A file of deviation surveys.")]
ModelOption = Annotated[
    Path | None,
    typer.Option(help="Use this model file, written by 'liqload train' or 'liqload calibrate'."),
]
OutputOption = Annotated[
    Path | None, typer.Option(help="Write the results to this .csv, .xlsx, .json or .parquet file.")
]
IdArgument = Annotated[int, typer.Argument(min=1, max=2**53, help="Its id, as 'list' shows it.")]
WellArgument = Annotated[str, typer.Argument(help="The name of a stored well.")]
TagsOption = Annotated[
    Path | None,
    typer.Option(
        help="A file that maps a historian's tags to wells and quantities. With it, the files "
        "of readings are read as samples of those tags."
    ),
]

_READING: dict[str, tuple[Any, str]] = {
    "column": (
        list[str],
        "Say what a column holds, as HEADER=name, HEADER=name:unit or HEADER=ignore. "
        "Repeat the option for each column.",
    ),
    "pressure": (
        Literal["gauge", "absolute"],
        "Say whether pressures in plain psi, kPa or bar are gauge or absolute.",
    ),
    "date_order": (
        Literal["dmy", "mdy", "ymd"],
        "The order of day, month and year in a date such as 03/04/2026.",
    ),
    "decimal": (
        Literal["point", "comma"],
        "The decimal mark, for numbers such as 1,450 that can be read two ways.",
    ),
    "volumes": (
        Literal["daily", "per_row", "since_last_row", "running_total"],
        "Say what each volume covers: one day, its row's own period, all the time since the "
        "last row, or all since a meter was last restarted.",
    ),
    "rates": (
        Literal["flowing", "calendar"],
        "Say whether rates are flowing rates or calendar-day rates. Calendar-day rates "
        "are converted with the hours on production.",
    ),
    "assume_units": (
        Literal["field", "metric", "canadian"],
        "Assume these units for columns that state none.",
    ),
    "gas_includes_lift": (bool, "Say whether the gas column includes the lift gas."),
    "first_production": (
        str,
        "The date of day 1 in a file that counts days, for wells with no date of first production.",
    ),
    "depth_unit": (
        Literal["ft", "m"],
        "The unit of depth, for a deviation survey that states none.",
    ),
    "data_timezone": (str, "The time zone of any times in the file that state none."),
    "sheet": (str, "The sheet of the workbook that holds the readings."),
    "encoding": (str, "The file's text encoding, such as cp1250, if it is not detected correctly."),
    "well": (str, "The name of the well, for a file that has no well column."),
    "separator": (str, "The character between the cells of a text file, or a name such as tab."),
    "header_row": (int, "The row that holds the headers, counted from 1."),
    "period": (
        Literal["day", "month", "quarter", "half_year", "year"],
        "The time that each row covers.",
    ),
    "merge": (bool, "When storing, keep a well's details or a day's values that have no column."),
    "layout": (Path, "Read the file by this saved layout. The other options overrule it."),
}


_SHOWN_AS = {"column": "HEADER=NAME"}
_Command = Callable[..., None]
# Flags that were released under shorter names.
_FLEET_FLAGS = {"methods_disagree": "disagree", "loading_is_chronic": "chronic"}


def reads_files(command: _Command) -> _Command:
    """Give a command the options that say how to read files, which it receives as `options`."""
    added = [
        _option(name, kind | None, None, typer.Option(help=about, metavar=_SHOWN_AS.get(name)))
        for name, (kind, about) in _READING.items()
    ]
    return _with_options(command, "options", added, _read_options)


def filters_the_fleet(command: _Command) -> _Command:
    """Give a command an option for each filter of the fleet, which it receives as `filters`."""
    added = []
    for name, kind, default, about in choices():
        flags = [f"--{flag}/--no-{flag}"] if (flag := _FLEET_FLAGS.get(name)) else []
        added.append(_option(name, kind, default, typer.Option(*flags, help=about)))
    return _with_options(command, "filters", added, dict)


def _option(name: str, kind: Any, default: Any, option: Any) -> inspect.Parameter:
    annotation = Annotated[kind, option]
    return inspect.Parameter(
        name, inspect.Parameter.KEYWORD_ONLY, default=default, annotation=annotation
    )


def _with_options(
    command: _Command,
    argument: str,
    added: list[inspect.Parameter],
    gather: Callable[[dict[str, Any]], Any],
) -> _Command:
    """Return a command with more options, which `gather` turns into one of its arguments."""

    @functools.wraps(command)
    def wrapped(**given: Any) -> None:
        gathered = gather({each.name: given.pop(each.name) for each in added})
        command(**given, **{argument: gathered})

    own = [each for each in inspect.signature(command).parameters.values() if each.name != argument]
    vars(wrapped)["__signature__"] = inspect.Signature(own + added)
    wrapped.__annotations__ = {each.name: each.annotation for each in own + added}
    return wrapped


def _read_options(given: dict[str, Any]) -> "ReadOptions":
    from liqload.service.language.read_options import ReadOptions, column_map

    given["columns"], layout = column_map(given.pop("column") or []), given.pop("layout")
    typed = ReadOptions.of(**{name: value for name, value in given.items() if value is not None})
    return typed.with_layout(layout)


def settings_with(model: Path | None) -> "Settings":
    """Load the settings, with `model` in place of their model file if it is given."""
    from liqload.service.settings import load_settings

    settings = load_settings()
    return settings.model_copy(update={"model_file": model}) if model else settings


def open_service(model: Path | None = None) -> "Service":
    """Load the settings, migrate the database, and return the service."""
    from liqload.service.use_cases.service import Service

    service = Service(settings_with(model))
    service.database.migrate()
    return service


def catch_up(service: "Service") -> None:
    """Rescore the wells that changes have left out of date, so that no worker is needed."""
    from liqload.service.cli.progress import progress_bar
    from liqload.service.use_cases import rescoring

    rescoring.notice_settings(service)
    if not (left := rescoring.progress(service)["waiting"]):
        return
    with progress_bar("Scoring wells again", left) as advance:
        for _ in rescoring.work_off(service):
            before, left = left, rescoring.progress(service)["waiting"]
            advance(before - left)


@contextmanager
def changing() -> Iterator["Service"]:
    """Yield the service to a command that changes data, and then rescore the affected wells."""
    service = open_service()
    yield service
    catch_up(service)
