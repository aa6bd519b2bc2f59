"""Write files so that a failure, such as a full disk, names its place and leaves no half file."""

import io
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, Any, BinaryIO, cast

from liqload.service.language.errors import InputError, in_words


@contextmanager
def whole_file(path: Path) -> Iterator[BinaryIO]:
    """Open a file for writing, so that it appears only once it is complete."""
    # /dev/stdout is a stream even when it leads to a file.
    is_stream = path.is_relative_to("/dev/fd") or path.parent == Path("/dev")
    is_stream |= path.exists() and not path.is_file()
    real = path if is_stream else path.resolve()
    partial = real.parent / f".{real.name}.part"
    try:
        with real.open("ab") if is_stream else partial.open("wb") as file:
            if real.is_file() and not is_stream:
                partial.chmod(real.stat().st_mode)
            yield file
        if not is_stream:
            partial.replace(real)
    except OSError as error:
        is_held = isinstance(error, PermissionError) and partial.exists() and path.is_file()
        advice = ". If it is open in another program, close it there." if is_held else ""
        place = path if error.filename in (None, str(partial)) else error.filename
        raise InputError(f"{in_words(error, place)}{advice}", "output") from None
    finally:
        with suppress(OSError):
            partial.unlink()


def save_bytes(content: bytes, path: Path) -> None:
    with whole_file(path) as file:
        file.write(content)


class _Relay(io.RawIOBase):
    def __init__(self, file: IO[bytes]) -> None:
        self._file = file
        self.failure: OSError | None = None

    def write(self, content: Any) -> int:
        try:
            return self._file.write(content)
        except OSError as error:
            self.failure = error
            raise


@contextmanager
def for_polars(file: IO[bytes], place: str | None = None) -> Iterator[BinaryIO]:
    """Wrap a file so that a failed write raises the system's error, which Polars would hide."""
    relay = _Relay(file)
    try:
        yield cast(BinaryIO, relay)
    finally:
        if failure := relay.failure:
            raise OSError(failure.errno, failure.strerror, place) from None
