"""Write the fictional sample. From the project's root: python -m data.sample.generate"""

import csv
import random
from collections.abc import Iterator
from fractions import Fraction

from core.output.spreadsheets import csv_text
from core.output.tables import Rows
from core.paths import SAMPLE
from core.readers import bundle
from core.rules.licenses import CHANNELS
from core.text import decimal

FIELDS = (
    "incumbent",
    "call_sign",
    "channels",
    "pea",
    "counties",
    "north",
    "south",
    "west",
    "east",
    "geometry",
)


Licenses = list[tuple[str, dict[str, object]]]  # channels and an area


def rsa(north: float, south: float, west: float, east: float) -> dict[str, object]:
    return {"north": north, "south": south, "west": west, "east": east}


def whole(channels: str, *peas: int) -> Licenses:
    return [(channels, {"pea": pea}) for pea in peas]


REGIONAL: dict[str, Licenses] = {
    # Rectangles in the Northwest and Rockies: a footprint that grows.
    "Alder Wireless": [
        *whole("11-A 11-B", 16, 19, 20, 27),
        ("12-A 12-B", rsa(39.78, 39.68, -105.05, -104.92)),
        ("12-A 12-B", rsa(47.72, 47.52, -122.42, -122.25)),
        ("12-A", rsa(45.60, 45.42, -122.80, -122.50)),
    ],
    # Two half blocks in Texas, which nearly make one.
    "Birch Broadband": [*whole("11-A 11-B 12-A", 8), *whole("11-A", 10)],
    # Only whole blocks, and a license in the Gulf that is worth nothing.
    "Cedar Microwave": whole("11-A 11-B", 9, 13, 21, 29, 416),
    # Half blocks in the Midwest that the 90% rule rounds up.
    "Dogwood Networks": whole("11-A", 3, 12, 14, 17, 25, 31, 37, 38),
    # An RSA across Philadelphia's and New York's PEAs, on channels of the national holder.
    # Its footprint shrinks.
    "Elm Backhaul": [
        ("1-A 1-B", rsa(40.60, 39.85, -75.35, -74.20)),
        (
            "12-A",
            {"geometry": "POLYGON ((-77.2 38.8, -76.9 38.7, -76.4 39.3, -76.7 39.45, -77.2 38.8))"},
        ),
    ],
    # Islands, with an RSA across the 180th meridian.
    "Fir Island Telecom": [
        ("11-A", rsa(21.75, 21.20, -158.35, -157.60)),
        ("11-A 11-B", {"pea": 42, "counties": "15009"}),
        ("11-A", rsa(54.50, 51.00, 172.00, -166.00)),
        *whole("11-A 11-B", 412, 415),
        *whole("11-A", 413, 414),
    ],
    # County partitions in California and the Southwest.
    "Ginkgo Partners": [
        ("13-A 13-B", {"pea": 2, "counties": "06037 06059"}),
        ("13-A", {"pea": 4, "counties": "06001 06075 06081 06085"}),
        ("13-A 13-B 14-A", {"pea": 26, "counties": "32003"}),
        *whole("13-A", 15, 18, 22, 34, 53),
    ],
    # Half blocks in three PEAs of equal weight, so that the FCC must draw the partial one.
    "Ironwood Links": whole("14-B", 49, 50, 51),
}


def national() -> Iterator[tuple[str, dict[str, object]]]:
    """Single channels of the first ten pairs; an odd number leaves half a block."""
    channels = sorted(CHANNELS, key=lambda name: (int(name[:-2]), name))
    rng = random.Random(41)
    for pea in range(1, 413):
        held = 2 * rng.randint(1, 5) + (rng.random() < 0.85)
        for channel in channels[:held]:
            yield channel, {"pea": pea}


def weight(population: int) -> Fraction:
    """The fourth root of the population in millions, to two decimals."""
    return Fraction(round(100 * (population / 10**6) ** 0.25), 100)


def main() -> None:
    with (SAMPLE / "licenses.csv").open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, FIELDS, lineterminator="\n")
        writer.writeheader()
        for name, licenses in {**REGIONAL, "Hawthorn Nationwide": list(national())}.items():
            for number, (channels, area) in enumerate(licenses, 1):
                sign = f"FAKE-{name[0]}{number:04}"
                writer.writerow(
                    {
                        "incumbent": f"Fictional {name}",
                        "call_sign": sign,
                        "channels": channels,
                        **area,
                    }
                )
    weights: Rows = [
        {"pea": pea.number, "weight": decimal(weight(pea.population))}
        for pea in bundle.peas().values()
        if pea.population
    ]
    (SAMPLE / "weights.csv").write_bytes(csv_text(weights).encode())


if __name__ == "__main__":
    main()
