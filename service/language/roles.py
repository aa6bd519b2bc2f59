"""The roles of people and API keys."""

from typing import Literal, get_args

Role = Literal["reader", "operator", "engineer"]
# Each may do all that those before it may.
ROLES: tuple[Role, ...] = get_args(Role)

Scope = Literal["read", "operator", "write"]
ROLE_OF_SCOPE: dict[Scope, Role] = {"read": "reader", "operator": "operator", "write": "engineer"}
