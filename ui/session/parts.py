"""A project in the parts that can change alone: one role's files, one draft, or another field."""

from dataclasses import replace
from typing import Any

from core.project import Project

Part = tuple[str, str]  # a field, and the key in it if that is a mapping


def parts(project: Project) -> dict[Part, Any]:
    found: dict[Part, Any] = {}
    for name, value in vars(project).items():
        if isinstance(value, dict):
            found |= {(name, key): item for key, item in value.items()}
        else:
            found[name, ""] = value
    return found


def with_parts(project: Project, changed: dict[Part, Any]) -> Project:
    """None takes a key out of its mapping."""
    for (name, key), value in changed.items():
        if isinstance(mapping := getattr(project, name), dict):
            value = {k: item for k, item in (mapping | {key: value}).items() if item is not None}
        project = replace(project, **{name: value})
    return project


def differences(one: Project, other: Project) -> frozenset[Part]:
    ours, theirs = parts(one), parts(other)
    return frozenset(part for part in ours | theirs if ours.get(part) != theirs.get(part))
