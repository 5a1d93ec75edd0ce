"""Repairs and rankings keep the pins, or none exists. Both are held to brute force."""

import itertools
import random
from decimal import Decimal
from fractions import Fraction

import pytest
from support import best_choices, holdings, subsets

from core.planning.ranking import rank_partials
from core.planning.repair import NoRepair, repair
from core.rules.model import Pins, Proposal
from core.rules.option2 import check
from core.study.proposals import repaired


def pinned_case(rng):
    people = [rng.randint(2, rng.choice([5, 24])) for _ in range(rng.randint(2, 4))]
    held = holdings(*((n, "0.01", Fraction(rng.randrange(1, n), n)) for n in people))
    kinds = {pea: rng.choice(["up", "down", "", "", ""]) for pea in held.by_pea}
    partial = rng.choice([None, rng.choice(list(kinds))])
    up, down = (
        frozenset(pea for pea in kinds if kinds[pea] == kind and pea != partial)
        for kind in ("up", "down")
    )
    return held, Pins(up, down, partial)


def obeys(pins, result):
    if not result or any(result.blocks(pea) != 1 for pea in pins.up):
        return False
    if any(result.blocks(pea) for pea in pins.down):
        return False
    if not pins.partial:
        return True
    if result.kept_partial:
        return result.partial_pea == pins.partial
    block = result.holdings.by_pea[pins.partial].block_value
    return result.blocks(pins.partial) == 1 and 10 * result.white_space <= block


def fewest_changes(held, asked, pins):
    """Try every way to write each row. A new decimal stands for no more than `partial` does."""
    counts = []
    for rows in itertools.product(*({row, Decimal(0), Decimal(1), None} for row in asked.values())):
        written = dict(zip(asked, rows, strict=True))
        if rows.count(None) < 2 and obeys(pins, check(held, Proposal("A", written)).result):
            counts.append(sum(written[pea] != asked[pea] for pea in asked))
    return min(counts, default=None)


@pytest.mark.parametrize("seed", range(4))
def test_a_repair_has_the_fewest_changes_that_keep_the_pins(seed):
    rng = random.Random(seed)
    for _ in range(150):
        held, pins = pinned_case(rng)
        rows = [None, None, *map(Decimal, ["0", "0", "1", "1", "1", "7", "0.9", "0.95"])]
        asked = {pea: rng.choice([*rows, Decimal(rng.randint(1, 8)) / 10]) for pea in held.by_pea}
        fewest = fewest_changes(held, asked, pins)
        if fewest is None:
            with pytest.raises(NoRepair):
                repair(held, Proposal("A", asked), pins)
            continue
        offer = repair(held, Proposal("A", asked), pins)
        assert obeys(pins, offer.result)
        assert (len(offer.changed), offer.proven) == (fewest, True)


@pytest.mark.parametrize(
    ("first", "total", "blocks"),
    [(None, 195, 1), (Decimal("0.9"), 195, 1), (None, 200, 1), (None, 100, 0)],
)
def test_a_row_written_as_partial_stays_beside_a_partial_pin_if_it_ends_whole(first, total, blocks):
    held = holdings(*((n, "0.01", "0.5") for n in (100, 100, 300))).with_total(Fraction(total))
    offer = repair(held, Proposal("A", {1: first, 2: Decimal(1), 3: Decimal(1)}), Pins(partial=2))
    assert (offer.changed, offer.proven) == ((3,), True)
    assert [offer.result.blocks(pea) for pea in (1, 2, 3)] == [blocks, 1, 0]


def test_among_equal_repairs_the_pinned_pea_is_the_partial_one():
    # Either row can stay as it is written, while the other goes up.
    held = holdings(*[(100, "0.01", "0.975")] * 2)
    offer = repair(held, Proposal("A", {1: None, 2: None}), Pins(partial=2))
    assert (offer.changed, offer.result.partial_pea) == ((1,), 2)


def test_a_repair_that_runs_out_of_steps_still_keeps_the_pins(monkeypatch):
    monkeypatch.setattr("core.planning.repair.PROOF_STEPS", 0)
    # PEA 1 is so small that the others must come to within one unit of T.
    people = [1, 200, 190, 181, 173, 166, 160, 155, 151, 148, 97, 64]
    held = holdings(*((n, "0.01", "0.5") for n in people)).with_total(Fraction(1579, 2))
    pins = Pins(partial=1)
    with pytest.raises(NoRepair):
        repair(held, Proposal("A", {}), pins)
    offer = repaired(held, Proposal("A", {}), pins)
    assert (offer.result.blocks(1), offer.proven) == (Fraction(1, 2), False)


@pytest.mark.parametrize("seed", range(4))
def test_each_row_of_a_ranking_has_the_least_white_space_that_keeps_the_pins(seed):
    rng = random.Random(seed)
    for _ in range(50):
        held, pins = pinned_case(rng)
        size = {h.pea: h.block_value for h in held.peas}
        ranked = rank_partials(held, 10, pins)
        for choice in ranked:
            pea = choice.holding.pea
            spaces = [
                space
                for raised in subsets(size.keys() - pins.down)
                if raised >= pins.up | {pea} and pins.partial in (None, pea)
                if 0 <= (space := sum(size[p] for p in raised) - held.fractional_value) < size[pea]
                if pea not in pins.up or 10 * space <= size[pea]
            ]
            assert (choice.result and choice.result.white_space) == min(spaces, default=None)
            assert not choice.result or obeys(pins, choice.result)
        assert bool(ranked[0].result) == bool(best_choices(held, pins.up, pins.down, pins.partial))
