"""What moves between two studies."""

from functools import partial

from ..facts import Notice
from ..output.report import Report
from ..output.tables import Rows
from ..rules.model import Reconfiguration
from ..study import Comparison, Move
from ..text import count, listing
from . import explain
from .decide import ESTIMATE, stake_fields, stake_in_words
from .option1 import conditions_of


def report(found: Comparison) -> Report:
    parts = [_part(move) for move in found.incumbents]
    labels = [ESTIMATE] if any(any(move.stake.payment) for move in found.incumbents) else []
    return explain.report(
        found.labels, headline(found), parts=parts, rows=partial(file_rows, found), labels=labels
    )


def _part(move: Move) -> Report:
    """What is gained or lost leads, since Option 1 can have more blocks that are worth less."""
    who = move.incumbent if move.before else f"{move.incumbent}, a new incumbent"
    risks = [*move.stake.notices, Notice("assumes" if move.is_firm else "fragile", doubt(move))]
    headings = {"blocks_before": "option1_before", "blocks_after": "option1_after"}
    return Report(
        move.incumbent,
        f"{who}. {stake_in_words(move.stake)}",
        detail=summary(move),
        risks=[risk for risk in risks if risk.text],
        tables=lambda: [[{headings.get(k, k): v for k, v in row.items()} for row in rows(move)]],
    )


def headline(found: Comparison) -> str:
    if not found.incumbents:
        if any(fact.kind == "overruled" for fact in found.labels.facts):
            return "What this change moves cannot be shown while a holdings file gives the totals."
        return "Nothing moves: everyone has the same MHz-pops and the same Option 1 result."
    names = listing((move.incumbent for move in found.incumbents), 5)
    return f"This affects {count(len(found.incumbents), 'incumbent')}: {names}."


def summary(move: Move) -> str:
    """One incumbent's Option 1, before and after."""
    if all(pea.blocks_before == pea.blocks_after for pea in move.peas):
        return "Its Option 1 result does not change."
    before, after = _gets(move.before), _gets(move.after)
    if before == after:
        return f"Under Option 1 it still gets {after}, but not quite the same licenses."
    return f"Under Option 1: {before} → {after}."


def _gets(result: Reconfiguration | None) -> str:
    if not result or not result.holdings.peas:
        return "nothing"
    return explain.licenses(result)


def doubt(move: Move) -> str:
    """Why a difference in blocks may not be the change's doing. Empty if there is no doubt."""
    assumed = conditions_of(move.assumes)
    return " ".join(filter(None, [_instability(move), assumed and f"This assumes that {assumed}."]))


def _instability(move: Move) -> str:
    if move.is_firm:
        return ""
    sides = {"before": move.firmness_before, "after": move.firmness_after}
    loose = {when: word for when, word in sides.items() if word in ("tied", "fragile")}
    state = " and ".join(f"{word} {when}" for when, word in loose.items())
    if move.firmness_before == move.firmness_after:
        state = f"{move.firmness_before} both before and after"
    cause = "another draw"
    if "fragile" in loose.values():
        cause = "a slightly different count or draw"
    return (
        f"Its Option 1 is {state}, so {cause} could move its blocks too. "
        "Do not take each block that moves for an effect of the change."
    )


def rows(move: Move) -> Rows:
    """The largest changes in blocks come first, and then those in MHz-pops."""
    largest_first = sorted(
        move.peas,
        key=lambda pea: (
            -abs(pea.blocks_after - pea.blocks_before),
            -abs(pea.mhz_pops_after - pea.mhz_pops_before),
        ),
    )
    return [
        {
            "pea": pea.pea,
            "name": pea.name,
            "mhz_pops_before": pea.mhz_pops_before,
            "mhz_pops_after": pea.mhz_pops_after,
            "blocks_before": pea.blocks_before,
            "blocks_after": pea.blocks_after,
            "held_before": pea.held_before,
            "held_after": pea.held_after,
        }
        for pea in largest_first
    ]


def file_rows(found: Comparison) -> Rows:
    """Everyone's. With nothing to list, one row says so, and still carries the labels."""
    held = ("held_before", "held_after")  # these follow the released columns
    listed: Rows = [
        {
            "incumbent": move.incumbent,
            **{key: value for key, value in row.items() if key not in held},
            "firmness_before": move.firmness_before,
            "firmness_after": move.firmness_after,
            **{key: row[key] for key in held},
        }
        for move in found.incumbents
        for row in rows(move)
    ]
    return listed or [{"finding": headline(found)}]


def record(found: Comparison, one: Move) -> explain.Record:
    peas = [
        {
            "pea": pea.pea,
            "mhz_pops_before": explain.number(pea.mhz_pops_before),
            "mhz_pops_after": explain.number(pea.mhz_pops_after),
            "blocks_before": str(pea.blocks_before),
            "blocks_after": str(pea.blocks_after),
        }
        for pea in one.peas
    ]
    said = (
        *found.labels.notices,
        *(notice.text for notice in one.stake.notices),
        doubt(one),
        *explain.warnings(one.before),
        *explain.warnings(one.after),
    )
    return {
        "incumbent": one.incumbent,
        "peas": peas,
        **stake_fields(one.stake),
        "firmness_before": one.firmness_before,
        "firmness_after": one.firmness_after,
        "assumes": list(one.assumes),
        "notices": list(dict.fromkeys(filter(None, said))),
    }
