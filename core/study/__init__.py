"""Study, the public API, with the files that it reads and the results that it remembers."""

from ..planning.plans import GOALS, Plan
from ..planning.sites import SiteOutcome, Survey
from ..project.package import is_saved
from ..project.project import DOWN, PARTIAL, TIME_LIMIT, UP, Changes, Draft, Readings, Setup, Work
from ..project.saved import zipped
from ..uncertainty.certainty import Outlook
from ..uncertainty.prospect import Prospect
from ..uncertainty.reconcile import Reconciliation
from ..uncertainty.sample import DRAWS
from .band import Band, Crossing, Entry, Unread, crossings
from .comparison import Comparison, Move
from .footprints import Counties, County, LabeledFootprint
from .inputs import Fingerprint, population_caveats
from .proposals import Ranking, Submission
from .study import Study, build_grid

__all__ = [
    "DOWN",
    "DRAWS",
    "GOALS",
    "PARTIAL",
    "TIME_LIMIT",
    "UP",
    "Band",
    "Changes",
    "Comparison",
    "Counties",
    "County",
    "Crossing",
    "Draft",
    "Entry",
    "Fingerprint",
    "LabeledFootprint",
    "Move",
    "Outlook",
    "Plan",
    "Prospect",
    "Ranking",
    "Readings",
    "Reconciliation",
    "Setup",
    "SiteOutcome",
    "Study",
    "Submission",
    "Survey",
    "Unread",
    "Work",
    "build_grid",
    "crossings",
    "is_saved",
    "population_caveats",
    "zipped",
]
