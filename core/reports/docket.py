"""The band as one download, fit to hand to a colleague."""

from collections.abc import Mapping, Sequence
from textwrap import fill

from ..errors import InputError
from ..facts import CAVEATS
from ..output import map_files
from ..output.report import NOT_FCC
from ..output.spreadsheets import file_name, workbook
from ..output.tables import Rows
from ..paths import VERSION
from ..project.saved import zipped
from ..readers.geography import boundaries
from ..rules.statement import Statement
from ..study import Band, Study
from . import band as band_words
from . import printed
from .footprint import counties_text

_GUIDE = (
    "band.xlsx has sheets of incumbents, of Partial Economic Areas (PEAs) with those that are over "
    "first, of the modified licenses to issue, of the licenses that end, and of the input files.",
    "modified-licenses.gpkg has each modified license's area, for QGIS or ArcGIS. A whole block "
    "covers its PEA. A partial block covers its footprint.",
    "determinations/ has a page for each incumbent, to read in a browser or print.",
)
_TERMS = (
    "A block is 100 MHz, and each PEA has 14. A kept partial block takes up one of them. Blocks "
    "have no assigned frequencies yet.",
    "Under Option 1 the FCC chooses the result, and under Option 2 the incumbent proposes it. "
    "Under Option 3 the incumbent gives up everything. What is given up is in weighted MHz-pops "
    "(megahertz times people times the PEA's weight), not in money.",
    "An Option 1 result is firm if the FCC should reach the same, on any assumptions named. It is "
    "tied if the FCC draws among equally good results, and fragile if our population counts are "
    "too rough to tell. A tied or fragile result here is one possible result.",
    "A modified license replaces the incumbent's call signs in its PEA. Those in a PEA that the "
    "incumbent leaves end too, and are listed under “Before and after”.",
    "An unresolved incumbent chose Option 2 but has no acceptable proposal, or several proposals. "
    "Its blocks are not counted, and it has no modified licenses here.",
)


def docket(study: Study, band: Band, suffix: str) -> bytes:
    """A zip of everything, or the workbook alone."""
    statements, gaps = _statements(study, band)
    if suffix == ".xlsx":
        return _workbook(study, band, statements, gaps)
    layer, undrawn = _areas(study, band, statements)
    gaps += undrawn
    members = {
        "README.txt": _readme(band, gaps),
        "band.xlsx": _workbook(study, band, statements, gaps),
        "modified-licenses.gpkg": layer,
    }
    for number, entry in enumerate(band.incumbents, 1):
        name = file_name(f"{number:03}", entry.holdings.incumbent)
        members[f"determinations/{name}.html"] = band_words.band_determination(study, band, entry)
    return zipped(members)


def _statements(study: Study, band: Band) -> tuple[dict[str, Statement], list[str]]:
    """By incumbent, and why any is missing. Official totals need no grid, but call signs do."""
    statements, gaps = {}, []
    for entry in band.incumbents:
        name = entry.holdings.incumbent
        try:
            statements[name] = study.statement(name)
        except InputError as error:
            gaps.append(f"{name}'s call signs are not listed. {error}")
    return statements, gaps


def _about(band: Band, gaps: list[str], contents: Sequence[str] = ()) -> list[str]:
    report = band_words.report(band)
    said = (
        *report.paragraphs,
        *contents,
        *(CAVEATS[caveat] for caveat in report.caveats),
        *band_words.notices(band),
        *gaps,
        *_TERMS,
        f"Prepared by reconfig39 {VERSION} with seed {band.seed}, after FCC Public Notice "
        f"DA 19-196, Appendix A. This is {NOT_FCC}.",
    )
    return list(filter(None, said))


def _readme(band: Band, gaps: list[str]) -> bytes:
    paragraphs = ("THE 39 GHz BAND AFTER RECONFIGURATION", *_about(band, gaps, _GUIDE))
    return "\n\n".join(fill(text, 78) for text in paragraphs).encode("utf-8") + b"\n"


def _workbook(
    study: Study, band: Band, statements: Mapping[str, Statement], gaps: list[str]
) -> bytes:
    report = band_words.report(band)
    labeled = report.labeled
    return workbook(
        {
            "About": [{"about": text} for text in _about(band, gaps)],
            "Incumbents": labeled(band_words.incumbent_rows(band)),
            "PEAs": labeled(band_words.pea_rows(band.peas)),
            "Modified licenses": band_words.license_rows(band, statements),
            "Before and after": labeled(_replacement_rows(band, statements)),
            "Inputs": printed.input_rows(study, band.files),
            "Notices": [{"notice": note.text} for note in report.notes],
        },
        titled=True,
    )


def _replacement_rows(band: Band, statements: Mapping[str, Statement]) -> Rows:
    return [
        {"incumbent": name, **row}
        for entry in band.incumbents
        if (name := entry.holdings.incumbent) in statements and not entry.is_unresolved
        for row in printed.replacement_rows(statements[name], entry.result)
    ]


def _areas(
    study: Study, band: Band, statements: Mapping[str, Statement]
) -> tuple[bytes, list[str]]:
    """The layer, and why any partial block in it has no shape."""
    peas = study.grid.boundaries if study.has_geography else boundaries.bundled_peas()
    partials, gaps = {}, []
    for entry in band.incumbents:
        name = entry.holdings.incumbent
        try:
            if entry.result and (drawn := study.footprint(entry.result)):
                partials[name] = study.shape(drawn), counties_text(study.counties(drawn))
        except InputError as error:
            gaps.append(f"{name}'s partial block has no shape in the GeoPackage. {error}")
    rows, shapes = band_words.license_rows(band, statements), []
    for row in rows:
        shape, covers = peas[int(str(row["pea"]))], "the whole PEA"
        if row["kind"] == "partial":
            shape, covers = partials.get(str(row["incumbent"]), (None, "not drawn"))
        row["covers"] = covers
        shapes.append(shape)
    keys = rows[0] if rows else ("incumbent", "pea")
    columns = {key: [row[key] for row in rows] for key in keys}
    return map_files.layer_file("modified_licenses", columns, shapes, ".gpkg"), gaps
