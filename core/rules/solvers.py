"""Option 1 by either solver, held to the Option 2 checker before it is returned."""

import math
from dataclasses import replace
from decimal import Decimal

from ..planning.repair import repair
from .model import Holdings, Pins, Proof, Proposal, Reconfiguration, reconfigurations
from .option1.exact import Impasse, best_choices
from .option1.problem import Problem
from .option1.ties import Ties
from .option2 import verified

SOLVERS = ("exact", "mip")


def ties(holdings: Holdings, seed: int, time_limit: float) -> Ties:
    found = best_choices(holdings, seed, time_limit)
    assert isinstance(found, Ties), "with no pins, raising every PEA always covers T"
    return found


def option1(holdings: Holdings, seed: int, solver: str, time_limit: float) -> Reconfiguration:
    if solver == "mip":
        return verified(_by_mip(holdings, seed, time_limit))
    return verified(ties(holdings, seed, time_limit).draw(seed))


def complete(
    holdings: Holdings, pins: Pins, seed: int, time_limit: float
) -> Reconfiguration | Impasse:
    """The reconfiguration that Option 1's rules prefer among those that keep the pins."""
    found = best_choices(holdings, seed, time_limit, pins)
    return verified(found.draw(seed, pinned=bool(pins))) if isinstance(found, Ties) else found


def _by_mip(holdings: Holdings, seed: int, time_limit: float) -> Reconfiguration:
    from .option1.mip import run_programs  # PuLP is slow to load

    # A solver's tolerance lets it fall short of T, so each choice may need mending.
    choices = [choice.raised for choice in run_programs(holdings, time_limit)] or [frozenset()]
    best = min((_acceptable(holdings, raised) for raised in choices), key=lambda r: r.rank)
    problem = Problem(holdings)
    bound = -problem.target % (math.gcd(*problem.size.values()) or 1) * problem.unit
    return replace(best, proof=Proof(False, bound, None, seed, "mip"))


def _acceptable(holdings: Holdings, raised: frozenset[int]) -> Reconfiguration:
    if able := reconfigurations(holdings, raised):
        return able[0]
    as_chosen = Reconfiguration(holdings, raised, None)
    blocks = {h.pea: Decimal(as_chosen.whole_blocks(h.pea)) for h in holdings.peas}
    return repair(holdings, Proposal(holdings.incumbent, blocks)).result
