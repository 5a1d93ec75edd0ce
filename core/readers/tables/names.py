"""PEAs, counties, channels and incumbents as people type them."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import lru_cache
from itertools import pairwise

from ...rules.licenses import CHANNEL_KHZ, CHANNELS, HIGHEST_KHZ, LOWEST_KHZ, Band
from ...text import fold, listing, quoted
from . import markets
from .counties import parse
from .numbers import tidy, unwrapped

_LIST = re.compile(r"[\s,;/&+]+|\b(?:AND|CHANNELS?|BLOCKS?)\b")
_MONTH = "jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec"
_DATE = re.compile(rf"{_MONTH}|\d[-/.]\d+[-/.]\d|\d:\d\d|^\d\d?/\d\d?$|^[34]\d{{4}}$", re.I)
# Not 43556, which is a date, nor 2019-08-01.
_FREQUENCIES = re.compile(
    r"hz|^\(?0?\d\d([., ]?\d{3}|[.,]\d+)[\d.,]* ?(\W|to) ?\d\d|^39 ?- ?[34]", re.I
)
_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
_LONGEST_LABEL = 300

pea = markets.pea
counties = parse
# The size shows the unit. 38.625 and 38,625 are one frequency, whichever mark is the decimal.
_FREQUENCY = r"0?(\d\d[., ]?\d{3}(?:[.,]\d{1,12})?|\d\d(?:[.,]\d{1,15})?)(?!\d) ?(?:[MG]Hz)?"
_TO = r" ?(?:-|\u2014|to) ?"
_RANGE = re.compile(rf"(?<!\d){_FREQUENCY}{_TO}{_FREQUENCY}(?!{_TO}|\.\d)", re.I | re.A)
_BETWEEN = re.compile(r"(?:[ ,;/&+()]|and|[MG]Hz)*", re.I)


def key(text: str) -> str:
    """Letters and digits alone, so that case, spacing and punctuation do not matter."""
    return re.sub(r"[\W_]+", "", tidy(text).casefold())


def channels(text: str) -> tuple[Band, ...]:
    if len(text) > 1000:
        raise ValueError("this is too long to be a list of channels")
    text = unwrapped(text)
    return frequency_ranges(text) if _FREQUENCIES.search(text) else _channels(text)


@lru_cache(maxsize=1024)
def _channels(text: str) -> tuple[Band, ...]:
    spelled = re.sub(r"\b0*(\d+) ?-? ?([AB])\b", r"\1-\2", tidy(text).upper())
    spelled = re.sub(r"\b(\d+)-A ?[/&+] ?B\b", r"\1-A \1-B", spelled)
    names = set(filter(None, _LIST.split(spelled)))
    if unknown := sorted(names - CHANNELS.keys()) or ([] if names else [text]):
        if _DATE.search(text):
            raise ValueError(
                f"{quoted(text)} looks like a channel that a spreadsheet turned into a date or "
                "time. Format the column as text and type the channel again, such as 1-A"
            )
        raise ValueError(
            f"{listing(map(quoted, unknown))}: unknown channel. List each one, from 1-A to 14-B"
        )
    return tuple(sorted(CHANNELS[name] for name in names))


def label(text: str) -> str:
    """A name or call sign, which is shown in terminals and written to spreadsheets."""
    if len(text) > _LONGEST_LABEL:
        raise ValueError(f"{quoted(text)} is longer than {_LONGEST_LABEL} characters")
    if _CONTROL.search(text):
        raise ValueError(f"{quoted(text)} has a control character")
    return text


def are_labels(texts: Sequence[str]) -> bool:
    """A quick look at a whole column. If it says no, each cell may still be a label."""
    joined = "".join(texts)
    suspect = not joined.isprintable() or "#" in joined or "Err:" in joined
    return not suspect and max(map(len, texts)) <= _LONGEST_LABEL


def yes_or_no(text: str) -> bool:
    word = text.casefold().removesuffix(".0")
    if word in ("yes", "y", "true", "t", "1", "x", "relinquish"):
        return True
    if word in ("no", "n", "false", "f", "0", "keep"):
        return False
    raise ValueError(f"{quoted(text)} is neither yes nor no")


def spellings(names: Iterable[str], notices: list[str]) -> dict[str, str]:
    """One spelling, the commonest, for names that differ only in case."""
    groups: dict[str, list[str]] = defaultdict(list)
    for name, _ in sorted(Counter(names).items(), key=lambda pair: (-pair[1], pair[0])):
        groups[fold(name)].append(name)
    notices += [
        f"{listing(map(quoted, group))} differ only in case, and count as one incumbent."
        for group in groups.values()
        if len(group) > 1
    ]
    alike = defaultdict(list)
    for group in groups.values():
        alike[key(group[0])].append(group[0])
    notices += [
        f"{listing(map(quoted, group))} differ only in punctuation, but count as separate "
        "incumbents. If they are one, spell them alike."
        for group in alike.values()
        if len(group) > 1
    ]
    return {name: group[0] for group in groups.values() for name in group}


def is_lone_frequency(text: str) -> bool:
    """A center, an edge or the band's name, none of which says how wide a license is."""
    return bool(re.fullmatch(rf"{_FREQUENCY}(?: ?band)?", tidy(text), re.I | re.A))


@lru_cache(maxsize=1024)
def frequency_ranges(text: str) -> tuple[Band, ...]:
    plain = tidy(text)
    found = [Band(_khz(low), _khz(high)) for low, high in _RANGE.findall(plain)]
    if not found or not _BETWEEN.fullmatch(_RANGE.sub(" ", plain)):
        raise ValueError(f"{quoted(text)} is not a range of frequencies, such as 38600-38650")
    if not all(LOWEST_KHZ <= edge <= HIGHEST_KHZ for band in found for edge in band):
        raise ValueError(f"{quoted(text)} is not within the band, 38,600 to 40,000 MHz")
    if any(low >= high for low, high in found):
        raise ValueError(f"{quoted(text)} does not run from a lower frequency to a higher one")
    return _by_channel(found)


def _khz(text: str) -> int:
    digits = re.sub(r"\D", "", text)
    khz = Fraction(int(digits), 10 ** (len(digits) - 2)) * 10**6
    if khz.denominator != 1:
        raise ValueError(f"{quoted(text)} is finer than a kHz")
    return int(khz)


def _by_channel(bands: Iterable[Band]) -> tuple[Band, ...]:
    """Each frequency once, cut at the channels' edges so that whole channels have their names."""
    joined: list[Band] = []
    for band in sorted(bands):
        if joined and band.low <= joined[-1].high:
            joined[-1] = Band(joined[-1].low, max(band.high, joined[-1].high))
        else:
            joined.append(band)
    edges = range(LOWEST_KHZ, HIGHEST_KHZ, CHANNEL_KHZ)
    return tuple(
        Band(*pair)
        for low, high in joined
        for pair in pairwise([low, *(edge for edge in edges if low < edge < high), high])
    )
