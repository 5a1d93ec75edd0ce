"""What surrounds every page: the sidebar, the labels, the URL and errors."""

from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from functools import partial

import streamlit as st

from core import Draft, Holdings, InputError, Prospect, Reconfiguration, Source, Study, Verdict
from core.errors import GridChangedError
from core.project import ROLES, UNUSED, Project, Scope
from core.server import handoff, streamlit_internals
from core.study import Money, Outlook

from . import downloads, news, session, sources, uploads, widgets
from .session import Choices, News, Tab, controls, licenses, links, operations, studies
from .session.tab import PAGE, TAB, mark_browser

# Streamlit's own margins take a quarter of a laptop's page. The last rule is for ui/uploads.py.
_MARGINS = """<style>
.stMainBlockContainer {padding: 2.25rem 2rem 6rem}
.stAppHeader {height: 2.75rem; min-height: 0}
[class*="st-key-remove-"] code {position: absolute; clip-path: inset(50%)}
</style>"""
MEGABYTES = 1_000
UPLOADED_ON = {"commitments": "Band", **dict.fromkeys(("prices", "values", "sites"), "Decide")}

TERMS = {
    "PEA": "Partial Economic Area: one of the FCC's 416 license markets.",
    "Block": "100 MHz across a whole PEA. Today's licenses are 50 MHz each.",
    "MHz-pops": "Megahertz held times the people covered: the measure of a holding.",
    "Weight": "What a MHz-pop is worth in a PEA. Fractions move at equal weighted worth.",
    "White space": "The part of the partial PEA's block that the incumbent does not get.",
    "90% rule": "A partial block of 90% or more becomes a whole one.",
    "RSA": "Rectangular service area: an older license bounded by parallels and meridians.",
    "Internal point": "The spot that stands for a 2 km cell's people. A license that covers it "
    "covers the cell.",
}


@dataclass(frozen=True)
class View:
    """What a page reads: the visitor's study, as it bears on the chosen incumbent."""

    tab: Tab

    @property
    def study(self) -> Study:
        return self.tab.study()

    @property
    def choices(self) -> Choices:
        return self.tab.choices

    @property
    def project(self) -> Project:
        return self.tab.project

    def file(self, role: str) -> Source | None:
        """The one that serves the chosen incumbent."""
        file = self.project.file(role, name := self.choices.incumbent)
        if file and ROLES[role].scope is Scope.INCUMBENT:
            return file if self.study.rows_for(name, role, file).value else None
        return file

    @property
    def holdings(self) -> Holdings:
        return self.study.holdings(self.choices.incumbent)

    @property
    def money(self) -> Money:
        name = self.choices.incumbent
        return self.study.money(name, self.file("prices"), values=self.file("values"))

    @property
    def has_geography(self) -> bool:
        return self.study.has_geography

    @property
    def is_sample(self) -> bool:
        return self.study.project.is_sample

    @property
    def outlook(self) -> Outlook:
        with st.spinner("Testing how firm that is…"):
            return self.study.outlook(self.choices.incumbent, **self.project.search)

    @property
    def option1(self) -> Reconfiguration:
        with st.spinner("Searching for the FCC's result…"):
            return self.study.option1(self.choices.incumbent, **self.project.search)

    @property
    def draft(self) -> Draft:
        return self.project.drafts.get(self.choices.incumbent) or Draft.of(self.option1)

    @property
    def verdict(self) -> Verdict:
        return self.study.option2(self.draft.proposal(self.holdings))

    @property
    def prospect(self) -> Prospect | None:
        """Of the draft, if it is acceptable."""
        return self.study.prospect(self.verdict, **self.project.search)

    def link(self, label: str, show: str, icon: str, advice: str = "") -> None:
        """To one view of the Data page, whichever was last used. `advice` is shown there."""
        if st.button(label, type="tertiary", icon=f":material/{icon}:"):
            self.tab.choose("show", show)
            self.tab.carry("Data", News(PAGE, advice) if advice else None)
            st.switch_page("pages/data.py")

    def first_pea(self, among: Collection[int]) -> int:
        """Somewhere that the incumbent holds, if there is such a place."""
        with suppress(InputError):
            for holding in self.holdings.fractional or self.holdings.peas:
                if holding.pea in among:
                    return holding.pea
        return min(among)


@contextmanager
def page(title: str, purpose: str) -> Iterator[View]:
    st.set_page_config(f"{title} · reconfig39", layout="wide")
    st.html(_MARGINS)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.title(title, anchor=False, width="content")
        st.caption(purpose)
    try:
        view = _arrive(title)
    except InputError as error:
        widgets.problems("The server's own data cannot be loaded.", error)
        st.stop()
    with (top := st.container()):  # always there, so that what follows keeps its place
        sidebar(_incumbents(view))
        news.show(PAGE)
        _waiting(view, title)
        _what_if(view.tab)
        _differences(view)
    try:
        yield view
    except GridChangedError:
        st.rerun()
    except InputError as error:
        widgets.problems("This cannot be shown.", error)
        if title != "Data":
            view.link("See what is loaded", "files", "database")
    downloads.give_up()
    with top:
        news.show_missed()
    _leave(view.tab)


def _arrive(title: str) -> View:
    tab = session.current()
    if tab.page != title:
        tab.carry(title, None if tab.page else tab.news)
    tab.refresh()
    if title != "Option 2":  # only a link to that page can put it in the staff's role
        tab.choices = replace(tab.choices, role="plan")
    return View(tab)


def _leave(tab: Tab) -> None:
    with st.sidebar:
        mark_browser(tab.has_work)
    tab.keep_choices()
    streamlit_internals.release_old_widgets()
    # A link could not reproduce an upload, and would leave its names in histories and logs.
    query = (
        {TAB: tab.name}
        if tab.is_private
        else links.query(tab.choices, tab.project, studies.start())
    )
    if query != st.query_params.to_dict():
        st.query_params.from_dict(query)


def _incumbents(view: View) -> tuple[str, ...]:
    """Makes sure that the chosen one is among them. There are none if nothing can be loaded."""
    try:
        if view.has_geography and not handoff.has_grid():
            sources.grid()
        names = view.study.incumbents
    except InputError:
        return ()  # the page itself meets the same error, and shows it
    tab = view.tab
    is_first_run = "has run" not in tab.notes
    tab.notes["has run"] = True
    if view.choices.incumbent not in names:
        if view.choices.incumbent and is_first_run:
            st.warning("The link names an incumbent that is not loaded. Another is shown.")
        tab.choices = replace(view.choices, incumbent=names[0])
    return names


def _waiting(view: View, title: str) -> None:
    for file in view.project.files("waiting"):
        page = UPLOADED_ON.get(file.awaits, "Data")
        with st.container(horizontal=True, vertical_alignment="center", border=True):
            st.badge("Not in use", icon=":material/warning:", color="orange")
            st.text(f"{file.name} {UNUSED}" + ("" if page == title else f" Mend it on {page}."))


def _what_if(tab: Tab) -> None:
    """It heads every page, so a report's notes leave it out."""
    if tab.project.changes:
        said = []
        with suppress(InputError):  # the page itself meets the same error, and shows it
            said += [fact.text for fact in tab.study().facts if fact.kind == "what_if"]
        with st.container(horizontal=True, vertical_alignment="center", border=True):
            st.badge("Not as loaded", icon=":material/science:", color="violet")
            st.text(" ".join(said))
            st.button("End the what-if", on_click=tab.doing(PAGE, licenses.end_what_if))


def _differences(view: View) -> None:
    with suppress(InputError):  # the page itself meets the same error, and shows it
        if found := view.study.differences():
            label = f"This is not quite the study that was saved ({len(found)})"
            with st.expander(label, icon=":material/difference:"):
                st.text("\n".join(found))


def sidebar(incumbents: Sequence[str]) -> None:
    """With no incumbents the data cannot be loaded, and the way out of that must still show."""
    tab = session.current()
    with st.sidebar:
        if incumbents:
            st.selectbox("Incumbent", incumbents, **controls.bind("incumbent"))
        saving = st.container(horizontal=True, gap="xsmall")
        tab.notes["receipts"] = st.empty()
        downloads.receipts()
        with saving:
            if incumbents:
                _save(tab)
            _open(tab)
        _take_back(tab)
        if tab.is_private:
            st.caption(":material/lock: Only this browser sees your own data.")
        with st.expander("Terms", icon=":material/menu_book:"):
            for term, meaning in TERMS.items():
                st.markdown(f"**{term}.** {meaning}")
        st.caption("reconfig39 follows FCC Public Notice DA 19-196. It is not an FCC product.")


def _save(tab: Tab) -> None:
    downloads.button(
        "Save study",
        "reconfig39-study.zip",
        partial(tab.study().to_bytes, tab.project.work),
        saves=True,
        help="One zip with all that is loaded and drafted. It holds every incumbent's data.",
    )


def _open(tab: Tab) -> None:
    def take(files: list[Source]) -> None:
        if tab.do(PAGE, operations.open_study, files[0]):
            drafts = tab.project.drafts
            if drafts and tab.choices.incumbent not in drafts:
                tab.choose("incumbent", next(iter(drafts)))

    with st.popover("Open"):
        uploads.box(
            "A saved study, in place of all that is loaded", "study", take, MEGABYTES, several=False
        )
        if tab.session.is_unsaved:
            st.caption("It replaces your unsaved work, which an undo brings back.")


def _take_back(tab: Tab) -> None:
    steps = tab.session.steps
    if not (steps or tab.has_work):
        return
    with st.popover("Undo or start afresh", type="tertiary"):
        if steps:
            st.text(f"Your last change: {steps[-1].summary}")
            st.button(
                "Take it back",
                f"last.{steps[-1].number}",
                on_click=tab.undo,
                args=(PAGE, steps[-1]),
                icon=":material/undo:",
            )
        st.caption("Starting afresh erases your uploads and drafts. It cannot be undone.")
        st.button("Erase my work", on_click=tab.start_afresh, icon=":material/delete:")
