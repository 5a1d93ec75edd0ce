"""Published cells and internal points (guide section 2), in place of building ours."""

from collections import Counter
from collections.abc import Collection, Sequence
from typing import get_args

import geopandas
import numpy as np
import pandas as pd
import shapely

from ..errors import InputError
from ..progress import Progress
from ..readers import bundle
from ..readers.bundle import Method
from ..readers.geography.boundaries import polygons
from ..readers.geography.fcc_grid import Features
from ..readers.layers import frames
from ..readers.source import Problems
from ..rules.cells import Cells, Floats, Ints
from ..text import listing, pea_list
from .database import BuiltPea
from .mesh import Mesh
from .numbering import Numbering, number
from .regions import SIDE, TOLERANCE, Fishnet, Shapes, projection

_UNROUNDED = 1e-6  # meters: the tolerance for a file whose corners are exact
_ELSEWHERE = 100.0  # meters between a point and its cell that no rounding or datum explains


def import_grid(
    cell_layers: Sequence[Features],
    point_layers: Sequence[Features],
    peas: Collection[int] | None,
    notices: list[str],
    progress: Progress,
) -> list[BuiltPea]:
    points = _Points(point_layers)
    groups = [
        (layer, int(pea), rows)
        for layer in cell_layers
        for pea, rows in layer.frame.groupby("pea").indices.items()
    ]
    if twice := [pea for pea, times in Counter(pea for _, pea, _ in groups).items() if times > 1]:
        raise InputError(f"PEA {min(twice)} is in more than one --fcc-grid file. Give it once.")
    built, turned = [], []
    for done, (layer, pea, rows) in enumerate(groups, 1):
        if (peas is None or pea in peas) and pea != bundle.GULF_OF_MEXICO:
            one, numbering = _import_pea(layer, pea, layer.cells(rows), points)
            built.append(one)
            if numbering.is_turned:
                turned.append(pea)
        progress("Importing the cells", done / len(groups))
    points.refuse_leftovers(peas)
    if turned:
        notices.append(
            f"The rows or columns of {pea_list(turned)} run the other way in the file. Here rows "
            "count from bottom to top, and columns from left to right."
        )
    if ours := [one.record.pea for one in built if one.record.method != "fcc"]:
        notices.append(
            f"The cells of {pea_list(ours)} were exported by reconfig39, and are not the FCC's. "
            "They keep the labels of the grid that they came from."
        )
    return built


class _Points:
    """All the internal points. Each goes to one cell."""

    def __init__(self, layers: Sequence[Features]) -> None:
        self._layers = layers
        self._all = pd.concat(
            [layer.frame.assign(layer=at) for at, layer in enumerate(layers)], ignore_index=True
        )
        self._free = np.ones(len(self._all), bool)
        self._by_pea = self._all.groupby("pea").indices if "pea" in self._all else None

    def free_for(self, pea: int) -> pd.DataFrame:
        if self._by_pea is None:
            return self._all[self._free]
        rows = self._by_pea.get(pea, np.zeros(0, np.int64))
        return self._all.iloc[rows[self._free[rows]]]

    def take(self, rows: Ints) -> pd.DataFrame:
        self._free[rows] = False
        return self._all.iloc[rows]

    def files(self, points: pd.DataFrame) -> list[str]:
        return [self._layers[at].file for at in points["layer"].unique()]

    def refuse_leftovers(self, peas: Collection[int] | None) -> None:
        """People whose point has no cell would be lost."""
        left = self._free & (self._all["population"] > 0)
        if peas is not None:
            left &= self._all["pea"].isin(peas) if "pea" in self._all else False
        for at, strays in self._all[left].groupby("layer"):
            problems = Problems(self._layers[at].name, "feature")
            for feature, people in zip(strays["feature"], strays["population"], strict=True):
                cause = f"this point, with {people:,} people, has no cell of its own"
                problems.add(feature, "", cause)
            problems.raise_any()


def _import_pea(
    layer: Features, pea: int, group: geopandas.GeoDataFrame, points: _Points
) -> tuple[BuiltPea, Numbering]:
    crs = _working_crs(pea, group)
    shapes = frames.in_crs(layer.name, group, crs).to_numpy().copy()
    broken = ~shapely.is_valid(shapes)
    shapes[broken] = [polygons(shape) for shape in shapes[broken]]
    features = group["feature"].to_numpy()
    given = None
    if "row" in group and "col" in group:
        given = group["row"].to_numpy(np.int64), group["col"].to_numpy(np.int64)
    numbering = number(layer.name, pea, features, shapes, crs, given)
    order = _in_order(layer.name, pea, features, numbering)
    mesh = _mesh(shapes, numbering, order)

    own = points.take(_pair(layer.name, group, shapes, mesh.fishnet, points.free_for(pea))[order])
    people = own["population"].to_numpy(np.int64)
    cells = Cells(pea, mesh.row, mesh.col, people, own["lat"].to_numpy(), own["lon"].to_numpy())
    source = listing(dict.fromkeys([layer.file, *points.files(own)]))
    return BuiltPea.of(mesh, cells, _method(group, own), source), numbering


def _working_crs(pea: int, group: geopandas.GeoDataFrame) -> str:
    """The file's own projection if it is in meters, since its squares are square there."""
    is_metric = group.crs.is_projected and group.crs.axis_info[0].unit_name == "metre"
    if is_metric and not group.crs.equals(projection(pea), ignore_axis_order=True):
        return group.crs.to_wkt()
    return projection(pea)


def _method(cells: pd.DataFrame, points: pd.DataFrame) -> Method:
    """The roughest that either layer states. The FCC's files state none."""
    stated = {
        text for part in (cells, points) if "method" in part for text in part["method"].unique()
    }
    return next((method for method in get_args(Method) if method in stated), "fcc")


def _in_order(name: str, pea: int, features: Ints, numbering: Numbering) -> Ints:
    order = np.lexsort((numbering.col, numbering.row))
    repeats = (np.diff(numbering.row[order]) == 0) & (np.diff(numbering.col[order]) == 0)
    problems = Problems(name, "feature")
    for at in np.flatnonzero(repeats):
        first, second = features[order[at : at + 2]]
        problems.add(second, "", f"it repeats the square of feature {first} in PEA {pea}")
    problems.raise_any()
    return order


def _mesh(shapes: Shapes, numbering: Numbering, order: Ints) -> Mesh:
    """A cell that fills its square needs no shape of its own."""
    net = numbering.fishnet
    overhang = numbering.overhang(shapely.bounds(shapes))
    tolerance = _UNROUNDED if overhang.max() <= _UNROUNDED else TOLERANCE
    plain = (overhang <= tolerance) & (shapely.area(shapes) > SIDE * (SIDE - tolerance / 10))
    border = np.flatnonzero(~plain[order])

    def onto_fishnet(xy: Floats) -> Floats:
        # Rounding in the file would otherwise leave hairline gaps in a dissolved footprint.
        lines = np.rint((xy - (net.x, net.y)) / SIDE) * SIDE + (net.x, net.y)
        return np.where(abs(xy - lines) < max(tolerance / 100, _UNROUNDED), lines, xy)

    clipped = shapely.transform(shapes[order][border], onto_fishnet)
    broken = ~shapely.is_valid(clipped)
    clipped[broken] = [polygons(shape) for shape in clipped[broken]]
    return Mesh(net, numbering.row[order], numbering.col[order], border, clipped)


def _pair(
    name: str, group: pd.DataFrame, shapes: Shapes, net: Fishnet, candidates: pd.DataFrame
) -> Ints:
    """Each cell's point, by id if both layers have one and else by place."""
    x, y = net.to_meters(candidates["lon"].to_numpy(), candidates["lat"].to_numpy())
    has_ids = "id" in group and "id" in candidates
    if has_ids:
        first = np.flatnonzero(~candidates["id"].duplicated())
        found = pd.Index(candidates["id"].iloc[first]).get_indexer(group["id"])
        taken = np.append(first, -1)[found]
    else:
        taken = _inside(shapes, x, y)
    features = group["feature"].to_numpy()
    problems = Problems(name, "feature")
    advice = "Check that the points are this grid's" if has_ids else "Try --column id=FIELD"
    for feature in features[(taken < 0) | pd.Series(taken).duplicated().to_numpy()]:
        problems.add(feature, "", f"this cell has no internal point of its own. {advice}")
    problems.raise_any()
    west, south, east, north = shapely.bounds(shapes).T
    beyond = np.max([west - x[taken], x[taken] - east, south - y[taken], y[taken] - north], axis=0)
    for feature in features[beyond > _ELSEWHERE]:
        problems.add(feature, "", f"the point with this cell's id lies outside it. {advice}")
    problems.raise_any()
    return candidates.index.to_numpy()[taken]


def _inside(shapes: Shapes, x: Floats, y: Floats) -> Ints:
    """For each cell, the index of the point in it, or -1."""
    west, south, east, north = shapely.total_bounds(shapes) + np.array([-1, -1, 1, 1]) * TOLERANCE
    near = np.flatnonzero((x >= west) & (x <= east) & (y >= south) & (y <= north))
    dots = shapely.points(x[near], y[near])
    cell, dot = shapely.STRtree(dots).query(shapes, "dwithin", TOLERANCE)
    # A point on an edge is near two cells. Each cell takes the one deepest inside it.
    depth = shapely.distance(shapely.boundary(shapes[cell]), dots[dot])
    depth *= np.where(shapely.intersects(shapes[cell], dots[dot]), 1, -1)
    order = np.argsort(depth, kind="stable")
    taken = np.full(len(shapes), -1)
    taken[cell[order]] = near[dot[order]]
    return taken
