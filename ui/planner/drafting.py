"""The planner's searches, and its changes to the chosen incumbent's draft."""

from collections.abc import Callable
from typing import Any

from core import Draft, InputError, Plan, Reconfiguration
from core.reports import explain
from core.reports.plan import NO_SAFE_ONE
from core.study import GOALS, Goal

from ..frame import View
from ..session import News, drafts
from ..session.history import Step

PLACE = "planner"
SECONDS = 2.0  # for each goal, so that the page stays quick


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


def best(view: View, goal: Goal) -> Plan | InputError:
    file = view.file("values") if goal == "values" else None
    try:
        options = {**pins(view), **view.search, "search_limit": SECONDS}
        return view.study.best(view.choices.incumbent, goal, values=file, **options)
    except InputError as error:
        return error


def matching(view: View) -> Plan | None:
    """The best proposal for a goal, if the draft is one."""
    drafted = view.verdict.result
    plans = (best(view, goal) for goal in GOALS if drafted)
    found = (plan for plan in plans if isinstance(plan, Plan))
    return next((p for p in found if drafted and p.result.licenses == drafted.licenses), None)


def make_safe(view: View) -> None:
    """The best safe proposal for the goal that the draft serves, or else for worth."""
    plan = matching(view) or best(view, "worth")
    if isinstance(plan, InputError):
        view.tab.refuse(PLACE, plan)
    elif not (safe := plan.safer if plan.risk else plan):
        view.tab.refuse(PLACE, InputError(NO_SAFE_ONE))
    else:
        before = view.verdict.result
        if adopt(view, safe.result) and before:
            words = f"The draft now has {explain.moved(before, safe.result)}."
            view.tab.news = News(PLACE, words)
