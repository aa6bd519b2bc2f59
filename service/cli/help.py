"""Lay out `liqload --help`, with the commands in groups."""

import inspect
from collections.abc import Iterable, Mapping
from typing import Any

import typer
from typer.core import TyperGroup

GROUPS = {
    "Daily work": ("fleet", "report", "what-if", "profile", "actions", "score", "review"),
    "Managing data": (
        "wells",
        "runs",
        "predictions",
        "observations",
        "changes",
        "rescore",
        "samples",
    ),
    "Running the service": (
        "demo",
        "serve",
        "worker",
        "keys",
        "sources",
        "notifications",
        "webhooks",
        "backup",
        "restore",
    ),
    "Research": (
        *("evaluate", "train", "calibrate", "calibrations"),
        *("learn", "warning-models", "forecast", "flow"),
    ),
}


class _Commands(TyperGroup):
    """A command that lists its subcommands, each with a whole sentence."""

    def groups(self) -> Mapping[str, Iterable[str]]:
        return {"Commands": self.commands}

    def format_commands(self, ctx: Any, formatter: Any) -> None:
        width = max(map(len, self.commands))
        for title, names in self.groups().items():
            with formatter.section(title):
                formatter.write_dl([(name.ljust(width), self._about(name)) for name in names])

    def _about(self, name: str) -> str:
        """Return the first sentence of a command's help."""
        words = " ".join(inspect.cleandoc(self.commands[name].help or "").split())
        return words.partition(". ")[0].removesuffix(".") + "."


class GroupedCommands(_Commands):
    def groups(self) -> Mapping[str, Iterable[str]]:
        return GROUPS


def subcommands(app: typer.Typer, name: str, about: str) -> typer.Typer:
    """Add a command that only holds others, such as `liqload wells`, and return it."""
    group = typer.Typer(cls=_Commands, no_args_is_help=True)
    app.add_typer(group, name=name, help=about)
    return group
