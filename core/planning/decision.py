"""An incumbent's choices side by side: today, Option 1, its own proposal and Option 3."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from fractions import Fraction
from typing import Any, Literal, NamedTuple

import numpy as np

from ..facts import Notice
from ..results import Brief, Tabular
from ..rules.model import BLOCK_MHZ, Holdings, Reconfiguration, sum_of_products
from ..rules.preference import Exact
from ..search.arrays import Ints, Mask
from ..uncertainty.certainty import Outlook
from ..uncertainty.odds import DrawnResult
from ..uncertainty.prospect import Safety
from . import money
from .money import Blocks, Money, PerBlock, Prices, RoundZero, in_dollars
from .sites import DrawFootprint, PlacedSites

ChoiceName = Literal["today", "option1", "option2", "option3", "buy_back"]


@dataclass(frozen=True)
class Figures:
    """What one choice leaves the incumbent with. None stands for a figure that we cannot give."""

    whole_blocks: int
    markets_kept: int  # PEAs with any spectrum
    markets_left: int
    people: int | None  # who live where it has any
    sites_lost: int | None  # which have spectrum today, and would have none
    kept: Fraction | None  # the value of its blocks
    payment: Fraction | None
    total: Fraction | None
    # With the user's values: the multiple of its prices at which Option 3 pays as much as `total`.
    break_even: Fraction | None
    sites_reduced: int | None  # which would have some, but less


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


@dataclass(frozen=True, repr=False, kw_only=True)
class BuyBack(Alternative):
    """Option 3, and then a bid. Its `total` is the payment, less `cost`, plus `kept`."""

    cost: Fraction
    blocks: Mapping[int, int]  # by PEA


@dataclass(frozen=True)
class Market:
    """One PEA that is held. Over all of them, each choice's `dollars` add up to its total."""

    pea: int
    price: Fraction | None
    value: Fraction | None  # the price, unless it `has_value`
    has_value: bool
    blocks: Mapping[ChoiceName, Fraction]  # that are kept
    dollars: Mapping[ChoiceName, Fraction | None]


@dataclass(frozen=True)
class Stake:
    """What a change to the licenses does to all that one incumbent holds. Pairs: before, after."""

    weighted: tuple[Fraction, Fraction]  # MHz-pops
    worth: tuple[Fraction | None, Fraction | None]  # by the user's values, if there are any
    payment: tuple[Fraction | None, Fraction | None]  # Option 3's
    sites_lost: int | None
    notices: tuple[Notice, ...]  # of the prices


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
    # PEAs with no price where we count nobody, but some draw gives a block. The ranges of money
    # leave those draws out.
    unpriced_in_draws: tuple[int, ...]
    buy_back: BuyBack | None  # None without both prices and values
    markets: tuple[Market, ...]
    facts: tuple[Notice, ...] = ()  # about the prices, the values and the sites
    stake: Stake | None = None  # of a what-if
    files: tuple[tuple[str, str, str], ...] = ()  # the role, name and SHA-256 of each one read
    safety: Safety | None = None  # of the proposal

    @property
    def choices(self) -> tuple[Alternative, ...]:
        every = (self.today, self.option1, self.option2, self.option3)
        return tuple(choice for choice in every if choice)

    @property
    def cost_of_every_market(self) -> Fraction:
        """Of today's blocks, rounded up, where there are prices."""
        return sum_of_products((math.ceil(m.blocks["today"]), m.price or 0) for m in self.markets)

    def total_at(self, choice: Alternative, level: Fraction) -> Fraction | None:
        """If every price were this multiple of the user's. Other blocks are then worth buying."""
        if choice is not self.buy_back:
            return choice.total_at(level)
        gains = (
            (
                math.ceil(m.blocks["today"]),
                max((m.value or 0) - level * (m.price or 0), Fraction(0)),
            )
            for m in self.markets
            if m.has_value
        )
        return level * (self.option3.payment or 0) + sum_of_products(gains)


Losses = tuple[int, int]  # how many sites lose all their spectrum, and how many only some


class Sites(NamedTuple):
    """The incumbent's sites that have spectrum today."""

    placed: PlacedSites
    draw_footprint: DrawFootprint

    def under(self, result: Reconfiguration) -> Losses:
        drawn = self.placed.footprint(result, self.draw_footprint)
        lost, reduced = self._losing(self.placed.blocks(result, drawn))
        return int(lost.sum()), int(reduced.sum())

    def bounds(self, blocks: Blocks) -> tuple[Losses, Losses]:
        """The fewest and the most, with no footprint drawn: a partial block may cover any."""
        peas, at = np.unique(self.placed.peas, return_inverse=True)
        (lost_outside, less_outside), (lost_inside, less_inside) = (
            self._losing(np.array([whole(blocks.get(pea, 0)) for pea in peas.tolist()])[at])
            for whole in (math.floor, math.ceil)
        )
        fewest = int(lost_inside.sum()), int((less_outside & less_inside).sum())
        return fewest, (int(lost_outside.sum()), int((less_outside | less_inside).sum()))

    def _losing(self, blocks: Ints) -> tuple[Mask, Mask]:
        loses = blocks * BLOCK_MHZ * 1000 < self.placed.khz
        return loses & (blocks == 0), loses & (blocks > 0)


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

    def __init__(self, holdings: Holdings, given: Money, sites: Sites | None) -> None:
        self.holdings, self.values, self.sites = holdings, given.values, sites
        self.today = money.blocks_today(holdings)
        self.prices, self.worth = given.prices.of_blocks(holdings), given.worth(holdings)
        self.option3_payment = in_dollars(self.today, self.prices) if given.prices else None
        self._positions: dict[ChoiceName, _Position] = {}

    def at_own_values(self, position: _Position) -> Fraction:
        valued = {pea: n for pea, n in position.kept.items() if pea in self.values}
        return in_dollars(valued, self.values) or Fraction(0)

    def figures(self, position: _Position, losses: Losses | None) -> Figures:
        blocks, by_pea = position.kept, self.holdings.by_pea
        is_priced = self.option3_payment is not None
        kept = in_dollars(blocks, self.worth) if is_priced or self.values else None
        payment = in_dollars(position.given_up, self.prices) if is_priced else None
        total = None if kept is None or payment is None else kept + payment
        return Figures(
            whole_blocks=sum(map(int, blocks.values())),
            markets_kept=len(blocks),
            markets_left=len(self.today.keys() - blocks.keys()),
            people=round(sum(min(n, 1) * by_pea[pea].population for pea, n in blocks.items())),
            sites_lost=losses[0] if losses else None,
            kept=kept,
            payment=payment,
            total=total,
            break_even=self._break_even(position, total),
            sites_reduced=losses[1] if losses else None,
        )

    def _break_even(self, position: _Position, total: Fraction | None) -> Fraction | None:
        """Both totals are linear in the level of prices. None if Option 3's never catches up."""
        if not self.values or total is None or self.option3_payment is None:
            return None
        fixed = self.at_own_values(position)
        closing_rate = self.option3_payment - (total - fixed)
        return fixed / closing_rate if closing_rate > 0 else None

    def alternative(self, choice: ChoiceName, held: _Position | Reconfiguration) -> Alternative:
        if isinstance(held, Reconfiguration):
            result, position = held, _position(DrawnResult.of(held), held.relinquished)
            losses = self.sites.under(held) if self.sites else None
        else:
            result, position = None, held
            losses = self.sites.bounds(held.kept)[0] if self.sites else None
        self._positions[choice] = position
        return Alternative(
            **vars(self.figures(position, losses)),
            choice=choice,
            result=result,
            at_own_values=self.at_own_values(position),
        )

    def over_draws(self, option1: Alternative, others: Iterable[_Position]) -> Alternative:
        every: list[Figures] = [option1]
        for position in others:
            bounds = self.sites.bounds(position.kept) if self.sites else (None,)
            every += [self.figures(position, losses) for losses in bounds]
        ranges = _ranges(every)
        levels = {figures.break_even for figures in every if figures.total is not None}
        reached = [level for level in levels if level is not None]
        if may_never := bool(reached) and None in levels:
            ranges["break_even"] = (min(reached), max(reached))
        return replace(option1, ranges=ranges, may_never_break_even=may_never)

    def buy_back(self) -> BuyBack | None:
        if not self.values or self.option3_payment is None:
            return None
        blocks = money.bought_back(self.today, self.prices, self.values)
        cost = in_dollars(blocks, self.prices) or Fraction(0)
        found = self.alternative("buy_back", _Position(blocks, self.today))
        found = replace(found, total=(found.total or 0) - cost, break_even=None)
        return BuyBack(**vars(found), cost=cost, blocks=blocks)

    def market(self, pea: int) -> Market:
        """Under each alternative that has been measured."""
        price, value = self.prices.get(pea), self.worth.get(pea)
        blocks, dollars = {}, {}
        for choice, position in self._positions.items():
            blocks[choice] = kept = Fraction(position.kept.get(pea, 0))
            sold = position.given_up.get(pea, 0) - (kept if choice == "buy_back" else 0)
            is_known = self.option3_payment is not None
            dollars[choice] = kept * (value or 0) + sold * (price or 0) if is_known else None
        return Market(pea, price, value, pea in self.values, blocks, dollars)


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
    given: Money,
    *,
    people_today: int | None,
    sites: Sites | None,
    relinquish: bool,
) -> Decision:
    """There are either no prices, or one for every PEA held. `relinquish` is for Option 1."""
    holdings, preview = outlook.result.holdings, outlook.result
    appraiser = _Appraiser(draws.holdings, given, sites)
    held, no_loss = appraiser.today, 0 if sites else None
    today = appraiser.alternative("today", _Position(held, {}))
    today = replace(
        today, people=people_today, break_even=None, sites_lost=no_loss, sites_reduced=no_loss
    )

    previewed = DrawnResult.of(preview)
    others = [_position(found, relinquish) for found in draws.results if found != previewed]
    option1 = appraiser.alternative("option1", relinquishing(preview) if relinquish else preview)
    drawn = {pea for position in others for pea in (*position.kept, *position.given_up)}
    return Decision(
        holdings=holdings,
        outlook=outlook,
        today=today,
        option1=appraiser.over_draws(option1, others),
        option2=appraiser.alternative("option2", proposal) if proposal else None,
        option3=appraiser.alternative("option3", _Position({}, held)),
        round_zero=money.round_zero(holdings, appraiser.prices) if given.prices else None,
        prices=given.prices,
        values=given.values,
        unpriced_in_draws=tuple(sorted(drawn - appraiser.prices.keys())) if given.prices else (),
        buy_back=appraiser.buy_back(),
        markets=tuple(map(appraiser.market, held)),
        facts=given.notices,
    )
