"""What GDAL does not check of a shapefile: that its parts agree, and the encoding of its text."""

import codecs
import re
from pathlib import Path

from ...errors import InputError
from ...text import count, quoted
from .. import limits
from ..source import Source

PARTS = (".shp", ".shx", ".dbf", ".prj", ".cpg")
_NO_CODE_PAGE = (0, 0x57)  # in a .dbf file's header: none, and "ANSI"
# What a .cpg file may say, with only its letters and digits. 65001 is Windows's number for UTF-8.
_UNICODE_OR_ASCII = re.compile(r"UTF.*|UCS.*|UNICODE|65001|(US)?ASCII")
_WESTERN = re.compile(r".*(1252|88591)|LATIN1|LDID87|ANSI|SYSTEM")
_INDEX_HEADER, _INDEX_ENTRY = 100, 8  # bytes of a .shx file


def beside(path: Path, suffix: str) -> Path | None:
    spellings = (path.with_suffix(suffix), path.with_suffix(suffix.upper()))
    return next((part for part in spellings if part.is_file()), None)


def refuse_unequal_parts(name: str, path: Path) -> None:
    """Shapes and their fields are paired by position alone, and GDAL stops at the shorter list."""
    index, dbf = beside(path, ".shx"), beside(path, ".dbf")
    if not index or not dbf:
        return
    shapes = max(index.stat().st_size - _INDEX_HEADER, 0) // _INDEX_ENTRY
    rows = int.from_bytes(Source(str(dbf)).head(8)[4:], "little")
    if shapes != rows:
        raise InputError(
            f"{name} has {count(shapes, 'shape')} in its .shp file but {count(rows, 'row')} in its "
            ".dbf file, so they cannot be paired. That happens when the .dbf is edited in a "
            "spreadsheet. Export the layer again from a GIS program."
        )


def encoding(source: Source, path: Path) -> str | None:
    """Of the fields, by their own bytes. None leaves it to GDAL, which goes by the .cpg file.

    Accented text in another encoding is hardly ever valid UTF-8, so what is valid is UTF-8.
    """
    dbf, cpg = beside(path, ".dbf"), beside(path, ".cpg")
    if not dbf:
        return None
    stated = Source(str(cpg)).head(100).decode("utf-8-sig", "replace").strip() if cpg else ""
    decoder = codecs.getincrementaldecoder("utf-8")()
    is_ascii = True
    with dbf.open("rb") as file:
        header = file.read(32)
        file.seek(int.from_bytes(header[8:10], "little"))
        try:
            while chunk := file.read(limits.MB):
                is_ascii &= decoder.decode(chunk).isascii()
        except UnicodeDecodeError:
            if not source.edition.is_strict:
                is_unstated = stated in ("", "65001") and header[29] in _NO_CODE_PAGE
                return "CP1252" if is_unstated else None
            return _code_page(source.name, stated, header[29])
    return None if is_ascii and not stated else "UTF-8"


def _code_page(name: str, stated: str, in_header: int) -> str | None:
    """For text that is not UTF-8. GDAL would take Windows text for Latin-1, and lose its quotes."""
    word = re.sub(r"[\W_]", "", stated.upper())
    if _UNICODE_OR_ASCII.fullmatch(word):
        raise InputError(
            f"{name}: its .cpg file names the encoding {quoted(stated)}, but its text is not in "
            "that. Delete the .cpg file, or write the right encoding in it (on Windows that is "
            "most often 1252), and check accented names."
        )
    is_western = _WESTERN.fullmatch(word) if word else in_header in _NO_CODE_PAGE
    return "CP1252" if is_western else None
