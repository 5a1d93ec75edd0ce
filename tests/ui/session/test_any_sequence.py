"""Whatever a visitor does, in whatever order, no work is lost."""

from hypothesis import Phase, settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    initialize,
    invariant,
    precondition,
    rule,
    run_state_machine_as_test,
)
from support import source

from core import Draft, InputError, Source, Study, build_grid
from core.project import DOWN, INPUTS, PARTIAL, UP, WORK
from core.server import cookie, handoff
from ui.session import Tab, drafts, operations
from ui.session.store import STORE

PEAS = (20, 21, 411)
BOTH = "incumbent,pea,channels\nA,20,1-A\nA,21,1-A\nA,411,1-A\nB,20,2-A\nB,21,2-A 2-B 3-A"
WEIGHTS = "pea,weight\n20,1\n21,1.1\n411,400"
# Good files, bad ones, namesakes, and some that are good only beside certain others.
FILES = [
    ("licenses", source(BOTH, "licenses.csv")),
    ("licenses", source("incumbent,pea,channels\nA,20,4-A\nC,21,4-A", "licenses.csv")),
    ("licenses", source("incumbent,pea,channels\nB,411,5-A", "more.csv")),
    ("licenses", source("incumbent,pea\nA,nowhere", "bad.csv")),
    ("holdings", source("incumbent,pea,mhz_pops\nA,20,90000000\nA,21,99000000", "totals.csv")),
    ("weights", source(WEIGHTS, "weights.csv")),
    ("weights", source("pea,weight\n20,0.004\n21,1\n411,1", "weights.csv")),
    ("weights", source("pea,weight\n20,1", "few.csv")),
    ("affiliates", source("licensee,incumbent\nB,A", "affiliates.csv")),
    ("commitments", source("incumbent,option\nA,1\nB,3", "commitments.csv")),
    ("proposals", source("incumbent,pea,blocks\nA,20,partial", "proposal.csv")),
    ("proposals", source("no table", "proposal.csv")),
    ("values", source("pea,value\n20,5\n21,7\n411,0", "values.csv")),
    ("values", source("pea,value\n20,x", "values.csv")),
    ("sites", source("name,lat,lon\nRoof,39.74,-104.99", "sites.csv")),
]
SEARCHES = {
    "option 1": lambda study, name, draft, pins: study.option1(name),
    "complete": lambda study, name, draft, pins: study.complete(name, **pins),
    "best": lambda study, name, draft, pins: study.best(name, **pins).result,
    "repair": lambda study, name, draft, pins: (
        study.repair(draft.proposal(study.holdings(name)), **pins).result
    ),
}


def described(study):
    return [(file.role, file.sha256) for file in study.files], study.readings, study.incumbents


class Visitor(RuleBasedStateMachine):
    def __init__(self):
        super().__init__()
        self.tab = Tab(cookie.new_key(), {}, had_work=False)
        self.earlier = []  # the project before each step, kept apart from the code under test
        self.studies = []
        self.checked = None

    def teardown(self):
        STORE.update(self.tab.key, lambda kept: None)

    def do(self, operation, *arguments, **named):
        before = self.tab.project
        is_done = self.tab.do("here", operation, *arguments, **named)
        if not is_done:
            assert self.tab.project == before
            assert self.tab.news.error.problems
        elif self.tab.project != before:
            self.earlier.append(before)
        return is_done

    @initialize()
    def load(self):
        assert self.do(operations.upload, "licenses", [source(BOTH, "licenses.csv")])
        assert self.do(operations.upload, "weights", [source(WEIGHTS, "weights.csv")])

    @rule(given=st.lists(st.sampled_from(FILES), min_size=1, max_size=3))
    def upload(self, given):
        for role, file in given:
            if self.do(operations.upload, role, [file]):
                assert file.data in [held.data for held in self.tab.project.files(role)]

    @precondition(lambda self: self.tab.news and self.tab.news.offer)
    @rule()
    def take_the_offer(self):
        self.do(self.tab.news.offer.operation)

    @rule(role=st.sampled_from([*INPUTS, *WORK]))
    def remove(self, role):
        if files := self.tab.project.files(role):
            for _ in ("a click", "and a double click"):
                if self.do(operations.remove, role, files[:1]):
                    assert self.tab.project.files(role) == files[1:]

    @rule(overlap=st.sampled_from(["net", "sum"]), decimals=st.sampled_from([None, 2, 6]))
    def read_as(self, overlap, decimals):
        self.do(operations.read_as, overlap=overlap, weight_decimals=decimals)

    @rule(pea=st.sampled_from(PEAS), choice=st.sampled_from([UP, DOWN, PARTIAL]))
    def pin(self, pea, choice):
        draft = self.tab.project.drafts.get("A", Draft())
        assert self.do(drafts.edit, "A", draft.edited(pea, choice, pinned=True))

    @rule(search=st.sampled_from(list(SEARCHES)))
    def adopt(self, search):
        study, draft = self.tab.study(), self.tab.project.drafts.get("A", Draft())
        try:
            pins = vars(drafts.pins(draft, study.holdings("A")))
            result = SEARCHES[search](study, "A", draft, pins)
        except InputError:
            return
        if self.do(drafts.adopt, result):
            now = self.tab.project.drafts["A"]
            assert now.pinned == draft.pinned
            assert all(now.choice(pea) == draft.choice(pea) for pea in draft.pinned)
            assert study.option2(now.proposal(result.holdings)).result.licenses == result.licenses
        else:
            assert search == "option 1"  # the others were given the pins

    @precondition(lambda self: self.earlier)
    @rule()
    def undo(self):
        self.tab.undo("here", self.tab.session.steps[-1])
        assert self.tab.project == self.earlier.pop()

    @rule()
    def reload(self):
        before, self.tab = self.tab, Tab(self.tab.key, {}, had_work=True)
        assert self.tab.project == before.project

    @precondition(lambda self: self.studies)
    @rule(data=st.data())
    def open(self, data):
        file, work = data.draw(st.sampled_from(self.studies))
        assert self.do(operations.open_study, file)
        assert self.tab.project.work == work

    @invariant()
    def what_is_saved_opens_equal(self):
        study, work = self.tab.study(), self.tab.project.work
        if self.checked is self.tab.project:
            return
        self.checked = self.tab.project
        file = Source("study.zip", study.to_bytes(work))
        opened = Study.open(file, grid=handoff.grid())
        assert (described(opened), opened.work) == (described(study), work)
        self.studies.append((file, work))


def test_no_sequence_of_actions_loses_work(monkeypatch, write, tmp_path):
    grid = build_grid(tmp_path / "grid.duckdb", peas=PEAS)
    monkeypatch.setenv("RECONFIG39_GRID", str(grid.path))
    monkeypatch.setenv("RECONFIG39_LICENSES", str(write("server.csv", BOTH)))
    monkeypatch.setenv("RECONFIG39_WEIGHTS", str(write("server weights.csv", WEIGHTS)))
    # Shrinking would take minutes, and the steps of a failure are printed anyway.
    limits = settings(max_examples=12, stateful_step_count=25, phases=[Phase.generate])
    run_state_machine_as_test(Visitor, settings=limits)
