"""The values that a goal needs, from a file or a mapping."""

from collections.abc import Mapping
from fractions import Fraction

from ..errors import InputError
from ..planning.plans import GOALS, Values
from ..readers.plans import read_values
from ..readers.source import File, Source
from ..rules.model import Holdings
from ..text import listing, pea_list, quoted


def values_for(held: Holdings, goal: str, given: File | Values | None) -> tuple[Values, list[str]]:
    """The values that a goal needs, and notices."""
    if goal not in GOALS:
        raise InputError(f"There is no goal {quoted(goal)}. The goals are {listing(GOALS)}.")
    if goal != "values":
        return {}, [f"The values are not used for the goal {goal}."] if given else []
    if given is None:
        raise InputError("The goal values needs a values file, with columns pea and value.")
    if isinstance(given, Mapping):
        name, notices = "The values", []
        values = {pea: Fraction(value) for pea, value in given.items()}
        if negative := [pea for pea, value in values.items() if value < 0]:
            raise InputError(f"The value for {pea_list(negative)} is negative.")
    else:
        loaded = read_values(source := Source.of(given))
        name, values, notices = source.name, loaded.value, [*loaded.notices, *loaded.remarks]
    if missing := [h for h in held.fractional if h.pea not in values]:
        raise InputError(
            f"{name}: there is no row for {listing((h.label for h in missing), 30)}, where "
            f"{held.incumbent} holds a fraction of a block. Give each a value; zero is allowed."
        )
    if fixed := held.by_pea.keys() - values.keys():
        notices.append(
            f"{name}: no value for {pea_list(fixed)}. Blocks there cannot move, and score zero."
        )
    return values, notices
