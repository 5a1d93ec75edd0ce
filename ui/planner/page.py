"""The incumbent's side of Option 2: find, edit and compare a proposal."""

from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from core import Draft, Holding, InputError, Reconfiguration, Verdict
from core.output import palette
from core.output.report import Report
from core.project import DOWN, UP
from core.reports import explain
from core.reports import plan as plan_words
from core.reports.option1 import margin_in_words
from core.reports.option2 import against_option1, is_at_risk, verdict_report
from core.reports.sites import losses
from core.study import Safety
from core.text import amount, listing, short

from .. import downloads, drafting, layout, money, news, sites, widgets
from ..drafting import editor
from ..frame import TERMS, View
from ..maps import results
from ..session import News, controls, drafts
from . import comparison


def planner(view: View) -> None:
    verdict = view.verdict
    report, safety = verdict_report(verdict), verdict.safety
    if not view.holdings.fractional:
        layout.caveat_badges(report.caveats)
        layout.notes(report)
        st.info("Only whole blocks are held. They cannot move, so there is no alternative to plan.")
        return
    is_risky = bool(safety and is_at_risk(safety))
    with st.container():  # so that the map keeps its place, whatever is said above it
        room = comparison.room()
        news.show(drafting.PLACE)
        _status(view, safety)
        if safety:
            found = sites.survey(view, safety.result)
            layout.answer(
                replace(report, more=[losses(found, "this proposal", 2)] if found else [])
            )
        else:
            st.text(_faults(view, verdict))
        if is_risky:
            with st.container(horizontal=True, wrap=False, vertical_alignment="center"):
                layout.risks(replace(report, next=""))
                st.button("Use a safe one", on_click=drafting.make_safe, args=(view,))
    _map(view, verdict)
    with st.container():
        if not is_risky:
            layout.risks(report)
    _buttons(view, verdict, report)
    layout.notes(report)
    if view.money.values:  # which “My values” rests on
        layout.risks(Report("", "", risks=[n for n in view.money.notices if n.kind != "reading"]))
    _details(view)
    with room:  # last, so that a click on the map is answered before the searches
        comparison.show(view)


def _status(view: View, safety: Safety | None) -> None:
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
        if not safety:
            st.badge("Not acceptable", icon=":material/cancel:", color="red")
        elif safety.is_safe:
            st.badge("Acceptable", icon=":material/check_circle:", color="blue")
        else:
            st.badge("Acceptable on these figures", icon=":material/warning:", color="orange")
        layout.caveat_badges(view.holdings.caveats)


def _faults(view: View, verdict: Verdict) -> str:
    """A verdict knows no pins, so its advice is often to take back the one just made."""
    side = "many" if verdict.balance < 0 else "few"
    worth = f"The draft has too {side} whole blocks for the worth that is held."
    said = []
    for found in verdict.violations:  # the figures of the total are under “Details”
        said += [worth if found.rule == "total" else found.fault]
        said += [] if view.draft.pinned else [found.advice]
    more = "Click other PEAs, or use “Fix with few changes”, below the map."
    return " ".join([*said, more] if view.draft.pinned else said)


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


def _buttons(view: View, verdict: Verdict, report: Report) -> None:
    draft, held = view.draft, view.holdings

    def complete() -> None:
        search = partial(view.study.complete, held.incumbent, **view.project.search)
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
            rows = report.labeled(explain.proposal_rows(verdict.proposal, held))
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
        "Details",
    )
    tabs = st.tabs(names, key="planner.tab", on_change="rerun")
    shows = (_standing, editor, _values, _against_option1, _ranking, _figures)
    for tab, show in zip(tabs, shows, strict=True):
        if tab.open:
            with tab:
                show(view)


def _standing(view: View) -> None:
    verdict = view.verdict
    if plan := drafting.matching(view):
        score = plan_words.score_against_option1(plan, view.outlook.firmness)
        st.text(score)
    if verdict.result and st.button("See it on the ground", icon=":material/radar:"):
        view.tab.choose("follow", "proposal")
        st.switch_page("pages/footprint.py")


def _figures(view: View) -> None:
    verdict = view.verdict
    for violation in verdict.violations:
        st.text(violation.message)
    if plan := drafting.matching(view):
        st.text(plan_words.plan_proof(plan))
    if prospect := view.prospect:
        st.text(against_option1(prospect))
        st.text(margin_in_words(prospect))
    meaning = "What is left for the partial block. Below zero, only the 90% rule can close the gap."
    widgets.figures(
        ("Held (weighted MHz-pops)", amount(verdict.holdings.value), TERMS["Weight"]),
        ("In whole blocks", amount(verdict.placed), "The proposal's whole blocks, weighted."),
        ("Balance", amount(verdict.balance), meaning),
    )


def _values(view: View) -> None:
    held, given = view.holdings, view.money
    money.values(view, held.fractional)
    worth = given.worth(held)
    if given.values and (missing := [h.label for h in held.fractional if h.pea not in worth]):
        st.text(f"Still needed: a value for {listing(missing)}.")
    widgets.notices([notice.text for notice in given.notices if notice.kind == "reading"])


def _against_option1(view: View) -> None:
    if not (result := view.verdict.result):
        st.caption("The draft is not acceptable yet, so there is nothing to compare.")
        return
    if explain.proof_label(view.option1):
        st.warning(f"Option 1: {explain.proof(view.option1)}")
    widgets.table(plan_words.comparison_rows(view.option1, result))
    if differences := plan_words.difference_rows(view.option1, result):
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
    widgets.table(plan_words.ranking_rows(ranked), f"ranking.{held.incumbent}", use)
