"""The fields in a KML placemark's description."""

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from html.parser import HTMLParser
from xml.etree.ElementTree import Element

from ..tables.names import channels, key

_FIELD_LINE = re.compile(r"(\w[\w ()#./-]{0,40}?)\s*[:=](?!//)(.*)")
_NEXT_FIELD = re.compile(r"[,;|] (?=[^\W\d][\w #.]{0,20}: )")
_HEADING = "\1"
_DEEPEST = 20  # of nested elements


class _Lines(HTMLParser):
    """HTML as lines of text, with a NUL before each cell of a table, and headings marked."""

    def __init__(self) -> None:
        super().__init__()
        self.pieces: list[str] = []
        self._in_row = self._in_code = False

    def handle_starttag(self, tag: str, attrs: object) -> None:
        self._in_code = tag in ("script", "style")
        if tag == "tr":
            self._in_row = True
        if tag in ("tr", "br", "p", "div", "li"):
            self.pieces.append(" " if self._in_row and tag != "tr" else "\n")
        elif tag in ("td", "th"):
            self.pieces.append("\0" + _HEADING if tag == "th" else "\0")

    def handle_endtag(self, tag: str) -> None:
        self._in_code = False
        if tag in ("tr", "table"):
            self._in_row = False
        if not self._in_row and tag in ("tr", "table", "p", "div", "li"):
            self.pieces.append("\n")

    def handle_data(self, data: str) -> None:
        if not self._in_code:
            self.pieces.append(data.replace("\n", " ") if self._in_row else data)


def described(description: Element | None) -> Iterator[tuple[str, str]]:
    """From a table, or lines of "field: value". Any other text is the field `description`."""
    if description is None:
        return
    parser = _Lines()
    with suppress(AssertionError):  # how HTMLParser refuses a bad declaration
        parser.feed(_markup(description))
        parser.close()
    lines = "".join(parser.pieces).split("\n")
    rows = [line.split("\0")[1:] for line in lines if "\0" in line]
    typed = (part.strip() for line in lines if "\0" not in line for part in _NEXT_FIELD.split(line))
    spelled: dict[str, str] = {}
    values: dict[str, list[str]] = {}
    for cells in (*_in_table(rows), *_in_lines(filter(None, typed))):
        field = cells[0].replace(_HEADING, "").strip()
        value = cells[1].replace(_HEADING, "").strip()
        if key(field):
            values.setdefault(spelled.setdefault(key(field), field.rstrip(":")), []).append(value)
    for field, given in values.items():
        yield field, "; ".join(text for text in dict.fromkeys(given) if text not in ("", "<Null>"))


def _in_table(rows: list[list[str]]) -> Iterable[Sequence[str]]:
    """ArcGIS gives each field a row. People also write one row of values under the headings."""
    if len(rows) == 2 and len(rows[0]) == len(rows[1]):
        are_headings = [all(cell.startswith(_HEADING) for cell in row) for row in rows]
        if are_headings == [True, False] and "value" not in key(rows[0][-1]):
            return zip(*rows, strict=True)
    return (row for row in rows if len(row) == 2)


def _in_lines(lines: Iterable[str]) -> Iterator[tuple[str, str]]:
    """A value may start on the line after its field, and a list of channels may run on."""
    field, value = "description", ""
    for line in lines:
        if named := _FIELD_LINE.match(line):
            field, value = named[1], named[2].strip()
        elif not value or (_are_channels(value) and _are_channels(line)):
            value = line
        else:
            field, value = "description", line
        yield field, value


def _are_channels(text: str) -> bool:
    try:
        return bool(channels(text))
    except ValueError:
        return False


def _markup(element: Element, depth: int = 0) -> str:
    """A description's HTML, which some programs write as XML and not as text."""
    if depth >= _DEEPEST:
        return element.text or ""
    inner = (
        f"<{child.tag}>{_markup(child, depth + 1)}</{child.tag}>{child.tail or ''}"
        for child in element
    )
    return (element.text or "") + "".join(inner)
