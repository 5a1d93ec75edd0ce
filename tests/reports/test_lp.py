import random
import re
import subprocess
from dataclasses import replace
from fractions import Fraction

import highspy
import pulp
import pytest
from support import holdings
from support import solve as option1

from benchmarks import cases
from core.reports.lp import lp_file

NOTHING_ROUNDS_UP = [(10, 1, "0.2"), (30, 1, "0.2"), (70, 1, "0.1")]


def by_highs(path):
    solver = highspy.Highs()
    solver.silent()
    solver.setOptionValue("threads", 1)  # HiGHS has one count for the whole process
    assert solver.readModel(str(path)) == highspy.HighsStatus.kOk
    solver.run()
    solved = solver.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return solver.getObjectiveValue() if solved else None


def by_cbc(path):
    command = [pulp.PULP_CBC_CMD.pulp_cbc_path, path, "solve"]
    log = subprocess.run(command, capture_output=True, encoding="utf-8", check=True).stdout
    solved = "Optimal solution found" in log
    return float(re.findall(r"Objective value:\s*(\S+)", log)[0]) if solved else None


def programs(count, sizes):
    """Real populations, with short and long weights of every scale."""
    rng = random.Random(count)
    for seed in range(count):
        shape, decimals = rng.choice(cases.SHAPES), rng.choice([2, 6, 6, 15, 20])
        held = cases.holdings(shape, rng.choice(sizes), decimals, seed)
        scale = rng.choice([1, 1, 80, Fraction(1, 1000)])
        peas = tuple(replace(h, weight=h.weight * scale) for h in held.peas)
        result = option1(replace(held, peas=peas), 0, 60)
        for number in (1, 3) if result.outcome == "partial" else (1, 2, 3):
            yield result, number, lp_file(result, number)


def answer(result, number, unit):
    """The guide's variables, from their definitions."""
    values = {}
    for h in result.holdings.fractional:
        raised, partial = h.pea in result.raised, h.pea == result.partial_pea
        x = h.block_value * raised - result.white_space * partial
        stays = result.outcome == "partial"
        w = result.white_space if partial and (stays or number > 1) else 0
        point = {"x": x / unit, "y": (h.block_value - x) / unit, "w": w / unit, "f": partial}
        point |= {"z": raised and not partial, "g": 10 * x >= 9 * h.block_value}
        values |= {f"{name}_{h.pea}": value for name, value in point.items()}
    return values


def constraints(text):
    body = text.split("Subject To")[1].split("Binaries")[0].split("Bounds")[0]
    for name, left, sense, right in re.findall(r"(\w+):([^:]*?)([<>]?=) (\S+)", body):
        terms = re.findall(r"([+-]?) ?([\d.]+(?:e[+-]\d+)?)?\s*([a-z]_\d+)", left)
        row = {variable: Fraction(sign + (digits or "1")) for sign, digits, variable in terms}
        yield name, row, sense, Fraction(right)


@pytest.mark.parametrize("solve", [by_highs, by_cbc])
@pytest.mark.parametrize(
    ("peas", "program", "optimum"),
    [
        (NOTHING_ROUNDS_UP, 1, 1500),
        ([(100, 1, "0.44"), *[(32, 1, "0.5")] * 3], 1, 0),
        ([(100, 1, "0.44"), *[(32, 1, "0.5")] * 3], 2, 800),
        ([(20, 1, "0.2"), (10, 2, "0.2")], 3, 6),
        ([(10, 1, "0.5"), (10, 1, "0.5")], 3, 0),
        ([(20_000_000, 300, "0.25")], 1, 450_000_000_000),
        ([(20_000_000, 300, "0.25")], 3, 15_000_000),
    ],
)
def test_the_optimum_is_in_weighted_mhz_pops_or_people(peas, program, optimum, solve, write):
    result = option1(holdings(*peas), 0, 1)
    found = solve(write("program.lp", lp_file(result, program)))
    assert found == pytest.approx(optimum, rel=1e-6, abs=0.01)


@pytest.mark.parametrize("solve", [by_highs, by_cbc])
def test_every_program_solves(solve, write):
    for result, number, content in programs(25, range(1, 7)):
        assert solve(write("program.lp", content)) is not None, (number, result.holdings)


def test_our_answer_meets_every_constraint_to_the_last_digit():
    for result, number, content in programs(30, [1, 2, 3, 5, 12, 25]):
        rows = {name: row for name, *row in constraints(content.decode())}
        assert len(rows) >= 7 * len(result.holdings.fractional) + 2
        stated = re.search(r"units of ([\d.]+) weighted", content.decode())
        values = answer(result, number, Fraction(stated[1] if stated else 1))
        for name, (row, sense, right) in rows.items():
            left = sum(factor * values[variable] for variable, factor in row.items())
            assert {"=": left == right, "<=": left <= right, ">=": left >= right}[sense], name


def test_program_1_stands_where_the_guide_does_not_run_program_2(cli, national, tmp_path):
    result = option1(holdings(*NOTHING_ROUNDS_UP), 0, 1)
    assert lp_file(result, 2) == lp_file(result, 1)
    run = cli("option1", "--incumbent", "Alder", "--program", 2, "--out", tmp_path / "p.lp")
    assert (run.status, "This is program 1" in run.err) == (0, True)


def test_lines_are_short_enough_for_any_reader():
    result = option1(cases.holdings("plain", 100, 2), 0, 60)
    assert max(map(len, lp_file(result, 3).splitlines())) < 255
