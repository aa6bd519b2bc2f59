"""Whether a row of a file says anything new about its well and time."""

from collections.abc import Sequence
from typing import NamedTuple


class Origin(NamedTuple):
    """The run that a row is in. `kin` are earlier runs of a source's same file or query."""

    run_id: int
    file_digest: str | None
    is_source: bool
    kin: set[int]


class Earlier(NamedTuple):
    """A stored reading. One that is not itself withdrawn does not stand if its run is."""

    id: int
    digest: int
    run_id: int | None
    is_withdrawn: bool
    stands: bool
    is_current: bool
    prediction_id: int | None
    basis: int | None


def repeated(
    digest: int, earlier: Sequence[Earlier], origin: Origin, is_last_word: bool
) -> Earlier | None:
    """The stored reading that a row only repeats, from those at its time, oldest first.

    Saying a thing again does not undo its correction or its withdrawal. There are two ways back:
    a file that itself said something else in between has changed its mind, and a person may
    upload a withdrawn run again.
    """
    same = [
        each
        for each in earlier
        if each.digest == digest and (each.stands or each.is_withdrawn or origin.is_source)
    ]
    if not same:
        return None
    match = next((each for each in same if each.is_current and each.stands), same[-1])
    if match.is_current or not match.stands or not is_last_word:
        return match
    said = [each for each in earlier if each.run_id == origin.run_id][-1:]
    if not said and (by_kin := [each for each in earlier if each.run_id in origin.kin]):
        said = [each for each in by_kin if each.run_id == by_kin[-1].run_id]
    return None if said and all(each.digest != digest for each in said) else match
