"""Coordinates whose degrees, minutes, seconds and direction stand in separate columns."""

import re
from collections.abc import Collection, Sequence
from decimal import Decimal

from .cells import Line, Unreadable, cell_at, fault
from .headers import columns_for, header_key
from .numbers import tidy

SIDES = {
    **dict.fromkeys(("latitude", "north", "south"), ("n", "s", "north", "south")),
    **dict.fromkeys(("longitude", "west", "east"), ("e", "w", "east", "west")),
}
# In the order in which they follow the degrees, as header_key spells them.
_UNITS = {
    "minutes": "minutes|minute|mins|min|mm|m",
    "seconds": "seconds|second|secs|sec|ss|s",
    "direction": "direction|dir|hemisphere|hemi|hem|ref|ns|ew|h",
}
_DEGREES = "degrees|degree|deg|d"
_WHOLE = re.compile(r"[NSEW]? ?[-+]?\d{1,3}([.,]0*)? ?°? ?[NSEW]?", re.I)
_SIXTIETHS = re.compile(r"-?0?([0-5]?\d([.,]\d+)?|60) ?['\"]{0,2} ?[NSEW]?", re.I)
_SCIENTIFIC = re.compile(r"\d(\.\d+)?e[-+]?\d\d?", re.I | re.A)
_MARKS = re.compile(r"[.,]0*(?!\d)|[°'\" ]")


def candidates(field: str, at: int, headers: Sequence[str]) -> dict[str, int]:
    """The columns that may hold the rest of the coordinate in column `at`, by their headers."""
    return _following(at, headers) | _by_name(field, at, headers)


def _by_name(field: str, at: int, headers: Sequence[str]) -> dict[str, int]:
    """Such as Lat Min for Latitude Degrees, wherever it stands."""
    keys = [header_key(header) for header in headers]
    stem = re.sub(f"({_DEGREES})$", "", keys[at])
    found: dict[str, int] = {}
    for part, units in _UNITS.items():
        for column, name in enumerate(keys):
            rests = {re.sub(f"({units})$", "", name), re.sub(f"^({units})", "", name)} - {name, ""}
            if column != at and (rests & {stem, keys[at]} or columns_for(field, [*rests])):
                found.setdefault(part, column)
    return found


def _following(at: int, headers: Sequence[str]) -> dict[str, int]:
    """Such as Min and Sec just after the degrees, or the blanks under a merged header."""
    found = {}
    for part, units in _UNITS.items():
        header = headers[at + 1] if at + 1 < len(headers) else None
        if header is None:
            break
        last_word = header_key(re.split(r"[ _](?=\D)", header)[-1])
        if not header or re.fullmatch(rf"({units})\d?", last_word):
            at += 1
            found[part] = at
    return found


def parts(
    field: str, at: int, headers: Sequence[str], rows: Sequence[Line], used: Collection[int]
) -> dict[str, int]:
    """Those candidates whose cells bear them out."""
    found = {}
    for part, column in candidates(field, at, headers).items():
        cells = [] if column in used else _filled(rows, column)
        if not cells:
            continue
        if _are_sides(field, cells):
            found["direction"] = column  # under a blank header, it may come before its turn
        elif headers[column] or (part != "direction" and all(map(_SIXTIETHS.fullmatch, cells))):
            found[part] = column
    if "minutes" in found and _are_mostly_whole(rows, at, found["minutes"]):
        return found
    # Beside decimal degrees, minutes only repeat them, or are something else such as a minimum.
    # And beside degrees that have a sign, a direction may be an antenna's.
    if "direction" not in found or any(text.startswith("-") for text in _filled(rows, at)):
        return {}
    # So may a bare Direction beside a latitude, where the longitudes have signs.
    is_bare = header_key(headers[found["direction"]]) in ("direction", "dir")
    if is_bare and any(text.startswith("-") for other in used for text in _filled(rows, other)):
        return {}
    is_side = _are_sides(field, _filled(rows, found["direction"]))
    return {"direction": found["direction"]} if is_side else {}


def _are_sides(field: str, texts: Sequence[str]) -> bool:
    return all(text.lower() in SIDES[field] for text in texts)


def _are_mostly_whole(rows: Sequence[Line], degrees: int, minutes: int) -> bool:
    beside = [cell_at(row, degrees) for row in rows if cell_at(row, minutes)]
    return 2 * sum(map(_is_whole, beside)) >= len(beside)


def seems_cut(last: int, rows: Sequence[Line]) -> bool:
    """Whether the last column read has only whole numbers, and the next could be sixtieths."""
    read = _filled(rows, last)
    after = _filled(rows, last + 1)
    if not read or not after:
        return False
    return all(map(_is_whole, read)) and all(map(_SIXTIETHS.fullmatch, after))


def _filled(rows: Sequence[Line], at: int) -> list[str]:
    return [tidy(text) for row in rows if (text := cell_at(row, at))]


def _is_whole(text: str) -> bool:
    return bool(_WHOLE.fullmatch(tidy(text)))


def joined(row: Line, at: int, columns: dict[str, int]) -> str:
    """The coordinate as it would be typed in one cell, such as 104 59 25 W."""
    cells = [cell_at(row, at), *(cell_at(row, columns[p]) if p in columns else "" for p in _UNITS)]
    if bad := [cell for cell in cells if fault(cell)]:
        return bad[0]
    if not any(cells[:3]):
        return ""
    degrees, minutes, seconds, side = map(tidy, cells)
    shown = " ".join(filter(None, cells))
    if side.lower() in (*SIDES["latitude"], *SIDES["longitude"]):
        side = side[0]
    if not minutes and not seconds and not ("minutes" in columns and _is_whole(degrees)):
        return f"{degrees} {side}".strip()
    if not degrees or not minutes:
        return Unreadable(shown, f"its {'minutes' if degrees else 'degrees'} are empty")
    if not _is_whole(degrees):
        return Unreadable(shown, "its degrees are not whole, and it has minutes too. Give one form")
    if degrees.startswith("-"):  # some programs put the sign on every part
        minutes = minutes.removeprefix("-")
        seconds = seconds.removeprefix("-")
    if minutes.startswith("-") or seconds.startswith("-"):
        return Unreadable(shown, "its minutes or seconds are negative, and its degrees are not")
    if degrees[-1].isalpha():
        degrees = degrees[-1] + degrees[:-1]
    return " ".join(filter(None, [*map(_bare, (degrees, minutes, seconds)), side.upper()]))


def _bare(part: str) -> str:
    """Plain digits, without the signs for degrees, minutes and seconds."""
    if _SCIENTIFIC.fullmatch(part):
        part = f"{Decimal(part):f}"
    return _MARKS.sub("", part)
