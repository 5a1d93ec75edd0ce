"""Study, the public API, with the files that it reads and the results that it remembers."""

from ..planning.plans import GOALS, Plan
from ..planning.sites import SiteOutcome, Survey
from ..uncertainty.certainty import Outlook
from ..uncertainty.prospect import Prospect, Safety
from ..uncertainty.reconcile import Reconciliation
from ..uncertainty.sample import DRAWS
from .band import Band, Crossing, Entry, Unread, crossings
from .comparison import Comparison, Move
from .footprints import Counties, County, LabeledFootprint
from .inputs import Fingerprint, population_caveats
from .proposals import Filing, Ranking, Submission
from .study import Study, build_grid
from .verdicts import Checked, Verdict, Violation, checklist, repair_notices, rules_broken

__all__ = [
    "DRAWS",
    "GOALS",
    "Band",
    "Checked",
    "Comparison",
    "Counties",
    "County",
    "Crossing",
    "Entry",
    "Filing",
    "Fingerprint",
    "LabeledFootprint",
    "Move",
    "Outlook",
    "Plan",
    "Prospect",
    "Ranking",
    "Reconciliation",
    "Safety",
    "SiteOutcome",
    "Study",
    "Submission",
    "Survey",
    "Unread",
    "Verdict",
    "Violation",
    "build_grid",
    "checklist",
    "crossings",
    "population_caveats",
    "repair_notices",
    "rules_broken",
]
