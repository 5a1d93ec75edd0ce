"""What a user should know about a finished build."""

from collections.abc import Collection, Mapping

import numpy as np
from shapely.geometry.base import BaseGeometry

from ..readers import bundle
from ..readers.geography.geoids import FAR_DEGREES
from ..readers.geography.points import DEGREE, Points
from ..rules.cells import Ints
from ..text import pea_list
from .database import BuiltPea


def far_points(
    points: Points, members: Mapping[int, Ints], outlines: Mapping[int, BaseGeometry]
) -> list[str]:
    """A county code outranks coordinates, which could hide a mistyped one."""
    far = [np.zeros(0, np.int64)]
    for pea, at in members.items():
        west, south, east, north = outlines[pea].bounds
        x, y = points.longitude[at] / DEGREE, points.latitude[at] / DEGREE
        beyond = np.maximum.reduce([west - x, x - east, south - y, y - north])
        far.append(at[(beyond > FAR_DEGREES) & (points.population[at] > 0)])
    strays = points[np.concatenate(far)]
    if not len(strays):
        return []
    return [f"Far from the county's PEA, and put in its nearest cell: {strays.describe()}."]


def differences(built: list[BuiltPea], refined_before: set[int]) -> list[str]:
    """Totals that are not the official ones, and census data that a build replaced."""
    records = [one.record for one in built]
    measured = [record for record in records if record.method != "zip areas"]
    notices = []
    for record in measured:
        pea = bundle.peas()[record.pea]
        if record.population != pea.population:
            notices.append(
                f"{pea.label} has {record.population:,} people in this grid; its official "
                f"population is {pea.population:,}."
            )
    if measured:
        exact = len(measured) - len(notices)
        notices.append(
            f"{exact} of {len(measured)} PEAs with supplied data match their official total."
        )
    if lost := refined_before & {r.pea for r in records if r.method == "zip areas"}:
        notices.append(
            f"{pea_list(lost)} had census data, and went back to the approximate default."
        )
    return notices


def losses(
    built: Collection[int], possible: Collection[int], dropped: Collection[int], *, damaged: bool
) -> list[str]:
    """What the earlier grid had, or may have had, that the new one lacks."""
    if dropped:
        return [f"The new grid lacks {pea_list(dropped)}, which the earlier one had."]
    if not damaged:
        return []
    notices = [
        "The earlier grid was damaged, so nothing was kept from it: "
        "no other PEA, census data or boundaries."
    ]
    if len(built) < len(possible):
        notices.append(
            f"The new grid has only {pea_list(built)}. For the whole country, build it again "
            "without --pea."
        )
    return notices
