"""An acceptable reconfiguration from what a MIP solver makes of the guide's programs."""

import math
from dataclasses import replace
from decimal import Decimal

from ..rules.model import Holdings, Proof, Proposal, Reconfiguration, reconfigurations
from ..rules.option1.problem import Problem
from ..rules.option2 import verified
from .repair import repair


def option1_by_mip(holdings: Holdings, seed: int, time_limit: float) -> Reconfiguration:
    """The best of the solver's solutions. It is never proven, and the seed is only recorded."""
    from ..rules.option1.mip import run_programs  # PuLP is slow to load

    chosen = [solution.raised for solution in run_programs(holdings, time_limit)] or [frozenset()]
    best = min((_acceptable(holdings, raised) for raised in chosen), key=lambda r: r.rank)
    # Every sum of blocks is a multiple of their common divisor.
    problem = Problem(holdings)
    divisor = math.gcd(*problem.size.values()) or 1
    bound = -problem.target % divisor * problem.unit
    return verified(replace(best, proof=Proof(False, bound, None, seed, "mip")))


def _acceptable(holdings: Holdings, raised: frozenset[int]) -> Reconfiguration:
    """A solver's tolerance lets it fall short of T, so its solution may need repair."""
    if acceptable := reconfigurations(holdings, raised):
        return acceptable[0]
    as_chosen = Reconfiguration(holdings, raised, None)
    blocks = {h.pea: Decimal(as_chosen.whole_blocks(h.pea)) for h in holdings.peas}
    return repair(holdings, Proposal(holdings.incumbent, blocks)).result
