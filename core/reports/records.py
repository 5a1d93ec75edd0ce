"""The objects that --json prints. Weights and weighted amounts are exact decimal strings."""

import math
from collections.abc import Sequence
from dataclasses import asdict
from fractions import Fraction

import numpy as np

from ..planning.band import Use
from ..planning.decision import Decision
from ..planning.ranking import PartialChoice
from ..planning.repair import Repair
from ..rules.footprint import Footprint
from ..rules.model import Firmness, Holdings, Reconfiguration
from ..rules.statement import Deduction, Line, Statement
from ..study import (
    Band,
    Comparison,
    County,
    Entry,
    Move,
    Plan,
    Prospect,
    Reconciliation,
    Survey,
    Verdict,
    repair_notices,
)
from ..text import decimal
from ..uncertainty.certainty import Certainty
from ..uncertainty.margin import Margin
from ..uncertainty.odds import Odds
from . import band as band_words
from . import comparison, explain, plans
from . import decision as decision_words
from . import statement as statement_words
from .reconciliation import cause

Record = dict[str, object]


def _number(value: Fraction) -> int | float:
    return value.numerator if value.denominator == 1 else float(value)


def _record(holdings: Holdings, fields: Record, *notices: str) -> Record:
    return {"incumbent": holdings.incumbent, **fields, "notices": [*holdings.notices, *notices]}


def holdings(held: Holdings) -> Record:
    peas = [
        {
            "pea": h.pea,
            "name": h.name,
            "population": h.population,
            "weight": decimal(h.weight),
            "mhz_pops": _number(h.mhz_pops),
            "blocks": float(h.blocks),
            "whole_blocks": h.whole_blocks,
            "fractional": bool(h.fraction),
        }
        for h in held.peas
    ]
    return _record(held, {"peas": peas})


def statement(found: Statement) -> Record:
    def deduction(taken: Deduction) -> Record:
        return {
            "call_sign": taken.license.label,
            "holder": taken.license.incumbent,
            "cause": taken.cause,
            **counted(taken, taken.bands),
            "mhz_pops": _number(taken.mhz_pops),
        }

    def counted(part: Line | Deduction, bands: Sequence[object]) -> Record:
        return {
            "channels": [*map(str, bands)],
            "mhz": _number(part.mhz),
            "population": part.population,
            "estimated": part.is_estimate,
        }

    licenses = [
        {
            "call_sign": line.license.label,
            "pea": account.pea,
            "area": statement_words.area(line.license.area),
            **counted(line, line.license.bands),
            "gross": _number(line.gross),
            "deductions": [*map(deduction, line.deductions)],
            "mhz_pops": _number(line.mhz_pops),
        }
        for account in found.peas
        for line in account.lines
    ]
    differences = [
        {"pea": account.pea, "mhz_pops": _number(account.difference)}
        for account in found.peas
        if found.is_official
    ]
    return holdings(found.holdings) | {
        "licenses": licenses,
        "official_differences": differences,
        "fractional_value": decimal(found.holdings.fractional_value),
    }


def _configuration(result: Reconfiguration) -> Record:
    fraction = result.partial_fraction
    partial = {"pea": result.partial_pea, "fraction": float(fraction), "exact": str(fraction)}
    return {
        "outcome": result.outcome,
        "peas": [
            {"pea": p, "whole_blocks": result.whole_blocks(p)} for p in result.holdings.by_pea
        ],
        "partial": partial if result.partial else None,
        "white_space": decimal(result.white_space),
        "relinquished": result.relinquished,
    }


def warnings(result: Reconfiguration | None) -> list[str]:
    if not result or not result.proof:
        return []
    unproven = [] if result.proof.proven else [explain.proof(result)]
    return unproven + ([explain.ties(result)] if result.proof.tied else [])


def solution(result: Reconfiguration) -> Record:
    fields = _configuration(result)
    if proof := result.proof:
        extra, partial = proof.chances or {}, proof.partial_chances or {}
        chances = [{"pea": p, "extra_block": extra[p], "partial": partial[p]} for p in extra]
        fields |= {
            "proven": proof.proven,
            "lower_bound": decimal(proof.lower_bound),
            "tied": proof.tied,
            "tie_count": proof.tie_count,
            "ties": None if proof.chances is None else chances,
            "seed": proof.seed,
            "solver": proof.solver,
        }
    return _record(result.holdings, fields, *warnings(result))


def _margin(found: Margin | None) -> Record | None:
    if not found:
        return None
    return {"fall": decimal(found.fall), "rise": decimal(found.rise), "exact": found.exact}


def option1(result: Reconfiguration, found: Certainty) -> Record:
    return solution(result) | {
        "margin": _margin(found.margin),
        "firmness": found.firmness,
        "assumes": found.assumes,
        "estimated": found.estimated,
        "step": found.step,
    }


def odds(found: Odds, sure: Certainty) -> Record:
    peas = [
        {
            "pea": p.pea,
            "whole_blocks": {str(blocks): float(share) for blocks, share in p.whole_blocks.items()},
            "partial": float(p.partial),
        }
        for p in found.peas
    ]
    fields: Record = {
        "draws": found.draws,
        "seed": found.preview.proof and found.preview.proof.seed,
        "same": float(found.same),
        "firmness": sure.firmness,
        "assumes": sure.assumes,
        "exact": found.exact,
        "outcomes": {name: float(share) for name, share in found.outcomes.items()},
        "peas": peas,
    }
    return _record(found.preview.holdings, fields, *warnings(found.preview))


def reconciliation(found: Reconciliation) -> Record:
    peas = [
        {
            "pea": d.pea,
            **{key: _number(getattr(d, key)) for key in ("official", "measured", "difference")},
            "cause": cause(d, found.other_overlap),
            "licenses": [part.license.label for part in d.contributions],
        }
        for d in found.peas
    ]
    return _record(found.holdings, {"peas": peas})


def _score(value: Fraction, *, up: bool = False) -> str:
    """Exact where it ends; else to 12 decimals, on the side that keeps a bound true."""
    if 10 ** value.denominator.bit_length() % value.denominator == 0:
        return decimal(value)
    return decimal(Fraction((math.ceil if up else math.floor)(value * 10**12), 10**12))


def _plan(found: Plan) -> Record:
    return _configuration(found.result) | {
        "goal": found.goal,
        "score": _score(found.score),
        "score_exact": str(found.score),
        "option1_score": _score(found.option1_score),
        "bound": _score(found.bound, up=not found.proven),
        "proven": found.proven,
    }


def plan(found: Plan) -> Record:
    fields = _plan(found) | {"risk": found.risk, "safer": found.safer and _plan(found.safer)}
    said = (*found.notices, plans.warning(found), "" if found.proven else plans.proof(found))
    return _record(found.result.holdings, fields, *filter(None, said))


def survey(held: Holdings, found: Survey, firmness: Firmness | None) -> Record:
    exposed = set(found.exposed(firmness)) if firmness else set()
    sites = [
        {
            **asdict(site),
            "mhz_before": _number(site.mhz_before),
            "loses_all": site.loses_all,
            "could_lose_all": site in exposed,
        }
        for site in found.sites
    ]
    fields = _configuration(found.result) | {"firmness": firmness, "sites": sites}
    if found.pins is not None:
        pins = found.pins
        fields["pins"] = {"up": sorted(pins.up), "down": sorted(pins.down), "partial": pins.partial}
        fields["keeps_most"] = found.keeps_most
    return _record(held, fields, *found.notices, *warnings(found.result))


def _changes(offer: Repair) -> Record:
    return {**_configuration(offer.result), "changed": offer.changed, "proven": offer.proven}


def repair(offer: Repair) -> Record:
    return _record(offer.result.holdings, _changes(offer), *repair_notices(offer))


def verdict(file: str, found: Verdict, prospect: Prospect | None) -> Record:
    fields: Record = {
        "file": file,
        "acceptable": found.acceptable,
        "violations": [
            {"rule": v.rule, "pea": v.pea, "message": v.message} for v in found.violations
        ],
        "is_option1": prospect.is_option1 if prospect else False,
    }
    if prospect:
        fields |= {"margin": _margin(prospect.margin), "stays_acceptable": float(prospect.accepted)}
        fields["assumes"] = prospect.assumes
    if found.result:
        fields |= _configuration(found.result)
    if found.suggestion:
        fields["suggestion"] = _changes(found.suggestion)
    return _record(found.holdings, fields, *found.notices)


def band(found: Band) -> Record:
    def incumbent(entry: Entry) -> Record:
        # Option 3 leaves no block anywhere. An unresolved incumbent has no result at all.
        emptied = [{"pea": h.pea, "whole_blocks": 0} for h in entry.holdings.peas]
        nothing = {"outcome": None, "peas": emptied if entry.option == 3 else [], "partial": None}
        fields: Record = {
            "option": entry.option,
            "status": band_words.status(entry),
            **(_configuration(entry.result) if entry.result else nothing),
            "firmness": entry.firmness,
            "given_up": decimal(entry.given_up),
            "proposal": entry.submission and entry.submission.file.name,
            "acceptable": entry.submission and entry.submission.verdict.acceptable,
        }
        unresolved = [band_words.outcome(entry)] if entry.is_unresolved else []
        return _record(entry.holdings, fields, *entry.notices, *unresolved, *warnings(entry.result))

    def pea(use: Use) -> Record:
        keys = ("pea", "whole_blocks", "partial_blocks", "free", "could_be_over")
        shares = [asdict(share) | {"partial": float(share.partial)} for share in use.shares]
        return {key: getattr(use, key) for key in keys} | {"incumbents": shares}

    said = (*band_words.labels(found).notices, *band_words.notices(found), band_words.doubts(found))
    return {
        "incumbents": [*map(incumbent, found.incumbents)],
        "peas": [*map(pea, found.peas)],
        "seed": found.seed,
        "notices": [*filter(None, said)],
    }


def decision(found: Decision) -> Record:
    estimate = [decision_words.why_an_estimate(found)] if found.prices else []
    notices = (*decision_words.notices(found), *estimate, *warnings(found.outlook.result))
    return _record(found.holdings, decision_words.json_fields(found), *notices)


def ranking(held: Holdings, choices: Sequence[PartialChoice]) -> Record:
    ranked = [
        {
            "pea": choice.holding.pea,
            "outcome": result and result.outcome,
            "white_space": result and decimal(result.white_space),
            "fraction": result and float(result.partial_fraction),
            "proven": choice.proven,
        }
        for choice in choices
        for result in [choice.result]
    ]
    return _record(held, {"choices": ranked})


def footprint(
    held: Holdings,
    drawn: Footprint | None,
    result: Reconfiguration | None,
    counties: Sequence[County],
) -> Record:
    fields: Record = {"pea": None, "direction": "none", "target_population": 0, "population": 0}
    fields |= {"rings": 0, "cells": []}
    notices = warnings(result)
    if drawn:
        fields = {
            "pea": drawn.pea,
            "direction": drawn.direction,
            "target_population": _number(drawn.target_population),
            "target_exact": str(drawn.target_population),
            "population": drawn.population,
            "rings": drawn.rings,
            "cells": np.column_stack((drawn.cells.row, drawn.cells.col))[drawn.final].tolist(),
        }
    elif result:
        notices.append(explain.no_footprint(result))
    fields["counties"] = [asdict(county) for county in counties]
    return _record(held, fields, *notices)


def move(found: Comparison, one: Move) -> Record:
    peas = [
        {
            "pea": pea.pea,
            "mhz_pops_before": _number(pea.mhz_pops_before),
            "mhz_pops_after": _number(pea.mhz_pops_after),
            "blocks_before": str(pea.blocks_before),
            "blocks_after": str(pea.blocks_after),
        }
        for pea in one.peas
    ]
    said = (
        *found.labels.notices,
        comparison.doubt(one),
        *warnings(one.before),
        *warnings(one.after),
    )
    return {
        "incumbent": one.incumbent,
        "peas": peas,
        "firmness_before": one.firmness_before,
        "firmness_after": one.firmness_after,
        "assumes": list(one.assumes),
        "notices": list(dict.fromkeys(filter(None, said))),
    }
