"""What we use of openpyxl below its public API. Users would see a change as a damaged workbook."""

import io

import openpyxl
from openpyxl.styles import Font

from core.readers.tables import xlsx
from core.readers.tables.worksheet import Span


def test_openpyxls_reader_still_leads_to_a_sheets_own_xml_and_its_styles():
    book = openpyxl.Workbook()
    book.active.append(["pea", 20])
    book.active["B1"].font = Font(strike=True)
    book.active.merge_cells("A1:A2")
    book.save(out := io.BytesIO())
    (sheet,) = xlsx.worksheets(out.getvalue())
    assert list(sheet.lines()) == [(1, ["pea", "20"])]
    assert (sheet.marks().merges, sheet.marks().struck) == ([Span(1, 0, 2, 0)], {(1, 1)})
