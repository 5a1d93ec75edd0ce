"""Counties and states as people type them."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterator, Mapping
from functools import cache, lru_cache

from ...text import listing, quoted
from .. import bundle
from .numbers import tidy, unwrapped

_SHORT = {"saint": "st", "sainte": "ste", "fort": "ft", "mount": "mt", "&": "and"}
# Each new code's name and state, and the county of 2010 that it is or lies in.
_SINCE_2010 = {
    "02158": ("Kusilvak Census Area", "02270"),
    "46102": ("Oglala Lakota County", "46113"),
    "02063": ("Chugach Census Area", "02261"),
    "02066": ("Copper River Census Area", "02261"),
}
_HALVES = {"02063", "02066"}
_PLANNING_REGIONS = {f"091{n}0" for n in range(1, 10)}
# Codes that are still in use, for other ground than in 2010.
_REDRAWN = {
    "51019": "Bedford County, VA is read as in 2010, without Bedford city, which joined it in "
    "2013. Add 51515 if the license covers the city",
    "02195": "Petersburg, AK is read as the census area of 2010, not as the borough of 2013",
}
_KIND = re.compile(
    r" (County|Parish|Municipio|city|Census Area|City and Borough|Borough|Municipality|District"
    r"|Island)$"
)
_PLURALS = ("counties", "parishes", "boroughs", "municipios")
_CODE = re.compile(r"(\d{1,5})(?:\.0+)?", re.ASCII)
_LONGEST = 7  # words in a name


def words(text: str) -> list[str]:
    """Lower case, with no accents or punctuation, and Saint as St."""
    plain = re.sub("[\u0300-\u036f'\u2019]", "", unicodedata.normalize("NFKD", text).casefold())
    return [_SHORT.get(word, word) for word in re.findall(r"[^\W_]+|&", plain)]


def spelled(text: str) -> str:
    """With no spaces either, so that De Kalb is DeKalb."""
    return "".join(words(text))


@cache
def states() -> Mapping[str, str]:
    """Postal codes, by a state's name or code as spelled() gives it."""
    names = bundle.state_names()
    return {spelled(way): code for code, name in names.items() for way in (code, name)} | {
        "usvirginislands": "VI"
    }


def state_of(county: str) -> str:
    return bundle.county_names()[county][-2:]


@cache
def state_fips() -> Mapping[str, str]:
    """By postal code."""
    return {state_of(county): county[:2] for county in bundle.county_names()}


def state(text: str) -> str:
    """The postal code of a state given by name, postal code or FIPS code; else nothing."""
    if text.isdecimal():
        return next((code for code, fips in state_fips().items() if fips == text.zfill(2)), "")
    return states().get(spelled(text), "")


def doubts(codes: set[str]) -> list[str]:
    """Where one who means a county of today would get other ground."""
    settled = {"51019"} if "51515" in codes else set()
    return [doubt for code, doubt in _REDRAWN.items() if code in codes - settled]


def are_names(text: str) -> bool:
    return not any(map(str.isdigit, text))


@lru_cache(maxsize=4096)
def parse(text: str, state: str = "", pea: int | None = None) -> tuple[str, ...]:
    """FIPS codes. The row's state, or else its PEA, places a name that has no state."""
    if len(text) > 100_000:
        raise ValueError("this is too long to be a list of counties")
    plain = unwrapped(tidy(text))
    found = set()
    for code in _CODE.findall(plain):
        # Beside a state, three digits are a county's own part of the code.
        short = state and len(code) <= 3
        found.add(state_fips()[state] + code.zfill(3) if short else code.zfill(5))
    if re.search(r"\d ?[-.] ?\d*[1-9]|\d{6}", plain):
        raise ValueError(f"{quoted(text)} is not a list of 2010 county FIPS codes")
    coded = _as_of_2010(found)
    homes = {state_of(county) for county in coded}
    state = state or (min(homes) if len(homes) == 1 else "")
    named = _as_of_2010(set(_named(_CODE.sub(";", plain), state, pea)))
    if coded and named and coded != named:
        raise ValueError(f"the codes and the names in {quoted(text)} are not the same counties")
    if not coded | named:
        raise ValueError(f"{quoted(text)}: unknown 2010 county FIPS code")
    return tuple(sorted(coded | named))


def _as_of_2010(codes: set[str]) -> set[str]:
    if codes >= _PLANNING_REGIONS:
        codes = codes - _PLANNING_REGIONS | {c for c in bundle.county_peas() if c[:2] == "09"}
    if regions := sorted(codes & _PLANNING_REGIONS):
        raise ValueError(
            f"{listing(regions)}: Connecticut's planning regions cut across its counties of "
            "2010. Give those counties (09001 to 09015), or a polygon"
        )
    if len(halves := codes & _HALVES) == 1:
        raise ValueError(
            f"{_name(min(halves))} is only a part of {_name('02261')}, which was split in 2019. "
            "Give both 02063 and 02066 for all of it, or a polygon for the part"
        )
    codes = {_then(code) for code in codes}
    if unknown := sorted(codes - bundle.county_peas().keys()):
        raise ValueError(f"{listing(map(quoted, unknown))}: unknown 2010 county FIPS code")
    return codes


def _then(code: str) -> str:
    return _SINCE_2010[code][1] if code in _SINCE_2010 else code


def _name(code: str) -> str:
    name = _SINCE_2010[code][0] if code in _SINCE_2010 else bundle.county_names()[code][:-4]
    return f"{name} ({code})"


@cache
def _by_name() -> Mapping[str, set[str]]:
    names = [(code, name[:-4]) for code, name in bundle.county_names().items()]
    names += [(code, name) for code, (name, _) in _SINCE_2010.items()]
    names += [("02195", "Petersburg Borough"), ("12086", "Dade County")]
    found = defaultdict(set)
    for code, name in names:
        ways = {name}
        if kind := _KIND.search(name):
            bare = name[: kind.start()]
            ways |= {bare, f"{kind[1]} of {bare}"}
            if kind[1] == "County":
                ways.add(f"{bare} Cnty")
            elif kind[1] != "city":
                ways.add(f"{bare} County")
        for way in ways:
            found[spelled(way)].add(code)
    return dict(found)


def _named(text: str, state: str, pea: int | None) -> Iterator[str]:
    """Each name is in the next state that follows it: "Denver, Boulder, CO; Laramie, WY"."""
    # Colorado is CO, and comes last.
    text = re.sub(r"(?<=\w) Co\b|(?<=\w) CO\b(?=\.?,? [A-Z]{2}\b)", " County", text)
    if state not in ("", "CO"):
        text = re.sub(r"(?<=\w) CO\b", " County", text)
    waiting: list[str] = []
    for part in re.split(r"[,;|/]", text):
        rest = [word for word in words(part) if word not in _PLURALS]
        while rest:
            as_state = _leading(rest, states())
            as_county = _leading(rest, _by_name())
            own = states().get("".join(rest[:as_state]), "")
            # Many counties are named for states: in Pennsylvania, Indiana is a county.
            is_county = state not in ("", own) and _within("".join(rest[:as_county]), state, None)
            if waiting and as_state >= max(as_county, 1) and not is_county:
                yield from (_county(name, own, None) for name in waiting)
                waiting, rest = [], rest[as_state:]
            elif as_county:
                waiting.append(" ".join(rest[:as_county]))
                rest = rest[as_county:]
            elif rest[0] == "and":
                rest = rest[1:]
            else:
                raise ValueError(
                    f"{quoted(part.strip())}: unknown 2010 county. Give a FIPS code, or a name "
                    "and state such as Denver County, CO"
                )
    yield from (_county(name, state, pea) for name in waiting)


def _leading(words: list[str], known: Mapping[str, object]) -> int:
    """How many of the first words make a known name, at most."""
    sizes = range(min(len(words), _LONGEST), 0, -1)
    return next((size for size in sizes if "".join(words[:size]) in known), 0)


def _within(name: str, state: str, pea: int | None) -> list[str]:
    codes = sorted(_by_name().get(name.replace(" ", ""), ()))
    if state:
        return [code for code in codes if state_of(_then(code)) == state]
    return [code for code in codes if bundle.county_peas()[_then(code)] == pea]


def _county(name: str, state: str, pea: int | None) -> str:
    shown = quoted(name.title())
    if not state and not pea:
        raise ValueError(f"{shown} needs its state, after it or in a column named state")
    found = _within(name, state, pea)
    if not found:
        raise ValueError(f"{shown}: unknown 2010 county in {state or f'PEA {pea}'}")
    if len(found) > 1:
        raise ValueError(f"{shown} could be {' or '.join(map(_name, found))}. Say which")
    return found[0]
