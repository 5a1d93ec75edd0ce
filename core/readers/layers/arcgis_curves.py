"""ArcGIS's true curves, such as its buffers have, as chords."""

import cmath
import math
from collections.abc import Callable
from typing import Any

import numpy as np

from .. import limits

_STEP = math.radians(0.5)  # as GDAL is set to cut a GeoPackage's curves
_BEZIER_STEPS = 200
_OFF_CURVE = 1e-3  # of the radius: what rounding could do to an arc's end


class Chords:
    """Straightens one file's curves. A few bytes make hundreds of vertices, so it counts them.

    A circle given by two points has no direction, and is taken as an outline.
    """

    def __init__(self, name: str) -> None:
        self._name, self._made = name, 0

    def along(self, path: list[Any]) -> list[list[float]]:
        points: list[complex] = []
        for step in path:
            if isinstance(step, dict):
                ((kind, (end, *rest)),) = step.items()
                between = _CURVES[kind](points[-1], _point(end), *rest)
                self._made += len(between)
                limits.enforce(self._name, self._made, limits.VERTICES, "vertices")
                points += [*between, _point(end)]
            else:
                points.append(_point(step))
        return [[point.real, point.imag] for point in points]


def _point(position: list[float]) -> complex:
    return complex(position[0], position[1])


def _bezier(start: complex, end: complex, first: list[float], second: list[float]) -> list[complex]:
    t = np.linspace(0, 1, _BEZIER_STEPS + 1)[1:-1]
    s = 1 - t
    return [*(s**3 * start + 3 * s * t * (s * _point(first) + t * _point(second)) + t**3 * end)]


def _through(start: complex, end: complex, interior: list[float]) -> list[complex]:
    """A circular arc by three points. If it is closed, the interior one is across from its end."""
    u, v = _point(interior) - start, end - start
    if v == 0:
        center = start + u / 2
        return _arc(start, end, [center.real, center.imag], 0, True)
    turn = (u.conjugate() * v).imag
    if abs(turn) <= 1e-9 * abs(u) * abs(v):
        return []
    center = start + (abs(u) ** 2 * v - abs(v) ** 2 * u) / (2j * turn)
    return _arc(start, end, [center.real, center.imag], 0, turn < 0)


def _arc(
    start: complex,
    end: complex,
    center: list[float],
    minor: int,
    clockwise: int,
    rotation: float = 0,
    axis: float | None = None,
    ratio: float = 1,
) -> list[complex]:
    """An arc of a circle or an ellipse, found on the unit circle that the ellipse is drawn from."""
    middle = _point(center)
    if start == end and minor:
        return []
    major = cmath.rect(axis or abs(start - middle), rotation)

    def on_unit_circle(point: complex) -> complex:
        turned = (point - middle) / major
        return complex(turned.real, turned.imag / ratio)

    first = on_unit_circle(start)
    last = on_unit_circle(end)
    if not all(abs(abs(z) - 1) < _OFF_CURVE for z in (first, last)):
        raise ValueError("an arc's ends are not on its curve: densify it")
    way = -1 if clockwise else 1
    sweep = math.tau if start == end else way * cmath.phase(last / first) % math.tau
    angles = cmath.phase(first) + way * np.linspace(0, sweep, math.ceil(sweep / _STEP) + 1)[1:-1]
    return [*(middle + major * (np.cos(angles) + 1j * ratio * np.sin(angles)))]


_CURVES: dict[str, Callable[..., list[complex]]] = {"a": _arc, "b": _bezier, "c": _through}
