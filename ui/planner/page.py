"""The incumbent's side of Option 2: find, edit and compare a proposal."""

from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from core import Draft, Holding, InputError, Plan, Prospect, Reconfiguration, Verdict
from core.output import palette
from core.project import DOWN, UP
from core.reports import explain
from core.reports.option1 import margin_in_words
from core.reports.option2 import against_option1, how_safe, proposal_answer
from core.reports.plan import (
    NO_SAFE_ONE,
    comparison_rows,
    danger,
    difference_rows,
    plan_proof,
    ranking_rows,
    safer_in_words,
    score_against_option1,
)
from core.reports.sites import sites_summary
from core.text import amount, listing, short

from .. import downloads, news, sites, widgets
from ..frame import View, caveat_badges, labels, notices
from ..maps import results
from ..session import News, controls, drafts
from ..sidebar import TERMS
from . import comparison, drafting, goals, values
from .editor import editor


def planner(view: View) -> None:
    held, verdict = view.holdings, view.verdict
    if not held.fractional:
        labels(held)
        st.info("Only whole blocks are held. They cannot move, so there is no alternative to plan.")
        return
    with st.container():  # so that the map keeps its place, whatever is said above it
        room = comparison.room()
        news.show(drafting.PLACE)
        prospect = view.prospect
        _status(view, prospect)
        if prospect:
            _answer(view, prospect)
        else:
            st.text(_faults(view, verdict))
    _map(view, verdict)
    if prospect:
        _how_safe(view, prospect)
    _buttons(view, verdict)
    notices(held, *verdict.notices)
    _details(view)
    with room:  # last, so that a click on the map is answered before the searches
        comparison.show(view)


def _status(view: View, prospect: Prospect | None) -> None:
    step = drafting.last_step(view)
    with st.container(horizontal=True, vertical_alignment="center"):
        st.button(
            "Undo",
            type="tertiary",
            icon=":material/undo:",
            on_click=partial(view.tab.undo, drafting.PLACE, step, quietly=True) if step else None,
            disabled=not step,
            size="small",
        )
        if not prospect:
            st.badge("Not acceptable", icon=":material/cancel:", color="red")
        elif prospect.is_safe:
            st.badge("Acceptable", icon=":material/check_circle:", color="blue")
        else:
            st.badge("Acceptable on these figures", icon=":material/warning:", color="orange")
        caveat_badges(view.holdings.caveats)


def _faults(view: View, verdict: Verdict) -> str:
    """A verdict knows no pins, so its advice is often to take back the one just made."""
    if not view.draft.pinned:
        return " ".join(violation.message for violation in verdict.violations)
    faults = " ".join(violation.fault for violation in verdict.violations)
    return f"{faults} Click other PEAs, or use “Fix with few changes”, below the map."


def _answer(view: View, prospect: Prospect) -> None:
    said = proposal_answer(prospect)
    widgets.answer(said.gets)
    changes = [said.changes]
    if found := sites.survey(view, prospect.result):
        changes.append(sites_summary(found, names=2))
    st.text(" ".join(changes))
    if (plan := goals.taken(view)) and plan.risk:
        _warning(view, plan, prospect)


def _warning(view: View, plan: Plan, prospect: Prospect) -> None:
    """Of a plan that was taken with a risk. The trials say best that it may be rejected."""
    said = []
    if plan.risk == "rounding" or prospect.is_safe:
        said.append(danger(plan))
    if not prospect.is_safe:
        said.append(how_safe(prospect))
    said.append(safer_in_words(plan) or NO_SAFE_ONE)
    with st.container(horizontal=True, wrap=False, vertical_alignment="center"):
        st.warning(" ".join(said), icon=":material/warning:")
        if plan.safer:
            st.button("Use the safe one", on_click=goals.take, args=(view, plan.safer))


def _how_safe(view: View, prospect: Prospect) -> None:
    said, plan = proposal_answer(prospect), goals.taken(view)
    if prospect.is_safe:
        st.text(f"{said.sure} {said.next}")
    elif not (plan and plan.risk):  # or else the plan's warning has said it
        st.warning(f"{said.sure} {said.next}", icon=":material/warning:")


def _drafted(draft: Draft, holding: Holding) -> palette.Change:
    """What a draft asks for in a PEA, though it may not be acceptable."""
    if not holding.fraction:
        return "same"
    choice = draft.choice(holding.pea)
    if choice == DOWN:
        return "less" if holding.whole_blocks else "leaves"
    return "more" if choice == UP else "partial"


def _map(view: View, verdict: Verdict) -> None:
    draft, held = view.draft, view.holdings

    def flip(pea: int) -> None:
        if held.by_pea[pea].fraction:
            choice = UP if view.draft.choice(pea) == DOWN else DOWN
            flipped = view.draft.edited(pea, choice, pinned=True)
            drafting.edit(view, flipped.offering_as(view.draft))

    if verdict.result:
        changed = explain.changes_by_pea(verdict.result)
    else:
        changed = {h.pea: (_drafted(draft, h), f"{short(h.blocks)} blocks held") for h in held.peas}
    for pea in draft.pinned & changed.keys():
        change, tooltip = changed[pea]
        changed[pea] = change, f"{tooltip}\nPinned"
    results.change_map(changed, pick=flip)
    hint = "Click a PEA to round it up or down. That pins it, and every goal keeps the pins."
    pinned = [name for pea, name in explain.places(held).items() if pea in draft.pinned]
    st.caption(f"{hint} Pinned: {listing(pinned, 8)}." if pinned else hint)


def _buttons(view: View, verdict: Verdict) -> None:
    draft, held = view.draft, view.holdings

    def complete() -> None:
        search = partial(view.study.complete, held.incumbent, **view.search)
        result = drafting.adopt_search(view, "buttons", search)
        if result and explain.proof_label(result):
            view.tab.news = News("buttons", explain.proof(result))

    def repair() -> None:
        def search(**pins: Any) -> Reconfiguration:
            return view.study.repair(verdict.proposal, **pins).result

        drafting.adopt_search(view, "buttons", search)

    def relinquish(wanted: bool) -> None:
        drafting.edit(view, replace(view.draft, relinquish=wanted))

    with st.container(horizontal=True, vertical_alignment="center"):
        if draft.pinned:
            st.button(
                "Complete around the pins",
                type="primary",
                icon=":material/push_pin:",
                on_click=complete,
            )
            clear = view.tab.doing("buttons", drafts.unpin, held.incumbent)
            st.button("Clear the pins", on_click=clear)
        if not verdict.acceptable:
            st.button("Fix with few changes", icon=":material/build:", on_click=repair)
        if verdict.result:
            rows = explain.proposal_rows(verdict.proposal, held)
            downloads.table("Download proposal", (held.incumbent, "proposal"), lambda: rows)
        if verdict.result and verdict.result.outcome == "partial":
            bound = controls.bound("relinquish", draft.relinquish, relinquish)
            meaning = (
                "Give the partial block up instead of keeping it. Whole blocks are unaffected."
            )
            st.toggle("Relinquish the partial block", help=meaning, **bound)
    news.show("buttons")


def _details(view: View) -> None:
    names = (
        "How it stands",
        "Edit by PEA",
        "Enter values",
        "Against Option 1",
        "Which PEA should be partial?",
    )
    tabs = st.tabs(names, key="planner.tab", on_change="rerun")
    shows = (_standing, editor, values.show, _against_option1, _ranking)
    for tab, show in zip(tabs, shows, strict=True):
        if tab.open:
            with tab:
                show(view)


def _standing(view: View) -> None:
    verdict = view.verdict
    if plan := goals.taken(view):
        st.text(f"{score_against_option1(plan, view.outlook.firmness)} {plan_proof(plan)}")
    if prospect := view.prospect:
        st.text(against_option1(prospect))
        st.text(margin_in_words(prospect))
    meaning = "What is left for the partial block. Below zero, only the 90% rule can close the gap."
    widgets.figures(
        ("Held (weighted MHz-pops)", amount(verdict.holdings.value), TERMS["Weight"]),
        ("In whole blocks", amount(verdict.placed), "The proposal's whole blocks, weighted."),
        ("Balance", amount(verdict.balance), meaning),
    )
    if verdict.result and st.button("See it on the ground", icon=":material/radar:"):
        view.tab.choose("follow", "proposal")
        st.switch_page("pages/footprint.py")


def _against_option1(view: View) -> None:
    if not (result := view.verdict.result):
        st.caption("The draft is not acceptable yet, so there is nothing to compare.")
        return
    if explain.proof_label(view.option1):
        st.warning(f"Option 1: {explain.proof(view.option1)}")
    widgets.table(comparison_rows(view.option1, result))
    if differences := difference_rows(view.option1, result):
        widgets.table(differences)
    else:
        st.caption("This proposal gives the same blocks as Option 1.")


def _ranking(view: View) -> None:
    held = view.holdings
    try:
        pins = drafting.pins(view)
        with st.spinner(f"Ranking {len(held.fractional):,} PEAs…"):
            ranked = view.study.rank_partials(held.incumbent, up=pins["up"], down=pins["down"])
    except InputError as error:
        widgets.problems("The pins cannot all be kept.", error)
        return

    def use(at: int) -> None:
        if result := ranked[at].result:
            drafting.adopt(view, result, "ranking")
        elif (pea := ranked[at].holding.pea) in view.draft.pinned:
            cause = f"{widgets.pea_label(pea)} is pinned as “{view.draft.choice(pea)}”."
            view.tab.refuse("ranking", InputError(cause))

    st.caption(
        "The least white space with each as the partial PEA, given your pins. Click one to use it."
    )
    news.show("ranking")
    widgets.table(ranking_rows(ranked), f"ranking.{held.incumbent}", use)
