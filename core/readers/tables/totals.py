"""The rows of a table that are not its data: totals, comments, repeated headers and footnotes."""

import re
from bisect import bisect_left
from collections.abc import Collection, Mapping, Sequence
from enum import Enum, auto
from operator import itemgetter

from .cells import Line, cell_at, fault

_TOTAL = re.compile(r"(grand |sub ?-?)?(totals?|sum)( ?\(.*\))? ?:?", re.I)
_COMMENT = re.compile(r"#|(source|notes?|generated|exported|printed)\b", re.I)
# How a totals row, a comment, a formula or an error value may begin.
_SUSPECT = re.compile(rf"{_TOTAL.pattern}|{_COMMENT.pattern}|=|Err:|$", re.I)
# The fields that say what a row is about. A totals row has none of them.
_SUBJECTS = ("pea", "counties", "geometry", "north", "latitude", "parent")
_ROWS_ABOVE = 4  # in which a subtotal's name is looked for
_MARK = re.compile(r"[*†‡§¹²³]|[(\[]\w{1,2}[)\]] |\d{1,2}[./)] \D|(foot)?notes?\b|sources?\b", re.I)
_NAME = re.compile(r"(notes?|sources?) [^:]*", re.I)  # such as Source Wireless
_NUMBER = re.compile(r"[-+]?\.?\d")
_FEWEST_WORDS = 4  # of a sentence with no mark; fewer may be a name whose row is unfinished


class NotData(Enum):
    FORMULA = auto()  # it has only a formula beside the table
    HEADER = auto()
    COMMENT = auto()
    TOTAL = auto()
    LIKELY_TOTAL = auto()  # it could be an incumbent named Total
    TOO_LONG = auto()


class RowSorter:
    def __init__(
        self,
        headers: list[str],
        lines: Sequence[Line],
        columns: Mapping[str, int],
        used: Collection[int],
    ) -> None:
        self._headers = headers
        self._lines = lines
        self._subjects = [columns[field] for field in _SUBJECTS if field in columns]
        self._used = used

    def not_data(self, line: Line) -> NotData | None:
        cells = line[1]
        first = cells[0] or next(filter(None, cells), "")
        is_suspect = _SUSPECT.match(first) or first.endswith(" Total") or cells == self._headers
        if len(cells) <= len(self._headers) and not is_suspect:
            return None
        if all(fault(text) and at not in self._used for at, text in enumerate(cells) if text):
            return NotData.FORMULA
        if cells == self._headers:
            return NotData.HEADER
        if total := self._total(line, first):
            return total
        if _COMMENT.match(first) and not fault(first) and not any(cells[1:]):
            return NotData.COMMENT
        if any(text and not fault(text) for text in cells[len(self._headers) :]):
            return NotData.TOO_LONG
        return None

    def _total(self, line: Line, first: str) -> NotData | None:
        has_subject = any(cell_at(line, at) not in ("", first) for at in self._subjects)
        if not _TOTAL.fullmatch(first):
            return NotData.TOTAL if not has_subject and self._is_subtotal(line, first) else None
        if not has_subject:
            return NotData.TOTAL
        if line is not self._lines[-1]:
            return None
        above = self._lines[:-1]
        is_new_name = above and all(first not in cells for _, cells in above)
        return NotData.LIKELY_TOTAL if is_new_name else None

    def _is_subtotal(self, line: Line, first: str) -> bool:
        """Excel names one for a value of the rows just above it."""
        at = bisect_left(self._lines, line[0], key=itemgetter(0))
        above = self._lines[max(at - _ROWS_ABOVE, 0) : at]
        name = first.removesuffix(" Total")
        return name != first and any(name in cells for _, cells in above)


def footnotes_start(lines: Sequence[Line]) -> int:
    """Where the notes under a table's rows begin; past the end if there are none.

    Every kind of table needs two cells in a row, so a lone cell is never a good row. It is a note
    if it has a footnote's mark, or is a sentence set off by a blank row. So is all that follows.
    """
    found = len(lines)
    for at in range(len(lines) - 1, 0, -1):
        number, cells = lines[at]
        first, *rest = [text for text in cells if text] or [""]
        is_marked = bool(_MARK.match(first))
        is_set_off = number > lines[at - 1][0] + 1
        # A comma in a typed note makes more cells of it.
        if fault(first) or (rest and not is_marked) or any(map(_NUMBER.match, rest)):
            break
        is_as_wide = len(rest) + 1 >= sum(map(bool, lines[at - 1][1]))
        if rest and is_as_wide and _NAME.fullmatch(first):
            break
        is_sentence = len(first.split()) >= _FEWEST_WORDS or first.endswith(":")
        if (is_marked and not rest) or (is_set_off and (is_marked or is_sentence)):
            found = at
    return found
