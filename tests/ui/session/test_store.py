"""How much is kept, for how long, and for whom."""

import gc
import tracemalloc
import weakref

import pytest

from core import InputError, Source, Study
from core.project import Project
from ui.session import history, operations, store
from ui.session.history import Session
from ui.session.store import Store

HOUR = 3600


def session_of(size):
    return Session(Project({("proposals", ""): (Source("p.csv", bytes(size)),)}), Project())


def test_work_lasts_a_day_from_the_last_visit():
    now = [0]
    kept = Store(clock=lambda: now[0])
    kept.update("mine", lambda _: session_of(5))
    assert kept.get("another's") is None
    for now[0] in (23 * HOUR, 46 * HOUR):
        assert kept.get("mine") == session_of(5)
    now[0] = 71 * HOUR
    assert kept.get("mine") is None


def test_a_full_server_refuses_more_and_drops_nothing(monkeypatch):
    monkeypatch.setattr(store, "MOST_BYTES", 3_500_000)
    kept = Store()
    kept.update("first", lambda _: session_of(2_000_000))
    kept.update("second", lambda _: session_of(5))  # which counts as a megabyte
    for key, size in (("third", 5), ("second", 1_600_000)):
        with pytest.raises(InputError, match="no room"):
            kept.update(key, lambda _, size=size: session_of(size))
    assert (kept.get("first"), kept.get("second")) == (session_of(2_000_000), session_of(5))


def test_a_session_keeps_to_its_limits_by_forgetting_its_oldest_steps(monkeypatch):
    monkeypatch.setattr(history, "MOST_BYTES", 150)
    monkeypatch.setattr(history, "MOST_UNDO_BYTES", 250)

    study = Study(holdings=Source("h.csv", b"incumbent,pea,mhz_pops\nA,1,5"))

    def upload(session, name, data):
        def operation(project):
            return operations.upload(project, "proposals", [Source(name, data)])

        return history.apply(session, operation, load=lambda project: study)[0]

    session = Session(Project(), Project())
    for letter in b"abcdef":
        session = upload(session, "p.csv", bytes([letter]) * 100)
    assert [step.before.file("proposals").data[:1] for step in session.steps] == [b"d", b"e"]
    with pytest.raises(InputError, match="would pass the limit"):
        upload(session, "other.csv", bytes(51))


def band(peas):
    rows = "".join(f"\nHolder {n % 50},{n % 400 + 1},K{n}" for n in range(peas))
    return Study(licenses=Source("l.csv", f"incumbent,pea,call_sign{rows}".encode()))


def test_a_study_is_weighed_as_the_allocator_sees_it(national):
    tracemalloc.start()
    study = band(4_000)
    for name in study.incumbents:
        study.option1(name)
    gc.collect()
    weight, (allocated, _) = store.weigh([study]), tracemalloc.get_traced_memory()
    del study
    gc.collect()  # what is freed now was the study's, and no import's or shared table's
    freed = allocated - tracemalloc.get_traced_memory()[0]
    tracemalloc.stop()
    assert 0.75 < weight / freed < 1.25


def test_a_full_server_drops_the_results_that_were_used_longest_ago(monkeypatch):
    size = store.weigh([band(2_000)])
    monkeypatch.setattr(store, "MOST_BYTES", int(2.5 * size))
    kept, made = Store(), []

    def ask(key):
        kept.study(key, "inputs", lambda: made.append(key) or band(2_000))

    for key in "abacab":
        ask(key)
    assert made == ["a", "b", "c", "b"]
    kept.update("d", lambda _: session_of(2 * size))  # work takes the results' place
    ask("a")
    assert (made[4:], kept.get("d")) == (["a"], session_of(2 * size))


def test_a_file_that_was_just_handed_over_outlasts_a_full_server(monkeypatch):
    monkeypatch.setattr(store, "MOST_BYTES", 2_000_000)
    now = [0]
    kept = Store(clock=lambda: now[0])
    files = [store.Handed(f"{n}.zip", "", 900_000, 0) for n in range(4)]
    for file in files:
        kept.hand("mine", file)
    kept.update("another's", lambda _: session_of(5))
    assert kept.handed("mine") == files[1:]
    now[0] = store.GRACE + 1
    kept.update("another's", lambda _: session_of(6))
    assert kept.handed("mine") == []


def test_expired_work_goes_with_its_results_though_nobody_visits():
    now = [0]
    kept = Store(clock=lambda: now[0])
    kept.update("mine", lambda _: session_of(5))
    left = [weakref.ref(kept.get("mine")), weakref.ref(kept.study("mine", 1, lambda: band(5)))]
    for now[0], is_kept in ((23 * HOUR, True), (25 * HOUR, False)):
        kept.sweep(with_open_tabs=["mine"])
        gc.collect()
        assert [each() is not None for each in left] == [is_kept] * 2
