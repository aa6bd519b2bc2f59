"""The values by which the fleet list can be filtered and sorted."""

from typing import Literal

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
FleetStatus = Literal["loaded", "at_risk", "unloaded", "shut_in"]
# These repeat the names in models/, which is too slow to import for a command's --help.
Behaviour = Literal["slumping", "held_back", "cycling", "steady", "shut_in", "unknown"]
Diagnosis = Literal[
    "loading", "down", "underperforming", "held_back", "shut_in", "normal", "unknown"
]
