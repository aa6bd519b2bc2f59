"""A flow path and a lift type, as a file words them."""

from typing import NamedTuple, get_args

from liqload.service.language.spellings import Spellings
from liqload.service.language.vocabulary import Lift


class PathAndLift(NamedTuple):
    flow_path: str | None = None
    lift: str | None = None
    problem: str | None = None


def path_and_lift(path: str | None, lift: str | None, spellings: Spellings) -> PathAndLift:
    """A flow path of Gas Lift, Plunger or Pumping is a lift type.

    A lift that we do not know is left out: it changes no reading's status.
    """
    flow_path = path and spellings.choice("flow_path", path)
    as_lift = spellings.choice("lift", path) if path and not flow_path else None
    if path and not (flow_path or as_lift):
        lifts = ", ".join(get_args(Lift)[1:])
        return PathAndLift(
            problem=f"flow_path must be tubing, casing, annulus or one of {lifts}: {path!r}"
        )
    return PathAndLift(flow_path, (lift and spellings.choice("lift", lift)) or as_lift)
