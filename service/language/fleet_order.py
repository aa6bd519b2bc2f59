"""How the fleet list can be filtered and sorted."""

from typing import Literal

Sort = Literal[
    "priority", "well", "probability", "rate_ratio", "gas_rate", "days_in_state", "data_age"
]
Standing = Literal["loaded", "at_risk", "unloaded", "shut_in"]
