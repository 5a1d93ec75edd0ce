"""Failures of GDAL to write a layer, as an error that a user can act on."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import pyogrio
from pyogrio.errors import DataLayerError, DataSourceError

from ..errors import InputError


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
