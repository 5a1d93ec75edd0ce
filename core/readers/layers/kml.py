"""KML and KMZ. Parsed here, since GDAL would follow their links."""

import posixpath
from collections.abc import Callable, Iterator
from contextlib import suppress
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
from ..tables.names import key
from ..tables.sheets import decode
from .crs import NAD83
from .descriptions import described
from .features import Features

_NUMBERS = {"float": float, "double": float} | dict.fromkeys(("int", "uint", "short"), int)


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
