"""Workbooks, as another library reads them back."""

import io
import tempfile
from fractions import Fraction

import openpyxl

from core.output import spreadsheets


def test_a_workbook_is_made_with_no_temporary_file(monkeypatch, tmp_path):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "missing"))
    row = {"name": "=1+1", "link": "https://a.example", "pea": 20, "weight": Fraction(5, 4)}
    data = spreadsheets.spreadsheet([row | {"none": None, "digits": "007"}], ".xlsx")
    _, cells = openpyxl.load_workbook(io.BytesIO(data)).active.rows
    assert [cell.value for cell in cells] == ["=1+1", "https://a.example", 20, 1.25, None, "007"]
    assert (cells[0].data_type, cells[0].quotePrefix, cells[1].hyperlink) == ("s", True, None)


def test_text_that_looks_like_the_workbooks_own_markup_stays_text():
    data = spreadsheets.spreadsheet([{"name": (name := "<r><t>A & B</t></r>")}], ".xlsx")
    assert openpyxl.load_workbook(io.BytesIO(data)).active["A2"].value == name
