"""Temporary folders whose removal never fails the work that was done in them."""

import atexit
import gc
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

_to_remove: set[Path] = set()


@contextmanager
def scratch_folder() -> Iterator[Path]:
    """Yield an empty folder. One that Windows still holds goes with the next, or at exit."""
    folder = Path(tempfile.mkdtemp(prefix="liqload-"))
    try:
        yield folder
    finally:
        _to_remove.add(folder)
        _remove_finished()


def _remove_finished() -> None:
    for folder in _to_remove.copy():
        shutil.rmtree(folder, ignore_errors=True)
        if not folder.exists():
            _to_remove.discard(folder)


@atexit.register
def _remove_at_exit() -> None:
    if _to_remove:
        gc.collect()  # closes the files of readers that nothing uses any more
        _remove_finished()
