import itertools
import random
from decimal import Decimal
from fractions import Fraction

import pytest
from support import holdings, subsets

from core.planning.repair import _FlipSearch, repair
from core.rules.model import Proposal
from core.rules.option2 import check


def fewest_changes(held, asked):
    """Try every way to rewrite no row, then one row, and so on."""
    for count in range(len(asked) + 1):
        for peas in itertools.combinations(asked, count):
            for rows in itertools.product([Decimal(0), Decimal(1), None], repeat=count):
                if rows.count(None) > 1:
                    continue
                if check(held, Proposal("A", asked | dict(zip(peas, rows, strict=True)))).result:
                    return count
    return None


@pytest.mark.parametrize("seed", range(4))
def test_the_fewest_changes_where_one_unit_decides(seed):
    rng = random.Random(seed)
    for _ in range(25):
        people = [rng.randint(2, rng.choice([5, 24])) for _ in range(rng.randint(2, 5))]
        held = holdings(*((n, "0.01", Fraction(rng.randrange(1, n), n)) for n in people))
        asked = {pea: Decimal(rng.choice([0, 0, 0, 1, 1, 1, 7])) for pea in held.by_pea}
        asked[1] = rng.choice([asked[1], None, Decimal(rng.randint(1, 9)) / 10])
        offer = repair(held, Proposal("A", asked))
        assert (len(offer.changed), offer.proven) == (fewest_changes(held, asked), True)
        assert check(held, offer.proposal).result == offer.result


def test_a_row_that_is_not_held_goes_to_nothing():
    offer = repair(holdings((10, 1, "0.5")), Proposal("A", {1: None, 9: Decimal(1)}))
    assert (offer.proposal.blocks, offer.proven) == ({1: None, 9: 0}, True)


@pytest.mark.parametrize(("second", "partial"), [("0.9", 2), ("7", 1)])
def test_among_equal_repairs_the_incumbents_partial_pea_comes_before_the_fccs(second, partial):
    # Both rows must change. T = 420 leaves less white space in PEA 1.
    held = holdings((10, 1, "0.2"), (11, 1, "0.2"))
    offer = repair(held, Proposal("A", {1: Decimal(7), 2: Decimal(second)}))
    assert (offer.changed, offer.result.partial_pea) == ((1, 2), partial)


@pytest.mark.parametrize(("blocks", "stands"), [("0.5", True), ("0.95", False)])
def test_an_offer_to_relinquish_lapses_when_its_block_rounds_up(blocks, stands):
    offer = repair(holdings((10, 1, blocks)), Proposal("A", {1: Decimal("0.1")}, relinquish=True))
    assert (offer.proposal.relinquish, offer.withdrawn) == (stands, () if stands else (1,))


def test_a_repair_that_claims_a_proof_has_the_fewest_changes_however_few_its_steps(monkeypatch):
    monkeypatch.setattr("core.planning.repair.PROOF_STEPS", 0)
    # Every row must change but the first, which can stay only if others come to T - 3.
    people = [10, 200, 190, 181, 173, 166, 160, 155, 151, 148]
    held = holdings(*((n, "0.01", "0.5") for n in people))
    asked = dict.fromkeys(held.by_pea, Decimal(7)) | {1: Decimal("0.3000")}
    for total in range(600, 720, 7):
        offer = repair(held.with_total(Fraction(total)), Proposal("A", asked))
        can_stay = any(sum(some) == total - 3 for some in subsets(people[1:]))
        assert len(offer.changed) == 10 - can_stay or not offer.proven


def test_a_raised_row_stays_where_it_can_round_up(monkeypatch):
    monkeypatch.setattr("core.planning.repair.CHOICE_STEPS", 0)  # take the first found
    held = holdings((100, 1, "0.9"), (10, 1, "0.1"))
    offer = repair(held, Proposal("A", {1: Decimal(1), 2: Decimal(7)}))
    assert offer.proposal.blocks == {1: 1, 2: 0}


def test_one_unfinished_search_is_enough_to_lose_the_proof(monkeypatch):
    run = _FlipSearch.run
    monkeypatch.setattr(_FlipSearch, "run", lambda s, n, steps: run(s, n, n and steps))
    offer = repair(holdings(*[(10, 1, "0.5")] * 6), Proposal("A", {}))
    assert (len(offer.changed), offer.proven) == (3, False)
