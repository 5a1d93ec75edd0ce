"""What a result rests on."""

from collections import defaultdict
from collections.abc import Iterable
from typing import TYPE_CHECKING

from ..readers import bundle
from ..text import listing, pea_list
from .tables import Rows

if TYPE_CHECKING:
    from ..grid.store import Grid

EXACTNESS = {
    "zip areas": "Approximate: ZIP areas spread over cells, scaled to each PEA's official total",
    "block groups": "Close: true counts, placed by block group",
    "points": "As exact as the points supplied",
    "blocks": "The FCC's method: census blocks",
    "fcc": "The FCC's own grid",
}


def population_rows(grid: "Grid", peas: Iterable[int]) -> Rows:
    """One row for each way in which these PEAs got their people."""
    groups = defaultdict(list)
    for pea in peas:
        groups[grid.peas[pea].method].append(grid.peas[pea])
    return [
        {
            "how_exact": EXACTNESS[method],
            "source": listing(dict.fromkeys(record.source for record in records), 60),
            "where": pea_list((record.pea for record in records), 5),
            "population": sum(record.population for record in records),
            "official_population": sum(bundle.peas()[r.pea].population for r in records),
        }
        for method, records in groups.items()
    ]
