"""The frequencies of a table's licenses, from channels, blocks or ranges."""

import re
from collections import defaultdict
from collections.abc import Iterator

from ...rules.licenses import CHANNELS, Band
from ...text import listing, quoted
from ..tables import names
from ..tables.cells import Line, fault
from ..tables.table import Table

FIELDS = ("channels", "block", "frequency", "lower", "upper")
_LABEL = re.compile(r"[A-Z]\d{0,2}|\d{1,2}", re.I)
# Like a channel, one that became a date, or a range.
_MEANT = re.compile(r"\d ?-? ?[AB]|\d ?(-|\u2013|:|/|to) ?\d|hz", re.I)


class Spectrum:
    def __init__(self, table: Table) -> None:
        self.table = table
        self.fields = [field for field in FIELDS[:-1] if field in table.columns]
        # The FCC's exports give a range as Frequency and Frequency Upper Band.
        self.lower = "lower" if "lower" in table.columns else "frequency"
        if "upper" in table.columns and self.lower not in self.fields:
            self.fields.append(self.lower)
        self.doubts: dict[str, list[int]] = defaultdict(list)

    def each(self) -> Iterator[tuple[Band, ...]]:
        """Every row's frequencies; none if it gives none."""
        readings = self.table.each((*FIELDS, "geometry"), self._read)
        for (number, _), (bands, doubt) in zip(self.table.rows, readings, strict=True):
            if doubt:
                self.doubts[doubt].append(number)
            yield bands

    def _read(self, row: Line) -> tuple[tuple[Band, ...], str]:
        """The first of the row's columns that gives frequencies counts. Any doubt comes too."""
        found: dict[str, tuple[Band, ...]] = {}
        causes, vague = {}, ""
        has_shape = bool(self.table.text(row, "geometry"))
        for field in self.fields:
            try:
                if not (text := self._text(row, field)):
                    continue
                if _says_no_width(field, text, has_shape):
                    vague = self._doubt(field, "gives no channel or range, so 50 MHz is counted")
                else:
                    found[field] = names.channels(text)
            except ValueError as error:
                causes[field] = str(error)
        # A block's letter only labels the frequencies beside it.
        is_label = _LABEL.fullmatch(self.table.text(row, "channels"))
        if not found or ("channels" in causes and not is_label):
            for field, cause in causes.items():
                self.table.fail(row, field, cause)
            return (), vague
        field, bands = next(iter(found.items()))
        doubt = ""
        if len(set(found.values())) > 1:
            doubt = self._doubt(field, "is counted, though another column gives other frequencies")
        elif unread := [f for f in causes if not _LABEL.fullmatch(self.table.text(row, f))]:
            other = quoted(self.table.header(unread[0]))
            doubt = self._doubt(field, f"is counted, and {other} gives no frequencies of this band")
        elif field == "frequency" and len(bands) == len(CHANNELS):
            doubt = self._doubt(field, "is the whole band, so all 1,400 MHz are counted")
        return bands, doubt

    def _text(self, row: Line, field: str) -> str:
        text = self.table.text(row, field)
        upper = self.table.text(row, "upper") if field == self.lower else ""
        if cause := fault(text) or fault(upper):
            raise ValueError(cause)
        if not (upper or (text and field == "lower")):
            return text
        if not (text and upper):
            raise ValueError("a range needs both a lower and an upper frequency")
        return f"{text}-{upper}"

    def _doubt(self, field: str, what: str) -> str:
        return f"{quoted(self.table.header(field))} {what}"

    def notices(self) -> list[str]:
        found = []
        for what, rows in self.doubts.items():
            unit = f"{self.table.unit}s" if len(rows) > 1 else self.table.unit
            found.append(f"{self.table.name}, {unit} {listing(rows)}: {what}.")
        return found


def _says_no_width(field: str, text: str, has_shape: bool) -> bool:
    if has_shape and field in ("block", "frequency") and not _MEANT.search(text):
        return True  # a map's field about something else, such as a census block
    return field == "frequency" and names.is_lone_frequency(text)
