"""How sure it is that an accepted proposal will be acceptable on the FCC's figures too."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Literal

from ..results import Brief
from ..rules.model import Reconfiguration
from ..rules.option2 import Ruling, check
from ..rules.preference import ROUNDS_UP_FROM
from . import acceptance
from .certainty import Assumption, Evidence, Overlaps, assumptions
from .margin import Margin, MarginInPeople
from .sample import FIRM

# What an error in our counts could cost: the 90% rule's rounding up, or acceptance itself.
Risk = Literal["rounding", "acceptance"]


@dataclass(frozen=True, repr=False)
class Safety(Brief):
    """It follows from the proposal and the counts alone, so every result that is one has it."""

    result: Reconfiguration
    margin: Margin | None
    people: MarginInPeople | None
    estimated: tuple[int, ...]
    assumes: tuple[Assumption, ...]
    accepted: Fraction  # the share of draws in which it is still acceptable
    shaky: tuple[int, ...]  # the PEAs whose own counts may break their rows, the worst first
    is_near_the_line: bool  # a likely error could keep the 90% rule from rounding it up

    @property
    def is_safe(self) -> bool:
        return self.accepted >= FIRM and "estimated_totals" not in self.assumes


@dataclass(frozen=True, repr=False)
class Prospect(Safety):
    option1: Reconfiguration
    is_option1: bool | None

    @classmethod
    def of(cls, found: Safety, option1: Reconfiguration) -> "Prospect":
        is_option1 = acceptance.is_option1(found.result, option1)
        return cls(**vars(found), option1=option1, is_option1=is_option1)


def risk(result: Reconfiguration, error: Fraction) -> Risk | None:
    """What is at stake if T is off by `error`, either way."""
    if not error or not result.holdings.fractional:
        return None
    if not result.partial:
        return "acceptance"
    block = result.partial.block_value
    if (
        result.outcome == "rounded_up"
        and (result.partial_fraction - ROUNDS_UP_FROM) * block < error
    ):
        return "rounding"
    room = min(result.white_space, block - result.white_space)
    return "acceptance" if room <= error else None


def safety(ruling: Ruling, evidence: Evidence, overlaps: Overlaps) -> Safety:
    assert ruling.result
    sample, margin = evidence.sample, acceptance.margin(ruling)
    people = evidence.in_people(margin)
    other = overlaps.other_reading
    is_rejected = other is not None and (
        not all(h.weight for h in other.peas) or not check(other, ruling.proposal).result
    )
    return Safety(
        result=ruling.result,
        margin=margin,
        people=people,
        estimated=sample.estimated,
        assumes=assumptions(evidence, overlaps, people, depends_on_reading=is_rejected),
        accepted=sample.accepted(ruling),
        shaky=sample.shaky(ruling),
        is_near_the_line=risk(ruling.result, sample.error) == "rounding",
    )
