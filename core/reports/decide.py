"""An incumbent's choices side by side. None of it recommends one."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from fractions import Fraction
from functools import partial

from ..facts import Caveat, Notice
from ..output import tables
from ..output.page import render
from ..output.report import Report
from ..output.tables import Rows
from ..planning.decision import FIGURES, Alternative, Decision
from ..planning.money import blocks_today
from ..study import Fingerprint, Study
from ..text import Exact, amount, count, cut, decimal, in_millions, listing, pea_list
from . import explain, printed
from .option1 import option1_is, risk_kind
from .option2 import proposal_risks, safety_fields, safety_notices

MOST_PRICES = 20  # rows; with more, the memo names the file
ESTIMATE = "payments are estimates"  # a label, for wherever the figures go
CHART_LEVELS = 20
MOST_NAMES = 3


def _rounded(value: Exact) -> Fraction:
    """To the dollar, or to the cent where the amount is small."""
    return round(Fraction(value), 0 if value >= 100 else 2)


def dollars(value: Exact) -> str:
    rounded = _rounded(value)
    return f"${amount(rounded) if rounded.denominator == 1 else cut(rounded, 2)}"


def roughly(value: Exact) -> str:
    """Three digits, for a sentence."""
    return dollars(value) if value < 10**6 else f"${in_millions(value)}"


def _level(multiple: Exact) -> str:
    """Of the user's prices. Only an exact 100% or 0% reads as one."""
    places = 0
    while (shown := round(Fraction(100 * multiple), places)) in (0, 100) and multiple not in (0, 1):
        places += 1
    return f"{amount(shown)}%"


def _number(value: Exact) -> str:
    return f"{value:,}"


def _span(choice: Alternative, name: str, word: Callable[[Exact], str]) -> str:
    """A figure, or its range over the draws."""
    figure = getattr(choice, name)
    if figure is None:
        return "not known"
    low, high = map(word, choice.ranges.get(name, (figure, figure)))
    return low if low == high else f"{low} to {high}"


def _markets_kept(decision: Decision) -> str:
    today = decision.today.markets_kept
    kept = _span(decision.option1, "markets_kept", _number)
    where = f"{kept} of its {count(today, 'market')}"
    if kept == _number(today):
        where = "its one market" if today == 1 else f"all {kept} of its markets"
    said = f"{decision.holdings.incumbent} would stay in {where} under Option 1"
    if decision.option2:
        said += f", and in {decision.option2.markets_kept:,} under your proposal"
    return f"{said}."


def report(decision: Decision) -> Report:
    certainty = decision.outlook.certainty
    risks = [Notice(risk_kind(certainty), how_sure(decision))]
    if decision.safety and decision.holdings.fractional:
        risks += proposal_risks(decision.safety, "your proposal")
    return explain.report(
        decision.holdings,
        headline(decision),
        risks=[*risks, Notice("money", why_an_estimate(decision))],
        notices=notices(decision),
        labels=[ESTIMATE, option1_is(certainty)],
        tables=lambda: [comparison_rows(decision)],
        after=[round_zero(decision), break_even(decision)],
        rows=partial(file_rows, decision),
    )


def headline(decision: Decision) -> str:
    name, option1 = decision.holdings.incumbent, decision.option1
    if not decision.today.markets_kept:
        return f"{name} holds nothing, so it has nothing to keep or give up."
    if decision.option3.payment is None:
        return f"{_markets_kept(decision)} Option 3 gives up every license for a payment."
    basis = "by your values" if decision.values else "at those prices"
    is_paid = any(choice.payment for choice in decision.choices if choice.result)
    what = "spectrum and payment" if is_paid else "spectrum"
    kept = f"Option 1 would give it {what} worth {_span(option1, 'total', roughly)} {basis}"
    if decision.option2:
        kept += f", and your proposal {_span(decision.option2, 'total', roughly)}"
    payment = roughly(decision.option3.payment)
    return f"At your prices, Option 3 would pay {name} about {payment}. {kept}."


def how_sure(decision: Decision) -> str:
    """Of Option 1's column."""
    held, certainty = decision.holdings, decision.outlook.certainty
    if not held.fractional and certainty.is_unconditional:
        return "It holds no fraction of a block, so Options 1 and 2 change nothing."
    start = "On these weights, " if Caveat.ILLUSTRATIVE_WEIGHTS in held.caveats else ""
    verdict = f"{start}{option1_is(certainty)}."
    if certainty.firmness == "firm":
        return verdict
    why = "The FCC may reach other licenses than we do"
    if certainty.firmness == "tied":
        why = "The FCC draws among equally good results"
    if decision.option1.ranges:
        return f"{verdict} {why}, so the table gives the range over our trials."
    if certainty.firmness == "tied":
        return f"{verdict} {why}, and all that we found have these figures."
    return f"{verdict} {why}, and the table shows only one possible result."


def why_an_estimate(decision: Decision) -> str:
    """Empty where there is no payment to speak of."""
    if not decision.prices:
        return ""
    unseen = "Payments are estimates: we have not seen the FCC's formula"
    if decision.outlook.estimated:
        return f"{unseen}, and the blocks held today are estimates too."
    return f"{unseen}."


def round_zero(decision: Decision) -> str:
    found, held = decision.round_zero, decision.holdings
    if not found:
        return ""
    if not found.gain:
        return "At these prices, moving fractions in Round Zero would add nothing to Option 3."
    place = explain.places(held)
    moved = {
        pea: (found.blocks[pea] - blocks) * held.by_pea[pea].block_value
        for pea, blocks in blocks_today(held).items()
    }
    largest_first = sorted(moved, key=lambda pea: -abs(moved[pea]))
    givers = listing((place[pea] for pea in largest_first if moved[pea] < 0), MOST_NAMES)
    takers = listing((place[pea] for pea in largest_first if moved[pea] > 0), MOST_NAMES)
    return (
        f"Round Zero could add up to about {roughly(found.gain)} to Option 3, by moving "
        f"fractions from {givers} to {takers}."
    )


def break_even(decision: Decision) -> str:
    """Empty without both prices and values."""
    if not decision.values or not decision.option3.payment:
        return ""
    said, clauses, never = [], [], []
    for choice in filter(None, (decision.option1, decision.option2)):
        name = "Option 1" if choice.choice == "option1" else "your proposal"
        if choice.may_never_break_even:
            low, high = map(_level, choice.ranges["break_even"])
            at = low if low == high else f"{low} to {high}"
            said.append(
                "Whether Option 3 breaks even with Option 1 depends on the FCC's draw and counts: "
                f"it does so at {at} of your prices, or never."
            )
        elif choice.break_even is None:
            never.append(name)
        else:
            clauses.append(f"with {name} at {_span(choice, 'break_even', _level)}")
    if clauses:
        said.append(f"Option 3 breaks even {listing(clauses)} of your prices.")
        said.append("At higher prices it comes to more, and at lower ones to less.")
    if never:
        said.append(f"No level of these prices makes Option 3 pay more than {listing(never)}.")
    return " ".join(said)


def notices(decision: Decision) -> list[str]:
    said = list(decision.notices)
    if decision.valued_at_price and decision.prices:
        peas = pea_list(decision.valued_at_price)
        said.append(f"There is no value for {peas}, so a block there is valued at its price.")
    elif decision.valued_at_price:
        peas = pea_list(decision.valued_at_price)
        said.append(f"There is neither a value nor a price for {peas}.")
    if decision.unpriced_in_draws:
        said.append(
            f"Some trials give a block in {pea_list(decision.unpriced_in_draws)}, where we count "
            "nobody and you gave no price. Option 1's ranges in dollars leave those trials out."
        )
    return said


def comparison_rows(decision: Decision) -> Rows:
    """For reading: a column for each choice. A figure that none of them has is left out."""
    kept = "Value kept, by your values" if decision.values else "Value kept, at your prices"
    figures: Sequence[tuple[str, str, Callable[[Exact], str]]] = (
        ("whole_blocks", "Whole blocks", _number),
        ("markets_kept", "Markets kept", _number),
        ("markets_left", "Markets it leaves", _number),
        ("people", "People reached", _number),
        ("sites_lost", "Sites lost", _number),
        ("kept", kept, dollars),
        ("payment", "Payment (estimate)", dollars),
        ("total", "Value kept + payment", dollars),
    )
    rows: Rows = [
        {"figure": label, **{c.choice: _span(c, name, word) for c in decision.choices}}
        for name, label, word in figures
        if getattr(decision.option1, name) is not None
    ]
    if (safety := decision.safety) and safety.estimated:
        row = {**dict.fromkeys(rows[0], ""), "figure": "Trials in which it is accepted"}
        rows.append({**row, "option2": explain.chance(safety.accepted)})
    return rows


def file_rows(decision: Decision) -> Rows:
    """A row for each choice, and two for the ends of Option 1's ranges. Money is to the cent."""
    counts = ("whole_blocks", "markets_kept", "markets_left", "people", "sites_lost")
    places = {"kept": 2, "payment": 2, "total": 2, "break_even": 6}

    def row(
        label: str, figures: Mapping[str, Exact | None], accepted: Exact | None = None
    ) -> dict[str, tables.Value]:
        found: dict[str, tables.Value] = {"choice": label}
        found |= {name: figures[name] for name in counts}
        for name, digits in places.items():
            figure = figures[name]
            found[name] = None if figure is None else round(Fraction(figure), digits)
        return found | {"stays_acceptable": accepted}

    rows = []
    for choice in decision.choices:
        safety = decision.safety if choice.choice == "option2" else None
        rows.append(row(choice.choice, vars(choice), safety.accepted if safety else None))
        for end, label in enumerate(("lowest", "highest") if choice.ranges else ()):
            ends = {name: both[end] for name, both in choice.ranges.items()}
            never = {"break_even": None} if end and choice.may_never_break_even else {}
            rows.append(row(f"{choice.choice}, {label} in our trials", vars(choice) | ends | never))
    return rows


def price_rows(decision: Decision) -> Rows:
    """What the money rests on, PEA by PEA."""
    held, found = decision.holdings, decision.round_zero
    if not found:
        return []
    prices = decision.prices.of_blocks(held)
    rows: Rows = []
    for pea, blocks in blocks_today(held).items():
        row: dict[str, tables.Value] = {"pea": pea, "name": held.by_pea[pea].name}
        row |= {"blocks_held": blocks, "block_price": _rounded(prices[pea])}
        if decision.values:
            row["own_value"] = _rounded(decision.values.get(pea, prices[pea]))
        rows.append(row | {"round_zero": found.blocks[pea]})
    return rows


def chart_points(decision: Decision) -> list[tuple[str, float, float]]:
    """Each option's total against the level of prices, to well past where they cross."""
    options = [choice for choice in decision.choices if choice.choice != "today"]
    highest = max([Fraction(1), *(choice.break_even or 0 for choice in options)]) * Fraction(3, 2)
    levels = [highest * step / CHART_LEVELS for step in range(CHART_LEVELS + 1)]
    return [
        (tables.column(choice.choice).label, float(level), float(total))
        for choice in options
        for level in levels
        if (total := choice.total_at(level)) is not None
    ]


def _money(value: Exact | None) -> str | None:
    """A fraction of a block may have no finite decimal, so this is to a billionth of a dollar."""
    return None if value is None else decimal(round(Fraction(value), 9))


def json_fields(decision: Decision) -> dict[str, object]:
    def figure(name: str, value: Exact | None) -> object:
        if name == "break_even" and value is not None:
            return float(value)
        return _money(value) if name in ("kept", "payment", "total") else value

    def choice(found: Alternative) -> dict[str, object]:
        figures = {name: figure(name, getattr(found, name)) for name in FIGURES}
        ranges = {name: [figure(name, end) for end in ends] for name, ends in found.ranges.items()}
        fields = {"choice": found.choice, **figures, "ranges": ranges}
        if found.choice == "option1":
            return fields | {"may_never_break_even": found.may_never_break_even}
        return fields | safety_fields(decision.safety if found.choice == "option2" else None)

    moved = None
    if zero := decision.round_zero:
        peas = [{"pea": pea, "blocks": float(n), "exact": str(n)} for pea, n in zero.blocks.items()]
        moved = {"payment": _money(zero.payment), "gain": _money(zero.gain), "peas": peas}
    return {
        "choices": [choice(found) for found in decision.choices],
        "round_zero": moved,
        "firmness": decision.outlook.firmness,
        "assumes": list(decision.outlook.certainty.assumes),
    }


def record(found: Decision) -> explain.Record:
    estimate = [why_an_estimate(found)] if found.prices else []
    said = (*notices(found), *estimate, *explain.warnings(found.outlook.result))
    return explain.record(
        found.holdings, json_fields(found), *said, *safety_notices(found.safety, "your proposal")
    )


# The memo


def memo(study: Study, decision: Decision) -> bytes:
    held, option1, option2 = decision.holdings, decision.option1, decision.option2
    assert option1.result and option1.result.proof
    mapped = option2 or option1
    prices = price_rows(decision)
    files = (Fingerprint(*file) for file in decision.files)
    return render(
        "memo.html",
        f"The three options: {held.incumbent}",
        report(decision),
        more_labels=[ESTIMATE] if decision.prices else [],
        has_proposal=bool(option2),
        changes=printed.changes(mapped.result),
        mapped="your proposal" if option2 else "Option 1",
        is_one_of_several=not option2 and decision.outlook.firmness != "firm",
        gets=explain.changes(mapped.result) if mapped.result else "",
        assumptions=[*_assumptions(decision), *printed.readings(study, held, mapped.result)],
        prices=prices if len(prices) <= MOST_PRICES else [],
        sources=printed.sources(study, held, files, option1.result.proof.seed),
    )


def _assumptions(decision: Decision) -> Iterable[str]:
    if not decision.prices:
        yield "No prices were given, so no payment is estimated."
        return
    yield (
        "We take a payment to be the blocks given up times their prices, "
        "with a fraction in proportion. The auction will set the real prices."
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
