"""From licenses to MHz-pops within one PEA (guide section 2)."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

import numpy as np

from .cells import Ints, Mask
from .licenses import CHANNEL_KHZ, Band, License
from .model import BLOCK_MHZ, Contribution

# How licenses on one channel add up. "sum" is the guide's letter: each counts every cell in its
# area. "net" takes RSAs out of PEA licenses, and counts a cell once for each incumbent.
Overlap = Literal["net", "sum"]


@dataclass(eq=False, slots=True)  # not frozen, which would triple the cost of making one
class Claim:
    """A license and the cells of this PEA that it covers; None is all of them."""

    license: License
    cells: Mask | None


def tally(
    claims: Sequence[Claim], population: Ints, overlap: Overlap = "net"
) -> list[Contribution]:
    """Value every license in a PEA. Where all cover it whole, one cell may stand for the PEA."""
    total = int(population.sum())
    covered = {c: total if c.cells is None else int(population[c.cells].sum()) for c in claims}
    counted, encumbered, repeated, shared = (dict.fromkeys(claims, 0) for _ in range(4))
    for (low, high), sharing in slices(claims):
        width = high - low
        if len(sharing) == 1:
            counted[sharing[0]] += width * covered[sharing[0]]
            continue
        for claim, (kept, once, both) in _contest(sharing, covered, population, overlap).items():
            counted[claim] += width * once
            encumbered[claim] += width * (covered[claim] - kept)
            repeated[claim] += width * (kept - once)
            shared[claim] += width * both
    return [
        Contribution(c.license, covered[c], counted[c], encumbered[c], repeated[c], shared[c])
        for c in claims
    ]


def _contest(
    claims: list[Claim], covered: dict[Claim, int], population: Ints, overlap: Overlap
) -> dict[Claim, tuple[int, int, int]]:
    """On one channel, the people that each claim keeps, counts, and shares with a rival."""
    if all(claim.cells is None for claim in claims):
        population = np.array([covered[claims[0]]])
    elif overlap == "net" and len(claims) == 2:
        # The usual contest, one RSA within one PEA license, needs no cells.
        whole, rsa = claims[::-1] if claims[0].license.area.is_rsa else claims
        if whole.cells is None and rsa.license.area.is_rsa and not whole.license.area.is_rsa:
            left = covered[whole] - covered[rsa]
            return {whole: (left, left, 0), rsa: (covered[rsa], covered[rsa], 0)}
    free, own = counted_cells(claims, len(population), overlap)
    contested = sum(_once_each(own).values(), np.zeros(len(population), np.int32)) > 1

    def people(cells: Mask) -> int:
        return int(population[cells].sum())

    return {c: (people(free[c]), people(own[c]), people(own[c] & contested)) for c in claims}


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
            for claim, cells in counted_cells(sharing, size, overlap)[1].items():
                khz += cells * ((band.high - band.low) * (claim.license.incumbent == incumbent))
    return khz


def start_cells(
    claims: Sequence[Claim], size: int, incumbent: str, whole_blocks: int, overlap: Overlap = "net"
) -> Mask:
    """Today's partial holding: where the incumbent has more than its whole blocks."""
    return khz_by_cell(claims, size, incumbent, overlap) > whole_blocks * BLOCK_MHZ * 1000


def slices(claims: Sequence[Claim]) -> Iterator[tuple[Band, list[Claim]]]:
    """Cut the spectrum at every license's edges, and give each slice with its claims."""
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
    """An RSA takes its cells out of the PEA license on its channel, whoever holds that."""
    free = np.ones(size, bool)
    for claim, cells in covers.items():
        if claim.license.area.is_rsa:
            free &= ~cells
    return {c: cells if c.license.area.is_rsa else cells & free for c, cells in covers.items()}


def _once_each(covers: dict[Claim, Mask]) -> dict[Claim, Mask]:
    """One incumbent counts a cell once on a channel."""
    seen: dict[str, Mask] = {}
    own = {}
    for claim, cells in covers.items():
        before = seen.get(claim.license.incumbent)
        own[claim] = cells if before is None else cells & ~before
        seen[claim.license.incumbent] = cells if before is None else cells | before
    return own
