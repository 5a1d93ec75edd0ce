"""Draws a subset with a given sum, nearly uniformly, where they are far too many to list.

Method: sequential importance sampling, with resampling.

1. The smallest items go into a sorted table of all their subset sums.
2. The others are decided one at a time. Each is taken with a probability in proportion to an
   approximate count of the ways to finish, from the subset-sum recurrence on a coarse grid.
3. A try succeeds if the table has exactly the sum that is still needed.
4. Its importance weight is the table's count of that sum over the probability of its path. One of
   several successes is kept in proportion to its weight, by reservoir sampling.

Why it is right: floats set only the probabilities, and every sum is checked in integers. The
weights undo the coarse counts' error as the successes grow, so with three it is nearly uniform.
There is no time limit. After `MOST_STEPS`, a draw that has no success gets None.
"""

from dataclasses import dataclass

import numpy as np

from .arrays import Floats, Ints, Mask

LARGEST_SUM = 1 << 61
TABLE_ITEMS = 20
BINS = 1024
SUCCESSES = 3  # for each draw, to choose among by weight
BATCH = 1 << 14
MOST_STEPS = 30_000_000  # tries × items in one call; a count, so that every machine draws alike


@dataclass(frozen=True)
class Wanted:
    """One row for each draw. A subset counts once for each favored item in it."""

    sums: Ints
    allowed: Mask
    favored: Mask


def subset_sums(sizes: list[int]) -> tuple[Ints, Ints]:
    """Every subset's sum in ascending order, and its mask, with a bit for each item."""
    sums, masks = np.zeros((2, 1), np.int64)
    for bit, size in enumerate(sizes):
        sums = np.concatenate((sums, sums + size))
        order = sums.argsort(kind="stable")  # only merges the two runs
        sums, masks = sums[order], np.concatenate((masks, masks | 1 << bit))[order]
    return sums, masks


def table_items(count: int) -> int:
    return min(TABLE_ITEMS, (count + 1) // 2 + 1, count)


def spacing(sizes: list[int]) -> int:
    """About how many tries one success takes: the gap between the table's sums."""
    few = table_items(len(sizes))
    return (sum(sorted(sizes)[:few]) >> few) + 1


class Sampler:
    def __init__(self, sizes: list[int], usual: Mask) -> None:
        """`usual` marks the items that nearly every draw allows. They are decided last."""
        self.order = np.array(sorted(range(len(sizes)), key=lambda at: (usual[at], -sizes[at])))
        self.sizes = np.array(sizes, np.int64)[self.order]
        self.decided = len(sizes) - table_items(len(sizes))
        self.table, self.masks = subset_sums(self.sizes[self.decided :].tolist())
        self.rest = np.append(np.cumsum(self.sizes[::-1])[::-1], 0)
        # ways[i] counts the ways in which items from i on leave a need in the table's range.
        self.ways = [np.array([0.0, *np.ones(BINS + 1), 0.0])]
        for at in reversed(range(self.decided)):
            needs = np.linspace(0, self.rest[at], BINS + 1)
            after, steps = self.ways[-1][1:-1], np.linspace(0, self.rest[at + 1], BINS + 1)
            both = sum(np.interp(n, steps, after, 0, 0) for n in (needs, needs - self.sizes[at]))
            self.ways.append(np.concatenate(([0], both / np.max(both) + 1e-300, [0])))
        self.ways.reverse()

    def _count(self, at: int, needs: Ints) -> Floats:
        rest = self.rest[at]
        bins = (needs * (BINS / rest) + 1.5).astype(np.int64)
        return self.ways[at].take(bins, mode="clip") * ((needs >= 0) & (needs <= rest))

    def draw(self, wanted: Wanted, rng: np.random.Generator) -> list[Mask | None]:
        """A subset for each draw, or None where none was found."""
        draws = len(wanted.sums)
        allowed, favored = wanted.allowed[:, self.order], wanted.favored[:, self.order]
        kept = np.zeros(allowed.shape, bool)
        successes, weight = np.zeros(draws, int), np.zeros(draws)
        steps, tries = 0, 32
        while len(todo := np.flatnonzero(successes < SUCCESSES)) and steps < MOST_STEPS:
            tries = max(min(2 * tries, BATCH // len(todo)), 8)
            owner = np.repeat(todo, tries)  # the draw that each try is for
            steps += len(owner) * (self.decided + 8)
            owner, taken, weights = self._try(owner, wanted.sums, allowed, rng)
            favorites = (taken & favored[owner]).sum(axis=1)
            weights *= np.where(favored[owner].any(axis=1), favorites, 1)
            weights[(taken & ~allowed[owner]).any(axis=1)] = 0  # the table knows of no exclusions
            for at, chance in zip(np.flatnonzero(weights), rng.random(len(owner)), strict=False):
                draw = owner[at]
                successes[draw] += 1
                weight[draw] += weights[at]
                if chance * weight[draw] <= weights[at]:
                    kept[draw] = taken[at]
        back = np.argsort(self.order)
        return [row[back] if some else None for row, some in zip(kept, successes, strict=True)]

    def _try(
        self, owner: Ints, sums: Ints, allowed: Mask, rng: np.random.Generator
    ) -> tuple[Ints, Mask, Floats]:
        """One try for each entry of `owner`. Gives the successes, with items and weights."""
        needs, weights = sums[owner], np.ones(len(owner))
        taken = np.empty((len(self.sizes), len(owner)), bool)
        always = np.asarray(allowed.all(axis=0))
        for at in range(self.decided):
            skip, take = self._count(at + 1, needs), self._count(at + 1, needs - self.sizes[at])
            if not always[at]:
                take *= allowed[owner, at]
            either = skip + take
            chosen = taken[at] = rng.random(len(owner)) * either < take
            weights *= either / (np.where(chosen, take, skip) + 1e-320)
            needs = needs - chosen * self.sizes[at]
        first, last = self.table.searchsorted(needs), self.table.searchsorted(needs, "right")
        hits = np.flatnonzero((last > first) & (weights > 0))
        masks = self.masks[rng.integers(first[hits], last[hits])]
        bits = masks[:, None] >> np.arange(len(self.sizes) - self.decided) & 1
        items = np.hstack((taken[: self.decided, hits].T, bits.astype(bool)))
        return owner[hits], items, (weights * (last - first))[hits]
