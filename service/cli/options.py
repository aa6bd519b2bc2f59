"""Options that several commands share."""

import functools
import inspect
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer

if TYPE_CHECKING:
    from liqload.service.actions.service import Service
    from liqload.service.language.read_options import ReadOptions
    from liqload.service.settings import Settings

UnitsOption = Annotated[Literal["field", "metric"], typer.Option(help="Units of the output.")]
JsonOption = Annotated[bool, typer.Option("--json", help="Print JSON.")]
WellsOption = Annotated[Path | None, typer.Option(help="A file of wells and their completions.")]
SurveysOption = Annotated[Path | None, typer.Option(help="A file of deviation surveys.")]
ModelOption = Annotated[Path | None, typer.Option(help="A model file from train or calibrate.")]

_READING: dict[str, tuple[Any, str]] = {
    "column": (list[str], "HEADER=name, HEADER=name:unit or HEADER=ignore. May be repeated."),
    "pressure": (Literal["gauge", "absolute"], "What a bare psi, kPa or bar means."),
    "date_order": (Literal["dmy", "mdy", "ymd"], "How to read 03/04/2026."),
    "decimal": (Literal["point", "comma"], "The decimal mark, where 1,450 could be either."),
    "volumes": (Literal["daily"], "Each volume without hours on is one day's."),
    "rates": (Literal["flowing", "calendar"], "Calendar-day rates are scaled by the hours on."),
    "assume_units": (Literal["field", "metric", "canadian"], "For columns that have no unit."),
    "gas_includes_lift": (bool, "The gas column includes the lift gas."),
    "first_production": (str, "The date of day 1, for a well that gives none."),
    "depth_unit": (Literal["ft", "m"], "For a survey that states none."),
    "data_timezone": (str, "The zone of times that name none."),
    "sheet": (str, "The sheet that holds the readings."),
    "encoding": (str, "Such as cp1250, where it is not detected."),
    "well": (str, "The well of a file that has no well column."),
}


def reads_files(command: Callable[..., None]) -> Callable[..., None]:
    """Gives a command the options for reading files, which it receives together as `options`."""

    @functools.wraps(command)
    def wrapped(**given: Any) -> None:
        options = _read_options({name: given.pop(name) for name in _READING})
        command(**given, options=options)

    own = [
        each for each in inspect.signature(command).parameters.values() if each.name != "options"
    ]
    added = [
        inspect.Parameter(
            name,
            inspect.Parameter.KEYWORD_ONLY,
            default=None,
            annotation=Annotated[
                kind | None, typer.Option(help=about, rich_help_panel="Reading files")
            ],
        )
        for name, (kind, about) in _READING.items()
    ]
    vars(wrapped)["__signature__"] = inspect.Signature(own + added)
    wrapped.__annotations__ = {each.name: each.annotation for each in own + added}
    return wrapped


def _read_options(given: dict[str, Any]) -> "ReadOptions":
    from liqload.service.language.read_options import ReadOptions, column_map

    given["columns"] = column_map(given.pop("column") or [])
    return ReadOptions.of(**{name: value for name, value in given.items() if value is not None})


def settings_with(model: Path | None) -> "Settings":
    from liqload.service.settings import load_settings

    settings = load_settings()
    return settings.model_copy(update={"model_file": model}) if model else settings


def open_service(model: Path | None = None) -> "Service":
    from liqload.service.actions.service import Service

    service = Service(settings_with(model))
    service.database.migrate()
    return service


@contextmanager
def changing() -> Iterator["Service"]:
    """The service, for a command that changes facts. Conclusions have followed by the end."""
    from liqload.service.cli.waiting import catch_up

    service = open_service()
    yield service
    catch_up(service)
