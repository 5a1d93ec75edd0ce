"""Every license laid over the grid: what each incumbent holds, and how far that may be off."""

import hashlib
from collections import defaultdict
from collections.abc import Iterable, Sequence
from copy import copy
from dataclasses import replace
from fractions import Fraction
from typing import Literal

import numpy as np

from ..facts import Notice
from ..grid.coverage import Coverage
from ..grid.store import Grid, squares
from ..readers.bundle import GULF_OF_MEXICO
from ..rules.cells import Ints, Mask
from ..rules.holdings import Claim, Overlap, bearing_on, khz_by_cell, start_cells, tally
from ..rules.licenses import Area, License, labels
from ..rules.model import Contribution, Holding
from ..text import amount, count, license_list, listing, pea_list, people
from ..uncertainty.error_model import Estimate

Parts = list[tuple[int, Contribution]]  # each with its PEA

# Far apart is more than this share of the larger figure, and more than this many people.
# The grid's own error stays within that for 97% of counties on ZIP areas, 99.6% on block groups.
_FAR_ON_ZIP_AREAS = Fraction(1, 3), 5_000
_FAR = Fraction(1, 10), 2_000


class Ledger:
    def __init__(
        self,
        licenses: Sequence[License],
        grid: Grid,
        overlap: Overlap = "net",
        earlier: "Ledger | None" = None,
    ) -> None:
        """What an `earlier` ledger on this grid has counted is reused, where it still holds."""
        self.grid, self.overlap, self._earlier = grid, overlap, earlier
        areas = {found.area for found in licenses if not found.area.is_whole_pea}
        stated = {stated.area for found in licenses for stated in found.stated}
        self._areas: set[Area] = areas | stated
        if earlier and self._areas <= earlier._areas:
            self._coverage: Coverage = earlier._coverage
        else:
            self._coverage = Coverage(grid, self._areas)
        self.peas = self._coverage.peas
        self._divided = {pea for area in areas for pea in self._coverage.peas(area)}
        self._in_pea: dict[int, list[License]] = defaultdict(list)
        self._rsas_in_pea: dict[int, list[License]] = defaultdict(list)
        self.rsa_holders = {found.incumbent for found in licenses if found.area.is_rsa}
        self._licenses: dict[str, list[License]] = defaultdict(list)
        self._reach: dict[str, dict[int, list[License]]] = defaultdict(lambda: defaultdict(list))
        for found in licenses:
            self._licenses[found.incumbent].append(found)
            for pea in self._coverage.peas(found.area):
                if pea != GULF_OF_MEXICO:
                    self._in_pea[pea].append(found)
                    self._reach[found.incumbent][pea].append(found)
                    if found.area.is_rsa:
                        self._rsas_in_pea[pea].append(found)
        self._tallies: dict[Overlap, dict[int, dict[str, list[Contribution]]]] = defaultdict(dict)

    def read_as(self, overlap: Overlap) -> "Ledger":
        """The same licenses under a reading, with the cells that are already found."""
        other = copy(self)
        other.overlap = overlap
        return other

    def claims(self, pea: int, incumbent: str | None = None) -> list[Claim]:
        """Everyone's, or only those that bear on what one incumbent holds."""
        licenses = self._in_pea.get(pea, [])
        if incumbent is not None:  # without a pass over everyone's, for each incumbent in turn
            others = (x for x in self._rsas_in_pea.get(pea, ()) if x.incumbent != incumbent)
            licenses = bearing_on([*self._reach[incumbent].get(pea, ()), *others], incumbent)
        return [
            Claim(found, cells)
            for found in licenses
            if (cells := self._coverage.cells(found.area, pea)) is None or cells.any()
        ]

    def reach(self, incumbent: str) -> list[int]:
        """The PEAs of the grid that its licenses reach."""
        return sorted(self._reach[incumbent].keys() & self.grid.peas.keys())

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
        self._tally(peas)
        return {pea: found for pea in peas if (found := tallies[pea].get(incumbent))}

    def populations(self, peas: list[int]) -> dict[int, Ints]:
        """Each cell's people. One cell stands for a PEA that no license divides."""
        by_cell = self._coverage.populations([pea for pea in peas if pea in self._divided])
        return {pea: by_cell.get(pea, np.array([self.grid.peas[pea].population])) for pea in peas}

    def affected(self) -> set[str]:
        """The incumbents whose MHz-pops differ from those in the earlier ledger."""
        if not (earlier := self._earlier):
            return set()
        peas = sorted(filter(self._differs, self._in_pea.keys() | earlier._in_pea.keys()))
        self.grid.require(peas)
        before, after = earlier._counted(peas), self._counted(peas)
        return {incumbent for (incumbent, _), _ in before.items() ^ after.items()}

    def _differs(self, pea: int) -> bool:
        return not self._earlier or self._in_pea.get(pea) != self._earlier._in_pea.get(pea)

    def _counted(self, peas: list[int]) -> dict[tuple[str, int], int]:
        """kHz-pops by incumbent and PEA, where there are any."""
        self._tally(peas)
        return {
            (incumbent, pea): total
            for pea in peas
            for incumbent, parts in self._tallies[self.overlap][pea].items()
            if (total := sum(part.counted for part in parts))
        }

    def _tally(self, wanted: list[int]) -> None:
        """A PEA's tally depends on its own licenses alone, so a change elsewhere leaves it be."""
        tallies = self._tallies[self.overlap]
        known = self._earlier._tallies[self.overlap] if self._earlier else {}
        for pea in wanted:
            if pea not in tallies and pea in known and not self._differs(pea):
                tallies[pea] = known[pea]
        peas = [pea for pea in wanted if pea not in tallies]
        for pea, population in self.populations(peas).items():
            by_incumbent = defaultdict(list)
            for contribution in tally(self.claims(pea), population, self.overlap):
                by_incumbent[contribution.license.incumbent].append(contribution)
            tallies[pea] = by_incumbent

    def facts(self, incumbent: str) -> list[Notice]:
        own = self.parts(incumbent)
        idle = _idle(self._licenses[incumbent], own)
        found: list[Notice] = []
        if gulf := labels(x for x in idle if x.area.pea == GULF_OF_MEXICO):
            text = f"PEA 416 (Gulf of Mexico) has no people. Worth zero: {license_list(gulf)}."
            found.append(Notice("worthless", text))
        if empty := labels(x for x in idle if x.area.pea != GULF_OF_MEXICO):
            text = f"No populated cell is covered by {license_list(empty)}: worth zero."
            found.append(Notice("worthless", text))
        if bare := {x.label for x in self._licenses[incumbent] if not x.bands}:
            text = f"No channel is named for {count(len(bare), 'license')}, so "
            found.append(Notice("channels", f"{text}each counts as 50 MHz."))
        # A plain sum takes nothing out, so only the net reading can measure what it leaves in.
        net = own if self.overlap == "net" else self.read_as("net").parts(incumbent)
        found += self._overlapping("encumbered", net)
        found += self._overlapping("repeated", net)
        found += self._overlapping("shared", own)
        return [*found, *_far_from_stated(self._licenses[incumbent], self._coverage)]

    def parts(self, incumbent: str) -> Parts:
        by_pea = self.contributions(incumbent)
        return [(pea, part) for pea, parts in by_pea.items() for part in parts]

    def _overlapping(
        self, kind: Literal["encumbered", "repeated", "shared"], parts: Parts
    ) -> list[Notice]:
        """`kind` is a field of `Contribution`."""
        affected = [(pea, part) for pea, part in parts if getattr(part, kind)]
        if not affected:
            return []
        mhz_pops = Fraction(sum(getattr(part, kind) for _, part in affected), 1000)
        size = f"{amount(mhz_pops)} MHz-pops"
        which = license_list(labels(part.license for _, part in affected))
        which += f" in {pea_list({pea for pea, _ in affected})}"
        summed = "the licenses are read as a plain sum" if self.overlap == "sum" else ""
        if kind == "shared":
            text = f"{size} of {which} overlap another incumbent's, and count for both."
        elif kind == "repeated":
            effect = f"count again: {summed}" if summed else "count once"
            text = f"{size} of {which} repeat its own channels, and {effect}."
        elif summed:
            text = f"{size} of {which} lie under RSAs on the same channels, and count in full: "
            text += f"{summed}."
        else:
            text = f"RSAs on the same channels take {size} out of {which}."
        return [Notice(kind, text)]


def _idle(licenses: Sequence[License], parts: Parts) -> list[License]:
    """Those that cover nobody."""
    useful = [part.license for _, part in parts if part.covered_population]
    identities = {id(found) for found in useful}  # hashing a polygon is slow
    call_signs = {found.call_sign for found in useful}
    return [
        found
        for found in licenses
        if id(found) not in identities
        # An area with holes may be empty only because the license's other areas hold its cells.
        and not (found.area.without and found.call_sign in call_signs)
    ]


def _far_from_stated(licenses: Iterable[License], coverage: Coverage) -> list[Notice]:
    """The populations that a ULS file states for partitions, where the grid has others."""
    far = defaultdict(list)
    for label, stated in dict.fromkeys((x.label, s) for x in licenses for s in x.stated):
        record = coverage.grid.peas.get(stated.area.pea or 0)
        if record is None:
            continue  # the Gulf of Mexico
        cells = coverage.cells(stated.area, record.pea)
        ours = record.population if cells is None else coverage.grid.cells(record.pea).people(cells)
        approximate = record.method == "zip areas" and cells is not None
        share, least = _FAR_ON_ZIP_AREAS if approximate else _FAR
        gap = abs(ours - stated.population)
        if gap > least and gap > share * max(ours, stated.population):
            year = f" in {stated.census}" if stated.census not in ("", "2010") else ""
            states = f"{people(stated.population)}{year} for {stated.name} of PEA {record.pea}"
            far[states, f"{'roughly ' if approximate else ''}{ours:,}"].append(label)
    return [
        Notice(
            "population",
            f"Check the area of {listing(names)}: the file states {states}, but the grid has "
            f"{counted} in 2010. The grid's figure is used.",
        )
        for (states, counted), names in far.items()
    ]


class Estimator:
    """One for a study: an RSA cuts the same edge for everyone on its channel."""

    def __init__(self, ledger: Ledger) -> None:
        self._ledger = ledger
        self._cells: dict[int, tuple[Ints, Ints, Ints]] = {}
        self._by_pattern: dict[tuple[int, bytes], Estimate] = {}

    def estimates(self, incumbent: str, holdings: Iterable[Holding]) -> list[Estimate]:
        """For those of these measured holdings where our count may differ from the FCC's."""
        grid = self._ledger.grid
        divided = []
        for held in sorted(holdings, key=lambda h: h.pea):
            if grid.peas[held.pea].method != "fcc" and grid.peas[held.pea].population:
                claims = self._ledger.claims(held.pea, incumbent)
                if _cuts(claims):
                    divided.append((held, claims))
        unread = [held.pea for held, _ in divided if held.pea not in self._cells]
        self._cells.update(zip(unread, squares(grid, unread), strict=True))
        found = (self._estimate(incumbent, held, claims) for held, claims in divided)
        return [estimate for estimate in found if estimate]

    def _estimate(self, incumbent: str, held: Holding, claims: list[Claim]) -> Estimate | None:
        record = self._ledger.grid.peas[held.pea]
        khz = khz_by_cell(claims, record.cell_count, incumbent, self._ledger.overlap)
        least, most = int(khz.min()), int(khz.max())
        if least == most:
            return None
        by_county = _follow_county_lines(_cuts(claims))
        key = held.pea, hashlib.sha256((khz - least).tobytes()).digest()
        if key not in self._by_pattern:
            cells = self._cells[held.pea]
            self._by_pattern[key] = Estimate.of(held, record.method, by_county, cells, khz)
        return replace(
            self._by_pattern[key],
            holding=held,
            follows_county_lines=by_county,
            least_khz=least,
            most_khz=most,
        )


def _cuts(claims: Sequence[Claim]) -> list[Area]:
    """The areas that cover a part of the PEA."""
    return [c.license.area for c in claims if c.cells is not None and not c.cells.all()]


def _follow_county_lines(areas: Sequence[Area]) -> bool:
    parts = [part for area in areas for part in (area, *area.without)]
    return not any(part.rectangle or part.polygon for part in parts)
