"""One browser tab's hold on its browser's session."""

import secrets
import threading
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import streamlit as st

from core import InputError, Source, Study
from core.project import Project
from core.server import cookie

from . import history, links, operations, studies
from .history import Session, Step
from .links import Choices
from .operations import ConflictError, Offer, Operation, differences
from .store import HOURS, STORE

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


@dataclass(frozen=True)
class News:
    """What came of the visitor's last action. It is shown at `place`, beside its control."""

    place: str
    words: str = ""
    error: InputError | None = None
    step: Step | None = None  # which an Undo button takes back
    offer: Offer | None = None
    files: tuple[Source, ...] = ()  # an upload that was refused, so that it can be tried again
    is_warning: bool = False


class Tab:
    """Tabs of one browser share their project. Each has its own choices and its own news."""

    def __init__(self, key: str | None, query: Mapping[str, str], had_work: bool) -> None:
        self.survives_reload = key is not None
        self.key = key or cookie.new_key()
        self.page = ""
        self.news: News | None = None
        self.notes: dict[str, Any] = {}  # what pages keep between runs, and a reload may forget
        self.file_made = threading.Event()
        self._held: tuple[Study, ...] = ()  # the last two, so that a refusal or an undo is quick

        kept = STORE.get(self.key)
        self.session = kept or _blank()
        self.name = secrets.token_hex(4)  # a new one, since a copied tab has the same URL
        tabs = self.session.choices
        self.choices = tabs.get(query.get(TAB, "")) or next(reversed([*tabs.values()]), Choices())
        if query.keys() - {TAB}:
            self.choices = links.choices_in(query)
        self._follow(query)
        if had_work and not kept:
            self.news = News(PAGE, EXPIRED, is_warning=True)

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
                self.mark_saved(self.project)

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

    def _load(self, project: Project) -> Study:
        study = studies.load(project, self.key)
        if study not in self._held:
            self._held = (study, *self._held[:1])
        return study

    def refresh(self) -> None:
        """Catch up with the store, at the start of each run."""
        kept = STORE.get(self.key)
        latest = kept or _blank()
        if self.has_work and not kept:
            self.news = News(PAGE, EXPIRED, is_warning=True)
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
        self.news = News(place, "That was refused, and nothing has changed.", error, offer=offer)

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

    def mark_saved(self, project: Project) -> None:
        STORE.update(self.key, lambda kept: kept and replace(kept, saved=project))

    def start_afresh(self) -> None:
        """Erase the work and its history. A blank session stays, so no tab takes it for expired."""
        self.session, self.choices = _blank(), Choices()
        self.notes, self._held = {}, ()
        STORE.update(self.key, lambda kept: kept and self.session)
        self.news = News(PAGE, "Your work is erased from the server.")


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
