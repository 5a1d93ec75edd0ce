"""One PEA of the statement: its licenses to add up, and their deductions on a map."""

import html
from collections.abc import Iterable

import numpy as np
import streamlit as st

from core import Statement
from core.output import palette, tables
from core.output.backdrop import Grid, subject
from core.output.camera import Camera
from core.reports.holdings import Kind, deduction_in_words, ledger, ledger_notes, steps_to_blocks
from core.rules.statement import Account, Deduction

from .maps import canvas, closeup, layers

DEDUCTED = (*palette.BLUE, 220)
MOST_DRAWN = 100  # deductions at once
_CELL = "padding:0.3em 0.4em;border-bottom:1px solid #8884;vertical-align:top"
_ROW_STYLES = {"deduction": "font-style:italic", "sum": "font-weight:600"}
_FIGURES = ("people", "mhz", "gross", "left")


def licenses(statement: Statement, account: Account) -> None:
    """In plain HTML, which reads down in order, and draws far sooner than a sortable grid."""
    if account.lines:
        head = _cells(
            "th", "License, area and channels", [tables.column(k).label for k in _FIGURES]
        )
        body = "".join(_row(kind, row) for kind, row in ledger(statement, account))
        st.html(
            '<div style="overflow-x:auto"><table style="border-collapse:collapse;width:100%;'
            f'font-size:0.875rem;line-height:1.3"><tr>{head}</tr>{body}</table></div>'
        )
    if notes := ledger_notes(account.lines):
        st.caption(" ".join(notes))
    st.markdown("\n".join(f"1. {step}" for step in steps_to_blocks(account)))


def _row(kind: Kind, row: dict[str, tables.Value]) -> str:
    about = " · ".join(str(row[key]) for key in ("license", "area", "channels") if row[key])
    figures = {key: tables.shown(key, row[key]) for key in _FIGURES}
    if row["count"] == "estimate":
        figures["people"] = f"*{figures['people']}"
    return f'<tr style="{_ROW_STYLES.get(kind, "")}">{_cells("td", about, figures.values())}</tr>'


def _cells(tag: str, about: str, figures: Iterable[str]) -> str:
    aligned = [(about, "left"), *((figure, "right") for figure in figures)]
    return "".join(
        f'<{tag} style="{_CELL};text-align:{side}">{html.escape(text)}</{tag}>'
        for text, side in aligned
    )


def on_the_map(grid: Grid, account: Account) -> None:
    described = [
        (deduction_in_words(line, deduction), deduction)
        for line in account.lines
        for deduction in line.deductions
    ]
    chosen = None
    if described:
        chosen = st.selectbox(
            "Deductions",
            range(len(described)),
            index=None,
            format_func=lambda at: described[at][0],
            placeholder="Choose one to see it up close",
            key=f"deduction.{account.pea}.{account.lines[0].license.incumbent}",
        )
    shown = described[:MOST_DRAWN] if chosen is None else [described[chosen]]
    shapes = np.array([_shape(grid, account.pea, deduction) for _, deduction in shown], object)
    about: list[layers.Row] = [{"c": DEDUCTED, "t": text} for text, _ in shown]
    found = [line.license for line in account.lines]
    (areas, outlines), note = closeup.licenses(found, grid, filled=True)
    under = [areas]
    if shown:
        under.append(layers.areas("deductions", layers.rows(shapes, about, 12_000)))
    is_close = chosen is not None and shown[0][1].cells is not None
    closeup.show(
        grid,
        account.pea,
        Camera.on(shapes if is_close else subject(account.pea), canvas.WIDTH, 400),
        "The licenses in this PEA, and what is deducted from them",
        title="Licensed area",
        under=under,
        over=[outlines],
        fills={**closeup.LICENSE_COLORS, "Deducted": DEDUCTED},
        strokes={},
    )
    if chosen is None and len(described) > MOST_DRAWN:
        st.caption(f"Only the first {MOST_DRAWN} deductions are drawn. Choose any other above.")
    if note:
        st.caption(note)


def _shape(grid: Grid, pea: int, deduction: Deduction) -> object:
    if deduction.cells is None:
        return grid.boundaries[pea]
    return grid.dissolved(pea, deduction.cells)
