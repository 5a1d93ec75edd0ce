"""The short answers of the commands that search for a proposal. Each is a few paragraphs."""

from collections.abc import Callable, Sequence

from ..facts import Caveat
from ..planning.ranking import PartialChoice
from ..planning.repair import Repair
from ..rules.model import Firmness, Holdings, Reconfiguration
from ..study import Plan, Prospect, Survey
from ..text import count, listing
from ..uncertainty.certainty import Certainty
from . import answer, certainty, markets, plans, sites

CHECK_IT = (
    "That holds on these figures. "
    "Write it with --out, and `reconfig39 option2` says how safe it is."
)


def _fitted(paragraphs: Callable[[int], Sequence[str]]) -> list[str]:
    """With as many places named as there is room for."""
    for names in range(answer.MOST_NAMES, -1, -1):
        found = [paragraph.strip() for paragraph in paragraphs(names) if paragraph.strip()]
        if len(" ".join(found).split()) <= answer.MOST_WORDS:
            break
    return found


def _gets(result: Reconfiguration, names: int) -> str:
    return f"{answer.gets(result)} {answer.changes(result, names)}"


def option1_is(found: Certainty) -> str:
    """A fragile result is so whatever is assumed."""
    return f"Option 1 is {'fragile' if found.firmness == 'fragile' else answer.label(found)}"


def best(plan: Plan, prospect: Prospect, option1: Firmness) -> list[str]:
    proof = "" if plan.proven else "It is not proven best."
    if plan.risk:
        way_out = "Add --safe for a safe proposal." if plan.safer else plans.NO_SAFE_ONE
        safety = f"{plans.danger(plan)} {way_out}"
    else:
        safety = answer.how_safe(prospect)
    against = plans.against_option1(plan, option1)
    if plan.only_safe:
        proof = f"Only safe proposals were searched. {proof}"
    return _fitted(lambda names: [_gets(plan.result, names), f"{against} {proof}", safety])


def completion(result: Reconfiguration) -> list[str]:
    assert result.proof
    kept = " that keeps the pins" if result.proof.pinned else ""
    proof = f"The FCC's rules prefer no other proposal{kept}."
    if not result.proof.proven:
        proof = "Time ran out, so the FCC's rules may prefer another proposal."
    tie = "Another --seed may give one that is as good." if result.proof.tied else ""
    return _fitted(lambda names: [_gets(result, names), f"{proof} {tie}", _check_it(result)])


def _check_it(result: Reconfiguration) -> str:
    return CHECK_IT if result.holdings.fractional else ""


def repair(offer: Repair) -> list[str]:
    result = offer.result
    place = markets.places(result.holdings)

    def paragraphs(names: int) -> list[str]:
        first = "No change is needed: the proposal is acceptable."
        if offer.changed:
            rows = listing((place.get(pea, f"PEA {pea}") for pea in offer.changed), names + 1)
            least = ", and no fewer will do" if offer.proven and len(offer.changed) > 1 else ""
            first = f"It takes {count(len(offer.changed), 'change')}{least}: {rows}."
        return [first, _gets(result, names), _check_it(result)]

    return _fitted(paragraphs)


def ranking(held: Holdings, choices: Sequence[PartialChoice]) -> list[str]:
    if not choices:
        return [f"{held.incumbent} holds no fraction of a block, so no PEA can be partial."]
    able = [choice for choice in choices if choice.result]
    start = f"{held.incumbent} holds a fraction in {count(len(choices), 'PEA')}"
    if not able or not (result := able[0].result):
        return [f"{start}, and none was found in time that can be the partial one."]
    outcomes = {
        "whole": "the blocks fit exactly, and none is partial",
        "rounded_up": "its block rounds up to a whole one",
        "partial": f"it keeps {certainty.chance(result.partial_fraction)} of a block",
    }
    said = [
        f"{start}, and {len(able):,} can be the partial one on these figures.",
        f"In the FCC's order {markets.places(held)[able[0].holding.pea]} is first: "
        f"{outcomes[result.outcome]}.",
    ]
    if unproven := sum(not choice.proven for choice in choices):
        said.append(f"Time ran out for {count(unproven, 'PEA')}, which may do better than shown.")
    return [" ".join(said)]


def sites_under(survey: Survey, option1: Certainty | None) -> list[str]:
    """`option1` is how sure that is, where the sites follow it."""
    firmness = option1.firmness if option1 else None
    gets, sure = answer.gets(survey.result), ""
    if option1 and not (option1.firmness != "firm" and survey.exposed(option1.firmness)):
        illustrative = Caveat.ILLUSTRATIVE_WEIGHTS in survey.holdings.caveats
        start = "On these weights, " if illustrative and survey.holdings.fractional else ""
        sure = f"{start}{option1_is(option1)}."
    if firmness not in (None, "firm"):
        gets = f"In this one possible result, {gets}"
    return _fitted(lambda names: [sites.sites_summary(survey, firmness, names), f"{gets} {sure}"])


def sites_kept(survey: Survey) -> list[str]:
    def paragraphs(names: int) -> list[str]:
        proposal = f"{answer.gets(survey.result)} {sites.keeping(survey, names)}"
        return [sites.sites_summary(survey, None, names), proposal]

    return _fitted(paragraphs)
