"""Results in a notebook: a short line for each, and a DataFrame for each that is a table."""

from collections.abc import Callable, Mapping
from typing import Any

from .. import results
from ..output import spreadsheets
from ..output.report import Report
from ..planning.decision import Alternative, Decision
from ..planning.ranking import PartialChoice
from ..planning.repair import Repair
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
    Ranking,
    Reconciliation,
    Safety,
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
from .footprint import counties_report, footprint_report
from .holdings import holdings_report, reconciliation_report, statement_report
from .option1 import odds_report, option1_report
from .option2 import verdict_report
from .plan import plan_report, ranking_report, repair_report
from .sites import sites_report


@results.summary.register
def _summary(result: results.Brief) -> str:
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
        case Safety():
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
    *("incumbent", "pea", "name", "mhz_pops_before", "mhz_pops_after", "blocks_before"),
    *("blocks_after", "firmness_before", "firmness_after", "basis", "cautions"),
)


def _reconfiguration_report(found: Reconfiguration) -> Report:
    return explain.result_report(found, explain.gets(found), risks=explain.proof_risks(found))


REPORTS: Mapping[type, Callable[[Any], Report]] = {
    Holdings: holdings_report,
    Statement: statement_report,
    Reconciliation: reconciliation_report,
    Reconfiguration: _reconfiguration_report,
    Outlook: option1_report,
    Odds: odds_report,
    Verdict: verdict_report,
    Plan: plan_report,
    Repair: repair_report,
    Ranking: ranking_report,
    LabeledFootprint: footprint_report,
    Counties: counties_report,
    Survey: sites_report,
    Band: band_words.report,
    Decision: decide_words.report,
    Comparison: compare_words.report,
}


@results.frame.register
def _frame(found: results.Tabular) -> Any:
    if isinstance(found, Comparison) and not found.incumbents:  # so that a sweep can go on
        return spreadsheets.frame([], _COMPARISON_COLUMNS)
    return spreadsheets.frame(REPORTS[type(found)](found).file_rows())
