"""The planner's searches, and the ways in which it changes the chosen incumbent's draft."""

from collections.abc import Callable, Mapping
from fractions import Fraction
from typing import Any

import streamlit as st

from core import Draft, Holding, InputError, Plan, Reconfiguration
from core.project import DOWN, PARTIAL, UP
from core.reports import explain
from core.reports.plan import NO_SAFE_ONE
from core.study import GOALS, Goal

from . import widgets
from .frame import View
from .session import News, controls, drafts
from .session.history import Step

PLACE = "planner"
MONEY = ("values", "prices")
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
    files: dict[str, Any] = {role: view.file(role) for role in MONEY if goal == "values"}
    try:
        options = {**pins(view), **view.project.search, "search_limit": SECONDS}
        return view.study.best(view.choices.incumbent, goal, **files, **options)
    except InputError as error:
        return error


def worth(view: View) -> Mapping[int, Fraction]:
    """By the visitor's values. It is empty until each PEA that can move has one, or a price."""
    found = view.money.worth(view.holdings) if view.money.values else {}
    return found if all(h.pea in found for h in view.holdings.fractional) else {}


def matching(view: View) -> Plan | None:
    """The best proposal for a goal, if the draft is one."""
    drafted = view.verdict.result
    plans = (best(view, goal) for goal in GOALS if drafted and (goal != "values" or worth(view)))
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


def _matches(holding: Holding, search: str) -> bool:
    if search.isdecimal():
        return holding.pea == int(search)
    return search.casefold() in holding.name.casefold()


def editor(view: View) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        hint = "Search by name or number"
        search = st.text_input(
            hint, placeholder=hint, label_visibility="collapsed", max_chars=80
        ).strip()
        only_changed = st.toggle("Only those changed from Option 1")
    shown = [h for h in view.holdings.fractional if _matches(h, search)]
    shown.sort(key=lambda holding: -holding.block_value)
    if not shown:
        st.caption("No PEA that can move matches.")
        return
    data, config = widgets.frame(
        [
            {"pea": h.pea, "name": h.name, "blocks_held": h.blocks, "block_value": h.block_value}
            for h in shown
        ]
    )
    fixed = list(data.columns)
    draft = view.draft
    data["choice"] = [draft.choice(h.pea) for h in shown]
    data["pin"] = [h.pea in draft.pinned for h in shown]
    if only_changed:
        option1 = Draft.of(view.option1)
        data = data[[draft.choice(h.pea) != option1.choice(h.pea) for h in shown]]
    config["choice"] = st.column_config.SelectboxColumn(
        "Your choice", options=(DOWN, UP, PARTIAL), required=True
    )
    config["pin"] = st.column_config.CheckboxColumn("Pin", help="Every goal keeps this choice.")

    def edited(rows: controls.Rows) -> None:
        draft = view.draft
        for row in rows:
            choice = row["choice"] or draft.choice(row["pea"])
            draft = draft.edited(row["pea"], choice, pinned=row["pin"])
        edit(view, draft.offering_as(view.draft))

    st.caption("Double-click a choice to change it. Click a heading to sort.")
    subject = (view.choices.incumbent, search, only_changed)
    options = {"column_config": config, "disabled": fixed, "placeholder": ""}
    controls.editor("editor", subject, data, edited, **options)
