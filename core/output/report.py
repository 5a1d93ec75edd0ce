"""All that we say about one result. Each output lays it out, and words nothing itself."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

from ..facts import Caveat, Notice
from ..text import printable
from .tables import Rows

NOT_FCC = "not an FCC product"
MOST_LETTERS = 30_000  # in one cell of a spreadsheet, whose limit is 32,767


@dataclass(frozen=True)
class Report:
    """Tables and details are functions, since only some outputs need them."""

    incumbent: str  # empty where it is about several
    headline: str
    detail: str = ""  # the rest of its paragraph
    more: Sequence[str] = ()  # paragraphs
    risks: Sequence[Notice] = ()  # how sure it is, which stands beside the answer
    next: str = ""
    caveats: Sequence[Caveat] = ()
    labels: Sequence[str] = ()  # of this result, to go wherever the caveats go
    notes: Sequence[Notice] = ()  # on the inputs
    tables: Callable[[], Sequence[Rows]] = tuple  # to read
    is_ranked: bool = False  # a table's first rows matter most, so a short screen may stop early
    after: Sequence[str] = ()  # sentences that follow the tables
    details: Callable[[], Iterable[str]] = tuple  # the reasons
    rows: Callable[[], Rows] = list  # to compute with
    parts: Sequence["Report"] = ()

    @property
    def sure(self) -> str:
        return " ".join(risk.text for risk in self.risks)

    @property
    def paragraphs(self) -> list[str]:
        """What do I get, how sure is that, and what do I do next."""
        said = (f"{self.headline} {self.detail}", *self.more, self.sure, self.next)
        return [text.strip() for text in said if text.strip()]

    @property
    def text(self) -> str:
        return " ".join(self.paragraphs)

    @property
    def own_notes(self) -> list[Notice]:
        """For whatever leaves the user's hands: the other notes may be about other holders."""
        return [note for note in self.notes if note.scope != "others" or not self.incumbent]

    @property
    def cautions(self) -> list[str]:
        """Every output has each of these, and the caveats."""
        found = [each.text for each in (*self.risks, *self.own_notes) if each.kind != "assurance"]
        found += [f"{part.incumbent}: {text}" for part in self.parts for text in part.cautions]
        return list(dict.fromkeys(found))

    @property
    def basis(self) -> str:
        return basis(self.caveats, *self.labels)

    def labeled(self, rows: Rows) -> Rows:
        """For a file, which travels alone. Only its first row has the cautions, which are long."""
        whose = {"incumbent": self.incumbent} if self.incumbent else {}
        if rows and "incumbent" in rows[0]:  # in a place of its own
            whose = {}
        labels, cautions = self.basis, printable(" ".join(self.cautions))
        if len(cautions) > MOST_LETTERS:
            cautions = f"{cautions[:MOST_LETTERS]}…"
        return [
            {**whose, **row, "basis": row.get("basis", labels), "cautions": "" if at else cautions}
            for at, row in enumerate(rows)
        ]

    def file_rows(self) -> Rows:
        return self.labeled(self.rows())


def basis(caveats: Iterable[str], *more: str) -> str:
    """The labels that go wherever a result goes."""
    return "; ".join([*caveats, *filter(None, more), NOT_FCC])
