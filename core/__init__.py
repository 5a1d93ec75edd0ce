"""reconfig39's Python API: the names in __all__. The modules below are internal."""

from typing import TYPE_CHECKING, Any

from .errors import InputError
from .planning.decision import Decision
from .planning.ranking import PartialChoice
from .planning.repair import Repair
from .project import Changes, Draft, Work
from .readers.source import Source
from .reports import notebook  # noqa: F401 (it registers each result's repr and frame)
from .rules.footprint import Footprint
from .rules.model import Holding, Holdings, Proof, Proposal, Reconfiguration
from .rules.statement import Statement
from .study import (
    Band,
    Comparison,
    County,
    Outlook,
    Plan,
    Prospect,
    Reconciliation,
    Study,
    Survey,
    Verdict,
    Violation,
    build_grid,
)
from .uncertainty.odds import Odds

if TYPE_CHECKING:
    from .grid.build import BuildReport

__all__ = [
    "Band",
    "BuildReport",
    "Changes",
    "Comparison",
    "County",
    "Decision",
    "Draft",
    "Footprint",
    "Holding",
    "Holdings",
    "InputError",
    "Odds",
    "Outlook",
    "PartialChoice",
    "Plan",
    "Proof",
    "Proposal",
    "Prospect",
    "Reconciliation",
    "Reconfiguration",
    "Repair",
    "Source",
    "Statement",
    "Study",
    "Survey",
    "Verdict",
    "Violation",
    "Work",
    "build_grid",
]


def __getattr__(name: str) -> Any:
    if name == "BuildReport":  # it loads the GIS libraries, which a holdings file does not need
        from .grid.build import BuildReport

        return BuildReport
    raise AttributeError(name)
