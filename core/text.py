"""Exact numbers and lists as words."""

import unicodedata
from collections.abc import Collection, Iterable, Sequence
from fractions import Fraction
from pathlib import PurePath

Exact = int | Fraction


def cut(value: Exact, places: int) -> str:
    """Cut off, never round: 89.999% must not read as the 90% that earns a whole block."""
    whole, rest = divmod(int(abs(value) * 10**places), 10**places)
    return f"{'-' if value < 0 else ''}{whole:,}" + (f".{rest:0{places}}" if places else "")


def amount(value: Exact) -> str:
    """Every digit of a finite decimal, with separators."""
    if value.denominator == 1:
        return f"{value.numerator:,}"
    return cut(value, value.denominator.bit_length()).rstrip("0")


def decimal(value: Exact) -> str:
    """Every digit of a finite decimal, for programs to read."""
    return amount(value).replace(",", "")


def places_shown(value: Exact, places: int) -> int:
    """More than `places` where those would make a fraction read as a whole number."""
    fraction = abs(Fraction(value)) % 1
    while 0 < fraction * 10**places < 1:
        places += 1
    return places


def short(value: Exact, places: int = 4) -> str:
    """About `places` decimals; an ellipsis marks digits that were cut."""
    places = places_shown(value, places)
    return amount(value) if (value * 10**places).denominator == 1 else cut(value, places) + "…"


def percent(share: Exact) -> str:
    places = 2
    # A share just short of the whole, or just above nothing, shows the digit that says so.
    while 0 < min(share, 1 - share) * 100 * 10**places < 1:
        places += 1
    return cut(share * 100, places) + "%"


def in_millions(value: Exact) -> str:
    """To three digits, for a million or more."""
    digits = round(Fraction(value), 3 - len(str(int(value))))
    size, word = (10**9, "billion") if digits >= 10**9 else (10**6, "million")
    return f"{amount(Fraction(digits, size))} {word}"


def count(number: int, noun: str, plural: str = "") -> str:
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def people(number: int) -> str:
    return count(number, "person", "people")


def about_people(number: int) -> str:
    """Rounded for reading, to two digits."""
    if number < 100:
        return people(number)
    rounded = round(number, 2 - len(str(number)))
    if rounded < 10**6:
        return f"about {rounded:,} people"
    return f"about {amount(Fraction(rounded, 10**6))} million people"


def listing(items: Iterable[object], most: int = 8, joiner: str = "and") -> str:
    words = [str(item) for item in items]
    if len(words) > most:
        words[most:] = [f"{len(words) - most:,} more"]
    return f" {joiner} ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def license_list(labels: Sequence[str]) -> str:
    return f"{count(len(labels), 'license')} ({listing(labels, 5)})"


def pea_list(numbers: Iterable[int], most: int = 8) -> str:
    ordered = sorted(numbers)
    return f"PEA{'' if len(ordered) == 1 else 's'} {listing(ordered, most)}"


def quoted(value: str) -> str:
    """Users' text inside a message: short, and with nothing that a terminal would obey."""
    plain = "".join(c if c.isprintable() else "?" for c in value[:60])
    return f'"{plain}{"…" if len(value) > 60 else ""}"'


def printable(name: str) -> str:
    """A file's name as text. Python keeps each byte of it that is not UTF-8 as a surrogate."""
    if name.isprintable():
        return name
    latin = (chr(ord(c) - 0xDC00) if "\udc80" <= c <= "\udcff" else c for c in name)
    return "".join(c if c.isprintable() else " " for c in latin)


def fold(name: str) -> str:
    """The form in which two spellings of one name agree."""
    return " ".join(unicodedata.normalize("NFC", name).split()).casefold()


def free_name(name: str, taken: Collection[str]) -> str:
    """A file's name, with a number if it is taken."""
    path, number = PurePath(name), 1
    while name in taken:
        number += 1
        name = f"{path.stem} ({number}){path.suffix}"
    return name
