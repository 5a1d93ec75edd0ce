"""If this fails, openpyxl has moved something: mend core/readers/tables/openpyxl_internals.py."""

import io

import xlsxwriter

from core.readers.tables.openpyxl_internals import open_package


def test_openpyxl_still_tells_where_each_part_of_a_workbook_is():
    with xlsxwriter.Workbook(out := io.BytesIO()) as book:
        book.add_worksheet("First")
        book.add_worksheet("Second").write_row(0, 0, ["pea", 7])
    package = open_package(out.getvalue())
    parts = package.settings, package.styles, package.strings
    assert parts == ("xl/workbook.xml", "xl/styles.xml", "xl/sharedStrings.xml")
    assert package.sheets == {
        "First": "xl/worksheets/sheet1.xml",
        "Second": "xl/worksheets/sheet2.xml",
    }
    assert {*parts, *package.sheets.values()} <= set(package.archive.namelist())
    assert list(package.book["Second"].values) == [("pea", 7)]
