"""The staff's side of Option 2: verdicts and determinations for submitted files."""

from functools import partial

import streamlit as st

from core import InputError, Reconfiguration
from core.paths import SAMPLE
from core.readers.proposals import read_proposals
from core.readers.source import Source
from core.reports import certainty, explain, tables
from core.reports.documents.determination import determination
from core.reports.spreadsheets import file_name
from core.reports.verdicts import checklist
from core.study import Draft, Submission

from . import widgets, work
from .frame import View, caveat_badges
from .planner.drafting import adopt

SAMPLES = ("proposal_acceptable.csv", "proposal_faulty.csv")


def proposals_uploader() -> None:
    """Files add up, and a new version of one replaces it."""

    def take(*files: Source) -> None:
        names = {file.name for file in files}
        kept = (old for old in work.current().proposals if old.name not in names)
        work.update(proposals=(*kept, *files))

    label = "Proposals: tables with columns incumbent, pea and blocks"
    widgets.uploader(label, "submissions", take, 100, several=True)


def filed_proposals() -> None:
    files = work.current().proposals
    for at, file in enumerate(files):
        rest = (*files[:at], *files[at + 1 :])
        widgets.in_use(file, f"proposal.{at}", partial(work.update, proposals=rest))
    if len(files) > 1:
        st.button("Clear the submissions", on_click=partial(work.update, proposals=()))


def review(view: View) -> None:
    top = st.container()
    proposals_uploader()
    files = list(work.current().proposals)
    if not files and "sample licenses.csv" in (file.name for file in view.study.files):
        st.caption("Until you upload any, these are two fictional submissions.")
        files = [Source(name, (SAMPLE / name).read_bytes()) for name in SAMPLES]
    elif not files:
        st.info("Upload one or many proposals to get a verdict and a determination for each.")

    checked: list[Submission] = []
    unread: list[str] = []
    for file in files:
        try:
            checked += _check(view, file)
        except InputError as error:
            unread += error.problems
            widgets.problems("A submission cannot be read.", error)
    if checked:
        passed = sum(submission.verdict.acceptable for submission in checked)
        with top:
            widgets.answer(f"{passed:,} of {len(checked):,} acceptable")
        _summary(view, checked, unread)
    if work.current().proposals:
        with st.expander("The files in use", bool(unread)):
            filed_proposals()
    for number, submission in enumerate(checked):
        with st.container(border=True):
            _detail(view, number, submission)


def _check(view: View, file: Source) -> list[Submission]:
    named = view.remember(("owner", file), lambda: read_proposals(file).value[0].incumbent)
    owner = None if named else view.choices.incumbent
    if owner:
        st.text(f"{file.name} names no incumbent, so it is checked as the one chosen: {owner}.")
    return view.remember(("check", file, owner), lambda: view.study.submissions(file, owner))


def _summary(view: View, checked: list[Submission], unread: list[str]) -> None:
    widgets.table(
        [
            {
                "file": s.file.name,
                "incumbent": s.verdict.holdings.incumbent,
                "verdict": "Acceptable" if s.verdict.acceptable else "Not acceptable",
                "violations": len(s.verdict.violations),
            }
            for s in checked
        ]
    )
    with st.container(horizontal=True):
        widgets.table_downloads(
            "Download findings", ("findings",), partial(tables.verdict_rows, checked, unread)
        )
        _download(view, "Download all determinations", checked, "all", *unread)


def _download(view: View, label: str, checked: list[Submission], key: str, *unread: str) -> None:
    whose = checked[0].verdict.holdings.incumbent if len(checked) == 1 else "all"
    st.download_button(
        label,
        partial(determination, view.study, checked, unread=unread, **view.search),
        f"{file_name('determination', whose)}.html",
        "text/html",
        key=f"determination.{key}",
        on_click="ignore",
        icon=":material/print:",
    )


def _detail(view: View, number: int, submission: Submission) -> None:
    verdict = submission.verdict
    result, held = verdict.result, verdict.holdings
    widgets.answer(f"{submission.file.name}: {'acceptable' if result else 'not acceptable'}")
    st.text(explain.headline(result) if result else held.incumbent)
    key = ("prospect", submission.file, held.incumbent, view.choices.seed)
    if prospect := view.remember(key, lambda: view.study.prospect(verdict, **view.search)):
        st.text(f"{certainty.acceptance(prospect)} {certainty.against_option1(prospect)}")
    caveat_badges(held.caveats)
    for rule in checklist(verdict):
        if rule.faults:
            st.markdown(f":red[:material/cancel: Broken] · {rule.wording}")
            st.text("\n".join(rule.faults))
        else:
            st.markdown(f":blue[:material/check_circle: Met] · {rule.wording}")
    widgets.notices([*verdict.notices, *held.notices[len(held.caveats) :]])
    if verdict.suggestion:
        st.caption("These changes would make it acceptable:")
        widgets.table(tables.repair_rows(verdict.suggestion))
    with st.container(horizontal=True):
        _download(view, "Download determination", [submission], str(number))
        if result and st.button("Open in the planner", f"plan.{number}"):
            view.choices.choose("role", "plan")
            _open(view, result, "pages/option2.py")
        if result and result.kept_partial and st.button("See its footprint", f"footprint.{number}"):
            view.choices.choose("follow", "proposal")
            _open(view, result, "pages/footprint.py")


def _open(view: View, result: Reconfiguration, page: str) -> None:
    view.choices.choose("incumbent", result.holdings.incumbent)
    adopt(view, Draft.of(result))
    st.switch_page(page)
