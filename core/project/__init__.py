"""What a user gives: its roles, the project that holds it, and the saved study."""

from ..readers.limits import MB
from ..readers.tables.cells import letters
from ..readers.tables.reading import IGNORE, Reading, TableError
from .project import DOWN, PARTIAL, TIME_LIMIT, UP, Changes, Draft, Project, Readings, Work
from .roles import INPUTS, ROLES, UNUSED, WORK, Role, Scope
