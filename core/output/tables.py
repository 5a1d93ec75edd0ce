"""Tables of exact values, and what each column means."""

from dataclasses import dataclass
from fractions import Fraction

from ..text import amount, short

Value = str | int | float | Fraction | None
Rows = list[dict[str, Value]]


@dataclass(frozen=True)
class Column:
    heading: str
    help: str = ""
    places: int | None = None  # for quotients, which may never end
    is_figure: bool = False  # though it is text, such as a range
    unit: str = ""  # where the heading does not say it

    @property
    def label(self) -> str:
        return f"{self.heading} ({self.unit})" if self.unit else self.heading


MHZ_POPS = "Megahertz held times the people covered."
WHITE_SPACE = "The part of the partial PEA's block that is not assigned."
WEIGHTED = "weighted MHz-pops"
COLUMNS = {
    "pea": Column("PEA", "Partial Economic Area: one of the FCC's 416 license markets."),
    "population": Column("Population", "People in the 2010 Census."),
    "weight": Column("Weight", "What one MHz-pop here is worth, against those in other PEAs."),
    "mhz_pops": Column("MHz-pops", MHZ_POPS),
    "blocks_held": Column("Blocks held", "MHz-pops ÷ (100 MHz × population).", 4),
    "whole_blocks": Column("Whole blocks", "A fraction of 0.99 or more counts as whole."),
    "fraction": Column("Fraction", "What is held beyond whole blocks.", 4),
    "block_value": Column("Block's worth", "One block here, in weighted MHz-pops."),
    "blocks": Column("Blocks proposed"),
    "mhz_pops_before": Column("MHz-pops before", MHZ_POPS),
    "mhz_pops_after": Column("MHz-pops after", MHZ_POPS),
    "blocks_before": Column("Blocks before", "", 4),
    "blocks_after": Column("Blocks after", "", 4),
    "among_ties": Column("Among ties", "What the FCC's draw may add to the whole blocks held."),
    "white_space": Column("White space", WHITE_SPACE, unit=WEIGHTED),
    "share_held": Column("Share held", "Of the partial block, before any rounding up.", 4),
    "covered_population": Column("People covered", "In cells whose internal point is in the area."),
    "mhz": Column("MHz"),
    "count": Column("Count", "A count of part of a PEA is our estimate. The FCC's may differ."),
    "gross": Column("People × MHz", "In MHz-pops."),
    "left": Column("MHz-pops left", "After the deductions below the license."),
    "spare": Column("MHz-pops over", "Beyond the whole blocks."),
    "fractional_value": Column("Over × weight", "The weighted MHz-pops that are reconfigured."),
    "value": Column("Worth after", "With any rounding up.", unit=WEIGHTED),
    "under_option_1": Column("Blocks under Option 1", "", 4),
    "under_proposal": Column("Blocks under this proposal", "", 4),
    "previewed": Column("In the preview"),
    "is_partial": Column("Is the partial block"),
    "chance": Column("Chance", "", 4),
    "chance_partial": Column("Chance of the partial block", "", 4),
    "official": Column("Official", "MHz-pops in the holdings file."),
    "measured": Column("Measured", "MHz-pops that the licenses cover on our grid."),
    "difference": Column("Difference", "Official less measured, in MHz-pops."),
    "mhz_before": Column("MHz before"),
    "mhz_after": Column("MHz after"),
    "fips": Column("FIPS code", "The county's code in 2010."),
    "free": Column("Free of 14", "Less whole and partial blocks. Below zero, the PEA is over."),
    "given_up": Column("Given up", "Under Option 3, or as a partial block.", unit=WEIGHTED),
    "at_most": Column("At most", "Blocks that another draw, count or proposal could give it."),
    "block_count": Column("Blocks"),
    "sha256": Column("SHA-256"),
    "stays_acceptable": Column("Stays acceptable", "The share of our trials.", 4),
    "figure": Column(""),
    "today": Column("Today", is_figure=True),
    "option1": Column("Option 1", is_figure=True),
    "option2": Column("Option 2", is_figure=True),
    "buy_back": Column("Option 3, buying back", is_figure=True),
    "what_if": Column("After the what-if", is_figure=True),
    "option3": Column("Option 3", is_figure=True),
    "block_price": Column("Price of a block", unit="$"),
    "own_value": Column("Your value", unit="$"),
    "round_zero": Column("Round Zero", "The blocks, with the fractions where they fetch most.", 4),
    "held_before": Column("Blocks held before", "", 4),
    "held_after": Column("Blocks held after", "", 4),
    "option1_before": Column("Option 1's blocks before", "", 4),
    "option1_after": Column("Option 1's blocks after", "", 4),
}
for _choice in ("today", "option1", "option2", "option3", "buy_back"):
    _name = "Held" if _choice == "today" else COLUMNS[_choice].heading
    COLUMNS[f"{_choice}_blocks"] = Column(_name, places=4, unit="blocks")
    COLUMNS[f"{_choice}_dollars"] = Column(_name, unit="$")


def column(key: str) -> Column:
    return COLUMNS.get(key) or Column(key.replace("_", " ").capitalize())


def shown(key: str, value: Value) -> str:
    if isinstance(value, int | Fraction):
        places = column(key).places
        return short(value, places) if places else amount(value)
    if isinstance(value, float):
        value = round(value, 6)  # of a degree, that is 11 cm
    return "" if value is None else str(value)


def largest_first(rows: Rows, *keys: str) -> Rows:
    """By the figures in these columns. Equal rows keep their order."""
    return sorted(rows, key=lambda row: [-Fraction(row[key] or 0) for key in keys])
