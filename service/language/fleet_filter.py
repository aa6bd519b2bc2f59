"""The filters and sort orders of the fleet list, declared once for the API, pages and command."""

from collections.abc import Iterator
from dataclasses import dataclass, fields
from typing import Annotated, Any, Literal, NamedTuple, get_args

Sort = Literal[
    "priority",
    "well",
    "probability",
    "rate_ratio",
    "gas_rate",
    "days_in_state",
    "data_age",
    "lost_rate",
    "lost_gas",
    "chance_of_loading",
]
Agreement = Literal["all_loaded", "all_unloaded", "mixed"]
FleetStatus = Literal["loaded", "at_risk", "unloaded", "shut_in"]
# These repeat the names in models/, which is too slow to import for a command's --help.
Behaviour = Literal["slumping", "held_back", "cycling", "steady", "shut_in", "unknown"]
Diagnosis = Literal[
    "loading", "down", "underperforming", "held_back", "shut_in", "normal", "unknown"
]


@dataclass(frozen=True)
class FleetFilter:
    """The choice and order of wells in the fleet list. Amounts of gas are in base units."""

    status: Annotated[
        FleetStatus | None, "Only wells with this status. One at risk is not among the unloaded."
    ] = None
    field: Annotated[str | None, "Only the wells of this field."] = None
    route: Annotated[str | None, "Only the wells on this route."] = None
    search: Annotated[str | None, "Only wells whose names contain this text."] = None
    diagnosis: Annotated[Diagnosis | None, "Only wells with this diagnosis."] = None
    behaviour: Annotated[Behaviour | None, "Only wells that have lately behaved so."] = None
    loading_is_chronic: Annotated[
        bool | None, "Whether liquid stands in the well, with no recent fall in rate."
    ] = None
    casing_rising: Annotated[
        bool | None, "Whether the casing pressure is rising against the tubing's."
    ] = None
    agreement: Annotated[Agreement | None, "What Turner, Barnea and the classifier say."] = None
    methods_disagree: Annotated[bool | None, "Whether any of the eight methods dissents."] = None
    min_lost_rate: Annotated[
        float | None, "Only wells losing at least this rate, such as '100 Mscf/d'."
    ] = None
    min_lost_gas: Annotated[
        float | None, "Only wells that lost at least this in 30 days, such as '2 MMscf'."
    ] = None
    sort: Annotated[Sort, "Sort by this. Priority puts the most pressing well first."] = "priority"
    reverse: Annotated[bool, "Reverse the order."] = False


class Choice(NamedTuple):
    """A field of `FleetFilter` as a user gives it. An amount is text, with its unit."""

    name: str
    kind: Any
    default: Any
    about: str


def choices() -> Iterator[Choice]:
    for each in fields(FleetFilter):
        kind, about = get_args(each.type)
        yield Choice(each.name, str | None if kind == float | None else kind, each.default, about)
