"""The staff's side of Option 2: verdicts and determinations for submitted files."""

from dataclasses import replace
from functools import partial

import streamlit as st

from core import Draft, Source
from core.output import tables
from core.output.spreadsheets import file_name
from core.paths import SAMPLE
from core.reports import option2
from core.study import Filing, Submission, Unread, checklist
from core.text import count, listing

from . import downloads, layout, news, uploads, widgets
from .frame import View
from .session import controls, drafts, operations
from .session.tab import PAGE, News

SAMPLES = ("proposal_acceptable.csv", "proposal_faulty.csv")


def filed_proposals(view: View) -> None:
    """The one list of submissions, on every page that has it."""
    uploads.uploader("proposals", partial(_about, view))
    if len(files := view.project.files("proposals")) > 1:
        clear = view.tab.doing("proposals", operations.remove, "proposals", files)
        st.button("Clear the submissions", on_click=clear)


def _about(view: View, file: Source) -> None:
    """Why a file has no verdict, whose it is taken for, and the control that changes that."""
    filing, study = view.study.filing(file), view.study

    def amend(**fields: object) -> None:
        view.tab.do("proposals", operations.amend, "proposals", file, **fields)

    if filing.errors:
        said = "Some of it cannot be read:" if filing.submissions else "It cannot be read:"
        st.text("\n".join([said, *_problems(filing)]))
    if filing.notices:
        st.text(" ".join(filing.notices))
    if len(study.incumbents) > 1 and not study.proposers(file):
        shown = file.owner if file.owner in study.incumbents else None
        bound = controls.bound(f"owner.{file.name}", shown, lambda name: amend(owner=name or ""))
        st.selectbox("Whose proposal is it?", study.incumbents, width=360, **bound)


def _problems(filing: Filing) -> tuple[str, ...]:
    return (
        tuple(text for error in filing.errors for text in widgets.findings(error))
        or filing.problems
    )


def review(view: View) -> None:
    files = list(view.project.files("proposals"))
    if not files and view.is_sample:
        files = [Source(name, (SAMPLE / name).read_bytes()) for name in SAMPLES]
    filings = [view.study.filing(file) for file in files]
    checked = [submission for filing in filings for submission in filing.submissions]
    unread = [Unread(each.file.name, _problems(each)) for each in filings if each.problems]

    with st.container():  # so that the list of files keeps its place
        if files:
            widgets.answer(_headline(checked, unread))
            _summary(view, checked, unread)
        else:
            st.info("Upload one or many proposals to get a verdict and a determination for each.")
        if files and not view.project.files("proposals"):
            st.caption(
                "Until you upload any, these are two fictional submissions. Band omits them."
            )
    filed_proposals(view)
    for number, submission in enumerate(checked):
        with st.container(border=True):
            _detail(view, number, submission, checked)


def _headline(checked: list[Submission], unread: list[Unread]) -> str:
    passed = sum(submission.verdict.acceptable for submission in checked)
    headline = f"{passed:,} of {len(checked) + len(unread):,} acceptable"
    return f"{headline}, and {count(len(unread), 'file')} cannot be read" if unread else headline


def _summary(view: View, checked: list[Submission], unread: list[Unread]) -> None:
    rows: list[dict[str, tables.Value]] = [
        {"file": file.name, "incumbent": "", "verdict": "Cannot be read", "violations": None}
        for file in unread
    ]
    rows += [
        {
            "file": submission.file.name,
            "incumbent": submission.verdict.holdings.incumbent,
            "verdict": "Acceptable" if submission.verdict.acceptable else "Not acceptable",
            "violations": len(submission.verdict.violations),
        }
        for submission in sorted(checked, key=lambda each: each.verdict.acceptable)
    ]
    widgets.table(rows)
    problems = [problem for file in unread for problem in file.problems]
    with st.container(horizontal=True):
        findings = partial(option2.verdict_rows, checked, problems)
        downloads.table("Download findings", ("findings",), findings)
        if checked:
            _download(view, "Download all determinations", checked, "all", *problems)


def _download(view: View, label: str, checked: list[Submission], key: str, *unread: str) -> None:
    whose = checked[0].verdict.holdings.incumbent if len(checked) == 1 else "all"
    downloads.button(
        label,
        f"{file_name('determination', whose)}.html",
        partial(option2.determination, view.study, checked, unread=unread, **view.project.search),
        key=f"determination.{key}",
        icon=":material/print:",
    )


def _rivals(submission: Submission, checked: list[Submission]) -> str:
    name = submission.verdict.holdings.incumbent
    own = [each for each in checked if each.verdict.holdings.incumbent == name]
    if not (others := [each.file.name for each in own if each is not submission]):
        return ""
    return f"{name} also has a proposal in {listing(others)}. Band needs only one."


def _detail(view: View, number: int, submission: Submission, checked: list[Submission]) -> None:
    verdict = submission.verdict
    result, held = verdict.result, verdict.holdings
    report = option2.verdict_report(verdict, submission.file.name)
    layout.lead(replace(report, next=""))  # which is advice for the incumbent
    if view.project.files("proposals") and (rivals := _rivals(submission, checked)):
        st.text(rivals)
    if prospect := view.study.prospect(verdict, **view.project.search):
        st.text(option2.against_option1(prospect))
    for rule in checklist(verdict):
        if rule.faults:
            st.markdown(f":red[:material/cancel: Broken] · {rule.wording}")
            st.text("\n".join(rule.faults))
        else:
            st.markdown(f":blue[:material/check_circle: Met] · {rule.wording}")
    layout.notes(report)
    if verdict.suggestion:
        st.caption("These changes would make it acceptable:")
        widgets.table(option2.repair_rows(verdict.suggestion))
    with st.container(horizontal=True):
        _download(view, "Download determination", [submission], str(number))
        to_plan = bool(result) and st.button("Open in the planner", f"plan.{number}")
        is_drawn = bool(result and result.kept_partial)
        to_look = is_drawn and st.button("See its footprint", f"footprint.{number}")
    place = f"submission {number}"
    draft = view.project.drafts.get(held.incumbent)
    replaces = bool(result and draft and replace(draft, pinned=frozenset()) != Draft.of(result))
    if replaces:
        st.caption("Opening it in the planner would replace this incumbent's draft.")
    if result and to_plan and view.tab.do(place, drafts.adopt, result, as_is=True):
        if replaces:
            words = f"{submission.file.name} is now the draft, in place of the earlier draft."
            view.tab.carry("Option 2", News(PAGE, words, step=view.tab.session.steps[-1]))
        view.tab.choose("incumbent", held.incumbent)
        view.tab.choose("role", "plan")
        st.switch_page("pages/option2.py")
    if to_look:
        view.tab.choose("incumbent", held.incumbent)
        view.tab.choose("submission", verdict.proposal)
        view.tab.choose("follow", "submission")
        st.switch_page("pages/footprint.py")
    news.show(place)
