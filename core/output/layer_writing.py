"""Layers to files. GDAL writes all but KML, whose whole numbers it would type as text."""

import re
import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from html import escape
from pathlib import Path

import pyogrio
import shapely
from pyogrio.errors import DataLayerError, DataSourceError
from shapely.geometry.base import BaseGeometry

from ..errors import InputError

Field = str | int | float | None

_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_STYLE = (
    '<Style id="area"><LineStyle><color>ffb4771f</color></LineStyle>'
    "<PolyStyle><color>55b4771f</color></PolyStyle></Style>"
)


@contextmanager
def checked(path: Path, layer: str, count: int) -> Iterator[None]:
    """Around the writing of `count` features to `path`, in a temporary folder.

    GDAL says nothing if the disk fills while it closes a file, so the file's end is read back.
    """
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
            if not _is_whole(path, layer, count):
                raise DataLayerError("the file was cut short")
    except (DataLayerError, DataSourceError) as error:
        raise InputError(
            f"Could not write the map file ({str(error)[:200]}). Check that the temporary folder "
            f"{path.parent.parent} has room. The whole grid needs 1 GB."
        ) from error


def _is_whole(path: Path, layer: str, count: int) -> bool:
    if path.suffix == ".geojson":
        return _end(path).split()[-2:] == [b"]", b"}"]
    if path.suffix == ".shp":
        sized = _has_stated_size(path) and _has_stated_size(path.with_suffix(".shx"))
        return sized and _end(path.with_suffix(".dbf")).endswith(b"\x1a")
    info = pyogrio.read_info(path, layer=layer)
    # A GeoPackage's spatial index is the last thing to be written.
    return info["features"] == count and info["capabilities"]["fast_spatial_filter"]


def _end(path: Path) -> bytes:
    with path.open("rb") as file:
        file.seek(max(path.stat().st_size - 10, 0))
        return file.read()


def _has_stated_size(path: Path) -> bool:
    with path.open("rb") as file:
        words = int.from_bytes(file.read(28)[24:], "big")
    return 0 < 2 * words == path.stat().st_size


def kml(
    name: str,
    columns: Mapping[str, Sequence[Field]],
    shapes: Sequence[BaseGeometry],
    titles: Sequence[str],
) -> bytes:
    fields = {_text(field): values for field, values in columns.items()}
    lines = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        f'<kml xmlns="http://www.opengis.net/kml/2.2"><Document><name>{_text(name)}</name>{_STYLE}',
        '<Schema name="fields" id="fields">',
        *(f'<SimpleField name="{f}" type="{_kind(values)}"/>' for f, values in fields.items()),
        "</Schema>",
    ]
    for at, (shape, title) in enumerate(zip(shapes, titles, strict=True)):
        data = "".join(
            f'<SimpleData name="{field}">{_text(values[at])}</SimpleData>'
            for field, values in fields.items()
            if values[at] is not None
        )
        parts = [*_polygons(shape)]
        outline = parts[0] if len(parts) == 1 else _tag("MultiGeometry", "".join(parts))
        lines.append(
            f"<Placemark><name>{_text(title)}</name><styleUrl>#area</styleUrl><ExtendedData>"
            f'<SchemaData schemaUrl="#fields">{data}</SchemaData></ExtendedData>'
            f"{outline}</Placemark>"
        )
    return "\n".join([*lines, "</Document></kml>\n"]).encode()


def _kind(values: Sequence[Field]) -> str:
    given = [value for value in values if value is not None]
    if not given or any(isinstance(value, str) for value in given):
        return "string"
    # KML's int has 32 bits.
    return "int" if all(isinstance(v, int) and abs(v) < 2**31 for v in given) else "double"


def _text(value: object) -> str:
    return escape(_NOT_XML.sub("\ufffd", value)) if isinstance(value, str) else str(value)


def _tag(tag: str, content: str) -> str:
    return f"<{tag}>{content}</{tag}>"


def _polygons(shape: BaseGeometry) -> Iterator[str]:
    for part in shapely.get_parts(shape):
        rings = []
        for at, ring in enumerate(shapely.get_rings(part)):
            text = " ".join(f"{x},{y}" for x, y in shapely.get_coordinates(ring).tolist())
            side = "innerBoundaryIs" if at else "outerBoundaryIs"
            rings.append(_tag(side, _tag("LinearRing", _tag("coordinates", text))))
        yield _tag("Polygon", "".join(rings))
