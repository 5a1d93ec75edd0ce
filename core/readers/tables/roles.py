"""The roles that a user can give to columns."""

from ...errors import InputError
from ...text import listing, quoted
from ..source import Columns, pairs
from .headers import ALIASES
from .names import key

# These only check or describe another column.
_UNNAMED = ("description", "market_type", "economic_area", "economic_area_name", "format_version")
_OF_THE_FCC_GRID = ("id", "row", "col")
ROLES = tuple(sorted({*ALIASES, *_OF_THE_FCC_GRID} - {*_UNNAMED}))


def checked(columns: Columns | None) -> list[tuple[str, str]]:
    """With each role in our spelling: MHz-pops is mhz_pops."""
    spellings = {key(role): role for role in ROLES}
    found = []
    for given, header in pairs(columns or {}):
        if not (role := spellings.get(key(given))):
            raise InputError(
                f"--column has no role {quoted(given)}. Write the role first, as ROLE=HEADER. "
                f"The roles are {listing(ROLES, len(ROLES))}."
            )
        if not header.strip():
            raise InputError(f"--column {role}= needs a header after it.")
        found.append((role, header.strip()))
    return found
