"""Numbers as people type them. A ValueError's text is the cause, shown to the user."""

import re
import unicodedata
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from typing import Literal

from ...text import quoted

# What a column holds decides how "1,234" is read when nothing else in it does.
Kind = Literal["count", "amount", "ratio", "small"]

_PLAIN = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d{1,3})?", re.ASCII)
_EITHER = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}", re.ASCII)
_GROUPED = re.compile(r"([+-]?[1-9]\d{0,2}([., '])\d{3}(?:\2\d{3})*)(?:(?!\2)([.,])(\d*))?", re.A)
_DEGREES = re.compile(r"-?\d{1,3}(\.\d{1,20})?", re.ASCII)
_ANGLE = re.compile(
    r"([+-]?)(\d{1,3}) ?[°ºd: -] ?(\d{1,2}(?:\.\d+)?) ?"
    r"(?:['m: -] ?(?:(\d{1,2}(?:\.\d+)?) ?(?:\"|''|s)?)?)?",
    re.ASCII,
)
_WRAPPED = re.compile(r"(?:[{\[]|\(\d+:)([^(){}\[\]]*)[)}\]]")
_LOOKALIKES = str.maketrans("\u2212\u2013\u2019\u2032\u201d\u2033\u00ba", "--''\"\"°")


class Stored(str):
    """A number that its file stored as a number, so its notation is not in doubt."""

    __slots__ = ()


def tidy(text: str) -> str:
    """Plain digits, signs and marks in place of their typographic twins."""
    if text.isascii():
        return text
    return unicodedata.normalize("NFKC", text.translate(_LOOKALIKES))


def unwrapped(text: str) -> str:
    """A list without the marks that PostgreSQL, GDAL or JSON put around it and its items."""
    found = _WRAPPED.fullmatch(text)
    return re.sub(r"""(?<!\w)["']|["'](?!\w)""", "", found[1]).strip() if found else text


def _decimal_mark(text: str) -> str:
    """The decimal mark that this value proves its column to use, if any."""
    if isinstance(text, Stored) or _EITHER.fullmatch(text := tidy(text)):
        return ""
    if grouped := _GROUPED.fullmatch(text):
        return grouped[3] or {",": ".", ".": ","}.get(grouped[2], "")
    return "," if "," in text else "." if "." in text else ""


class Numbers:
    """Reads one column's numbers, in the notation that the column as a whole shows."""

    def __init__(self, kind: Kind, column: Iterable[str] = (), delimiter: str = ",") -> None:
        marks = {_decimal_mark(text) for text in column if not text.isdigit()} - {""}
        self.kind, self.delimiter, self.marks = kind, delimiter, marks

    def __call__(self, text: str) -> Decimal:
        if self.kind == "amount" and tidy(text) == "-":  # Excel's accounting format for zero
            return Decimal(0)
        plain = text if isinstance(text, Stored) else self._plain(tidy(text))
        if len(plain) > 60 or not _PLAIN.fullmatch(plain):
            endless = plain.lower().lstrip("+-") in ("nan", "inf", "infinity", "∞")
            raise ValueError(f"{quoted(text)} is not a {'finite ' if endless else ''}number")
        value = Decimal(plain)
        if value and not -30 <= value.adjusted() <= 18:
            raise ValueError(f"{quoted(text)} is too large or too small to be meant")
        return value

    def not_negative(self, text: str) -> Decimal:
        if (value := self(text)) < 0:
            raise ValueError(f"{quoted(text)} is negative")
        return value.copy_abs()

    def _plain(self, text: str) -> str:
        if _EITHER.fullmatch(text):
            return text.replace(text[-4], "." if self._is_decimal(text) else "")
        if grouped := _GROUPED.fullmatch(text):
            return grouped[1].replace(grouped[2], "") + (f".{grouped[4]}" if grouped[4] else "")
        return text.replace(",", ".")

    def _is_decimal(self, text: str) -> bool:
        mark = text[-4]
        if self.kind == "count":
            return text.endswith("000") and self.marks == {mark}
        if self.kind == "small":
            return True
        if len(self.marks) == 1:
            return mark in self.marks
        # Semicolons are how spreadsheets save where the comma is the decimal mark.
        if not self.marks and self.kind == "ratio" and (mark == "." or self.delimiter == ";"):
            return True
        if not self.marks and self.kind == "amount" and self.delimiter != ";":
            return mark == "."
        whole, part = text.replace(mark, ""), text.replace(mark, ".")
        raise ValueError(f"{quoted(text)} is ambiguous. Write {whole} or {part}0")


_SMALL = Numbers("small")


def latitude(text: str) -> float:
    return _degrees(text, "latitude", "NS", 90)


def longitude(text: str) -> float:
    return _degrees(text, "longitude", "EW", 180)


def _degrees(text: str, axis: str, sides: str, most: int) -> float:
    """Decimal degrees or degrees, minutes and seconds, with a sign or a compass letter."""
    if _DEGREES.fullmatch(text) and abs(value := float(text)) <= most:
        return value
    body, side = tidy(text).replace(",", "."), ""
    seconds_in_letters = re.search(r"m ?[\d.]+ ?s$", body)
    if body[:1].upper() in "NSEW" and not body[1:2].isalpha():
        side, body = body[:1].upper(), body[1:].strip()
    elif body[-1:].upper() in "NSEW" and not seconds_in_letters:
        side = body[-1].upper()
        body = body[:-1].strip().rstrip(" -")  # as in 73-45-18-W
    if side and (side not in sides or (body.startswith("-") and side == sides[0])):
        raise ValueError(f"{quoted(text)} is not a {axis}: it is marked {side}")
    if parts := _ANGLE.fullmatch(body):
        minutes = Fraction(parts[3][:20])
        seconds = Fraction((parts[4] or "0")[:20])
        if max(minutes, seconds) > 60:
            raise ValueError(f"{quoted(text)} has more than 60 minutes or seconds")
        value = float(int(parts[2]) + minutes / 60 + seconds / 3600)
        if parts[1] == "-":
            value = -value
    else:
        try:
            value = float(_SMALL(body.rstrip("° ")))
        except ValueError:
            raise ValueError(f"{quoted(text)} is not a finite number of degrees") from None
    if abs(value) > most:
        raise ValueError(f"{quoted(text)} is not a {axis}, which runs from -{most} to {most}")
    return -abs(value) if side == sides[1] else value
