"""Holdings license by license, with every deduction (guide section 2).

◆ The guide does not say whose loss an overlap is. Each person is deducted once on each channel:
for an RSA if one covers them, and else for the incumbent's own license that already counts them.
Among several, the first by call sign is named. The order moves no total.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import Literal

import numpy as np

from ..results import Tabular
from .cells import Ints, Mask
from .holdings import Claim, Overlap, counted_cells, slices
from .licenses import Band, License
from .model import BLOCK_MHZ, Holding, Holdings

Cause = Literal["rsa", "repeat"]


@dataclass(frozen=True)
class Deduction:
    """The same people, taken out of one license on some channels because of another license."""

    cause: Cause
    license: License  # the other one
    bands: tuple[Band, ...]
    population: int
    is_estimate: bool
    cells: Mask | None = field(compare=False, repr=False)  # None is the whole PEA

    @property
    def mhz(self) -> Fraction:
        return Fraction(sum(band.high - band.low for band in self.bands), 1000)

    @property
    def mhz_pops(self) -> Fraction:
        return self.mhz * self.population


@dataclass(frozen=True)
class Line:
    """One license in one PEA."""

    license: License
    population: int  # covered
    is_estimate: bool
    deductions: tuple[Deduction, ...]

    @property
    def mhz(self) -> Fraction:
        return Fraction(self.license.khz, 1000)

    @property
    def gross(self) -> Fraction:
        return self.mhz * self.population

    @cached_property
    def mhz_pops(self) -> Fraction:
        return self.gross - sum(deduction.mhz_pops for deduction in self.deductions)


@dataclass(frozen=True)
class Account:
    """One PEA: its licenses, and the holding that they come to."""

    holding: Holding
    lines: tuple[Line, ...]

    @property
    def pea(self) -> int:
        return self.holding.pea

    @property
    def measured(self) -> Fraction:
        return sum((line.mhz_pops for line in self.lines), Fraction(0))

    @property
    def difference(self) -> Fraction:
        """What a holdings file gives beyond the licenses. With no such file it is zero."""
        return self.holding.mhz_pops - self.measured

    @property
    def spare(self) -> Fraction:
        """The MHz-pops over the whole blocks, after the 0.99 rule."""
        return self.holding.fraction * BLOCK_MHZ * self.holding.population

    @property
    def fractional_value(self) -> Fraction:
        """This PEA's part of the guide's T."""
        return self.spare * self.holding.weight


@dataclass(frozen=True, repr=False)
class Statement(Tabular):
    holdings: Holdings
    peas: tuple[Account, ...]  # with those in which nothing is left
    idle: tuple[License, ...]  # these cover no cell of any PEA
    is_official: bool  # a holdings file decides the totals

    @property
    def has_lines(self) -> bool:
        return any(account.lines for account in self.peas)

    @cached_property
    def by_pea(self) -> Mapping[int, Account]:
        return {account.pea: account for account in self.peas}


def lines(
    claims: Sequence[Claim],
    population: Ints,
    incumbent: str,
    overlap: Overlap,
    *,
    estimated: bool,
) -> tuple[Line, ...]:
    """An incumbent's licenses in one PEA, by call sign.

    `estimated` says that the cells' people are not the FCC's, so that only a count of the whole
    PEA is exact. Where all claims cover the PEA whole, one cell may stand for it.
    """
    claims = sorted(claims, key=lambda claim: claim.license.call_sign)
    # Channels on which the same license takes the same cells make one deduction.
    taken: dict[Claim, dict[tuple[Cause, Claim, bytes], list[Band]]] = {
        claim: defaultdict(list) for claim in claims if claim.license.incumbent == incumbent
    }
    for band, sharing in slices(claims):
        if len(sharing) > 1:
            for claim, cause, other, cells in _losses(sharing, len(population), incumbent, overlap):
                taken[claim][cause, other, cells.tobytes()].append(band)

    def counted(cells: Mask | None) -> tuple[int, bool]:
        if cells is None or cells.all():
            return int(population.sum()), False
        return int(population[cells].sum()), estimated

    def deductions(claim: Claim) -> Iterator[Deduction]:
        for (cause, other, packed), bands in taken[claim].items():
            cells = np.frombuffer(packed, bool)
            people, is_estimate = counted(cells)
            if people:
                where = None if cells.all() else cells
                yield Deduction(
                    cause, other.license, tuple(sorted(bands)), people, is_estimate, where
                )

    return tuple(
        Line(claim.license, *counted(claim.cells), tuple(deductions(claim))) for claim in taken
    )


def _losses(
    claims: list[Claim], size: int, incumbent: str, overlap: Overlap
) -> Iterator[tuple[Claim, Cause, Claim, Mask]]:
    """On one channel: each claim of the incumbent, a claim that costs it cells, and those cells.

    The rule that counts holdings says which cells are lost. This only shares them out among their
    causes, each cell to one, so the lines add up to the holding.
    """
    unencumbered, counted = counted_cells(claims, size, overlap)
    own = [claim for claim in claims if claim.license.incumbent == incumbent]
    rsas = [claim for claim in claims if claim.license.area.is_rsa]
    for claim in own:
        under_rsas = ~unencumbered[claim]
        if claim.cells is not None:
            under_rsas &= claim.cells
        for rsa in rsas:
            if (cells := under_rsas & unencumbered[rsa]).any():
                yield claim, "rsa", rsa, cells
                under_rsas = under_rsas & ~cells
        repeated = unencumbered[claim] & ~counted[claim]
        for other in own:  # no two of them count the same cell
            if (cells := repeated & counted[other]).any():
                yield claim, "repeat", other, cells
