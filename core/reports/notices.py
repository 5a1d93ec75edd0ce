"""Caveats and facts as sentences."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import assert_never

from .. import facts
from ..facts import Caveat, CommitmentFact, Fact, HoldingsFact, StudyFact
from ..readers import bundle
from ..rules.model import Holdings
from ..text import amount, count, listing, pea_list, people, quoted, short

CAVEATS = {
    Caveat.WHAT_IF: "What-if licenses: results are for the licenses as you changed them, not as "
    "they were loaded.",
    Caveat.FICTIONAL_LICENSES: "Fictional licenses: the sample stands for no real company.",
    Caveat.ILLUSTRATIVE_WEIGHTS: "Illustrative weights: they come from a formula, not from the "
    "FCC.",
    Caveat.ROUNDED_WEIGHTS: "Rounded weights: results are for the weights as you asked to round "
    "them, and may differ from those for the weights as given.",
    Caveat.ESTIMATED_TOTALS: "Estimated totals: the holdings file says that its figures are "
    "estimates, not the FCC's. Load the licenses alone to see how firm the result is.",
    Caveat.OVERLAPS_SUMMED: "Overlaps summed: each license counts every cell in its area, "
    "whatever else is on its channel.",
    Caveat.EDGE_KEPT: "PEA edge kept: a shrinking footprint loses no ring along the PEA's own "
    "edge.",
    Caveat.APPROXIMATE_PLACEMENT: "Approximate placement: people are placed by points that are "
    "not the FCC's census blocks. Coverage within a PEA and footprints may differ from the FCC's.",
    Caveat.APPROXIMATE_POPULATION: "Approximate population: people are placed by ZIP area. "
    "Whole-PEA licenses are exact; other coverage and footprints are estimates.",
}


def labeled(
    holdings: Holdings, caveats: Iterable[Caveat] = (), more: Iterable[Fact] = ()
) -> Holdings:
    """With more caveats and facts. Its `notices` are all of them as sentences."""
    carried = {*holdings.caveats, *caveats}
    ordered = tuple(caveat for caveat in Caveat if caveat in carried)
    found = (*holdings.facts, *more)
    said = (*(CAVEATS[caveat] for caveat in ordered), *sentences(found))
    return replace(holdings, caveats=ordered, facts=found, notices=said)


def shared(holdings: Holdings) -> list[str]:
    """The caveats and what is so of the whole study, which need saying only once."""
    of_study = (fact for fact in holdings.facts if isinstance(fact, StudyFact))
    return [*(CAVEATS[caveat] for caveat in holdings.caveats), *sentences(of_study)]


def own(holdings: Holdings) -> list[str]:
    """What is so of this incumbent alone."""
    return sentences(fact for fact in holdings.facts if not isinstance(fact, StudyFact))


def sentences(found: Iterable[Fact]) -> list[str]:
    return [sentence(fact) for fact in found]


def sentence(fact: Fact) -> str:
    if isinstance(fact, StudyFact):
        return _about_study(fact)
    if isinstance(fact, HoldingsFact):
        return _about_holdings(fact)
    return _about_commitment(fact)


def _about_study(fact: StudyFact) -> str:
    match fact:
        case facts.FromReader(text):
            return text
        case facts.UnusedAffiliates(names):
            return f"The affiliates table names {_quoted(names)}, which matched no licensee."
        case facts.TotalsWithoutLicenses(names, lookalikes):
            guesses = "".join(f" Is {quoted(a)} the licenses' {quoted(b)}?" for a, b in lookalikes)
            return (
                f"The holdings file names {_quoted(names)}, but no license does. If the licenses "
                f"have another name for it, join the two as affiliates.{guesses}"
            )
        case facts.SharedFrn(names):
            return (
                f"{_quoted(names)} have one FRN, but count as separate incumbents. "
                "If they are one, spell them alike."
            )
        case facts.RenamedByFrn(file, name, known_as):
            return (
                f"{file}: {quoted(name)} has the FRN of {quoted(known_as)}, so they are "
                "one incumbent."
            )
        case facts.RepeatedInFile(file, licenses):
            return f"{file} repeats {_counted(licenses)} of an earlier file. Each counts once."
        case facts.DiffersInFile(file, licenses):
            return (
                f"{file} and an earlier file both list {_counted(licenses)}, with another holder, "
                "area or channels. Both entries count: remove one if they are the same license."
            )
        case facts.LeftOut(holder, licenses):
            return f"What if: {holder} loses {_counted(licenses)}, as if canceled."
        case facts.Transferred(holder, licenses, to, is_new):
            buyer = f"{to}, a new incumbent" if is_new else to
            return f"What if: {holder} transfers {_counted(licenses)} to {buyer}."
        case facts.Added(holder, licenses, is_new):
            who = f"{holder}, a new incumbent," if is_new else holder
            return f"What if: {who} gains {_counted(licenses)}."
        case facts.ChangeOverruled(names):
            return (
                f"The holdings file gives the totals of {listing(names)}. Those totals stand, "
                "whatever is done to the licenses. Leave out the holdings file to see the effect."
            )
    assert_never(fact)


def _about_holdings(fact: HoldingsFact) -> str:
    match fact:
        case facts.TotalInGulf():
            return "PEA 416 (Gulf of Mexico) has no people, so it is worth zero."
        case facts.NotInTotals():
            return "The holdings file does not name it, so its licenses are measured."
        case facts.LicensesInGulf(licenses):
            return f"PEA 416 (Gulf of Mexico) has no people. Worth zero: {_counted(licenses)}."
        case facts.LicensesCoverNobody(licenses):
            return f"No populated cell is covered by {_counted(licenses)}: worth zero."
        case facts.Overlapping():
            return _overlapping(fact)
        case facts.StatedPopulationIsFar():
            year = f" in {fact.census}" if fact.census not in ("", "2010") else ""
            counted = f"roughly {fact.counted:,}" if fact.is_rough else f"{fact.counted:,}"
            return (
                f"Check the area of {listing(fact.licenses)}: the file states "
                f"{people(fact.stated)}{year} for {fact.area} of PEA {fact.pea}, but the grid has "
                f"{counted} in 2010. The grid's figure is used."
            )
        case facts.GridPopulationDiffers(by_pea):
            known = bundle.peas()
            figures = (
                f"{known[pea].label} has {number:,}, not {known[pea].population:,}"
                for pea, number in by_pea.items()
            )
            return f"The grid's population differs from the official figure: {listing(figures)}."
        case facts.NearlyWhole(blocks):
            figures = (f"{bundle.peas()[pea].label}, from {short(n)}" for pea, n in blocks.items())
            return f"The 0.99 rule rounds up to whole blocks in {listing(figures)}."
    assert_never(fact)


def _overlapping(fact: facts.Overlapping) -> str:
    size, where = f"{amount(fact.mhz_pops)} MHz-pops", pea_list(fact.peas)
    subject = f"{size} of {_counted(fact.licenses)} in {where}"
    summed = "the licenses are read as a plain sum"
    if fact.kind == "shared":
        return f"{subject} overlap another incumbent's, and count for both."
    if fact.kind == "repeated":
        effect = f"count again: {summed}" if fact.is_summed else "count once"
        return f"{subject} repeat its own channels, and {effect}."
    if fact.is_summed:
        return f"{subject} lie under RSAs on the same channels, and count in full: {summed}."
    return f"RSAs on the same channels take {size} out of {_counted(fact.licenses)} in {where}."


def _about_commitment(fact: CommitmentFact) -> str:
    match fact:
        case facts.Merged(members, option):
            effect = {
                1: "its commitment to Option 1 covers",
                2: "its proposal under Option 2 must account for",
                3: "its commitment to Option 3 gives up",
            }[option]
            return f"By the affiliates table, {effect} the licenses of {listing(members)} too."
        case facts.ProposalSetAside(file, option):
            return f"It committed to Option {option}, so {file} is set aside."
        case facts.NothingToRelinquish():
            return "Its commitment relinquishes a partial block, but it has none."
        case facts.CommitmentOverrules(file, relinquishes):
            verb = "relinquishes" if relinquishes else "keeps"
            return (
                f"Its commitment {verb} the partial block, and {file} does not. "
                "The commitment is followed."
            )
    assert_never(fact)


def _quoted(names: Iterable[str]) -> str:
    return listing(map(quoted, names))


def _counted(licenses: Sequence[str]) -> str:
    return f"{count(len(licenses), 'license')} ({listing(licenses, 5)})"
