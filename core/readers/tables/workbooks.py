"""Which kind of workbook a file is, by its content."""

from collections.abc import Iterator

from ...errors import InputError
from .. import limits
from ..source import Source
from .worksheet import Worksheet

OLD_EXCEL = b"\xd0\xcf\x11\xe0"


def _kind(source: Source, limit: int) -> str:
    head = source.head(4)
    if head != b"PK\x03\x04":
        return "xls" if head == OLD_EXCEL else ""
    with source.unzip(limit) as archive:
        names = archive.zip.namelist()
        if "content.xml" in names and "mimetype" in names:
            return "ods"
        if archive.named("*.iwa") or archive.named("index.zip"):
            return "numbers"
        return "xlsx" if archive.named("workbook.xml") else ""


def from_numbers(source: Source) -> InputError:
    return InputError(
        f"{source.name} is an Apple Numbers file, which is not read. In Numbers, choose "
        "File > Export To > Excel or CSV, and give that file."
    )


def is_workbook(source: Source) -> bool:
    return bool(_kind(source, limits.BULK_BYTES))


def worksheets(source: Source) -> Iterator[Worksheet]:
    """The visible sheets. Each library is loaded only when it is needed."""
    kind = _kind(source, limits.UNPACKED_BYTES)
    if kind == "numbers":
        raise from_numbers(source)
    if kind == "xlsx":
        from . import xlsx

        return xlsx.worksheets(source.read())
    if kind == "xls":
        from . import xls

        return xls.worksheets(source.read())
    if kind == "ods":
        from . import ods

        return ods.worksheets(source.name, source.read())
    raise InputError(
        f"{source.name} is a zip file, not a table. Give a CSV, XLSX, XLS or ODS file."
    )
