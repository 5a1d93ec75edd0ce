"""Changes to the draft, which can be undone."""

from dataclasses import replace
from typing import Any

import streamlit as st

from core import Draft, InputError, Reconfiguration

from .. import widgets
from ..frame import View


def history(view: View) -> list[Draft]:
    return st.session_state.setdefault("history", {}).setdefault(view.choices.incumbent, [])


def keep(view: View, draft: Draft) -> None:
    if draft != view.draft:
        history(view).append(view.draft)
    view.choices.drafts[view.choices.incumbent] = draft
    view.choices.ring = -1


def adopt(view: View, draft: Draft) -> None:
    """Replace the draft, and start its editor afresh."""
    keep(view, draft)
    widgets.renew("editor")


def undo(view: View) -> None:
    if history(view):
        view.choices.drafts[view.choices.incumbent] = history(view).pop()
        widgets.renew("editor")


def pins(view: View) -> dict[str, Any]:
    """The draft's pins, as Study's methods take them."""
    draft = view.draft
    pinned = draft.pinned & {h.pea for h in view.holdings.fractional}
    up, partial = pinned & draft.up, pinned & draft.partial
    if len(partial) > 1:
        raise InputError("More than one pinned PEA is partial. Only one may be.")
    return {"up": up, "down": pinned - up - partial, "partial": min(partial, default=None)}


def adopt_around_pins(view: View, result: Reconfiguration) -> None:
    """A result that keeps the draft's pins."""
    draft = view.draft
    taken = replace(Draft.of(result, draft.pinned & draft.up), pinned=draft.pinned)
    adopt(view, taken.offering_as(draft))
