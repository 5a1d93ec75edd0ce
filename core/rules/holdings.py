"""From licenses to MHz-pops within one PEA (guide section 2).

The guide sums, over an incumbent's licenses, the people that each covers times its 50 MHz. It does
not mention overlaps. ◆ Under the default reading, `net`, these hold on each channel:

1. An RSA takes its cells out of any PEA license, whoever holds it (47 CFR 30.102).
2. One incumbent counts a cell once.
3. Any other overlap between incumbents counts for both.

The reading `sum` is the guide's letter: each license counts every cell in its area.
"""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal, NamedTuple

import numpy as np

from .cells import Ints, Mask
from .licenses import CHANNEL_KHZ, Band, License
from .model import BLOCK_MHZ, Contribution

Overlap = Literal["net", "sum"]


@dataclass(eq=False, slots=True)  # not frozen, which would triple the cost of making one
class Claim:
    """A license and the cells of this PEA that it covers; None is all of them."""

    license: License
    cells: Mask | None


class _People(NamedTuple):
    """Of those that one claim covers on one channel."""

    unencumbered: int  # after rule 1
    counted: int  # after rule 2 as well
    shared: int  # counted, and for another incumbent too (rule 3)


def tally(
    claims: Sequence[Claim], population: Ints, overlap: Overlap = "net"
) -> list[Contribution]:
    """Value every license in a PEA. Where all cover it whole, one cell may stand for the PEA."""
    total = int(population.sum())
    covered = {c: total if c.cells is None else int(population[c.cells].sum()) for c in claims}
    counted = dict.fromkeys(claims, 0)
    encumbered = dict.fromkeys(claims, 0)
    repeated = dict.fromkeys(claims, 0)
    shared = dict.fromkeys(claims, 0)
    for band, sharing in slices(claims):
        khz = band.high - band.low
        if len(sharing) == 1:
            counted[sharing[0]] += khz * covered[sharing[0]]
            continue
        for claim, people in _overlapping(sharing, covered, population, overlap).items():
            counted[claim] += khz * people.counted
            encumbered[claim] += khz * (covered[claim] - people.unencumbered)
            repeated[claim] += khz * (people.unencumbered - people.counted)
            shared[claim] += khz * people.shared
    return [
        Contribution(c.license, covered[c], counted[c], encumbered[c], repeated[c], shared[c])
        for c in claims
    ]


def _overlapping(
    claims: list[Claim], covered: dict[Claim, int], population: Ints, overlap: Overlap
) -> dict[Claim, _People]:
    """Apply the rules to several claims on one channel."""
    if all(claim.cells is None for claim in claims):
        population = np.array([covered[claims[0]]])
    elif overlap == "net" and len(claims) == 2:
        # The usual case, one RSA within one PEA license, needs no cells.
        whole, rsa = claims[::-1] if claims[0].license.area.is_rsa else claims
        if whole.cells is None and rsa.license.area.is_rsa and not whole.license.area.is_rsa:
            left = covered[whole] - covered[rsa]
            return {whole: _People(left, left, 0), rsa: _People(covered[rsa], covered[rsa], 0)}
    free, own = counted_cells(claims, len(population), overlap)
    holders = sum(_once_each(own).values(), np.zeros(len(population), np.int32))
    contested = holders > 1

    def people(cells: Mask) -> int:
        return int(population[cells].sum())

    return {
        claim: _People(people(free[claim]), people(own[claim]), people(own[claim] & contested))
        for claim in claims
    }


def bearing_on(licenses: Sequence[License], incumbent: str) -> list[License]:
    """Those that decide what an incumbent holds: its own, and the RSAs on their frequencies."""
    own = {band for found in licenses if found.incumbent == incumbent for band in found.bands}

    def encumbers(found: License) -> bool:
        return any(a.low < b.high and b.low < a.high for a in found.bands for b in own)

    return [x for x in licenses if x.incumbent == incumbent or (x.area.is_rsa and encumbers(x))]


def khz_by_cell(
    claims: Sequence[Claim], size: int, incumbent: str, overlap: Overlap = "net"
) -> Ints:
    """The bandwidth that one incumbent holds in each cell."""
    khz = np.zeros(size, np.int64)
    for band, sharing in slices(claims):
        if any(claim.license.incumbent == incumbent for claim in sharing):
            _, counted = counted_cells(sharing, size, overlap)
            for claim, cells in counted.items():
                if claim.license.incumbent == incumbent:
                    khz[cells] += band.high - band.low
    return khz


def start_cells(
    claims: Sequence[Claim], size: int, incumbent: str, whole_blocks: int, overlap: Overlap = "net"
) -> Mask:
    """Section 4's C. ◆ It is where the incumbent has more than its whole blocks."""
    return khz_by_cell(claims, size, incumbent, overlap) > whole_blocks * BLOCK_MHZ * 1000


def slices(claims: Sequence[Claim]) -> Iterator[tuple[Band, list[Claim]]]:
    """Cut the spectrum at every license's edges, and give each slice with its claims.

    ◆ So a license for a part of a channel counts its own width.
    """
    by_band: dict[Band, list[Claim]] = {}
    for claim in claims:
        if not claim.license.bands:
            yield Band(0, CHANNEL_KHZ), [claim]
        for band in claim.license.bands:
            by_band.setdefault(band, []).append(claim)
    if all(lower.high <= upper.low for lower, upper in pairwise(sorted(by_band))):
        yield from by_band.items()  # as with whole channels, there is nothing to cut
        return
    edges = sorted({edge for band in by_band for edge in band})
    sharing = defaultdict(list)
    for claim in claims:
        for low, high in claim.license.bands:
            for at in range(bisect_left(edges, low), bisect_left(edges, high)):
                sharing[at].append(claim)
    for at, group in sharing.items():
        yield Band(edges[at], edges[at + 1]), group


def counted_cells(
    claims: list[Claim], size: int, overlap: Overlap
) -> tuple[dict[Claim, Mask], dict[Claim, Mask]]:
    """On one channel, the cells that RSAs leave to each claim, and those of them that count."""
    covers = {c: np.ones(size, bool) if c.cells is None else c.cells for c in claims}
    if overlap == "sum":
        return covers, covers
    free = _unencumbered(covers, size)
    return free, _once_each(free)


def _unencumbered(covers: dict[Claim, Mask], size: int) -> dict[Claim, Mask]:
    """Rule 1."""
    free = np.ones(size, bool)
    for claim, cells in covers.items():
        if claim.license.area.is_rsa:
            free &= ~cells
    return {c: cells if c.license.area.is_rsa else cells & free for c, cells in covers.items()}


def _once_each(covers: dict[Claim, Mask]) -> dict[Claim, Mask]:
    """Rule 2. The first of an incumbent's claims on a cell counts it."""
    seen: dict[str, Mask] = {}
    own = {}
    for claim, cells in covers.items():
        before = seen.get(claim.license.incumbent)
        own[claim] = cells if before is None else cells & ~before
        seen[claim.license.incumbent] = cells if before is None else cells | before
    return own
