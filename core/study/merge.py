"""Several license files as one list, and affiliates as one incumbent."""

from collections import Counter, defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from operator import attrgetter
from typing import NamedTuple

from ..facts import Notice, of_study
from ..readers.amounts import licensee_key
from ..readers.tables.names import spellings
from ..rules.licenses import License, labels
from ..text import fold, license_list, listing, quoted


class LicenseFile(NamedTuple):
    name: str
    licenses: Sequence[License]
    by_frn: bool  # as in ULS, where a name alone does not make an incumbent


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
    for name, licenses, _ in files:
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
            facts.append(_repeats(f"{text}Each counts once.", repeated))
        if differing:
            text = (
                f"{name} and an earlier file both list {license_list(labels(differing))}, with "
                "another holder, area or channels. Both entries count: remove one if they are the "
                "same license."
            )
            facts.append(_repeats(text, differing))
    return kept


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
    for file, licenses, _ in files:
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
