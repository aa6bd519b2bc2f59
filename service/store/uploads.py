"""Keep uploaded files in the database until they are scored, so that any worker can reach them."""

from collections.abc import Mapping
from functools import partial
from pathlib import Path

import sqlalchemy as sa

from liqload.service.ingest.catalogue import NamedFile
from liqload.service.store.tables import run_uploads

_PART_BYTES = 4 << 20
_U = run_uploads.c


def keep(connection: sa.Connection, run_id: int, files: Mapping[str, NamedFile]) -> None:
    for role, file in files.items():
        with file.path.open("rb") as source:
            insert = run_uploads.insert().values(run_id=run_id, role=role, name=file.name)
            connection.execute(insert, {"part": 0, "content": b""})  # an empty file is a file
            for part, content in enumerate(iter(partial(source.read, _PART_BYTES), b""), 1):
                connection.execute(insert, {"part": part, "content": content})


def fetch(connection: sa.Connection, run_id: int, folder: Path) -> dict[str, NamedFile]:
    """Copy a run's uploaded files into a folder, and return them by role."""
    files = {}
    parts = sa.select(_U.role, _U.part, _U.name).where(_U.run_id == run_id).order_by(_U.part)
    for role, part, name in connection.execute(parts).all():
        files[role] = NamedFile(folder / role, name)
        content = sa.select(_U.content).where(_U.run_id == run_id, _U.role == role, _U.part == part)
        with files[role].path.open("ab") as target:
            target.write(connection.execute(content).scalar() or b"")
    return files


def discard(connection: sa.Connection, run_id: int) -> None:
    connection.execute(run_uploads.delete().where(_U.run_id == run_id))
