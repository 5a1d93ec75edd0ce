"""How much is kept, for how long, and for whom."""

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
