"""Option 1, the best proposal for each goal, and the draft, in one aligned table.

Each has a line of its own, and those with the same result share a row of figures. So the table is
equally tall whatever the searches find, and the map below it never moves.
"""

import html
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass
from functools import partial

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from core import InputError, Reconfiguration
from core.output import palette
from core.reports.plan import GOAL_NAMES, MEANINGS, PARTIAL, cautions_in_brief, side_by_side
from core.study import GOALS, Goal

from .. import drafting
from ..frame import View
from ..session import drafts

LINE, HEAD, NAMES = 24, 32, 124  # pixels: a line's height, the headings', and the names' width
HEIGHT = HEAD + LINE * (len(GOALS) + 2) + 4  # a little over, or it could scroll
_RULE = '<div style="height:1px;margin-bottom:-1px;background:#8885"></div>'  # takes no room
_QUIET = "opacity:0.7;font-size:0.72rem"
_SHADE = "background:#8882;font-weight:600"
_CAUTION = f"border-left:3px solid {palette.css(palette.ORANGE)};padding-left:4px"


@dataclass(frozen=True)
class Line:
    name: str
    outcome: Reconfiguration | str  # or why there is none
    cautions: Sequence[str] = ()
    take: Callable[[], None] | None = None
    help: str = ""

    @property
    def licenses(self) -> Hashable:
        return self.outcome if isinstance(self.outcome, str) else self.outcome.licenses


def room() -> DeltaGenerator:
    """Where `show` will draw, once the searches have ended."""
    return st.container(height=HEIGHT, border=False, gap=None, key="comparison")


def show(view: View) -> None:
    option1, draft = view.option1, _draft(view)
    with st.spinner("Finding the best proposal for each goal…"):
        offered = [_option1(view), *(_goal(view, goal) for goal in GOALS)]
    rows = defaultdict(list)
    for line in offered:
        rows[line.licenses].append(line)

    figures = partial(side_by_side, option1=option1, values=drafting.worth(view))
    headings = list(figures(option1))

    def cells(lines: Sequence[Line]) -> str:
        outcome = lines[0].outcome
        if isinstance(outcome, str):
            return _cell(outcome, "grid-column:1/-1;opacity:0.7")
        return _figures(figures(outcome)) + _cautions(lines)

    with _row():
        st.html(_name("Click one to take it", HEAD, _QUIET), width=NAMES)
        titles = _figures({heading: heading for heading in headings}) + _cell("Caution")
        st.html(_grid(titles, headings, HEAD, _QUIET))
    for licenses, lines in rows.items():
        st.html(_RULE)
        with _row():
            _buttons(lines, is_drafted=licenses == draft.licenses)
            st.html(_grid(cells(lines), headings, LINE * len(lines)))
    with _row():
        st.html(_name(draft.name, LINE, f"{_SHADE};font-size:0.875rem"), width=NAMES)
        st.html(_grid(cells([draft]), headings, LINE, _SHADE))


# The lines


def _option1(view: View) -> Line:
    option1, firmness = view.option1, view.outlook.firmness
    take = view.tab.doing(drafting.PLACE, partial(drafts.adopt, as_is=True), option1)
    cautions = [] if firmness == "firm" else [f"Option 1 is {firmness}"]
    return Line("Option 1", option1, cautions, take)


def _goal(view: View, goal: Goal) -> Line:
    name = GOAL_NAMES[goal]
    if goal == "values" and not drafting.worth(view):
        return Line(name, "Give yours under “Enter values”, below the map")
    plan = drafting.best(view, goal)
    if isinstance(plan, InputError):
        return Line(name, "None found that keeps the pins", help=str(plan))
    cautions = [*cautions_in_brief(plan.safety), *([] if plan.proven else ["Not proven best"])]
    return Line(
        name, plan.result, cautions, view.tab.doing(drafting.PLACE, drafts.adopt, plan.result)
    )


def _draft(view: View) -> Line:
    if not (safety := view.verdict.safety):
        return Line("Your draft", "Not acceptable yet")
    return Line("Your draft", safety.result, cautions_in_brief(safety))


# Drawing them


def _row() -> DeltaGenerator:
    return st.container(horizontal=True, wrap=False, gap=None)


def _buttons(lines: Iterable[Line], *, is_drafted: bool) -> None:
    with st.container(width=NAMES, gap=None):
        for line in lines:
            st.button(
                line.name,
                f"take.{line.name}",
                line.help or None,
                line.take,
                type="tertiary",
                icon=f":material/radio_button_{'checked' if is_drafted else 'unchecked'}:",
                disabled=not line.take,
                size="small",
            )


def _name(text: str, height: int, style: str) -> str:
    box = f"display:flex;align-items:center;height:{height}px;padding-left:4px"
    return f'<div style="{box};{style}">{html.escape(text)}</div>'


def _cell(text: str, style: str = "") -> str:
    tooltip = html.escape(MEANINGS.get(text, text))
    two_lines = "max-height:2.2em;overflow-y:clip"
    return f'<div title="{tooltip}" style="{two_lines};{style}">{html.escape(text)}</div>'


def _figures(figures: dict[str, str]) -> str:
    return "".join(
        _cell(text, "padding-left:8px" if heading == PARTIAL else "text-align:right")
        for heading, text in figures.items()
    )


def _cautions(lines: Iterable[Line]) -> str:
    said = dict.fromkeys(caution for line in lines for caution in line.cautions)
    cells = "".join(_cell(caution, _CAUTION) for caution in said)
    return f'<div style="font-size:0.72rem;white-space:nowrap">{cells}</div>'


def _grid(cells: str, headings: Sequence[str], height: int, style: str = "") -> str:
    """Every row has the same columns, which is what aligns them."""
    columns = f"repeat({len(headings) - 1},minmax(44px,1fr)) minmax(0,2.4fr) minmax(112px,1.6fr)"
    layout = f"display:grid;grid-template-columns:{columns};column-gap:4px;align-items:center"
    text = "font-size:0.8125rem;line-height:1"
    return f'<div style="{layout};height:{height}px;{text};{style}">{cells}</div>'
