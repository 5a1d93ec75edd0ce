"""The FCC's programs as LP files, for checking with another solver.

PuLP's own writer keeps 12 digits, and a program that has lost digits may have no solution.
"""

import math
import textwrap
from collections.abc import Iterator
from decimal import Decimal, localcontext
from fractions import Fraction

import pulp

from ..errors import InputError
from ..output.report import basis
from ..rules.model import Reconfiguration
from ..rules.option1.mip import Program

LARGEST = 1000  # solvers' tolerances are absolute, and fail on amounts in the billions
ENDLESS_DIGITS = 20  # of a number that no decimal can state; more than a solver reads


def program_for(result: Reconfiguration, number: int) -> int:
    """Where a block stays partial, program 2 has no solution, and program 1's answer stands."""
    return 1 if number == 2 and result.outcome == "partial" else number


def lp_file(result: Reconfiguration, number: int) -> bytes:
    """Program 1, 2 or 3. Program 3 takes its white space from `result`."""
    holdings, partial = result.holdings, result.outcome == "partial"
    if not holdings.fractional:
        raise InputError(f"{holdings.incumbent} holds only whole blocks, so there is no program.")
    number = program_for(result, number)
    # A power of ten moves the point and keeps the digits.
    largest = max(h.block_value for h in holdings.fractional)
    unit = Fraction(10) ** math.ceil(math.log10(largest / LARGEST))
    program = Program(holdings, rounding=number > 1 and not partial, unit=unit)
    if number == 3:
        program.minimize_population(result.white_space)
    else:
        program.lp.setObjective(unit * program.lp.objective)
    notes = (
        f"DA 19-196 Appendix A, program {number}; {basis(holdings.caveats)}",
        f"x, y and w are in units of {_digits(unit)} weighted MHz-pops.",
        f"The objective is in {'people' if number == 3 else 'weighted MHz-pops'}.",
    )
    comments = [f"\\ {line}" for note in notes for line in textwrap.wrap(note, 200)]
    return "\n".join([*comments, *_lines(program.lp), ""]).encode()


def _lines(lp: pulp.LpProblem) -> Iterator[str]:
    yield from ("Minimize", f"OBJ: {_terms(lp.objective)}", "Subject To")
    for row in lp.constraints():
        sense = pulp.LpConstraintSenses[row.sense]
        yield f"{row.name}: {_terms(row.expr)} {sense} {_digits(-row.constant)}"
    yield "Binaries"
    yield from (variable.name for variable in lp.variables() if variable.isBinary())
    yield "End"


def _terms(expression: pulp.LpAffineExpression) -> str:
    """Three a line, since some readers limit a line's length."""
    terms = [
        f"{'-' if factor < 0 else '+'} {_digits(abs(factor))} {variable}"
        for variable, factor in expression.items()
    ]
    return "\n ".join(" ".join(terms[at : at + 3]) for at in range(0, len(terms), 3))


def _digits(number: Fraction) -> str:
    top, bottom = number.as_integer_ratio()
    places = bottom.bit_length()
    ends = 10**places % bottom == 0
    with localcontext(prec=len(str(top)) + places if ends else ENDLESS_DIGITS):
        return f"{Decimal(top) / bottom:f}"
