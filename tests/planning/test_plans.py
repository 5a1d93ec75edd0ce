"""What a safe proposal claims, on draws that are written by hand."""

import pytest
from support import holdings, in_khz, solve

from core.planning.plans import plan
from core.reports.plan import safer_in_words
from core.rules.model import Pins
from core.uncertainty.sample import CountSample


@pytest.fixture
def found():
    """PEAs 1 and 2 are each empty in 8 draws of 200. To raise one is safe, and both is not."""
    held = holdings((10, 1, "0.1"), (10, 1, "0.1"), (10_000, 1, "0.5"))
    counts = {1: [0] * 8 + [100] * 192, 2: [100] * 192 + [0] * 8}
    return plan(solve(held, 0, 60), "blocks", {}, Pins(), CountSample(held, in_khz(counts)), 60)


def test_a_safe_proposal_that_is_not_proven_is_not_settled(found):
    assert (found.score, found.risk, found.settled) == (2, "acceptance", True)
    assert found.safer.score <= 1 < found.safer.bound
    assert (found.safer.proven, found.safer.settled) == (False, False)


def test_a_safe_proposal_that_is_not_proven_is_not_called_the_best(found):
    assert safer_in_words(found).startswith("The best safe proposal that we found scores")
