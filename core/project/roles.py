"""The kinds of file that a user gives. Flags, uploaders, saving and guards loop over this table."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from functools import partial
from pathlib import Path
from typing import Any

from ..errors import InputError
from ..paths import DATA, SAMPLE
from ..readers import earlier
from ..readers.amounts import read_affiliates, read_holdings, read_weights
from ..readers.plans import read_commitments, read_prices, read_sites, read_values
from ..readers.proposals import read_proposals
from ..readers.source import Loaded, Source


class Scope(Enum):
    INPUT = auto()  # everyone's holdings rest on it, so a Study reads it at once
    WHAT_IF = auto()  # a change to those
    STUDY = auto()  # read when it is used, and the same for every incumbent
    INCUMBENT = auto()  # likewise, but each incumbent may have its own


@dataclass(frozen=True)
class Role:
    name: str  # also of its flag, and in a saved study
    scope: Scope
    reader: Callable[..., Loaded[Any]]
    help: str = ""  # of its flag
    label: str = ""  # of its uploader
    template: Path | None = None
    megabytes: int = 100  # of an upload
    is_several: bool = False
    is_layer: bool = False  # it may have shapes
    amount: str = ""  # its one column beside the PEA, where a mapping by PEA serves as a file
    is_filed: bool = False  # by another, so that one that cannot be read is a finding, and kept

    @property
    def is_work(self) -> bool:
        return self.scope in (Scope.STUDY, Scope.INCUMBENT)

    def read_each(
        self, sources: Sequence[Source], **options: object
    ) -> list[Loaded[Any] | InputError]:
        return earlier.read_each(partial(self.reader, **options), sources)


def _read_licenses(source: Source, outdated: Mapping[Source, Any] | None = None) -> Loaded[Any]:
    from ..readers.licenses.files import read_licenses  # it loads the GIS libraries

    return read_licenses(source, (outdated or {}).get(source))


UNUSED = "could not be read, and is in no result."  # of a file that is waiting
_TEMPLATES = DATA / "templates"
_ROLES = (
    Role(
        "licenses",
        Scope.INPUT,
        _read_licenses,
        help="a table, map layer or ULS zip; may be repeated (default: a fictional sample)",
        label="**Licenses:** one row for each, with a PEA, counties, a rectangle or a polygon. "
        "Spreadsheets, map layers (KML too) or ULS zips. Each file adds to the others.",
        template=_TEMPLATES / "licenses.csv",
        megabytes=500,
        is_several=True,
        is_layer=True,
    ),
    Role(
        "weights",
        Scope.INPUT,
        read_weights,
        help="a weight for each PEA (default: illustrative ones)",
        label="**Weights:** one for each PEA that is held. The template has the illustrative ones.",
        template=SAMPLE / "weights.csv",
        amount="weight",
    ),
    Role(
        "holdings",
        Scope.INPUT,
        read_holdings,
        help="official MHz-pops by PEA; they overrule the licenses",
        label="**Holdings:** the FCC's own MHz-pops by PEA, which make Option 1 exact. With "
        "licenses too, you still get footprints, and can compare the two.",
        template=_TEMPLATES / "holdings.csv",
    ),
    Role(
        "affiliates",
        Scope.INPUT,
        read_affiliates,
        help="merge commonly controlled licensees into one incumbent",
        label="**Affiliates:** optional. It merges commonly controlled licensees, by name or FRN, "
        "into one incumbent.",
        template=_TEMPLATES / "affiliates.csv",
    ),
    Role("added", Scope.WHAT_IF, _read_licenses, is_several=True, is_layer=True),
    Role(
        "proposals",
        Scope.STUDY,
        read_proposals,
        help="Option 2 proposals (default: the study's)",
        label="**Proposals:** tables with columns incumbent, pea and blocks",
        is_several=True,
        is_filed=True,
    ),
    Role(
        "commitments",
        Scope.STUDY,
        read_commitments,
        help="each incumbent's option, and whether it relinquishes",
        label="**Commitments:** a table with columns incumbent, option and relinquish",
    ),
    Role(
        "values",
        Scope.INCUMBENT,
        read_values,
        help="what one block is worth to you, by PEA; decide reads dollars",
        label="**Your values:** a table with columns pea and value",
        amount="value",
    ),
    Role(
        "sites",
        Scope.INCUMBENT,
        read_sites,
        help="your sites: a table with latitude and longitude, or a point layer",
        label="**Your sites:** a table with columns name, latitude and longitude, or a point layer",
        is_layer=True,
    ),
    Role(
        "prices",
        Scope.STUDY,
        read_prices,
        help="your forecast: pea, and price or price_per_mhz_pop",
        label="**Prices:** a table with pea, and price or price_per_mhz_pop",
        amount="price",
    ),
    # Uploads that could not be read. Each says which role it `awaits`, and none is used.
    Role("waiting", Scope.STUDY, lambda source: Loaded(None), is_several=True, is_filed=True),
)
ROLES = {role.name: role for role in _ROLES}
INPUTS = tuple(role.name for role in _ROLES if role.scope is Scope.INPUT)
WORK = tuple(role.name for role in _ROLES if role.is_work)
