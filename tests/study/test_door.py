"""What Study refuses, what it remembers, and what it saves."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from threading import Barrier

import numpy as np
import pytest
from support import ALDER, mentions, of_kind, problems, source

from core import Draft, Proposal, Source, Study, Work, build_grid
from core.project import saved
from core.reports import band as band_words
from core.study import comparison
from core.study.memory import Memory

# PEA 411 has 5,874 people and PEA 410 11,796, so B holds 1.5 and 0.5 blocks.
TOTALS = "incumbent,pea,mhz_pops\nA,411,587400\nB,411,881100\nB,410,589800\n"
WEIGHTS = "pea,weight\n410,1\n411,1\n"
GOOD = "incumbent,pea,blocks\nB,411,2\nB,410,partial\n"
NAN = float("nan")


def small(weights=WEIGHTS):
    return Study(holdings=source(TOTALS, "h.csv"), weights=source(weights, "w.csv"))


BAD_CALLS = {
    "The fraction must be a number": lambda s: s.footprint_at("B", 410, "abc"),
    'number, not "1/0"': lambda s: s.footprint_at("B", 410, "1/0"),
    'not "1e999999999"': lambda s: s.footprint_at("B", 410, "1e999999999"),
    "A PEA must be a whole number": lambda s: s.footprint_at("B", "x", "0.5"),
    "The value for PEA 410 must be a number": lambda s: s.best("B", "values", values={410: "x"}),
    'number, not "nan"': lambda s: s.best("B", "values", values={410: NAN, 411: 1}),
    "The values must be a file's path": lambda s: s.best("B", "values", values=3),
    "The goal must be": lambda s: s.best("B", None),
    "Give the name of the file": lambda s: s.save(""),
    "The time limit must be": lambda s: s.option1("B", time_limit=NAN),
    'zero or more, not "-1"': lambda s: s.rank_partials("B", time_limit=-1),
    'zero or more, not "10"': lambda s: s.band(time_limit="10"),
    "The seed must be": lambda s: s.outlook("B", seed=1.5),
    "There is no solver": lambda s: s.option1("B", solver=None),
    "The number of draws must be a whole": lambda s: s.odds("B", draws=2.5),
    "Progress must be": lambda s: s.odds("B", progress=3),
    "The incumbent must be": lambda s: s.holdings(None),
    "There is no PEA 999": lambda s: s.complete("B", up=[999]),
    'whole number, not "410"': lambda s: s.complete("B", up="410"),
    "The proposals must be": lambda s: s.option2(7),
    "The blocks in PEA 410": lambda s: s.option2(Proposal("B", {410: "many"})),
    'partial, not "NaN"': lambda s: s.repair(Proposal("B", {410: Decimal("NaN")})),
    "There is no PEA 0": lambda s: s.repair(Proposal("B", {0: None})),
    "a mapping by PEA": lambda s: s.option2(Proposal("B", [410])),
    "relinquish must be": lambda s: s.option2(Proposal("B", {}, "no")),
    "The verdict must be": lambda s: s.prospect(None),
    "The result must be": lambda s: s.footprint(7),
    "The footprint must be": lambda s: s.shape(None),
    "Footprint, not": lambda s: s.counties(None),
    "The sites must be": lambda s: s.keep_sites(None, "B"),
    "The work must be": lambda s: s.check({}),
    "A draft must be": lambda s: s.check(Work(drafts={"B": 1})),
    "at most 3,600 seconds": lambda s: s.check(Work(time_limit=1e9)),
    "A call sign must be": lambda s: s.what_if(without=[1]),
    "A transfer must be": lambda s: s.what_if(transfer="X=B"),
    "The other study must be": lambda s: s.compare("other.zip"),
    "The licenses must be": lambda _: Study(licenses=3),
    "A Source's data must be": lambda _: Study(weights=Source("w.csv", "pea,weight")),
    "The grid must be": lambda _: Study(grid=3),
    "The columns must be": lambda _: Study(columns=3),
    "absent.csv cannot be read": lambda _: build_grid("g.duckdb", census="absent.csv", peas=411),
    "The census must be": lambda _: build_grid("g.duckdb", census=3),
    "The study must be": lambda _: Study.open(None),
}


@pytest.mark.parametrize("message", BAD_CALLS)
def test_a_bad_argument_is_an_input_error(message, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert message in problems(BAD_CALLS[message], small())[0]


def test_numbers_as_people_have_them_are_taken():
    study = small()
    assert study.complete("B", up=np.array([411]), seed=np.int64(1)).partial_pea == 410
    assert study.complete("B", up=411).partial_pea == 410
    assert study.option2(Proposal("B", {411: 2, 410: None})).acceptable
    # Filling PEA 411 leaves 2,961 of PEA 410's 11,796 people. A float counts as it prints.
    plan = study.best("B", "values", values={410: 0, 411: 0.1})
    assert plan.score == Fraction(2, 10)


def test_arguments_that_earlier_releases_took():
    study = Study(holdings=Source("h.csv", bytearray(TOTALS.encode())), progress=None)
    assert study.complete("B", partial=410.0).partial_pea == 410
    assert small().complete("B", up={411: "any"}).partial_pea == 410
    work = Work(drafts={"B": Draft(frozenset({0, 999}))})  # as a link may give it
    assert Study.open(source(small().to_bytes(work))).work == work


def test_our_own_basis_column_is_not_called_ignored():
    file = source("incumbent,pea,mhz_pops,basis\nA,411,5,not an FCC product")
    assert Study(holdings=file).remarks == ()


def test_one_file_serves_where_several_may(write):
    band = small().band(str(write("p.csv", GOOD)))
    assert [entry.option for entry in band.incumbents] == [1, 2]


def test_the_band_can_go_on_without_an_unreadable_file():
    files = [source("nonsense", "bad.csv"), source(GOOD, "good.csv")]
    causes = problems(small().band, files)
    band = small().band(files, skip_unreadable=True)
    assert [(file.name, list(file.problems)) for file in band.unread] == [("bad.csv", causes)]
    assert [entry.option for entry in band.incumbents] == [1, 2]
    assert not replace(small().band(), unread=band.unread).is_sound


def test_the_band_can_go_on_without_an_incumbent_that_filed_twice(national):
    files = [source(GOOD, "a.csv"), source(GOOD, "b.csv")]
    study = small()
    band = study.band(files, skip_unreadable=True)
    (entry,) = band.unresolved
    assert (entry.holdings.incumbent, entry.rivals) == ("B", ("a.csv", "b.csv"))
    page = band_words.band_determination(study, band, entry).decode()
    assert mentions(page, "a.csv", "b.csv")
    assert "no proposal" not in page
    band = study.band(files, source("incumbent,option\nB,3"), skip_unreadable=True)
    assert not band.unresolved
    first, second = of_kind("set_aside", band.incumbents[1].facts)
    assert mentions(first.text, "a.csv") and mentions(second.text, "b.csv")


def test_missing_weights_are_listed_and_do_not_stop_a_save(national):
    study = small("pea,weight\n411,1\n")
    assert (study.unweighted, small().unweighted) == ({"B": (410,)}, {})
    opened = Study.open(source(study.to_bytes(), "s.zip"))
    assert (opened.unweighted, opened.differences()) == ({"B": (410,)}, [])
    licenses = source("incumbent,pea\nA,410\nA,411\nA,416\n")
    assert Study(licenses=licenses, weights={411: 1}).unweighted == {"A": (410,)}


def test_work_that_conflicts_with_the_study_is_named():
    commitments = source("incumbent,option\nC,1\n", "c.csv")
    assert "c.csv, row 2" in problems(small().check, Work(commitments=commitments))[0]
    dormant = Work(proposals=(source("nonsense"),), drafts={"Gone": Draft(frozenset({1}))})
    assert Study.open(source(small().to_bytes(dormant), "s.zip")).work == dormant


def test_a_save_never_replaces_an_input(write):
    holdings, proposal = write("h.csv", TOTALS), write("p.csv", GOOD)
    study = Study(holdings=holdings)
    for path in (holdings, proposal):
        before = path.read_text("utf-8")
        assert "is also an input" in problems(study.save, path, Work(proposals=[proposal]))[0]
        assert path.read_text("utf-8") == before


def test_a_save_for_one_incumbent_says_that_it_holds_everyone(cli, write, tmp_path):
    flags = ("save", tmp_path / "s.zip", "--holdings", write("h.csv", TOTALS), "--json")
    run = cli(*flags, "--incumbent", "B")
    *others, notice = run.records[0]["notices"]
    assert mentions(notice, "s.zip", "B")
    assert notice in run.err
    assert cli(*flags).records[0]["notices"] == others


def test_a_save_does_not_wait_for_a_search_that_nobody_asked_for(monkeypatch):
    limits = []

    def unproven(analysis, search, solver):
        limits.append(search.time_limit)
        return replace(result, proof=replace(result.proof, proven=False))

    result = small().option1("B")
    monkeypatch.setattr("core.study.analysis.Analysis.option1", unproven)
    data = small().to_bytes(Work(time_limit=3600))
    assert len(limits) == 2
    assert max(limits) <= comparison.SAVING_SECONDS / 2
    assert saved.read(source(data, "s.zip")).record.option1 == {}


def test_an_opened_study_shows_the_tie_that_it_was_saved_with():
    # Blocks of equal worth in PEAs 410 and 411, half of each held: either may be made whole.
    halves = source("incumbent,pea,mhz_pops\nA,410,589800\nA,411,293700\n")
    study = Study(holdings=halves, weights={410: 5874, 411: 11796})
    (drawn,) = study.option1("A").raised
    (other,) = {410, 411} - {drawn}
    then = saved.read(source(study.to_bytes(), "s.zip"))

    def opened_with(blocks):
        outcome = replace(then.record.option1["A"], whole_blocks=blocks)
        record = replace(then.record, option1={"A": outcome})
        return Study.open(source(saved.write(then, record), "s.zip"))

    opened = opened_with({other: 1})
    assert (opened.option1("A").raised, opened.differences()) == ({other}, [])
    assert opened.outlook("A").result.raised == {other}
    stale = opened_with({410: 1, 411: 1})
    assert stale.option1("A").raised == {drawn}
    (difference,) = stale.differences()
    assert mentions(difference, "A", f"PEA {other}")


def test_results_are_remembered(sample):
    sites = "name,lat,lon\nDenver,39.74,-104.99\n"
    result = sample.option1(ALDER)
    calls = [
        lambda: sample.odds(ALDER, draws=5),
        lambda: sample.option2(Proposal.of(result)),
        lambda: sample.prospect(sample.option2(Proposal.of(result))),
        lambda: sample.best(ALDER, "blocks"),
        lambda: sample.rank_partials(ALDER)[0],
        lambda: sample.sites(source(sites), result),
    ]
    for call in calls:
        assert call() is call()


def test_a_file_on_disk_is_read_again_and_an_upload_is_not(write):
    study, path = small(), write("p.csv", GOOD)
    assert study.band(source(GOOD)) is study.band(source(GOOD))
    assert study.band(path).unresolved == []
    path.write_text(GOOD.replace("partial", "7"), "utf-8")
    assert len(study.band(path).unresolved) == 1
    assert len(study.band(source(path.read_text("utf-8"))).unresolved) == 1


def test_equal_numbers_of_other_precision_get_their_own_verdicts():
    # B's partial block is 883,500 / 1,179,600 = 0.748982… of PEA 410.
    study = small()
    written = (Proposal("B", {411: 1, 410: Decimal(n)}) for n in ("0.7490", "0.7490000"))
    assert [study.option2(proposal).acceptable for proposal in written] == [True, False]


def test_memory_forgets_what_was_used_longest_ago():
    memory = Memory()
    other = memory.get("other shelf", 2, "b", object)
    first = {key: memory.get("shelf", 2, key, object) for key in "abac"}
    assert [memory.get("shelf", 2, key, object) is first[key] for key in "acb"] == [1, 1, 0]
    assert memory.get("other shelf", 2, "b", object) is other


def test_threads_that_compute_at_once_get_one_result():
    memory, together = Memory(), Barrier(4)

    def compute():
        together.wait(30)
        return object()

    with ThreadPoolExecutor(4) as pool:
        assert len(set(pool.map(lambda _: memory.get("shelf", 1, "key", compute), range(4)))) == 1


def test_a_comparison_has_its_columns_even_if_nothing_moves(national):
    study = Study()
    moved = study.compare(study.what_if(without="FAKE-A0005")).to_frame()
    same = study.compare(study).to_frame()
    assert (len(same), list(same.columns)) == (0, list(moved.columns))
