"""The populations that a ULS file states for partitions, beside the grid's."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from fractions import Fraction

from ..facts import StatedPopulationIsFar
from ..grid.coverage import Coverage
from ..rules.licenses import License

# Far apart is more than this share of the larger figure, and more than this many people.
# The grid's own error stays within that for 97% of counties on ZIP areas, 99.6% on block groups.
_FAR_ON_ZIP_AREAS = Fraction(1, 3), 5_000
_FAR = Fraction(1, 10), 2_000


def far_from_stated(licenses: Iterable[License], coverage: Coverage) -> list[StatedPopulationIsFar]:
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
            fact = StatedPopulationIsFar(
                (), stated.name, record.pea, stated.population, stated.census, ours, approximate
            )
            far[fact].append(label)
    return [replace(fact, licenses=tuple(labels)) for fact, labels in far.items()]
