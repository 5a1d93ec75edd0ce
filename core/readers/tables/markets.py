"""PEAs by number or name, and whether a market's name belongs with a number."""

import re
from collections import defaultdict
from collections.abc import Mapping
from functools import cache, lru_cache

from ...text import pea_list, quoted
from .. import bundle
from . import counties
from .numbers import Numbers, tidy

_NUMBER = Numbers("small")
_OTHER_KINDS = {
    "BEA": "an Economic Area",
    "EA": "an Economic Area",
    "MEA": "a Major Economic Area",
    "REA": "a Regional Economic Area",
    "BTA": "a Basic Trading Area",
    "MTA": "a Major Trading Area",
    "CMA": "a Cellular Market Area",
}
_OTHER_CODE = re.compile(rf"\b({'|'.join(_OTHER_KINDS)})[ _#-]*\d", re.I)
_CODE = r"(?:PEA[ _#-]*)?(?P<number>\d{1,3})"
_CODE_AND_NAME = (
    re.compile(rf"{_CODE}[ :,.(-]+(?P<name>[^\W\d]\D*)", re.I),
    re.compile(rf"(?P<name>[^\W\d]\D*?)[ :,(-]+{_CODE}\)?", re.I),
)


@cache
def _by_name() -> Mapping[str, set[int]]:
    found = defaultdict(set)
    for known in bundle.peas().values():
        found[counties.spelled(known.name)].add(known.number)
        found[counties.spelled(known.name.split(",")[0])].add(known.number)
    return dict(found)


def other_kind(text: str) -> str:
    """What a code such as BEA141 stands for, if this has one."""
    code = _OTHER_CODE.search(text)
    return _OTHER_KINDS[code[1].upper()] if code else ""


def kind_named(text: str) -> str:
    """The same for a kind's letters or name, alone."""
    name = counties.spelled(text[:100])
    for code, kind in _OTHER_KINDS.items():
        if name in (code.lower(), counties.spelled(kind.split(" ", 1)[1])):
            return kind
    return ""


@lru_cache(maxsize=4096)
def pea(text: str) -> int:
    if number := _number(text):
        return number
    if kind := other_kind(text):
        raise ValueError(
            f"{quoted(text)} is {kind}, not a PEA, and their numbers differ. Give the PEAs or "
            "the counties that the license covers"
        )
    matches = _by_name().get(counties.spelled(text[:200]), set())
    if len(matches) > 1:
        raise ValueError(f"{quoted(text)} could be {pea_list(matches)}. Add the state")
    if matches:
        return min(matches)
    for pattern in _CODE_AND_NAME:
        both = pattern.fullmatch(tidy(text[:200]))
        if not both or not (number := _number(both["number"])):
            continue
        check(number, both["name"])
        # Other words, as in "20 (part)", may change what is meant.
        if number in _read(both["name"])[0] and not re.search(r"(?i)\b(part|exc|less)", text):
            return number
    raise ValueError(f"{quoted(text)} is an unknown PEA. Use 1 to 416, PEA001, or a PEA's name")


def _number(text: str) -> int | None:
    try:
        number = _NUMBER(re.sub(r"(?i)^pea[ _#-]*", "", tidy(text)))
    except ValueError:
        return None
    return int(number) if number == int(number) and int(number) in bundle.peas() else None


def _split(name: str) -> tuple[set[str], set[str]]:
    """The towns and the states in a name such as "Denver-Boulder-Greeley, CO-KS-NE"."""
    towns, states = set(), set()
    for at, part in enumerate(re.split(r"[,(]", tidy(name[:200]))):
        pieces = [counties.words(piece) for piece in re.split(r"[-/]", part)]
        for words in (*pieces, counties.words(part)):
            whole = "".join(words)
            if whole in counties.states() and (len(whole) == 2 or (at and words == pieces[0])):
                states.add(counties.states()[whole])
            elif len(words) > 1 and len(words[-1]) == 2 and words[-1] in counties.states():
                towns.add("".join(words[:-1]))
                states.add(counties.states()[words[-1]])
            else:
                towns.add(whole)
    return towns - {""}, states


@cache
def _by_town() -> Mapping[str, set[int]]:
    found = defaultdict(set)
    for known in bundle.peas().values():
        for town in _split(known.name)[0]:
            found[town].add(known.number)
    return dict(found)


def _lies_in(number: int, states: set[str]) -> bool:
    own = bundle.pea_states().get(number, frozenset())
    return not states or not own or any(counties.state_fips()[state] in own for state in states)


@lru_cache(maxsize=4096)
def _read(name: str) -> tuple[set[int], set[str]]:
    """The PEAs that are named for a town in this name, and the name's states."""
    towns, states = _split(name)
    alike = {number for town in towns for number in _by_town().get(town, ())}
    own = {number: _split(bundle.peas()[number].name)[1] for number in alike}
    # Kansas City, KS is in the PEA of Kansas City, MO; but Springfield, IL has its own.
    exact = {number for number in alike if own[number] & states}
    return exact or {number for number in alike if _lies_in(number, states)}, states


def is_name(text: str) -> bool:
    """Whether this is plainly a market's name, with its state."""
    return all(_read.__wrapped__(text))  # uncached, since it may be a user's own name for a site


def check(number: int, name: str) -> None:
    """Refuses a name that is plainly another place. One that is merely unknown passes."""
    named, states = _read(name)
    if number in named or not (named or not _lies_in(number, states)):
        return
    elsewhere = f", which is {pea_list(named)}" if named else ""
    raise ValueError(
        f"PEA {number} is {bundle.peas()[number].name}, not {quoted(name)}{elsewhere}. "
        "If the number is an old Economic Area's, give the PEAs or the counties instead"
    )


def check_beside(number: int, text: str) -> None:
    """The same for another column about the market, which may hold a code too."""
    code = re.match(r"(?i)pea[ _#-]*(\d{1,3})\b", text)
    if code and int(code[1]) != number:
        raise ValueError(f"it is PEA {number}, but the same row has {quoted(text)}")
    check(number, re.sub(r"(?i)^(pea[ _#-]*)?\d+", "", text).strip(" -:"))
