"""OpenDocument spreadsheets. Calamine gives the values, and the XML gives the rest."""

import io
from collections.abc import Iterator
from itertools import product
from xml.etree.ElementTree import Element, iterparse
from zipfile import ZipFile

from python_calamine import CalamineWorkbook, SheetVisibleEnum

from .. import limits
from .cells import COLUMNS, ROWS, Marks, Span, Worksheet, cell_text, fault, uncalculated

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
_TEXT = "{urn:oasis:names:tc:opendocument:xmlns:text:1.0}"
_STYLE = "{urn:oasis:names:tc:opendocument:xmlns:style:1.0}"
_CALC = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}"
_VALUES = [f"{_OFFICE}{kind}value" for kind in ("", "string-", "date-", "time-", "boolean-")]


def worksheets(name: str, data: bytes) -> Iterator[Worksheet]:
    with ZipFile(io.BytesIO(data)) as archive, archive.open("content.xml") as content:
        scans = _scans(name, (element for _, element in iterparse(content)))
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    for sheet in book.sheets_metadata:
        if sheet.visible == SheetVisibleEnum.Visible:
            values = book.get_sheet_by_name(sheet.name).to_python(skip_empty_area=False)
            yield Worksheet(sheet.name, values, scans[sheet.name].result)


def _scans(name: str, elements: Iterator[Element]) -> dict[str, "_Scan"]:
    striking: set[str | None] = set()  # styles, which all come before the sheets
    scans = {}
    scan = _Scan(name, striking)
    size = 0
    for element in elements:
        if element.tag == f"{_STYLE}style":
            if any(
                part.get(f"{_STYLE}text-line-through-style", "none") != "none" for part in element
            ):
                striking.add(element.get(f"{_STYLE}name", ""))
        elif element.tag == f"{_TABLE}table-column":
            scan.add_column(element)
        elif element.tag == f"{_TABLE}table-row":
            scan.add_row(element)
            element.clear()
        elif element.tag == f"{_TABLE}table":
            # Calamine holds every sheet as a full rectangle.
            size += scan.height * scan.width
            limits.enforce(name, size, limits.ODS_CELLS, "cells")
            scans[element.get(f"{_TABLE}name", "")], scan = scan, _Scan(name, striking)
    return scans


class _Scan:
    """One sheet's marks, and how far its values reach."""

    def __init__(self, name: str, striking: set[str | None]) -> None:
        self.name, self.striking, self.marks = name, striking, Marks()
        self.styles: dict[int, str | None] = {}  # by column, for cells that have none
        self.rows = self.columns = self.height = self.width = 0

    def result(self) -> Marks:
        return self.marks

    def add_column(self, column: Element) -> None:
        first = self.columns
        self.columns += _count(column, "columns-repeated")
        columns = range(first, min(self.columns, COLUMNS))
        self.styles |= dict.fromkeys(columns, column.get(f"{_TABLE}default-cell-style-name"))
        if _is_hidden(column):
            self.marks.hidden_columns.update(columns)

    def add_row(self, row: Element) -> None:
        rows = range(self.rows + 1, self.rows + 1 + _count(row, "rows-repeated"))
        self.rows, columns = rows.stop - 1, range(0)
        if _is_hidden(row):
            self.marks.hidden_rows.update(range(rows.start, min(rows.stop, ROWS)))
        for cell in row:
            columns = range(columns.stop, columns.stop + _count(cell, "columns-repeated"))
            tall, wide = _count(cell, "rows-spanned"), _count(cell, "columns-spanned")
            formula = cell.get(f"{_TABLE}formula")
            if not (len(cell) or formula or any(name in cell.attrib for name in _VALUES)):
                continue
            self.height, self.width = self.rows, max(self.width, columns.stop)
            limits.enforce(self.name, self.height * self.width, limits.ODS_CELLS, "cells")
            shown = _shown(cell)
            for top, left in product(rows, columns):
                if tall * wide > 1:
                    self.marks.merges.append(Span(top, left, top + tall - 1, left + wide - 1))
                if self.striking and not self.striking.isdisjoint(self._styles(row, cell, left)):
                    self.marks.struck.add((top, left))
                if shown:
                    self.marks.cells[top, left] = shown
                elif formula and not _has_value(cell):
                    self.marks.cells[top, left] = uncalculated(top, left, formula.split("=", 1)[-1])

    def _styles(self, row: Element, cell: Element, column: int) -> Iterator[str | None]:
        default = row.get(f"{_TABLE}default-cell-style-name", self.styles.get(column))
        yield cell.get(f"{_TABLE}style-name", default)
        yield from (span.get(f"{_TEXT}style-name") for span in cell.iter(f"{_TEXT}span"))


def _shown(cell: Element) -> str:
    """What calamine would take for a blank or a zero: an error, or text of no stated type."""
    text = cell_text(" ".join("".join(line.itertext()) for line in cell.findall(f"{_TEXT}p")))
    kind = cell.get(f"{_OFFICE}value-type")
    if "error" in (kind, cell.get(f"{_CALC}value-type")):
        return text if fault(text) else "#VALUE!"
    valued = kind == "string" or any(name in cell.attrib for name in _VALUES)
    return text if fault(text) or not valued else ""


def _has_value(cell: Element) -> bool:
    """A formula that gave empty text has an empty paragraph."""
    return cell.find(f"{_TEXT}p") is not None or any(name in cell.attrib for name in _VALUES)


def _count(element: Element, what: str) -> int:
    if (number := int(element.get(f"{_TABLE}number-{what}", 1))) < 1:
        raise ValueError(what)
    return number


def _is_hidden(element: Element) -> bool:
    return element.get(f"{_TABLE}visibility") in ("collapse", "filter")
