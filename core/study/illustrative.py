"""Knows the sample's made-up weights by their values, however the file was saved."""

from collections.abc import Mapping
from fractions import Fraction
from functools import cache

from ..paths import SAMPLE
from ..readers.amounts import read_weights
from ..readers.source import Source

FEWEST_MATCHES = 3  # one or two weights may agree by chance


def are_illustrative(weights: Mapping[int, Fraction]) -> bool:
    """Also where rows were dropped or a few were changed, since the rest are still made up."""
    matches = sum(weight == _sample().get(pea) for pea, weight in weights.items())
    return matches >= FEWEST_MATCHES and 2 * matches > len(weights)


@cache
def _sample() -> Mapping[int, Fraction]:
    return read_weights(Source(str(SAMPLE / "weights.csv"))).value
