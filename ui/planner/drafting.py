"""The planner's changes to the chosen incumbent's draft."""

from collections.abc import Callable
from typing import Any

from core import Draft, InputError, Reconfiguration

from ..frame import View
from ..session import drafts
from ..session.history import Step

PLACE = "planner"


def edit(view: View, draft: Draft) -> None:
    view.tab.do(PLACE, drafts.edit, view.choices.incumbent, draft)


def adopt(view: View, result: Reconfiguration, place: str = PLACE) -> bool:
    return view.tab.do(place, drafts.adopt, result)


def adopt_search(
    view: View, place: str, search: Callable[..., Reconfiguration]
) -> Reconfiguration | None:
    """Hand the pins to a search, and adopt what it finds. None: the news says why not."""
    try:
        result = search(**pins(view))
    except InputError as error:
        view.tab.refuse(place, error)
        return None
    return result if adopt(view, result, place) else None


def last_step(view: View) -> Step | None:
    """The latest change to this draft alone. Opening a study is undone from the sidebar."""
    part = drafts.part(view.choices.incumbent)
    step = view.tab.session.last_step([part])
    return step if step and step.parts == {part} else None


def pins(view: View) -> dict[str, Any]:
    """The draft's pins, as Study's methods take them."""
    found = drafts.pins(view.draft, view.holdings)
    return {"up": found.up, "down": found.down, "partial": found.partial}
