"""The statement by license, in words and tables that a calculator can check."""

from collections.abc import Iterable, Sequence
from typing import Literal

from ..readers import bundle
from ..rules.licenses import Area, Band
from ..rules.model import BLOCK_MHZ
from ..rules.statement import Account, Deduction, Line, Statement
from ..text import amount, count, listing, people, short
from . import spreadsheets, tables
from .tables import Rows, Value

Kind = Literal["license", "deduction", "sum", "difference"]
_DIFFERENCE = "To match the holdings file"
DEDUCTION_RULE = (
    "By our own rule, each person is deducted once on a channel: for a rectangular service area "
    "(RSA) if one covers them, and else for the incumbent's own license that already counts them. "
    "Among several, the first by call sign is named."
)


def area(found: Area) -> str:
    if box := found.rectangle:
        latitudes = f"{_degrees(box.south, 'NS')} to {_degrees(box.north, 'NS')}"
        longitudes = f"{_degrees(box.west, 'EW')} to {_degrees(box.east, 'EW')}"
        return f"{found.kind}: {latitudes}, {longitudes}"
    if found.kind == "Counties":
        names = (bundle.county_names()[code].split(",")[0] for code in found.counties)
        return listing(names, 4)
    return found.kind


def _degrees(value: float, sides: str) -> str:
    side = sides[1] if value < 0 else sides[0]
    return f"{round(abs(value), 4):.10g}°{side}"


def channels(bands: Iterable[Band]) -> str:
    return " ".join(map(str, bands)) or "not named"


def deduction(line: Line, taken: Deduction) -> str:
    return f"{line.license.label} loses {_loss(taken)}"


def _loss(taken: Deduction) -> str:
    other = taken.license
    if taken.cause == "repeat":
        cause = f"already counted under {other.label}"
    else:
        cause = f"under {other.label}, an RSA of {other.incumbent}"
    figures = f"{amount(taken.mhz)} MHz × {people(taken.population)}, {_count(taken)}"
    return f"{amount(taken.mhz_pops)} MHz-pops {cause} ({figures})"


def answer(statement: Statement, account: Account) -> str:
    """Why the figure in one PEA is what it is."""
    held = account.holding
    blocks = f"{short(held.blocks)} {'block' if held.blocks == 1 else 'blocks'}"
    start = f"{held.label}: {amount(held.mhz_pops)} MHz-pops, or {blocks}."
    if statement.is_official and not account.lines:
        return f"{start} The holdings file gives that total, and no loaded license reaches it."
    gross = sum(line.gross for line in account.lines)
    licenses = len({line.license.label for line in account.lines})
    verb = "adds" if licenses == 1 else "add"
    reason = f"{count(licenses, 'license')} {verb} up to {amount(gross)} MHz-pops"
    if deducted := gross - account.measured:
        others = dict.fromkeys(d.license.label for line in account.lines for d in line.deductions)
        reason += f", less {amount(deducted)} that overlap {listing(others, 3)}"
    elif not statement.is_official:
        return f"{start} Nothing is deducted from its {count(licenses, 'license')} there."
    if not statement.is_official:
        return f"{start} There, {reason}."
    return f"{start} The holdings file gives that total. On our grid, {reason}."


def ledger(
    statement: Statement, account: Account, *, brief: bool = False
) -> list[tuple[Kind, dict[str, Value]]]:
    """One PEA to read down: each license with its deductions under it, and then the sum.

    `brief` gives only the kind of each area, for where room is short.
    """

    def total(words: str, mhz_pops: Value) -> dict[str, Value]:
        texts = {"license": words, "area": "", "channels": ""}
        return {**texts, "people": None, "count": "", "mhz": None, "gross": None, "left": mhz_pops}

    entries: list[tuple[Kind, dict[str, Value]]] = []
    for line in account.lines:
        entries.append(("license", _license_entry(line, brief)))
        entries += [("deduction", _deduction_entry(found)) for found in line.deductions]
    if statement.is_official:
        entries.append(("difference", total(_DIFFERENCE, account.difference)))
    return [*entries, ("sum", total("Total", account.holding.mhz_pops))]


def _count(counted: Line | Deduction) -> str:
    return "estimate" if counted.is_estimate else "exact"


def _license_entry(line: Line, brief: bool) -> dict[str, Value]:
    return {
        "license": line.license.label,
        "area": line.license.area.kind if brief else area(line.license.area),
        "channels": channels(line.license.bands),
        "people": line.population,
        "count": _count(line),
        "mhz": line.mhz,
        "gross": line.gross,
        "left": line.mhz_pops,
    }


def _deduction_entry(taken: Deduction) -> dict[str, Value]:
    other = taken.license
    is_repeat = taken.cause == "repeat"
    return {
        "license": f"less {other.label}",
        "area": "Already counted under it" if is_repeat else f"RSA of {other.incumbent}",
        "channels": channels(taken.bands),
        "people": taken.population,
        "count": _count(taken),
        "mhz": taken.mhz,
        "gross": -taken.mhz_pops,
        "left": None,
    }


def ledger_rows(statement: Statement) -> Rows:
    """The ledgers of every PEA with licenses, in one table."""
    return [
        {"pea": account.pea, **row}
        for account in statement.peas
        if account.lines
        for _, row in ledger(statement, account, brief=True)
    ]


def notes(lines: Sequence[Line]) -> list[str]:
    """What a ledger of these lines needs explained."""
    deductions = [taken for line in lines for taken in line.deductions]
    said = []
    if any(line.is_estimate for line in lines) or any(taken.is_estimate for taken in deductions):
        said.append("A count marked * is our estimate, and the FCC's may differ.")
    if deductions:
        said.append(DEDUCTION_RULE)
    return said


def steps(account: Account) -> list[str]:
    """From a PEA's MHz-pops to its blocks, and to its part of T."""
    held = account.holding
    if not held.mhz_pops:
        return ["Nothing is held here."]
    blocks = f"{short(held.blocks, 6)} {'block' if held.blocks == 1 else 'blocks'}"
    division = (
        f"{amount(held.mhz_pops)} ÷ ({BLOCK_MHZ} MHz × {people(held.population)}) = {blocks}."
    )
    whole = count(held.whole_blocks, "whole block")
    if held.whole_blocks > held.blocks:
        return [division, f"A fraction of 0.99 or more rounds up, so that is {whole}."]
    if not held.fraction:
        return [division, "No fraction is left to reconfigure."]
    return [
        division,
        f"That is {whole}, and {amount(account.spare)} MHz-pops over.",
        f"{amount(account.spare)} × a weight of {amount(held.weight)} = "
        f"{amount(account.fractional_value)} weighted MHz-pops to reconfigure.",
    ]


def total(statement: Statement) -> str:
    held = statement.holdings
    if not held.fractional:
        return "No fraction of a block is held, so there is nothing to reconfigure."
    return (
        f"In all, {amount(held.fractional_value)} weighted MHz-pops are reconfigured (the guide's "
        f"T), from the fractions in {count(len(held.fractional), 'PEA')}."
    )


def idle(statement: Statement) -> str:
    placed = {line.license.label for account in statement.peas for line in account.lines}
    labels = dict.fromkeys(found.label for found in statement.idle if found.label not in placed)
    return f"In no PEA with people, and so worth zero: {listing(labels, 20)}." if labels else ""


def pea_rows(statement: Statement) -> Rows:
    return [
        {
            "pea": account.pea,
            "name": account.holding.name,
            "mhz_pops": account.holding.mhz_pops,
            "population": account.holding.population,
            "blocks_held": account.holding.blocks,
            "whole_blocks": account.holding.whole_blocks,
            "spare": account.spare,
            "weight": account.holding.weight,
            "fractional_value": account.fractional_value,
        }
        for account in statement.peas
    ]


def license_rows(statement: Statement) -> Rows:
    """A row for each license and PEA. In each PEA, `mhz_pops` adds up to the holding."""
    rows: Rows = []
    for account in statement.peas:
        place: dict[str, Value] = {"pea": account.pea, "name": account.holding.name}
        rows += [place | _license_row(line) for line in account.lines]
        if statement.is_official:
            blank = dict.fromkeys(_LICENSE_COLUMNS)
            rows.append(place | blank | {"area": _DIFFERENCE, "mhz_pops": account.difference})
    return rows


_LICENSE_COLUMNS = (
    "call_sign",
    "area",
    "channels",
    "covered_population",
    "count",
    "mhz",
    "gross",
    "deducted",
    "mhz_pops",
    "deductions",
)


def _license_row(line: Line) -> dict[str, Value]:
    values = (
        line.license.label,
        area(line.license.area),
        channels(line.license.bands),
        line.population,
        _count(line),
        line.mhz,
        line.gross,
        line.gross - line.mhz_pops,
        line.mhz_pops,
        "; ".join(map(_loss, line.deductions)),
    )
    return dict(zip(_LICENSE_COLUMNS, values, strict=True))


def deduction_rows(statement: Statement) -> Rows:
    return [
        {
            "pea": account.pea,
            "name": account.holding.name,
            "call_sign": line.license.label,
            "cause": found.cause,
            "caused_by": found.license.label,
            "holder": found.license.incumbent,
            "channels": channels(found.bands),
            "people": found.population,
            "count": _count(found),
            "mhz": found.mhz,
            "mhz_pops": found.mhz_pops,
        }
        for account in statement.peas
        for line in account.lines
        for found in line.deductions
    ]


def table_file(statements: list[Statement], suffix: str) -> bytes:
    """A CSV has the licenses. A workbook also has a sheet of deductions, and one of PEAs."""
    sheets = {
        title: [row for found in statements for row in tables.labeled(rows(found), found.holdings)]
        for title, rows in (
            ("Licenses", license_rows),
            ("Deductions", deduction_rows),
            ("PEAs", pea_rows),
        )
    }
    if suffix == ".csv":
        return spreadsheets.spreadsheet(sheets["Licenses"], suffix)
    return spreadsheets.workbook(sheets)
