"""The question that both subset-sum methods take, and the answer that both give."""

from collections.abc import Mapping
from dataclasses import dataclass

Subset = frozenset[int]


@dataclass(frozen=True)
class Task:
    """Find the subsets of least excess, where a subset's excess is its sum less the target.

    A subset with no excess is an *exact fit*.
    """

    sizes: Mapping[int, int]  # by item; each is above zero
    target: int  # above zero, and at most the total of the sizes
    slack: int  # the most excess that is of interest
    keep: int  # list up to this many tied subsets; one more shows that there are too many
    deadline: float  # a time.monotonic() value
    seed: int  # decides which ties are given, where they are too many


@dataclass(frozen=True)
class Found:
    excess: int  # of each subset's sum over the target
    subsets: tuple[Subset, ...]  # none: nothing was found within the slack
    bound: int  # no subset has less excess than this
    proven: bool = True  # no subset is better; or, if there are none here, none is within the slack
    listed: bool = True  # the subsets are all that have this excess
