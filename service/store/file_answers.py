"""Remember a user's answers about how to read a file, for the next one with the same headers."""

from collections.abc import Sequence

import sqlalchemy as sa

from liqload.service.language.answers import Answer
from liqload.service.store.tables import file_answers

_F = file_answers.c


def recall(connection: sa.Connection, layout: str) -> list[Answer]:
    """Return the last answers about a file whose headers have the hash `layout`."""
    found = connection.scalar(sa.select(_F.answers).where(_F.layout == layout))
    return [Answer(*each) for each in found or ()]


def remember(connection: sa.Connection, layout: str, answers: Sequence[Answer]) -> None:
    connection.execute(file_answers.delete().where(_F.layout == layout))
    if answers:
        connection.execute(
            file_answers.insert().values(layout=layout, answers=[*map(list, answers)])
        )
