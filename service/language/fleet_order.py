"""How the fleet list can be filtered and sorted."""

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
]
Standing = Literal["loaded", "at_risk", "unloaded", "shut_in"]
# As in the models, which are too slow to load for a command's --help.
Behaviour = Literal["slumping", "held_back", "cycling", "steady", "shut_in", "unknown"]
