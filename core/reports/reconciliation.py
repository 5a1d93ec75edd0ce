"""Official totals against measured ones, in words and as a table."""

from ..rules.model import BLOCK_MHZ
from ..text import count, listing, short
from ..uncertainty.reconcile import Difference, Reconciliation
from .tables import Rows


def summary(found: Reconciliation) -> str:
    name, differing = found.holdings.incumbent, [d for d in found.peas if d.difference]
    peas = count(len(found.peas), "PEA")
    if not found.is_licensed:
        return f"No loaded license is under the name {name}, so nothing of it can be measured."
    if not differing:
        return f"{name}'s licenses measure exactly its official totals, in {peas}."
    top = differing[0]
    start = (
        f"{name}'s official and measured totals differ in {len(differing):,} of {peas}, most in "
        f"{top.holding.name}{_size(top, ', by ')}."
    )
    if not (within := sum(d.is_within_error for d in differing)):
        return start
    if within < len(differing):
        return f"{start} In {within:,} of them the gap is within the error of our own counts."
    gap = "That gap" if within == 1 else "Every gap"
    return f"{start} {gap} is within the error of our own counts."


def _size(found: Difference, before: str) -> str:
    if not (population := found.holding.population):
        return ""
    blocks = abs(found.difference) / (BLOCK_MHZ * population)
    unit = "of a block" if blocks < 1 else "block" if blocks == 1 else "blocks"
    return f"{before}{short(blocks)} {unit}"


def cause(found: Difference, other_reading: str) -> str:
    """What would explain a difference."""
    if not found.difference:
        return ""
    causes = []
    if found.is_overlap:
        nearly = "" if found.other_reading == found.official else "nearly "
        causes.append(f'{nearly}vanishes under the overlap reading "{other_reading}"')
    if channel := found.channel:
        covered, part = channel
        about = "exactly" if abs(found.difference) * 2 == covered * BLOCK_MHZ else "about"
        where = f"the area of {part.license.label}" if part else "the whole PEA"
        side = "we lack" if found.difference > 0 else "the FCC lacks"
        causes.append(f"{about} one channel over {where}, which {side}")
    if not found.contributions:
        causes.append("no loaded license reaches this PEA")
    elif not found.official:
        causes.append("the official totals have nothing here")
    if found.is_within_error:
        causes.append("within the error of our estimated count")
    if not causes and found.estimate:
        causes.append(f"more than the usual error of our estimated count{_size(found, ': ')}")
    return "; ".join(causes) or f"none found{_size(found, ': the gap is ')}"


def rows(found: Reconciliation) -> Rows:
    return [
        {
            "pea": d.pea,
            "name": d.holding.name,
            "official": d.official,
            "measured": d.measured,
            "difference": d.difference,
            "likely_cause": cause(d, found.other_overlap) if found.is_licensed else "",
            "licenses": listing(dict.fromkeys(c.license.label for c in d.contributions), 6),
        }
        for d in found.peas
    ]
