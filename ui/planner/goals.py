"""Option 1, the best proposal for each goal, and the draft, side by side."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from core import InputError, Plan, Reconfiguration
from core.planning.best import Goal
from core.reports import plans
from core.study import GOALS

from ..frame import View
from ..session import drafts
from . import drafting, values

SECONDS = 2.0  # for each goal, so that the page stays quick
RISKS = {"rounding": "Near the 90% line", "acceptance": "May be rejected"}


def search(view: View, goal: Goal) -> Plan | InputError:
    file = view.work.values if goal == "values" else None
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


def _card(
    title: str, lines: list[str], key: str, use: Callable[[], None] | None, note: str = ""
) -> None:
    """The lines hold only our own words and PEAs' names, so they are safe as Markdown."""
    st.button(title, f"take.{key}", note or None, use, disabled=not use, width="stretch")
    st.markdown("  \n".join(f":small[{line}]" for line in lines), text_alignment="center")


def _goal_card(view: View, goal: Goal, facts: Callable[[Reconfiguration], list[str]]) -> None:
    title = plans.GOAL_NAMES[goal]
    if goal == "values" and not values.complete(view):
        _card(title, ["See “Enter values”, below the map"], goal, None)
    elif isinstance(plan := search(view, goal), InputError):
        _card(title, ["None keeps the pins"], goal, None, str(plan))
    else:
        is_same = plan.result.licenses == plan.option1.licenses
        lines = ["Same as Option 1"] if is_same else facts(plan.result)
        marks = [RISKS[plan.risk]] if plan.risk else []
        marks += ["Not proven best"] * (not plan.proven)
        _card(title, lines + _marked(marks), goal, partial(take, view, plan), plans.gain(plan))


def _marked(warnings: list[str]) -> list[str]:
    return [f":orange[{words}]" for words in warnings]


def side_by_side(view: View) -> None:
    option1 = view.option1
    facts = partial(plans.facts, option1=option1, values=values.complete(view))
    first, *middle, last = st.columns(len(GOALS) + 2, gap="xxsmall")
    with first:
        firmness = view.outlook.firmness
        lines = facts(option1) + _marked([firmness.capitalize()] * (firmness != "firm"))
        reset = view.tab.doing(drafting.PLACE, partial(drafts.adopt, as_is=True), option1)
        _card("Option 1", lines, "option1", reset, "The FCC's choice.")
    with last:
        lines = ["Not acceptable yet"]
        if prospect := view.prospect:
            lines = facts(prospect.result) + _marked(["May be rejected"] * (not prospect.is_safe))
        _card("Your draft", lines, "draft", None)
    for column, goal in zip(middle, GOALS, strict=True):
        with column:
            _goal_card(view, goal, facts)
