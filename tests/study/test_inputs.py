"""Several files as one study. PEA 411 has 5,874 people, so a channel there is 293,700 MHz-pops."""

from fractions import Fraction

import pytest
from readers.licenses.test_uls import header, market
from support import mentions, of_kind, problems, source, uls

from core import Study

CHANNEL = 293_700


def lists(*bodies, header="incumbent,call_sign,channels,pea,frn"):
    return [source(f"{header}\n{body}", f"{n}.csv") for n, body in enumerate(bodies, 1)]


def held(study):
    return {name: study.holdings(name).mhz_pops / CHANNEL for name in study.incumbents}


@pytest.mark.parametrize("overlap", ["net", "sum"])
@pytest.mark.parametrize("row", ["A,W1,1-A,411", "A,W1,,411", "A,,,411", "A,,1-A,411"])
def test_a_license_in_two_files_counts_once(national, row, overlap):
    study = Study(licenses=lists(row, f"{row.lower()}\nA,W2,2-A,411"), overlap=overlap)
    assert held(study) == {"A": 2}
    (fact,) = of_kind("repeated", study.facts)
    assert fact.names == ("A",)
    assert mentions(fact.text, "2.csv", 1)


def test_one_call_sign_that_two_files_describe_differently(national):
    study = Study(licenses=lists("A,W1,1-A,411", "A,W1,1-B,411"))
    assert held(study) == {"A": 2}
    (fact,) = of_kind("repeated", study.facts)
    assert mentions(fact.text, "2.csv", "W1")
    # It is not told as a license that the second file only repeats.
    assert fact not in Study(licenses=lists("A,W1,1-A,411", "A,W1,1-A,411")).facts


def test_one_frn_under_two_names_is_one_incumbent(national):
    study = Study(licenses=lists("A Inc,W1,1-A,411,0000000007", "A LLC,W2,2-A,411,7"))
    assert held(study) == {"A Inc": 2}
    (fact,) = of_kind("frn", study.facts)
    assert fact.names == ("A Inc",)
    assert mentions(fact.text, "A LLC", "A Inc")


def test_affiliates_share_signed_licenses_but_not_unsigned_rows(national):
    files = lists("A,W1,,411\nA,,,411", "B,W1,,411\nB,,,411")
    assert held(Study(licenses=files, affiliates=source("licensee,parent\nA,P\nB,P"))) == {"P": 3}


def test_every_files_problems_at_once():
    found = problems(Study, licenses=lists("A,,,999", "B,,,998"))
    assert [problem[:12] for problem in found] == ["1.csv, row 2", "2.csv, row 2"]


def test_totals_decide_for_those_they_name_and_licenses_for_the_rest(national):
    totals = source(f"incumbent,pea,mhz_pops\na,411,{CHANNEL * 3}\nC,411,{CHANNEL}")
    study = Study(licenses=lists("A,,1-A,411\nB,,2-A 2-B,411"), holdings=totals)
    assert held(study) == {"A": 3, "B": 2, "C": 1}
    (fact,) = of_kind("totals", study.facts)
    assert fact.names == ("C",)
    assert mentions(fact.text, "C")


def test_the_overlap_reading_is_labeled(national):
    files = lists("A,W1,1-A,411\nA,W2,1-A,411")
    assert held(Study(licenses=files)) == {"A": 1}
    assert held(summed := Study(licenses=files, overlap="sum")) == {"A": 2}
    assert "overlaps summed" in summed.holdings("A").caveats
    assert mentions(problems(Study, overlap="gross")[0], "net", "sum")


@pytest.mark.parametrize(
    ("decimals", "weight"), [(None, "1.23456789012345678951"), (6, "1.234568"), (0, "1")]
)
def test_weights_count_as_given_unless_rounding_is_asked_for(decimals, weight):
    study = Study(
        holdings=source("incumbent,pea,mhz_pops\nA,411,5"),
        weights=source("pea,weight\n411,1.23456789012345678951"),
        weight_decimals=decimals,
    )
    assert study.holdings("A").peas[0].weight == Fraction(weight)
    assert ("rounded weights" in study.holdings("A").caveats) == (decimals is not None)


def test_namesakes_stay_apart_however_the_fcc_splits_its_files(national):
    first, second = ([*header(n, frn=str(n)), *market(n, "PEA020", (38600, 38650))] for n in (1, 2))
    apart = Study(licenses=[source(uls(*first), "a.zip"), source(uls(*second), "b.zip")])
    assert apart.incumbents == ("Acme (FRN 0000000001)", "Acme (FRN 0000000002)")


def test_one_frn_under_two_incumbents_of_one_table_gets_a_notice(national):
    study = Study(licenses=lists("A LLC,W1,1-A,20,1\nA Wireless,W2,1-B,20,0000000001"))
    assert len(study.incumbents) == 2
    (fact,) = of_kind("frn", study.facts)
    assert fact.names == ("A LLC", "A Wireless")
    assert mentions(fact.text, *fact.names)


@pytest.mark.parametrize(
    "bodies", [["A,W1,1-A,20,1\nA,W2,1-B,20,"], ["A,W1,1-A,20,1", "A,W2,1-B,20,"]]
)
def test_an_affiliates_frn_takes_the_licensees_rows_that_leave_it_out(national, bodies):
    study = Study(licenses=lists(*bodies), affiliates=source("FRN,Parent\n1,Big"))
    assert study.incumbents == ("Big",)
