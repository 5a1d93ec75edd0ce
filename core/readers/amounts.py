"""The holdings, weights and affiliates tables."""

import math
from collections.abc import Sequence
from fractions import Fraction

from ..rules.licenses import HIGHEST_KHZ, LOWEST_KHZ
from ..text import count, fold, pea_list, quoted
from . import bundle
from .source import Loaded, Source
from .tables import names
from .tables.headers import Layout
from .tables.table import Table

HOLDINGS = Layout((("incumbent",), ("pea",), ("mhz_pops",)), expected=("basis", "cautions"))
WEIGHTS = Layout((("pea",), ("weight",)))
AFFILIATES = Layout((("licensee",), ("parent",)))
ESTIMATED_COUNT = "estimated count"  # the label on such a row of the holdings that we write
_OUR_BASIS = "not an FCC product"
BAND_MHZ = (HIGHEST_KHZ - LOWEST_KHZ) // 1000


class Totals(dict[str, dict[int, Fraction]]):
    """Unweighted MHz-pops, by incumbent and PEA."""

    estimated: frozenset[tuple[str, int]] = frozenset()  # those that we wrote as estimates


def read_holdings(source: Source) -> Loaded[Totals]:
    table = Table.read(source, HOLDINGS)
    number = table.numbers("mhz_pops", "amount")
    rows, excessive, estimated = [], set(), []
    for row in table.rows:
        name = table.get(row, "incumbent", names.label)
        pea = table.get(row, "pea", names.pea)
        amount = table.get(row, "mhz_pops", number.not_negative)
        if not (name and pea and table.once(row, "pea", (fold(name), pea), f"PEA {pea}")):
            continue
        rows.append((name, pea, Fraction(amount or 0)))
        if _is_estimate(row[1], pea, Fraction(amount or 0)):
            estimated.append((name, pea))
        if 0 < BAND_MHZ * bundle.peas()[pea].population < (amount or 0):
            excessive.add(pea)
    if excessive:
        table.notices.append(
            f"{table.name} gives more than the whole band's {BAND_MHZ:,} MHz in "
            f"{pea_list(excessive)}. Check that its MHz-pops are unweighted."
        )
    spelling = names.spellings((name for name, _, _ in rows), table.notices)
    held = Totals()
    for name, pea, mhz_pops in rows:
        held.setdefault(spelling[name], {})[pea] = mhz_pops
    held.estimated = frozenset((spelling[name], pea) for name, pea in estimated)
    return table.done(held)


def _is_estimate(cells: Sequence[str], pea: int, mhz_pops: Fraction) -> bool:
    """By the labels that we wrote beside it."""
    labels = next((cell for cell in cells if cell.endswith(_OUR_BASIS)), "")
    if ESTIMATED_COUNT in labels:
        return True
    # Earlier releases labeled every row alike, even those of whole-PEA licenses, which are exact.
    is_labeled = "approximate" in labels or "estimated totals" in labels
    return is_labeled and bool(mhz_pops % (bundle.peas()[pea].population or 1))


def read_weights(source: Source, decimals: int | None = None) -> Loaded[dict[int, Fraction]]:
    """Each weight to its last digit, unless `decimals` asks for rounding."""
    table = Table.read(source, WEIGHTS)
    number = table.numbers("weight", "ratio")
    weights, rounded = {}, []
    places = count(decimals or 0, "decimal")
    for row in table.rows:
        pea = table.get(row, "pea", names.pea)
        needed = pea != bundle.GULF_OF_MEXICO  # it has no people to weigh
        given = table.get(row, "weight", number.not_negative, required=needed)
        if pea:
            table.once(row, "pea", pea, f"PEA {pea}")
        if given is None or not needed:
            continue
        weight = Fraction(given)
        if decimals is not None:
            weight = Fraction(math.floor(weight * 10**decimals + Fraction(1, 2)), 10**decimals)
        if not weight:
            once_rounded = f" at {places}" if given else ""
            table.fail(row, "weight", f"{given:f} is not above zero{once_rounded}")
        elif pea:
            weights[pea] = weight
            if weight != Fraction(given):
                rounded.append(pea)
    if rounded:
        table.notices.append(f"{table.name}: rounded to {places} for {pea_list(rounded)}.")
    return table.done(weights)


def licensee_key(text: str) -> str:
    """A licensee's name, or its FRN with any leading zeros that a spreadsheet dropped."""
    return text.zfill(10) if text.isdigit() else fold(text)


def read_affiliates(source: Source) -> Loaded[dict[str, str]]:
    """The incumbent that controls each licensee, by licensee_key."""
    table = Table.read(source, AFFILIATES)
    rows = []
    for row in table.rows:
        member = table.get(row, "licensee", names.label)
        parent = table.get(row, "parent", names.label)
        if member and parent and table.once(row, "licensee", licensee_key(member), quoted(member)):
            rows.append((row, licensee_key(member), parent))
    spelling = names.spellings((parent for _, _, parent in rows), table.notices)
    parents = {member: spelling[parent] for _, member, parent in rows}
    for row, _, parent in rows:
        if fold(top := parents.get(fold(parent), parent)) != fold(parent):
            table.fail(row, "parent", f"{quoted(parent)} is itself under {quoted(top)}. Name that")
    return table.done(parents)
