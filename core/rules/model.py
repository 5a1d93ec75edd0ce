"""The small frozen values that the rules take and return. Every amount is exact.

`Holding` and `Holdings` are what an incumbent has (guide section 2), with the S, M and T of
section 3. `Reconfiguration` is what it gets under Option 1 or 2, and `Proposal` what it asks for.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from typing import Any, Literal

from ..facts import CAVEATS, Caveat, Notice
from ..results import Brief, Tabular
from .licenses import License
from .preference import Exact, Rank, rank

BLOCK_MHZ = 100
NEARLY_WHOLE_PERCENT = 99

Outcome = Literal["whole", "rounded_up", "partial"]
Firmness = Literal["firm", "tied", "fragile"]  # how safely a preview predicts the FCC's result
Chance = Literal["certain", "possible", "never"]
Ending = Literal["whole", "partial", "floor"]  # what a PEA of S gets above its whole blocks


def split_blocks(held: Any, block: Any) -> tuple[Any, Any]:
    """The 0.99 rule (section 2): whole blocks, and what is over. Both amounts are in any one unit.

    It takes arrays as well as numbers, which is why it multiplies by a truth value.
    """
    whole, spare = divmod(held, block)
    nearly = 100 * spare >= NEARLY_WHOLE_PERCENT * block
    return whole + nearly, spare - spare * nearly


def sum_of_products(pairs: Iterable[tuple[Exact, Exact]]) -> Fraction:
    """Reduced once at the end, which is several times as fast as adding fractions."""
    by_denominator: dict[int, int] = defaultdict(int)
    for a, b in pairs:
        if top := a.numerator:
            by_denominator[a.denominator * b.denominator] += top * b.numerator
    common = math.lcm(*by_denominator)
    return Fraction(sum([n * (common // own) for own, n in by_denominator.items()]), common)


@dataclass(frozen=True)
class Pea:
    number: int
    name: str
    population: int

    @property
    def label(self) -> str:
        return f"PEA {self.number} ({self.name})"


@dataclass(frozen=True)
class Contribution:
    """What one license adds to one PEA."""

    license: License
    covered_population: int
    # In kHz-pops, which are whole numbers.
    counted: int
    encumbered: int  # taken out by an RSA on the same channel
    repeated: int  # already counted under another of the incumbent's licenses
    shared: int  # counted, and for another incumbent too

    @property
    def mhz_pops(self) -> Fraction:
        return Fraction(self.counted, 1000)


@dataclass(frozen=True, repr=False)
class Holding(Brief):
    """One incumbent's spectrum in one PEA."""

    pea: int
    name: str
    population: int
    weight: Fraction
    mhz_pops: Fraction
    contributions: tuple[Contribution, ...] = ()
    is_estimate: bool = False  # the FCC's own count may differ

    @property
    def label(self) -> str:
        return Pea(self.pea, self.name, self.population).label

    @cached_property
    def blocks(self) -> Fraction:
        """MHz-pops ÷ (100 × the PEA's population), before the 0.99 rule (section 2)."""
        return self.mhz_pops / (BLOCK_MHZ * self.population) if self.population else Fraction(0)

    @cached_property
    def whole_blocks(self) -> int:
        """After the 0.99 rule."""
        return split_blocks(*self.blocks.as_integer_ratio())[0]

    @cached_property
    def fraction(self) -> Fraction:
        return max(self.blocks - self.whole_blocks, Fraction(0))

    @cached_property
    def block_value(self) -> Fraction:
        """The guide's M: one block here, in weighted MHz-pops."""
        return BLOCK_MHZ * self.population * self.weight


@dataclass(frozen=True, repr=False)
class Holdings(Tabular):
    """All that one incumbent holds, in order of PEA."""

    incumbent: str
    peas: tuple[Holding, ...]
    caveats: tuple[Caveat, ...] = ()
    facts: tuple[Notice, ...] = ()
    shift: Fraction = Fraction(0)  # a supposed error in T, for asking what it would change

    @property
    def notices(self) -> tuple[str, ...]:
        return (*(CAVEATS[caveat] for caveat in self.caveats), *(fact.text for fact in self.facts))

    def labeled(self, caveats: Iterable[Caveat], facts: Iterable[Notice] = ()) -> "Holdings":
        """With more of both."""
        carried = {*self.caveats, *caveats}
        ordered = tuple(caveat for caveat in Caveat if caveat in carried)
        return replace(self, caveats=ordered, facts=(*self.facts, *facts))

    @cached_property
    def by_pea(self) -> Mapping[int, Holding]:
        return {holding.pea: holding for holding in self.peas}

    @cached_property
    def fractional(self) -> tuple[Holding, ...]:
        """The guide's S. ◆ A PEA that the 0.99 rule rounds up is not in it."""
        return tuple(holding for holding in self.peas if holding.fraction)

    @property
    def has_estimated_totals(self) -> bool:
        """Estimates that came as totals, with no licenses behind them."""
        return any(h.is_estimate and not h.contributions for h in self.peas)

    @property
    def whole_blocks(self) -> int:
        return sum(holding.whole_blocks for holding in self.peas)

    @property
    def mhz_pops(self) -> Fraction:
        return sum((holding.mhz_pops for holding in self.peas), Fraction(0))

    @cached_property
    def fractional_value(self) -> Fraction:
        """The guide's T: the weighted MHz-pops of the fractions, without the whole blocks."""
        return self.shift + sum_of_products((h.fraction, h.block_value) for h in self.fractional)

    def with_total(self, total: Fraction) -> "Holdings":
        """The same S and M, with another T."""
        return replace(self, shift=self.shift + total - self.fractional_value)

    @cached_property
    def value(self) -> Fraction:
        """Weighted MHz-pops in all, after the 0.99 rule."""
        whole = sum_of_products((h.whole_blocks, h.block_value) for h in self.peas)
        return whole + self.fractional_value


@dataclass(frozen=True)
class Pins:
    """What an incumbent has settled in planning Option 2. A PEA pinned up ends whole."""

    up: frozenset[int] = frozenset()
    down: frozenset[int] = frozenset()
    partial: int | None = None  # raised, and the partial PEA

    @property
    def raised(self) -> frozenset[int]:
        return self.up | {self.partial} if self.partial else self.up

    def __bool__(self) -> bool:
        return bool(self.up or self.down or self.partial)


@dataclass(frozen=True, repr=False)
class Proof(Brief):
    """What a solver established about its answer."""

    proven: bool  # the FCC prefers no other reconfiguration
    lower_bound: Fraction  # none that it prefers has less white space
    tied: bool | None  # None: no second result was found, and none was ruled out
    seed: int
    solver: str = "exact"
    pinned: bool = False  # all of this holds only among the choices that keep some pins
    # Both are known only where every tie could be listed.
    tie_count: int | None = None
    endings: Mapping[int, frozenset[Ending]] | None = None

    @property
    def chances(self) -> Mapping[int, Chance] | None:
        """Of an extra block. Certain only if all ties agree on whether it is whole or partial."""
        return self._chances(lambda seen: seen != {"floor"})

    @property
    def partial_chances(self) -> Mapping[int, Chance] | None:
        return self._chances(lambda seen: "partial" in seen)

    def _chances(self, can: Callable[[frozenset[Ending]], bool]) -> Mapping[int, Chance] | None:
        if self.endings is None:
            return None

        def chance(seen: frozenset[Ending]) -> Chance:
            if not can(seen):
                return "never"
            return "certain" if len(seen) == 1 else "possible"

        return {pea: chance(seen) for pea, seen in self.endings.items()}


@dataclass(frozen=True, repr=False)
class Reconfiguration(Tabular):
    """An Option 1 result or an accepted proposal (section 3).

    In the guide's variables, the partial PEA has f = 1, and each other raised PEA has z = 1.
    """

    holdings: Holdings
    raised: frozenset[int]  # the PEAs that get one more block, whole or partial
    partial_pea: int | None  # the one of them that the white space is in, even if it rounds up
    relinquished: bool = False
    proof: Proof | None = None

    @cached_property
    def white_space(self) -> Fraction:
        """The guide's y in the partial PEA, by constraints (2) and (6)."""
        held = self.holdings
        raised = sum_of_products((1, held.by_pea[pea].block_value) for pea in self.raised)
        return raised - held.fractional_value

    @property
    def partial(self) -> Holding | None:
        return None if self.partial_pea is None else self.holdings.by_pea[self.partial_pea]

    @cached_property
    def partial_fraction(self) -> Fraction:
        """Before any rounding; 1 when nothing is partial."""
        return 1 - self.white_space / self.partial.block_value if self.partial else Fraction(1)

    @cached_property
    def rank(self) -> Rank:
        return rank(self.white_space, self.partial)

    @cached_property
    def outcome(self) -> Outcome:
        if not self.white_space:
            return "whole"
        return "partial" if self.rank.stays_partial else "rounded_up"

    @property
    def kept_partial(self) -> Holding | None:
        """The PEA that needs a boundary drawn."""
        return self.partial if self.outcome == "partial" and not self.relinquished else None

    def whole_blocks(self, pea: int) -> int:
        floor = self.holdings.by_pea[pea].whole_blocks
        stays_partial = pea == self.partial_pea and self.outcome == "partial"
        return floor + 1 if pea in self.raised and not stays_partial else floor

    @cached_property
    def licenses(self) -> tuple[frozenset[tuple[int, int]], int | None]:
        """Whole blocks by PEA, and the partial PEA. ◆ Two results with the same are one."""
        blocks = ((h.pea, self.whole_blocks(h.pea)) for h in self.holdings.peas)
        partial = self.partial_pea if self.outcome == "partial" else None
        return frozenset(pair for pair in blocks if pair[1]), partial

    @property
    def total_whole_blocks(self) -> int:
        blocks = self.holdings.whole_blocks + len(self.raised)
        return blocks - 1 if self.outcome == "partial" else blocks

    @property
    def value(self) -> Fraction:
        """The weighted MHz-pops that the incumbent ends up with."""
        return sum_of_products((self.blocks(h.pea), h.block_value) for h in self.holdings.peas)

    def blocks(self, pea: int) -> Fraction:
        kept = pea == self.partial_pea and self.kept_partial
        return self.whole_blocks(pea) + (self.partial_fraction if kept else Fraction(0))


@dataclass(frozen=True, repr=False)
class Proposal(Brief):
    """An Option 2 proposal: total blocks by PEA, where None stands for `partial`."""

    incumbent: str
    blocks: Mapping[int, Decimal | None]
    relinquish: bool = False
    notices: tuple[str, ...] = ()
    relinquish_in: frozenset[int] = frozenset()  # the rows that say so, where a file has rows

    @property
    def offered(self) -> frozenset[int]:
        """The PEAs whose partial block is offered. ◆ An offer never passes to another PEA."""
        if not self.relinquish:
            return frozenset()
        if self.relinquish_in:
            return self.relinquish_in
        partials = frozenset(pea for pea, n in self.blocks.items() if n is None or n != int(n))
        return partials if len(partials) == 1 else frozenset()

    @classmethod
    def of(cls, result: Reconfiguration) -> "Proposal":
        blocks = {
            h.pea: None if h.pea == result.partial_pea else Decimal(result.whole_blocks(h.pea))
            for h in result.holdings.peas
        }
        return cls(result.holdings.incumbent, blocks, result.relinquished)


def reconfigurations(holdings: Holdings, raised: frozenset[int]) -> list[Reconfiguration]:
    """One for each of these raised PEAs that can be the partial PEA, the FCC's choice first."""
    exact_fit = Reconfiguration(holdings, raised, None)
    white_space = exact_fit.white_space
    if not white_space:
        return [exact_fit]
    peas = [holdings.by_pea[pea] for pea in sorted(raised)]
    able = [held for held in peas if 0 < white_space < held.block_value]
    able.sort(key=lambda held: rank(white_space, held))
    return [Reconfiguration(holdings, raised, held.pea) for held in able]
