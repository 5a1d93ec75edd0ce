"""DataFrames, mappings and typed rows as files, so that the same readers check them."""

import csv
import io
import math
import numbers
import sys
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any

from ..errors import InputError
from ..text import decimal, fold
from .source import Source


def is_frame(given: object) -> bool:
    return _is_from("pandas", "DataFrame", given)


def is_by_pea(given: object) -> bool:
    return isinstance(given, Mapping) or _is_from("pandas", "Series", given)


def _is_from(module: str, kind: str, given: object) -> bool:
    """Without importing the module, which is slow: whoever made such a value already has."""
    return module in sys.modules and isinstance(given, getattr(sys.modules[module], kind, ()))


def from_rows(name: str, rows: Sequence[Mapping[str, object]]) -> Source:
    """A CSV file with a column for each key. Its header is row 1, as in any file."""
    headers = list(dict.fromkeys(key for row in rows for key in row))
    return _csv(name, headers, ([row.get(key) for key in headers] for row in rows))


def from_mapping(name: str, header: str, by_pea: Any) -> Source:
    """A Series's name is its header, since it may state a unit."""
    own = getattr(by_pea, "name", None)
    if not isinstance(own, str) or fold(own) in ("", "pea"):
        return _csv(name, ["pea", header], by_pea.items())
    return _csv(name, ["pea", own], by_pea.items()).with_columns({header: own.strip()})


def from_frame(name: str, frame: Any, *, with_shapes: bool) -> Source:
    """An index counts as columns if it has names. A GeoDataFrame's shapes keep their system."""
    levels = [level for level in frame.index.names if level and level not in frame.columns]
    frame = frame.reset_index(levels) if levels else frame
    if _is_from("geopandas", "GeoDataFrame", frame) and frame.active_geometry_name:
        if with_shapes:
            return _geopackage(name, frame)
        frame = frame.drop(columns=frame.active_geometry_name)
    columns = (frame.iloc[:, at].array for at in range(frame.shape[1]))
    return _csv(name, list(frame.columns), zip(*columns, strict=True))


def _csv(name: str, headers: Sequence[object], rows: Iterable[Iterable[object]]) -> Source:
    out = io.StringIO()
    writer = csv.writer(out, lineterminator="\n")
    writer.writerow(map(_text, headers))
    writer.writerows(map(_text, row) for row in rows)
    return Source(f"{name}.csv", out.getvalue().encode("utf-8-sig", "replace"))


def _geopackage(name: str, frame: Any) -> Source:
    import geopandas

    if frame.crs is None:
        raise InputError(f"The {name} has no coordinate system. Give it one with set_crs.")
    fields = frame.drop(columns=frame.active_geometry_name)
    texts = {_text(key): list(map(_text, column.array)) for key, column in fields.items()}
    if len(texts) < fields.shape[1]:
        raise InputError(f"The {name} has two columns of one name. Rename or drop one.")
    layer = geopandas.GeoDataFrame(texts, geometry=frame.geometry.array)
    out = io.BytesIO()
    try:
        # Under a name of its own, so that a column called fid stays a column.
        layer.to_file(out, driver="GPKG", layer="frame", FID="reconfig39_fid")
    except (RuntimeError, ValueError) as error:
        raise InputError(f"The {name} cannot be read as a layer: {error}") from error
    return Source(f"{name}.gpkg", out.getvalue())


def _text(value: object) -> str:
    """A cell as a person would type it. A float is the decimal that it prints as."""
    if _is_missing(value):
        return ""
    if isinstance(value, list | tuple | set):
        return "; ".join(map(_text, value))
    if isinstance(value, Fraction):
        is_finite = 10 ** value.denominator.bit_length() % value.denominator == 0
        return decimal(value) if is_finite else str(value)
    if isinstance(value, numbers.Real) and not isinstance(value, numbers.Integral):
        return format(Decimal(str(value)), "f").removesuffix(".0")
    if _is_from("shapely", "Geometry", value):
        return str(sys.modules["shapely"].to_wkb(value, hex=True))  # WKT would round it
    return str(value)


def _is_missing(value: object) -> bool:
    if value is None or type(value).__name__ in ("NAType", "NaTType"):
        return True
    return (
        isinstance(value, numbers.Real)
        and not isinstance(value, numbers.Rational)
        and math.isnan(value)
    )
