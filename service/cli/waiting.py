"""A command does the queued rescoring itself, so that it needs no worker."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rich.console import Console
from rich.progress import Progress

from liqload.service.actions import rescoring
from liqload.service.actions.service import Service


@contextmanager
def progress_bar(title: str, total: int, quiet: bool = False) -> Iterator[Callable[[int], None]]:
    """Gives a function to call with how much more is done."""
    quiet = quiet or not sys.stderr.isatty()
    console = Console(stderr=True)
    with Progress(console=console, transient=True, redirect_stdout=False, disable=quiet) as bar:
        task = bar.add_task(title, total=total)
        yield lambda done: bar.advance(task, done)


def catch_up(service: Service) -> None:
    rescoring.notice_settings(service)
    if not (left := rescoring.progress(service)["waiting"]):
        return
    with progress_bar("Scoring wells again", left) as advance:
        while rescoring.step(service):
            before, left = left, rescoring.progress(service)["waiting"]
            advance(before - left)
