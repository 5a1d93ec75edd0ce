"""A cell as text, and the cells that only look empty or filled."""

import datetime
import re
import unicodedata
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, Self

from ...text import quoted
from .numbers import Stored

Line = tuple[int, list[str]]  # the row's number as its author sees it, and its cells

# Excel's errors, in any language; LibreOffice's; and a column too narrow to show its number.
_ERROR = re.compile(
    r"#([¡¿]?[^\W\d_][\w/ ]{1,20}[!?]|N/[ABD]|N\.A\.|NV|Н/Д|GETTING_DATA|###*)|Err:\d{3}"  # noqa: RUF001
)
ROWS = 1 << 20  # as many as Excel has
COLUMNS = 1000  # the rest are not read


class Unreadable(str):
    """A cell with no value of its own that can be trusted. It must not pass for a blank."""

    cause: str

    def __new__(cls, text: str, cause: str) -> Self:
        cell = super().__new__(cls, text)
        cell.cause = cause
        return cell


class Merged(str):
    """The value of a merged cell, in a row below its first."""

    __slots__ = ()


class MergedNumber(Merged, Stored):
    __slots__ = ()


def cell_at(row: Line, column: int) -> str:
    return row[1][column] if column < len(row[1]) else ""


def fault(text: str) -> str:
    """Why this cell cannot be read, if it cannot."""
    if isinstance(text, Unreadable):
        return text.cause
    if text.startswith(("#", "Err:")) and _ERROR.fullmatch(text):
        return (
            f"{quoted(text)} is a spreadsheet's error value. Correct the formula, or type a value"
        )
    return ""


def letters(column: int) -> str:
    """A spreadsheet's name for a column, which counts from 0."""
    return (letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)


def uncalculated(row: int, column: int, formula: str = "") -> Unreadable:
    shown = "=" + formula.removeprefix("=")
    what = f"the formula {quoted(shown)}" if formula else "a formula"
    return Unreadable(
        shown,
        f"cell {letters(column)}{row} has {what} with no stored value. "
        "Open the file in a spreadsheet program and save it again",
    )


def cell_text(value: object) -> str:
    if isinstance(value, str):
        if not value.isascii():
            value = unicodedata.normalize("NFC", value).replace("\u200b", "").replace("\ufeff", "")
        return " ".join(value.split())
    if value is None:
        return ""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int | float):
        # Spreadsheets hold 15 digits; the rest is binary noise.
        return Stored(value if isinstance(value, int) else f"{value:.15g}")
    if isinstance(value, datetime.date | datetime.time):
        return value.isoformat().removesuffix("T00:00:00")
    return cell_text(str(value))


class Span(NamedTuple):
    """Merged cells, ends included. Rows count from 1 and columns from 0."""

    top: int
    left: int
    bottom: int
    right: int

    def __str__(self) -> str:
        return f"{letters(self.left)}{self.top}:{letters(self.right)}{self.bottom}"


@dataclass
class Marks:
    """What a sheet's values alone do not show."""

    cells: dict[tuple[int, int], str] = field(default_factory=dict)  # in place of those values
    merges: list[Span] = field(default_factory=list)
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    struck: set[tuple[int, int]] = field(default_factory=set)  # cells, in whole or in part


@dataclass(frozen=True)
class Worksheet:
    title: str
    values: Iterable[Sequence[object]]  # from row 1
    marks: Callable[[], Marks]  # slow, and not needed for a sheet about something else

    def lines(self) -> Iterator[Line]:
        for number, row in zip(range(1, ROWS + 1), self.values, strict=False):
            if any(cells := [_text(value) for value in row[:COLUMNS]]):
                yield number, cells


def _text(value: object) -> str:
    if isinstance(value, int) and 10**15 <= abs(value) < 10**300:
        value = float(value)
    return cell_text(value)


def marked(lines: Iterable[Line], marks: Marks) -> list[Line]:
    """The rows as their author sees them."""
    rows = {number: list(cells) for number, cells in lines}
    for (number, column), text in marks.cells.items():
        if column < COLUMNS:
            _cell(rows.setdefault(number, []), column)
            rows[number][column] = text
    numbers = sorted(rows)
    for span in marks.merges:
        # A row with nothing of its own is the lower half of a tall row, and is not filled.
        within = numbers[bisect_left(numbers, span.top) : bisect_right(numbers, span.bottom)]
        value = _cell(rows[span.top], span.left) if span.top in rows and span.left < COLUMNS else ""
        for number in within:
            for column in range(span.left, min(span.right + 1, COLUMNS)):
                if (number, column) != (span.top, span.left):
                    own = _cell(rows[number], column)
                    rows[number][column] = _covered(own, value, span, column)
    return [(number, rows[number]) for number in numbers]


def _cell(cells: list[str], column: int) -> str:
    cells += [""] * (column + 1 - len(cells))
    return cells[column]


def _covered(own: str, value: str, span: Span, column: int) -> str:
    if own and own != value:
        return Unreadable(own, f"the merged cells {span} hide another value. Unmerge them")
    if not value:
        return ""
    if column != span.left:
        return Unreadable("", f"the cells {span} are merged across columns. Unmerge them")
    if isinstance(value, Unreadable):
        return value
    return MergedNumber(value) if isinstance(value, Stored) else Merged(value)
