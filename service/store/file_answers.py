"""Remember a user's answers about how to read a file, for the next one with the same headers."""

from collections.abc import Sequence

import sqlalchemy as sa

from liqload.service.language.answers import Answer
from liqload.service.store.tables import file_answers

_F = file_answers.c


def recall(connection: sa.Connection, layout: str) -> list[Answer]:
    """Return a user's last answers about how to read a file with the same column headers.

    `layout` is the hash of the headers.
    """
    found = connection.scalar(sa.select(_F.answers).where(_F.layout == layout))
    return [Answer(*each) for each in found or ()]


def remember(connection: sa.Connection, layout: str, answers: Sequence[Answer]) -> None:
    """Store a user's answers about how to read files with these column headers, in place of any
    earlier answers.
    """
    connection.execute(file_answers.delete().where(_F.layout == layout))
    if answers:
        connection.execute(
            file_answers.insert().values(layout=layout, answers=[*map(list, answers)])
        )
