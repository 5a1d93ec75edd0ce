"""The commands and their flags."""

import argparse
import math
import re
from dataclasses import fields
from fractions import Fraction
from pathlib import Path
from typing import Any

from ..paths import VERSION
from ..project import INPUTS, ROLES, TIME_LIMIT, WORK, Readings, Role
from ..readers.tables import names
from ..study import DRAWS, GOALS

GROUPS = {
    "Start here": "serve",
    "For an incumbent": "holdings option1 best sites decide save",
    "For staff": "option2 band",
    "Finer tools": "odds footprint complete rank repair compare reconcile build cells",
}
MAP_FORMATS = ".geojson, .gpkg, .zip (shapefile), .kml, .csv or .xlsx"


def _pea(text: str) -> int:
    try:
        return names.pea(text)
    except ValueError as error:
        raise argparse.ArgumentTypeError(str(error)) from None


def _fraction(text: str) -> Fraction:
    if not re.fullmatch(r"\d*\.?\d+([eE]-?\d\d?)?|\d+/0*[1-9]\d*", text):
        raise argparse.ArgumentTypeError("give a fraction above 0, such as 0.4 or 2/5")
    return Fraction(text)


def _dollars(text: str) -> Fraction:
    if not re.fullmatch(r"\$?\d{0,18}\.?\d{1,30}", text):
        raise argparse.ArgumentTypeError("give dollars, zero or more, such as 0.01")
    return Fraction(text.removeprefix("$"))


def seconds(text: str) -> float:
    if not 0 <= (value := float(text)) < math.inf:
        raise argparse.ArgumentTypeError("give a number of seconds, zero or more")
    return value


def port(text: str) -> int:
    if not 0 < (value := int(text)) < 65536:
        raise argparse.ArgumentTypeError("give a port from 1 to 65535")
    return value


def _mapping(text: str) -> list[tuple[str, str]]:
    """Commas may part several pairs, but a header may have one too."""
    if "=" not in text:
        raise argparse.ArgumentTypeError("write ROLE=HEADER, such as pea=Market")
    pairs = (pair.partition("=") for pair in re.split(r",(?= *\w+ *=)", text))
    return [(role.strip(), header) for role, _, header in pairs]


def _transfer(text: str) -> tuple[str, str]:
    call_sign, _, holder = text.partition("=")
    if not (call_sign.strip() and holder.strip()):
        raise argparse.ArgumentTypeError('write CALL_SIGN=NAME, such as "WPNA123=New Holder"')
    return call_sign, holder


class _LastWins(argparse.Action):
    """Notes each file that a later flag displaces, so that none is dropped in silence."""

    def __call__(
        self, _: object, namespace: argparse.Namespace, file: Any, flag: Any = None
    ) -> None:
        if (earlier := getattr(namespace, self.dest)) not in (None, file):
            notice = f"{flag} was given twice, so {file} is used and {earlier} is not."
            namespace.displaced = [*namespace.displaced, notice]
        setattr(namespace, self.dest, file)


_FILE: dict[str, Any] = {"metavar": "FILE", "action": _LastWins}
_FILES: dict[str, Any] = {"metavar": "FILE", "action": "extend", "nargs": "+", "default": []}
_EACH: dict[str, Any] = {"action": "append", "default": []}
_PEA: dict[str, Any] = {"metavar": "N", "type": _pea}
_PEAS: dict[str, Any] = {**_FILES, **_PEA}


def _of_role(role: Role) -> dict[str, Any]:
    return {**_FILE, **(_EACH if role.is_several else {}), "help": role.help}


_FLAGS: dict[str, dict[str, Any]] = {
    "--grid": {**_FILE, "type": Path, "help": "default: in your data folder, built on first need"},
    **{f"--{role.name}": _of_role(role) for role in ROLES.values()},
    "--study": {**_FILE, "help": "a saved study, in place of the other inputs"},
    "--column": {
        "metavar": "ROLE=HEADER",
        "type": _mapping,
        "action": "extend",
        "default": [],
        "help": "take this header for that role, or for none with ignore=HEADER; may be repeated",
    },
    "--add-up": {
        "action": "store_const",
        "const": True,
        "help": "the license files add to one another, and none is a corrected copy",
    },
    "--without": {
        **_EACH,
        "metavar": "CALL_SIGN",
        "help": "as if this license were canceled; may be repeated",
    },
    "--transfer": {
        **_EACH,
        "metavar": "CALL_SIGN=NAME",
        "type": _transfer,
        "help": "as if this incumbent, who may be new, held this license; may be repeated",
    },
    "--weight-decimals": {
        "metavar": "N",
        "type": int,
        "help": "round the weights (default: as given)",
    },
    "--overlap": {
        "choices": ("net", "sum"),
        "help": "net (default): an RSA comes out of the PEA license on its channel; sum: all count",
    },
    "--edge": {
        "choices": ("shrink", "keep"),
        "help": "whether a footprint shrinks along the PEA's edge too (default: shrink)",
    },
    "--incumbent": {"metavar": "NAME", "help": "its name, or a word that only its name has"},
    "--seed": {"metavar": "N", "type": int, "help": "chooses among ties (default: 0)"},
    "--time-limit": {
        "metavar": "S",
        "type": seconds,
        "help": f"seconds for each incumbent (default: {TIME_LIMIT:g})",
    },
    "--up": {**_PEAS, "help": "PEAs that get one more whole block"},
    "--down": {**_PEAS, "help": "PEAs that keep only their whole blocks"},
    "--partial": {**_PEA, "help": "the PEA that takes the partial block"},
    "--price-per-mhz-pop": {
        "metavar": "D",
        "type": _dollars,
        "help": "dollars, in every PEA that has no price of its own",
    },
    "--why": {"action": "store_true", "help": "add the rule, the proof, the ties and the margin"},
    "--json": {"action": "store_true", "help": "print one JSON object a line"},
}
_READINGS = tuple(f"--{each.name.replace('_', '-')}" for each in fields(Readings))
INPUT_FLAGS = (
    *(f"--{role}" for role in INPUTS),
    "--add-up",
    *_READINGS,
)  # a saved study has its own
DATA_FLAGS = ("--grid", *INPUT_FLAGS, "--study", "--column", "--without", "--transfer")
_STUDY = (*DATA_FLAGS, "--incumbent", "--json")
_SOLVE = (*_STUDY, "--seed", "--time-limit")
_PINS = ("--up", "--down", "--partial")
MONEY_FLAGS = ("--prices", "--price-per-mhz-pop", "--values")


def parser() -> argparse.ArgumentParser:
    top = argparse.ArgumentParser(
        prog="reconfig39",
        description="Preview and check the FCC's 39 GHz reconfiguration. Not an FCC product.",
        usage="%(prog)s [--version] COMMAND [--help] ...",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    top.add_argument("--version", action="version", version=f"reconfig39 {VERSION}")
    commands = top.add_subparsers(
        dest="command", required=True, metavar="COMMAND", prog=top.prog, help=argparse.SUPPRESS
    )
    purposes = {}

    def command(name: str, purpose: str, flags: tuple[str, ...], out: str = "") -> Any:
        # Abbreviated flags would break as soon as a release adds a similar one.
        sub = commands.add_parser(name, description=purpose, allow_abbrev=False)
        purposes[name] = purpose
        sub.set_defaults(displaced=[], column=[], incumbent=None, seed=None, time_limit=None)
        # So that a command's own flags come first in its help.
        inputs = sub.add_argument_group("inputs and readings")
        for flag in flags:
            (inputs if flag in DATA_FLAGS else sub).add_argument(flag, **_FLAGS[flag])
        if out:
            sub.add_argument("--out", **_FILE, type=Path, help=f"also write {out}")
        return sub.add_argument

    add = command("serve", "open the dashboard", DATA_FLAGS)
    add("--port", metavar="N", type=port, help="default: 8501, or the next that is free")
    add("--host", metavar="H", default="127.0.0.1", help="default: 127.0.0.1, this machine only")
    names_help = "answer only to this host name; may be repeated (default: any name)"
    add("--allowed-host", metavar="NAME", action="append", default=[], help=names_help)
    add("--no-browser", action="store_true", help="do not open a browser")

    purpose = "build the population grid, or refine some PEAs"
    add = command("build", purpose, ("--grid", "--column", "--json"))
    add("--pea", **_PEAS, help="build only these PEAs, and keep the rest")
    add("--census", **_FILES, help="2010 census points: tables, zips, shapefiles, Parquet, folders")
    add("--download", choices=("blocks", "block-groups"), help="fetch from the Census Bureau")
    add("--boundaries", **_FILE, help="the FCC's PEA shapefile, in place of ours")
    add("--fcc-grid", **_FILES, help="the FCC's published cells, in place of building")
    add("--fcc-points", **_FILES, help="the FCC's published internal points")

    purpose = "print or export the grid's cells and their internal points"
    add = command("cells", purpose, ("--grid", "--json"), f"the cells: {MAP_FORMATS}")
    add("--pea", **_PEAS, help="a PEA's number or name; may be repeated")
    add("--all", action="store_true", help="every PEA in the grid")
    add("--points", **_FILE, type=Path, help="write the internal points: any format but .kml")

    out = "the table (.csv, .xlsx), or one incumbent's printable statement (.html)"
    add = command("holdings", "show what incumbents hold today", _STUDY, out)
    add("--by-license", action="store_true", help="show each license, with its deductions")

    command("reconcile", "compare official totals with measured ones", _STUDY, ".csv or .xlsx")

    out = "a proposal (.csv, .xlsx), a notice (.html), all notices (.zip) or a program (.lp)"
    add = command("option1", "preview the FCC's result, Option 1", (*_SOLVE, "--why"), out)
    add("--solver", choices=("exact", "mip"), default="exact", help="mip: the FCC's own program")
    add("--program", type=int, choices=(1, 2, 3), default=1, help="which goes in the .lp file")

    add = command("odds", "give the chance of each ending", _SOLVE, ".csv or .xlsx")
    add("--draws", metavar="N", type=int, default=DRAWS, help=f"default: {DRAWS}")

    out = "a determination (.html) or findings (.csv, .xlsx)"
    add = command("option2", "check Option 2 proposals", (*_SOLVE, "--why"), out)
    add("proposals", metavar="PROPOSAL", nargs="*", help=ROLES["proposals"].help)

    out = "the proposal (.csv, .xlsx)"
    command("complete", "pin some PEAs and complete a proposal", (*_SOLVE, *_PINS, "--why"), out)

    add = command(
        "best",
        "find the best Option 2 proposal for a goal",
        (*_SOLVE, *_PINS, *MONEY_FLAGS, "--why"),
        out,
    )
    add("--goal", choices=GOALS, help="default: values with --values, else worth")
    add("--safe", action="store_true", help="only what an error in our counts would not tip")

    flags: tuple[str, ...] = (*_STUDY, *_PINS, "--time-limit")
    command("rank", "rank the choices of partial PEA", flags, ".csv or .xlsx")

    add = command(
        "repair", "offer an acceptable proposal near a rejected one", (*_STUDY, *_PINS), out
    )
    add("proposal", metavar="PROPOSAL", help="a CSV or XLSX file")

    flags = (*_SOLVE, *MONEY_FLAGS, "--sites")
    out = "a memo (.html) or the table (.csv, .xlsx)"
    add = command("decide", "compare the three options, in dollars at your prices", flags, out)
    add("--by-market", action="store_true", help="add the table by PEA, and write it to a CSV")
    add("--proposal", **_FILE, help="compare this Option 2 proposal too")
    add("--relinquish", action="store_true", help="give up Option 1's partial block for a payment")

    add = command("footprint", "draw the partial block's boundary", _SOLVE, MAP_FORMATS)
    add("--proposal", **_FILE, help="follow this proposal, not Option 1")
    add("--pea", **_PEA, help="with --fraction: draw a block of any size in this PEA")
    add("--fraction", metavar="F", type=_fraction, help="such as 0.4 or 2/5")
    add("--cells", action="store_true", help="write each cell to --out, not one dissolved shape")
    add("--counties", action="store_true", help="write the table of counties to --out instead")

    add = command(
        "sites", "show the MHz at each site before and after", (*_SOLVE, *_PINS), ".csv or .xlsx"
    )
    add("sites", metavar="SITES", nargs="?", help="a table or point layer (default: the study's)")
    add("--proposal", **_FILE, help="follow this proposal, not Option 1")
    add("--keep", action="store_true", help="find a proposal that keeps the sites; --out writes it")

    purpose = "show what a sale moves, or compare two saved studies"
    add = command("compare", purpose, (*_SOLVE, *MONEY_FLAGS, "--sites"), ".csv or .xlsx")
    add("studies", metavar="STUDY", nargs="*", help="two saved studies: before, then after")
    add("--edited", action="store_true", help="write the changed licenses to --out (.csv) instead")

    flags = (*(flag for flag in _SOLVE if flag != "--incumbent"), "--commitments")
    out = "the docket (.zip), its workbook (.xlsx) or the PEAs (.csv)"
    add = command("band", "add up the band; exits with 1 if it is over or unresolved", flags, out)
    add("proposals", metavar="PROPOSAL", nargs="*", help=ROLES["proposals"].help)

    flags = (*_SOLVE, *(f"--{role}" for role in WORK if role not in ("proposals", "waiting")))
    add = command("save", "save a study as one file", flags)
    add("out", metavar="STUDY", type=Path, help="the file to write, such as study.zip")
    add("proposals", metavar="PROPOSAL", nargs="*", help=ROLES["proposals"].help)
    top.epilog = "".join(
        f"{title}:\n" + "".join(f"  {name:<11}{purposes[name]}\n" for name in some.split()) + "\n"
        for title, some in GROUPS.items()
    )
    top.epilog += "Exit status: 0 done, 1 a proposal is rejected or a PEA is over, 2 bad input."
    return top
