"""The whole band."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict, replace
from fractions import Fraction
from functools import partial
from typing import TYPE_CHECKING

from ..facts import Notice
from ..output.palette import Change
from ..output.report import Report, basis
from ..output.tables import Rows
from ..planning.band import BLOCKS, Share, Use
from ..readers import bundle
from ..rules.model import BLOCK_MHZ, Holdings
from ..rules.statement import Statement
from ..study import Band, Crossing, Entry, Study
from ..text import amount, count, decimal, listing, people, percent, short
from . import explain, printed
from .option1 import firmness_label, option1_report, reasons
from .option2 import Page, blank_page, option1_workings, printed_pages, safety_notices, with_verdict

if TYPE_CHECKING:
    pass

NAMED = 2  # the most PEAs or incumbents that a sentence names


def labels(band: Band) -> Holdings:
    """Every label that some incumbent's result carries."""
    carried = {caveat for entry in band.incumbents for caveat in entry.holdings.caveats}
    return Holdings("", ()).labeled(carried)


def report(band: Band) -> Report:
    facts = [(e.holdings.incumbent, fact) for e in band.incumbents for fact in e.holdings.facts]
    of_study = dict.fromkeys(
        replace(fact, scope="shared") for _, fact in facts if fact.scope != "own"
    )
    own = [f"{name}: {fact.text}" for name, fact in facts if fact.scope == "own"]
    tight = [use for use in band.peas if state(use)]
    return explain.report(
        labels(band).labeled((), of_study),
        headline(band),
        risks=[Notice("unread", unread(band)), Notice("unresolved", doubts(band))],
        notices=[*notices(band), *own],
        tables=lambda: [incumbent_rows(band), pea_rows(tight)],
        rows=partial(pea_rows, band.peas),
    )


def notices(band: Band) -> list[str]:
    own = (f"{e.holdings.incumbent}: {text}" for e in band.incumbents for text in _about(e))
    return [*band.notices, *own]


def _about(entry: Entry) -> list[str]:
    counts = entry.submission if entry.option == 2 else None
    return [
        *entry.notices,
        *safety_notices(counts.verdict.safety if counts else None, "its proposal"),
    ]


def headline(band: Band) -> str:
    over, free = band.over, sum(max(use.free, 0) for use in band.peas)
    if not over:
        state = f"No PEA is over its {BLOCKS} blocks"
    else:
        verb = "is over its" if len(over) == 1 else "are over their"
        state = f"{_places(over)} {verb} {BLOCKS} blocks"
    rest = ""
    if band.unresolved:
        rest = f", not counting {count(len(band.unresolved), 'unresolved incumbent')}"
    return f"{state}, and {free:,} of {BLOCKS * len(band.peas):,} blocks are free{rest}."


def _places(uses: Sequence[Use]) -> str:
    """A few by name, and more by their number, since a table follows."""
    if len(uses) > NAMED:
        return count(len(uses), "PEA")
    return listing(bundle.peas()[use.pea].label for use in uses)


def _names(entries: Sequence[Entry]) -> str:
    if len(entries) > NAMED:
        return count(len(entries), "incumbent")
    return listing(entry.holdings.incumbent for entry in entries)


def doubts(band: Band) -> str:
    """What could still change."""
    said = []
    if could := [use for use in band.peas if use.could_be_over]:
        said.append(f"{_places(could)} could go over.")
    if waiting := [entry for entry in band.unresolved if not entry.rivals]:
        said.append(f"There is no acceptable proposal yet from {_names(waiting)}.")
    for entry in band.unresolved:
        if entry.rivals:
            said.append(f"{entry.holdings.incumbent} has {rivals(entry)}. Keep one.")
    if loose := [entry for entry in band.incumbents if _may_differ(entry)]:
        said.append(f"The FCC's Option 1 may differ from ours for {_names(loose)}.")
    return " ".join(said)


def rivals(entry: Entry) -> str:
    return f"{count(len(entry.rivals), 'proposal')}: {listing(entry.rivals)}"


def _may_differ(entry: Entry) -> bool:
    return entry.option == 1 and not (entry.certainty and entry.certainty.is_unconditional)


def unread(band: Band) -> str:
    if not band.unread:
        return ""
    names = listing(file.name for file in band.unread)
    return f"These figures are not complete. Not counted: what cannot be read in {names}."


def status(entry: Entry) -> str:
    if entry.is_unresolved:
        return "unresolved"
    return entry.firmness or ("accepted" if entry.result else "gives up everything")


def _status_in_full(entry: Entry) -> str:
    return firmness_label(entry.certainty) if entry.certainty else status(entry)


def outcome(entry: Entry) -> str:
    """One sentence."""
    name, submission = entry.holdings.incumbent, entry.submission
    if entry.result:
        return explain.headline(entry.result)
    if entry.option == 3:
        return f"{name} gives up everything: {amount(entry.given_up)} weighted MHz-pops."
    if entry.rivals:
        return f"{name} is unresolved: none of its proposals counts until only one is left."
    if submission:
        return f"{name} is unresolved: {submission.file.name} is not acceptable."
    if entry.unread:
        return f"{name} is unresolved: {listing(entry.unread)} cannot be read."
    return f"{name} is unresolved: it chose Option 2, but has filed no proposal."


def incumbent_rows(band: Band) -> Rows:
    return [
        {
            "incumbent": entry.holdings.incumbent,
            "option": entry.option,
            "status": _status_in_full(entry),
            "whole_blocks": _whole_blocks(entry),
            "partial_block": _partial_block(entry),
            "given_up": entry.given_up,
            "proposal": _proposal(entry),
        }
        for entry in band.incumbents
    ]


def commitment_rows(band: Band) -> Rows:
    """What is in force, as a table of commitments that would change nothing."""
    words = {True: "yes", False: "no", None: ""}
    return [
        {
            "incumbent": entry.holdings.incumbent,
            "option": entry.option,
            "relinquish": words[entry.commitment.relinquish if entry.commitment else None],
        }
        for entry in band.incumbents
    ]


def _whole_blocks(entry: Entry) -> int | None:
    if entry.is_unresolved:
        return None
    return entry.result.total_whole_blocks if entry.result else 0


def _partial_block(entry: Entry) -> str:
    result = entry.result
    if not result:
        return ""
    if not result.partial or result.outcome != "partial":
        return "none"
    verb = "relinquishes" if result.relinquished else "keeps"
    return f"{verb} {percent(result.partial_fraction)} of {result.partial.label}"


def _proposal(entry: Entry) -> str:
    filed = entry.submission
    aside = "" if entry.option == 2 else ", set aside"
    if entry.rivals:
        return f"{rivals(entry)}{aside}"
    if not filed:
        if entry.unread:
            return f"{listing(entry.unread)}: cannot be read"
        return "missing" if entry.is_unresolved else ""
    verdict = "acceptable" if filed.verdict.acceptable else "not acceptable"
    return f"{filed.file.name}: {verdict}{aside}"


def state(use: Use) -> str:
    if use.free < 0:
        return f"over by {-use.free}"
    return "could go over" if use.could_be_over else ""


def share_words(share: Share) -> str:
    taken = []
    if share.whole_blocks:
        taken.append(str(share.whole_blocks))
    if share.partial:
        taken.append("a partial")
    most = f"up to {share.most}" if share.most > share.taken else ""
    return ", ".join(filter(None, [listing(taken), most]))


def pea_rows(uses: Iterable[Use]) -> Rows:
    return [
        {
            "pea": use.pea,
            "name": bundle.peas()[use.pea].name,
            "whole_blocks": use.whole_blocks,
            "partial_blocks": use.partial_blocks,
            "free": use.free,
            "warning": state(use),
            "who": "; ".join(f"{s.incumbent} ({share_words(s)})" for s in use.shares),
        }
        for use in uses
    ]


def changes(band: Band) -> dict[int, tuple[Change, str]]:
    """In each PEA, all incumbents together. The unresolved are left out, before and after."""
    before, after = defaultdict[int, Fraction](Fraction), defaultdict[int, Fraction](Fraction)
    for entry in band.incumbents:
        for held in () if entry.is_unresolved else entry.holdings.peas:
            before[held.pea] += held.whole_blocks + held.fraction
            after[held.pea] += entry.result.blocks(held.pea) if entry.result else 0
    partial = {use.pea for use in band.peas if use.partial_blocks}

    def change(pea: int) -> Change:
        return "partial" if pea in partial else explain.effect(before[pea], after[pea])

    return {
        pea: (change(pea), f"{short(before[pea], 2)} → {short(after[pea], 2)} blocks")
        for pea in before
    }


def crossing(found: Crossing) -> str:
    first, second = found.incumbents
    return (
        f"The footprints of {first} and {second} overlap in {count(found.cells, 'cell')}, with "
        f"{people(found.population)}."
    )


def license_rows(band: Band, statements: Mapping[str, Statement]) -> Rows:
    """The modified licenses: a row for an incumbent's whole blocks in a PEA, and for a partial."""
    rows: Rows = []
    for entry in band.incumbents:
        if not (result := entry.result):
            continue
        statement = statements.get(entry.holdings.incumbent)
        for held in entry.holdings.peas:
            kinds = (
                ("whole", result.whole_blocks(held.pea)),
                ("partial", int(held is result.kept_partial)),
            )
            rows += [
                {
                    "incumbent": entry.holdings.incumbent,
                    "pea": held.pea,
                    "name": held.name,
                    "kind": kind,
                    "block_count": blocks,
                    "mhz": BLOCK_MHZ * blocks,
                    "share_held": result.partial_fraction if kind == "partial" else 1,
                    "option": entry.option,
                    "status": _status_in_full(entry),
                    "replaces": printed.call_signs(statement.by_pea[held.pea]) if statement else "",
                    "basis": basis(entry.holdings.caveats, explain.proof_label(result)),
                }
                for kind, blocks in kinds
                if blocks
            ]
    return rows


def record(found: Band) -> explain.Record:
    def incumbent(entry: Entry) -> explain.Record:
        # Option 3 leaves no block anywhere. An unresolved incumbent has no result at all.
        emptied = [{"pea": h.pea, "whole_blocks": 0} for h in entry.holdings.peas]
        nothing = {"outcome": None, "peas": emptied if entry.option == 3 else [], "partial": None}
        fields: explain.Record = {
            "option": entry.option,
            "status": status(entry),
            **(explain.configuration(entry.result) if entry.result else nothing),
            "firmness": entry.firmness,
            "given_up": decimal(entry.given_up),
            "proposal": entry.submission and entry.submission.file.name,
            "acceptable": entry.submission and entry.submission.verdict.acceptable,
        }
        unresolved = [outcome(entry)] if entry.is_unresolved else []
        return explain.record(
            entry.holdings, fields, *_about(entry), *unresolved, *explain.warnings(entry.result)
        )

    def pea(use: Use) -> explain.Record:
        keys = ("pea", "whole_blocks", "partial_blocks", "free", "could_be_over")
        shares = [asdict(share) | {"partial": float(share.partial)} for share in use.shares]
        return {key: getattr(use, key) for key in keys} | {"incumbents": shares}

    said = (*labels(found).notices, *notices(found), doubts(found))
    return {
        "incumbents": [*map(incumbent, found.incumbents)],
        "peas": [*map(pea, found.peas)],
        "seed": found.seed,
        "notices": [*filter(None, said)],
    }


# The determinations


def band_determination(study: Study, band: Band, entry: Entry) -> bytes:
    """For one incumbent, under whichever option it took."""
    seed, limit, filed = band.seed, band.time_limit, entry.submission
    files = [f for f in band.files if f.role == "commitments" or (filed and f == filed.file)]
    page = blank_page(study, entry.holdings, entry.result, files, seed)
    if filed and entry.option == 2:
        page = with_verdict(page, study, filed, entry.result, seed, limit)
    else:
        page = _with_commitment(page, study, entry, seed, limit)
    report = replace(page.report, notes=[*page.report.notes, *entry.facts])
    return printed_pages([replace(page, report=report)], ())


def _with_commitment(page: Page, study: Study, entry: Entry, seed: int, limit: float) -> Page:
    """Where no proposal decides."""
    held = entry.holdings
    under_option2 = "A commitment to Option 2, with no proposal."
    if entry.rivals:
        under_option2 = f"{rivals(entry)}."
    submitted = {
        1: "No proposal that counts, so the FCC's own reconfiguration (Option 1) applies.",
        2: under_option2,
        3: "A commitment to Option 3.",
    }
    if entry.unread:
        submitted[2] = "A commitment to Option 2."
        submitted[entry.option] += f" It filed {listing(entry.unread)}, which cannot be read."
    page = replace(page, option=entry.option, submitted=submitted[entry.option])
    if entry.option != 1:
        workings = {"Option 1, for comparison": option1_workings(study, held, seed, limit)}
        return replace(
            page, report=replace(page.report, headline=outcome(entry)), workings=workings
        )
    outlook = study.outlook(held.incumbent, seed=seed, time_limit=limit)
    report = replace(option1_report(outlook), caveats=page.report.caveats)
    if (result := entry.result) and result.relinquished:
        gets = explain.preview(result, outlook.firmness)
        report = replace(report, headline=gets, detail=explain.changes(result))
    return replace(
        page,
        report=report,
        table_title=page.table_title
        if outlook.firmness == "firm"
        else "One possible result, by PEA",
        workings={"Option 1": reasons(study, outlook)},
    )
