"""A page or two for an incumbent's board: its choices side by side, and what they rest on."""

from collections.abc import Iterable

from ...planning.decision import Decision
from ...study import Fingerprint, Study
from ...text import amount
from .. import answer
from .. import decision as words
from . import parts
from .page import render

MOST_PRICES = 20  # rows; with more, the memo names the file


def memo(study: Study, decision: Decision) -> bytes:
    held, option1, option2 = decision.holdings, decision.option1, decision.option2
    assert option1.result and option1.result.proof
    mapped = option2 or option1
    prices = words.price_rows(decision)
    files = (Fingerprint(*file) for file in decision.files)
    return render(
        "memo.html",
        f"The three options: {held.incumbent}",
        [held],
        more_labels=[words.ESTIMATE] if decision.prices else [],
        headline=words.headline(decision),
        sure=words.how_sure(decision),
        has_proposal=bool(option2),
        rows=words.comparison_rows(decision),
        remarks=[words.round_zero(decision), words.break_even(decision)],
        changes=parts.changes(mapped.result),
        mapped="your proposal" if option2 else "Option 1",
        is_one_of_several=not option2 and decision.outlook.firmness != "firm",
        gets=answer.changes(mapped.result) if mapped.result else "",
        assumptions=[*_assumptions(decision), *parts.readings(study, held, mapped.result)],
        prices=prices if len(prices) <= MOST_PRICES else [],
        notices=[*words.notices(decision), *parts.own_notices(held)],
        sources=parts.sources(study, held, files, option1.result.proof.seed),
    )


def _assumptions(decision: Decision) -> Iterable[str]:
    if not decision.prices:
        yield "No prices were given, so no payment is estimated."
        return
    yield (
        f"{words.why_an_estimate(decision)} We take a payment to be the blocks given up times "
        "their prices, with a fraction in proportion. The auction will set the real prices."
    )
    rate = decision.prices.everywhere
    if rate is None:
        yield "The prices are your own forecast."
    else:
        has_others = decision.prices.per_block or decision.prices.per_mhz_pop
        where = "wherever a PEA has no price of its own" if has_others else "in every PEA"
        yield f"The prices are your own forecast: ${amount(rate)} per MHz-pop {where}."
    if decision.values:
        yield "Spectrum that is kept counts at your own values, which are read as dollars."
    else:
        yield "Spectrum that is kept counts at its price, since you gave no values of your own."
    yield (
        "Round Zero lets an incumbent move its fractions before the auction. Our figure moves them "
        "wherever they fetch most. The FCC may allow less."
    )
    yield "Nothing is counted for taxes, for moving radios, or for buying spectrum back."
