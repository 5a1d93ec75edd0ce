"""What all incumbents' results take of each PEA's 14 blocks, which the guide never adds up."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Literal

from ..rules.cells import Ints
from ..rules.holdings import Claim, Overlap, tally
from ..rules.licenses import CHANNEL_KHZ, CHANNELS, HIGHEST_KHZ, LOWEST_KHZ, Band
from ..rules.model import BLOCK_MHZ, Firmness, Holding, Holdings, Reconfiguration

BLOCKS = (HIGHEST_KHZ - LOWEST_KHZ) // (1000 * BLOCK_MHZ)
Option = Literal[1, 2, 3]


@dataclass(frozen=True)
class Commitment:
    option: Option
    relinquish: bool | None = None  # the partial block; None leaves that to the proposal


@dataclass(frozen=True)
class Participant:
    """One incumbent's place in the band."""

    holdings: Holdings
    option: Option
    result: Reconfiguration | None  # None under Option 3, and where Option 2 is unresolved
    firmness: Firmness | None = None  # of Option 1

    @property
    def is_unresolved(self) -> bool:
        return self.option == 2 and not self.result

    @property
    def given_up(self) -> Fraction:
        """Weighted MHz-pops: everything under Option 3, or else a relinquished partial block."""
        if self.option == 3:
            return self.holdings.value
        result = self.result
        if result and result.relinquished and result.partial:
            return result.partial_fraction * result.partial.block_value
        return Fraction(0)

    def most(self, held: Holding) -> int:
        """The blocks that it could come to take there, by another draw, count or proposal."""
        result = self.result
        if self.option == 3:
            return 0
        if result and self.firmness in (None, "firm"):
            whole = result.whole_blocks(held.pea)
            return whole + 1 if result.kept_partial is held else whole
        can_rise = bool(held.fraction)
        endings = result and result.proof and result.proof.endings
        if endings and self.firmness == "tied" and held.fraction:
            can_rise = endings[held.pea] != {"floor"}
        return held.whole_blocks + 1 if can_rise else held.whole_blocks


@dataclass(frozen=True)
class Share:
    """What one incumbent takes in one PEA. An unresolved one takes nothing yet."""

    incumbent: str
    whole_blocks: int
    partial: Fraction  # of a kept partial block, which ◆ takes up a block of its own
    most: int

    @property
    def taken(self) -> int:
        return self.whole_blocks + 1 if self.partial else self.whole_blocks


@dataclass(frozen=True)
class Use:
    pea: int
    shares: tuple[Share, ...]

    @property
    def whole_blocks(self) -> int:
        return sum(share.whole_blocks for share in self.shares)

    @property
    def partial_blocks(self) -> int:
        return sum(bool(share.partial) for share in self.shares)

    @property
    def free(self) -> int:
        """Below zero where the PEA is over."""
        return BLOCKS - self.whole_blocks - self.partial_blocks

    @property
    def could_be_over(self) -> bool:
        return self.free >= 0 and sum(share.most for share in self.shares) > BLOCKS


def uses(participants: Iterable[Participant], peas: Iterable[int]) -> tuple[Use, ...]:
    """The PEAs that are over, the worst first; then those that could be; then the rest."""
    shares = defaultdict(list)
    for participant in participants:
        result, name = participant.result, participant.holdings.incumbent
        for held in participant.holdings.peas:
            whole = result.whole_blocks(held.pea) if result else 0
            kept = (
                result.partial_fraction if result and result.kept_partial is held else Fraction(0)
            )
            if most := participant.most(held):
                shares[held.pea].append(Share(name, whole, kept, most))
    found = (Use(pea, tuple(shares[pea])) for pea in peas)
    return tuple(sorted(found, key=lambda use: (min(use.free, 0), not use.could_be_over, use.pea)))


@dataclass(frozen=True)
class ChannelShare:
    channel: str  # empty for licenses that name none
    incumbent: str
    share: Fraction  # of one channel's MHz-pops across the PEA


def channel_shares(
    claims: Sequence[Claim], population: Ints, overlap: Overlap
) -> Iterator[ChannelShare]:
    """Who holds each of today's channels in a PEA."""
    on = {name: list(_within(claims, band)) for name, band in CHANNELS.items()}
    on[""] = [claim for claim in claims if not claim.license.bands]
    whole = CHANNEL_KHZ * int(population.sum())
    for channel, sharing in on.items():
        counted: dict[str, int] = defaultdict(int)
        for part in tally(sharing, population, overlap):
            counted[part.license.incumbent] += part.counted
        for name, khz_pops in sorted(counted.items()):
            if khz_pops:
                yield ChannelShare(channel, name, Fraction(khz_pops, whole))


def _within(claims: Sequence[Claim], channel: Band) -> Iterator[Claim]:
    for claim in claims:
        cut = (
            Band(max(low, channel.low), min(high, channel.high))
            for low, high in claim.license.bands
        )
        if bands := tuple(band for band in cut if band.low < band.high):
            yield Claim(replace(claim.license, bands=bands), claim.cells)
