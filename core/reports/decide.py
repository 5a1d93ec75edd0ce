"""An incumbent's choices side by side. None of it recommends one."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from fractions import Fraction
from functools import partial
from itertools import chain
from typing import TYPE_CHECKING, cast

from ..facts import Caveat, Notice
from ..output import palette, spreadsheets, tables
from ..output.page import render
from ..output.report import Report
from ..output.tables import Rows
from ..planning.decision import FIGURES, Alternative, ChoiceName, Decision, Stake
from ..planning.money import blocks_today
from ..study import Fingerprint, Study
from ..text import (
    Exact,
    amount,
    count,
    cut,
    decimal,
    in_millions,
    listing,
    pea_list,
    percent,
    short,
)
from . import explain, printed
from .option1 import option1_is, risk_kind
from .option2 import proposal_risks, safety_fields, safety_notices

if TYPE_CHECKING:
    from ..output.drawings import Drawing

ESTIMATE = "payments are estimates"  # a label, for wherever the figures go
ONLY_OPTION_3_BIDS = "Only Option 3 lets it bid in the auction, for these markets or any others."
CHART_LEVELS = 40
MOST_NAMES = 3
COLORS = {
    "option1": palette.BLUE,
    "option2": palette.GREEN,
    "option3": palette.ORANGE,
    "buy_back": palette.VERMILION,
}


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


def _name(choice: Alternative) -> str:
    return tables.column(choice.choice).label


def _columns(decision: Decision) -> list[Alternative]:
    return [*decision.choices, *filter(None, [decision.buy_back])]


def _markets_kept(decision: Decision) -> str:
    today = decision.today.markets_kept
    kept = _span(decision.option1, "markets_kept", _number)
    where = f"{kept} of its {count(today, 'market')}"
    if kept == _number(today):
        where = "its one market" if today == 1 else f"all {kept} of its markets"
    said = f"{decision.holdings.incumbent} would stay in {where} under Option 1"
    if decision.option2:
        said += f", and in {decision.option2.markets_kept:,} under Option 2"
    return f"{said}."


def _risks(decision: Decision) -> dict[ChoiceName, list[Notice]]:
    found: dict[ChoiceName, list[Notice]] = {}
    found["option1"] = [Notice(risk_kind(decision.outlook.certainty), how_sure(decision))]
    if decision.safety and decision.holdings.fractional:
        found["option2"] = proposal_risks(decision.safety, "Option 2")
    return found | {"option3": [Notice("money", why_an_estimate(decision))]}


def report(decision: Decision, *, by_market: bool = False) -> Report:
    sale = decision.stake and f"With the what-if: {stake_in_words(decision.stake)}"
    return explain.report(
        decision.holdings,
        headline(decision),
        detail=ONLY_OPTION_3_BIDS if decision.today.markets_kept else "",
        more=[sale] if sale else [],
        risks=chain.from_iterable(_risks(decision).values()),
        facts=facts(decision),
        labels=[ESTIMATE, option1_is(decision.outlook.certainty)],
        tables=lambda: [comparison_rows(decision), market_table(decision) if by_market else []],
        after=[
            buying_back(decision),
            *relinquished(decision),
            break_even(decision),
            round_zero(decision),
        ],
        rows=partial(market_rows if by_market else file_rows, decision),
    )


def headline(decision: Decision) -> str:
    name, option1 = decision.holdings.incumbent, decision.option1
    if not decision.today.markets_kept:
        return f"{name} holds nothing, so it has nothing to keep or give up."
    if decision.option3.payment is None:
        return f"{_markets_kept(decision)} Option 3 gives up every license for a payment."
    paid = f"At your prices, Option 3 would pay {name} about {roughly(decision.option3.payment)}"
    if (bid := decision.buy_back) and bid.blocks:
        paid += f", or {_span(bid, 'total', roughly)} in cash and spectrum if it buys blocks back"
    basis = "by your values" if decision.values else "at those prices"
    is_paid = any(choice.payment for choice in decision.choices if choice.result)
    what = "spectrum and payment" if is_paid else "spectrum"
    kept = f"Option 1 would give it {what} worth {_span(option1, 'total', roughly)} {basis}"
    if decision.option2:
        kept += f", and Option 2 {_span(decision.option2, 'total', roughly)}"
        kept += "" if not decision.safety or decision.safety.is_safe else " if it is accepted"
    return f"{paid}. {kept}."


def how_sure(decision: Decision) -> str:
    """Of Option 1's column."""
    held, certainty = decision.holdings, decision.outlook.certainty
    if not held.fractional and certainty.is_unconditional:
        return "It holds no fraction of a block, so Options 1 and 2 change nothing."
    start = "On these weights, " if Caveat.ILLUSTRATIVE_WEIGHTS in held.caveats else ""
    verdict = f"{start}{option1_is(certainty)}"
    if certainty.firmness == "firm":
        return f"{verdict}."
    why = "the FCC's own population counts may give other licenses than ours do"
    if certainty.firmness == "tied":
        why = "the FCC draws among equally good results"
    if decision.option1.ranges:
        return f"{verdict}: {why}. So its figures are ranges, over our trials."
    if certainty.firmness == "tied":
        return f"{verdict}: {why}. All that we found have these figures."
    return f"{verdict}: {why}. Its figures are for only one possible result."


def why_an_estimate(decision: Decision) -> str:
    """Empty where there is no payment to speak of."""
    if not decision.prices:
        return ""
    said = (
        "Option 3's figures are our estimate: the auction will set the real prices, and we have "
        "not seen the FCC's formula for the payment."
    )
    if decision.outlook.estimated:
        said += " The FCC may also count today's blocks a little differently."
    bids = " Buying back assumes that it wins those blocks, and that its bids move no price."
    return said + (bids if decision.buy_back and decision.buy_back.blocks else "")


def buying_back(decision: Decision) -> str:
    if not decision.prices or not decision.markets:
        return ""
    if not (bid := decision.buy_back):
        cost = roughly(decision.cost_of_every_market)
        return f"Under Option 3, buying every market back in whole blocks would cost about {cost}."
    if not bid.blocks:
        return "You value no market above its price, so Option 3 buys nothing back."
    return (
        f"Buying back means {count(bid.whole_blocks, 'block')} in the "
        f"{count(len(bid.blocks), 'market')} that you value above the price, for "
        f"{dollars(bid.cost)}. In each it is today's blocks, rounded up to whole ones."
    )


def relinquished(decision: Decision) -> list[str]:
    return [
        f"{_name(choice)} relinquishes its partial block, {short(result.partial_fraction)} of a "
        f"block in {result.partial.name}, for a payment."
        for choice in decision.choices
        if (result := choice.result) and result.relinquished and result.partial
    ]


def stake_in_words(stake: Stake) -> str:
    """Before → after, in all that an incumbent holds."""
    before, after = stake.weighted
    said = [f"Its weighted MHz-pops go {amount(round(before))} → {amount(round(after))}"]
    if before and before != after:
        side = "more" if after > before else "less"
        said[0] += f" ({percent(abs(after - before) / before)} {side})"
    for name, pair in (
        ("Their worth by your values", stake.worth),
        ("Option 3's estimated payment", stake.payment),
    ):
        if pair != (None, None):
            figures = ("not known" if each is None else dollars(each) for each in pair)
            said.append(f"{name}: {' → '.join(figures)}")
    if stake.sites_lost is not None:
        said.append(f"Sites that it leaves with no spectrum: {stake.sites_lost:,}")
    return " ".join(f"{sentence}." for sentence in said)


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
        f"Not counted here: in Round Zero, a swap before the auction, it could add up to about "
        f"{roughly(found.gain)} to Option 3 by moving fractions from {givers} to {takers}."
    )


def break_even(decision: Decision) -> str:
    """Empty without both prices and values."""
    if not decision.values or not decision.option3.payment:
        return ""
    said = []
    for choice in filter(None, (decision.option1, decision.option2)):
        name, at = _name(choice), _span(choice, "break_even", _level)
        low, high = choice.ranges.get("break_even", (choice.break_even,) * 2)
        if choice.may_never_break_even and low:
            at = " to ".join(dict.fromkeys(map(_level, choice.ranges["break_even"])))
            said.append(f"matches {name} at {at} of your prices, or never, by the FCC's draw")
        elif high is None:
            said.append(f"comes to more than {name} at no level of prices")
        elif low:
            said.append(f"matches {name} at {at} of your prices")
        elif not high:  # it keeps nothing that has a value of its own
            said.append(f"comes to more than {name} at any level of prices")
    if not said:  # a range from zero says nothing
        return ""
    return f"If it buys nothing back, Option 3 {', and '.join(said)}."


def facts(decision: Decision) -> list[Notice]:
    if not decision.unpriced_in_draws:
        return [*decision.facts]
    text = (
        f"Some trials give a block in {pea_list(decision.unpriced_in_draws)}, where we count "
        "nobody and you gave no price. Option 1's ranges in dollars leave those trials out."
    )
    return [*decision.facts, Notice("reading", text)]


def _key(decision: Decision, choice: Alternative) -> str:
    """Of its column, for reading. What a sale leaves is not what is held today."""
    return "what_if" if choice is decision.today and decision.stake else choice.choice


def comparison_rows(decision: Decision) -> Rows:
    """For reading: a column for each choice. A figure that none of them has is left out."""
    kept = "Spectrum, at your values" if decision.values else "Spectrum, at your prices"
    figures: Sequence[tuple[str, str, Callable[[Exact], str]]] = (
        ("whole_blocks", "Whole blocks", _number),
        ("markets_kept", "Markets kept", _number),
        ("markets_left", "Markets it leaves", _number),
        ("people", "People reached", _number),
        ("sites_lost", "Sites left with nothing", _number),
        ("sites_reduced", "Sites left with less", _number),
        ("kept", kept, dollars),
        ("payment", "Payment", dollars),
        ("total", "Total", dollars),
    )
    choices = {_key(decision, choice): choice for choice in _columns(decision)}
    rows: Rows = [
        {"figure": label, **{key: _span(choice, name, word) for key, choice in choices.items()}}
        for name, label, word in figures
        if getattr(decision.option1, name) is not None
    ]
    blank: dict[str, tables.Value] = dict.fromkeys(rows[0], "")
    if bid := decision.buy_back:
        rows.insert(-1, {**blank, "figure": "Less blocks bought", "buy_back": dollars(bid.cost)})
    if (safety := decision.safety) and safety.estimated:
        accepted = explain.chance(safety.accepted)
        rows.append({**blank, "figure": "Chance it is accepted", "option2": accepted})
    return rows


def file_rows(decision: Decision, *, with_buy_back: bool = False) -> Rows:
    """A row for each choice, and two for the ends of Option 1's ranges. Money is to the cent."""
    counts = ("whole_blocks", "markets_kept", "markets_left", "people", "sites_lost")
    places = {"kept": 2, "payment": 2, "total": 2, "break_even": 6}

    def row(
        label: str, figures: Mapping[str, Exact | None], accepted: Exact | None = None
    ) -> dict[str, tables.Value]:
        found: dict[str, tables.Value] = {"choice": label}
        found |= {name: figures[name] for name in counts}
        found |= {name: _round(figures[name], digits) for name, digits in places.items()}
        found |= {"stays_acceptable": accepted, "sites_reduced": figures["sites_reduced"]}
        return found | ({"cost": _round(figures.get("cost"), 2)} if with_buy_back else {})

    rows = []
    for choice in _columns(decision) if with_buy_back else decision.choices:
        safety = decision.safety if choice.choice == "option2" else None
        rows.append(row(choice.choice, vars(choice), safety.accepted if safety else None))
        for end, label in enumerate(("lowest", "highest") if choice.ranges else ()):
            ends = {name: both[end] for name, both in choice.ranges.items()}
            never = {"break_even": None} if end and choice.may_never_break_even else {}
            rows.append(row(f"{choice.choice}, {label} in our trials", vars(choice) | ends | never))
    return rows


def _round(value: Exact | None, places: int) -> Fraction | None:
    return None if value is None else round(Fraction(value), places)


def market_rows(decision: Decision) -> Rows:
    """What the totals rest on. Option 1's columns are for the result that is previewed."""
    rows: Rows = []
    for market in decision.markets:
        row: dict[str, tables.Value] = {"pea": market.pea}
        row["name"] = decision.holdings.by_pea[market.pea].name
        if decision.prices:
            row["block_price"] = _round(market.price, 2)
        if decision.values:
            row["own_value"] = _round(market.value, 2) if market.has_value else None
        for choice in _columns(decision):
            if choice is not decision.option3:
                row[f"{choice.choice}_blocks"] = market.blocks[choice.choice]
            if decision.prices:
                row[f"{choice.choice}_dollars"] = _round(market.dollars[choice.choice], 2)
        if decision.round_zero:
            row["round_zero"] = decision.round_zero.blocks[market.pea]
        rows.append(row)
    return rows


def market_table(decision: Decision) -> Rows:
    """For reading: to the dollar, the dearest first, and then the totals."""
    rows = market_rows(decision)
    for row in rows:
        for key, value in row.items():
            if tables.column(key).unit == "$" and isinstance(value, Fraction):
                row[key] = _rounded(value)
    if not rows or not decision.prices:
        return rows
    totals = {f"{c.choice}_dollars": _rounded(c.total or 0) for c in _columns(decision)}
    last: dict[str, tables.Value] = {**dict.fromkeys(rows[0]), "name": "Total", **totals}
    return [*tables.largest_first(rows, "today_dollars"), last]


def workbook(decision: Decision) -> bytes:
    labeled = report(decision).labeled
    comparison = file_rows(decision, with_buy_back=bool(decision.buy_back))
    sheets = {"reconfig39": labeled(comparison), "By market": labeled(market_rows(decision))}
    return spreadsheets.workbook(sheets)


def chart(decision: Decision) -> "Drawing | None":
    """Each option's total against the level of prices, to well past where they cross."""
    from ..output import drawings  # the GIS libraries are slow to load

    if not decision.buy_back or not decision.option3.payment:
        return None
    options = _columns(decision)[1:]
    highest = max([Fraction(1), *(choice.break_even or 0 for choice in options)]) * Fraction(3, 2)
    levels = [highest * step / CHART_LEVELS for step in range(CHART_LEVELS + 1)]
    lines = {}
    for choice in options:
        name = _name(choice) + (", one possible result" if choice.ranges else "")
        points = [(float(at), float(decision.total_at(choice, at) or 0)) for at in levels]
        lines[name] = (COLORS[choice.choice], points)
    return drawings.dollars_by_level(lines)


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

    markets = [
        {
            "pea": market.pea,
            "price": _money(market.price),
            "value": _money(market.value),
            "has_value": market.has_value,
            "blocks": {c.choice: str(market.blocks[c.choice]) for c in decision.choices},
        }
        for market in decision.markets
    ]
    moved = bought = None
    if bid := decision.buy_back:
        where = [{"pea": pea, "blocks": blocks} for pea, blocks in bid.blocks.items()]
        bought = choice(bid) | {"cost": _money(bid.cost), "peas": where}
    if zero := decision.round_zero:
        peas = [{"pea": pea, "blocks": float(n), "exact": str(n)} for pea, n in zero.blocks.items()]
        moved = {"payment": _money(zero.payment), "gain": _money(zero.gain), "peas": peas}
    return {
        "choices": [choice(found) for found in decision.choices],
        "round_zero": moved,
        "buy_back": bought,
        "markets": markets,
        "what_if": decision.stake and stake_fields(decision.stake),
        "firmness": decision.outlook.firmness,
        "assumes": list(decision.outlook.certainty.assumes),
    }


def stake_fields(stake: Stake) -> explain.Record:
    """Each with `_before` and `_after`. What needs prices, values or sites is left out without."""
    pairs = {"weighted": stake.weighted, "worth": stake.worth, "payment": stake.payment}
    fields: explain.Record = {
        f"{name}_{when}": decimal(figure or 0) if name == "weighted" else _money(figure)
        for name, pair in pairs.items()
        for when, figure in zip(("before", "after"), pair, strict=True)
        if pair != (None, None)
    }
    return fields if stake.sites_lost is None else fields | {"sites_lost": stake.sites_lost}


def record(found: Decision) -> explain.Record:
    estimate = [why_an_estimate(found)] if found.prices else []
    said = (
        *(fact.text for fact in facts(found)),
        *estimate,
        *explain.warnings(found.outlook.result),
    )
    return explain.record(
        found.holdings, json_fields(found), *said, *safety_notices(found.safety, "Option 2")
    )


# The memo


def memo(study: Study, decision: Decision) -> bytes:
    held, option1 = decision.holdings, decision.option1
    assert option1.result and option1.result.proof
    options = [choice for choice in decision.choices if choice.result]
    place = explain.places(held)
    markets = market_table(decision)
    for row in markets:  # as narrow as a page
        row["name"] = place.get(cast(int, row.pop("pea")), row["name"])
        row.pop("round_zero", None)
    files = (Fingerprint(*file) for file in decision.files)
    return render(
        "memo.html",
        f"The three options: {held.incumbent}",
        report(decision),
        more_labels=[ESTIMATE] if decision.prices else [],
        decision=decision,
        dangers=_dangers(decision),
        chart=chart(decision),
        markets=markets,
        sums=[*_sums(decision)],
        maps=[(_left(decision, c), printed.changes(c.result, len(options))) for c in options],
        readings=printed.readings(study, held, options[-1].result),
        sources=printed.sources(study, held, files, option1.result.proof.seed),
    )


def _dangers(decision: Decision) -> dict[str, str]:
    """Each option's risks, by its name, with what it gives up."""
    found, risks = {}, _risks(decision)
    for choice in decision.choices[1:]:
        said = [risk.text for risk in risks.get(choice.choice, ())]
        if choice.markets_left or "markets_left" in choice.ranges:
            left = f"It leaves {_span(choice, 'markets_left', _number)} of today's markets"
            if choice.sites_lost is not None:
                left += f", and {_span(choice, 'sites_lost', _number)} of the sites with nothing"
            said.insert(0, left + (", with no right to bid." if choice.result else "."))
        found[_name(choice)] = " ".join(said)
    own = {risk for some in risks.values() for risk in some}
    others = (r.text for r in report(decision).risks if r not in own and r.kind != "prices")
    return found | {"Your figures": " ".join(others)}


def _left(decision: Decision, choice: Alternative) -> str:
    place = explain.places(decision.holdings)
    left = [place[market.pea] for market in decision.markets if not market.blocks[choice.choice]]
    is_one = choice.choice == "option1" and decision.outlook.firmness != "firm"
    name = f"In one possible result, {_name(choice)}" if is_one else _name(choice)
    return f"{name} leaves {listing(left, 60) or 'no market'}."


def _sums(decision: Decision) -> Iterable[str]:
    """How to get each total, and each break-even, from the table by market."""
    if not decision.prices:
        return
    if decision.values:
        yield "Prices and values are yours, for one block. With no value, it counts at its price."
    else:
        yield "Prices are your own, for one block. With no values, a block counts at its price."
    yield (
        "Options 1 and 2 are blocks × value, plus any relinquished part × price. Option 3 is "
        "today's blocks × price. Blocks are cut at four decimals here, so a product may be a "
        "little short."
    )
    if decision.buy_back:
        yield "Buying back adds the blocks bought × (value less price) to Option 3's dollars."
        yield "In the chart, it buys fewer blocks as prices rise past their values."
    payment = decision.option3.payment or 0
    for choice in decision.choices:
        if choice.result and choice.break_even and choice.total:
            fixed, rest = choice.at_own_values, choice.total - choice.at_own_values
            yield (
                f"{_name(choice)} has {dollars(fixed)} in blocks that you gave a value, and its "
                f"other {dollars(rest)} moves with prices. So Option 3 matches it at "
                f"{dollars(fixed)} ÷ ({dollars(payment)} less {dollars(rest)}) = "
                f"{_level(choice.break_even)} of your prices."
            )
    yield "Nothing is counted for taxes, for moving radios, or for Round Zero."
