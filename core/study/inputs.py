"""A study's files, read and joined into each incumbent's holdings."""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from copy import copy
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache, cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..errors import InputError, raise_together
from ..facts import Caveat, Notice, of_study
from ..progress import Progress
from ..project.project import SAMPLES, Changes, Project
from ..project.roles import ROLES
from ..project.saved import given_as_input
from ..readers import bundle
from ..readers.amounts import Totals, read_weights
from ..readers.licenses.in_force import NoLicensesError
from ..readers.source import Loaded, Source
from ..readers.tables.names import key as names_key
from ..rules.holdings import Overlap
from ..rules.licenses import License
from ..rules.model import BLOCK_MHZ, Contribution, Holding, Holdings, split_blocks
from ..text import fold, free_name, listing, pea_list, quoted, short
from .memory import Memory, remembered
from .merge import Affiliates, Edit, Holders, LicenseFile, merged

# A holdings file needs no geography, so whatever loads a GIS library is imported on first use.
if TYPE_CHECKING:
    from ..grid.store import Grid
    from .ledger import Estimator, Ledger


FEWEST_MATCHES = 3  # one or two weights may agree by chance
_BY_METHOD = {
    "zip areas": Caveat.APPROXIMATE_POPULATION,
    "block groups": Caveat.APPROXIMATE_PLACEMENT,
    "points": Caveat.APPROXIMATE_PLACEMENT,
}


@dataclass(frozen=True)
class Fingerprint:
    role: str
    name: str
    sha256: str


class Inputs:
    def __init__(self, project: Project, grid: Path, progress: Progress) -> None:
        """The files as they are. `changed` makes the project's changes."""
        self.readings, self.record = project.readings, project.record
        self.as_loaded = self
        project = project.with_samples()
        (weights,) = project.files("weights")
        self.grid_path, self._progress = grid, progress
        self.files: list[Fingerprint] = []
        self.facts: list[Notice] = []
        self.remarks: list[str] = []
        self.loaded: dict[tuple[str, Source], Loaded[Any]] = {}  # by role and file
        self._changes: Mapping[Notice, Sequence[License]] = {}
        self._errors: list[InputError] = []
        self.memory = Memory()
        self._names: set[str] = set()  # of the license files
        self._lists = self._license_files("licenses", project.files("licenses"))
        self._totals = self._load("holdings", project.file("holdings")) or Totals()
        self.weights = self._load("weights", weights, decimals=self.readings.weight_decimals) or {}
        self._parents = self._load("affiliates", project.file("affiliates")) or {}
        raise_together(self._errors)
        self._as_read = [*self.facts]
        self._join()
        applies = {
            Caveat.FICTIONAL_LICENSES: all(map(_is_fictional, self.incumbents)),
            Caveat.ILLUSTRATIVE_WEIGHTS: self._is_illustrative(weights),
            Caveat.ROUNDED_WEIGHTS: self.readings.weight_decimals is not None,
            Caveat.ESTIMATED_TOTALS: bool(self.totals.estimated),
            Caveat.OVERLAPS_SUMMED: bool(self.licenses) and self.readings.overlap == "sum",
            Caveat.EDGE_KEPT: bool(self.licenses) and self.readings.edge == "keep",
        }
        self.caveats = [caveat for caveat, holds in applies.items() if holds]

    def _join(self, added: Sequence[LicenseFile] = ()) -> None:
        """Give licenses and totals their incumbents. `added` files have a say in who is who."""
        self._whose = Holders([*self._lists, *added], self._parents, self.facts)
        affiliates = self._whose.affiliates
        self.licenses = merged(self._lists, self._whose, self.facts)
        self.licensed = {found.incumbent for found in self.licenses}
        self.totals = self._by_incumbent(self._totals, affiliates)
        self.members = {name: tuple(sorted(some)) for name, some in affiliates.members.items()}
        if unused := listing(map(quoted, sorted(affiliates.unused))):
            text = f"The affiliates table names {unused}, which matched no licensee."
            self.facts.append(of_study("affiliates", text))
        if self.licenses and (alone := sorted(self.totals.keys() - self.licensed)):
            guesses = "".join(
                f" Is {quoted(name)} the licenses' {quoted(other)}?"
                for name in alone
                for other in sorted(self.licensed)
                if names_key(name) == names_key(other)
            )
            text = (
                f"The holdings file names {listing(map(quoted, alone))}, but no license does. If "
                f"the licenses have another name for it, join the two as affiliates.{guesses}"
            )
            self.facts.append(of_study("totals", text, *alone))
        self.incumbents = tuple(sorted(self.licensed | self.totals.keys(), key=fold))

    def apart(self) -> "Inputs":
        other = copy(self)
        other.as_loaded, other.memory = other, Memory()
        return other

    def changed(self, changes: Changes) -> "Inputs":
        """These files with changes made. None of them is read again."""
        assert self.as_loaded is self
        other = copy(self)
        for of_licenses in ("ledger", "estimator", "_spellings"):
            vars(other).pop(of_licenses, None)
        other.files, other.facts, other.remarks = [*self.files], [*self.facts], [*self.remarks]
        other._errors, other._names, other.loaded = [], {*self._names}, {**self.loaded}
        added = other._license_files("added", changes.added)
        raise_together(other._errors)
        if any(found.frn for file in added for found in file.licenses):
            other.facts = [*self._as_read, *other.facts[len(self.facts) :]]
            other._join(added)
        edit = Edit(other.licenses, other.incumbents, other._whose)
        edit.move(changes)
        for file in added:
            edit.add(file.name, file.licenses)
        if not edit.licenses:
            raise InputError("These changes leave no license. Keep one, or add one.")
        other.licenses = edit.licenses
        other.licensed = {found.incumbent for found in edit.licenses}
        other.incumbents = tuple(sorted(other.licensed | other.totals.keys(), key=fold))
        other.facts += edit.facts
        other._changes = edit.facts
        parties = {name for fact in edit.facts for name in fact.names}
        for name in sorted(parties & other.totals.keys()):
            text = (
                f"The holdings file gives the totals of {name}. They stand whatever is done to its "
                "licenses, so a license that changes hands may count for both parties or for "
                "neither. Leave out the holdings file to see the effect."
            )
            with_it = {each for fact in edit.facts if name in fact.names for each in fact.names}
            other.facts.append(of_study("overruled", text, *with_it))
        other.caveats = [Caveat.WHAT_IF, *self.caveats]
        return other

    def affected(self) -> set[str]:
        """The incumbents whose MHz-pops the changes move."""
        if self.as_loaded is self:
            return set()
        return self.ledger.affected() - self.totals.keys()

    def _is_illustrative(self, weights: Source) -> bool:
        """By their values, however the file was saved, and even if a few rows were changed."""
        is_rounded = self.readings.weight_decimals is not None
        (unrounded,) = ROLES["weights"].read_each([weights]) if is_rounded else (None,)
        given = unrounded.value if isinstance(unrounded, Loaded) else self.weights
        matches = sum(weight == _sample_weights().get(pea) for pea, weight in given.items())
        return matches >= FEWEST_MATCHES and 2 * matches > len(given)

    def _license_files(self, role: str, files: Sequence[Source]) -> list[LicenseFile]:
        if not files:
            return []
        from ..readers.licenses.uls_stream import is_uls, superseded

        found = ROLES[role].read_each(files, outdated=superseded(files))
        has_any = any(isinstance(each, Loaded) for each in found)
        lists = []
        for file, each in zip(files, found, strict=True):
            if has_any and isinstance(each, NoLicensesError):  # the band may be in another ULS zip
                each = Loaded([], each.problems)
            if licenses := self._take(role, file, each):
                lists.append(LicenseFile(self._name_apart(file), licenses, is_uls(file), file.adds))
        return lists

    def _name_apart(self, file: Source) -> str:
        """A license with no call sign goes by its file's name, so no two files may share one."""
        name = file.base_name
        if file.edition.numbers_namesakes and name in self._names:
            name = free_name(name, self._names)
            self.remarks.append(
                f"{file.name} has the name of an earlier file, so it goes by {name}."
            )
        self._names.add(name)
        return name

    def _load(self, role: str, file: Source | None, **options: object) -> Any:
        return file and self._take(role, file, *ROLES[role].read_each([file], **options))

    def _take(self, role: str, file: Source, loaded: Loaded[Any] | InputError) -> Any:
        if isinstance(loaded, InputError):  # raised with the other files' problems, all at once
            self._errors.append(given_as_input(file) or loaded)
            return None
        name = f"sample {file.base_name}" if file is SAMPLES.get(role) else file.base_name
        self.files.append(Fingerprint(role, name, file.sha256))
        if role == "weights":  # which name no holder
            self.facts += (Notice("reading", text, "shared") for text in loaded.notices)
        else:
            holders = {x.incumbent for x in loaded.value} if ROLES[role].is_layer else loaded.value
            names = holders if len(holders) == 1 else ()
            self.facts += (of_study("reading", text, *names) for text in loaded.notices)
        self.remarks += loaded.remarks
        self.loaded[role, file] = loaded
        return loaded.value

    def read(self, role: str, file: Source) -> Loaded[Any]:
        """Any other file. An upload is read once, even if it is refused."""
        is_input = file.data is not None and (role, file) in self.loaded
        found = self.loaded[role, file] if is_input else self.as_loaded._read(role, file)
        if isinstance(found, InputError):
            raise found.bare()
        return found

    def own(self, role: str, file: Source, incumbent: str) -> Loaded[list[Any]]:
        """The parts of a file that are for an incumbent: any for everyone, and then its own."""
        loaded, known = self.read(role, file), {*map(fold, self.ever_known)}
        parts = [
            rows
            for name, rows in sorted(loaded.value.items())
            if fold(name or file.owner or incumbent) == fold(incumbent)
        ]
        notices = [*loaded.notices, *loaded.remarks]
        if strangers := [name for name in loaded.value if name and fold(name) not in known]:
            notices.append(
                f"{file.name} has rows for {listing(map(quoted, strangers))}, but no such "
                "incumbent is loaded. They are not used."
            )
        if not parts:
            notices.append(f"{file.name} has no row for {incumbent}.")
        return Loaded(parts, tuple(notices))

    def spelled(self, name: str) -> str | None:
        """As the incumbent of that name is loaded, if there is one."""
        return self._spellings.get(fold(name))

    @cached_property
    def _spellings(self) -> dict[str, str]:
        return {fold(name): name for name in self.incumbents}

    def excuse(self, name: str, file: Source) -> str:
        """Why a file may rightly name someone who is no incumbent. Empty if it may not."""
        if self.spelled(name):
            return ""
        if self.as_loaded.spelled(name):
            return f"{quoted(name)}, whom the what-if leaves with no license"
        was_counted = file.edition.study_format == 1  # which took licenses that are not in force
        return f"{quoted(name)}, whom an earlier version counted" if was_counted else ""

    def stranger(self, name: str) -> str:
        """Someone who is no incumbent, in words."""
        for parent, members in self.members.items():
            if fold(name) in map(fold, members):
                return (
                    f"{quoted(name)}, which the affiliates table makes a part of {quoted(parent)}"
                )
        known = listing(map(quoted, self.incumbents), 12)
        return f"{quoted(name)}, but the loaded incumbents are {known}"

    @property
    def ever_known(self) -> set[str]:
        """The incumbents, before and after any changes."""
        return {*self.as_loaded.incumbents, *self.incumbents}

    @remembered(1_000)
    def _read(self, role: str, file: Source) -> Loaded[Any] | InputError:
        (found,) = ROLES[role].read_each([file])
        return found.bare() if isinstance(found, InputError) else found

    def _by_incumbent(self, totals: Totals, affiliates: Affiliates) -> Totals:
        spelling = {fold(name): name for name in self.licensed}
        summed, estimated = Totals(), set()
        for name, by_pea in totals.items():
            parent = affiliates.parent(name)
            incumbent = spelling.get(fold(parent), parent)
            own = summed.setdefault(incumbent, {})
            for pea, mhz_pops in by_pea.items():
                own[pea] = own.get(pea, 0) + mhz_pops
                if (name, pea) in totals.estimated:
                    estimated.add((incumbent, pea))
        summed.estimated = frozenset(estimated)
        return summed

    @cached_property
    def grid(self) -> "Grid":
        from ..grid.build import ensure

        if self.as_loaded is not self:
            return self.as_loaded.grid
        return ensure(self.grid_path, self._progress)

    @cached_property
    def ledger(self) -> "Ledger":
        from .ledger import Ledger

        earlier = None if self.as_loaded is self else self.as_loaded.ledger
        return Ledger(self.licenses, self.grid, self.readings.overlap, earlier)

    @cached_property
    def estimator(self) -> "Estimator":
        from .ledger import Estimator

        return Estimator(self.ledger)

    def require_geography(self) -> None:
        if not self.licenses:
            raise InputError(
                "A holdings file gives totals with no geography, so there is no footprint to "
                "draw. Give the licenses too."
            )

    def unweighted(self, weights: Mapping[int, Fraction]) -> dict[str, tuple[int, ...]]:
        if all(weights.get(pea.number) for pea in bundle.peas().values() if pea.population):
            return {}
        lacking = {}
        for name in self.incumbents:
            with suppress(InputError):  # a grid that lacks its PEAs is another matter
                found = self._found(name, self.readings.overlap)
                lacking[name] = tuple(h.pea for h in _held(found) if not weights.get(h.pea))
        return {name: peas for name, peas in lacking.items() if peas}

    def holding(self, pea: int, mhz_pops: Fraction = Fraction(0)) -> Holding:
        """On the PEA's official population."""
        known = bundle.peas()[pea]
        weight = self.weights.get(pea, Fraction(0))
        return Holding(pea, known.name, known.population, weight, mhz_pops)

    def measured(self, incumbent: str, overlap: Overlap) -> list[Holding]:
        """What the licenses come to on the grid."""
        known, built, zero = bundle.peas(), self.grid.peas, Fraction(0)
        return [
            Holding(
                pea,
                known[pea].name,
                built[pea].population,
                self.weights.get(pea, zero),
                Fraction(sum([part.counted for part in parts]), 1000),
                tuple(parts),
                built[pea].method != "fcc" and _is_divided(parts, built[pea].population),
            )
            for pea, parts in self.ledger.read_as(overlap).contributions(incumbent).items()
        ]

    def _found(self, incumbent: str, overlap: Overlap) -> list[Holding]:
        if incumbent in self.totals:
            estimated = self.totals.estimated
            return [
                replace(self.holding(pea, total), is_estimate=(incumbent, pea) in estimated)
                for pea, total in sorted(self.totals[incumbent].items())
            ]
        return self.measured(incumbent, overlap)

    def holdings(self, incumbent: str, overlap: Overlap | None = None) -> Holdings:
        caveats = list(set(self.caveats) - {Caveat.ESTIMATED_TOTALS})
        if _is_fictional(incumbent):
            caveats.append(Caveat.FICTIONAL_LICENSES)
        own: list[Notice] = []
        found = self._found(incumbent, overlap or self.readings.overlap)
        if incumbent in self.totals:
            if any(h.is_estimate for h in _held(found)):
                caveats.append(Caveat.ESTIMATED_TOTALS)
            if any(not h.population for h in found):
                text = "PEA 416 (Gulf of Mexico) has no people, so it is worth zero."
                own.append(Notice("worthless", text))
        else:
            caveats += population_caveats(self.grid, [h.pea for h in found])
            own += self.ledger.facts(incumbent)
            if self.totals:
                text = "The holdings file does not name it, so its licenses are measured."
                own.append(Notice("totals", text))
        held = _held(found)
        if unweighted := [h.pea for h in held if not h.weight]:
            name = next(file.name for file in self.files if file.role == "weights")
            raise InputError(
                f"{name} has no weight for {pea_list(unweighted, 30)}, held by {incumbent}. "
                "Add a row for each."
            )
        own += _facts_of(held)
        of_all = (
            replace(f, scope="shared") if self._concerns(f, incumbent) else f for f in self.facts
        )
        return Holdings(incumbent, held).labeled(caveats, [*of_all, *own])

    def _concerns(self, fact: Notice, incumbent: str) -> bool:
        """A change also concerns those from whom an RSA in it takes people, or took them."""
        names = {*map(fold, (incumbent, *self.members.get(incumbent, ())))}
        if self.as_loaded.incumbents == (incumbent,) or names.intersection(map(fold, fact.names)):
            return True
        rsas = [found for found in self._changes.get(fact, ()) if found.area.is_rsa]
        return bool(rsas) and any(
            claim.license in rsas
            for ledger in (self.ledger, self.as_loaded.ledger)
            for pea in ledger.reach(incumbent)
            for claim in ledger.claims(pea, incumbent)
        )


def _is_fictional(incumbent: str) -> bool:
    return incumbent.startswith("Fictional ")


def _is_divided(parts: Sequence[Contribution], population: int) -> bool:
    """Whether the total depends on where people live: parts may add up to whole channels."""
    if all(part.license.area.is_whole_pea and not part.encumbered for part in parts):
        return False
    return bool(population and sum(part.counted for part in parts) % (1000 * population))


def _held(found: list[Holding]) -> tuple[Holding, ...]:
    return tuple(h for h in found if h.mhz_pops and h.population)


def _is_rounded_up(holding: Holding) -> bool:
    """In whole numbers: reducing each holding's `blocks` is slow for a full band."""
    held, unit = holding.mhz_pops.as_integer_ratio()
    block = BLOCK_MHZ * holding.population * unit
    return split_blocks(held, block)[0] * block > held


def _facts_of(held: tuple[Holding, ...]) -> list[Notice]:
    found: list[Notice] = []
    known = bundle.peas()
    if differing := listing(
        f"{h.label} has {h.population:,}, not {known[h.pea].population:,}"
        for h in held
        if h.population != known[h.pea].population
    ):
        text = f"The grid's population differs from the official figure: {differing}."
        found.append(Notice("population", text))
    if rounded := listing(f"{h.label}, from {short(h.blocks)}" for h in held if _is_rounded_up(h)):
        found.append(
            Notice("nearly_whole", f"The 0.99 rule rounds up to whole blocks in {rounded}.")
        )
    return found


def population_caveats(grid: "Grid", peas: Iterable[int]) -> list[Caveat]:
    methods = {grid.peas[pea].method for pea in peas}
    return sorted({caveat for method, caveat in _BY_METHOD.items() if method in methods})


@cache
def _sample_weights() -> Mapping[int, Fraction]:
    return read_weights(SAMPLES["weights"]).value
