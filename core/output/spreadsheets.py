"""Tables as CSV and XLSX. Users' text stays text: no cell is ever a formula."""

import csv
import io
import re
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any

from ..text import decimal, places_shown
from . import tables
from .tables import Rows, Value

FORMATS = (".csv", ".xlsx")
_FORMULA = re.compile(r"'*[=+\-@]")


def spreadsheet(rows: Rows, suffix: str) -> bytes:
    # Excel needs the mark to see UTF-8; other programs are better off without it.
    if suffix == ".csv":
        text = csv_text(rows)
        return text.encode("utf-8" if text.isascii() else "utf-8-sig")
    return workbook({"reconfig39": rows})


def _digits(key: str, value: Fraction) -> str:
    scale = 10 ** places_shown(value, 12)
    return decimal(Fraction(int(value * scale), scale) if tables.column(key).places else value)


def csv_text(rows: Rows) -> str:
    def text(key: str, value: Value) -> Value:
        if isinstance(value, str):
            return f"'{value}" if _FORMULA.match(value) else value  # our reader undoes this
        return _digits(key, value) if isinstance(value, Fraction) else value

    out = io.StringIO()
    writer = csv.writer(out, lineterminator="\n")
    writer.writerow(rows[0] if rows else ())
    writer.writerows([text(key, value) for key, value in row.items()] for row in rows)
    return out.getvalue()


def workbook(sheets: Mapping[str, Rows], *, titled: bool = False) -> bytes:
    """`titled` is for people to read. Otherwise the headers are those that our readers know."""
    import xlsxwriter  # slow to load

    out = io.BytesIO()
    with xlsxwriter.Workbook(out, {"in_memory": True}) as book:
        for name, rows in sheets.items():
            _fill(book, book.add_worksheet(name), rows, titled)
    return out.getvalue()


def _fill(book: Any, sheet: Any, rows: Rows, titled: bool) -> None:
    keys = list(rows[0]) if rows else []
    is_prose = titled and len(keys) <= 2
    prose = {"text_wrap": True, "valign": "top"} if is_prose else {}
    plain, guarded = book.add_format(prose), book.add_format(prose | {"quote_prefix": True})
    bold = book.add_format({"bold": True})
    sheet.freeze_panes(1, 0)
    for at, key in enumerate(keys):
        label = tables.column(key).label
        texts = (value for row in rows[:500] if isinstance(value := row[key], str))
        widest = max(12, len(label), *map(len, texts))
        sheet.set_column(at, at, min(widest, 110 if is_prose else 60) + 2)
        sheet.write_string(0, at, label if titled else key, bold)
    for number, row in enumerate(rows, 1):
        for at, (key, value) in enumerate(row.items()):
            if isinstance(value, Fraction):
                value = _digits(key, value)
                # A spreadsheet keeps 15 digits, so a longer exact amount goes as text.
                value = float(value) if len(value.replace(".", "").strip("0")) <= 15 else value
            if not isinstance(value, str):
                sheet.write(number, at, value)
            elif value.startswith("<r>"):  # which XlsxWriter would take for markup of its own
                sheet.write_rich_string(number, at, value[0], plain, value[1:])
            elif value:
                sheet.write_string(number, at, value, guarded if _FORMULA.match(value) else plain)


def file_name(*parts: object) -> str:
    """A stem that is safe on every system, whatever the parts hold."""
    return re.sub(r"[^a-z0-9]+", "-", " ".join(str(part)[:60] for part in parts).lower()).strip("-")


def frame(rows: Rows, keys: Sequence[str] = ()) -> Any:
    """A pandas DataFrame. `keys` are its columns if there is no row."""
    import pandas

    return pandas.DataFrame(
        {key: _numbers([row[key] for row in rows]) for key in (rows[0] if rows else keys)}
    )


def _numbers(values: Sequence[Value]) -> list[Any]:
    """Exact amounts as ints where all are whole, and else as floats, which pandas can work with."""
    is_whole = all(value.denominator == 1 for value in values if isinstance(value, Fraction))
    number = int if is_whole else float
    return [number(value) if isinstance(value, Fraction) else value for value in values]
