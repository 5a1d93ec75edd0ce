"""Who holds which license: several files as one list, affiliates, and the changes of a what-if."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import combinations
from operator import attrgetter
from typing import NamedTuple

from ..errors import InputError
from ..facts import Notice, of_study
from ..project.project import Changes
from ..readers.amounts import licensee_key
from ..readers.tables.names import label as checked_label
from ..readers.tables.names import spellings
from ..rules.licenses import License, labels
from ..text import count, fold, license_list, listing, quoted


class LicenseFile(NamedTuple):
    name: str
    licenses: Sequence[License]
    by_frn: bool  # as in ULS, where a name alone does not make an incumbent
    adds: bool = False  # its user has said that it corrects no earlier file


class Affiliates:
    """Commonly controlled licensees, by name or FRN."""

    def __init__(self, parents: Mapping[str, str], files: Sequence[LicenseFile]) -> None:
        self._parents = parents
        frns = _frns(files if parents else (), lambda found: fold(found.incumbent))
        self._only_frn = {name: min(known) for name, known in frns.items() if len(known) == 1}
        self._spelling = {fold(parent): parent for parent in parents.values()}
        self.unused = set(parents)
        self.members: dict[str, set[str]] = defaultdict(set)  # by parent: those merged into it

    def parent(self, name: str, frn: str = "") -> str:
        if not self._parents:
            return name
        frn = frn or self._only_frn.get(fold(name), "")
        keys = [key for key in (licensee_key(frn), licensee_key(name)) if key in self._parents]
        self.unused.difference_update(keys)
        parent = self._parents[keys[0]] if keys else self._spelling.get(fold(name), name)
        if fold(parent) != fold(name):
            self.members[parent].add(name)
        return parent


class Holders:
    """Whose each license is. Files spell a licensee differently, and affiliates count as one."""

    def __init__(
        self, files: Sequence[LicenseFile], parents: Mapping[str, str], facts: list[Notice]
    ) -> None:
        self.affiliates = Affiliates(parents, files)
        self.licensee = _one_name_each(files, facts) if len(files) > 1 else attrgetter("incumbent")

    def incumbent(self, found: License) -> str:
        """The table of affiliates may know a licensee by the name that either file gives it."""
        parent = self.affiliates.parent(found.incumbent, found.frn)
        if parent == found.incumbent != (licensee := self.licensee(found)):
            return self.affiliates.parent(licensee)
        return parent


def merged(files: Sequence[LicenseFile], whose: Holders, facts: list[Notice]) -> list[License]:
    """Every file's licenses under their incumbents. One that two files list counts once."""
    if len(files) == 1:
        kept = [_under(x, whose.incumbent(x)) for x in files[0].licenses]
    else:
        kept = _joined(files, whose, facts)
        facts += _copies(files, whose)
    holders = defaultdict(set)
    for frn, name in {(x.frn, x.incumbent) for x in kept if x.frn.strip("0")}:
        holders[licensee_key(frn)].add(name)
    for names in (sorted(names) for _, names in sorted(holders.items()) if len(names) > 1):
        text = f"{listing(map(quoted, names))} have one FRN, but count as separate incumbents."
        facts.append(of_study("frn", f"{text} If they are one, spell them alike.", *names))
    return kept


def _joined(files: Sequence[LicenseFile], whose: Holders, facts: list[Notice]) -> list[License]:
    kept: list[License] = []
    seen = Counter[object]()
    signed_in: dict[str, str] = {}
    for name, licenses, *_ in files:
        here = Counter[object]()
        repeated, differing = [], []
        for found in licenses:
            parent = whose.incumbent(found)
            # With no call sign, two affiliates' equal rows are two licenses.
            holder = parent if found.call_sign else whose.licensee(found)
            sign = fold(found.call_sign)
            key = (holder, sign, found.area, found.bands)
            here[key] += 1
            if here[key] <= seen[key]:
                repeated.append(found)
                continue
            if sign and signed_in.setdefault(sign, name) != name:
                differing.append(found)
            kept.append(replace(found, incumbent=parent, place=f"{name}, {found.place}"))
        seen |= here
        if repeated:
            text = f"{name} repeats {license_list(labels(repeated))} of an earlier file. "
            facts.append(_repeats(f"{text}Those repeats count once.", repeated))
        if differing:
            text = (
                f"{name} and an earlier file both list {license_list(labels(differing))}, with "
                "another holder, area or channels. Both entries count: remove one if they are the "
                "same license."
            )
            facts.append(_repeats(text, differing))
    return kept


def _copies(files: Sequence[LicenseFile], whose: Holders) -> Iterator[Notice]:
    """With no call signs, only its user knows whether a file corrects an earlier one.

    It may if both give one holder the same area, and it lacks one of the other's rows.
    """
    unsigned = [
        (file, {(whose.licensee(x), x.area, x.bands): x for x in file.licenses if not x.call_sign})
        for file in files
    ]
    for (earlier, old), (later, new) in combinations(unsigned, 2):
        is_alike = {key[:2] for key in old} & {key[:2] for key in new}
        if is_alike and not later.adds and (lacking := [x for k, x in old.items() if k not in new]):
            text = (
                f"{later.name} may be a corrected copy of {earlier.name}, but both count, so this "
                f"includes {count(len(lacking), 'license')} that only the earlier file has. Remove "
                "that file, or say that they add up, on the Data page or with --add-up."
            )
            yield of_study("copy", text, *{whose.incumbent(found) for found in lacking})


def _repeats(text: str, licenses: Sequence[License]) -> Notice:
    return of_study("repeated", text, *{found.incumbent for found in licenses})


def _under(found: License, incumbent: str) -> License:
    return found if incumbent == found.incumbent else replace(found, incumbent=incumbent)


def _one_name_each(files: Sequence[LicenseFile], facts: list[Notice]) -> Callable[[License], str]:
    """The first file that has an FRN gives its name."""
    said: list[str] = []
    spelling = spellings((x.incumbent for file in files for x in file.licenses), said)
    facts += (of_study("reading", text) for text in said)
    first: dict[str, set[str]] = {}
    renamed: dict[str, str] = {}
    for file, licenses, *_ in files:
        by_frn = defaultdict(set)
        for found in licenses:
            if found.frn.strip("0"):
                by_frn[licensee_key(found.frn)].add(spelling[found.incumbent])
        for frn, names in sorted(by_frn.items()):
            known = {renamed.get(name, name) for name in first.setdefault(frn, names)}
            if len(known) != 1:
                continue
            for name in sorted(names - known - renamed.keys()):
                renamed[name] = min(known)
                text = f"{file}: {quoted(name)} has the FRN of {quoted(renamed[name])}, so they "
                facts.append(of_study("frn", f"{text}are one incumbent.", renamed[name]))

    def named(found: License) -> str:
        name = spelling[found.incumbent]
        return renamed.get(name, name)

    namesakes = _frns([file for file in files if file.by_frn], named)

    def licensee(found: License) -> str:
        name, frn = named(found), licensee_key(found.frn)
        frns = namesakes.get(name, set())
        return f"{name} (FRN {frn})" if len(frns) > 1 and frn in frns else name

    return licensee


def _frns(files: Sequence[LicenseFile], name: Callable[[License], str]) -> dict[str, set[str]]:
    frns = defaultdict(set)
    for found in (x for file in files for x in file.licenses if x.frn.strip("0")):
        frns[name(found)].add(licensee_key(found.frn))
    return dict(frns)


class Edit:
    """The loaded licenses with changes made, and what was done."""

    def __init__(self, loaded: Sequence[License], known: Iterable[str], whose: Holders) -> None:
        """`known` are the incumbents."""
        self.licenses = list(loaded)
        self.facts: dict[Notice, Sequence[License]] = {}  # each with the licenses that it is about
        self._known = set(known)
        self._spelling = {fold(name): name for name in self._known}
        self._whose = whose

    def _note(self, text: str, licenses: Sequence[License], *parties: str) -> None:
        self.facts[of_study("what_if", f"What if: {text}.", *parties)] = licenses

    def _spelled(self, incumbent: str) -> str:
        return self._spelling.setdefault(fold(incumbent), incumbent)

    def move(self, changes: Changes) -> None:
        """Leave out and transfer. Every license keeps its place, which settles what repeats."""
        fates = _fates(changes, {fold(found.label) for found in self.licenses})
        kept = []
        moved: dict[tuple[str, str | None], list[License]] = defaultdict(list)
        for found in self.licenses:
            if (label := fold(found.label)) not in fates:
                kept.append(found)
            elif (buyer := fates[label]) is None:
                moved[found.incumbent, None].append(found)
            else:
                buyer = self._spelled(self._whose.affiliates.parent(buyer))
                moved[found.incumbent, buyer].append(found)
                kept.append(replace(found, incumbent=buyer, frn=""))  # the FRN was the seller's
        self.licenses = kept
        for (holder, to), some in moved.items():
            which = license_list(labels(some))
            if to is None:
                self._note(f"{holder} loses {which}, as if canceled", some, holder)
            else:
                to_whom = to if to in self._known else f"{to}, a new incumbent"
                self._note(f"{holder} transfers {which} to {to_whom}", some, holder, to)

    def add(self, file: str, licenses: Sequence[License]) -> None:
        in_force = {fold(found.call_sign) for found in self.licenses}
        taken = labels(x for x in licenses if x.call_sign and fold(x.call_sign) in in_force)
        if taken:
            advice = "Leave that one out, or use another call sign."
            raise InputError(
                *(f"{file}: license {sign} is already held. {advice}" for sign in taken)
            )
        by_holder = defaultdict(list)
        for found in licenses:
            holder = self._spelled(self._whose.incumbent(found))
            self.licenses.append(replace(found, incumbent=holder, place=f"{file}, {found.place}"))
            by_holder[holder].append(self.licenses[-1])
        for holder, some in by_holder.items():
            who = holder if holder in self._known else f"{holder}, a new incumbent,"
            self._note(f"{who} gains {license_list(labels(some))}", some, holder)


def _fates(changes: Changes, loaded: set[str]) -> Mapping[str, str | None]:
    """By folded label: the new holder, or None for a license that is left out."""
    fates: dict[str, str | None] = {}
    problems = []
    for label, buyer in (*((label, None) for label in changes.without), *changes.transfer):
        if fold(label) not in loaded:
            problems.append(f"There is no license {quoted(label)} among those loaded.")
        elif buyer is not None and (cause := _fault(buyer)):
            problems.append(f"The new holder of {label}: {cause}.")
        else:
            holder = buyer and " ".join(buyer.split())
            if fold(fates.setdefault(fold(label), holder) or "") != fold(holder or ""):
                problems.append(f"License {label} is changed in two ways. Choose one.")
    if problems:
        raise InputError(*dict.fromkeys(problems))
    return fates


def _fault(name: str) -> str:
    try:
        return "" if checked_label(name).strip() else "give a name"
    except ValueError as error:
        return str(error)
