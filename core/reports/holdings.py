"""What an incumbent holds today: by PEA, license by license, and against official totals."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Literal

from ..facts import Caveat
from ..output import spreadsheets, tables
from ..output.page import render
from ..output.report import Report, basis
from ..output.tables import Rows, Value
from ..readers import bundle
from ..readers.amounts import ESTIMATED_COUNT
from ..rules.licenses import Area, Band, License
from ..rules.model import BLOCK_MHZ, Holdings
from ..rules.statement import Account, Deduction, Line, Statement
from ..study import Study
from ..text import amount, count, decimal, listing, people, short
from ..uncertainty.reconcile import Difference, Reconciliation
from . import explain, printed

Kind = Literal["license", "deduction", "sum", "difference"]
_DIFFERENCE = "To match the holdings file"
DEDUCTION_RULE = (
    "By our own rule, each person is deducted once on a channel: for a rectangular service area "
    "(RSA) if one covers them, and else for the incumbent's own license that already counts them. "
    "Among several, the first by call sign is named."
)


# By PEA


def holdings_report(held: Holdings) -> Report:
    return explain.report(
        held,
        holdings_summary(held),
        tables=lambda: [holdings_rows(held)],
        rows=partial(_holdings_file_rows, held),
    )


def holdings_summary(holdings: Holdings) -> str:
    if not holdings.peas:
        return f"{holdings.incumbent} holds no spectrum that covers any people."
    fractions = len(holdings.fractional)
    rest = f"a fraction of a block in {count(fractions, 'PEA')}" if fractions else "no fractions"
    whole = holdings.whole_blocks
    return (
        f"{holdings.incumbent} has spectrum in {count(len(holdings.peas), 'PEA')}: "
        f"{count(whole, 'whole block') if whole else 'no whole block'}, and {rest}."
    )


def holdings_rows(holdings: Holdings) -> tables.Rows:
    return [
        {
            "pea": h.pea,
            "name": h.name,
            "population": h.population,
            "weight": h.weight,
            "mhz_pops": h.mhz_pops,
            "blocks_held": h.blocks,
            "whole_blocks": h.whole_blocks,
            "fraction": h.fraction,
        }
        for h in holdings.peas
    ]


def _holdings_file_rows(holdings: Holdings) -> tables.Rows:
    """A holdings file, which reads back. Only a row that is an estimate is labeled as one."""
    of_counts = (
        Caveat.ESTIMATED_TOTALS,
        Caveat.APPROXIMATE_PLACEMENT,
        Caveat.APPROXIMATE_POPULATION,
    )
    exact = basis(caveat for caveat in holdings.caveats if caveat not in of_counts)
    estimated = basis(holdings.caveats, ESTIMATED_COUNT)
    rows = zip(holdings_rows(holdings), holdings.peas, strict=True)
    return [{**row, "basis": estimated if held.is_estimate else exact} for row, held in rows]


def holdings_record(held: Holdings) -> explain.Record:
    peas = [
        {
            "pea": h.pea,
            "name": h.name,
            "population": h.population,
            "weight": decimal(h.weight),
            "mhz_pops": explain.number(h.mhz_pops),
            "blocks": float(h.blocks),
            "whole_blocks": h.whole_blocks,
            "fractional": bool(h.fraction),
        }
        for h in held.peas
    ]
    return explain.record(held, {"peas": peas})


# The statement by license, which a calculator can check


def statement_report(found: Statement) -> Report:
    has_deductions = any(line.deductions for account in found.peas for line in account.lines)
    return explain.report(
        found.holdings,
        holdings_summary(found.holdings),
        more=[
            total_reconfigured(found),
            idle_licenses(found),
            DEDUCTION_RULE if has_deductions else "",
        ],
        tables=lambda: [ledger_rows(found), account_rows(found)],
        rows=partial(license_rows, found),
    )


def area_in_words(found: Area) -> str:
    if box := found.rectangle:
        latitudes = f"{_degrees(box.south, 'NS')} to {_degrees(box.north, 'NS')}"
        longitudes = f"{_degrees(box.west, 'EW')} to {_degrees(box.east, 'EW')}"
        return f"{found.kind}: {latitudes}, {longitudes}"
    if found.kind == "Counties":
        names = (bundle.county_names()[code].split(",")[0] for code in found.counties)
        return listing(names, 4)
    return found.kind


def described(parts: Sequence[License], peas: Iterable[int] = ()) -> dict[str, Value]:
    """One license as we read it. `peas` are those that its rectangle or polygon reaches."""

    def place(area: Area) -> str:
        reached = [area.pea] if area.pea else peas
        within = listing((bundle.peas()[pea].label for pea in reached), 3)
        if area.is_whole_pea:
            return within
        return f"{area_in_words(area)}, in {within}" if within else area_in_words(area)

    return {
        "license": parts[0].label,
        "holder": listing(dict.fromkeys(found.incumbent for found in parts)),
        "area": listing(dict.fromkeys(place(found.area) for found in parts), 3),
        "channels": listing(dict.fromkeys(x.channels or "None: 50 MHz" for x in parts), 3),
    }


def _degrees(value: float, sides: str) -> str:
    side = sides[1] if value < 0 else sides[0]
    return f"{round(abs(value), 4):.10g}°{side}"


def channel_list(bands: Iterable[Band]) -> str:
    return " ".join(map(str, bands)) or "not named"


def deduction_in_words(line: Line, taken: Deduction) -> str:
    return f"{line.license.label} loses {_loss(taken)}"


def _loss(taken: Deduction) -> str:
    other = taken.license
    if taken.cause == "repeat":
        cause = f"already counted under {other.label}"
    else:
        cause = f"under {other.label}, an RSA of {other.incumbent}"
    figures = f"{amount(taken.mhz)} MHz × {people(taken.population)}, {_count(taken)}"
    return f"{amount(taken.mhz_pops)} MHz-pops {cause} ({figures})"


def why_in_pea(statement: Statement, account: Account) -> str:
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
        "area": line.license.area.kind if brief else area_in_words(line.license.area),
        "channels": channel_list(line.license.bands),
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
        "channels": channel_list(taken.bands),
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


def ledger_notes(lines: Sequence[Line]) -> list[str]:
    """What a ledger of these lines needs explained."""
    deductions = [taken for line in lines for taken in line.deductions]
    said = []
    if any(line.is_estimate for line in lines) or any(taken.is_estimate for taken in deductions):
        said.append("A count marked * is our estimate, and the FCC's may differ.")
    if deductions:
        said.append(DEDUCTION_RULE)
    return said


def steps_to_blocks(account: Account) -> list[str]:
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


def total_reconfigured(statement: Statement) -> str:
    held = statement.holdings
    if not held.fractional:
        return "No fraction of a block is held, so there is nothing to reconfigure."
    return (
        f"In all, {amount(held.fractional_value)} weighted MHz-pops are reconfigured (the guide's "
        f"T), from the fractions in {count(len(held.fractional), 'PEA')}."
    )


def idle_licenses(statement: Statement) -> str:
    placed = {line.license.label for account in statement.peas for line in account.lines}
    labels = dict.fromkeys(found.label for found in statement.idle if found.label not in placed)
    return f"In no PEA with people, and so worth zero: {listing(labels, 20)}." if labels else ""


def account_rows(statement: Statement) -> Rows:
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
        area_in_words(line.license.area),
        channel_list(line.license.bands),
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
            "channels": channel_list(found.bands),
            "people": found.population,
            "count": _count(found),
            "mhz": found.mhz,
            "mhz_pops": found.mhz_pops,
        }
        for account in statement.peas
        for line in account.lines
        for found in line.deductions
    ]


def statement_file(statements: list[Statement], suffix: str) -> bytes:
    """A CSV has the licenses. A workbook also has a sheet of deductions, and one of PEAs."""
    sheets = {
        title: [row for found in statements for row in statement_report(found).labeled(rows(found))]
        for title, rows in (
            ("Licenses", license_rows),
            ("Deductions", deduction_rows),
            ("PEAs", account_rows),
        )
    }
    if suffix == ".csv":
        return spreadsheets.spreadsheet(sheets["Licenses"], suffix)
    return spreadsheets.workbook(sheets)


def statement_record(found: Statement) -> explain.Record:
    def deduction(taken: Deduction) -> explain.Record:
        return {
            "call_sign": taken.license.label,
            "holder": taken.license.incumbent,
            "cause": taken.cause,
            **counted(taken, taken.bands),
            "mhz_pops": explain.number(taken.mhz_pops),
        }

    def counted(part: Line | Deduction, bands: Sequence[object]) -> explain.Record:
        return {
            "channels": [*map(str, bands)],
            "mhz": explain.number(part.mhz),
            "population": part.population,
            "estimated": part.is_estimate,
        }

    licenses = [
        {
            "call_sign": line.license.label,
            "pea": account.pea,
            "area": area_in_words(line.license.area),
            **counted(line, line.license.bands),
            "gross": explain.number(line.gross),
            "deductions": [*map(deduction, line.deductions)],
            "mhz_pops": explain.number(line.mhz_pops),
        }
        for account in found.peas
        for line in account.lines
    ]
    differences = [
        {"pea": account.pea, "mhz_pops": explain.number(account.difference)}
        for account in found.peas
        if found.is_official
    ]
    return holdings_record(found.holdings) | {
        "licenses": licenses,
        "official_differences": differences,
        "fractional_value": decimal(found.holdings.fractional_value),
    }


@dataclass(frozen=True)
class Ledger:
    """One PEA."""

    title: str
    entries: list[tuple[Kind, dict[str, Value]]]
    steps: list[str]


@dataclass(frozen=True)
class Body:
    """What the macro `statement` shows."""

    peas: Rows
    total: str
    notes: list[str]
    ledgers: list[Ledger]
    idle: str


def statement_body(statement: Statement) -> Body:
    lines = [line for account in statement.peas for line in account.lines]
    return Body(
        peas=account_rows(statement),
        total=total_reconfigured(statement),
        notes=ledger_notes(lines),
        ledgers=[
            Ledger(account.holding.label, ledger(statement, account), steps_to_blocks(account))
            for account in statement.peas
            if lines  # totals alone are all in the table of PEAs
        ],
        idle=idle_licenses(statement),
    )


def statement_page(study: Study, incumbent: str) -> bytes:
    statement = study.statement(incumbent)
    held = statement.holdings
    return render(
        "statement.html",
        f"Statement of 39 GHz holdings: {held.incumbent}",
        holdings_report(held),
        body=statement_body(statement),
        readings=printed.readings(study, held, by_license=statement.has_lines),
        sources=printed.unnamed(printed.sources(study, held)),
    )


# Official totals against measured ones


def reconciliation_report(found: Reconciliation) -> Report:
    rows = partial(reconciliation_rows, found)
    summary = reconciliation_summary(found)
    return explain.report(found.holdings, summary, tables=lambda: [rows()], rows=rows)


def reconciliation_summary(found: Reconciliation) -> str:
    name, differing = found.holdings.incumbent, [d for d in found.peas if d.difference]
    peas = count(len(found.peas), "PEA")
    if not found.is_licensed:
        return f"No loaded license is under the name {name}, so nothing of it can be measured."
    if not differing:
        return f"{name}'s licenses measure exactly its official totals, in {peas}."
    top = differing[0]
    start = (
        f"{name}'s official and measured totals differ in {len(differing):,} of {peas}, most in "
        f"{top.holding.name}{_size(top, ', by ')}."
    )
    if not (within := sum(d.is_within_error for d in differing)):
        return start
    if within < len(differing):
        return f"{start} In {within:,} of them the gap is within the error of our own counts."
    gap = "That gap" if within == 1 else "Every gap"
    return f"{start} {gap} is within the error of our own counts."


def _size(found: Difference, before: str) -> str:
    if not (population := found.holding.population):
        return ""
    blocks = abs(found.difference) / (BLOCK_MHZ * population)
    unit = "of a block" if blocks < 1 else "block" if blocks == 1 else "blocks"
    return f"{before}{short(blocks)} {unit}"


def likely_cause(found: Difference, other_reading: str) -> str:
    """What would explain a difference."""
    if not found.difference:
        return ""
    causes = []
    if found.is_overlap:
        nearly = "" if found.other_reading == found.official else "nearly "
        causes.append(f'{nearly}vanishes under the overlap reading "{other_reading}"')
    if channel := found.channel:
        covered, part = channel
        about = "exactly" if abs(found.difference) * 2 == covered * BLOCK_MHZ else "about"
        where = f"the area of {part.license.label}" if part else "the whole PEA"
        side = "we lack" if found.difference > 0 else "the FCC lacks"
        causes.append(f"{about} one channel over {where}, which {side}")
    if not found.contributions:
        causes.append("no loaded license reaches this PEA")
    elif not found.official:
        causes.append("the official totals have nothing here")
    if found.is_within_error:
        causes.append("within the error of our estimated count")
    if not causes and found.estimate:
        causes.append(f"more than the usual error of our estimated count{_size(found, ': ')}")
    return "; ".join(causes) or f"none found{_size(found, ': the gap is ')}"


def reconciliation_rows(found: Reconciliation) -> Rows:
    return [
        {
            "pea": d.pea,
            "name": d.holding.name,
            "official": d.official,
            "measured": d.measured,
            "difference": d.difference,
            "likely_cause": likely_cause(d, found.other_overlap) if found.is_licensed else "",
            "licenses": listing(dict.fromkeys(c.license.label for c in d.contributions), 6),
        }
        for d in found.peas
    ]


def reconciliation_record(found: Reconciliation) -> explain.Record:
    peas = [
        {
            "pea": d.pea,
            **{
                key: explain.number(getattr(d, key))
                for key in ("official", "measured", "difference")
            },
            "cause": likely_cause(d, found.other_overlap),
            "licenses": [part.license.label for part in d.contributions],
        }
        for d in found.peas
    ]
    return explain.record(found.holdings, {"peas": peas})
