"""Any PEA's cells, and what covers a place."""

from dataclasses import replace
from functools import partial

import shapely
import streamlit as st

from core.facts import Caveat
from core.output import map_files, palette, tables
from core.output.backdrop import Grid, subject
from core.output.camera import Camera, continuous
from core.project import typed
from core.study import population_caveats
from core.text import count, people
from ui import downloads, layout, sources, widgets
from ui.frame import TERMS, View, page
from ui.maps import canvas, closeup, layers
from ui.session import controls


def find_place(view: View, grid: Grid) -> tuple[float, float, int] | None:
    """The typed latitude and longitude, and their cell. Their PEA becomes the chosen one."""
    choices = view.choices
    if not (choices.lat.strip() and choices.lon.strip()):
        return None
    try:
        latitude, longitude = typed.place(choices.lat, choices.lon)
    except ValueError as error:
        st.text(f"{error}.")
        return None
    if not (found := grid.locate(latitude, longitude)):
        hint = " Longitudes in the Americas are negative." if longitude > 0 else ""
        st.warning(f"That place is in no PEA.{hint}")
        return None
    view.tab.choices = replace(choices, pea=found[0])
    return latitude, longitude, found[1]


def describe_cell(view: View, grid: Grid, pea: int, at: int) -> None:
    cells = grid.cells(pea)
    widgets.answer(
        f"That place is in {widgets.pea_label(pea)}, in the cell at row {cells.row[at]}, "
        f"column {cells.col[at]}, with {people(cells.population[at])}."
    )
    words = f"Its internal point is at {cells.latitude[at]:.6f}, {cells.longitude[at]:.6f}."
    if view.has_geography:
        words += f" It is covered by {count(len(view.study.licenses_at(pea, at)), 'license')}."
    st.text(words)


def covering_licenses(view: View, pea: int, at: int) -> None:
    covering = view.study.licenses_at(pea, at)
    if not covering:
        return
    drawer = st.expander("The licenses that cover this cell", key="covering", on_change="rerun")
    if drawer.open:
        chosen = view.choices.incumbent
        own_first = sorted(covering, key=lambda one: (one.incumbent != chosen, one.incumbent))
        rows: tables.Rows = [
            {
                "incumbent": one.incumbent,
                "license": one.label,
                "area": one.area.kind,
                "channels": one.channels,
            }
            for one in own_first
        ]
        with drawer:
            widgets.table(rows)


def draw(view: View, grid: Grid, pea: int, place: tuple[float, float, int] | None) -> None:
    shown = closeup.cell_view(grid, pea, place[2] if place else None)
    spot = continuous(shapely.Point(place[1], place[0])) if place else None
    shown_first = spot.buffer(0.2) if spot else subject(pea)
    picture = st.container()
    over, note = [], ""
    with st.container(horizontal=True):
        if st.toggle("Internal points", True, help=TERMS["Internal point"]):
            over.append(layers.specks("points", shown.points, 190))
        if not view.has_geography:
            note = "A holdings file has no license outlines."
        elif st.toggle("License outlines, for every incumbent", True):
            outlines, note = closeup.licenses(view.study.licenses_in(pea), grid, filled=False)
            over += outlines

    def pick(row: layers.Row) -> None:
        if "at" in row:
            latitude, longitude = map(str, row["at"])
            view.tab.choices = replace(view.choices, lat=latitude, lon=longitude)

    with picture:
        closeup.show(
            grid,
            pea,
            Camera.on(shown_first, canvas.WIDTH, canvas.HEIGHT),
            "The PEA's cells by population",
            title="People in a cell",
            under=[layers.areas("cells", shown.cells)],
            over=over,
            fills=closeup.PEOPLE_COLORS,
            strokes=closeup.LICENSE_LINES,
            marks=[(spot.x, spot.y, palette.VERMILION, "That place")] if spot else [],
            dots={"That place": palette.VERMILION},
            pick=pick if shown.group > 1 else None,
        )
    if shown.group > 1:
        note += (
            f" This PEA is large, so most cells are drawn in groups of {shown.group} × "
            f"{shown.group}, colored by their average. Click a group to open its cells."
        )
    if note:
        st.caption(note)


with page("Map inspector", "The 2 km grid on which licenses are measured, cell by cell.") as view:
    grid = sources.grid()
    with st.container():  # so that the map keeps its place, whatever is said above it
        picker, north, east = st.columns((2, 1, 1))
        north.text_input("Latitude", placeholder="39.7392 or 39°44'21\"N", **controls.bind("lat"))
        east.text_input("Longitude", placeholder="-104.9903", **controls.bind("lon"))
        place = find_place(view, grid)
        pea = view.choices.pea if view.choices.pea in grid.peas else view.first_pea(grid.peas)
        picker.selectbox(
            "PEA", list(grid.peas), format_func=widgets.pea_label, **controls.bind("pea", pea)
        )
        record = grid.peas[pea]
        if place:
            describe_cell(view, grid, pea, place[2])
        else:
            size = f"{people(record.population)} in {count(record.cell_count, 'cell')}"
            widgets.answer(f"{widgets.pea_label(pea)} has {size}.")
        caveats = population_caveats(grid, [pea])
        of_licenses = (Caveat.WHAT_IF, Caveat.FICTIONAL_LICENSES)
        layout.caveat_badges((*(c for c in view.study.caveats if c in of_licenses), *caveats))
    draw(view, grid, pea, place)
    if place and view.has_geography:
        covering_licenses(view, pea, place[2])
    st.text(f"Population source: {record.source}.")
    export = partial(map_files.grid_file, grid, pea)
    downloads.menu("Download cells", ("pea", pea, "cells"), export, map_files.FORMATS)
