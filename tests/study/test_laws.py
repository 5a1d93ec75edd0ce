"""Laws that hold for any holdings, from the file in to the file out."""

import csv
import io
from decimal import Decimal

from hypothesis import given, settings
from hypothesis import strategies as st
from support import best_choices, source

from core import Proposal, Study
from core.output import tables
from core.output.spreadsheets import FORMATS, csv_text, spreadsheet
from core.readers import bundle
from core.reports import explain
from core.reports.option2 import repair_rows
from core.text import percent, short

quick = settings(max_examples=60)
WEIGHTS = ("1", "2", "0.5", "1.37", "0.123456789012345", "399.999999")
# A PEA, its weight, whole blocks, and hundredths of a block. Halves make ties and exact fits.
ROW = st.tuples(
    st.sampled_from((1, 20, 21, 22, 49, 50, 200, 409, 410, 411)),
    st.sampled_from(WEIGHTS),
    st.integers(0, 2),
    st.one_of(st.just(50), st.integers(1, 98)),
)
ROWS = st.lists(ROW, min_size=1, max_size=7, unique_by=lambda row: row[0])


def study_of(rows):
    held = (f"A,{p},{(100 * n + part) * bundle.peas()[p].population}\n" for p, _, n, part in rows)
    weights = (f"{pea},{weight}\n" for pea, weight, _, _ in rows)
    return Study(
        holdings=source("incumbent,pea,mhz_pops\n" + "".join(held)),
        weights=source("pea,weight\n" + "".join(weights)),
    )


@quick
@given(ROWS, st.integers(0, 5))
def test_option_1_equals_brute_force(rows, seed):
    result = study_of(rows).option1("A", seed=seed)
    outcome, white_space, choices = best_choices(result.holdings)
    assert (result.outcome, result.white_space, result.proof.proven) == (outcome, white_space, True)
    assert (result.raised, result.partial_pea) in choices


@quick
@given(ROWS, st.data())
def test_the_order_of_rows_never_matters(rows, data):
    first, second = study_of(rows), study_of(data.draw(st.permutations(rows)))
    assert first.outlook("A", seed=1) == second.outlook("A", seed=1)
    assert first.best("A", "blocks") == second.best("A", "blocks")


@quick
@given(ROWS, st.sampled_from(FORMATS), st.sampled_from((None, "worth", "blocks", "mhz-pops")))
def test_every_result_reads_back_and_passes_option_2(rows, suffix, goal):
    study = study_of(rows)
    result = study.best("A", goal).result if goal else study.option1("A")
    file = source(spreadsheet(explain.result_file_rows(result), suffix), f"p{suffix}")
    (filed,) = study.filing(file).submissions
    assert filed.verdict.result.licenses == result.licenses
    assert filed.verdict.result.value == result.value


@quick
@given(ROWS)
def test_every_figure_that_is_shown_can_be_typed_back(rows):
    study = study_of(rows)
    result = study.option1("A")
    shown = [
        {pea: tables.shown("blocks_after", result.blocks(pea)) for pea, *_ in rows},
        {row["pea"]: row["blocks_after"] for row in _saved_rows(result)},
    ]
    if kept := result.kept_partial:
        exact = result.blocks(kept.pea)
        forms = (percent(result.partial_fraction), short(exact, 6))
        shown += [shown[0] | {kept.pea: form} for form in forms]
    for figures in shown:
        text = "pea,blocks\n" + "".join(f"{pea},{n}\n" for pea, n in figures.items())
        (filed,) = study.filing(source(text)).submissions
        assert filed.verdict.result.licenses == result.licenses


def _saved_rows(result):
    return csv.DictReader(io.StringIO(csv_text(explain.result_file_rows(result))))


@quick
@given(ROWS, st.data())
def test_a_repair_leads_to_acceptance_and_touches_only_what_it_names(rows, data):
    study = study_of(rows)
    stated = st.one_of(st.none(), st.integers(0, 3).map(Decimal), st.just(Decimal("1.25")))
    blocks = {pea: data.draw(stated) for pea, *_ in rows}
    verdict = study.option2(Proposal("A", blocks))
    offer = verdict.suggestion or study.repair(verdict.proposal)
    advice = {row["pea"]: row["set_blocks_to"] for row in repair_rows(offer)}
    followed = {pea: "partial" if n is None else n for pea, n in blocks.items()} | advice
    text = "pea,blocks\n" + "".join(f"{pea},{n}\n" for pea, n in followed.items())
    assert study.filing(source(text)).submissions[0].verdict.acceptable
    assert bool(advice) != verdict.acceptable
