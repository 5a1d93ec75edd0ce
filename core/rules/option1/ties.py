"""The choices that the FCC's order leaves equal, and its draw among them (rule 4)."""

import random
from collections import Counter, defaultdict
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from ...search.subset_sum import Subset
from ..model import Ending, Holdings, Proof, Reconfiguration
from ..preference import Rank, rank
from .problem import Problem


class Choice(NamedTuple):
    raised: Subset
    partial_pea: int | None  # None where there is no white space


@dataclass(frozen=True)
class Ties:
    holdings: Holdings
    choices: tuple[Choice, ...]  # at least one
    white_space: Fraction
    bound: Fraction  # no choice that the FCC prefers has less white space
    proven: bool
    listed: bool  # these are all the best choices

    @cached_property
    def rank(self) -> Rank:
        return rank(self.white_space, self.holdings.by_pea.get(self.choices[0].partial_pea or 0))

    def result_of(self, choice: Choice) -> Choice:
        """Equal for choices that give the same licenses: rounding up hides the partial PEA."""
        return choice if self.rank.stays_partial else Choice(choice.raised, None)

    @cached_property
    def count(self) -> int:
        """Of results, not choices."""
        return len(set(map(self.result_of, self.choices)))

    def endings(self) -> dict[int, frozenset[Ending]]:
        results = set(map(self.result_of, self.choices))
        seen: dict[int, set[Ending]] = defaultdict(set)
        for raised, partial in results:
            for pea in (holding.pea for holding in self.holdings.fractional):
                seen[pea].add(
                    "partial" if pea == partial else "whole" if pea in raised else "floor"
                )
        return {pea: frozenset(endings) for pea, endings in seen.items()}

    def draw(self, seed: int, *, pinned: bool = False) -> Reconfiguration:
        """Over all seeds each choice is as likely. The first ones step through every result."""
        choices = sorted(
            self.choices, key=lambda choice: (sorted(choice.raised), choice.partial_pea)
        )
        if len(choices) > 1:
            random.Random(Problem(self.holdings).target).shuffle(choices)
        times, turn = Counter[Choice](), {}
        for choice in choices:
            turn[choice] = times[result := self.result_of(choice)]
            times[result] += 1
        choices.sort(key=turn.__getitem__)

        known = self.listed or (self.proven and self.count > 1)
        proof = Proof(
            self.proven,
            self.bound,
            self.count > 1 if known else None,
            seed,
            pinned=pinned,
            tie_count=self.count if self.listed else None,
            endings=self.endings() if self.listed else None,
        )
        return Reconfiguration(self.holdings, *choices[seed % len(choices)], proof=proof)
