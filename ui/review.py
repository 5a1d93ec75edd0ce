"""The staff's side of Option 2: verdicts and determinations for submitted files."""

from functools import partial

import streamlit as st

from core import InputError, Source
from core.paths import SAMPLE
from core.readers.tables.missing import MissingColumnsError
from core.reports import answer, certainty, explain, tables
from core.reports.documents.determination import determination
from core.reports.notices import sentences
from core.reports.spreadsheets import file_name
from core.reports.verdicts import checklist
from core.study import Submission, Unread
from core.text import count, listing

from . import column_picker, downloads, news, uploads, widgets
from .frame import View, caveat_badges
from .session import drafts, operations

SAMPLES = ("proposal_acceptable.csv", "proposal_faulty.csv")


def filed_proposals(view: View) -> None:
    """The one list of submissions, on every page that has it."""
    uploads.uploader("proposals", note=partial(_trouble, view))
    with st.container():
        for file in view.project.files("proposals"):
            _offer_columns(view, file)
    if len(files := view.project.files("proposals")) > 1:
        clear = view.tab.doing("proposals", operations.remove, "proposals", files)
        st.button("Clear the submissions", on_click=clear)


def _offer_columns(view: View, file: Source) -> None:
    name = partial(view.tab.do, "proposals", operations.name_columns, "proposals", file)
    try:
        _check(view, file)
    except MissingColumnsError as error:
        column_picker.show(error.table, name, f"proposals.{file.name}")
    except InputError:
        if file.columns:  # its bad rows may come from a wrong choice
            forget = view.tab.doing("proposals", operations.name_columns, "proposals", file, ())
            st.button("Choose the columns again", f"again.{file.name}", on_click=forget)


def _trouble(view: View, file: Source) -> str:
    try:
        _check(view, file)
    except InputError as error:
        return "\n".join(["It cannot be read:", *column_picker.without_flags(error).problems])
    if view.study.names_incumbent(file) or len(view.study.incumbents) == 1:
        return ""
    return (
        f"It names no incumbent. Submissions checks it as the one chosen, "
        f"{view.choices.incumbent}, and Band leaves it out."
    )


def _check(view: View, file: Source) -> list[Submission]:
    owner = None if view.study.names_incumbent(file) else view.choices.incumbent
    return view.study.submissions(file, owner)


def review(view: View) -> None:
    files = list(view.project.files("proposals"))
    if not files and view.is_sample:
        files = [Source(name, (SAMPLE / name).read_bytes()) for name in SAMPLES]
    checked: list[Submission] = []
    unread: list[Unread] = []
    for file in files:
        try:
            checked += _check(view, file)
        except InputError as error:
            unread.append(Unread(file.name, column_picker.without_flags(error).problems))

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
        findings = partial(tables.verdict_rows, checked, problems)
        downloads.table("Download findings", ("findings",), findings)
        if checked:
            _download(view, "Download all determinations", checked, "all", *problems)


def _download(view: View, label: str, checked: list[Submission], key: str, *unread: str) -> None:
    whose = checked[0].verdict.holdings.incumbent if len(checked) == 1 else "all"
    downloads.button(
        label,
        f"{file_name('determination', whose)}.html",
        partial(determination, view.study, checked, unread=unread, **view.search),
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
    widgets.answer(f"{submission.file.name}: {'acceptable' if result else 'not acceptable'}")
    st.text(explain.headline(result) if result else held.incumbent)
    if view.project.files("proposals") and (rivals := _rivals(submission, checked)):
        st.text(rivals)
    if prospect := view.study.prospect(verdict, **view.search):
        st.text(f"{answer.how_safe(prospect)} {certainty.against_option1(prospect)}")
    caveat_badges(held.caveats)
    for rule in checklist(verdict):
        if rule.faults:
            st.markdown(f":red[:material/cancel: Broken] · {rule.wording}")
            st.text("\n".join(rule.faults))
        else:
            st.markdown(f":blue[:material/check_circle: Met] · {rule.wording}")
    widgets.notices([*verdict.notices, *sentences(held.facts)])
    if verdict.suggestion:
        st.caption("These changes would make it acceptable:")
        widgets.table(tables.repair_rows(verdict.suggestion))
    with st.container(horizontal=True):
        _download(view, "Download determination", [submission], str(number))
        to_plan = bool(result) and st.button("Open in the planner", f"plan.{number}")
        is_drawn = bool(result and result.kept_partial)
        to_look = is_drawn and st.button("See its footprint", f"footprint.{number}")
    place = f"submission {number}"
    if result and to_plan and view.tab.do(place, drafts.adopt, result, as_is=True):
        view.tab.choose("incumbent", held.incumbent)
        view.tab.choose("role", "plan")
        st.switch_page("pages/option2.py")
    if to_look:
        view.tab.choose("incumbent", held.incumbent)
        view.tab.choose("submission", verdict.proposal)
        view.tab.choose("follow", "submission")
        st.switch_page("pages/footprint.py")
    news.show(place)
