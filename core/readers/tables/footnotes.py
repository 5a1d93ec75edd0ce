"""The notes that people write under a table."""

import re
from collections.abc import Sequence

from .cells import Line, fault

_MARK = re.compile(r"[*†‡§¹²³]|[(\[]\w{1,2}[)\]] |\d{1,2}[./)] \D|(foot)?notes?\b|sources?\b", re.I)
_NAME = re.compile(r"(notes?|sources?) [^:]*", re.I)  # such as Source Wireless
_NUMBER = re.compile(r"[-+]?\.?\d")
_FEWEST_WORDS = 4  # of a sentence with no mark; fewer may be a name whose row is unfinished


def start(lines: Sequence[Line]) -> int:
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
