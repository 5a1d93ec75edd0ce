"""The words of `core.reports.sites`. Its figures are tested in study/test_sites.py."""

from dataclasses import replace

import pytest
from support import source

from core.reports.sites import keeping


@pytest.fixture
def said(cli, national, write):
    def run(rows, *flags):
        return cli("sites", write("s.csv", f"name,lat,lon\n{rows}"), *flags).out

    return run


def test_it_names_what_is_lost_and_what_could_be_and_counts_the_rest(said):
    rows = "Shelbyville,38.21,-85.22\nAlbany,42.65,-73.76\nAtlantic,35,-50"
    text = said(rows, "--incumbent", "Ironwood")
    assert "under Option 1: Albany." in text
    assert "nothing at Shelbyville." in text
    assert "In no PEA: 1 site" in text


def test_only_a_proof_says_that_no_proposal_loses_fewer(sample):
    sites = source("lat,lon\n42.65,-73.76\n34.85,-82.39\n38.25,-85.76")
    (ironwood,) = (name for name in sample.incumbents if "Ironwood" in name)
    proven = sample.keep_sites(sites, ironwood)
    assert "no proposal loses fewer than" in keeping(proven)
    assert "another may keep more" in keeping(replace(proven, keeps_most=False))


def test_sites_that_have_nothing_today_give_no_comfort(said):
    text = said("Houston,29.76,95.37", "--incumbent", "Birch", "--keep")
    assert text.startswith("No site has this incumbent's spectrum today")
    assert "keeps some" not in text
