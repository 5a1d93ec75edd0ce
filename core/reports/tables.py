"""Results as tables of exact values, for the terminal, the pages and spreadsheets."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np

from ..facts import Caveat
from ..planning.ranking import PartialChoice
from ..planning.repair import Repair
from ..readers import bundle
from ..readers.amounts import ESTIMATED_COUNT
from ..readers.proposals import FORMAT_VERSION
from ..rules.cells import Cells, Mask
from ..rules.model import Ending, Holding, Holdings, Proposal, Reconfiguration
from ..study import Submission, Verdict
from ..text import amount, percent, printable, short
from . import explain, markets

Value = str | int | float | Fraction | None
Rows = list[dict[str, Value]]


@dataclass(frozen=True)
class Column:
    label: str
    help: str = ""
    places: int | None = None  # for quotients, which may never end
    is_figure: bool = False  # though it is text, such as a range


MHZ_POPS = "Megahertz held times the people covered."
WHITE_SPACE = "The part of the partial PEA's block that is not assigned, in weighted MHz-pops."
COLUMNS = {
    "pea": Column("PEA", "Partial Economic Area: one of the FCC's 416 license markets."),
    "population": Column("Population", "People in the 2010 Census."),
    "weight": Column("Weight", "What one MHz-pop here is worth, against those in other PEAs."),
    "mhz_pops": Column("MHz-pops", MHZ_POPS),
    "blocks_held": Column("Blocks held", "MHz-pops ÷ (100 MHz × population).", 4),
    "whole_blocks": Column("Whole blocks", "A fraction of 0.99 or more counts as whole."),
    "fraction": Column("Fraction", "What is held beyond whole blocks.", 4),
    "block_value": Column("Block's worth", "One block here, in weighted MHz-pops."),
    "blocks": Column("Blocks proposed"),
    "mhz_pops_before": Column("MHz-pops before", MHZ_POPS),
    "mhz_pops_after": Column("MHz-pops after", MHZ_POPS),
    "blocks_before": Column("Blocks before", "", 4),
    "blocks_after": Column("Blocks after", "", 4),
    "among_ties": Column("Among ties", "What the FCC's draw may add to the whole blocks held."),
    "white_space": Column("White space", WHITE_SPACE),
    "share_held": Column("Share held", "Of the partial block, before any rounding up.", 4),
    "covered_population": Column("People covered", "In cells whose internal point is in the area."),
    "mhz": Column("MHz"),
    "count": Column("Count", "A count of part of a PEA is our estimate. The FCC's may differ."),
    "gross": Column("People × MHz", "In MHz-pops."),
    "left": Column("MHz-pops left", "After the deductions below the license."),
    "spare": Column("MHz-pops over", "Beyond the whole blocks."),
    "fractional_value": Column("Over × weight", "The weighted MHz-pops that are reconfigured."),
    "value": Column("Worth after", "Weighted MHz-pops, with any rounding up."),
    "under_option_1": Column("Blocks under Option 1", "", 4),
    "under_proposal": Column("Blocks under this proposal", "", 4),
    "previewed": Column("In the preview"),
    "is_partial": Column("Is the partial block"),
    "chance": Column("Chance", "", 4),
    "chance_partial": Column("Chance of the partial block", "", 4),
    "official": Column("Official", "MHz-pops in the holdings file."),
    "measured": Column("Measured", "MHz-pops that the licenses cover on our grid."),
    "difference": Column("Difference", "Official less measured, in MHz-pops."),
    "mhz_before": Column("MHz before"),
    "mhz_after": Column("MHz after"),
    "fips": Column("FIPS code", "The county's code in 2010."),
    "free": Column("Free of 14", "Less whole and partial blocks. Below zero, the PEA is over."),
    "given_up": Column("Given up (weighted MHz-pops)", "Under Option 3, or as a partial block."),
    "at_most": Column("At most", "Blocks that another draw, count or proposal could give it."),
    "block_count": Column("Blocks"),
    "sha256": Column("SHA-256"),
    "figure": Column(""),
    "today": Column("Today", is_figure=True),
    "option1": Column("Option 1", is_figure=True),
    "option2": Column("Your proposal", is_figure=True),
    "option3": Column("Option 3", is_figure=True),
    "block_price": Column("Price of a block ($)"),
    "own_value": Column("Your value ($)"),
    "round_zero": Column("Round Zero", "The blocks, with the fractions where they fetch most.", 4),
}


def column(key: str) -> Column:
    return COLUMNS.get(key) or Column(key.replace("_", " ").capitalize())


def shown(key: str, value: Value) -> str:
    if isinstance(value, int | Fraction):
        places = column(key).places
        return short(value, places) if places else amount(value)
    if isinstance(value, float):
        value = round(value, 6)  # of a degree, that is 11 cm
    return "" if value is None else str(value)


def labeled(rows: Rows, holdings: Holdings, *more: str) -> Rows:
    """For a file, which travels without the page or terminal around it."""
    basis = explain.basis(holdings, *more)
    return [{"incumbent": holdings.incumbent, **row, "basis": basis} for row in rows]


def largest_first(rows: Rows, *keys: str) -> Rows:
    """By the figures in these columns. Equal rows keep their order."""
    return sorted(rows, key=lambda row: [-Fraction(row[key] or 0) for key in keys])


def holdings_rows(holdings: Holdings) -> Rows:
    return [
        {
            "pea": h.pea,
            "name": h.name,
            "population": h.population,
            "weight": h.weight,
            "mhz_pops": h.mhz_pops,
            "blocks_held": h.blocks,
            "whole_blocks": h.whole_blocks,
            "fraction": h.fraction,
        }
        for h in holdings.peas
    ]


def holdings_file_rows(holdings: Holdings) -> Rows:
    """A holdings file, which reads back. Only a row that is an estimate is labeled as one."""
    of_counts = (
        Caveat.ESTIMATED_TOTALS,
        Caveat.APPROXIMATE_PLACEMENT,
        Caveat.APPROXIMATE_POPULATION,
    )
    exact = replace(holdings, caveats=tuple(c for c in holdings.caveats if c not in of_counts))
    rows = []
    for row, held in zip(holdings_rows(holdings), holdings.peas, strict=True):
        if held.is_estimate:
            rows += labeled([row], holdings, ESTIMATED_COUNT)
        else:
            rows += labeled([row], exact)
    return rows


def change(result: Reconfiguration, holding: Holding) -> str:
    if not holding.fraction:
        return "unchanged"
    if holding.pea in result.raised and holding.pea != result.partial_pea:
        return "rounded up"
    if holding.pea == result.partial_pea and result.outcome == "rounded_up":
        return "rounded up (90% rule)"
    how = "rounded down"
    if holding.pea == result.partial_pea:
        how = "relinquished" if result.relinquished else "partial"
    return f"{how}: {markets.WORDS[markets.MarketChange.of(result, holding).effect]}"


def _endings(possible: Collection[Ending]) -> str:
    names = {"whole": "a whole block", "partial": "the partial block", "floor": "nothing"}
    words = " or ".join(name for ending, name in names.items() if ending in possible)
    return f"{words}, for certain" if len(possible) == 1 else words


def result_rows(result: Reconfiguration) -> Rows:
    """The markets left come first, and then the largest changes."""
    endings = result.proof.endings if result.proof and result.proof.tied else None
    return [
        {
            "pea": h.pea,
            "name": h.name,
            "block_value": h.block_value,
            "blocks_held": h.blocks,
            "blocks_after": result.blocks(h.pea),
            "change": change(result, h),
            **({"among_ties": _endings(endings.get(h.pea, ()))} if endings else {}),
        }
        for h in (market.holding for market in markets.changes(result))
    ]


def proposal_rows(proposal: Proposal, holdings: Holdings, *more: str) -> Rows:
    """A proposal file, which reads back."""
    rows: Rows = []
    for pea, blocks in sorted(proposal.blocks.items()):
        held = holdings.by_pea.get(pea)
        choice = "yes" if pea in proposal.offered else "no"
        rows.append(
            {
                "pea": pea,
                "name": bundle.peas()[pea].name,
                "blocks": "partial" if blocks is None else Fraction(blocks),
                "relinquish": choice if blocks is None or blocks != int(blocks) else "",
                "blocks_held": held.blocks if held else 0,
                "format_version": FORMAT_VERSION,
            }
        )
    return labeled(rows, holdings, *more)


def result_file_rows(result: Reconfiguration, *more: str) -> Rows:
    """A result as a proposal file, with what happens in each PEA beside it."""
    rows = proposal_rows(Proposal.of(result), result.holdings, explain.proof_label(result), *more)
    for row, holding in zip(rows, result.holdings.peas, strict=True):
        row.update(blocks_after=result.blocks(holding.pea), change=change(result, holding))
        row.update(format_version=row.pop("format_version"), basis=row.pop("basis"))
    return rows


def ranking_rows(choices: Sequence[PartialChoice]) -> Rows:
    outcomes = {"whole": "exact fit", "rounded_up": "rounds up", "partial": "stays partial"}
    return [
        {
            "rank": rank,
            "pea": choice.holding.pea,
            "name": choice.holding.name,
            "outcome": outcomes[result.outcome] if result else "cannot be partial",
            "white_space": result.white_space if result else None,
            "share_held": result.partial_fraction if result else None,
            "proven": "yes" if choice.proven else "no",
        }
        for rank, choice in enumerate(choices, 1)
        for result in [choice.result]
    ]


def finding_rows(file: str, verdict: Verdict) -> Rows:
    findings: Rows = [
        {"rule": v.rule, "pea": v.pea, "finding": v.message} for v in verdict.violations
    ]
    if verdict.result:
        findings = [{"rule": "", "pea": None, "finding": explain.headline(verdict.result)}]
    status = {"file": file, "acceptable": "yes" if verdict.acceptable else "no"}
    return labeled([{**status, **finding} for finding in findings], verdict.holdings)


def verdict_rows(checked: Iterable[Submission], unread: Sequence[str]) -> Rows:
    """One row for each violation, acceptable proposal, or problem that kept a file unread."""
    rows = [row for one in checked for row in finding_rows(one.file.name, one.verdict)]
    blank: dict[str, Value] = dict.fromkeys(rows[0], "")
    blank |= {"acceptable": "not read", "pea": None}
    return rows + [{**blank, "finding": printable(problem)} for problem in unread]


def cell_columns(cells: Cells, which: Mask | None = None) -> Mapping[str, list[Value]]:
    at = np.arange(len(cells)) if which is None else np.flatnonzero(which)
    names = ("row", "col", "population", "latitude", "longitude")
    return {"pea": [cells.pea] * len(at), **{n: getattr(cells, n)[at].tolist() for n in names}}


def cell_rows(cells: Cells, which: Mask | None = None) -> Rows:
    columns = cell_columns(cells, which)
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


def comparison_rows(option1: Reconfiguration, proposal: Reconfiguration) -> Rows:
    def summary(name: str, result: Reconfiguration) -> dict[str, Value]:
        kept = result.kept_partial
        return {
            "option": name,
            "whole_blocks": result.total_whole_blocks,
            "partial_block": f"{percent(result.partial_fraction)} of {kept.label}"
            if kept
            else "none",
            "white_space": result.white_space,
            "value": result.value,
        }

    return [summary("Option 1", option1), summary("This proposal", proposal)]


def difference_rows(option1: Reconfiguration, proposal: Reconfiguration) -> Rows:
    """The differences that are worth most come first."""

    def worth(holding: Holding) -> Fraction:
        return abs(proposal.blocks(holding.pea) - option1.blocks(holding.pea)) * holding.block_value

    return [
        {
            "pea": h.pea,
            "name": h.name,
            "under_option_1": option1.blocks(h.pea),
            "under_proposal": proposal.blocks(h.pea),
        }
        for h in sorted(option1.holdings.fractional, key=worth, reverse=True)
        if worth(h)
    ]


def repair_rows(offer: Repair) -> Rows:
    """The rows of a proposal that change, as they should read."""
    return [
        {
            "pea": pea,
            "name": bundle.peas()[pea].name,
            "set_blocks_to": "partial" if n is None else str(n),
        }
        for pea in offer.changed
        for n in [offer.proposal.blocks[pea]]
    ]
