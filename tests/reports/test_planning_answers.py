"""The answers of the commands that search for a proposal are short, and the proof can be had."""

import re

import pytest


def answer(text):
    """What comes before the table."""
    return text.split("\n\n")[0]


@pytest.mark.parametrize("incumbent", ["Cedar", "Ginkgo"])
def test_each_answer_is_under_90_words_and_advises_no_result(cli, national, write, incumbent):
    long_name = "the roof of the old telephone exchange behind the railroad station number"
    places = ("37.77,-122.42", "32.22,-110.97", "34.05,-118.24", "33.45,-112.07") * 3
    rows = [f"{long_name} {n},{place}" for n, place in enumerate(places)]
    sites = write("s.csv", "\n".join(["name,lat,lon", *rows]))
    proposal = write("p.csv", "pea,blocks\n2,7\n20,1")
    for line in (
        ("best",),
        ("complete",),
        ("repair", proposal),
        ("rank",),
        ("sites", sites),
        ("sites", sites, "--keep"),
    ):
        said = answer(cli(*line, "--incumbent", incumbent).out)
        assert 10 < len(said.split()) < 90, line
        assert not re.search(r"\b(accept|should|recommend)\b", said)


def test_the_proof_is_behind_why(cli, national):
    for command in ("best", "complete"):
        assert "Proven" not in cli(command, "--incumbent", "Birch").out
        assert "Proven for these whole-PEA" in cli(command, "--incumbent", "Birch", "--why").out


def test_a_gain_over_a_fragile_option_1_says_that_it_is_one_result_of_many(cli, national):
    assert "more than one possible result of Option 1" in cli("best", "--incumbent", "Ginkgo").out
