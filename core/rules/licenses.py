"""What a license is: an area, and frequencies within it (guide section 2)."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

# Frequencies are whole kHz, so that a part of a channel stays exact.
CHANNEL_KHZ = 50_000
LOWEST_KHZ = 38_600_000
HIGHEST_KHZ = 40_000_000


class Band(NamedTuple):
    low: int
    high: int

    def __str__(self) -> str:
        return _NAMES.get(self) or f"{self.low / 1000:.8g}-{self.high / 1000:.8g} MHz"


def _channels(side: str, lowest: int) -> dict[str, Band]:
    lows = range(lowest, lowest + 14 * CHANNEL_KHZ, CHANNEL_KHZ)
    return {f"{n}-{side}": Band(low, low + CHANNEL_KHZ) for n, low in enumerate(lows, 1)}


# Today's 28 channels are 14 pairs, 700 MHz apart.
CHANNELS = _channels("A", LOWEST_KHZ) | _channels("B", LOWEST_KHZ + 700_000)
_NAMES = {band: name for name, band in CHANNELS.items()}


class Rectangle(NamedTuple):
    """Degrees. West is greater than east only across the 180th meridian."""

    west: float
    south: float
    east: float
    north: float

    def parts(self) -> list["Rectangle"]:
        if self.west <= self.east:
            return [self]
        return [self._replace(east=180.0), self._replace(west=-180.0)]


@dataclass(frozen=True)
class Area:
    """A PEA, a part of one (counties or a polygon), or with no PEA a rectangular service area."""

    pea: int | None = None
    counties: tuple[str, ...] = ()
    rectangle: Rectangle | None = None
    polygon: bytes | None = None  # WKB in degrees
    without: tuple["Area", ...] = ()

    @property
    def is_rsa(self) -> bool:
        return self.pea is None

    @property
    def is_whole_pea(self) -> bool:
        return not (self.counties or self.rectangle or self.polygon or self.without)

    @property
    def kind(self) -> str:
        if self.is_rsa:
            return "RSA" if self.rectangle else "Polygon"
        if self.is_whole_pea:
            return "Whole PEA"
        return "Counties" if self.counties and not self.without else "Partition"


class Stated(NamedTuple):
    """The population that a file gives for an area that a license includes or excludes."""

    area: Area
    name: str
    population: int
    census: str  # its year, if given


@dataclass(frozen=True)
class License:
    incumbent: str
    area: Area
    bands: tuple[Band, ...] = ()  # ◆ none: 50 MHz that overlaps nothing
    call_sign: str = ""
    place: str = ""  # where in its file, such as "row 7"
    frn: str = ""
    stated: tuple[Stated, ...] = field(default=(), compare=False)

    @property
    def label(self) -> str:
        return self.call_sign or self.place

    @property
    def channels(self) -> str:
        return " ".join(map(str, self.bands))

    @property
    def khz(self) -> int:
        return sum(band.high - band.low for band in self.bands) or CHANNEL_KHZ


def labels(licenses: Iterable[License]) -> tuple[str, ...]:
    """Each once, though a license may have several areas."""
    return tuple(dict.fromkeys(found.label for found in licenses))
