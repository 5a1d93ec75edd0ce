"""Blocks from the 2010 redistricting (P.L. 94-171) geographic header, a fixed-width file."""

from collections.abc import Iterator
from typing import IO

import numpy as np
from numpy.typing import NDArray

from ...errors import InputError
from ...rules.cells import Ints, Mask
from ...text import quoted
from .. import limits
from ..source import Problems
from .points import BLOCK, DEGREE, Points, joined

Bytes = NDArray[np.uint8]

# First and last positions, counting from 1.
SUMMARY_LEVEL = (9, 11)
FIELDS = {
    "county": (28, 32),  # with its state
    "population": (319, 327),
    "latitude": (337, 347),
    "longitude": (348, 359),
}
TRACT = (55, 60)
BLOCK_NUMBER = (62, 65)
NEEDED = 359
CHUNK = 4 << 20


def read_redistricting(name: str, file: IO[bytes]) -> Points:
    problems = Problems(name)
    parts, rows = [], 0
    for text, starts, lengths in _lines(name, file):
        if not rows and b"|" in text[:20].tobytes():
            raise not_2010(name)
        numbers = rows + 1 + np.arange(len(starts))
        rows += len(starts)
        for number in numbers[(lengths < NEEDED) & (lengths > 1)]:
            problems.add(number, "", f"it is cut short of the {NEEDED} characters needed")
        whole = lengths >= NEEDED
        is_block = _field(text, starts[whole], SUMMARY_LEVEL) == np.frombuffer(b"750", np.uint8)
        blocks = np.flatnonzero(whole)[is_block.all(axis=1)]
        parts.append(_blocks(name, text, starts[blocks], numbers[blocks], problems))
    problems.raise_any()
    if not any(map(len, parts)):
        raise InputError(f"{name} has no blocks (summary level 750).")
    return joined(parts)


def not_2010(name: str) -> InputError:
    return InputError(f"{name} is a 2020 Census file. The FCC's method uses the 2010 Census.")


def _lines(name: str, file: IO[bytes]) -> Iterator[tuple[Bytes, Ints, Ints]]:
    """Whole lines a chunk at a time: the bytes, and each line's start and length."""
    while chunk := file.read(CHUNK):
        tail = file.readline(limits.LINE_BYTES + 1)
        limits.enforce(name, len(tail), limits.LINE_BYTES, "bytes a row")
        text = np.frombuffer(
            b"".join((chunk, tail, b"" if tail[-1:] == b"\n" else b"\n")), np.uint8
        )
        ends = np.flatnonzero(text == ord("\n"))
        starts = np.append(0, ends[:-1] + 1)
        yield text, starts, ends - starts


def _field(text: Bytes, starts: Ints, span: tuple[int, int]) -> Bytes:
    width = span[1] - span[0] + 1
    if not len(starts):
        return np.zeros((0, width), np.uint8)
    return np.lib.stride_tricks.sliding_window_view(text, width)[starts + (span[0] - 1)]


def _number(field: Bytes, places: int = 0) -> tuple[Ints, Mask]:
    """Fixed-width decimals times 10**places, and which of them are well formed."""
    size = len(field)
    value = np.zeros(size, np.int64)
    decimals = np.zeros(size, np.int8)
    good = np.ones(size, bool)
    # What each number has had so far, as all are read together, a character at a time.
    started = np.zeros(size, bool)
    any_digit = np.zeros(size, bool)
    ended = np.zeros(size, bool)
    pointed = np.zeros(size, bool)
    negative = np.zeros(size, bool)
    for character in np.ascontiguousarray(field.T):
        digit = character - np.uint8(ord("0"))
        is_digit = digit < 10
        blank = character == ord(" ")
        point = character == ord(".")
        minus = character == ord("-")
        sign = (minus | (character == ord("+"))) & ~started
        good &= blank | (~ended & (is_digit | sign | (point & ~pointed)))
        value = np.where(is_digit, value * 10 + digit, value)
        decimals += is_digit & pointed
        ended |= blank & started
        started |= ~blank
        any_digit |= is_digit
        pointed |= point
        negative |= minus
    scale = 10 ** np.arange(places + 1)[::-1]
    value *= scale[decimals.clip(max=places)]
    return np.where(negative, -value, value), good & any_digit & (decimals <= places)


def _blocks(name: str, text: Bytes, starts: Ints, rows: Ints, problems: Problems) -> Points:
    ranges = {
        "county": (0, 99_999),
        "population": (0, limits.POINT_POPULATION),
        "latitude": (-90 * DEGREE, 90 * DEGREE),
        "longitude": (-180 * DEGREE, 180 * DEGREE),
    }
    values = {}
    for column, span in FIELDS.items():
        field = _field(text, starts, span)
        value, good = _number(field, 7 if column.endswith("itude") else 0)
        low, high = ranges[column]
        for at in np.flatnonzero(~good | (value < low) | (value > high)):
            shown = quoted(field[at].tobytes().decode("latin-1"))
            problems.add(rows[at], f"{span[0]}-{span[1]}", f"{shown} is not a {column}")
        values[column] = value
    tract, has_tract = _number(_field(text, starts, TRACT))
    block, has_block = _number(_field(text, starts, BLOCK_NUMBER))
    geoid = np.where(has_tract & has_block, (values["county"] * 10**6 + tract) * 10**4 + block, 0)
    return Points.of(name, geoid=geoid, level=np.full(len(rows), BLOCK), row=rows, **values)
