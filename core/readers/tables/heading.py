"""Where a table's header is, under any titles, and how to read one that takes two rows."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import zip_longest
from typing import NamedTuple

from .cells import Line
from .headers import Layout

SEARCH = 100  # rows of titles and notes that may stand above the header
_WIDEST = 1000
_NUMBER = re.compile(r"[-+., ]*\d[-+.,\d ]*")
_REMARK = re.compile(r"\(.*\)|\[.*\]|-+|[MG]Hz|deg(rees)?|°|people|persons", re.I)  # or a unit
# Under one of these, a header no longer means what it says.
_QUALIFIED = re.compile(
    r"(weighted|exclu\w+|except\w*) .*|(current|held|today|before|existing) (total )?blocks"
    r"|.* [(\[].*(\b(weighted|exclu\w+|except\w*|not|less|minus|held|current|before)\b"
    r"|thousand|illion|000|percent).*[)\]]",
    re.I,
)


class Heading(NamedTuple):
    fit: tuple[bool, int]  # whether it has every required field, and how many fields it has
    first: int
    last: int
    headers: list[str]


def find(lines: Sequence[Line], layout: Layout) -> Heading:
    """The first header that is complete, or else the nearest to it."""
    best = Heading((False, 0), 0, 0, [])
    for found in _candidates(lines[:SEARCH], layout):
        if found.fit[0]:
            return found
        if found.fit > best.fit:
            best = found
    return best if best.fit[1] else _by_shape(lines[:SEARCH])


def _by_shape(lines: Sequence[Line]) -> Heading:
    """Where no header is known: the first row as full as most are, since a title has few cells."""
    filled = [sum(map(bool, cells)) for _, cells in lines]
    usual = Counter(size for size in filled if size > 1)
    least = max(usual, key=lambda size: (usual[size], size), default=1)
    for (number, cells), size in zip(lines, filled, strict=True):
        if size >= least:
            return Heading((False, 0), number, number, cells)
    return Heading((False, 0), 0, 0, [])


def _is_qualified(header: str) -> bool:
    return bool(_QUALIFIED.fullmatch(header[:100]))


def _fit(headers: list[str], layout: Layout) -> tuple[bool, int]:
    found = layout.match(headers[:_WIDEST])
    return not layout.missing(found), len(found)


def _candidates(lines: Sequence[Line], layout: Layout) -> Iterator[Heading]:
    for (number, upper), (below, lower) in zip_longest(lines, lines[1:], fillvalue=(0, [])):
        alone = Heading(_fit(upper, layout), number, number, upper)
        if any(upper) and any(lower) and not any(map(_NUMBER.fullmatch, lower)):
            titles, lower = upper[:_WIDEST], lower[:_WIDEST]
            complete = _fit(lower, layout)[0]
            if not alone.fit[0] or _continues(titles, lower, layout):
                headers = _joined(titles, lower, layout, complete)
                fit = _fit(headers, layout)
                # A row that only a title stands above is found in its own turn.
                adds = layout.match(headers) != layout.match(lower)
                if (fit[0] or fit > alone.fit) and (adds or alone.fit[0]):
                    yield Heading(fit, number, below, headers)
                if (complete or alone.fit[0]) and not fit[0] and any(map(_is_qualified, headers)):
                    yield Heading(fit, number, below, headers)
                    return  # read alone, either row would say something else
        yield alone


def _columns(upper: list[str], lower: list[str]) -> Iterator[tuple[str, str, bool]]:
    """Each column's title and header, and whether the title spans several headers."""
    pairs = list(zip_longest(upper, lower, fillvalue=""))
    title = ""
    for (top, bottom), (next_top, next_bottom) in zip(pairs, [*pairs[1:], ("", "")], strict=True):
        title = top or (title if bottom else "")
        shared = bool(next_bottom) and next_top in ("", top)
        yield title, bottom, bool(title and bottom) and (not top or shared)


def _together(title: str, header: str, layout: Layout) -> str:
    ways = (f"{title} {header}", f"{header} {title}") if title and header else ()
    return next(filter(layout.knows, ways), "")


def _continues(upper: list[str], lower: list[str], layout: Layout) -> bool:
    """Whether the row under a complete header is more of the header, and not the first data."""
    more = merged = lost = False
    for title, header, spans in _columns(upper, lower):
        if not header:
            continue
        if header == title:
            merged |= layout.knows(title)
        elif _together(title, header, layout) or _REMARK.fullmatch(header):
            more = True
        elif layout.knows(title) and not spans:
            return False
        else:
            more |= layout.knows(header)
            merged |= spans
            lost |= layout.knows(title)
    return more or (merged and not lost)


def _joined(upper: list[str], lower: list[str], layout: Layout, complete: bool) -> list[str]:
    headers = []
    for at, (title, header, spans) in enumerate(_columns(upper, lower)):
        both = f"{title} {header}"
        is_twin = layout.knows(header) and lower.count(header) > 1
        if not header:
            # A merged title's other cells say that they are merged.
            headers.append(title or (upper[at] if at < len(upper) else ""))
        elif together := _together(title, header, layout):
            headers.append(together)
        elif _is_qualified(both) or (is_twin and title not in ("", header)):
            headers.append(both)
        elif title and not spans and _REMARK.fullmatch(header) and not layout.knows(header):
            headers.append(title)
        elif layout.knows(header) or not layout.knows(title):
            headers.append(header)
        elif not spans and not complete:
            headers.append(title)
        else:
            headers.append(both)
    return headers
