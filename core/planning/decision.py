"""An incumbent's choices side by side: today, Option 1, its own proposal and Option 3."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from fractions import Fraction
from typing import Any, Literal, NamedTuple

from ..results import Brief, Tabular
from ..rules.model import Holdings, Reconfiguration
from ..rules.preference import Exact
from ..uncertainty.certainty import Outlook
from ..uncertainty.odds import DrawnResult
from ..uncertainty.prospect import Safety
from .money import Blocks, PerBlock, Prices, RoundZero, blocks_today, in_dollars, round_zero
from .sites import DrawFootprint, PlacedSites

ChoiceName = Literal["today", "option1", "option2", "option3"]


@dataclass(frozen=True)
class Figures:
    """What one choice leaves the incumbent with. None stands for a figure that we cannot give."""

    whole_blocks: int
    markets_kept: int  # PEAs with any spectrum
    markets_left: int
    people: int | None  # who live where it has any
    sites_lost: int | None
    kept: Fraction | None  # the value of its blocks
    payment: Fraction | None
    total: Fraction | None
    # With the user's values: the multiple of its prices at which Option 3 pays as much as `total`.
    break_even: Fraction | None


FIGURES = tuple(figure.name for figure in fields(Figures))


@dataclass(frozen=True, repr=False)
class Alternative(Brief, Figures):
    choice: ChoiceName
    result: Reconfiguration | None  # under Option 1 or 2
    # The lowest and highest of each figure that differs over the draws, by its name.
    ranges: Mapping[str, tuple[Exact, Exact]] = field(default_factory=dict)
    at_own_values: Fraction = Fraction(0)  # the part of `total` that prices do not move
    may_never_break_even: bool = False  # it does in some draws, and in others not

    def total_at(self, level: Fraction) -> Fraction | None:
        """If every price were this multiple of the user's."""
        if self.total is None:
            return None
        return self.at_own_values + level * (self.total - self.at_own_values)


@dataclass(frozen=True, repr=False)
class Decision(Tabular):
    """All its money is an estimate, from the user's own prices and values."""

    holdings: Holdings
    outlook: Outlook  # how sure Option 1 is
    today: Alternative
    option1: Alternative
    option2: Alternative | None
    option3: Alternative
    round_zero: RoundZero | None  # None without prices
    prices: Prices
    values: PerBlock
    valued_at_price: tuple[int, ...]  # the PEAs held that the user's values leave out
    # PEAs with no price where we count nobody, but some draw gives a block. The ranges of money
    # leave those draws out.
    unpriced_in_draws: tuple[int, ...]
    notices: tuple[str, ...] = ()  # about how the files were read
    files: tuple[tuple[str, str, str], ...] = ()  # the role, name and SHA-256 of each one read
    safety: Safety | None = None  # of the proposal

    @property
    def choices(self) -> tuple[Alternative, ...]:
        every = (self.today, self.option1, self.option2, self.option3)
        return tuple(choice for choice in every if choice)


class Sites(NamedTuple):
    """Counts of the incumbent's sites that have spectrum today."""

    served: Mapping[int, int]  # by PEA
    lost_in_option1: int
    lost_in_option2: int | None


def count_sites(
    placed: PlacedSites,
    option1: Reconfiguration,
    proposal: Reconfiguration | None,
    draw_footprint: DrawFootprint,
) -> Sites:
    is_served = placed.khz > 0

    def lost(result: Reconfiguration) -> int:
        blocks = placed.blocks(result, placed.footprint(result, draw_footprint))
        return int((blocks[is_served] == 0).sum())

    served = Counter(placed.peas[is_served].tolist())
    return Sites(served, lost(option1), lost(proposal) if proposal else None)


def relinquishing(result: Reconfiguration) -> Reconfiguration:
    return replace(result, relinquished=True) if result.kept_partial else result


class Draws(NamedTuple):
    """Option 1's other possible results."""

    holdings: Holdings  # with each PEA that any of them names
    results: Sequence[DrawnResult]


class _Position(NamedTuple):
    kept: Blocks  # with no zeros
    given_up: Blocks


def _position(found: DrawnResult, relinquish: bool) -> _Position:
    if found.partial_pea is None:
        return _Position(found.whole_blocks, {})
    if relinquish:
        return _Position(found.whole_blocks, {found.partial_pea: found.fraction})
    blocks = found.whole_blocks.get(found.partial_pea, 0) + found.fraction
    return _Position({**found.whole_blocks, found.partial_pea: blocks}, {})


class _Appraiser:
    """Measures any position of one incumbent, at one set of prices and values."""

    def __init__(self, holdings: Holdings, prices: Prices, values: PerBlock) -> None:
        self.holdings, self.values = holdings, values
        self.today = blocks_today(holdings)
        self.prices = prices.of_blocks(holdings)
        self.values_or_prices = {**self.prices, **values}
        self.option3_payment = in_dollars(self.today, self.prices) if prices else None

    def at_own_values(self, position: _Position) -> Fraction:
        valued = {pea: n for pea, n in position.kept.items() if pea in self.values}
        return in_dollars(valued, self.values) or Fraction(0)

    def figures(self, position: _Position, sites_lost: int | None) -> Figures:
        blocks, by_pea = position.kept, self.holdings.by_pea
        is_priced = self.option3_payment is not None
        kept = in_dollars(blocks, self.values_or_prices) if is_priced or self.values else None
        payment = in_dollars(position.given_up, self.prices) if is_priced else None
        total = None if kept is None or payment is None else kept + payment
        return Figures(
            whole_blocks=sum(map(int, blocks.values())),
            markets_kept=len(blocks),
            markets_left=len(self.today.keys() - blocks.keys()),
            people=round(sum(min(n, 1) * by_pea[pea].population for pea, n in blocks.items())),
            sites_lost=sites_lost,
            kept=kept,
            payment=payment,
            total=total,
            break_even=self._break_even(position, total),
        )

    def _break_even(self, position: _Position, total: Fraction | None) -> Fraction | None:
        """Both totals are linear in the level of prices. None if Option 3's never catches up."""
        if not self.values or total is None or self.option3_payment is None:
            return None
        fixed = self.at_own_values(position)
        closing_rate = self.option3_payment - (total - fixed)
        return fixed / closing_rate if closing_rate > 0 else None

    def alternative(
        self,
        choice: ChoiceName,
        position: _Position,
        sites_lost: int | None,
        result: Reconfiguration | None = None,
    ) -> Alternative:
        return Alternative(
            **vars(self.figures(position, sites_lost)),
            choice=choice,
            result=result,
            at_own_values=self.at_own_values(position),
        )

    def of_result(
        self, choice: ChoiceName, result: Reconfiguration, sites_lost: int | None
    ) -> Alternative:
        position = _position(DrawnResult.of(result), result.relinquished)
        return self.alternative(choice, position, sites_lost, result)


def _sites_lost(position: _Position, served: Mapping[int, int]) -> tuple[int, int]:
    """The fewest and the most, with no footprint drawn: a partial block may cover all or none."""
    blocks = {pea: position.kept.get(pea, 0) for pea in served}
    surely = sum(sites for pea, sites in served.items() if not blocks[pea])
    possibly = sum(sites for pea, sites in served.items() if blocks[pea] < 1)
    return surely, possibly


def _ranges(every: Iterable[Figures]) -> dict[str, tuple[Exact, Exact]]:
    seen: dict[str, list[Any]] = {name: [] for name in FIGURES}
    for figures in every:
        for name, values in seen.items():
            if (value := getattr(figures, name)) is not None:
                values.append(value)
    ends = {name: (min(values), max(values)) for name, values in seen.items() if values}
    return {name: (low, high) for name, (low, high) in ends.items() if low < high}


def decide(
    outlook: Outlook,
    draws: Draws,
    proposal: Reconfiguration | None,
    *,
    prices: Prices,
    values: PerBlock,
    people_today: int | None,
    sites: Sites | None,
    relinquish: bool,
) -> Decision:
    """There are either no prices, or one for every PEA held. `relinquish` is for Option 1."""
    holdings, preview = outlook.result.holdings, outlook.result
    appraiser = _Appraiser(draws.holdings, prices, values)

    today = appraiser.alternative("today", _Position(appraiser.today, {}), 0 if sites else None)
    today = replace(today, people=people_today, break_even=None)

    if relinquish:
        preview = relinquishing(preview)
    option1 = appraiser.of_result("option1", preview, sites.lost_in_option1 if sites else None)
    over_draws: list[Figures] = [option1]
    unpriced: set[int] = set()
    previewed = DrawnResult.of(preview)
    for found in draws.results:
        if found == previewed:
            continue
        position = _position(found, relinquish)
        unpriced |= {*position.kept, *position.given_up} - appraiser.prices.keys()
        figures = appraiser.figures(position, None)
        over_draws.append(figures)
        if sites:
            bounds = _sites_lost(position, sites.served)
            over_draws += [replace(figures, sites_lost=lost) for lost in bounds]
    ranges = _ranges(over_draws)
    levels = {figures.break_even for figures in over_draws if figures.total is not None}
    reached = [level for level in levels if level is not None]
    if may_never := bool(reached) and None in levels:
        ranges["break_even"] = (min(reached), max(reached))
    option1 = replace(option1, ranges=ranges, may_never_break_even=may_never)

    option2 = None
    if proposal:
        option2 = appraiser.of_result("option2", proposal, sites.lost_in_option2 if sites else None)

    every_site = sum(sites.served.values()) if sites else None
    option3 = appraiser.alternative("option3", _Position({}, appraiser.today), every_site)
    return Decision(
        holdings=holdings,
        outlook=outlook,
        today=today,
        option1=option1,
        option2=option2,
        option3=option3,
        round_zero=round_zero(holdings, appraiser.prices) if prices else None,
        prices=prices,
        values=values,
        valued_at_price=tuple(sorted(appraiser.today.keys() - values.keys())) if values else (),
        unpriced_in_draws=tuple(sorted(unpriced)) if prices else (),
    )
