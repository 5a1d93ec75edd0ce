"""Small holdings where one unit decides, or that take a branch which random ones seldom do."""

from fractions import Fraction

from support import holdings


def case(text):
    """From "T: people*weight …". A unit is a seventh of a weighted MHz-pop."""
    total, blocks = text.split(":")
    peas = [[int(n) for n in f"{block}*1".split("*")[:2]] for block in blocks.split()]
    share = Fraction(int(total), sum(people * weight for people, weight in peas))
    return holdings(*((people, Fraction(weight, 700), share) for people, weight in peas))


TEXTS = [
    # More white space rounds up in a larger PEA: alone, tied, or ahead of a worse choice.
    "92: 97 32 32 32",
    "92: 101 100 32 32 32",
    "113: 118 80 39 39 39",
    "113: 80 60 59 39 39 39",
    "152: 158 80 39 39 39 39",
    "152: 118 80 39 39 39 39",
    # The first ties found lack the heaviest partial PEA.
    "15: 10 10 10 5*2 5*2",
    "15: 10 10 10 10 5*2",
    "95: 50*2 60 40",
    # Two blocks that differ by one unit start to round up in turn.
    "124: 130 7*7 81 50",
    # Each of these tells the rules from a mutant of them.
    "391: 11*2 21 90*2 300 91*2 31*2",
    "87: 4*2 15*2 10 36 2 5*2",
    "507: 180 60 60*2 180 360",
    "305: 10*2 120 40 120*2 180 20",
    "133: 63 21*2 63 77*4 7*4",
    "26: 6 4 6 8 4 3",
    "467: 12*4 23*4 91*2 43 151*2",
    "162: 21*4 180 182",
    "8: 2*4 2*2 20 7*2 4",
    "64: 16 32 8 16 24",
]
CASES = [case(text) for text in TEXTS]
