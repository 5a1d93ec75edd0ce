"""Study, the one door, and the types that come out of it."""

from ..planning.band import BLOCKS, ChannelShare, Use
from ..planning.best import Goal
from ..planning.money import Money, Prices
from ..planning.plans import GOALS, Plan
from ..planning.sites import SiteOutcome, Survey
from ..readers.bundle import GULF_OF_MEXICO, county_names
from ..readers.bundle import peas as all_peas
from ..rules.solvers import NO_PINS, keeps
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
