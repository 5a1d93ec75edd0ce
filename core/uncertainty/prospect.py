"""How sure it is that an accepted proposal will be acceptable on the FCC's figures too."""

from dataclasses import dataclass
from fractions import Fraction

from ..results import Brief
from ..rules.model import Reconfiguration
from ..rules.option2 import Ruling, check
from . import acceptance
from .certainty import Assumption, Evidence, Overlaps, assumptions
from .margin import Margin
from .people import MarginInPeople
from .sample import FIRM


@dataclass(frozen=True, repr=False)
class Prospect(Brief):
    result: Reconfiguration
    option1: Reconfiguration
    is_option1: bool | None
    margin: Margin | None
    people: MarginInPeople | None
    estimated: tuple[int, ...]
    assumes: tuple[Assumption, ...]
    accepted: Fraction  # the share of draws in which it is still acceptable
    shaky: tuple[int, ...]  # the PEAs whose own counts may break their rows, the worst first

    @property
    def is_safe(self) -> bool:
        return self.accepted >= FIRM and "estimated_totals" not in self.assumes


def prospect(
    ruling: Ruling, option1: Reconfiguration, evidence: Evidence, overlaps: Overlaps
) -> Prospect:
    assert ruling.result
    sample, margin = evidence.sample, acceptance.margin(ruling)
    people = evidence.in_people(margin)
    other = overlaps.other_reading
    is_rejected = other is not None and (
        not all(h.weight for h in other.peas) or not check(other, ruling.proposal).result
    )
    return Prospect(
        result=ruling.result,
        option1=option1,
        is_option1=acceptance.is_option1(ruling.result, option1),
        margin=margin,
        people=people,
        estimated=sample.estimated,
        assumes=assumptions(evidence, overlaps, people, depends_on_reading=is_rejected),
        accepted=sample.accepted(ruling),
        shaky=sample.shaky(ruling),
    )
