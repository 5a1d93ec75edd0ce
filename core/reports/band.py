"""The whole band, in words and tables."""

from collections import defaultdict
from collections.abc import Iterable
from fractions import Fraction

from ..readers import bundle
from ..rules.band import BLOCKS, Share, Use
from ..rules.model import BLOCK_MHZ, Holdings
from ..study import Band, Crossing, Entry
from ..text import amount, count, listing, pea_list, people, percent, short
from . import explain
from .notices import labeled
from .palette import Change
from .tables import Rows
from .verdicts import RULES


def labels(band: Band) -> Holdings:
    """Every label that some incumbent's result carries."""
    carried = {caveat for entry in band.incumbents for caveat in entry.holdings.caveats}
    return labeled(Holdings("", ()), carried)


def notices(band: Band) -> list[str]:
    own = (f"{e.holdings.incumbent}: {text}" for e in band.incumbents for text in e.notices)
    return [*band.notices, *own]


def headline(band: Band) -> str:
    over, free = band.over, sum(max(use.free, 0) for use in band.peas)
    state = f"No PEA is over its {BLOCKS} blocks"
    if over:
        verb = "is over its" if len(over) == 1 else "are over their"
        state = f"{count(len(over), 'PEA')} {verb} {BLOCKS} blocks"
    pending = len(band.unresolved)
    rest = f", not counting {count(pending, 'unresolved incumbent')}" if pending else ""
    return f"{state}, and {free:,} of {BLOCKS * len(band.peas):,} blocks are free{rest}."


def doubts(band: Band) -> str:
    """What could still change."""
    said = []
    if could := [use.pea for use in band.peas if use.could_be_over]:
        said.append(
            f"{pea_list(could)} could go over, by a tie, a fragile preview or an unresolved "
            "proposal."
        )
    said += [outcome(entry) for entry in band.unresolved[:2]]
    if more := band.unresolved[2:]:
        said.append(f"Also unresolved: {listing((e.holdings.incumbent for e in more), 4)}.")
    loose = [e for e in band.incumbents if e.firmness in ("tied", "fragile")]
    if loose:
        names = listing((f"{e.holdings.incumbent} ({e.firmness})" for e in loose), 3)
        said.append(f"The FCC's Option 1 may differ from ours for {names}.")
    return " ".join(said)


def status(entry: Entry) -> str:
    if entry.is_unresolved:
        return "unresolved"
    return entry.firmness or ("accepted" if entry.result else "gives up everything")


def outcome(entry: Entry) -> str:
    """One sentence."""
    name, submission = entry.holdings.incumbent, entry.submission
    if entry.result:
        return explain.headline(entry.result)
    if entry.option == 3:
        return f"{name} gives up everything: {amount(entry.given_up)} weighted MHz-pops."
    why = "it chose Option 2, but has filed no proposal"
    if submission:
        broken = dict.fromkeys(violation.rule for violation in submission.verdict.violations)
        rules = listing(f"“{RULES[rule]}”" for rule in broken)
        why = f"{submission.file.name} breaks the rule{'s' * (len(broken) > 1)} {rules}"
    return f"{name} is unresolved: {why}."


def incumbent_rows(band: Band) -> Rows:
    def partial(entry: Entry) -> str:
        result = entry.result
        if not result or not result.partial or result.outcome != "partial":
            return "none" if result else ""
        verb = "relinquishes" if result.relinquished else "keeps"
        return f"{verb} {percent(result.partial_fraction)} of {result.partial.label}"

    def proposal(entry: Entry) -> str:
        if not (filed := entry.submission):
            return "missing" if entry.is_unresolved else ""
        state = "acceptable" if filed.verdict.acceptable else "not acceptable"
        return f"{filed.file.name}: {state}{', set aside' * (entry.option != 2)}"

    return [
        {
            "incumbent": entry.holdings.incumbent,
            "option": entry.option,
            "status": status(entry),
            "whole_blocks": None
            if entry.is_unresolved
            else entry.result.total_whole_blocks
            if entry.result
            else 0,
            "partial_block": partial(entry),
            "given_up": entry.given_up,
            "proposal": proposal(entry),
        }
        for entry in band.incumbents
    ]


def state(use: Use) -> str:
    return f"over by {-use.free}" if use.free < 0 else "could go over" if use.could_be_over else ""


def share_words(share: Share) -> str:
    parts = [str(share.whole_blocks)] * bool(share.whole_blocks) + ["a partial"] * bool(
        share.partial
    )
    more = [f"up to {share.most}"] if share.most > share.taken else []
    return ", ".join(filter(None, [" and ".join(parts), *more]))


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
        if pea in partial:
            return "partial"
        return (
            "unchanged"
            if after[pea] == before[pea]
            else "gained"
            if after[pea] > before[pea]
            else "given up"
        )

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


def license_rows(band: Band) -> Rows:
    """The modified licenses: a row for an incumbent's whole blocks in a PEA, and for a partial."""
    rows: Rows = []
    for entry in band.incumbents:
        if not (result := entry.result):
            continue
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
                    "status": status(entry),
                    "basis": explain.basis(entry.holdings, explain.proof_label(result)),
                }
                for kind, blocks in kinds
                if blocks
            ]
    return rows
