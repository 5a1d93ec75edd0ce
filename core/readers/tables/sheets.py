"""Rows of text from a CSV file or a workbook, however it was saved."""

import codecs
import csv
import io
import re
import warnings
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import chain, islice

from ...errors import InputError, not_loaded
from .. import limits
from ..source import Source
from . import heading
from .cells import Line, Marks, Worksheet, cell_text, marked
from .headers import Layout

__all__ = ["SUFFIXES", "Line", "Sheet", "cell_text", "decode", "find_header", "read_sheet"]

SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".ods")
_OTHER_MAPS = (".fgb", ".parquet", ".geoparquet", ".gml", ".gpx", ".dxf", ".mif")

# A polygon is one long cell.
csv.field_size_limit(limits.TABLE_BYTES)
_GUARDED = re.compile(r"'+[=+\-@]")
# What cell_text or _unguard would change in ASCII cells, with a NUL between each two.
_UNCLEAN = ("  ", "\0 ", " \0", "\0'", "\0=", *"\t\n\v\f\r\x1c\x1d\x1e\x1f")
OLD_EXCEL = b"\xd0\xcf\x11\xe0"


@dataclass(frozen=True)
class Sheet:
    name: str
    lines: list[Line]  # the header, then every row that is not blank
    delimiter: str = ","
    remarks: tuple[str, ...] = ()
    marks: Marks = field(default_factory=Marks)
    notices: tuple[str, ...] = ()


def read_sheet(source: Source, layout: Layout) -> Sheet:
    if source.is_folder:
        raise InputError(f"{source.name} is a folder, not a table. Give the table's own file.")
    if source.suffix in _OTHER_MAPS:
        raise InputError(
            f"{source.name} is in a format that is not read. Export it as a GeoPackage or CSV."
        )
    if source.suffix == ".numbers":
        raise from_numbers(source)
    data = source.read()
    if data.startswith((OLD_EXCEL, b"PK\x03\x04")):
        return _workbook(source, layout)
    text, remarks = decode(source.name, data)
    if re.match(r"\s*<(\?xml|!doctype|html|table)", text[:1000], re.I):
        raise InputError(
            f"{source.name} is a web page or XML, not a table. "
            "Open it in a spreadsheet program, and save it as XLSX or CSV."
        )
    # Blank rows count too, which lets a huge file be refused before it is parsed.
    rows = max(text.count("\n"), text.count("\r")) - 1
    limits.enforce(source.name, rows, limits.TABLE_ROWS, "rows")
    delimiter, _ = find_header(text, layout)
    lines = _records(source.name, text, delimiter)
    if not lines:
        raise InputError(f"{source.name} is empty.")
    return Sheet(source.name, _from(heading.find(lines, layout), lines), delimiter, remarks)


def _from(header: heading.Heading, lines: list[Line]) -> list[Line]:
    if not header.last:
        return lines
    return [(header.last, header.headers), *(line for line in lines if line[0] > header.last)]


def decode(name: str, data: bytes) -> tuple[str, tuple[str, ...]]:
    marks = {
        codecs.BOM_UTF32_LE: "utf-32",
        codecs.BOM_UTF32_BE: "utf-32",
        codecs.BOM_UTF8: "utf-8-sig",
        codecs.BOM_UTF16_LE: "utf-16",
        codecs.BOM_UTF16_BE: "utf-16",
    }
    encodings = [encoding for mark, encoding in marks.items() if data.startswith(mark)][:1]
    if not encodings and data[:200].count(0) > len(data[:200]) // 4:
        encodings = ["utf-16-le" if data[0] else "utf-16-be"]
    for encoding in encodings or ["utf-8", "cp1252"]:
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError as error:
            if encoding == "utf-8" and _is_mostly_utf8(data):
                row = data.count(b"\n", 0, error.start) + 1
                raise InputError(
                    f"{name}, row {row}: a character is not UTF-8, though the rest of the file "
                    "is. Type it again, and save the file as UTF-8."
                ) from error
            continue
        if "\0" not in text:
            guess = f"{name} is not UTF-8, and was read as Windows-1252. Check accented names."
            return text, (guess,) if encoding == "cp1252" else ()
    raise InputError(f"{name} is damaged or is not text. Save it as CSV (UTF-8) or XLSX.")


def _is_mostly_utf8(data: bytes) -> bool:
    text = data.decode("utf-8", "replace")
    accented = len(text) - len(text.encode("ascii", "ignore"))
    return accented > 2 * text.count("\ufffd")


def find_header(text: str, layout: Layout) -> tuple[str, int]:
    """The delimiter, and the header's first row, that fit the layout best."""
    top = list(islice(io.StringIO(text[:200_000], newline=None), heading.SEARCH))
    found: dict[str, heading.Heading] = {}
    for delimiter in ",;\t|":
        if found and not any(delimiter in line for line in top):
            continue
        # Line by line, a stray quote spoils no other line; but a header may have a line break.
        apart = [next(csv.reader([line], delimiter=delimiter), []) for line in top]
        together = list(csv.reader(top, delimiter=delimiter))
        ways = [apart] if together == apart else [apart, together]
        headings = (heading.find(list(enumerate(rows, 1)), layout) for rows in ways)
        found[delimiter] = max(headings, key=lambda header: header.fit)
    best = max(found, key=lambda delimiter: found[delimiter].fit)
    if not found[best].fit[1]:
        best = max(found, key=lambda delimiter: len(found[delimiter].headers))
    return best, found[best].first


def _records(name: str, text: str, delimiter: str) -> list[Line]:
    # Strict, because an unclosed quote would otherwise swallow the rows after it.
    for padded in (False, True):
        if padded:
            text = re.sub(rf'" +(?=[{delimiter}\r\n]|$)', '"', text)
        stream = io.StringIO(text, newline=None)
        reader = csv.reader(stream, delimiter=delimiter, skipinitialspace=True, strict=True)
        lines, number = [], 1
        try:
            for cells in reader:
                if any(cells):
                    lines.append((number, cells))
                number = reader.line_num + 1
        except csv.Error:
            continue
        return _cleaned(lines)
    raise InputError(f"{name}, row {number}: a quotation mark is out of place or never closed.")


def _cleaned(lines: list[Line]) -> list[Line]:
    """Most files need no cleaning, which one look at all their cells shows."""
    everything = "\0".join(chain([""], chain.from_iterable(cells for _, cells in lines), [""]))
    if everything.isascii() and not any(mark in everything for mark in _UNCLEAN):
        return lines
    clean = {cell: _unguard(cell_text(cell)) for cell in set(everything.split("\0"))}
    cleaned = ((number, [clean[cell] for cell in cells]) for number, cells in lines)
    return [line for line in cleaned if any(line[1])]


def _unguard(text: str) -> str:
    """Undo the apostrophe that keeps a spreadsheet from running our exports' text."""
    if text.startswith('="') and text.endswith('"') and text[2:-1].isdigit():
        return text[2:-1]  # Excel's way to keep leading zeros
    return text[1:] if text.startswith("'") and _GUARDED.match(text) else text


def _workbook(source: Source, layout: Layout) -> Sheet:
    try:
        with warnings.catch_warnings(action="ignore"):
            sheets = list(_worksheets(source, layout))
    except ImportError as error:
        raise not_loaded(source.name, error) from error
    except (InputError, KeyboardInterrupt, MemoryError, SystemExit):
        raise
    except BaseException as error:  # damage comes as errors of every kind, even Rust's panics
        old = source.head(4) == OLD_EXCEL
        kind = "damaged, very old or password-protected Excel file" if old else "damaged workbook"
        raise InputError(f"{source.name} is a {kind}. Save it again, as XLSX or CSV.") from error
    whole = [sheet for (complete, _), sheet in sheets if complete]
    filled = [sheet for sheet in whole if len(sheet.lines) > 1]
    if len(filled) > 1:  # a sheet of sites may stand beside one of shapes
        filled = [sheet for sheet in filled if layout.is_plainly_met(sheet.lines[0][1])] or filled
    if len(filled) > 1:
        raise InputError(
            f"{filled[0].name} and {filled[1].name} both have such a table. "
            "Keep one, or hide the other."
        )
    if not sheets:
        raise InputError(f"{source.name} is empty.")
    if not filled:
        return max(sheets, key=lambda pair: (pair[0], len(pair[1].lines)))[1]
    notices = (
        f"{sheet.name} has some such columns too, but is not read. Move into one table all that "
        "should count."
        for (complete, fields), sheet in sheets
        if not complete and fields > 1 and len(sheet.lines) > 1
    )
    return replace(filled[0], notices=tuple(notices))


def _worksheets(source: Source, layout: Layout) -> Iterator[tuple[tuple[bool, int], Sheet]]:
    for worksheet in worksheets(source):
        rest = worksheet.lines()
        top = list(islice(rest, heading.SEARCH))
        marks = worksheet.marks() if not top or heading.find(top, layout).fit[1] else Marks()
        lines = marked(top, marks)
        header = heading.find(lines, layout)
        if header.fit[0] and (more := list(islice(rest, limits.TABLE_ROWS + 1))):
            lines = marked(top + more, marks)
        lines = _from(header, lines)
        if header.fit[0]:
            limits.enforce(source.name, len(lines) - 1, limits.TABLE_ROWS, "rows")
        if lines:
            yield header.fit, Sheet(f"{source.name} (sheet {worksheet.title})", lines, marks=marks)


def _workbook_kind(source: Source, limit: int) -> str:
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
    return bool(_workbook_kind(source, limits.BULK_BYTES))


def worksheets(source: Source) -> Iterator[Worksheet]:
    """The visible sheets. Each library is loaded only when it is needed."""
    kind = _workbook_kind(source, limits.UNPACKED_BYTES)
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
