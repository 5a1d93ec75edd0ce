"""All that a user has given."""

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from decimal import Decimal
from typing import Any, get_args

from ..errors import InputError
from ..grid.summary import Summary
from ..paths import SAMPLE
from ..readers.source import Source
from ..rules.footprint import Edge
from ..rules.holdings import Overlap
from ..rules.model import Holdings, Proposal, Reconfiguration
from ..text import fold, listing
from .roles import ROLES, WORK, Scope

TIME_LIMIT = 10.0
DOWN, UP, PARTIAL = "Round down", "Round up", "Partial"
MOST_DECIMALS = 30
SAMPLES = {role: Source(str(SAMPLE / f"{role}.csv")) for role in ("licenses", "weights")}

# Fields of a Project. Any other is work too.
_OF_INPUTS = ("readings", "without", "transfer", "record")
_NAMED_IN_WORK = ("drafts", "seed", "time_limit")


@dataclass(frozen=True)
class Changes:
    """A license is named by its label: its call sign, or with none its place, such as "row 7".

    A change takes every row that has the label, and applies to the loaded licenses alone.
    """

    without: tuple[str, ...] = ()
    transfer: tuple[tuple[str, str], ...] = ()  # each label with its new holder
    added: tuple[Source, ...] = ()  # more tables of licenses

    def __bool__(self) -> bool:
        return bool(self.without or self.transfer or self.added)

    def then(self, later: "Changes") -> "Changes":
        """Both. Where both change one license, the later counts."""
        changed_again = {*map(fold, later.without), *(fold(label) for label, _ in later.transfer)}
        without = (label for label in self.without if fold(label) not in changed_again)
        transfer = (pair for pair in self.transfer if fold(pair[0]) not in changed_again)
        return Changes(
            (*without, *later.without), (*transfer, *later.transfer), (*self.added, *later.added)
        )


@dataclass(frozen=True)
class Draft:
    """Sets of fractional PEAs. Those in neither `up` nor `partial` round down."""

    up: frozenset[int] = frozenset()
    partial: frozenset[int] = frozenset()
    pinned: frozenset[int] = frozenset()
    relinquish: bool = False

    @classmethod
    def of(cls, result: Reconfiguration, pinned: frozenset[int] = frozenset()) -> "Draft":
        partial = frozenset([result.partial_pea] if result.partial_pea else [])
        # A PEA pinned up stays so even where the 90% rule is what fills it.
        partial -= pinned if result.outcome == "rounded_up" else frozenset()
        return cls(result.raised - partial, partial, pinned, result.relinquished)

    def offering_as(self, earlier: "Draft") -> "Draft":
        """An offer to relinquish is for one PEA's block, and lapses when another is partial."""
        return replace(self, relinquish=earlier.relinquish and earlier.partial == self.partial)

    def choice(self, pea: int) -> str:
        return PARTIAL if pea in self.partial else UP if pea in self.up else DOWN

    def edited(self, pea: int, choice: str, *, pinned: bool) -> "Draft":
        def including(peas: frozenset[int], wanted: bool) -> frozenset[int]:
            return peas | {pea} if wanted else peas - {pea}

        return replace(
            self,
            up=including(self.up, choice == UP),
            partial=including(self.partial, choice == PARTIAL),
            pinned=including(self.pinned, pinned),
        )

    def proposal(self, holdings: Holdings) -> Proposal:
        blocks: dict[int, Decimal | None] = {h.pea: Decimal(h.whole_blocks) for h in holdings.peas}
        for held in holdings.fractional:
            if held.pea in self.partial:
                blocks[held.pea] = None
            elif held.pea in self.up:
                blocks[held.pea] = Decimal(held.whole_blocks + 1)
        return Proposal(holdings.incumbent, blocks, self.relinquish)


@dataclass(frozen=True)
class Readings:
    """The choices that move results. Each default is our own reading of the guide."""

    overlap: Overlap = "net"
    edge: Edge = "shrink"
    weight_decimals: int | None = None  # None: weights count as given

    def __post_init__(self) -> None:
        for name, known in (("overlap", get_args(Overlap)), ("edge", get_args(Edge))):
            if getattr(self, name) not in known:
                raise InputError(f"The readings of {name} are {listing(known)}. Choose one.")
        places = self.weight_decimals
        if places is not None and not (type(places) is int and 0 <= places <= MOST_DECIMALS):
            raise InputError(f"Weights can be rounded to 0 to {MOST_DECIMALS} decimals.")

    @property
    def other_overlap(self) -> Overlap:
        return "sum" if self.overlap == "net" else "net"

    @property
    def other_edge(self) -> Edge:
        return "keep" if self.edge == "shrink" else "shrink"


@dataclass(frozen=True)
class Outcome:
    """An Option 1 result, as much of it as shows whether another run agrees."""

    whole_blocks: Mapping[int, int]
    partial_pea: int | None
    fraction: str
    proven: bool


@dataclass(frozen=True)
class Record:
    """What a study rested on when it was saved, and what it gave."""

    version: str
    grid: str | None  # the fingerprint, where licenses need a grid
    peas: Mapping[int, str]  # each PEA's fingerprint
    summaries: Mapping[int, Summary]  # by PEA
    option1: Mapping[str, Outcome]  # by incumbent
    seed: int
    time_limit: float
    basis: Hashable = None  # the project's, then


@dataclass(frozen=True)
class Project:
    """A command builds one, a session undoes it, a zip stores it, and a Study is made from it."""

    # By role, and by owner where each incumbent may have its own. "" stands for everyone.
    given: Mapping[tuple[str, str], tuple[Source, ...]] = field(default_factory=dict, hash=False)
    readings: Readings = Readings()
    without: tuple[str, ...] = ()  # with `transfer` and the added files, these are the `changes`
    transfer: tuple[tuple[str, str], ...] = ()
    seed: int = 0
    time_limit: float = TIME_LIMIT
    drafts: Mapping[str, Draft] = field(default_factory=dict, hash=False)  # by incumbent
    relinquishing: frozenset[str] = frozenset()  # Option 1's partial block, as Decide compares it
    record: Record | None = field(default=None, hash=False)  # if it was opened from a saved study

    def files(self, role: str) -> tuple[Source, ...]:
        """Whoever's they are."""
        return tuple(
            file for key in sorted(self.given) if key[0] == role for file in self.given[key]
        )

    def file(self, role: str, incumbent: str = "") -> Source | None:
        """The incumbent's own, or else the one for everyone."""
        found = self.given.get((role, incumbent)) or self.given.get((role, ""))
        return found[0] if found else None

    def every_file(self) -> list[tuple[str, Source]]:
        """Each with its role."""
        return [(role, file) for role in ROLES for file in self.files(role)]

    def with_files(self, role: str, files: Iterable[Source | None]) -> "Project":
        """In place of all in that role. Where it takes one, each owner's last counts."""
        kind = ROLES[role]
        given = {key: some for key, some in self.given.items() if key[0] != role}
        for file in filter(None, files):
            key = (role, file.owner if kind.scope is Scope.INCUMBENT else "")
            given[key] = (*given.get(key, ()), file) if kind.is_several else (file,)
        return replace(self, given=given)

    @property
    def search(self) -> dict[str, Any]:
        """The seed and the time limit, as Study's methods take them."""
        return {"seed": self.seed, "time_limit": self.time_limit}

    @property
    def is_sample(self) -> bool:
        return not (self.files("licenses") or self.files("holdings"))

    def with_samples(self) -> "Project":
        """With the sample's files in place of those that are needed and not given."""
        filled = self.with_files("licenses", [SAMPLES["licenses"]]) if self.is_sample else self
        return filled.with_files("weights", [self.file("weights") or SAMPLES["weights"]])

    @property
    def inputs(self) -> "Project":
        """All that a Study is made from, without the work."""
        given = {key: files for key, files in self.given.items() if key[0] not in WORK}
        return Project(given, **{name: getattr(self, name) for name in _OF_INPUTS})

    @property
    def basis(self) -> Hashable:
        """The inputs by their fingerprints. A record of results holds while this is the same."""
        files = [(role, file.sha256, file.columns) for role, file in self.inputs.every_file()]
        return (*files, self.readings, self.without, self.transfer)

    @property
    def changes(self) -> Changes:
        return Changes(self.without, self.transfer, self.files("added"))

    def with_changes(self, changes: Changes) -> "Project":
        moved = replace(self, without=changes.without, transfer=changes.transfer)
        return moved.with_files("added", changes.added)

    @property
    def work(self) -> "Work":
        return self.work_of("")

    def work_of(self, incumbent: str) -> "Work":
        """Whatever has no field in `Work` is its `rest`, so nothing is lost on the way back."""
        named: dict[str, Any] = {name: getattr(self, name) for name in _NAMED_IN_WORK}
        rest = self._with_inputs(Project(), **{name: getattr(Project(), name) for name in named})
        for role in filter(Work.__dataclass_fields__.__contains__, WORK):
            files = self.files(role)
            if ROLES[role].is_several:
                named[role], others = files, []
            else:  # a program that knows of no owners still finds a study's only table
                is_only = len(files) == 1 and not incumbent
                named[role] = files[0] if is_only else self.file(role, incumbent)
                others = [file for file in files if file is not named[role]]
            rest = rest.with_files(role, others)
        return Work(**named, rest=rest)

    def with_work(self, work: "Work") -> "Project":
        """These inputs, with that work in place of their own."""
        named = {name: getattr(work, name) for name in _NAMED_IN_WORK}
        project = work.rest._with_inputs(self, **named)
        for role in WORK:
            given = getattr(work, role, None)
            files = given if isinstance(given, tuple) else (given,)
            project = project.with_files(role, [*work.rest.files(role), *files])
        return project

    def _with_inputs(self, other: "Project", **more: Any) -> "Project":
        own = {key: files for key, files in self.given.items() if key[0] in WORK}
        taken = {name: getattr(other, name) for name in _OF_INPUTS}
        return replace(self, given={**other.inputs.given, **own}, **taken, **more)


@dataclass(frozen=True)
class Work:
    """The public view of what a project holds beside its inputs."""

    proposals: tuple[Source, ...] = ()
    commitments: Source | None = None
    values: Source | None = None
    sites: Source | None = None
    drafts: Mapping[str, Draft] = field(default_factory=dict)  # by incumbent
    seed: int = 0
    time_limit: float = TIME_LIMIT
    prices: Source | None = None
    rest: Project = field(default=Project(), repr=False)  # all that has no field above

    def of(self, incumbent: str) -> "Work":
        """The same work, with this incumbent's own `values` and `sites` in those fields."""
        return Project().with_work(self).work_of(incumbent)
