"""Results that are lists, with the holdings whose labels they carry."""

from collections.abc import Iterable

from ..planning.ranking import PartialChoice
from ..results import Tabular
from ..rules.model import Holdings
from .footprints import County


class Ranking(Tabular, list[PartialChoice]):
    def __init__(self, choices: Iterable[PartialChoice], holdings: Holdings) -> None:
        super().__init__(choices)
        self.holdings = holdings


class Counties(Tabular, list[County]):
    def __init__(self, counties: Iterable[County], holdings: Holdings) -> None:
        super().__init__(counties)
        self.holdings = holdings
