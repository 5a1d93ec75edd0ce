"""KML and KMZ. Parsed here, since GDAL would follow their links."""

import posixpath
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from html.parser import HTMLParser
from urllib.parse import unquote
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ...errors import InputError
from ...text import count, listing, quoted
from .. import limits
from ..source import Archive, Problems
from ..tables.names import channels, key
from ..tables.sheets import decode
from .crs import NAD83
from .features import Features

_NUMBERS = {"float": float, "double": float} | dict.fromkeys(("int", "uint", "short"), int)
_FIELD_LINE = re.compile(r"(\w[\w ()#./-]{0,40}?)\s*[:=](?!//)(.*)")
_NEXT_FIELD = re.compile(r"[,;|] (?=[^\W\d][\w #.]{0,20}: )")
_HEADING = "\1"
_DEEPEST = 20  # of nested elements


def read_kml(name: str, data: bytes, most: int) -> Features:
    reader = _Reader(name, most)
    return reader.done(reader.read(data))


def read_kmz(name: str, archive: Archive, most: int) -> Features:
    """The main document, and the other members that it links to, as Google Earth shows it."""
    unread = {m.filename.replace("\\", "/"): m for m in archive.named("*.kml")}
    limits.enforce(name, sum(m.file_size for m in unread.values()), limits.TABLE_BYTES, "bytes")
    members = set(unread)
    queue = [min(unread, key=lambda path: (path.count("/"), path.lower() != "doc.kml"))]
    reader, outside = _Reader(name, most), []
    for path in queue:
        if path not in unread:
            continue
        for link in reader.read(archive.zip.read(unread.pop(path))):
            target = posixpath.normpath(posixpath.join(posixpath.dirname(path), unquote(link)))
            if target in members:
                queue.append(target)
            else:
                outside.append(link)
    if unread:
        said = (
            f"{name} holds {listing(map(quoted, unread))} as well as {quoted(queue[0])}, which "
            "does not link to them"
        )
        if queue[0].lower() != "doc.kml":  # so none is plainly the main one
            raise InputError(f"{said}. Unzip it, and give the files that you mean.")
        reader.found.notices.append(f"{said}, so they are not read.")
    return reader.done(outside)


class _Reader:
    def __init__(self, name: str, most: int) -> None:
        self.name, self.most = name, most
        self.found = Features(NAD83, are_placemarks=True)
        self.problems = Problems(name, "feature")
        self._types: dict[str, str] = {}
        self._spellings = {"name": "name"}
        self._hidden: list[int] = []

    def read(self, data: bytes) -> list[str]:
        """Takes in a document's placemarks, from every folder, and gives its links."""
        links = []

        def take(element: Element) -> None:
            if element.tag == "SimpleField":
                self._types[element.get("name", "")] = element.get("type", "")
            elif element.tag == "NetworkLink":
                links.append(element.findtext(".//href", "").strip())
            elif element.tag == "Placemark":
                self._placemark(element)
                element.clear()

        text, remarks = decode(self.name, data)
        self.found.remarks += remarks
        _parse(self.name, text, take)
        return links

    def done(self, links: list[str]) -> Features:
        self.problems.raise_any()
        if links:
            said = (
                f"{self.name} has {count(len(links), 'network link')}, to "
                f"{listing(map(quoted, links), 3)}. Links are never followed: save what they show "
                "as a KML file of its own."
            )
            if not self.found.records:
                raise InputError(said)
            self.found.notices.append(said)
        if not self.found.records:
            raise InputError(f"{self.name} has no placemarks.")
        if self._hidden:
            self.found.notices.append(
                f"{self.name} has {count(len(self._hidden), 'hidden placemark')}: "
                f"{listing(map(self.problems.place, self._hidden))}. Placemarks that are not "
                "checked in Google Earth still count. Delete any that should not."
            )
        return self.found

    def _placemark(self, mark: Element) -> None:
        number = len(self.found.records) + 1
        limits.enforce(self.name, number, self.most, "features")
        title = self.problems.titles[number] = mark.findtext("name", "").strip()
        record: dict[str, object] = {"name": title}
        self.found.records.append(record)
        if mark.findtext("visibility", "").strip() in ("0", "false"):
            self._hidden.append(number)
        for field, value in described(mark.find("description")):
            record[self._spelled(field)] = value
        stated: dict[str, str] = {}
        for field, value in _extended(mark):
            header = self._spelled(field)
            if value and stated.setdefault(header, value) != value:
                self.problems.add(number, header, "it is given twice. Keep one")
            record[header] = self._typed(field, value) if value else record.get(header)
        try:
            self.found.shapes.append(_shape(mark))
        except (ValueError, shapely.errors.ShapelyError) as error:
            self.problems.add(number, "geometry", str(error).strip().rstrip("."))

    def _spelled(self, field: str) -> str:
        """Fields are typed placemark by placemark, so their case and spacing vary."""
        return self._spellings.setdefault(key(field), field)

    def _typed(self, field: str, value: str) -> object:
        with suppress(KeyError, ValueError):
            return _NUMBERS[self._types[field]](value)
        return value


def _parse(name: str, text: str, take: Callable[[Element], None]) -> None:
    """Hands over each element as it ends. Prefixes are dropped: ArcGIS leaves some undeclared."""

    def refuse(*_: object) -> None:
        raise InputError(f"{name} uses XML entities, which are never expanded. Export it again.")

    def local(tag: str) -> str:
        return tag.rpartition(":")[2]

    tree, parser = TreeBuilder(), expat.ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler = lambda tag, attributes: tree.start(local(tag), attributes)
    parser.EndElementHandler = lambda tag: take(tree.end(local(tag)))
    parser.CharacterDataHandler = tree.data
    parser.EntityDeclHandler = parser.SkippedEntityHandler = refuse
    try:
        parser.Parse(text.lstrip(), True)
    except expat.ExpatError as error:
        raise InputError(f"{name} is not valid KML: {error}.") from error


def _extended(mark: Element) -> Iterator[tuple[str, str]]:
    for data in mark.iterfind("ExtendedData//*"):
        if data.tag == "Data":
            field = data.get("name") or data.findtext("displayName", "")
            yield field, data.findtext("value", "").strip()
        elif data.tag == "SimpleData":
            yield data.get("name", ""), (data.text or "").strip()


def _shape(mark: Element) -> BaseGeometry | None:
    parts, pending = [], list(mark)
    for element in pending:
        if element.tag == "MultiGeometry":
            pending += element
        elif element.tag == "Polygon":
            outlines = element.findall("outerBoundaryIs/LinearRing")
            if len(outlines) != 1:
                raise ValueError("a polygon needs one outer boundary")
            holes = element.iterfind("innerBoundaryIs/LinearRing")
            parts.append(shapely.Polygon(_positions(outlines[0]), [*map(_positions, holes)]))
        elif element.tag == "Point":
            parts.append(shapely.Point(_positions(element)))
        elif element.tag in ("LineString", "LinearRing"):
            parts.append(shapely.LineString(_positions(element)))
    if len(parts) < 2:
        return parts[0] if parts else None
    if all(part.geom_type == "Polygon" for part in parts):
        return shapely.MultiPolygon(parts)
    return shapely.GeometryCollection(parts)


def _positions(element: Element) -> np.ndarray:
    text = " ".join(element.findtext("coordinates", "").split())
    positions = [p.split(",") for p in text.replace(", ", ",").replace(" ,", ",").split()]
    with suppress(ValueError):
        if positions and all(len(position) in (2, 3) for position in positions):
            xy = np.array([position[:2] for position in positions], float)
            if np.isfinite(xy).all():
                return xy
    raise ValueError(f"{quoted(text)} is not a list of longitude,latitude positions")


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
