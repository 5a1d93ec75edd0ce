"""Results in a notebook: a short line for each, and a DataFrame for each that is a table."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from textwrap import shorten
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
    Fingerprint,
    LabeledFootprint,
    Move,
    Outlook,
    Plan,
    Ranking,
    Reconciliation,
    Safety,
    Study,
    Submission,
    Survey,
    Verdict,
)
from ..text import count, percent, short
from ..uncertainty.odds import Odds
from . import band as band_words
from . import compare as compare_words
from . import decide as decide_words
from . import explain
from .footprint import counties_report, footprint_report
from .holdings import holdings_report, reconciliation_report, statement_page, statement_report
from .option1 import notice, odds_report, option1_report
from .option2 import determination, verdict_report
from .plan import plan_report, ranking_report, repair_report
from .sites import sites_report

MOST_LETTERS = 120


@results.summary.register
def _summary(result: results.Brief) -> str:
    """The start of its report, with its labels. A part of a result has no report."""
    if make := REPORTS.get(type(result)):
        report = make(result)
        said, labels = shorten(report.headline, MOST_LETTERS), [*report.labels, *report.caveats]
    else:
        said, labels = _figures(result), [*result.caveats] if isinstance(result, Study) else []
    labeled = f" [{'; '.join(filter(None, labels))}]" if any(labels) else ""
    return f"<{type(result).__name__}: {said}{labeled}>"


def _figures(found: object) -> str:
    match found:
        case Study():
            licenses = len({held.label for held in found.licenses})
            return f"{count(len(found.incumbents), 'incumbent')}, {count(licenses, 'license')}"
        case Holding():
            return f"{short(found.blocks)} blocks in {found.label}"
        case Proof():
            ties = count(found.tie_count, "best result") if found.tie_count else "ties not listed"
            return f"{'proven' if found.proven else 'not proven'}, {ties}, seed {found.seed}"
        case Proposal():
            return f"{found.incumbent}, {count(len(found.blocks), 'PEA')}"
        case Safety():
            return f"acceptable in {percent(found.accepted)} of the trials"
        case PartialChoice():
            gives = explain.licenses(found.result) if found.result else "cannot be the partial PEA"
            return f"{found.holding.label}, {gives}"
        case Entry():
            return f"{found.holdings.incumbent}, Option {found.option}, {band_words.status(found)}"
        case Alternative():
            total = "" if found.total is None else f", an estimated ${round(found.total):,} in all"
            return f"{found.choice}, {count(found.whole_blocks, 'whole block')}{total}"
        case Move():
            return f"{found.incumbent}. {compare_words.summary(found)}"
    raise TypeError(type(found))


_COMPARISON_COLUMNS = (
    *("incumbent", "pea", "name", "mhz_pops_before", "mhz_pops_after", "blocks_before"),
    *("blocks_after", "firmness_before", "firmness_after", "held_before", "held_after"),
    *("basis", "cautions"),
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


@results.document.register
def _document(found: results.Brief, study: Study) -> bytes | None:
    if isinstance(found, Reconfiguration) and found.proof and not found.proof.pinned:
        name, proof = found.holdings.incumbent, found.proof
        found = replace(study.outlook(name, seed=proof.seed), result=found)
    match found:
        case Holdings():
            return statement_page(study, found.incumbent)
        case Statement():
            return statement_page(study, found.holdings.incumbent)
        case Outlook():
            return notice(study, found)
        case Decision():
            return decide_words.memo(study, found)
        case Verdict() | Proposal() | Plan() | Repair() | Reconfiguration():
            given = Fingerprint("proposal", "A proposal from a program", "")
            return determination(study, [Submission(given, study.option2(found))], seed=0)
    return None
