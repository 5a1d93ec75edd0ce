"""Work on one incumbent leaves every other's as it was."""

import pytest
from paging import box, download, go, new_browser, press, tab, upload, visit_as, words

from core import Source, Study

pytestmark = pytest.mark.usefixtures("national")
# A holds one block in Denver, and B two in Tampa and half of one in Denver.
TWO = "incumbent,call_sign,pea,channels\nA,K1,20,1-A 1-B\nB,K2,21,1-A 1-B 2-A 2-B\nB,K3,20,2-A"
DENVER = "PEA 20 (Denver, CO)"


def loaded(browser=None, page="decide"):
    app = upload(visit_as(browser or new_browser(), "data"), "Licenses", ("l.csv", TWO))
    return go(app, page)


def choose(app, name):
    assert not app.sidebar.selectbox[0].set_value(name).run().exception
    return app


def values(app):
    return tab(app, "decide.tab", "Your own values")


def today(app):
    rows = app.table[0].value
    return rows.loc["Total", "Today"].replace("\\", "")


def priced(browser=None):
    return upload(loaded(browser), "Prices", ("p.csv", "pea,price\n20,10\n21,10"))


def test_a_value_typed_for_one_incumbent_is_not_anothers():
    app = upload(
        values(priced(browser := new_browser())), "Your values", ("v.csv", "pea,value\n20,700")
    )
    assert (today(app), today(choose(app, "B"))) == ("$700", "$25")
    box(values(app), DENVER).set_value("4").run()
    assert (today(app), today(choose(app, "A"))) == ("$22", "$700")
    assert today(visit_as(browser, "decide")) == "$700"
    assert "every incumbent" in words(tab(app, "decide.tab", "Prices by PEA"))


def test_a_table_that_names_incumbents_serves_each_and_takes_nobody_elses_place():
    app = upload(values(priced()), "Your values", ("v.csv", "incumbent,pea,value\nA,20,7\nB,20,2"))
    upload(values(app), "Your values", ("v.csv", "incumbent,pea,value\nb,20,6\nBee,20,1"))
    assert '"Bee"' in words(app)
    assert (today(app), today(choose(app, "B"))) == ("$7", "$23")
    upload(values(app), "Your values", ("v.csv", "incumbent,pea,value\nBee,20,1"))
    assert ("refused" in words(app), today(app)) == (True, "$23")


def test_one_incumbents_sites_are_not_in_anothers_decision():
    app = tab(choose(loaded(page="footprint"), "B"), "footprint.tab", "Your sites")
    upload(app, "Your sites", ("s.csv", "name,lat,lon\nRoof,39.74,-104.99"))
    assert "Sites left with nothing" in go(app, "decide").table[0].value.index
    assert "Sites left with nothing" not in choose(app, "A").table[0].value.index


def test_two_tabs_type_values_for_two_incumbents_in_turn():
    first = priced(browser := new_browser())
    second = values(choose(visit_as(browser, "decide"), "B"))
    box(values(first), DENVER).set_value("700").run()
    box(second, DENVER).set_value("4").run()
    assert (today(first.run()), today(second)) == ("$700", "$22")


def test_relinquishing_is_one_incumbents_and_is_kept_and_saved():
    app = choose(priced(browser := new_browser()), "B")
    app.checkbox[0].check().run()
    assert visit_as(browser, "decide").checkbox[0].value
    assert Study.open(Source("s.zip", download(app, "Save study"))).project.relinquishing == {"B"}
    press(app, "Take it back")
    assert not app.checkbox[0].value


def proposal(name, rows="20,partial"):
    return "proposal.csv", f"incumbent,pea,blocks\n{name},{rows}"


def verdicts(app):
    table = go(app, "submissions").dataframe[0].value
    return sorted(zip(table.incumbent, table.verdict, strict=True))


@pytest.mark.parametrize(
    "mistake", [proposal("A", "20,x"), proposal("Ay", "20,1"), ("proposal.csv", "no table")]
)
def test_anothers_mistake_under_the_same_name_replaces_no_submission(mistake):
    app = upload(choose(loaded(page="submissions"), "B"), "Proposals", proposal("B"))
    assert verdicts(upload(app, "Proposals", mistake)) == [
        ("", "Cannot be read"),
        ("B", "Acceptable"),
    ]


def test_a_corrected_submission_replaces_its_own_unreadable_one():
    app = upload(loaded(page="submissions"), "Proposals", proposal("B", "20,x"))
    assert verdicts(upload(app, "Proposals", proposal("B"))) == [("B", "Acceptable")]


def test_one_misspelled_name_costs_only_that_verdict(cli, write):
    file = proposal("B", "20,partial\nAy,20,1")
    app = upload(loaded(page="submissions"), "Proposals", file)
    assert verdicts(app) == [("", "Cannot be read"), ("B", "Acceptable")]
    assert list(go(app, "band").dataframe[0].value.option) == [2, 1]
    run = cli("option2", write(*file), "--licenses", write("l.csv", TWO), "--json")
    assert (run.status, [record.get("acceptable") for record in run.records]) == (2, [True, None])


def test_a_file_that_names_nobody_is_taken_for_one_incumbent_on_both_pages():
    app = upload(loaded(page="submissions"), "Proposals", ("p.csv", "pea,blocks\n20,partial"))
    assert verdicts(choose(app, "B")) == [("A", "Not acceptable")]
    app.main.selectbox[0].set_value("B").run()
    assert verdicts(choose(app, "A")) == [("B", "Acceptable")]
    for page in ("submissions", "band"):
        assert "taken for B" in words(go(app, page))
    assert app.dataframe[0].value.set_index("incumbent").status["B"] == "accepted"


def test_a_merger_says_whose_licenses_a_commitment_now_gives_up():
    app = upload(loaded(page="band"), "Commitments", ("c.csv", "incumbent,option\nA,3"))
    upload(go(app, "data"), "Affiliates", ("a.csv", "licensee,incumbent\nB,A"))
    for said in (words(app), words(go(app, "band"))):
        assert "gives up the licenses of B too" in said


def test_a_merger_says_what_becomes_of_a_proposal():
    app = upload(loaded(page="band"), "Proposals", proposal("B"))
    upload(go(app, "data"), "Affiliates", ("a.csv", "licensee,incumbent\nB,A"))
    for said in (words(app), words(go(app, "submissions"))):
        assert 'makes a part of "A"' in said


def test_the_commitments_template_changes_nothing():
    app = upload(loaded(page="band"), "Proposals", proposal("B"))
    upload(app, "Commitments", ("c.csv", "incumbent,option,relinquish\nA,3,no"))
    template = download(app, "Template").decode("utf-8-sig")
    assert template.split() == ["incumbent,option,relinquish", "A,3,no", "B,2,"]


def test_the_filings_of_an_incumbent_that_is_sold_are_passed_over(cli, write, tmp_path):
    commitments = write("c.csv", "incumbent,option\nA,2\nB,3")
    flags = [write(*proposal("A", "20,1")), "--licenses", write("l.csv", TWO), "--json"]
    flags += ["--commitments", commitments, "--transfer", "K1=B"]
    for command in (["band"], ["save", tmp_path / "s.zip"]):
        run = cli(*command, *flags)
        assert run.status == 0
        assert sum('"A"' in text for text in run.records[0]["notices"]) == 2


def test_no_page_reads_a_file_twice(monkeypatch):
    app = upload(values(priced()), "Your values", ("v.csv", "pea,value\n20,700"))
    upload(go(app, "band"), "Proposals", proposal("B"), ("bad.csv", "no table"))
    saved, read, real = download(app, "Save study"), [], Source.open
    monkeypatch.setattr(Source, "open", lambda file: read.append(file.name) or real(file))
    unzip, unzipped = Source.unzip, []
    monkeypatch.setattr(
        Source, "unzip", lambda file, n: unzipped.append(file.name) or unzip(file, n)
    )
    app = upload(visit_as(new_browser(), "band"), "A saved study", ("s.zip", saved))
    pages = ("submissions", "band", "decide", "option2", "data")
    for page in pages:
        go(app, page)
    assert unzipped.count("s.zip") == 1
    assert {"bad.csv", "v.csv", "p.csv"} <= set(read)
    read.clear()
    for page in pages:
        go(app, page)
    assert read == []
