"""Whose a table of values or sites is."""

from dataclasses import replace

import pytest
from support import mentions, problems, source

from core import Study, Work

pytestmark = pytest.mark.usefixtures("national")
TWO = "incumbent,pea,channels\nA,20,1-A 1-B\nB,20,2-A 2-B\nC,20,3-A 3-B"  # a block each
ROOF = "39.74,-104.99"


def kept(study, name, values):
    return study.decide(name, {20: 10}, values=values).today.kept


def test_a_row_is_for_the_incumbent_that_it_names_and_else_for_everyone():
    study = Study(licenses=source(TWO))
    values = source("incumbent,pea,value\nA,20,1\n,20,5\nb,20,2\nBee,20,9")
    assert [kept(study, name, values) for name in "ABC"] == [1, 2, 5]
    assert '"Bee"' in study.decide("B", {20: 10}, values=values).facts[0].text
    twice = source("incumbent,pea,value\nA,20,1\na,20,2")
    assert mentions(problems(kept, study, "A", twice)[0], "row 3", "row 2")


def test_sites_of_another_incumbent_are_never_counted_as_none_lost():
    study, sites = (
        Study(licenses=source(TWO)),
        source(f"incumbent,lat,lon\nA,{ROOF}\nB,{ROOF}\nB,{ROOF}"),
    )
    assert [study.decide(name, sites=sites).option3.sites_lost for name in "AB"] == [1, 2]
    assert mentions(problems(study.decide, "C", sites=sites)[0], "file.csv", "C")


@pytest.mark.parametrize("header", ["Owner", "Company", "Name"])
def test_a_towers_owner_is_no_incumbent(header):
    study = Study(licenses=source(TWO.replace("incumbent", "Name")), columns={"incumbent": "Name"})
    sites = source(f"{header},lat,lon\nTowerCo,{ROOF}")
    assert study.decide("A", sites=sites).option3.sites_lost == 1


def test_save_gives_values_to_the_incumbent_that_is_named(cli, write, tmp_path):
    def decide(name):
        return cli("decide", "--study", out, "--incumbent", name, "--json").records[0]

    def save(name, value, *inputs):
        values = write("v.csv", f"pea,value\n20,{value}")
        assert cli("save", out, *inputs, "--incumbent", name, "--values", values).status == 0

    out, prices = tmp_path / "s.zip", write("p.csv", "pea,price\n20,10")
    save("A", 1, "--licenses", write("l.csv", TWO), "--prices", prices)
    study = Study.open(out)  # a program that reads work.values still finds them
    assert [kept(study, name, study.work.values) for name in "AB"] == [1, 10]
    save("B", 2, "--study", out)
    assert [decide(name)["choices"][0]["kept"] for name in "ABC"] == ["1", "2", "10"]

    study = Study.open(out)
    again = Study.open(source(study.to_bytes(replace(study.work, seed=2))))
    assert [kept(again, name, again.work.of(name).values) for name in "ABC"] == [1, 2, 10]
    assert Study.open(source(study.to_bytes(Work()))).project.files("values") == ()
