"""What moves between two studies, for everyone affected."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction

from ..progress import Progress
from ..readers import bundle
from ..results import Brief, Tabular
from ..rules.model import Firmness, Holdings, Reconfiguration
from ..text import fold
from ..uncertainty.certainty import Assumption, Certainty
from .analysis import Analysis
from .checked import Search
from .inputs import Inputs

ByPea = Mapping[int, tuple[Fraction, Fraction]]  # MHz-pops, and Option 1's blocks


@dataclass(frozen=True)
class PeaMove:
    pea: int
    mhz_pops_before: Fraction
    mhz_pops_after: Fraction
    blocks_before: Fraction  # under Option 1
    blocks_after: Fraction

    @property
    def name(self) -> str:
        return bundle.peas()[self.pea].name


@dataclass(frozen=True, repr=False)
class Move(Brief):
    """One incumbent's. A side is None where the study has no such incumbent."""

    incumbent: str
    before: Reconfiguration | None
    after: Reconfiguration | None
    certainty_before: Certainty | None
    certainty_after: Certainty | None
    peas: tuple[PeaMove, ...]  # only those that change

    @property
    def firmness_before(self) -> Firmness | None:
        return self.certainty_before.firmness if self.certainty_before else None

    @property
    def firmness_after(self) -> Firmness | None:
        return self.certainty_after.firmness if self.certainty_after else None

    @property
    def assumes(self) -> tuple[Assumption, ...]:
        """What either side's result rests on."""
        sides = filter(None, (self.certainty_before, self.certainty_after))
        return tuple(dict.fromkeys(assumed for side in sides for assumed in side.assumes))

    @property
    def is_firm(self) -> bool:
        """If not, another draw or count could move the blocks as much as the change does."""
        return {self.firmness_before, self.firmness_after} <= {"firm", None}


@dataclass(frozen=True, repr=False)
class Comparison(Tabular):
    incumbents: tuple[Move, ...]  # only those that change
    labels: Holdings  # it holds nothing, and carries the caveats and facts of both studies


class Side:
    """One of the two studies. Names match without regard to case."""

    def __init__(self, inputs: Inputs, analysis: Callable[[str], Analysis], search: Search) -> None:
        self.inputs, self.search, self._analysis = inputs, search, analysis
        self._names = set(map(fold, inputs.incumbents))

    def problem(self, name: str) -> object:
        """All that Option 1 depends on."""
        held = self._analysis(name).holdings.peas if fold(name) in self._names else ()
        return self.search, [(h.pea, h.mhz_pops, h.weight, h.population) for h in held]

    def option1(self, name: str) -> Reconfiguration | None:
        if fold(name) not in self._names:
            return None
        return self._analysis(name).option1(self.search, "exact")

    def certainty(self, name: str) -> Certainty | None:
        if fold(name) not in self._names:
            return None
        return self._analysis(name).certainty(self.search, "exact")


def compare(before: Side, after: Side, progress: Progress) -> Comparison:
    names = _candidates(before, after)
    moves = []
    for done, name in enumerate(names):
        progress("Comparing incumbents", done / len(names))
        if before.problem(name) == after.problem(name):
            continue
        old, new = before.option1(name), after.option1(name)
        if peas := _moves(_by_pea(old), _by_pea(new)):
            moves.append(Move(name, old, new, before.certainty(name), after.certainty(name), peas))
    return Comparison(tuple(moves), _labels(moves, before.inputs, after.inputs))


def _candidates(before: Side, after: Side) -> list[str]:
    """Between what-ifs on the same files, only those whom a change affects can differ."""
    if before.inputs.as_loaded is after.inputs.as_loaded and before.search == after.search:
        names = [*before.inputs.affected(), *after.inputs.affected()]
    else:
        names = [*before.inputs.incumbents, *after.inputs.incumbents]
    return sorted({fold(name): name for name in names}.values(), key=fold)


def _by_pea(result: Reconfiguration | None) -> ByPea:
    if not result:
        return {}
    return {held.pea: (held.mhz_pops, result.blocks(held.pea)) for held in result.holdings.peas}


def _moves(old: ByPea, new: ByPea) -> tuple[PeaMove, ...]:
    nothing = (Fraction(0), Fraction(0))
    found = []
    for pea in sorted(old.keys() | new.keys()):
        held_before, blocks_before = old.get(pea, nothing)
        held_after, blocks_after = new.get(pea, nothing)
        if (held_before, blocks_before) != (held_after, blocks_after):
            found.append(PeaMove(pea, held_before, held_after, blocks_before, blocks_after))
    return tuple(found)


def _labels(moves: Sequence[Move], before: Inputs, after: Inputs) -> Holdings:
    caveats = {*before.caveats, *after.caveats}
    for move in moves:
        for result in filter(None, (move.before, move.after)):
            caveats.update(result.holdings.caveats)
    return Holdings("", ()).labeled(caveats, dict.fromkeys([*before.facts, *after.facts]))
