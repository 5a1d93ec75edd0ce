"""Any map layer as a table. GeoPandas is slow to load, so it waits for a layer."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

import shapely
from shapely.geometry.base import BaseGeometry

from ...errors import InputError
from ...text import count, fold, listing, quoted
from .. import limits
from ..source import Loaded, Source
from ..tables.headers import Layout, columns_for
from ..tables.names import key
from ..tables.sheets import Sheet, cell_text
from ..tables.table import Table
from .datums import is_modern
from .features import is_layer, pieces

_PLACE = Layout((("latitude",), ("longitude",)))


@dataclass(frozen=True)
class _Layer:
    headers: list[str]
    rows: dict[int, list[str]]  # by feature number
    shapes: dict[int, BaseGeometry]  # in NAD83 degrees; a feature may have none
    are_placemarks: bool  # then the first field is the placemark's name


def read_layer_table(
    source: Source, layout: Layout, places: Collection[str]
) -> tuple[Table, dict[int, BaseGeometry]]:
    """A layer's fields, and its shapes in NAD83 degrees by feature number, which is `row[0]`.

    The table always has a `geometry` column, with each shape's type. A feature may have no shape.
    If all have one, the fields in `places` are not read. A placemark's name is the field `name`.
    """
    layout = layout.of(source)
    loaded = _load(source)
    layer = loaded.value
    if len(layer.shapes) == len(layer.rows):
        layout = replace(
            layout,
            required=tuple(tuple(f for f in group if f not in places) for group in layout.required),
            optional=tuple(f for f in layout.optional if f not in places),
        )
    lines = [(0, ["geometry", *layer.headers])]
    for number, cells in layer.rows.items():
        shape = layer.shapes.get(number)
        lines.append((number, ["" if shape is None else shape.geom_type, *cells]))
    return _table(source.name, loaded, lines, layout), layer.shapes


def read_point_table(source: Source, layout: Layout) -> Table:
    """A table of places. In a map layer, each point is a row, with its latitude and longitude."""
    if not is_layer(source):
        return Table.read(source, layout)
    layout = layout.of(source)
    loaded = _load(source)
    layer = loaded.value
    # A point's own place counts before its fields, which are often stale or in other units.
    stated = _PLACE.of(source).match(layer.headers)
    repeats = {at for columns in stated.values() for at in columns[1:]}

    def kept(cells: Sequence[str]) -> list[str]:
        return [text for at, text in enumerate(cells) if at not in repeats]

    headers = kept(layer.headers)
    headers += [field for field in _PLACE.fields if field not in stated]
    where = _PLACE.of(source).columns(source.name, headers)

    def cells_at(point: BaseGeometry, cells: Sequence[str]) -> list[str]:
        row = list(cells)
        row[where["latitude"]] = cell_text(point.y)
        row[where["longitude"]] = cell_text(point.x)
        return ["Point", *row]

    lines = [(0, ["geometry", *headers])]
    others = []
    for number, fields in layer.rows.items():
        cells = kept(fields) + [""] * (len(_PLACE.fields) - len(stated))
        parts = pieces(layer.shapes[number]) if number in layer.shapes else []
        rows = [cells_at(part, cells) for part in parts if part.geom_type == "Point"]
        if not parts:
            rows = [["", *cells]]
        elif not rows:
            others.append(number)
        lines += [(number, row) for row in rows]
    if len(others) == len(layer.rows) > 0:
        raise InputError(f"{source.name} has only lines or polygons. Give a layer of points.")
    limits.enforce(source.name, len(lines) - 1, limits.TABLE_ROWS, "points")
    table = _table(source.name, loaded, lines, layout)
    note(table, table.notices, others, "skipped as a line or polygon")
    return table


def note(table: Table, notes: list[str], numbers: Sequence[int], what: str) -> None:
    """Says something of some rows or features, if there are any."""
    if numbers:
        places = listing(map(table.problems.place, numbers))
        notes.append(f"{table.name} has {count(len(numbers), table.unit)} {what}: {places}.")


def _load(source: Source) -> Loaded[_Layer]:
    from . import frames

    loaded = frames.load_layer(source)
    frame = loaded.value
    if not len(frame):
        raise InputError(f"{source.name} has no features.")
    vertices = int(shapely.get_num_coordinates(frame.geometry.values).sum())
    limits.enforce(source.name, vertices, limits.VERTICES, "vertices")
    shapes = frames.in_crs(source.name, frame, ballpark=not source.edition.is_strict).to_numpy()
    if not frame.crs.is_geographic:
        # A tenth of a millimeter: what projection adds below that is noise.
        shapes = shapely.transform(shapes, lambda xy: xy.round(9))
    fields = frame.drop(columns=frame.geometry.name).astype(object)
    values = fields.where(fields.notna(), None).to_numpy().tolist()
    layer = _Layer(
        [f"{h} field" if key(h) == "geometry" else h for h in map(cell_text, fields.columns)],
        {number: [*map(_text, row)] for number, row in enumerate(values, 1)},
        {number: shape for number, shape in enumerate(shapes, 1) if shape is not None},
        bool(frame.attrs.get("are_placemarks")),
    )
    return Loaded(layer, loaded.notices, loaded.remarks)


def _table(
    name: str, loaded: Loaded[_Layer], lines: list[tuple[int, list[str]]], layout: Layout
) -> Table:
    layer = loaded.value
    missing = layout.missing(layout.match(lines[0][1]))
    # A placemark's name and description are always there. Any other field can be given a role.
    if missing and layer.are_placemarks and {*map(key, layer.headers)} <= {"name", "description"}:
        wanted = missing[0][0]
        raise InputError(
            f"{name}: its placemarks have no {wanted} field. In Google Earth, add a line "
            f'"{wanted}: …" to the description of each, and a line for any other field.'
        )
    _merge_synonyms(lines, layout)
    always = {"geometry", "name"} if layer.are_placemarks else {"geometry"}
    quiet = always - {fold(header) for _, header in layout.named}
    sheet = Sheet(name, lines, remarks=loaded.remarks)
    table = Table(sheet, replace(layout, expected=(*layout.expected, *quiet)), "feature")
    table.notices += [*loaded.notices, *_datum_notices(name, layer)]
    if layer.are_placemarks:
        table.problems.titles = {number: cells[0] for number, cells in layer.rows.items()}
    return table


def _datum_notices(name: str, layer: _Layer) -> list[str]:
    """A field cannot say whether the shapes were converted when the layer was made."""
    columns = columns_for("datum", layer.headers)
    stated = {layer.rows[number][at] for number in layer.shapes for at in columns}
    if old := sorted(datum for datum in stated if not is_modern(datum)):
        return [
            f"{name}: a field gives the datum {listing(map(quoted, old))}, but the shapes are read "
            "in the layer's own CRS. Check that this is the CRS that they were drawn in."
        ]
    return []


def _merge_synonyms(lines: list[tuple[int, list[str]]], layout: Layout) -> None:
    """One feature may say Channel where the rest say Channels, and is not blank for that."""
    (_, headers), *rows = lines
    meanings = [layout.match([header]) for header in headers]
    named = layout.named_columns(headers)
    for field, (best, *_) in layout.match(headers).items():
        for at, meant in enumerate(meanings):
            is_synonym = at != best and field not in named and [*meant] == [field]
            if is_synonym and not any(cells[at] and cells[best] for _, cells in rows):
                for _, cells in rows:
                    cells[best], cells[at] = cells[best] or cells[at], ""
                headers[at] = ""


def _text(value: object) -> str:
    # JSON can hold channels or counties as a list.
    return ", ".join(map(cell_text, value)) if isinstance(value, list) else cell_text(value)
