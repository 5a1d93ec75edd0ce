"""How a PEA's people were placed in its cells."""

from typing import Literal

# From the roughest to the FCC's own.
Method = Literal["zip areas", "block groups", "points", "blocks", "fcc"]
METHOD_FIELD = "pop_method"  # carries it through an export, so that an estimate stays one
