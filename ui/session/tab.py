"""One browser tab's hold on its browser's session."""

import gc
import logging
import secrets
import threading
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Any
from weakref import WeakSet

import streamlit as st

from core import InputError, Study
from core.project import Project
from core.server import cookie, streamlit_internals

from . import history, links, operations, studies
from .history import Session, Step
from .links import Choices
from .operations import ConflictError, Offer, Operation, differences
from .store import GRACE, HOURS, STORE

TAB = "tab"  # the query field that names a tab, where the URL can hold none of its choices
PAGE = "page"  # the place for news that belongs beside no control

OTHER_TAB = (
    "Another tab of this browser has changed the same thing. This tab now shows that change. "
    "Make yours again if you still want it."
)
EXPIRED = (
    f"Your earlier work has expired. The server forgets it after {HOURS} hours without a visit, "
    "and when it is restarted. If you saved a study, open it from the sidebar."
)
NO_COOKIE = (
    "Your earlier work was lost with the reload, because the server had no cookie by which to know "
    "this browser. Allow cookies, and start the dashboard with `reconfig39 serve`."
)
SWEEP_SECONDS = 10


@dataclass(frozen=True)
class News:
    """What came of the visitor's last action. It is shown at `place`, beside its control."""

    place: str
    words: str = ""
    error: InputError | None = None
    step: Step | None = None  # which an Undo button takes back
    offer: Offer | None = None
    is_warning: bool = False


class Tab:
    """Tabs of one browser share their project. Each has its own choices and its own news."""

    def __init__(self, key: str | None, query: Mapping[str, str], had_work: bool) -> None:
        self.survives_reload = key is not None
        self.key = key or cookie.new_key()
        self.page = ""
        self.news: News | None = None
        self.notes: dict[str, Any] = {}  # what pages keep between runs, and a reload may forget
        self.id, self.last_open = streamlit_internals.session_id(), time.time()
        with _LOCK:
            _TABS.add(self)

        kept = STORE.get(self.key)
        self.session = kept or _blank()
        self.name = secrets.token_hex(4)  # a new one, since a copied tab has the same URL
        tabs = self.session.choices
        self.choices = tabs.get(query.get(TAB, "")) or next(reversed([*tabs.values()]), Choices())
        if query.keys() - {TAB}:
            self.choices = links.choices_in(query)
        self._follow(query)
        if had_work and not kept:
            self.news = News(PAGE, EXPIRED if key else NO_COOKIE, is_warning=True)

    def _follow(self, query: Mapping[str, str]) -> None:
        """A link fills in what the visitor has left alone, and only offers to change the rest."""
        operation = partial(links.follow, fields=query)
        wanted = differences(operation(self.project).project, self.project)
        if wanted & differences(self.project, studies.start()) or (wanted and self.is_private):
            words = "This link has another draft, seed or reading than yours. Yours is shown."
            self.news = News(PAGE, words, offer=Offer("Use the link's", operation))
        elif wanted:
            was_saved = not self.session.is_unsaved
            if self.do(PAGE, operation) and was_saved:  # the link itself still holds it
                self.mark_saved(None)

    @property
    def project(self) -> Project:
        return self.session.project

    @property
    def is_private(self) -> bool:
        return studies.is_private(self.project)

    @property
    def has_work(self) -> bool:
        """Whether the visitor would miss anything, if the server forgot this session."""
        return self.session.is_unsaved or (bool(self.session.steps) and self.is_private)

    def study(self) -> Study:
        return self._load(self.project)

    def own_study(self) -> Study:
        """For reading a file that is not yet in the project."""
        return studies.own(self.project.inputs, self.key)

    def _load(self, project: Project) -> Study:
        return studies.load(project, self.key)

    def refresh(self) -> None:
        """Catch up with the store, at the start of each run."""
        kept = STORE.get(self.key)
        latest = kept or _blank()
        if self.has_work and not kept:
            self.notes, self.news = {}, News(PAGE, EXPIRED, is_warning=True)
        elif kept and latest.project != self.project and not self.news:
            self.news = News(PAGE, "This tab now shows the changes that you made in another.")
        self.session = latest

    def carry(self, page: str, news: News | None = None) -> None:
        """Go to the page of this title, where no news shows but what is carried there."""
        self.page, self.news = page, news

    def choose(self, name: str, value: object) -> None:
        self.choices = self.choices.choosing(name, value)

    def keep_choices(self) -> None:
        """At the end of each run."""
        STORE.update(self.key, lambda kept: kept and kept.choosing(self.name, self.choices))

    def do(self, place: str, operation: Callable[..., Any], *arguments: Any, **named: Any) -> bool:
        """Run an operation, whole or not at all, and leave news of it at `place`."""

        def bound(project: Project) -> operations.Change:
            return operation(project, *arguments, **named)

        try:
            before = self._latest()
            after, change = history.apply(before, bound, self._load)
            self._commit(before, after)
        except InputError as error:
            self.refuse(place, error, bound)
            return False
        if not change.is_quiet:
            step = after.steps[-1] if after is not before else None
            self.news = News(place, change.summary, step=step, offer=change.offer)
        return True

    def doing(
        self, place: str, operation: Callable[..., Any], *arguments: Any
    ) -> Callable[[], None]:
        """`do` as a button's callback."""

        def callback() -> None:
            self.do(place, operation, *arguments)

        return callback

    def undo(self, place: str, step: Step, *, quietly: bool = False) -> None:
        try:
            before = self._latest()
            self._commit(before, history.undo(before, step, self._load))
        except InputError as error:
            self.refuse(place, error)
        else:
            if not quietly:
                self.news = News(place, f"Undone: {step.summary}")

    def refuse(self, place: str, error: InputError, wanted: Operation | None = None) -> None:
        offer = None
        if wanted and isinstance(error, ConflictError):
            both = partial(operations.in_turn, first=error.remedy.operation, second=wanted)
            offer = Offer(error.remedy.label, both)
        words = "That was refused, and nothing has changed."
        self.news = News(place, words, error.bare(), offer=offer)

    def _latest(self) -> Session:
        self.news = None
        kept = STORE.get(self.key)
        if self.has_work and not kept:
            raise InputError(EXPIRED)
        return kept or _blank()

    def _commit(self, before: Session, after: Session) -> None:
        """Refused if it would overwrite a change that this tab has not shown."""
        unseen = differences(before.project, self.project)
        if unseen & differences(after.project, before.project):
            raise InputError(OTHER_TAB)

        def swap(kept: Session | None) -> Session:
            if kept and kept.project is not before.project:  # while the change was checked
                raise InputError(OTHER_TAB)
            return replace(after, choices=(kept or after).choices)

        STORE.update(self.key, swap)
        self.session = after
        self.choices = replace(self.choices, ring=-1)

    def mark_saved(self, when: float | None) -> None:
        def marked(session: Session) -> Session:
            return replace(session, saved=self.project, saved_at=when)

        STORE.update(self.key, lambda kept: kept and marked(kept))
        self.session = marked(self.session)

    def start_afresh(self) -> None:
        """Erase the work and its history. A blank session stays, so no tab takes it for expired."""
        blank = _blank()
        STORE.update(self.key, lambda kept: kept and blank)
        STORE.drop_results(self.key)
        for tab in _tabs():
            if tab.key == self.key:
                tab.session, tab.choices, tab.notes = blank, Choices(), {}
                tab.news = News(PAGE, "Your work is erased from the server.")
                if tab is not self:
                    streamlit_internals.let_go(tab.id)


_TABS: WeakSet[Tab] = WeakSet()
_LOCK = threading.Lock()


def _tabs() -> list[Tab]:
    with _LOCK:
        return list(_TABS)


def _sweep() -> None:
    """Streamlit lets go of a closed tab only when something else happens, and so would we."""
    tabs, now = _tabs(), time.time()
    for tab in tabs:
        if streamlit_internals.is_open(tab.id):
            tab.last_open = now
        is_gone = now - tab.last_open > GRACE
        if is_gone and not tab.survives_reload:
            STORE.update(tab.key, lambda kept: None)
        if is_gone or (tab.session.steps and not STORE.has(tab.key)):
            streamlit_internals.let_go(tab.id)
            STORE.has_litter = True
    STORE.sweep({tab.key for tab in tabs if tab.last_open == now})
    streamlit_internals.drop_withdrawn()


def _keep_sweeping() -> None:
    while True:
        time.sleep(SWEEP_SECONDS)
        if STORE.has_litter:  # from the last sweep too, whose pages have ended by now
            STORE.has_litter = False
            gc.collect()
        try:
            _sweep()
        except Exception:  # or nothing would ever expire again
            logging.getLogger(__name__).exception("A sweep failed")


threading.Thread(target=_keep_sweeping, daemon=True).start()


def _blank() -> Session:
    first = studies.start()
    return Session(first, saved=first)


def current() -> Tab:
    if "tab" not in st.session_state:
        cookies = st.context.cookies
        key = cookies.get(cookie.NAME)
        st.session_state.tab = Tab(
            key if cookie.is_key(key) else None,
            st.query_params.to_dict(),
            had_work=cookies.get(_marker()) == "yes",
        )
    return st.session_state.tab


def mark_browser(has_work: bool) -> None:
    """Leave a flag in the browser, since a server that restarts cannot know whom to tell."""
    seconds = cookie.SECONDS if has_work else 0
    text = f"{_marker()}=yes; Path=/; Max-Age={seconds}; SameSite=Lax"
    st.html(f'<script>document.cookie = "{text}"</script>', unsafe_allow_javascript=True)


def _marker() -> str:
    return f"reconfig39-work-{st.get_option('server.port')}"  # ports share their cookies
