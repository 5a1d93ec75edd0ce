"""Blocks taken and free, and today's channels."""

from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest
from support import holdings, solve

from core.planning.band import Participant, Share, channel_shares, uses
from core.rules.holdings import Claim
from core.rules.licenses import CHANNELS, Area, Band, License, Rectangle


def participant(*blocks, firmness="firm", name="A"):
    held = replace(holdings(*((100, 1, n) for n in blocks)), incumbent=name)
    return Participant(held, 1, solve(held, 0, 10), firmness)


def test_a_kept_partial_block_takes_a_block_and_a_relinquished_one_does_not():
    keeps = participant("2.5")
    gives = replace(keeps, result=replace(keeps.result, relinquished=True))
    (use,) = uses([keeps, gives], [1])
    assert (use.whole_blocks, use.partial_blocks, use.free) == (4, 1, 9)
    assert (keeps.given_up, gives.given_up) == (0, 5_000)


def test_option_3_gives_up_everything():
    leaves = replace(participant("2.5", 1), option=3, result=None, firmness=None)
    assert leaves.given_up == 35_000
    assert [use.shares for use in uses([leaves], [1, 2])] == [(), ()]


def test_the_worst_come_first_and_then_those_that_could_be():
    full = participant(14, 15, 16, 14, 3)
    doubtful = replace(participant(0, 0, 0, "0.5"), option=2, result=None, firmness=None)
    doubtful = replace(
        doubtful, holdings=replace(doubtful.holdings, peas=doubtful.holdings.peas[3:])
    )
    found = uses([full, doubtful], range(1, 7))
    assert [(use.pea, use.free, use.could_be_over) for use in found] == [
        (3, -2, False),
        (2, -1, False),
        (4, 0, True),
        (1, 0, False),
        (5, 11, False),
        (6, 14, False),
    ]


@pytest.mark.parametrize(
    ("firmness", "most"), [("firm", [0, 0, 1]), ("tied", [0, 1, 1]), ("fragile", [1, 1, 1])]
)
def test_what_a_draw_or_a_count_could_add(firmness, most):
    # T is one small block, which either of the small PEAs can take.
    held = holdings((1000, 1, "0.02"), (100, 1, "0.4"), (100, 1, "0.4"))
    result = replace(solve(held, 0, 10), raised=frozenset({3}))
    assert [Participant(held, 1, result, firmness).most(h) for h in held.peas] == most


def test_channels_by_holder():
    rsa = Area(rectangle=Rectangle(0, 0, 1, 1))
    one, two = CHANNELS["1-A"], CHANNELS["2-A"]
    claims = [
        Claim(License("A", Area(1), (Band(one.low, two.low + 10_000),)), None),
        Claim(License("B", rsa, (one,)), np.array([True, False])),
        Claim(License("C", Area(1)), None),
    ]
    shares = channel_shares(claims, np.array([30, 70]), "net")
    assert {(s.channel, s.incumbent): s.share for s in shares} == {
        ("1-A", "A"): Fraction(7, 10),
        ("1-A", "B"): Fraction(3, 10),
        ("2-A", "A"): Fraction(1, 5),
        ("", "C"): 1,
    }


def test_a_firm_partial_block_counts_toward_the_most():
    (use,) = uses([participant("2.5", name="B")], [1])
    (share,) = use.shares
    assert (share, share.taken) == (Share("B", 2, Fraction(1, 2), 3), 3)
    assert Share("B", 2, Fraction(0), 3).taken == 2


def test_a_full_pea_comes_no_sooner_than_one_with_room():
    assert [use.pea for use in uses([participant(3, 14)], [2, 1])] == [1, 2]


def test_only_option_2_with_no_result_is_unresolved():
    done = participant("2.5")
    participants = [
        replace(done, option=2),
        *(replace(done, option=n, result=None) for n in (2, 3)),
    ]
    assert [s.is_unresolved for s in participants] == [False, True, False]


def test_a_holders_licenses_on_a_channel_add_up_under_the_reading_asked_for():
    rsa, channel = Area(rectangle=Rectangle(0, 0, 1, 1)), (CHANNELS["1-A"],)
    claims = [
        Claim(License("A", Area(1), channel), None),
        Claim(License("A", rsa, channel), np.array([True, False])),
    ]
    for overlap, share in (("net", 1), ("sum", Fraction(13, 10))):
        assert [s.share for s in channel_shares(claims, np.array([30, 70]), overlap)] == [share]
