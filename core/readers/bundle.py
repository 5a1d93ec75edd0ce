"""The tables that ship with the product."""

import csv
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from typing import Literal

from ..paths import DATA
from ..rules.model import Pea

GULF_OF_MEXICO = 416
_ISLAND_AREAS = {
    "AS": "American Samoa",
    "GU": "Guam",
    "MP": "Northern Mariana Islands",
    "VI": "Virgin Islands",
}
# From the roughest to the FCC's own.
Method = Literal["zip areas", "block groups", "points", "blocks", "fcc"]
METHOD_FIELD = "pop_method"  # carries it through an export, so that an estimate stays one


def _rows(name: str) -> list[dict[str, str]]:
    with (DATA / name).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


@cache
def peas() -> Mapping[int, Pea]:
    found = (Pea(int(r["pea"]), r["name"], int(r["population"])) for r in _rows("peas.csv"))
    return {pea.number: pea for pea in found}


@cache
def county_peas() -> Mapping[str, int]:
    return {row["county_fips"]: int(row["pea"]) for row in _rows("pea_counties.csv")}


@cache
def county_names() -> Mapping[str, str]:
    """Each 2010 county's name, such as "Denver County, CO", by FIPS code."""
    return {row["county_fips"]: f"{row['name']}, {row['state']}" for row in _rows("counties.csv")}


@cache
def state_names() -> Mapping[str, str]:
    """By postal code."""
    return {row["code"]: row["name"] for row in _rows("states.csv")} | _ISLAND_AREAS


@cache
def pea_states() -> Mapping[int, frozenset[str]]:
    states: dict[int, frozenset[str]] = {}
    for county, pea in county_peas().items():
        states[pea] = states.get(pea, frozenset()) | {county[:2]}
    return states


@dataclass(frozen=True)
class Town:
    name: str
    longitude: float
    latitude: float
    population: int  # GeoNames' own figure, good for ranking only


@cache
def towns() -> Mapping[int, list[Town]]:
    """Each PEA's towns, largest first."""
    found = defaultdict(list)
    for row in _rows("towns.csv"):
        place = float(row["longitude"]), float(row["latitude"])
        found[int(row["pea"])].append(Town(row["name"], *place, int(row["population"])))
    return dict(found)
