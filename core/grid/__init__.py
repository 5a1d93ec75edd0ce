"""The 2 km population grid: how it is built, stored and queried (guide section 2)."""
