"""Excel workbooks. openpyxl streams the values, and the sheet's XML gives the rest."""

import io
import re
from collections.abc import Iterator
from functools import partial
from typing import NamedTuple
from xml.etree.ElementTree import Element, fromstring, iterparse
from zipfile import ZipFile

from openpyxl.utils.cell import coordinate_to_tuple, range_boundaries

from .cells import COLUMNS, ROWS, Marks, Span, Worksheet, uncalculated
from .openpyxl_internals import Package, open_package

_MARKED = re.compile(rb"""[<:]f[ />]|mergeCell|hidden=.[1t]|(?:ht|width)=.0(?:\.0*)?["']""")


class Striking(NamedTuple):
    """The numbers of the styles and shared strings that strike text through."""

    styles: set[str]
    strings: set[str]


def worksheets(data: bytes) -> Iterator[Worksheet]:
    package = open_package(data)
    settings = package.archive.read(package.settings)
    stale = bool(re.search(rb"fullCalcOnLoad=.[1t]", settings))
    striking = _striking(package)
    for sheet in package.book.worksheets:
        if sheet.sheet_state == "visible":
            sheet.reset_dimensions()  # some writers state them wrongly
            marks = partial(_marks, package.archive, package.sheets[sheet.title], stale, striking)
            yield Worksheet(sheet.title, sheet.iter_rows(values_only=True), marks)


def _striking(package: Package) -> Striking:
    def struck(part: str | None, path: str) -> tuple[Element, set[str]]:
        xml = package.archive.read(part) if part and part in package.archive.namelist() else b""
        root = fromstring(xml) if b"strike" in xml else Element("none")
        return root, {str(at) for at, item in enumerate(root.iterfind(path)) if _strikes(item)}

    root, fonts = struck(package.styles, "{*}fonts/{*}font")
    styles = enumerate(root.iterfind("{*}cellXfs/{*}xf"))
    return Striking(
        {str(at) for at, style in styles if style.get("fontId") in fonts},
        struck(package.strings, "{*}si")[1],
    )


def _strikes(element: Element) -> bool:
    return any(line.get("val") not in ("0", "false") for line in element.iterfind(".//{*}strike"))


def _is_struck(cell: Element, striking: Striking) -> bool:
    shared = cell.get("t") == "s" and cell.findtext("{*}v") in striking.strings
    return shared or cell.get("s") in striking.styles or _strikes(cell)


def _marks(archive: ZipFile, part: str, stale: bool, striking: Striking) -> Marks:
    marks, xml = Marks(), archive.read(part)
    strikes = any(striking) or b"strike" in xml
    if not strikes and not _MARKED.search(xml):
        return marks
    zeros = {}  # formulas whose stored value is 0
    calculated = not stale
    number = 0
    for _, element in iterparse(io.BytesIO(xml)):
        tag = element.tag.rpartition("}")[2]
        if tag == "mergeCell":
            marks.merges.append(_span(element.attrib["ref"]))
        elif tag == "col" and _is_hidden(element, "width"):
            first, last = int(element.attrib["min"]), int(element.attrib["max"])
            marks.hidden_columns.update(range(max(first - 1, 0), min(last, COLUMNS)))
        elif tag == "row":
            number = int(float(element.get("r", number + 1)))
            if _is_hidden(element, "ht"):
                marks.hidden_rows.add(number)
            if strikes:
                struck = (at for at, cell in _cells(element) if _is_struck(cell, striking))
                marks.struck.update((number, at) for at in struck)
            for column, formula, value in _formulas(element):
                if value is None:
                    marks.cells[number, column] = uncalculated(number, column, formula.text or "")
                    if formula.get("t") == "array":
                        marks.merges.append(_span(formula.attrib["ref"]))
                elif value == "0":
                    zeros[number, column] = uncalculated(number, column, formula.text or "")
                else:
                    calculated = True
            element.clear()
    # Some writers store 0 for every formula, and ask Excel to calculate them on opening.
    if not calculated:
        marks.cells |= zeros
    return marks


def _cells(row: Element) -> Iterator[tuple[int, Element]]:
    column = -1
    for cell in row:
        column = coordinate_to_tuple(cell.attrib["r"])[1] - 1 if cell.get("r") else column + 1
        yield column, cell


def _formulas(row: Element) -> Iterator[tuple[int, Element, str | None]]:
    """Each formula's column, and its stored value if it has one. Empty text is a value."""
    space = row.tag.removesuffix("row")
    if row.find(f"*/{space}f") is None:
        return
    for column, cell in _cells(row):
        if (formula := cell.find(f"{space}f")) is not None:
            value = cell.findtext(f"{space}v")
            if (inline := cell.find(f"{space}is")) is not None:
                yield column, formula, "".join(inline.itertext())
            else:
                yield column, formula, value if value or cell.get("t") == "str" else None


def _is_hidden(element: Element, size: str) -> bool:
    return element.get("hidden") in ("1", "true") or float(element.get(size) or 1) == 0


def _span(reference: str) -> Span:
    left, top, right, bottom = range_boundaries(reference)
    return Span(top or 1, (left or 1) - 1, bottom or ROWS, (right or COLUMNS) - 1)
