"""One ULS record's fields. A ValueError says why its license cannot be placed."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable

from ...rules.licenses import CHANNEL_KHZ, HIGHEST_KHZ, LOWEST_KHZ, Band
from ...text import quoted
from ..tables import numbers

_NUMBER = numbers.Numbers("small")
_MOST_PIPES = 100  # in one record's free text


class Record:
    """Fields by the FCC's numbers; those past the end are empty."""

    def __init__(self, kind: str, rest: bytes) -> None:
        try:
            text = rest.decode()
        except UnicodeDecodeError:
            text = rest.decode("cp1252", "replace")
        self.kind = kind
        self._fields = ["", kind, *text.split("|")]
        # Free text is not quoted, so a pipe in it pushes the later fields along. Each kind has
        # later fields of a fixed form, which show how far.
        if kind == "EN":
            self._realign_entity()
        elif kind == "MP":
            self._rejoin(7, self._shift(self._partition_fits) or 0)
        elif kind == "LO":
            self._rejoin(12, self._shift(self._location_fits) or 0)

    def __getitem__(self, number: int) -> str:
        text = self._fields[number][:300] if number < len(self._fields) else ""
        if not text.isprintable():
            text = "".join(c if c.isprintable() else " " for c in text)
        return " ".join(text.split())

    def _shift(self, fits: Callable[[int], object], most: int = _MOST_PIPES) -> int | None:
        return next((n for n in range(min(most, len(self._fields)) + 1) if fits(n)), None)

    def _rejoin(self, number: int, pipes: int) -> None:
        pieces = slice(number, number + pipes + 1)
        self._fields[pieces] = ["|".join(self._fields[pieces])]

    def _realign_entity(self) -> None:
        # FRNs start with 0, and phone numbers never do.
        pipes = self._shift(lambda n: re.fullmatch("0[0-9]{9}", self[23 + n]))
        if pipes is None:
            pipes = self._shift(self._frn_fits)
        in_name = self._shift(self._person_fits, _MOST_PIPES if pipes is None else pipes) or 0
        self._rejoin(8, in_name)
        if pipes is None:
            del self._fields[23:]  # whatever stands there is not an FRN
        else:
            self._rejoin(16, pipes - in_name)

    def _frn_fits(self, n: int) -> object:
        """Between a subgroup number and an applicant type. Only in place may it be short."""
        digits = "{10}" if n else "{1,10}"
        around = "|".join(self[at + n] for at in (22, 23, 24))
        return re.fullmatch(rf"[0-9]{{0,3}}\|[0-9]{digits}\|[A-Z]?", around)

    def _person_fits(self, n: int) -> bool:
        """A name is followed by four fields that are blank for a company."""
        if not any(self[at + n] for at in (9, 10, 11, 12)):
            return True
        first_name = self[9 + n]
        initial = self[10 + n]
        last_name = self[11 + n]
        return len(first_name) > 1 and len(initial) <= 1 and len(last_name) > 1

    def _partition_fits(self, n: int) -> object:
        fields = "|".join(self[at + n] for at in (8, 9, 10))
        return re.fullmatch(r"[0-9,.]*\|[IE]\|[0-9]*", fields, re.I)

    def _location_fits(self, n: int) -> bool:
        return self[23 + n].upper() in ("N", "S") and self[27 + n].upper() in ("E", "W")

    def termination(self) -> str:
        """An LO or FR record's status, if it is T (terminated) or X (termination pending)."""
        first = 49 if self.kind == "LO" else 28
        # A pipe in free text may push it along. The fields after it are dates and flags.
        later = (self[number].upper() for number in range(first, len(self._fields)))
        return next((status for status in later if status in ("T", "X")), "")

    def number(self, field: int) -> str:
        """An area's or a location's number, in the form in which records agree."""
        return self[field].lstrip("0")

    def people(self, field: int) -> int:
        """A stated population; 0 if there is none."""
        digits = re.fullmatch(r"0*([0-9]{1,10})(\.0*)?", self[field].replace(",", ""))
        return int(digits[1]) if digits else 0

    def position(self, first: int) -> tuple[float, float]:
        """Longitude and latitude, from eight fields of degrees, minutes, seconds and direction."""
        if not (self[first] and self[first + 4]):
            raise ValueError(f"an {self.kind} record of it lacks a latitude or a longitude")
        longitude = numbers.longitude(self._angle(first + 4, "W"))
        latitude = numbers.latitude(self._angle(first, "N"))
        return longitude, latitude

    def _angle(self, first: int, usual_side: str) -> str:
        minutes = self[first + 1] or "0"
        seconds = re.sub(r"^[.]", "0.", self[first + 2]) or "0"
        return f"{self[first]} {minutes} {seconds} {self[first + 3] or usual_side}"

    def band(self) -> Band | None:
        """The part of an MF or FR record's range in the band. A lone frequency has no width."""
        first = 7 if self.kind == "MF" else 11
        texts = self[first], self[first + 1] or self[first]
        try:
            low = int(_NUMBER(texts[0]) * 1000)
            high = int(_NUMBER(texts[1]) * 1000)
        except ValueError:
            raise ValueError(f"{quoted(' to '.join(texts))} is not a range of MHz") from None
        if high <= low:
            return Band(low, low) if high <= HIGHEST_KHZ and low >= LOWEST_KHZ else None
        low, high = max(low, LOWEST_KHZ), min(high, HIGHEST_KHZ)
        return Band(low, high) if low < high else None


Records = dict[str, list[Record]]  # one license's, by kind


def grouped(records: Iterable[Record], field: int) -> dict[str, list[Record]]:
    groups = defaultdict(list)
    for record in records:
        groups[record.number(field)].append(record)
    return dict(groups)


def bands_of(records: Iterable[Record]) -> tuple[Band, ...]:
    return merged(filter(None, (record.band() for record in records)))


def merged(bands: Iterable[Band]) -> tuple[Band, ...]:
    """Each frequency once, cut at the channels' edges."""
    runs: list[Band] = []
    for found in sorted(bands):
        if found.low == found.high:
            raise ValueError(f"it gives {found.low / 1000} MHz with no upper frequency above that")
        if runs and found.low <= runs[-1].high:
            runs[-1] = Band(runs[-1].low, max(runs[-1].high, found.high))
        else:
            runs.append(found)
    return tuple(
        Band(max(low, edge), min(high, edge + CHANNEL_KHZ))
        for low, high in runs
        for edge in range(low - low % CHANNEL_KHZ, high, CHANNEL_KHZ)
    )
