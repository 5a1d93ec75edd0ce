import math
import random
from fractions import Fraction
from functools import cache
from itertools import product

import pytest
from rules.rare import case
from support import holdings, random_holdings, solve, subsets

from core.planning import best as module
from core.planning.best import NoneInTime, best, score
from core.rules.model import Pins, Proposal, Reconfiguration
from core.rules.option2 import check
from core.search import beam_search

GOALS = ("worth", "blocks", "markets", "mhz-pops", "values")


def every_proposal(held, goal, values, pins, clearance):
    """Each acceptable (A, p), with its place: the score negated, then the FCC's order."""
    size = {h.pea: 100 * h.population * h.weight for h in held.peas if h.fraction}
    target = sum(held.by_pea[pea].fraction * size[pea] for pea in size)
    each = {
        h.pea: {"worth": 100 * h.population * h.weight, "mhz-pops": 100 * h.population}.get(
            goal, values.get(h.pea, 0)
        )
        for h in held.peas
    }

    def total(raised, partial_pea=None, lost=0):
        blocks = {h.pea: h.whole_blocks + (h.pea in raised) for h in held.peas}
        if lost:
            blocks[partial_pea] -= lost
        if goal == "blocks":
            return sum(map(int, blocks.values()))
        if goal == "markets":
            return sum(n >= 1 for n in blocks.values())
        return sum(n * each[pea] for pea, n in blocks.items())

    places = {}
    for raised in subsets(size):
        y = sum(size[pea] for pea in raised) - target
        needed = {*pins.up, *filter(None, [pins.partial])}
        if y < clearance or not raised >= needed or raised & pins.down:
            continue
        if y == 0:
            places[raised, None] = (-total(raised), False, 0, 0)
            continue
        for p in [pins.partial] if pins.partial else raised:
            weight = held.by_pea[p].weight
            if y + clearance <= size[p] / 10:
                places[raised, p] = (-total(raised), False, y, -weight)
            elif size[p] / 10 < y < size[p] - clearance and p not in pins.up:
                places[raised, p] = (-total(raised, p, y / size[p]), True, y, -weight)
    return places


def random_pins(rng, held):
    peas = [h.pea for h in held.fractional]
    rng.shuffle(peas)
    if rng.random() >= 0.5:
        return Pins()
    up, down = rng.randint(0, 2), rng.randint(0, 2)
    partial = peas.pop() if rng.random() < 0.5 else None
    return Pins(frozenset(peas[:up]), frozenset(peas[up : up + down]), partial)


def in_units(rng, most):
    """Holdings where one unit decides, and many proposals tie."""
    top = rng.choice([3, 12, 40])
    peas = [
        (rng.randint(1, top) * rng.choice([1, 1, 1, 9]), rng.choice([1, 2, 5]))
        for _ in range(rng.randint(2, most))
    ]
    sizes = sorted(people * weight for people, weight in peas)
    smallest = sum(sizes[: rng.randrange(len(sizes))]) + rng.randint(0, 1)
    nearly = sum(size for size in sizes if rng.random() < 0.5) - rng.randint(0, sizes[-1] // 9)
    total = rng.choice([rng.randint(1, sum(sizes)), smallest, nearly])
    total = min(max(total, 1), sum(sizes) * 49 // 50)
    return case(f"{total}: " + " ".join(f"{people}*{weight}" for people, weight in peas))


def random_question(rng, held=None):
    held = held or random_holdings(rng)
    style = rng.choice(["few", "long", "above", "below"])
    values = {
        h.pea: {
            "few": Fraction(rng.randint(0, 2)),
            "long": Fraction(rng.randrange(10**25), 10**21),
            "above": h.block_value + 500,
            "below": max(h.block_value - 90, Fraction(0)),
        }[style]
        for h in held.peas
        if rng.random() < 0.95
    }
    pins = random_pins(rng, held)
    size = rng.choice(held.peas).block_value
    clearance = rng.choice([0, 0, size / rng.choice([7, 20, 100, 3000])])
    return held, rng.choice(GOALS), values, pins, Fraction(clearance)


def many(rng, count, largest, weights=("1", "2", "0.5")):
    rows = (
        (rng.randint(1, largest), rng.choice(weights), rng.randint(0, 1) + Fraction(percent, 100))
        for percent in rng.choices(range(1, 99), k=count)
    )
    return holdings(*rows)


def ask(held, goal, values, pins, clearance, time_limit=60, start=None):
    limits = {"pins": pins, "clearance": clearance, "time_limit": time_limit, "start": start}
    return best(held, goal, values=values, **limits)


def place(found, places):
    return places[found.result.raised, found.result.partial_pea]


def assert_is_the_best(found, places):
    if not places:
        assert found is None
        return
    assert place(found, places) == min(places.values())
    assert found.score == found.bound == -min(places.values())[0]
    assert found.proven and found.settled


@pytest.mark.parametrize("seed", range(4))
def test_agrees_with_brute_force(seed):
    rng = random.Random(seed)
    for _ in range(120):
        question = random_question(rng)
        assert_is_the_best(ask(*question), every_proposal(*question))


@cache
def larger(seed, goal=None):
    """Questions with no pins, which one narrow pass cannot answer."""
    rng, found = random.Random(seed), []
    for _ in range(10):
        held, its_own, values, _, _ = random_question(rng, many(rng, 9, 3000))
        question = held, goal or its_own, values, Pins(), 0
        found.append((question, every_proposal(*question)))
    return found


@cache
def tying(seed):
    rng = random.Random(seed)
    questions = [random_question(rng, in_units(rng, 7)) for _ in range(50)]
    return [(question, every_proposal(*question)) for question in questions]


@pytest.mark.parametrize("seed", range(12))
def test_breaks_ties_as_brute_force_does(seed):
    for question, places in tying(seed):
        assert_is_the_best(found := ask(*question), places)
        assert not found or found.goal == question[1]


@pytest.mark.parametrize("seed", range(4))
def test_a_tie_break_cut_short_is_not_called_settled(seed, monkeypatch):
    monkeypatch.setattr(beam_search, "NARROWEST", 1)
    monkeypatch.setattr(module, "WIDTHS", (0, 1))
    unsettled = 0
    for (held, *_), places in larger(seed, "blocks"):
        found = ask(held, "blocks", {}, Pins(), 0)
        assert not found.settled or place(found, places) == min(places.values())
        unsettled += found.proven and not found.settled
    assert unsettled


def test_beams_that_discard_states_lose_nothing(monkeypatch):
    monkeypatch.setattr(module, "WIDTHS", (0, 1, 2, 4, 1024))
    monkeypatch.setattr(beam_search, "NARROWEST", 1)
    rng = random.Random(0)
    for _ in range(40):
        question = random_question(rng, many(rng, 9, rng.choice([9, 3000])))
        assert_is_the_best(ask(*question), every_proposal(*question))


@pytest.mark.parametrize("seed", range(4))
def test_a_search_cut_short_gives_a_true_bound(seed, monkeypatch):
    monkeypatch.setattr(beam_search, "NARROWEST", 1)
    unproven = 0
    for (question, places), widths in product(larger(seed), [(0,), (0, 1), (0, 2)]):
        monkeypatch.setattr(module, "WIDTHS", widths)
        held, goal, values, *_ = question
        found = ask(*question)
        assert -place(found, places)[0] == found.score <= -min(places.values())[0] <= found.bound
        all_raised = Reconfiguration(held, frozenset(held.by_pea), None)
        assert found.bound <= score(all_raised, goal, values)
        assert found.proven == (found.score == found.bound)
        assert not found.settled or place(found, places) == min(places.values())
        unproven += not found.proven
    assert unproven > 1


@pytest.mark.parametrize("seed", range(4))
def test_a_start_is_kept_unless_it_is_beaten(seed):
    rng = random.Random(seed)
    for question, places in tying(seed):
        held = question[0]
        # A start may break the pins or the clearance.
        start = solve(held, 0, 60)
        assert_is_the_best(ask(*question, start=start), places)
        if places:
            choice = rng.choice([c for c in places if places[c] == min(places.values())])
            start = Reconfiguration(held, *choice)
            assert ask(*question, start=start).result == start


@pytest.mark.parametrize("widths", [None, (0,)], ids=["whole", "cut short"])
@pytest.mark.parametrize("goal", ["blocks", "markets", "values"])
def test_every_total_from_every_start(goal, widths, monkeypatch):
    monkeypatch.setattr(module, "WIDTHS", widths or module.WIDTHS)
    values = {1: 0, 2: Fraction(1, 2), 3: 0, 4: Fraction(5, 2)}
    for total in range(1, 70):
        question = case(f"{total}: 3*1 5*1 23*1 47*1"), goal, values, Pins(), 0
        places = every_proposal(*question)
        for choice in places:
            found = ask(*question, start=Reconfiguration(question[0], *choice))
            assert found.score <= -min(places.values())[0] <= found.bound
            assert widths or place(found, places) == min(places.values())


@pytest.mark.parametrize("seed", range(6))
def test_every_tied_start_gives_way_to_the_first_in_order(seed):
    for question, places in tying(seed):
        for choice, (loss, *_) in places.items():
            if loss == min(places.values())[0]:
                start = Reconfiguration(question[0], *choice)
                assert_is_the_best(ask(*question, start=start), places)


@pytest.mark.parametrize("pins", [Pins(), Pins(up=frozenset({1}))])
def test_with_nothing_to_gain_the_fccs_order_decides_from_any_start(pins):
    for total in range(80, 112):
        question = case(f"{total}: 3*1 5*2 4*5 30*1 45*1 100*1"), "values", {}, pins, 0
        places = every_proposal(*question)
        for choice in places:
            assert_is_the_best(ask(*question, start=Reconfiguration(question[0], *choice)), places)


def test_time_lets_a_search_go_past_its_untimed_work(monkeypatch):
    monkeypatch.setattr(module, "UNTIMED_WORK", 0)
    question, places = larger(0)[0]
    assert_is_the_best(ask(*question), places)


def most_by_table(held, gains):
    """The greatest gain, from the best gain at each total size with each PEA as the partial PEA."""
    size = {h.pea: int(h.block_value) // 50 for h in held.peas}
    target, scores = held.fractional_value / 50, []
    for partial_pea in size:
        table = {size[partial_pea]: gains[partial_pea]}
        for pea in size.keys() - {partial_pea}:
            for total, gain in list(table.items()):
                table[total + size[pea]] = max(table.get(total + size[pea], 0), gain + gains[pea])
        for total in range(math.ceil(target), math.ceil(target + size[partial_pea])):
            lost = (total - target) / size[partial_pea]
            if total in table:
                scores.append(table[total] - (lost > Fraction(1, 10)) * lost * gains[partial_pea])
    return max(scores)


@pytest.mark.parametrize("extra", [0, 700, -40])
def test_agrees_with_dynamic_programming_beyond_brute_force(extra):
    held = many(random.Random(extra), 32, 30)
    values = {h.pea: int(h.block_value) + extra for h in held.peas}
    floors = sum(h.whole_blocks * values[h.pea] for h in held.peas)
    found = best(held, "values", values=values, time_limit=60)
    assert found.proven and found.score == floors + most_by_table(held, values)


def test_a_proposal_with_a_clearance_survives_that_error_in_the_total():
    rng, seen = random.Random(3), 0
    while seen < 40:
        held, *_, clearance = question = random_question(rng)
        if not clearance or not (found := ask(*question)):
            continue
        seen += 1
        for error in (-clearance, clearance):
            moved = held.with_total(held.fractional_value + error)
            result = check(moved, Proposal.of(found.result)).result
            assert result.total_whole_blocks >= found.result.total_whole_blocks


@pytest.mark.parametrize(
    ("goal", "expected"),
    [("worth", 5500), ("blocks", 3), ("markets", 2), ("mhz-pops", 6000), ("values", 21)],
)
def test_scores_by_hand(goal, expected):
    # T is 500 + 1,000 + 1,000. Raising the first and last leaves half of the last as white space.
    held = holdings((10, "1", "1.5"), (20, "1", "1.5"), (40, "0.75", Fraction(1, 3)))
    result = Reconfiguration(held, frozenset({1, 3}), 3)
    assert score(result, goal, {1: 7, 2: 5, 3: 4}) == expected


@pytest.mark.parametrize("goal", ["worth", "values"])
def test_with_no_time_the_answer_is_acceptable_and_not_called_proven(goal):
    rng = random.Random(4)
    held = many(rng, 70, 10**6, [f"1.{rng.randrange(10**12)}" for _ in range(70)])
    values = {h.pea: h.block_value + Fraction(rng.randrange(100), 100) for h in held.peas}
    found = best(held, goal, values=values, time_limit=0)
    assert check(held, Proposal.of(found.result)).result
    assert found.score < found.bound and not found.proven and not found.settled


def test_running_out_of_time_is_not_taken_for_having_no_proposal(monkeypatch):
    monkeypatch.setattr(module, "UNTIMED_WORK", 0)
    with pytest.raises(NoneInTime):
        best(many(random.Random(5), 9, 3000), "blocks", time_limit=-1)


def test_whole_blocks_alone_have_no_total_to_keep_clear_of():
    found = best(holdings((10, "1", "2")), "blocks", clearance=Fraction(5), time_limit=60)
    assert (found.score, found.result.raised, found.proven) == (2, frozenset(), True)


def test_a_value_below_zero_is_refused():
    with pytest.raises(ValueError, match="below zero"):
        best(holdings((10, "1", "0.5")), "values", values={1: Fraction(-1)}, time_limit=60)
