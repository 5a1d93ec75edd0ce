"""What a visitor is looking at, and how a URL says that and any draft."""

import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

from core import Draft, InputError, Proposal
from core.project import Project

from .operations import Change

AS_GIVEN = 99  # decimals: no rounding, whatever the server's flag

_SETS = ("up", "partial", "pinned")


@dataclass(frozen=True)
class Choices:
    incumbent: str = ""
    pea: int = 0
    region: str = ""
    role: str = "plan"
    follow: str = "option1"
    show: str = ""  # which of a page's maps
    percent: int = 50
    ring: int = -1  # all of them
    lat: str = ""
    lon: str = ""
    submission: Proposal | None = None  # one that staff are looking at on the Footprint page

    def choosing(self, name: str, value: object) -> "Choices":
        """With one choice changed, and without those that only made sense under the old one."""
        if value is None or value == getattr(self, name):
            return self
        changes: dict[str, Any] = {"ring": -1}
        if name in ("incumbent", "pea"):
            changes |= {"region": "", "lat": "", "lon": ""}
        if name == "incumbent":
            changes["submission"] = None
        changes[name] = value
        return replace(self, **changes)


_DEFAULTS = {name: value for name, value in vars(Choices()).items() if isinstance(value, str | int)}


def query(choices: Choices, project: Project, start: Project) -> dict[str, str]:
    """Each field under its own name, where it is not what every visitor starts with."""
    defaults = _DEFAULTS | _settings(start)
    now = {name: getattr(choices, name) for name in _DEFAULTS} | _settings(project)
    fields = {name: str(value) for name, value in now.items() if value != defaults[name]}
    if draft := project.drafts.get(choices.incumbent):
        for name in _SETS:
            if (peas := getattr(draft, name)) or name == "up":
                fields[name] = ".".join(map(str, sorted(peas))) or "none"
        if draft.relinquish:
            fields["relinquish"] = "yes"
    return fields


def _settings(project: Project) -> dict[str, object]:
    readings = project.readings
    return {
        "seed": project.seed,
        "overlap": readings.overlap,
        "edge": readings.edge,
        "decimals": AS_GIVEN if readings.weight_decimals is None else readings.weight_decimals,
    }


def choices_in(fields: Mapping[str, str]) -> Choices:
    """Anyone can type a URL, so what makes no sense is passed over, here and in `follow`."""
    given: dict[str, Any] = {}
    for name, default in _DEFAULTS.items():
        if isinstance(default, str) and fields.get(name):
            given[name] = fields[name][:300]
        elif isinstance(default, int) and (number := _number(fields, name)) is not None:
            given[name] = number
    return Choices(**given)


def follow(project: Project, fields: Mapping[str, str]) -> Change:
    """The operation that takes a link's readings, seed and draft."""
    wanted: dict[str, Any] = {name: fields[name] for name in ("overlap", "edge") if name in fields}
    if (decimals := _number(fields, "decimals")) is not None:
        wanted["weight_decimals"] = None if decimals == AS_GIVEN else decimals
    readings = project.readings
    for name, value in wanted.items():
        with suppress(InputError):
            readings = replace(readings, **{name: value})

    project = replace(project, readings=readings)
    if (seed := _number(fields, "seed")) is not None:
        project = replace(project, seed=seed)
    if "up" in fields:
        sets = {name: _peas(fields.get(name, "")) for name in _SETS}
        draft = Draft(**sets, relinquish="relinquish" in fields)
        project = replace(project, drafts={**project.drafts, choices_in(fields).incumbent: draft})
    return Change(project, "Followed a link.", is_quiet=True)


def _number(fields: Mapping[str, str], name: str) -> int | None:
    return int(fields[name]) if re.fullmatch(r"[0-9]{1,9}", fields.get(name, "")) else None


def _peas(text: str) -> frozenset[int]:
    return frozenset(map(int, re.findall(r"[0-9]{1,3}", text)))
