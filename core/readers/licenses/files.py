"""Licenses from a table, a map layer or a ULS zip."""

from collections.abc import Container, Mapping
from contextlib import suppress
from dataclasses import replace

from shapely.geometry.base import BaseGeometry

from ...errors import InputError
from ...rules.licenses import License
from .. import limits
from ..layers import geometry_text
from ..layers.features import is_layer, pieces
from ..layers.table import note, read_layer_table
from ..source import Loaded, Source
from ..tables.names import key
from ..tables.reading import MissingColumnsError
from ..tables.table import Table
from .in_force import keep_in_force
from .rows import CORNERS, LICENSES, from_table
from .uls import read_uls
from .uls_stream import Superseded, is_uls, is_uls_member


def read_licenses(source: Source, superseded: Superseded | None = None) -> Loaded[list[License]]:
    """Of a ULS file, less those that a newer one has `superseded`."""
    if is_uls(source):
        return read_uls(source, superseded or {})
    if is_uls_member(source):
        raise InputError(
            f"{source.name} is one part of a ULS file. Give the whole zip, or zip its folder again."
        )
    read = _from_layer if is_layer(source) else _from_sheet
    try:
        return read(source)
    except MissingColumnsError as error:
        if not (header := _licensee_in_web_search(error)):
            raise
    return read(source.with_columns({"incumbent": header}))


def _licensee_in_web_search(error: MissingColumnsError) -> str | None:
    """The ULS web search calls it Name. With no FRN or lease id, that may be a license's name."""
    headers = {key(header[:100]): header for header in error.table.headers}
    is_search = "frn" in error.table.taken.values() or headers.keys() & {
        "callsignleaseid",
        "callsignl",
    }
    return headers.get("name") if is_search and ("incumbent",) in error.table.missing else None


def _from_sheet(source: Source) -> Loaded[list[License]]:
    table = Table.read(source, LICENSES)
    if source.edition.in_force_only:
        keep_in_force(table)
    texts = {row[0]: text for row in table.rows if (text := table.text(row, "geometry"))}
    vertices = sum(map(geometry_text.vertices, texts.values()))
    limits.enforce(source.name, vertices, limits.VERTICES, "vertices")
    shapes = {}
    for number, text in texts.items():
        with suppress(ValueError):  # from_table reports it, with the row's other problems
            shapes[number] = geometry_text.from_text(text, ballpark=not source.edition.is_strict)
    # Where PEAs only describe the shapes, as in a database's table, a blank may be a lost shape.
    if any(table.text(row, "pea") for row in table.rows if row[0] in texts):
        _note_bare(table, texts)
    _note_changes(table, shapes)
    return from_table(table, shapes)


def _from_layer(source: Source) -> Loaded[list[License]]:
    table, shapes = read_layer_table(source, LICENSES, ("pea", "counties", *CORNERS))
    # Pins and labels share a KML file with its polygons.
    marks = {
        row[0]
        for row in table.rows
        if row[0] in shapes
        and not (table.text(row, "incumbent") or shapes[row[0]].is_empty)
        and all(part.geom_type != "Polygon" for part in pieces(shapes[row[0]]))
    }
    if len(marks) < len(table.rows):
        table.rows = [row for row in table.rows if row[0] not in marks]
        note(table, table.notices, sorted(marks), "skipped as a point or line with no incumbent")
    if source.edition.in_force_only:
        keep_in_force(table)
    shapes = {number: shapes[number] for number, _ in table.rows if number in shapes}
    _note_bare(table, shapes)
    _note_changes(table, shapes)
    loaded = from_table(table, shapes)
    places = {f"{table.unit} {n}": table.problems.place(n) for n in table.problems.titles}
    named = [replace(found, place=places.get(found.place, found.place)) for found in loaded.value]
    return replace(loaded, value=named)


def _note_bare(table: Table, shaped: Container[int]) -> None:
    bare = [number for number, _ in table.rows if number not in shaped]
    note(table, table.notices, bare, "with no shape, where the fields give the area")


def _note_changes(table: Table, shapes: Mapping[int, BaseGeometry]) -> None:
    mixed, invalid = [], []
    for number, shape in shapes.items():
        if shape.geom_type == "GeometryCollection":
            kinds = {part.geom_type for part in pieces(shape)}
            if "Polygon" in kinds and len(kinds) > 1:
                mixed.append(number)
        if not shape.is_valid and shape.bounds[2] - shape.bounds[0] < 180:
            invalid.append(number)
    note(table, table.notices, mixed, "with points or lines, where only the polygons count")
    note(table, table.remarks, invalid, "repaired, with no doubt about the area")
