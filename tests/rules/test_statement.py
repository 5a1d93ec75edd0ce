import random
from collections import Counter

import numpy as np
import pytest

from core.rules.holdings import Claim, bearing_on, tally
from core.rules.licenses import CHANNELS, Area, Band, License, Rectangle
from core.rules.statement import lines

PEOPLE = np.array([1, 10, 100, 1000])
RSA = Area(rectangle=Rectangle(0, 0, 1, 1))


def claim(call_sign, channels, cells=None):
    """The call sign's first letter is the holder. With cells, it is an RSA."""
    bands = tuple(CHANNELS[name] for name in channels.split())
    mask = None if cells is None else np.isin(range(len(PEOPLE)), cells)
    return Claim(License(call_sign[0], Area(1) if cells is None else RSA, bands, call_sign), mask)


def stated(*claims, overlap="net"):
    return {
        line.license.call_sign: (
            line.gross,
            [(d.cause, d.license.call_sign, d.mhz, d.population) for d in line.deductions],
            line.mhz_pops,
        )
        for line in lines(claims, PEOPLE, "A", overlap, estimated=True)
    }


def test_two_rsas_take_the_same_people_once_whatever_their_order():
    claims = [claim("A1", "1-A 1-B"), claim("C1", "1-A 1-B", [1, 2]), claim("B1", "1-A", [2, 3])]
    taken = [("rsa", "B1", 50, 1100), ("rsa", "C1", 50, 10), ("rsa", "C1", 50, 110)]
    assert stated(*claims) == stated(*claims[::-1]) == {"A1": (111_100, taken, 50_100)}
    assert stated(*claims, overlap="sum") == {"A1": (111_100, [], 111_100)}


def test_an_rsa_comes_before_a_repeat():
    found = stated(claim("A2", "1-A"), claim("A1", "1-A"), claim("A3", "1-A", [3]))
    assert found == {
        "A1": (55_550, [("rsa", "A3", 50, 1000)], 5_550),
        "A2": (55_550, [("rsa", "A3", 50, 1000), ("repeat", "A1", 50, 111)], 0),
        "A3": (50_000, [], 50_000),
    }


def test_the_same_people_on_two_channels_are_one_deduction():
    found = stated(claim("A1", "1-A 1-B 2-A"), claim("B1", "1-A 1-B", [2]))
    assert found == {"A1": (166_650, [("rsa", "B1", 100, 100)], 156_650)}


@pytest.mark.parametrize("estimated", [True, False])
def test_only_a_part_of_a_pea_is_ever_an_estimate(estimated):
    claims = [claim("A1", "1-A"), claim("A2", "1-A", [0]), claim("A3", "2-A", [0, 1, 2, 3])]
    whole, part, around = lines(claims, PEOPLE, "A", "net", estimated=estimated)
    assert not whole.is_estimate and not around.is_estimate
    assert part.is_estimate == whole.deductions[0].is_estimate == estimated


def random_claims(rng, size):
    claims = []
    for number in range(rng.randint(1, 7)):
        low = rng.randrange(4)
        bands = (Band(low * 25_000, rng.randint(low + 1, 4) * 25_000),)
        area = rng.choice([Area(1), Area(1, ("08013",)), RSA])
        cells = None if area == Area(1) else np.array([rng.random() < 0.5 for _ in range(size)])
        call_sign = f"{rng.randrange(9)}{number}"
        claims.append(Claim(License(rng.choice("AAB"), area, bands, call_sign), cells))
    return claims


def person_by_person(claims, people):
    """The stated rule, applied to each cell and 25 MHz in turn."""
    taken = Counter()
    for cell, low in np.ndindex(len(people), 4):
        there = [
            c.license
            for c in sorted(claims, key=lambda c: c.license.call_sign)
            if (c.cells is None or c.cells[cell])
            and c.license.bands[0].low <= low * 25_000 < c.license.bands[0].high
        ]
        rsas = [found for found in there if found.area.is_rsa]
        counting = [found for found in rsas or there if found.incumbent == "A"]
        for found in (found for found in there if found.incumbent == "A"):
            if found not in counting:
                taken[found.call_sign, "rsa", rsas[0].call_sign] += 25 * people[cell]
            elif found != counting[0]:
                taken[found.call_sign, "repeat", counting[0].call_sign] += 25 * people[cell]
    return +taken


@pytest.mark.parametrize("overlap", ["net", "sum"])
def test_the_lines_add_up_to_the_holding(overlap):
    rng = random.Random(39)
    for _ in range(400):
        people = np.array([rng.choice([0, 1, 7, 500]) for _ in range(6)])
        claims = random_claims(rng, len(people))
        bearing = bearing_on([c.license for c in claims], "A")
        found = lines(
            [c for c in claims if c.license in bearing], people, "A", overlap, estimated=True
        )
        parts = [part for part in tally(claims, people, overlap) if part.license.incumbent == "A"]
        assert sum(line.mhz_pops for line in found) == sum(part.mhz_pops for part in parts)
        taken = Counter()
        for line in found:
            for d in line.deductions:
                taken[line.license.call_sign, d.cause, d.license.call_sign] += d.mhz_pops
        assert taken == (person_by_person(claims, people) if overlap == "net" else {})
