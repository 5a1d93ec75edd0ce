"""What if a license were canceled, sold or added. The user's files are never changed."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from ..errors import InputError
from ..facts import Notice, of_study
from ..project.project import Changes
from ..readers.tables import names
from ..rules.licenses import License, labels
from ..text import fold, license_list, quoted
from .merge import Holders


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
        return "" if names.label(name).strip() else "give a name"
    except ValueError as error:
        return str(error)
