"""The ways in which a draft can change. Only the visitor's own hand moves a pin."""

from dataclasses import replace
from functools import partial

from core import Draft, Holdings, InputError, Reconfiguration
from core.project import Project
from core.rules.model import Pins
from core.study import NO_PINS, keeps

from .operations import Change, ConflictError, Offer, Part, with_parts


def part(incumbent: str) -> Part:
    return "drafts", incumbent


def pins(draft: Draft, holdings: Holdings) -> Pins:
    """Those that bind. A pin waits, unused, while no fraction is held in its PEA."""
    pinned = draft.pinned & {holding.pea for holding in holdings.fractional}
    up, partial_peas = pinned & draft.up, pinned & draft.partial
    if len(partial_peas) > 1:
        names = " and ".join(holdings.by_pea[pea].label for pea in sorted(partial_peas))
        raise InputError(f"{names} are pinned as partial. Only one PEA may be.")
    return Pins(up, pinned - up - partial_peas, min(partial_peas, default=None))


def edit(project: Project, incumbent: str, draft: Draft) -> Change:
    after = with_parts(project, {part(incumbent): draft})
    return Change(after, f"Changed the draft of {incumbent}.", is_quiet=True)


def unpin(project: Project, incumbent: str) -> Change:
    draft = project.drafts.get(incumbent)
    cleared = draft and replace(draft, pinned=frozenset())
    after = with_parts(project, {part(incumbent): cleared})
    return Change(after, "Cleared the pins.", is_quiet=True)


def adopt(
    project: Project, result: Reconfiguration, more: Pins = NO_PINS, *, as_is: bool = False
) -> Change:
    """Make a result the draft, if it keeps every pin, and add `more` pins.

    Unless it is taken `as_is`, an offer to relinquish lasts while the same PEA is partial.
    """
    held = result.holdings
    earlier = project.drafts.get(held.incumbent, Draft())
    _require_pins(earlier, result)
    pinned = earlier.pinned | more.up | more.down | ({more.partial} if more.partial else set())

    # One result can be written in several ways. This is the one that agrees with the pins.
    draft = replace(Draft.of(result, (earlier.pinned & earlier.up) | more.up), pinned=pinned)
    if pea := pins(earlier, held).partial or more.partial:
        draft = replace(draft, up=result.raised - {pea}, partial=frozenset([pea]))
    for pea in earlier.pinned - {holding.pea for holding in held.fractional}:
        draft = draft.edited(pea, earlier.choice(pea), pinned=True)
    return edit(project, held.incumbent, draft if as_is else draft.offering_as(earlier))


def _require_pins(draft: Draft, result: Reconfiguration) -> None:
    held, found = result.holdings, Draft.of(result)
    crossed = [
        f"{holding.label} is pinned as “{draft.choice(holding.pea)}”, and this would make it "
        f"“{found.choice(holding.pea)}”."
        for holding in held.fractional
        if holding.pea in draft.pinned
        and not keeps(pins(replace(draft, pinned=frozenset([holding.pea])), held), result)
    ]
    if crossed:
        remedy = Offer("Clear the pins and go on", partial(unpin, incumbent=held.incumbent))
        raise ConflictError(remedy, *crossed)
