"""Which PEA each census point belongs to.

Guide section 2 overlays the points on the PEAs' boundaries. Ours are generalized, so a point's
county code counts first: a PEA is a set of whole counties.
"""

from collections.abc import Mapping

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely.geometry.base import BaseGeometry

from ..readers import bundle
from ..readers.geography.points import DEGREE, Points
from .regions import Fishnet, projection

NEAR = 10_000.0  # meters


def assign(
    points: Points, boundaries: Mapping[int, BaseGeometry], notices: list[str]
) -> NDArray[np.int16]:
    """Each point's PEA, or 0 for the points that are reported instead."""
    by_county = np.zeros(100_000, np.int16)
    for code, pea in bundle.county_peas().items():
        by_county[int(code)] = pea
    peas = by_county[points.county]
    unknown = (peas == 0) & (points.county > 0)
    if unknown.any():
        notices.append(
            f"Placed by coordinates, for want of a 2010 county code: {points[unknown].describe()}."
        )
    loose = np.flatnonzero(peas == 0)
    if len(loose):
        loose = loose[np.argsort(points.longitude[loose], kind="stable")]
        peas[loose] = _by_place(
            points.longitude[loose] / DEGREE, points.latitude[loose] / DEGREE, boundaries
        )
    if not peas.all():
        notices.append(
            f"Left out, as more than 10 km from every PEA: {points[peas == 0].describe()}."
        )
    return peas


def _by_place(
    longitude: NDArray[np.float64],
    latitude: NDArray[np.float64],
    boundaries: Mapping[int, BaseGeometry],
) -> NDArray[np.int16]:
    """The PEA that holds each point, or else the nearest. Points come in order of longitude."""
    peas = np.zeros(len(longitude), np.int16)
    for pea, shape in sorted(boundaries.items()):
        west, south, east, north = shape.bounds
        span = slice(longitude.searchsorted(west), longitude.searchsorted(east, "right"))
        near = (peas[span] == 0) & (latitude[span] >= south) & (latitude[span] <= north)
        at = np.flatnonzero(near) + span.start
        peas[at[shapely.intersects_xy(shape, longitude[at], latitude[at])]] = pea

    for crs in sorted({projection(pea) for pea in boundaries}):
        left = np.flatnonzero(peas == 0)
        if not len(left):
            break
        members = np.array([pea for pea in sorted(boundaries) if projection(pea) == crs])
        plane = Fishnet(crs)
        parts, owner = shapely.get_parts([boundaries[pea] for pea in members], return_index=True)
        x, y = plane.to_meters(longitude[left], latitude[left])
        finite = np.isfinite(x + y)
        point, part = shapely.STRtree(plane.project(parts)).query_nearest(
            shapely.points(x[finite], y[finite]), max_distance=NEAR, all_matches=False
        )
        peas[left[finite][point]] = members[owner[part]]
    return peas
