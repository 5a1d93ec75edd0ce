"""The Python API's arguments, each made the type that the rest expects, or refused."""

import math
import numbers
import os
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple, TypeVar

from ..errors import InputError
from ..progress import Progress, silent
from ..project import ROLES, WORK, Project
from ..project.project import Changes, Draft, Work
from ..readers import bundle, in_memory
from ..readers.source import Columns, Source
from ..readers.tables import headers
from ..rules.model import Proposal
from ..text import pea_list, quoted

T = TypeVar("T")

MOST_DIGITS = 1_000  # an exponent such as 1e999999999 would take hours to write out


class Search(NamedTuple):
    seed: int
    time_limit: float


def _refusal(what: str, wanted: str, given: object) -> InputError:
    is_plain = given is None or isinstance(given, str | numbers.Number)
    shown = quoted(str(given)) if is_plain else f"a value of type {type(given).__name__}"
    return InputError(f"{what} must be {wanted}, not {shown}.")


def instance(given: object, kind: type[T], what: str) -> T:
    if not isinstance(given, kind):
        raise _refusal(what, f"of type {kind.__name__}", given)
    return given


def whole_number(given: object, what: str) -> int:
    if isinstance(given, bool) or not isinstance(given, numbers.Integral):
        raise _refusal(what, "a whole number", given)
    return int(given)


def _decimal(given: object) -> Decimal | None:
    """A float counts as the decimal that it prints as, so 0.1 is one tenth."""
    with suppress(ArithmeticError):
        number = Decimal(str(given))
        if number.is_finite() and abs(number.adjusted()) <= MOST_DIGITS:
            return number
    return None


def exact(given: object, what: str) -> Fraction:
    if isinstance(given, Fraction):
        return given
    if (number := _decimal(given)) is not None:
        return Fraction(number)
    if isinstance(given, str) and "/" in given:
        with suppress(ValueError, ZeroDivisionError):
            return Fraction(given)
    raise _refusal(what, "a number", given)


def rate(given: object) -> Fraction | None:
    return None if given is None else exact(given, "The price per MHz-pop")


def is_file(given: object) -> bool:
    return isinstance(given, str | os.PathLike | Source) or in_memory.is_frame(given)


def seconds(given: object, what: str = "The time limit") -> float:
    is_number = isinstance(given, numbers.Real | Decimal) and not isinstance(given, bool)
    if not is_number or math.isnan(limit := float(given)) or limit < 0:  # type: ignore[arg-type]
        raise _refusal(what, "a number of seconds, zero or more", given)
    return limit


def search(seed: object, time_limit: object) -> Search:
    return Search(whole_number(seed, "The seed"), seconds(time_limit))


def _pea_number(given: object) -> int:
    """A DataFrame's column turns 16 into 16.0 if it has one blank."""
    if isinstance(given, float) and given.is_integer():
        return int(given)
    return whole_number(given, "A PEA")


def pea(given: object) -> int:
    number = _pea_number(given)
    if number not in bundle.peas():
        raise InputError(f"There is no {pea_list([number])}. PEAs run from 1 to 416.")
    return number


def one_or_several(given: object) -> list[Any]:
    if given is None:
        return []
    is_one = isinstance(given, str | bytes | Mapping) or in_memory.is_frame(given)
    return list(given) if isinstance(given, Iterable) and not is_one else [given]


def peas(given: object) -> frozenset[int]:
    return frozenset(map(pea, given if isinstance(given, Mapping) else one_or_several(given)))


def names(given: object) -> list[str]:
    return [instance(name, str, "An incumbent") for name in one_or_several(given)]


def progress(given: Progress | None) -> Progress:
    if given is None:
        return silent
    if not callable(given):
        raise _refusal("Progress", "a function of a step and a share", given)
    return given


def amounts_by_pea(given: Mapping[Any, Any], noun: str) -> dict[int, Fraction]:
    return {pea(key): exact(value, f"The {noun} for PEA {key}") for key, value in given.items()}


def path(given: object, what: str) -> str:
    name = os.fspath(given) if isinstance(given, str | os.PathLike) else None
    if not isinstance(name, str) or not name or "\0" in name:
        raise _refusal(what, "a file's path", given)
    return name


def source(given: object, role: str) -> Source:
    if not isinstance(given, Source):
        if not isinstance(given, str | os.PathLike) and role != "study":
            raise _refusal(f"The {role}", "a file's path or a DataFrame", given)
        return Source(path(given, f"The {role}"))
    path(given.name, "A Source's name")
    if isinstance(given.data, bytearray | memoryview):
        return replace(given, data=bytes(given.data))
    if given.data is not None:
        instance(given.data, bytes, "A Source's data")
    return given


def columns(given: object) -> list[tuple[str, str]]:
    wanted = "a mapping from roles to headers"
    pairs = one_or_several(given.items() if isinstance(given, Mapping) else given)
    if not all(isinstance(pair, tuple | list) and len(pair) == 2 for pair in pairs):
        raise _refusal("The columns", wanted, given)
    return [(instance(role, str, "A role"), instance(to, str, "A header")) for role, to in pairs]


class Files:
    """Every table that a study reads takes the columns that the study was given."""

    def __init__(self, named: Columns | None) -> None:
        self._columns = headers.checked(columns(named))

    def source(self, given: object, role: str) -> Source:
        """`role` may also be a file of the grid's, which may be a layer."""
        known = ROLES.get(role)
        if in_memory.is_frame(given):
            with_shapes = not known or known.is_layer
            given = in_memory.from_frame(f"{role} frame", given, with_shapes=with_shapes)
        elif known and known.amount and in_memory.is_by_pea(given):
            given = in_memory.from_mapping(f"{role} by PEA", known.amount, given)
        return source(given, role).with_columns(self._columns)

    def optional_source(self, given: object, role: str) -> Source | None:
        return None if _is_absent(given) else self.source(given, role)

    def sources(self, given: object, role: str) -> tuple[Source, ...]:
        """One file serves where several may."""
        files = (file for file in one_or_several(given) if not _is_absent(file))
        return tuple(self.source(file, role) for file in files)

    def of_role(self, given: object, role: str) -> tuple[Source, ...]:
        return self.sources(given if ROLES[role].is_several else [given], role)

    def changes(self, given: object) -> Changes:
        found = instance(given, Changes, "The changes")
        pairs = found.transfer.items() if isinstance(found.transfer, Mapping) else found.transfer
        return Changes(
            tuple(instance(label, str, "A call sign") for label in one_or_several(found.without)),
            tuple(map(_transfer, one_or_several(pairs))),
            self.sources(found.added, "added licenses"),
        )

    def with_work(self, project: Project, given: object) -> Project:
        found = instance(given, Work, "The work")
        if not isinstance(found.drafts, Mapping):
            raise _refusal("The drafts", "a mapping by incumbent", found.drafts)
        names(found.drafts.keys())
        files: dict[str, Any] = {
            role: self.of_role(getattr(found, role), role) for role in WORK if hasattr(found, role)
        }
        work = replace(
            found,
            **files,
            drafts={name: _draft(draft) for name, draft in found.drafts.items()},
            seed=whole_number(found.seed, "The seed"),
            time_limit=seconds(found.time_limit),
        )
        return project.with_work(work)


def _is_absent(given: object) -> bool:
    return given is None or (isinstance(given, str) and not given)


def _transfer(given: object) -> tuple[str, str]:
    if not isinstance(given, tuple | list) or len(given) != 2:
        raise _refusal("A transfer", "a call sign with its new holder", given)
    return instance(given[0], str, "A call sign"), instance(given[1], str, "A new holder")


def _draft(given: object) -> Draft:
    """A link or an older study may name any PEA in one. Those that are not held do nothing."""

    def numbers_in(some: object) -> frozenset[int]:
        return frozenset(map(_pea_number, one_or_several(some)))

    found = instance(given, Draft, "A draft")
    up, partial, pinned = map(numbers_in, (found.up, found.partial, found.pinned))
    return Draft(up, partial, pinned, bool(found.relinquish))


def proposal(given: object) -> Proposal:
    """A copy, so that a later change to the caller's mapping changes no verdict."""
    found = instance(given, Proposal, "The proposal")
    if not isinstance(found.blocks, Mapping):
        raise _refusal("A proposal's blocks", "a mapping by PEA", found.blocks)
    blocks = {_pea_number(key): _blocks(n, key) for key, n in found.blocks.items()}
    if unknown := blocks.keys() - bundle.peas().keys():
        raise InputError(f"There is no {pea_list(unknown)}. PEAs run from 1 to 416.")
    if found.relinquish not in (True, False):
        raise _refusal("A proposal's relinquish", "True or False", found.relinquish)
    return replace(found, blocks=blocks)


def _blocks(given: object, pea: int) -> Decimal | None:
    if given is None:
        return None
    if (number := _decimal(given)) is None:
        raise _refusal(f"The blocks in PEA {pea}", "a decimal number, or None for partial", given)
    return number
