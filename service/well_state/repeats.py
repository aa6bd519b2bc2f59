"""Decide whether a row of a file says anything new about its well and time."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import orjson

Values = dict[str, Any]


class Origin(NamedTuple):
    """The run that a row comes from, and the earlier runs that bear on it.

    `earlier_runs` are those of a source's same file or query. `other_zones` gives the time zone
    of each earlier run that read its times in a zone other than this run's.
    """

    run_id: int
    file_digest: str | None
    is_source: bool
    earlier_runs: set[int]
    other_zones: Mapping[int | None, str]


class Earlier(NamedTuple):
    """A stored reading. `stands` is false if it is withdrawn, alone or with its run, or moved."""

    id: int
    digest: int
    given: str
    run_id: int | None
    is_withdrawn: bool
    moved_by: int | None
    stands: bool
    is_current: bool
    prediction_id: int | None
    basis: int | None


def repeated(
    given: str, digest: int, earlier: Sequence[Earlier], origin: Origin, is_last_row: bool
) -> Earlier | None:
    """Return the stored reading that a row merely repeats, or None if the row is new.

    `earlier` are the readings of its well and time, oldest first. Saying a thing again does not
    undo its correction or its withdrawal, even with more or fewer columns. There are two ways back:
    a file that itself said something else in between has changed its mind, and a person may upload
    a withdrawn run again.
    """
    current = next((each for each in earlier if each.is_current and each.stands), None)
    if current and current.digest == digest:
        return current
    same = [
        each
        for each in earlier
        if (each.stands or each.is_withdrawn or (origin.is_source and not each.moved_by))
        and (each.digest == digest or _would_revive(given, each, current))
    ]
    if not same:
        return None
    match = same[-1]
    if match.is_current or not match.stands or not is_last_row:
        return match
    previous = [each for each in earlier if each.run_id == origin.run_id][-1:]
    if not previous and (
        resent := [each for each in earlier if each.run_id in origin.earlier_runs]
    ):
        previous = [each for each in resent if each.run_id == resent[-1].run_id]
    return None if previous and all(each not in same for each in previous) else match


def misplaced(
    given: str,
    digest: int,
    here: Sequence[Earlier],
    elsewhere: Sequence[Earlier],
    origin: Origin,
    is_last_row: bool,
) -> tuple[Earlier | None, list[int]] | None:
    """Match a row to readings stored at its clock time in another zone (`elsewhere`).

    Return the reading that it repeats, if any, and the ids of those that it moves to the right
    time, or None if it has nothing to do with them. `here` are the readings at its own time.
    """
    alike = [each for each in elsewhere if _is_like(given, each)]
    # What another zone put at this time belongs to some other row.
    here = [each for each in here if each.run_id not in origin.other_zones]
    current = next((each for each in here if each.is_current and each.stands), None)
    match = repeated(given, digest, here, origin, is_last_row)
    standing = [each for each in elsewhere if each.stands]
    last = standing[-1] if standing else None
    # A source's own file or query is the same row even if it now gives other values.
    if last and (
        last in alike or (last.run_id in origin.earlier_runs and all(e.stands for e in alike))
    ):
        is_corrected_here = (
            current is not None
            and current.id > last.id
            and current.run_id not in {origin.run_id, *origin.earlier_runs}
            and not _is_like(given, current)
        )
        if is_corrected_here and last.run_id:
            match = match or last._replace(stands=False)
        return match, [each.id for each in standing if each.run_id]
    overruled = [each for each in alike if each.stands or each.is_withdrawn or each.moved_by]
    if not overruled:
        return None
    if match or not current or not all(each.moved_by for each in overruled):
        return match or overruled[0], []
    # They have moved here, so they are the earlier history of this time.
    history = [each._replace(stands=True, is_current=False) for each in overruled]
    is_old = repeated(given, digest, sorted([*history, *here]), origin, is_last_row)
    return overruled[0] if is_old else None, []


def without_neighbours(given: str, earlier: Sequence[Earlier]) -> list[Earlier]:
    """Drop the readings at one instant that a run took from another row than the given one.

    Two clock times fall on one instant when the clocks skip an hour.
    """
    runs = {each.run_id for each in earlier if each.run_id and _is_like(given, each)}
    return [each for each in earlier if each.run_id not in runs or _is_like(given, each)]


def _is_like(given: str, stored: Earlier) -> bool:
    return _agree(orjson.loads(given), orjson.loads(stored.given))


def _would_revive(given: str, old: Earlier, current: Earlier | None) -> bool:
    """Return whether storing a row would bring back a reading that was corrected or withdrawn."""
    if old.stands and not (current and old.id < current.id):
        return False
    new_values, old_values = orjson.loads(given), orjson.loads(old.given)
    if not _agree(new_values, old_values):
        return False
    if current is None:
        return True
    now = orjson.loads(current.given)
    corrected = [name for name in now | old_values if not _has_same(name, now, old_values)]
    left_out = now.keys() - new_values.keys()
    return any(name in left_out or _has_same(name, new_values, old_values) for name in corrected)


def _agree(one: Values, other: Values) -> bool:
    """Return whether two readings share a number, and agree on every field that they share."""
    common = one.keys() & other.keys()
    has_numbers = any(not isinstance(one[name], str) for name in common)
    return has_numbers and all(_has_same(name, one, other) for name in common)


def _has_same(name: str, one: Values, other: Values) -> bool:
    a, b = one.get(name), other.get(name)
    if not (isinstance(a, int | float) and isinstance(b, int | float)):
        return a == b
    if name.endswith("_rate") and ("hours_on" in one) != ("hours_on" in other):
        # A day's volume gives a higher rate once its hours on are read too.
        volumes = a * one.get("hours_on", 24), b * other.get("hours_on", 24)
        if math.isclose(*volumes, rel_tol=1e-9):
            return True
    return math.isclose(a, b, rel_tol=1e-9)
