"""All that we use of openpyxl below its public API. requirements.txt caps its version for this.

`load_workbook` throws away its reader, which alone knows where each part of the file is.
"""

import io
from typing import Any, NamedTuple
from zipfile import ZipFile

from openpyxl.reader.excel import ExcelReader
from openpyxl.xml.constants import ARC_STYLE, SHARED_STRINGS


class Package(NamedTuple):
    """A workbook as `load_workbook` gives it, and the names of its XML parts in the archive."""

    book: Any
    archive: ZipFile
    settings: str
    sheets: dict[str, str]  # by title
    styles: str  # may be missing from the archive
    strings: str | None


def open_package(data: bytes) -> Package:
    reader = ExcelReader(io.BytesIO(data), read_only=True, data_only=True)
    reader.read()
    sheets = {sheet.name: link.target for sheet, link in reader.parser.find_sheets()}
    shared = reader.package.find(SHARED_STRINGS)
    strings = shared.PartName.removeprefix("/") if shared else None
    settings = reader.parser.workbook_part_name
    return Package(reader.wb, reader.archive, settings, sheets, ARC_STYLE, strings)
