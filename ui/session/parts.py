"""A project in the parts that can change alone, such as one incumbent's draft, or the weights."""

from collections.abc import Hashable
from dataclasses import replace
from typing import Any

from core.project import Project

Part = tuple[str, Hashable]  # a field, and if that is a mapping or a set, a key in it


def parts(project: Project) -> dict[Part, Any]:
    found: dict[Part, Any] = {}
    for name, value in vars(project).items():
        if isinstance(value, dict):
            found |= {(name, key): item for key, item in value.items()}
        elif isinstance(value, frozenset):
            found |= {(name, key): True for key in value}
        else:
            found[name, None] = value
    return found


def with_parts(project: Project, changed: dict[Part, Any]) -> Project:
    """None takes a key out."""
    for (name, key), value in changed.items():
        if isinstance(held := getattr(project, name), dict):
            value = {k: item for k, item in (held | {key: value}).items() if item is not None}
        elif isinstance(held, frozenset):
            value = held | {key} if value else held - {key}
        project = replace(project, **{name: value})
    return project


def differences(one: Project, other: Project) -> frozenset[Part]:
    ours, theirs = parts(one), parts(other)
    return frozenset(part for part in ours | theirs if ours.get(part) != theirs.get(part))
