"""A user's table: its rows by field, and every problem found in them."""

import re
from collections.abc import Callable, Hashable, Iterator, Sequence
from difflib import get_close_matches
from operator import itemgetter
from typing import TypeVar

from ...errors import InputError
from ...text import count, listing, quoted
from ..source import Loaded, Problems, Source
from . import markets, split_degrees, totals
from .cells import Line, Marks, Merged, Unreadable, cell_at, fault, letters
from .headers import Layout, columns_for, uncut
from .numbers import Kind, Numbers
from .reading import Reading, TableError
from .sheets import Sheet, read_sheet
from .totals import NotData, RowSorter

T = TypeVar("T")

_SKIPPED = {
    NotData.HEADER: "repeats the header",
    NotData.COMMENT: "is a comment",
    NotData.TOTAL: "is a totals row",
}
# Amounts that add up, so that one cell over two rows may be the amount of each or of both.
_SUMMED = ("mhz_pops", "population")


class Table:
    def __init__(self, sheet: Sheet, layout: Layout, unit: str = "row") -> None:
        (number, self.headers), *lines = sheet.lines
        self.name, self.delimiter, self.unit = sheet.name, sheet.delimiter, unit
        where = f"{self.name}, row {number}" if number else self.name
        self.columns = layout.columns(where, self.headers, (cells for _, cells in lines))
        self.problems = Problems(self.name, unit)
        self.notices = list(sheet.notices)
        self.remarks = list(sheet.remarks)
        self.failed: set[int] = set()  # the rows with a bad cell
        # Then two cells with one text may differ, and an empty one may not be blank.
        self.has_marks = bool(sheet.marks.cells or sheet.marks.merges)
        self._seen: dict[Hashable, int] = {}
        self._others = {field: self._more_columns(field, layout) for field in layout.spread}
        self.layout = layout
        self._used = {at: field for field, at in self.columns.items()}
        self._used |= {at: field for field, others in self._others.items() for at in others}

        if layout.source.edition.tidies_rows:
            if unit == "row":  # a layer has no footnotes or totals
                lines = self._without_footnotes(lines)
            self._join_degrees(lines)
        self.ignored = [
            header
            for at, header in enumerate(self.headers)
            if header and at not in self._used and header not in layout.expected
        ]
        self._note_headers(layout)
        self.rows = self._data(lines) if unit == "row" else lines
        if not self.rows:
            self.problems.raise_any()
            raise InputError(f"{self.name} has a header but no {unit}s.")
        self._check_headers(number)
        self._note_marks(sheet.marks)

        headers = layout.unnamed(self.headers)
        if "pea" in self.columns:
            headers[self.columns["pea"]] = self.header("pea")
        self._markets = MarketColumns(headers, self.rows, self.columns.get("pea"))

    @classmethod
    def read(cls, source: Source, layout: Layout) -> "Table":
        layout = layout.of(source)
        return cls(read_sheet(source, layout), layout)

    def _more_columns(self, field: str, layout: Layout) -> list[int]:
        """A spread field's columns beside its best. One that the user named stands alone."""
        named = layout.named_columns(self.headers).get(field)
        found = named or columns_for(field, layout.unnamed(self.headers))
        return [at for at in found if at not in self.columns.values()]

    def _note_headers(self, layout: Layout) -> None:
        found = layout.named_columns(self.headers)
        if self.ignored:
            self.remarks.append(
                f"{self.name}: ignored the columns {listing(map(quoted, self.ignored))}."
            )
        self.remarks += [
            f"{self.name}: {quoted(self.headers[at])} seems cut short, and is read as {field}."
            for field, at in self.columns.items()
            if field not in found and uncut(self.headers[at])
        ]
        # A named header may be meant for another table. It may also be a slip for one of these.
        for field, header in layout.named:
            if field in found or not self.ignored:
                continue
            if field not in self.columns or get_close_matches(header, self.ignored):
                self.notices.append(
                    f"{self.name} has no column {quoted(header)}, which was named for {field}."
                )

    def _without_footnotes(self, lines: list[Line]) -> list[Line]:
        start = totals.footnotes_start(lines)
        for number, cells in lines[start:]:
            text = quoted(next(filter(None, cells), ""))
            self.remarks.append(f"{self.name}, row {number} is a note ({text}), and was skipped.")
        return lines[:start]

    def _join_degrees(self, lines: list[Line]) -> None:
        """Moves any minutes, seconds and direction into the cell of their degrees."""
        if not (fields := [field for field in split_degrees.SIDES if field in self.columns]):
            return
        rows = [line for line in lines if line[1] != self.headers and not self.has_shape(line)]
        unfinished = {}
        for field in fields:
            at = self.columns[field]
            if parts := split_degrees.parts(field, at, self.headers, rows, {*self._used}):
                self._used |= dict.fromkeys(parts.values(), field)
                for row in rows:
                    if at < len(row[1]):
                        row[1][at] = split_degrees.joined(row, at, parts)
            if "seconds" not in parts:
                unfinished[field] = parts.get("minutes", at)
        for field, last in unfinished.items():
            after = cell_at((0, self.headers), last + 1)
            if after and last + 1 not in self._used and split_degrees.seems_cut(last, rows):
                self.notices.append(
                    f"{self.name}: {quoted(after)} is not read as a part of "
                    f"{quoted(self.header(field))}. If minutes and seconds follow the degrees, "
                    "give their columns the headers Min and Sec."
                )

    def _data(self, lines: list[Line]) -> list[Line]:
        sorter = RowSorter(self.headers, lines, self.columns, {*self._used})
        rows = []
        for line in lines:
            if not (kind := sorter.not_data(line)):
                rows.append(line)
            elif kind in _SKIPPED:
                self.remarks.append(
                    f"{self.name}, row {line[0]} {_SKIPPED[kind]}, and was skipped."
                )
            elif kind is NotData.LIKELY_TOTAL:
                self.notices.append(f"{self.name}, row {line[0]} was skipped as a totals row.")
            elif kind is NotData.TOO_LONG:
                advice = "Put quotes around a value with a separator"
                self.problems.add(line[0], "", f"it has more cells than the header. {advice}")
        return rows

    def _check_headers(self, number: int) -> None:
        """A column with values but no header of its own may hold what seems to be blank."""
        for at, header in enumerate(self.headers):
            if (header and not fault(header)) or not any(cell_at(row, at) for row in self.rows):
                continue
            if at in self._used:  # the minutes or seconds under a merged header
                continue
            nearest_header = next((n for n in range(at, -1, -1) if self.headers[n]), None)
            follows = nearest_header in self._used
            if header or (follows and isinstance(header, Unreadable)):
                self.problems.add(number, letters(at), fault(header))
            else:
                notes = self.notices if follows else self.remarks
                notes.append(f"{self.name}: column {letters(at)} has no header, and is not read.")

    def _note_marks(self, marks: Marks) -> None:
        if rows := [number for number, _ in self.rows if number in marks.hidden_rows]:
            self.notices.append(
                f"{self.name} has {count(len(rows), 'hidden row')}: {listing(rows)}. "
                "Rows that are hidden or filtered out still count. Delete any that should not."
            )
        if columns := [
            quoted(self.headers[at]) for at in sorted(self._used.keys() & marks.hidden_columns)
        ]:
            self.notices.append(
                f"{self.name} has {count(len(columns), 'hidden column')}: {listing(columns)}. "
                "Hidden columns still count."
            )
        if rows := [row[0] for row in self.rows if marks.struck and self._is_struck(row, marks)]:
            self.notices.append(
                f"{self.name} has {count(len(rows), 'row')} with struck-through text: "
                f"{listing(rows)}. It still counts. Delete any that should not."
            )
        for field, at in self.columns.items() if marks.merges else ():
            if rows := [row[0] for row in self.rows if isinstance(cell_at(row, at), Merged)]:
                notes = self.notices if field in _SUMMED else self.remarks
                unit = "row" if len(rows) == 1 else "rows"
                notes.append(
                    f"{self.name}: a merged cell of {quoted(self.headers[at])} counts in full in "
                    f"each of its rows, so also in {unit} {listing(rows)}."
                )

    def _is_struck(self, row: Line, marks: Marks) -> bool:
        return any((row[0], at) in marks.struck and cell_at(row, at) for at in self._used)

    def has_shape(self, row: Line) -> bool:
        """Whether it is a layer's feature with a shape, whose type is then its first cell."""
        return self.unit != "row" and bool(row[1][0])

    def has(self, field: str) -> bool:
        return field in self.columns or bool(self._others.get(field))

    def header(self, field: str) -> str:
        at = self.columns.get(field, next(iter(self._others.get(field, ())), None))
        return field if at is None else self.headers[at]

    def text(self, row: Line, field: str) -> str:
        return cell_at(row, self.columns[field]) if field in self.columns else ""

    def texts(self, row: Line, field: str) -> list[str]:
        """A spread field's cells that are not blank, best column first."""
        cells = [self.text(row, field), *(cell_at(row, at) for at in self._others[field])]
        return [text for text in cells if text or fault(text)]

    def column(self, field: str) -> list[str]:
        if (at := self.columns.get(field)) is None:
            return [""] * len(self.rows)
        return [cells[at] if at < len(cells) else "" for _, cells in self.rows]

    def each(self, fields: Sequence[str], read: Callable[[Line], T]) -> Iterator[T]:
        """Every row's reading. Rows that agree in these fields share one, unless it is bad."""
        if self.has_marks:
            yield from map(read, self.rows)
            return
        columns = [self.columns[field] for field in fields if field in self.columns]
        columns += [at for field in fields for at in self._others.get(field, ())]
        if "pea" in fields:
            columns += self._markets.all
        pick = itemgetter(*columns) if columns else lambda _: ()
        last = max(columns, default=0)
        known: dict[Hashable, T] = {}
        for row in self.rows:
            cells = (
                pick(row[1]) if last < len(row[1]) else tuple(cell_at(row, at) for at in columns)
            )
            if cells in known:
                yield known[cells]
                continue
            value = read(row)
            if row[0] not in self.failed:
                known[cells] = value
            yield value

    def numbers(self, field: str, kind: Kind) -> Numbers:
        return Numbers(kind, self.column(field), self.delimiter)

    def fail(self, row: Line, field: str, cause: str) -> None:
        self.failed.add(row[0])
        self.problems.add(row[0], self.header(field), cause)

    def get(
        self, row: Line, field: str, parse: Callable[[str], T], *, required: bool = True
    ) -> T | None:
        """A parsed cell; None if it is empty or bad, with the problem noted."""
        try:
            if cause := fault(text := self.text(row, field)):
                raise ValueError(cause)
            if text:
                value = parse(text)
                if field == "pea" and self._markets.all and isinstance(value, int):
                    self._markets.check(row, text, value)
                return value
            if required:
                self.fail(row, field, "it is empty")
        except ValueError as error:
            self.fail(row, field, str(error))
        return None

    def earlier(self, row: Line, subject: Hashable) -> int | None:
        """The row that already spoke of this subject."""
        first = self._seen.setdefault(subject, row[0])
        return None if first == row[0] else first

    def once(self, row: Line, field: str, subject: Hashable, words: str) -> bool:
        if first := self.earlier(row, subject):
            self.fail(row, field, f"{words} is repeated from {self.unit} {first}. Keep one")
        return not first

    def done(self, value: T) -> Loaded[T]:
        if found := self.problems.found:
            cells = [(header, cause) for _, header, cause in found]
            raise TableError(self.reading, *self.problems.said(), cells=cells)
        return Loaded(value, tuple(self.notices), tuple(self.remarks), self.reading)

    @property
    def reading(self) -> Reading:
        return self.layout.reading(self.headers, (cells for _, cells in self.rows), self._used)


class MarketColumns:
    def __init__(self, headers: Sequence[str], rows: Sequence[Line], own: int | None) -> None:
        self.names = [at for at in columns_for("pea", headers) if at != own]
        self.names += [at for at in columns_for("description", headers) if _names_markets(rows, at)]
        # Under a header such as Market, a number may be that of any kind of market.
        self.is_vague = own is not None and not re.search("(?i)pea|partial", headers[own])
        self.names += columns_for("economic_area_name", headers) if self.is_vague else []
        self.kinds = columns_for("market_type", headers) if self.is_vague else []
        self.economic_areas = columns_for("economic_area", headers) if self.is_vague else []
        self.all = [*self.names, *self.kinds, *self.economic_areas]

    def check(self, row: Line, given: str, pea: int) -> None:
        names = [text for at in self.names if (text := cell_at(row, at))]
        if kind := self._other_kind(row, given, pea, names):
            raise ValueError(
                f"the rest of the row shows {quoted(given)} to be {kind}, not a PEA. Give the "
                "PEAs, in a column named PEA, or the counties that the license covers"
            )
        # Beside a code such as BEA141, a market's name is that other market's.
        if not any(map(markets.other_kind, names)):
            for name in names:
                markets.check_beside(pea, name)

    def _other_kind(self, row: Line, given: str, pea: int, names: list[str]) -> str:
        if not self.is_vague or given.upper().startswith("PEA"):
            return ""
        kinds = [markets.kind_named(cell_at(row, at)) for at in self.kinds]
        kinds += [markets.other_kind(name) for name in names if re.search(rf"\D0*{pea}\b", name)]
        if not re.search(r"\d", given) and any(cell_at(row, at) for at in self.economic_areas):
            kinds.append(markets.kind_named("EA"))
        return next(filter(None, kinds), "")


def _names_markets(rows: Sequence[Line], at: int) -> bool:
    """Under a header such as Name, only the values can say what is named."""
    values = [text for row in rows[:100] if (text := cell_at(row, at))]
    return 2 * sum(map(markets.is_name, values)) > len(values)
