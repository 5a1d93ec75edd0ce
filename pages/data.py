"""What is loaded, how exact it is, and how to load your own."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

import streamlit as st

from core import InputError, build_grid
from core.project import INPUTS, ROLES
from core.reports import explain, printed
from core.server import handoff
from core.study import GULF_OF_MEXICO, all_peas
from core.text import count, listing, pea_list
from ui import columns, downloads, layout, news, sources, uploads, what_if, widgets
from ui.frame import View, page
from ui.session import controls, licenses, operations, studies
from ui.session.links import AS_GIVEN

VIEWS = {"files": "Load files", "typed": "Type licenses", "what-if": "What if…"}
DOWNLOADS = {
    "blocks": "Census blocks: the FCC's method",
    "block-groups": "Block groups: close, 10 MB",
}
READINGS = {"overlap": ("net", "sum"), "edge": ("shrink", "keep")}
SIDES = {"net": "our reading", "sum": "the guide's letter", "shrink": "our reading"}


def loaded(view: View) -> None:
    study = view.study
    kinds = [count(study.license_count, "license")] if view.has_geography else []
    if study.project.file("holdings"):
        kinds.append("a holdings file")
    widgets.answer(f"Loaded: {count(len(study.incumbents), 'incumbent')}, from {listing(kinds)}.")
    layout.caveat_badges(study.caveats)
    if doubts := [fact.text for fact in study.facts if fact.kind == "copy"]:
        st.text(" ".join(doubts))
        if view.project.files("licenses"):
            st.button("They add up", on_click=view.tab.doing("licenses", operations.add_up))
    if study.unweighted:
        missing_weights(view)


def missing_weights(view: View) -> None:
    """Not refused, because new weights may come before the licenses that they are for."""
    study = view.study
    name = next(file.name for file in study.files if file.role == "weights")
    lines = [
        f"{name} has no weight for {pea_list(peas, 30)}, held by {incumbent}."
        for incumbent, peas in study.unweighted.items()
    ]
    whose = count(len(lines), "incumbent")
    words = f"Weights are missing for {whose}. Load other weights or other licenses."
    widgets.problems(words, InputError(*lines))
    for step in reversed(view.tab.session.steps):
        then = view.project.with_files("weights", step.before.files("weights"))
        (weights,) = studies.with_the_servers(then).with_samples().files("weights")
        if study.would_fit(weights):
            back = view.tab.doing("weights", operations.restore, "weights", then)
            st.button("Go back to the earlier weights", on_click=back, icon=":material/undo:")
            return


def files_in_use(view: View) -> None:
    widgets.notices([*view.study.notices, *view.study.remarks])
    st.header("In use", anchor=False)
    read_as = {sha256: columns.in_words(table) for sha256, table in view.study.tables.items()}
    widgets.table(
        [
            {"role": f.role, "name": f.name, "columns": read_as.get(f.sha256), "sha256": f.sha256}
            for f in view.study.files
        ]
    )


def typed(view: View) -> None:
    if view.tab.project.files("licenses"):
        st.caption("These count together with your other licenses.")
    else:
        st.caption("The first license that you add takes the place of those that are loaded now.")
    what_if.form(view, licenses.OWN)


def own_files() -> None:
    st.caption("Only this browser sees your files, and the server holds them in memory alone.")
    for role in INPUTS:
        with st.container(border=True, key=f"file-{role}"):
            uploads.uploader(role)
            if template := ROLES[role].template:
                downloads.button(f"Template for {role}", template.name, template.read_bytes)


def in_words(reading: str) -> str:
    whose = f" ({SIDES[reading]})" if reading in SIDES else ""
    return f"**{reading}**: {explain.READINGS[reading]}{whose}"


def readings(view: View) -> None:
    st.header("Readings", anchor=False)
    st.caption("The guide can be read in two ways here. Results record which was used.")
    current = view.tab.project.readings

    def bound(name: str, shown: object) -> dict[str, Any]:
        def read_as(chosen: object) -> None:
            reading = None if chosen == AS_GIVEN else chosen
            view.tab.do("readings", operations.read_as, **{name: reading})

        return controls.bound(f"reading.{name}", shown, read_as)

    *sides, last = st.columns((2, 2, 1))
    for side, (name, options) in zip(sides, READINGS.items(), strict=True):
        chosen = bound(name, getattr(current, name))
        side.radio(name.capitalize(), options, format_func=in_words, **chosen)
    places = AS_GIVEN if current.weight_decimals is None else current.weight_decimals
    last.selectbox(
        "Weights",
        list(dict.fromkeys([AS_GIVEN, 2, 4, 6, 8, places])),
        format_func=lambda n: "As given" if n == AS_GIVEN else count(n, "decimal"),
        **bound("weight_decimals", places),
    )
    news.show("readings")


def population(view: View) -> None:
    st.header("Population", anchor=False)
    project = studies.with_the_servers(view.project)
    if project.file("holdings") and not project.files("licenses"):
        st.caption("A holdings file uses each PEA's official 2010 population, and needs no grid.")
    if handoff.grid().exists():
        grid = sources.grid()
        for row in printed.population_rows(grid, grid.peas):
            with st.container(border=True):
                st.markdown(f"**{row['how_exact']}**")
                st.text(
                    f"{row['where']}, from {row['source']}: {row['population']:,} people, "
                    f"against an official {row['official_population']:,}."
                )
        cells = count(sum(record.cell_count for record in grid.peas.values()), "cell")
        st.text(
            f"The grid has {cells} in {count(len(grid.peas), 'PEA')}, and was built "
            f"{grid.meta['built_at'][:10]}. Boundaries: {grid.meta['boundaries']}."
        )
        if st.toggle("Show the grid's fingerprint", help="Equal grids have equal fingerprints."):
            st.code(grid.fingerprint, None)


def refine(view: View) -> None:
    if not sources.may_rebuild():
        st.caption("This server is shared, so only its operator can refine the grid.")
        return
    with st.form("refine"):
        kind = st.radio(
            "Refine with 2010 Census data",
            list(DOWNLOADS),
            format_func=DOWNLOADS.__getitem__,
            horizontal=True,
        )
        peas = st.multiselect(
            "PEAs",
            [pea for pea in all_peas() if pea != GULF_OF_MEXICO],
            format_func=widgets.pea_label,
            placeholder="The whole country",
            help="Only the states that these PEAs touch are fetched. Other PEAs are kept.",
        )
        asked = st.form_submit_button("Download and rebuild", icon=":material/cloud_download:")
    if asked:
        with sources.progress_bar() as progress:
            report = build_grid(handoff.grid(), download=kind, peas=peas or None, progress=progress)
        view.tab.notes["rebuilt"] = report
        st.rerun()
    if report := view.tab.notes.pop("rebuilt", None):
        st.success(
            f"Rebuilt {count(len(report.built), 'PEA')}. Every result now uses the new grid."
        )
        widgets.notices(report.notices)


@contextmanager
def shown_or_why(failure: str) -> Iterator[None]:
    """An error stays in its own section, so that it cannot hide the control that mends it."""
    with st.container():
        try:
            yield
        except InputError as error:
            widgets.problems(failure, error)


with page("Data", "What the results rest on, and how to replace it with your own.") as view:
    with shown_or_why("The data cannot be loaded."):
        loaded(view)
    shown = controls.switch("show", VIEWS)
    if shown == "typed":
        typed(view)
    elif shown == "what-if":
        with shown_or_why("What moves cannot be shown."):
            what_if.show(view)
    else:
        own_files()
        with suppress(InputError):  # which is shown above
            files_in_use(view)
        readings(view)
        with shown_or_why("The grid could not be read."):
            population(view)
        with shown_or_why("The grid could not be rebuilt."):
            refine(view)
