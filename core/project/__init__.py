"""What a user gives: its roles, the project that holds it, and the saved study."""

from .project import DOWN, PARTIAL, TIME_LIMIT, UP, Changes, Draft, Project, Readings, Work
from .roles import INPUTS, ROLES, WORK, Role, Scope

__all__ = [
    "DOWN",
    "INPUTS",
    "PARTIAL",
    "ROLES",
    "TIME_LIMIT",
    "UP",
    "WORK",
    "Changes",
    "Draft",
    "Project",
    "Readings",
    "Role",
    "Scope",
    "Work",
]
