"""What the error model needs to know of an incumbent's licenses, read from the grid."""

import hashlib
from collections.abc import Iterable, Sequence
from dataclasses import replace

from ..grid.squares import squares
from ..rules.cells import Ints
from ..rules.holdings import Claim, khz_by_cell
from ..rules.licenses import Area
from ..rules.model import Holding
from ..uncertainty.error_model import Estimate
from .ledger import Ledger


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
