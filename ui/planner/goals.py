"""The best proposal for each goal, and the one that the draft was taken from."""

from core import InputError, Plan
from core.planning.best import Goal

from ..frame import View
from . import drafting

SECONDS = 2.0  # for each goal, so that the page stays quick


def search(view: View, goal: Goal) -> Plan | InputError:
    file = view.file("values") if goal == "values" else None
    try:
        options = {**drafting.pins(view), **view.search, "search_limit": SECONDS}
        return view.study.best(view.choices.incumbent, goal, values=file, **options)
    except InputError as error:
        return error


def take(view: View, plan: Plan) -> None:
    if drafting.adopt(view, plan.result):
        view.tab.notes["taken"] = (view.draft, plan)


def taken(view: View) -> Plan | None:
    """The plan that the draft still is."""
    draft, plan = view.tab.notes.get("taken", (None, None))
    return plan if draft == view.draft and plan.result.holdings is view.holdings else None
