"""The choices that the FCC's order leaves equal, and its draw among them (guide section 3)."""

import random
from collections import Counter, defaultdict
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from ...search.subset_sum import Subset
from ..model import Ending, Holdings, Proof, Reconfiguration
from ..preference import Rank
from .problem import Problem


class Choice(NamedTuple):
    """A solution of the guide's program: the PEAs of S that get one more block."""

    raised: Subset
    partial_pea: int | None  # None where there is no white space


@dataclass(frozen=True)
class Ties:
    """The best choices. Several can be one *result*, which is a set of licenses."""

    holdings: Holdings
    choices: tuple[Choice, ...]  # at least one
    white_space: Fraction
    bound: Fraction  # no choice that the FCC prefers has less white space
    proven: bool
    listed: bool  # these are all the best choices

    @cached_property
    def rank(self) -> Rank:
        return Reconfiguration(self.holdings, *self.choices[0]).rank

    def result_of(self, choice: Choice) -> Choice:
        """Equal for choices that give the same licenses: rounding up hides the partial PEA."""
        return choice if self.rank.stays_partial else Choice(choice.raised, None)

    @cached_property
    def count(self) -> int:
        """Of results, not choices."""
        return len(set(map(self.result_of, self.choices)))

    def endings(self) -> dict[int, frozenset[Ending]]:
        """All that each PEA of S gets in some result."""
        results = set(map(self.result_of, self.choices))
        seen: dict[int, set[Ending]] = defaultdict(set)
        for raised, partial_pea in results:
            for held in self.holdings.fractional:
                if held.pea == partial_pea:
                    seen[held.pea].add("partial")
                else:
                    seen[held.pea].add("whole" if held.pea in raised else "floor")
        return {pea: frozenset(endings) for pea, endings in seen.items()}

    def draw(self, seed: int, *, pinned: bool = False) -> Reconfiguration:
        """Rule 4. ◆ Over all seeds, each choice is as likely as any other."""
        tied = None  # unknown, unless all are listed or two results are proven best
        if self.listed or (self.proven and self.count > 1):
            tied = self.count > 1
        proof = Proof(self.proven, self.bound, tied, seed, pinned=pinned)
        if self.listed:
            proof = replace(proof, tie_count=self.count, endings=self.endings())
        order = self._in_order_of_draw()
        return Reconfiguration(self.holdings, *order[seed % len(order)], proof=proof)

    def _in_order_of_draw(self) -> list[Choice]:
        """Shuffled, with every result once before any comes again, so the first seeds show all.

        The shuffle depends only on the holdings, and not on the order in which a search found them.
        """
        choices = sorted(self.choices, key=lambda c: (sorted(c.raised), c.partial_pea))
        if len(choices) > 1:
            random.Random(Problem(self.holdings).target).shuffle(choices)
        seen, earlier = Counter[Choice](), {}
        for choice in choices:
            result = self.result_of(choice)
            earlier[choice] = seen[result]
            seen[result] += 1
        return sorted(choices, key=earlier.__getitem__)
