"""Results in a notebook: a short line for each, and a DataFrame for each that is a table."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from ..output import map_files
from ..output.tables import Rows, Value
from ..planning.decision import Alternative, Decision
from ..planning.ranking import PartialChoice
from ..planning.repair import Repair
from ..readers import bundle
from ..rules.model import Holding, Holdings, Proof, Proposal, Reconfiguration
from ..rules.statement import Statement
from ..study import (
    Band,
    Comparison,
    Counties,
    Entry,
    LabeledFootprint,
    Move,
    Outlook,
    Plan,
    Prospect,
    Ranking,
    Reconciliation,
    Study,
    Survey,
    Verdict,
)
from ..text import count, people, percent, short
from ..uncertainty.odds import Odds
from . import band as band_words
from . import compare as compare_words
from . import decide as decide_words
from . import explain
from .footprint import county_rows
from .holdings import holdings_file_rows, license_rows, reconciliation_rows
from .option1 import firmness_label, odds_file_rows
from .option2 import finding_rows
from .plan import plan_label, ranking_rows
from .sites import site_rows


def summary(result: object) -> str:
    """Whose it is, its main figures and its labels."""
    figures, held = _figures(result)
    whose = f" of {held.incumbent}" if held and held.incumbent else ""
    caveats = result.caveats if isinstance(result, Study) else held.caveats if held else ()
    labels = f" [{'; '.join(caveats)}]" if caveats else ""
    return f"<{type(result).__name__}{whose}: {figures}{labels}>"


def _figures(found: object) -> tuple[str, Holdings | None]:
    match found:
        case Study():
            licenses = len({held.label for held in found.licenses})
            return (
                f"{count(len(found.incumbents), 'incumbent')}, {count(licenses, 'license')}",
                None,
            )
        case Holding():
            return f"{short(found.blocks)} blocks in {found.label}", None
        case Holdings():
            return (
                f"{count(len(found.peas), 'PEA')}, {len(found.fractional)} with a fraction",
                found,
            )
        case Statement() | Reconciliation():
            return count(len(found.peas), "PEA"), found.holdings
        case Proof():
            ties = (
                "ties not listed"
                if found.tie_count is None
                else count(found.tie_count, "best result")
            )
            return f"{'proven' if found.proven else 'not proven'}, {ties}, seed {found.seed}", None
        case Reconfiguration():
            return _gets(found), found.holdings
        case Outlook():
            word = "conditionally firm" if _is_conditional(found) else found.firmness
            return f"{word}, {_gets(found.result)}", found.result.holdings
        case Odds():
            same = f"the preview comes out in {percent(found.same)} of {count(found.draws, 'draw')}"
            return same, found.preview.holdings
        case Proposal():
            return count(len(found.blocks), "PEA"), Holdings(found.incumbent, ())
        case Verdict():
            faults = f"not acceptable, {count(len(found.violations), 'violation')}"
            return "acceptable" if found.acceptable else faults, found.holdings
        case Prospect():
            return f"acceptable in {percent(found.accepted)} of the draws", found.result.holdings
        case Plan():
            proof = "" if found.proven else ", not proven best"
            return f"for {found.goal}, {_gets(found.result)}{proof}", found.result.holdings
        case Repair():
            return f"{count(len(found.changed), 'PEA')} changed", found.result.holdings
        case PartialChoice():
            gives = _gets(found.result) if found.result else "cannot be the partial PEA"
            return f"{found.holding.label}, {gives}", None
        case Ranking():
            return count(len(found), "choice"), found.holdings
        case LabeledFootprint():
            size = f"{people(found.population)} in {count(int(found.final.sum()), 'cell')}"
            return f"{size} of PEA {found.pea}", found.holdings
        case Counties():
            return count(len(found), "county", "counties"), found.holdings
        case Survey():
            return f"{count(len(found.sites), 'site')}, {len(found.lost):,} lost", found.holdings
        case Entry():
            return f"Option {found.option}, {band_words.status(found)}", found.holdings
        case Band():
            over = f"{count(len(found.over), 'PEA')} over, {len(found.unresolved):,} unresolved"
            return f"{count(len(found.incumbents), 'incumbent')}, {over}", band_words.labels(found)
        case Alternative():
            total = "" if found.total is None else f", an estimated ${round(found.total):,} in all"
            return f"{found.choice}, {count(found.whole_blocks, 'whole block')}{total}", None
        case Decision():
            return ", ".join(choice.choice for choice in found.choices), found.holdings
        case Move():
            return f"{found.incumbent} changes in {count(len(found.peas), 'PEA')}", None
        case Comparison():
            return f"{count(len(found.incumbents), 'incumbent')} affected", found.labels
    raise TypeError(type(found))


def _gets(result: Reconfiguration) -> str:
    said = count(result.total_whole_blocks, "whole block")
    if partial := result.kept_partial:
        said += f" and {percent(result.partial_fraction)} of PEA {partial.pea}"
    return ", ".join(filter(None, [said, explain.proof_label(result)]))


def _is_conditional(outlook: Outlook) -> bool:
    return outlook.firmness == "firm" and not outlook.certainty.is_unconditional


_COMPARISON_COLUMNS = (
    *("incumbent", "pea", "name", "mhz_pops_before", "mhz_pops_after"),
    *("blocks_before", "blocks_after", "firmness_before", "firmness_after", "basis"),
)


def frame(result: object) -> Any:
    import pandas

    rows = _rows(result)
    keys = list(rows[0]) if rows else []
    if isinstance(result, Comparison):  # so that a sweep can go on where nothing moves
        keys = keys or list(_COMPARISON_COLUMNS)
    return pandas.DataFrame({key: _column([row[key] for row in rows]) for key in keys})


def _column(values: Sequence[Value]) -> list[Any]:
    """Exact amounts as ints where all are whole, and else as floats, which pandas can work with."""
    is_whole = all(value.denominator == 1 for value in values if isinstance(value, Fraction))
    number = int if is_whole else float
    return [number(value) if isinstance(value, Fraction) else value for value in values]


def _rows(found: object) -> Rows:
    match found:
        case Holdings():
            return holdings_file_rows(found)
        case Statement():
            return explain.labeled(license_rows(found), found.holdings)
        case Reconciliation():
            return explain.labeled(reconciliation_rows(found), found.holdings)
        case Reconfiguration():
            return explain.result_file_rows(found)
        case Outlook():
            return explain.result_file_rows(found.result, firmness_label(found.certainty))
        case Odds():
            return explain.labeled(odds_file_rows(found), found.preview.holdings)
        case Verdict():
            return finding_rows("", found)
        case Plan():
            return explain.result_file_rows(found.result, plan_label(found))
        case Repair():
            return explain.result_file_rows(found.result)
        case Ranking():
            return explain.labeled(ranking_rows(found), found.holdings)
        case LabeledFootprint():
            return _cell_rows(found)
        case Counties():
            return explain.labeled(county_rows(found), found.holdings)
        case Survey():
            note = explain.proof_label(found.result)
            return explain.labeled(site_rows(found), found.holdings, note)
        case Band():
            basis = explain.basis(band_words.labels(found))
            return [row | {"basis": basis} for row in band_words.pea_rows(found.peas)]
        case Decision():
            return decide_words.file_rows(found)
        case Comparison():
            return compare_words.file_rows(found) if found.incumbents else []
    raise TypeError(type(found))


def _cell_rows(found: LabeledFootprint) -> Rows:
    labels = {"incumbent": found.holdings.incumbent, "basis": explain.basis(found.holdings)}
    cells, codes = map_files.cell_rows(found.cells, found.final), found.county_codes[found.final]
    return [
        {**cell, "in_county": bundle.county_names()[f"{code:05}"], **labels}
        for cell, code in zip(cells, codes.tolist(), strict=True)
    ]
