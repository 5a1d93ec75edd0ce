"""Excel 97-2003 workbooks, through xlrd."""

import io
import struct
from collections.abc import Iterator
from functools import partial
from typing import Any

import xlrd

from .cells import Marks, Span, Worksheet, uncalculated

# Record types, from Microsoft's [MS-XLS].
_FORMULA, _SHEET, _RECALCULATED, _START, _END = 0x0006, 0x0085, 0x01C1, 0x0809, 0x000A


def worksheets(data: bytes) -> Iterator[Worksheet]:
    log = io.StringIO()  # xlrd would print
    book = xlrd.open_workbook(
        file_contents=data, formatting_info=True, ragged_rows=True, logfile=log
    )
    container = xlrd.compdoc.CompDoc(data, logfile=log)
    stream = container.get_named_stream("Workbook") or container.get_named_stream("Book")
    for sheet, formulas in zip(book.sheets(), _uncalculated(stream), strict=True):
        if not sheet.visibility:
            values = ([_value(cell, book.datemode) for cell in row] for row in sheet.get_rows())
            yield Worksheet(sheet.name, values, partial(_marks, sheet, formulas))


def _value(cell: Any, datemode: int) -> object:
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return xlrd.error_text_from_code.get(cell.value, "#N/A")
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return bool(cell.value)
    if cell.ctype == xlrd.XL_CELL_DATE:
        try:
            return xlrd.xldate_as_datetime(cell.value, datemode)
        except OverflowError:
            return "###"  # as Excel shows it
    return cell.value


def _marks(sheet: Any, formulas: list[tuple[int, int]]) -> Marks:
    return Marks(
        {place: uncalculated(*place) for place in formulas},
        [Span(top + 1, left, end, stop - 1) for top, end, left, stop in sheet.merged_cells],
        {at + 1 for at, row in sheet.rowinfo_map.items() if row.hidden or not row.height},
        {at for at, column in sheet.colinfo_map.items() if column.hidden or not column.width},
        set(_struck(sheet)),
    )


def _struck(sheet: Any) -> Iterator[tuple[int, int]]:
    fonts = {font.font_index for font in sheet.book.font_list if font.struck_out}
    styles = {style.xf_index for style in sheet.book.xf_list if style.font_index in fonts}
    for row, cells in enumerate(sheet.get_rows() if fonts else ()):
        for column, cell in enumerate(cells):
            runs = sheet.rich_text_runlist_map.get((row, column), ())
            if cell.xf_index in styles or any(font in fonts for _, font in runs):
                yield row + 1, column


def _uncalculated(stream: bytes) -> list[list[tuple[int, int]]]:
    """Each worksheet's formulas that have no real value, which xlrd does not tell.

    The format has no way to store no value, so a writer that cannot calculate stores zero or
    empty text for every formula. Excel and LibreOffice also leave a record that they calculated.
    """
    book = list(_records(stream, 0))
    starts = [body[:4] for kind, body in book if kind == _SHEET and body[5] == 0]
    sheets = [
        [body for kind, body in _records(stream, *struct.unpack("<I", start)) if kind == _FORMULA]
        for start in starts
    ]
    results = (body[6:14] for formulas in sheets for body in formulas)
    if any(kind == _RECALCULATED for kind, _ in book) or not all(map(_is_nothing, results)):
        return [[] for _ in sheets]
    places = ([struct.unpack_from("<HH", body) for body in formulas] for formulas in sheets)
    return [[(row + 1, column) for row, column in found] for found in places]


def _is_nothing(result: bytes) -> bool:
    return not any(result) or (result[0] == 3 and result[6:] == b"\xff\xff")


def _records(stream: bytes, at: int) -> Iterator[tuple[int, bytes]]:
    """One part's records. A chart is a part inside its sheet's."""
    depth = 0
    while at + 4 <= len(stream):
        kind, size = struct.unpack_from("<HH", stream, at)
        yield kind, stream[at + 4 : at + 4 + size]
        at += 4 + size
        depth += (kind == _START) - (kind == _END)
        if depth <= 0:
            return
