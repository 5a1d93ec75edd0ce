"""Every caution of a report is in each of its outputs, and their figures agree."""

import html
import random
from dataclasses import replace
from fractions import Fraction

import pandas as pd
import pytest
from paging import go, upload, visit, words
from support import source

from core import Changes, Draft, Proposal, Study, Work
from core.project import Project
from core.reports import band, compare, decide, explain
from core.reports.notebook import REPORTS
from core.reports.option2 import verdict_report

pytestmark = pytest.mark.usefixtures("national")
PEAS = (16, 19, 20, 21, 22)
HEADER = "incumbent,call_sign,channels,pea,north,south,west,east"


def random_study(rng):
    """A's licenses are cut by B's RSA, so its counts are estimates unless its totals are given."""
    rows = [f"A,A{pea},{rng.choice(['1-A', '1-A 2-A 3-A'])},{pea},,,," for pea in PEAS]
    rows.append(f"B,B1,1-A,,{39.6 + rng.random() / 2:.2f},39.5,-105.2,-104.8")
    rows += ["B,B2,4-A,19,,,,", "C,C1,5-A,21,,,,", "C,C2,5-A,22,,,,"]
    totals = "".join(f"\nA,{pea},{rng.randrange(10**7, 4 * 10**8)}" for pea in PEAS)
    changes = [Changes(), Changes(transfer=(("A21", "C"),)), Changes(without=("C2",))]
    return Study(
        licenses=source("\n".join([HEADER, *rows]), "l.csv"),
        holdings=rng.choice([None, None, source(f"incumbent,pea,mhz_pops{totals}", "h.csv")]),
        weights={pea: Fraction(rng.randint(90, 110), 100) for pea in PEAS},
        changes=rng.choice(changes),
    )


def saved(seed):
    rng = random.Random(seed)
    study = random_study(rng)
    result = study.best("A", rng.choice(["worth", "blocks"])).result
    draft = replace(Draft.of(result), relinquish=bool(result.kept_partial) and rng.random() < 0.5)
    rows = explain.proposal_rows(draft.proposal(result.holdings), result.holdings)
    text = "".join(f"\nA,{row['pea']},{row['blocks']},{row['relinquish']}" for row in rows)
    work = Work(
        proposals=(source(f"incumbent,pea,blocks,relinquish{text}", "p.csv"),),
        prices=source("pea,price_per_mhz_pop\nall,0.01", "prices.csv"),
        values=source(f"pea,value\n20,{rng.randrange(10**7)}", "v.csv"),
        drafts={"A": draft},
        rest=Project(relinquishing=frozenset(rng.choice(["", "A"]))),
    )
    return study.to_bytes(work)


def results(study):
    """By command: the result, the page that shows it, and whether it has a printed document."""
    work = study.work
    (proposal,) = study.read_proposals(*work.proposals)
    decision = study.decide(
        "A",
        work.prices,
        values=work.values,
        proposal=work.drafts["A"].proposal(study.holdings("A")),
        relinquish="A" in study.project.relinquishing,
    )
    found = {
        "holdings": (study.holdings("A"), "holdings", True),
        "option1": (study.outlook("A"), "option1", True),
        "odds": (study.odds("A"), None, False),
        "option2": (study.option2(proposal), "submissions", True),
        "best": (study.best("A"), None, False),
        "rank": (study.rank_partials("A"), None, False),
        "decide": (decision, "decide", True),
        "band": (study.band(work.proposals), "band", False),
    }
    if study.changes:
        found["compare"] = (study.as_loaded.compare(study), "data", False)
    return found


def plain(text):
    return html.unescape(text).replace("\\$", "$")


@pytest.mark.parametrize("seed", range(6))
def test_no_output_forgets_a_caution(seed, cli, write, tmp_path):
    data = saved(seed)
    study, flags = Study.open(source(data)), ["--study", write("s.zip", data)]
    app = upload(visit("data"), "A saved study", ("s.zip", data))
    app.session_state.tab.choose("show", "what-if")
    for command, (result, page, is_printed) in results(study).items():
        report, frame = REPORTS[type(result)](result), result.to_frame()
        whose = [] if command in ("band", "compare") else ["--incumbent", "A"]
        run = cli(command, *flags, *whose, "--out", tmp_path / "o.csv")
        table = pd.read_csv(tmp_path / "o.csv")
        outputs = {"terminal": run.out + run.err}
        if len(frame):
            outputs["csv"], outputs["frame"] = (
                " ".join(map(str, t.iloc[0])) for t in (table, frame)
            )
            figures = frame.select_dtypes("number")
            assert list(table) == list(frame)
            pd.testing.assert_frame_equal(table[[*figures]], figures, check_dtype=False)
        if is_printed:
            cli(command, *flags, *whose, "--out", tmp_path / "o.html")
            outputs["document"] = (tmp_path / "o.html").read_text("utf-8")
        if page:
            outputs["page"] = words(go(app, page))
        own = [part.sure for part in report.parts] + replace(report, parts=()).cautions
        for name, text in outputs.items():
            assert [c for c in own if c not in plain(text)] == [], (command, name)
            # A row of holdings that is exact has no caveat of counts, and a what-if heads a page.
            caveats = [c for c in report.caveats if "approx" not in c and "what-if" not in c]
            assert [c for c in caveats if c.lower() not in text.lower()] == [], (command, name)
        for caveat in report.caveats:
            assert outputs["terminal"].lower().count(f"{caveat.lower()}:") == 1


def kinds(report):
    return {risk.kind for risk in report.risks}


def near(percent):
    """An RSA's estimated count, and a weight that brings two fractions to that share of Denver."""
    rsa = "incumbent,north,south,west,east,pea\nA,39.78,39.68,-105.05,-104.92,"
    covered = Study(licenses=source(rsa)).holdings("A").by_pea[20].mhz_pops
    weight = f"{float((Fraction(percent) * 2_789_669 - covered) / (50 * 2_783_243)):.6f}"
    return Study(
        licenses=source(f"{rsa}\nA,,,,,21"), weights=source(f"pea,weight\n20,1\n21,{weight}")
    )


@pytest.mark.parametrize(("percent", "kind"), [("90.05", "rounding"), ("99.95", "rejection")])
def test_a_proposals_risk_is_the_same_however_it_is_reached(percent, kind, cli, write):
    risky = near(percent)
    plan = risky.best("A", "blocks")
    verdict = risky.option2(proposal := Proposal.of(plan.result))
    accepted = risky.prospect(verdict).accepted
    assert (accepted < Fraction(95, 100)) == (kind == "rejection")
    found = (plan, verdict, risky.repair(proposal), risky.decide("A", proposal=proposal))
    for result in found:
        report = REPORTS[type(result)](result)
        assert kind in kinds(report)
        assert explain.share(accepted) in report.sure

    flags = ("--study", write("s.zip", risky.to_bytes()), "--json")
    file = write("p.csv", "pea,blocks\n20,partial\n21,0")
    (decided,) = cli("decide", "--proposal", file, *flags).records
    records = [cli(*c, *flags).records[0] for c in (["best", "--goal", "blocks"], ["repair", file])]
    records += [*cli("complete", "--partial", 20, *flags).records, decided["choices"][2]]
    assert {record["stays_acceptable"] for record in records} == {float(accepted)}


def test_the_planner_warns_of_a_draft_that_it_did_not_find():
    risky = near("90.05")
    data = risky.to_bytes(Work(drafts={"A": Draft(partial=frozenset([20]))}))
    app = upload(visit("option2"), "A saved study", ("s.zip", data))
    report = verdict_report(risky.option2(Proposal("A", {20: None, 21: 0})))
    (warning,) = app.warning
    assert warning.value == " ".join(r.text for r in report.risks if r.kind != "channels")
    assert "Use a safe one" in [button.label for button in app.button]


def test_a_fragile_result_leads_with_its_odds(cli, write, tmp_path):
    data = near("90.05").to_bytes()
    app = upload(visit("option1"), "A saved study", ("s.zip", data))
    assert app.session_state["choice.show"] == "odds"
    cli("option1", "--study", write("s.zip", data), "--out", tmp_path / "n.html")
    page = (tmp_path / "n.html").read_text("utf-8")
    assert page.index("Rounds up") < page.index("Replaced by")


def test_a_document_names_the_changes_that_concern_its_incumbent_and_no_others():
    rows = "A,A1,1-A,20,,,,\nA,A2,1-A,21,,,,\nB,B1,2-A,20,,,,\nB,B2,2-A,21,,,,"
    study = Study(licenses=source(f"{HEADER}\n{rows}"))
    after = study.what_if(transfer={"A2": "Buyer"}, without="B2")
    entries = after.band()
    for page in (
        decide.memo(after, after.decide("A")),
        band.band_determination(after, entries, entries.incumbents[0]),
    ):
        assert [text in page for text in (b"A2", b"Buyer", b"B2")] == [True, True, False]


def test_what_moves_says_when_official_totals_hide_it():
    totals = source("incumbent,pea,mhz_pops\nA,20,278966900")
    study = Study(
        licenses=source(f"{HEADER}\nA,A1,1-A 1-B,20,,,,\nB,B1,2-A,21,,,,"), holdings=totals
    )
    for change in ({"without": "A1"}, {"transfer": {"A1": "B"}}):
        report = compare.report(study.compare(study.what_if(**change)))
        assert kinds(report) == {"overruled"}
        assert report.headline != compare.report(study.compare(study)).headline


def test_a_determination_follows_the_commitment_and_knows_an_unreadable_filing():
    study = Study(licenses=source("incumbent,pea\nA,20\nB,21"))
    commitments = source("incumbent,option,relinquish\nA,1,yes\nB,2,")
    bad = source("incumbent,pea,blocks\nB,21,seven", "bad.csv")
    found = study.band(bad, commitments, skip_unreadable=True)
    first, second = (band.band_determination(study, found, e).decode() for e in found.incumbents)
    box = first.split('<div class="answer">')[1].split("</div>")[0]
    assert explain.gets(found.incumbents[0].result) in box
    assert (found.incumbents[0].result.relinquished, "relinquish" in box) == (True, True)
    assert ("bad.csv" in second, "no proposal" in second) == (True, False)


def test_a_footprints_file_says_what_it_follows(cli, write, tmp_path):
    flags = (
        "footprint",
        "--licenses",
        write("l.csv", "incumbent,pea\nA,411"),
        "--out",
        tmp_path / "f.csv",
    )
    labels = set()
    for more in (
        [],
        ["--proposal", write("p.csv", "pea,blocks\n411,partial")],
        ["--pea", 411, "--fraction", "0.5"],
    ):
        assert cli(*flags, *more).status == 0
        labels.add(pd.read_csv(tmp_path / "f.csv").basis[0])
    assert len(labels) == 3


@pytest.mark.parametrize("seed", [0, 1])
def test_a_break_even_that_some_draws_never_reach_is_said_to_depend_on_them(seed):
    # Half of each of two blocks of equal worth. Option 3 pays 100, and the block in PEA 410 is
    # worth 500 whatever the prices. That in 411 has no value, so it counts at its price of 100.
    halves = source("incumbent,pea,mhz_pops\nA,410,589800\nA,411,293700\n")
    study = Study(holdings=halves, weights={410: 5874, 411: 11796})
    found = study.decide("A", {410: 100, 411: 100}, values={410: 500}, seed=seed)
    assert (found.option1.ranges["break_even"], found.option1.may_never_break_even) == (
        (5, 5),
        True,
    )
    assert "500% of your prices, or never" in decide.break_even(found)
