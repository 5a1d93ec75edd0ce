"""Every license laid over the grid, and what each incumbent holds as a result."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from copy import copy
from fractions import Fraction

import numpy as np

from ..grid.coverage import Coverage
from ..grid.store import Grid
from ..readers.bundle import GULF_OF_MEXICO
from ..rules.cells import Ints, Mask
from ..rules.holdings import Claim, Overlap, bearing_on, khz_by_cell, start_cells, tally
from ..rules.licenses import License
from ..rules.model import Contribution, Holding
from ..text import amount, count, listing, pea_list
from .stated import population_notices

_SHARED = "{} MHz-pops of {} in {} overlap another incumbent's, and count for both."
_EFFECTS = {
    "net": {
        "encumbered": "RSAs on the same channels take {} MHz-pops out of {} in {}.",
        "repeated": "{} MHz-pops of {} in {} repeat its own channels, and count once.",
        "shared": _SHARED,
    },
    "sum": {
        "encumbered": "{} MHz-pops of {} in {} lie under RSAs on the same channels, and count "
        "in full: the licenses are read as a plain sum.",
        "repeated": "{} MHz-pops of {} in {} repeat its own channels, and count again: the "
        "licenses are read as a plain sum.",
        "shared": _SHARED,
    },
}


class Ledger:
    def __init__(self, licenses: Sequence[License], grid: Grid, overlap: Overlap = "net") -> None:
        self.grid, self.overlap = grid, overlap
        areas = {found.area for found in licenses if not found.area.is_whole_pea}
        stated = [stated.area for found in licenses if found.stated for stated in found.stated]
        self._coverage = Coverage(grid, [*areas, *stated])
        self._divided = {pea for area in areas for pea in self._coverage.peas(area)}
        self._in_pea: dict[int, list[License]] = defaultdict(list)
        self._licenses: dict[str, list[License]] = defaultdict(list)
        self._reach: dict[str, set[int]] = defaultdict(set)
        for found in licenses:
            self._licenses[found.incumbent].append(found)
            for pea in self._coverage.peas(found.area):
                if pea != GULF_OF_MEXICO:
                    self._in_pea[pea].append(found)
                    self._reach[found.incumbent].add(pea)
        self._tallies: dict[Overlap, dict[int, dict[str, list[Contribution]]]] = defaultdict(dict)

    def read_as(self, overlap: Overlap) -> "Ledger":
        """The same licenses under a reading, with the cells that are already found."""
        other = copy(self)
        other.overlap = overlap
        return other

    def claims(self, pea: int, incumbent: str | None = None) -> list[Claim]:
        """Everyone's, or only those that bear on what one incumbent holds."""
        licenses = self._in_pea.get(pea, [])
        return [
            Claim(found, cells)
            for found in (licenses if incumbent is None else bearing_on(licenses, incumbent))
            if (cells := self._coverage.cells(found.area, pea)) is None or cells.any()
        ]

    def covering(self, pea: int, cell: int) -> list[License]:
        return [c.license for c in self.claims(pea) if c.cells is None or c.cells[cell]]

    def start(self, incumbent: str, holding: Holding) -> Mask:
        claims, size = self.claims(holding.pea, incumbent), self.grid.peas[holding.pea].cell_count
        return start_cells(claims, size, incumbent, holding.whole_blocks, self.overlap)

    def khz(self, incumbent: str, pea: int) -> Ints:
        """The bandwidth that the incumbent holds in each of a PEA's cells."""
        self.grid.require([pea])
        size = self.grid.peas[pea].cell_count
        return khz_by_cell(self.claims(pea, incumbent), size, incumbent, self.overlap)

    def counties(self, pea: int) -> Ints:
        """The 2010 FIPS code of each cell's county."""
        return self._coverage.counties(pea)

    def contributions(self, incumbent: str) -> dict[int, list[Contribution]]:
        """By PEA. Only the PEAs that this incumbent reaches need to be in the grid."""
        peas = sorted(self._reach[incumbent])
        self.grid.require(peas, incumbent)
        tallies = self._tallies[self.overlap]
        self._tally([pea for pea in peas if pea not in tallies])
        return {pea: found for pea in peas if (found := tallies[pea].get(incumbent))}

    def populations(self, peas: list[int]) -> dict[int, Ints]:
        """Each cell's people. One cell stands for a PEA that no license divides."""
        by_cell = self._coverage.populations([pea for pea in peas if pea in self._divided])
        return {pea: by_cell.get(pea, np.array([self.grid.peas[pea].population])) for pea in peas}

    def _tally(self, peas: list[int]) -> None:
        for pea, population in self.populations(peas).items():
            by_incumbent = defaultdict(list)
            for contribution in tally(self.claims(pea), population, self.overlap):
                by_incumbent[contribution.license.incumbent].append(contribution)
            self._tallies[self.overlap][pea] = by_incumbent

    def notices(self, incumbent: str) -> list[str]:
        own = _parts(self, incumbent)
        notices = []
        useful = {id(c.license) for _, c in own if c.covered_population}
        idle = [found for found in self._licenses[incumbent] if id(found) not in useful]
        if any(found.area.without for found in idle):
            # Such a part may be empty only because the license's other parts hold its cells.
            in_use = {c.license.call_sign for _, c in own if c.covered_population}
            idle = [x for x in idle if not (x.area.without and x.call_sign in in_use)]
        if gulf := [found for found in idle if found.area.pea == GULF_OF_MEXICO]:
            notices.append(f"PEA 416 (Gulf of Mexico) has no people. Worth zero: {_named(gulf)}.")
        if empty := [found for found in idle if found.area.pea != GULF_OF_MEXICO]:
            notices.append(f"No populated cell is covered by {_named(empty)}: worth zero.")
        # A plain sum takes nothing out, so only the net reading can measure what it leaves in.
        net = own if self.overlap == "net" else _parts(self.read_as("net"), incumbent)
        affected = [(pea, c) for pea, c in net if c.encumbered or c.repeated]
        for effect, sentence in _EFFECTS[self.overlap].items():
            parts = own if effect == "shared" else affected
            if hit := [(pea, c) for pea, c in parts if getattr(c, effect)]:
                total = amount(Fraction(sum(getattr(c, effect) for _, c in hit), 1000))
                licenses = _named(c.license for _, c in hit)
                notices.append(sentence.format(total, licenses, pea_list({pea for pea, _ in hit})))
        return notices + population_notices(self._licenses[incumbent], self._coverage)


def _parts(ledger: Ledger, incumbent: str) -> list[tuple[int, Contribution]]:
    return [(pea, c) for pea, found in ledger.contributions(incumbent).items() for c in found]


def _named(licenses: Iterable[License]) -> str:
    labels = list(dict.fromkeys(found.label for found in licenses))
    return f"{count(len(labels), 'license')} ({listing(labels, 5)})"
