"""What a user gives: its roles, the project that holds it, and the saved study."""

from ..readers.limits import MB
from ..readers.tables.cells import letters
from ..readers.tables.missing import MissingColumnsError, Unmatched
from .project import DOWN, PARTIAL, TIME_LIMIT, UP, Changes, Draft, Project, Readings, Work
from .roles import INPUTS, ROLES, WORK, Role, Scope
