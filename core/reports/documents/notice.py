"""One incumbent's proposed reconfiguration, to be read with no other document.

It may be sent to that incumbent, so it is made from that incumbent's outlook and statement alone.
Other holders appear only as the causes of deductions.
"""

from collections.abc import Iterable

from ...project.saved import zipped
from ...study import Outlook, Study
from ...text import amount
from .. import answer, explain, replacements
from ..spreadsheets import file_name
from . import parts
from .page import render
from .statement import body


def notice(study: Study, outlook: Outlook) -> bytes:
    result = outlook.result
    statement = study.statement(result.holdings.incumbent)
    held = statement.holdings
    seed = result.proof.seed if result.proof else None
    short = answer.short_answer(outlook)
    return render(
        "notice.html",
        f"Proposed reconfiguration: {held.incumbent}",
        [held],
        holds=explain.holdings_summary(held),
        answer=short,
        is_firm=outlook.certainty.is_unconditional,
        changes=parts.changes(result),
        rows=replacements.rows(statement, result),
        has_licenses=statement.has_lines,
        has_trials=bool(outlook.odds),
        partial_block=parts.partial_block(study, result),
        has_partial=bool(result.kept_partial),
        fractional_value=amount(held.fractional_value) if held.fractional else "",
        value=amount(held.value),
        readings=parts.readings(study, held, result, by_license=statement.has_lines),
        body=body(statement),
        workings=parts.reasons(study, outlook),
        notices=parts.own_notices(held),
        sources=parts.unnamed(parts.sources(study, held, (), seed)),
    )


def notices(study: Study, outlooks: Iterable[Outlook]) -> bytes:
    """A zip with a notice for each. The numbers keep similar names apart."""
    members = {}
    for number, outlook in enumerate(outlooks, 1):
        name = file_name(f"{number:03}", outlook.result.holdings.incumbent)
        members[f"{name}.html"] = notice(study, outlook)
    return zipped(members)


def every_notice(study: Study, seed: int, time_limit: float) -> bytes:
    outlooks = (study.outlook(name, seed=seed, time_limit=time_limit) for name in study.incumbents)
    return notices(study, outlooks)
