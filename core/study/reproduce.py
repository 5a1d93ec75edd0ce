"""Whether a saved study still gives what it gave, and if not, exactly what differs."""

import time
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from typing import TYPE_CHECKING

from ..errors import InputError
from ..paths import VERSION
from ..project.project import Outcome, Record
from ..rules.model import Reconfiguration
from ..text import pea_list
from .analysis import Analysis
from .checked import Search

if TYPE_CHECKING:
    from ..grid.store import Grid

SAVING_SECONDS = 10.0  # for all the results that nobody has asked for yet
LEAST_SECONDS = 0.02


def outcomes(
    names: Iterable[str], analysis: Callable[[str], Analysis], search: Search
) -> dict[str, Outcome]:
    found = {}
    for name in names:
        with suppress(InputError):  # such as a missing weight, which the study may still gain
            found[name] = _outcome(analysis(name).option1(search, "exact"))
    return found


def quick_outcomes(
    names: Iterable[str], analysis: Callable[[str], Analysis], search: Search
) -> dict[str, Outcome]:
    """Each result that has been shown, and each other that is proven soon: nobody waits to save.

    A search gets half of the time that is left, so that a hard case leaves some for the rest.
    """
    deadline = time.monotonic() + SAVING_SECONDS
    found = {}
    for name in names:
        with suppress(InputError):
            seconds = max((deadline - time.monotonic()) / 2, LEAST_SECONDS)
            is_whole = search in analysis(name).searches or search.time_limit <= seconds
            allowed = search if is_whole else Search(search.seed, seconds)
            if (outcome := _outcome(analysis(name).option1(allowed, "exact"))).proven or is_whole:
                found[name] = outcome
    return found


def record(grid: "Grid | None", outcomes: Mapping[str, Outcome], search: Search) -> Record:
    if not grid:
        return Record(VERSION, None, {}, {}, outcomes, *search)
    summaries = grid.summaries  # first, since that finds the fingerprints too
    return Record(VERSION, grid.fingerprint, grid.fingerprints(), summaries, outcomes, *search)


def _outcome(result: Reconfiguration) -> Outcome:
    blocks, partial = result.licenses
    fraction = str(result.partial_fraction) if partial else "1"
    return Outcome(
        dict(sorted(blocks)), partial, fraction, bool(result.proof and result.proof.proven)
    )


def differences(
    then: Record, grid: "Grid | None", outcomes: Mapping[str, Outcome], names: Iterable[str]
) -> Iterator[str]:
    if then.version != VERSION:
        yield f"The study was saved by reconfig39 {then.version}, and this is {VERSION}."
    if grid and (peas := _changed_peas(then, grid)):
        sentence = (
            f"The grid is not the study's: it differs in {pea_list(peas, 30)}. Its fingerprint "
            f"is {grid.fingerprint}, and the study's was {then.grid}."
        )
        if not then.summaries:
            sentence += " For a study this old, another machine's rounding is enough to cause that."
        yield sentence
    for name in names:
        if name in then.option1:
            yield from _changes(name, then.option1[name], outcomes.get(name))


def _changed_peas(then: Record, grid: "Grid") -> list[int]:
    """Those whose fingerprints differ, and by more than floating-point noise."""

    def is_noise(pea: int) -> bool:
        in_both = pea in then.summaries and pea in grid.peas
        return in_both and then.summaries[pea].matches(grid.summaries[pea])

    now = grid.fingerprints()
    differing = (pea for pea in {*then.peas, *now} if then.peas.get(pea) != now.get(pea))
    return [pea for pea in differing if not is_noise(pea)]


def _changes(name: str, then: Outcome, now: Outcome | None) -> Iterator[str]:
    if not now:
        yield f"{name} had an Option 1 result when the study was saved, and has none here."
        return
    if not (then.proven and now.proven):
        runs = (("when it was saved", then), ("here", now))
        when = " and ".join(words for words, outcome in runs if not outcome.proven)
        yield f"{name}'s Option 1 search ran out of time {when}, so the machine's speed may matter."
    found = []
    old, new = then.whole_blocks, now.whole_blocks
    if peas := [pea for pea in {*old, *new} if old.get(pea) != new.get(pea)]:
        found.append(f"the whole blocks differ in {pea_list(peas, 30)}")
    if then.partial_pea != now.partial_pea:
        found.append(f"the partial block was {_place(then)}, and is {_place(now)}")
    elif then.fraction != now.fraction:
        found.append(
            f"the partial block in PEA {now.partial_pea} was {then.fraction}, and is {now.fraction}"
        )
    if found:
        yield f"{name}'s Option 1 is not as saved: {'; '.join(found)}."


def _place(outcome: Outcome) -> str:
    return f"in PEA {outcome.partial_pea}" if outcome.partial_pea else "absent"
