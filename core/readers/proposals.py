"""Option 2 proposal files."""

import re
from collections import defaultdict
from dataclasses import dataclass
from decimal import Context, Decimal

from ..errors import InputError
from ..rules.model import Proposal
from ..text import fold, quoted
from .source import Loaded, Source
from .tables import names
from .tables.headers import Layout
from .tables.numbers import Numbers
from .tables.sheets import Line
from .tables.table import Table

PROPOSAL = Layout(
    (("pea",), ("blocks",)),
    ("incumbent", "relinquish", "format_version"),
    ("name", "blocks_held", "blocks_after", "change", "basis", "cautions"),
)
FORMAT_VERSION = 1
_EXACT = Context(prec=100)
_RATIO = re.compile(r"(\d{1,60})/([1-9]\d{0,59})", re.ASCII)
_PLACES = 30  # at which a ratio is cut off


@dataclass(frozen=True)
class Written(Proposal):
    shares: frozenset[int] = frozenset()  # PEAs given as a percentage of their partial block


def read_proposals(source: Source) -> Loaded[list[Written]]:
    """One proposal for each incumbent in the file; the name is empty if the file gives none."""
    table = Table.read(source, PROPOSAL)
    named = {table.text(row, "incumbent") for row in table.rows} - {""}
    several = len({fold(name) for name in named}) > 1
    spelling = names.spellings(named, table.notices)
    by_incumbent = defaultdict(list)
    for row in table.rows:
        table.get(row, "format_version", _version, required=False)
        # With one incumbent, people often write its name on the first row alone.
        name = table.get(row, "incumbent", names.label, required=several)
        by_incumbent[fold(name or min(named, default=""))].append(row)
    shown = {fold(name): name for name in spelling.values()}
    return table.done([_proposal(table, shown.get(k, k), rows) for k, rows in by_incumbent.items()])


def names_in(source: Source) -> list[str]:
    """Whose a file is that cannot be read as proposals, as far as that can be told."""
    try:
        return Table.read(source, Layout((("incumbent",),))).column("incumbent")
    except InputError:
        return []


def _proposal(table: Table, incumbent: str, rows: list[Line]) -> Written:
    blocks: dict[int, Decimal | None] = {}
    offered, shares = set(), set()
    for row in rows:
        pea = table.get(row, "pea", names.pea)
        symbolic = table.text(row, "blocks").casefold() == "partial"
        stated = None if symbolic else table.get(row, "blocks", _blocks)
        if pea and table.once(row, "pea", (incumbent, pea), f"PEA {pea}"):
            blocks[pea] = stated
            if stated and stated < 1 and table.text(row, "blocks").endswith("%"):
                shares.add(pea)
        if table.get(row, "relinquish", names.yes_or_no, required=False):
            offered.add(pea or 0)
            if stated is not None and stated == int(stated):
                table.fail(row, "relinquish", "only the partial block can be relinquished")
    notices = (*table.notices, *table.remarks)
    return Written(incumbent, blocks, bool(offered), notices, frozenset(offered), frozenset(shares))


def _blocks(text: str) -> Decimal:
    # As we display them: a ratio, a percentage, or with an ellipsis where digits were cut.
    if ratio := _RATIO.fullmatch(text):
        return Decimal(int(ratio[1]) * 10**_PLACES // int(ratio[2])).scaleb(-_PLACES, _EXACT)
    digits = text.removesuffix("%").strip().removesuffix("…").removesuffix("...")
    try:
        number = Numbers("small").not_negative(text if digits in ("", text) else digits)
    except ValueError as error:
        raise ValueError(
            f"{error}. Write the total blocks, such as 2 or 2.437, or partial"
        ) from None
    return number.scaleb(-2, _EXACT) if text.endswith("%") else number


def _version(text: str) -> None:
    if Numbers("small")(text) != FORMAT_VERSION:
        raise ValueError(
            f"this release reads proposal format {FORMAT_VERSION}, not {quoted(text)}. "
            "Upgrade reconfig39"
        )
