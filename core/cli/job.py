"""What the commands share: their study, their incumbents and their output."""

import re
from argparse import Namespace
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import asdict, replace
from functools import cache, cached_property, partial
from typing import TYPE_CHECKING, Any, cast

from .. import writing
from ..errors import InputError
from ..facts import Caveat
from ..output import spreadsheets, terminal
from ..output.report import Report
from ..output.tables import Rows
from ..paths import default_grid
from ..project import ROLES, UNUSED, WORK, Changes, Project, Readings
from ..readers.source import Source
from ..readers.tables import headers
from ..reports.explain import Record
from ..rules.model import Proposal
from ..study import Study
from ..text import fold, listing, quoted
from .arguments import INPUT_FLAGS
from .streams import Status

if TYPE_CHECKING:
    from ..grid.store import Grid


class Job:
    def __init__(self, arguments: Namespace) -> None:
        self.args = arguments
        self.status = Status()
        self._said: set[str] = set()
        self._reports: list[Callable[[], Report]] = []
        self._caveats: set[Caveat] | None = None  # of the reports printed, if any
        self._differences: list[str] = []
        self.columns = headers.checked(arguments.column[::-1])  # in one table, the last wins
        self.notify(arguments.displaced)

    @cached_property
    def given(self) -> Project:
        """What the flags give, apart from --study, --seed and --time-limit."""
        flags = vars(self.args)
        readings = {name: flags[name] for name in vars(Readings()) if flags.get(name) is not None}
        project = Project(
            readings=Readings(**readings),
            without=tuple(flags.get("without", ())),
            transfer=tuple(flags.get("transfer", ())),
        )
        for role in ROLES.values():
            names = flags.get(role.name) or []
            adds = role.name == "licenses" and bool(flags.get("add_up"))
            files = (Source(x, adds=adds) for x in (names if isinstance(names, list) else [names]))
            project = project.with_files(role.name, (f.with_columns(self.columns) for f in files))
        return project

    def flags_among(self, flags: Iterable[str]) -> list[str]:
        """Those that were given."""
        return [f for f in flags if vars(self.args)[f[2:].replace("-", "_")] not in (None, [], "")]

    def load(self) -> Study:
        """With --without and --transfer."""
        return self.as_given.with_changes(self.as_given.changes.then(self.given.changes))

    @cached_property
    def as_given(self) -> Study:
        a = self.args
        if not a.study:
            return Study.of(self.given.inputs.with_changes(Changes()), a.grid, columns=self.columns)
        if flags := self.flags_among(INPUT_FLAGS):
            raise InputError(
                f"--study holds its own inputs and readings, so drop {listing(flags)}."
            )
        return Study.open(a.study, columns=self.columns, grid=a.grid)

    @cached_property
    def _loaded(self) -> Study:
        self.status.step = "Reading the files"
        study = self.load()
        self.notify(study.remarks)
        self.notify(f"{file.name} {UNUSED}" for file in study.project.files("waiting"))
        if study.has_geography:
            self.open_grid()  # now, so that a first build shows its progress
        self.status.step = "Working"
        return study

    @cached_property
    def study(self) -> Study:
        self._differences = self.as_given.differences([self.named] if self.named else ())
        self.notify(self._differences)
        return self._loaded

    @cached_property
    def project(self) -> Project:
        return self.over(self.study.project)

    def over(self, saved: Project) -> Project:
        """What the flags give, and else what a saved study holds."""
        flags = vars(self.args)
        search = {key: flags[key] for key in ("seed", "time_limit") if flags[key] is not None}
        project = replace(saved, **search)
        for role in WORK:
            project = project.with_files(role, self.given.files(role) or project.files(role))
        return project

    def own(self, role: str) -> Source | None:
        """The incumbent's file in that role, if it has any row for the incumbent."""
        file = self.project.file(role, self.incumbent)
        if file and not (rows := self.study.rows_for(self.incumbent, role, file)).value:
            self.notify(rows.notices)
            return None
        return file

    @property
    def pins(self) -> dict[str, Any]:
        """As Study's methods take them."""
        return {"up": self.args.up, "down": self.args.down, "partial": self.args.partial}

    @cached_property
    def grid(self) -> "Grid":
        return self.open_grid()

    def open_grid(self) -> "Grid":
        from ..grid.build import ensure, exists

        path = self.args.grid or default_grid()
        if not exists(path):
            self.notify([f"There is no grid at {path} yet, so the default one is built there."])
        with terminal.progress() as progress:
            return ensure(path, progress)

    @cached_property
    def named(self) -> str | None:
        """The incumbent that --incumbent picks."""
        if (given := self.args.incumbent) is None:
            return None
        return pick(given, self._loaded.incumbents)

    @property
    def incumbents(self) -> Sequence[str]:
        return [self.named] if self.named else self.study.incumbents

    @property
    def incumbent(self) -> str:
        if len(self.incumbents) > 1:
            known = listing(map(quoted, self.incumbents), 12)
            raise InputError(f"Choose an incumbent with --incumbent. There are {known}.")
        return self.incumbents[0]

    def progress(self, step: str, share: float) -> None:
        """For the line that shows when a command has been silent for a while."""
        self.status.step = f"{step}: {share:.0%}"

    def proposal(self, file: str) -> Proposal:
        proposals = self.study.read_proposals(file, self.named)
        if len(proposals) > 1:
            raise InputError(f"{file} has several incumbents' proposals. Choose with --incumbent.")
        return proposals[0]

    def notify(self, sentences: Iterable[str]) -> None:
        """Each notice once, however many incumbents it applies to."""
        fresh = [text for text in dict.fromkeys(sentences) if text not in self._said]
        self._said.update(fresh)
        terminal.notices(fresh)

    def show(self, report: Callable[..., Report], record: Callable[..., Record], *of: Any) -> None:
        """Only what is asked for is made, since a report can take more searches than its JSON."""
        self._reports.append(made := cache(partial(report, *of)))
        if not self.args.json:
            self.print_report(made())
            return
        fields = record(*of)
        self.notify(cast(list[str], fields["notices"]))
        self.print_record(fields)

    def print_report(self, report: Report) -> None:
        whose = f"{report.incumbent}: " if report.incumbent else ""
        self.notify(
            whose + note.text if note.scope == "own" else note.text for note in report.notes
        )
        self._caveats = {*(self._caveats or ()), *report.caveats}
        terminal.report(report, why=vars(self.args).get("why"))

    def show_caveats(self) -> None:
        if self._caveats is not None:
            terminal.caveats(self._caveats)

    def print_record(self, record: Record) -> None:
        saved = {"differences": self._differences} if self.args.study else {}
        terminal.record(record | asdict(self.study.readings) | saved)

    def out_format(self, *allowed: str) -> str:
        """Checked before any work is done."""
        out = self.args.out
        if out and out.suffix.lower() not in allowed:
            raise InputError(f"--out {out}: the extension must be one of {', '.join(allowed)}.")
        self.guard_inputs("study")
        return out.suffix.lower() if out else ""

    def guard_inputs(self, *more: str) -> None:
        flags = vars(self.args)
        files = [file.name for _, file in self.given.every_file()] + flags.get("studies", [])
        files += [flags.get(key) for key in ("proposal", "grid", *more)]
        if self.args.out:
            writing.check_target(self.args.out, filter(None, files))

    def write(self, content: Callable[[], bytes]) -> None:
        if not (out := self.args.out):
            return
        self.status.step = f"Writing {out}"
        writing.write(out, content())
        terminal.say(f"Wrote {out}")

    def write_table(self, rows: Callable[[], Rows] | None = None) -> None:
        """By default, those of all that was shown."""

        def content() -> bytes:
            found = (
                rows() if rows else [r for report in self._reports for r in report().file_rows()]
            )
            return spreadsheets.spreadsheet(found, self.args.out.suffix.lower())

        self.write(content)


def pick(given: str, known: Collection[str]) -> str:
    """The incumbent of this name, or the only one that has these words in its name."""
    found = [name for name in known if fold(name) == fold(given)] or [
        name for name in known if re.search(rf"\b{re.escape(fold(given))}\b", fold(name))
    ]
    if len(found) > 1:
        raise InputError(f"{quoted(given)} could be {listing(map(quoted, found))}. Give more.")
    if not found:
        names = listing(map(quoted, known), 12)
        raise InputError(f"There is no incumbent {quoted(given)}. There are {names}.")
    return found[0]
