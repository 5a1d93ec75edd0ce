"""Which column is which."""

import math
import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache, cached_property, lru_cache
from itertools import islice

from ...errors import InputError
from ...text import fold, listing, quoted
from ..source import Columns, Source, pairs
from .names import key
from .numbers import tidy
from .reading import IGNORE, SHOWN_ROWS, MissingColumnsError, Reading


def _ends(words: str) -> str:
    """The headers for one end of a range of frequencies."""
    forms = ("{}frequency", "frequency{}", "{}freq", "freq{}", "{}band", "frequency{}band")
    names = [form.format(word) for word in words.split() for form in forms]
    units = [name + unit for name in (*names, *words.split()) for unit in ("mhz", "ghz")]
    return " ".join(names + units)


def _side(side: str, corners: str, axes: str) -> str:
    """More headers for one side of a rectangle."""
    words = (side, f"{side}ern", *corners.split())
    return "".join(f" {word}{axis}" for word in words for axis in axes.split())


def _place(axes: str) -> str:
    """More headers for a point's latitude or longitude, as tower lists have them."""
    words = ("site", "tower", "station", "decimal", "dec", "dd", "dms", "degrees", "deg")
    return "".join(f" {word}{axis}" for word in words for axis in axes.split())


_SHAPEFILE_LETTERS = 10
_NO_FILE = Source("")
_VERSION = "format_version"
# These come before a plain "population", which is often a later estimate.
POPULATION_2010 = (
    "pop10 pop2010 population2010 population10 pops2010 totpop10 totpop2010 totalpopulation2010 "
    "2010population 2010pop census2010pop census2010population p001001 h7v001"
)
_LAT, _LON = "latitude lat", "longitude lon long"
_FCC_PEA = "fccpeanumber fccpeanum fccpea fccpeaname"
_TOWER = "towername towerid stationname"

# Each field's usual headers, best first, as names.key() spells them. Its own name leads,
# unless it is listed.
ALIASES = {
    "incumbent": "incumbentname licensee licenseename licenseholder holder entityname entity "
    "company companyname owner licenseen",
    # Of values and sites. A tower's owner is no incumbent, so it has none of the other headers.
    "for_incumbent": "incumbent incumbentname",
    "call_sign": "callsigns call callsignleaseid",
    "status": "licensestatus licstatus ulsstatus status",
    "authority": "authtype authorizationtype",
    "frn": "licenseefrn fccregistrationnumber",
    "channels": "channel channelblock channelblocks channelnames channellist "
    "channelname channelno channelnumber channelnumbers channelbl channelblo",
    "block": "blocks frequencyblock frequencyblocks spectrumblock",
    "frequency": "frequencies freq frequencyrange frequencyranges frequencyband frequencybands "
    "frequencymhz frequencyghz freqmhz freqghz associatedfrequencies frequencyassigned",
    "lower": _ends("lower low start from min"),
    "upper": _ends("upper high end stop to max"),
    "pea": "peanum peanumber peano peaid peacode marketnumber marketnum marketno marketcode "
    "marketid market partialeconomicarea peaname marketname marketdescription peadescription "
    f"marketdesc {_FCC_PEA}",
    "description": "name area areaname marketarea servicearea licensearea geographicarea",
    "market_type": "areatype",
    "economic_area": "ea bea eano beano eanumber beanumber economicareanumber",
    "economic_area_name": "eaname beaname",
    "counties": "county countyfips countyfipscodes countyfipscode countycodes fips fipscodes "
    "fipscode partitioncounties countycode countyname countynames countyandstate countystate "
    "includedcounties partitionedcounties partitioncounty cntyfips cofips stcofips countygeoid",
    "state": "statecode stateabbreviation stateabbr statename st stusps statefips statefp",
    "north": "northlatitude northlat maxlatitude maxlat latmax" + _side("north", "ne nw", _LAT),
    "south": "southlatitude southlat minlatitude minlat latmin" + _side("south", "sw se", _LAT),
    "west": "westlongitude westlon westlong minlongitude minlon lonmin"
    + _side("west", "sw nw", _LON),
    "east": "eastlongitude eastlon eastlong maxlongitude maxlon lonmax"
    + _side("east", "ne se", _LON),
    "geometry": "wkt geom geometrywkt polygon thegeom wkbgeometry wktgeometry wktgeom geog "
    "stastext stasewkt stasgeojson",
    "mhz_pops": "mhzpop unweightedmhzpops totalmhzpops megahertzpops",
    "weight": "weights peaweight weightfactor weightingfactor wght",
    "blocks": "proposedblocks blocksproposed requestedblocks newblocks blocks totalblocks "
    "numberofblocks blockcount block blocksafter",
    "relinquish": "relinquished relinquishpartial relinquishpartialblock "
    "relinquishthepartialblock relinquishyn",
    "format_version": "",
    "value": "values blockvalue valueperblock valueofablock worth blockworth worthperblock",
    "price": "prices blockprice priceperblock priceofablock priceusd blockpriceusd forecastprice "
    "expectedprice estimatedprice clockprice finalprice dollarsperblock usdperblock perblock",
    "price_per_mhz_pop": "pricepermhzpops pricemhzpop permhzpop pricepermhzpopusd priceusdmhzpop "
    "usdpermhzpop usdmhzpop dollarspermhzpop mhzpopprice pricepermegahertzpop "
    "permhzperpop",
    "option": "options optionnumber optionchosen chosenoption commitment initialcommitment choice",
    "name": f"sitename site siteid location locationname {_TOWER}",
    "datum": "horizontaldatum hdatum geodeticdatum coordinatedatum coorddatum latlondatum "
    "latlongdatum nad crs epsg srid",
    "licensee": "licenseename licenseeorfrn frn affiliate subsidiary",
    "parent": "incumbent incumbentname parentcompany controllingentity group",
    "population": f"{POPULATION_2010} pop100 population pop pops totalpopulation totpop p0010001",
    "latitude": "intptlat10 intptlat lat y pointy" + _place(_LAT),
    "longitude": "intptlon10 intptlon intptlong lon long lng x pointx" + _place(_LON),
    "geoid": "geoid10 blockid10 blockid blockfips geocode gisjoin fips countyfips",
    "state_code": "statefp10 statefp statefips state",
    "county_code": "countyfp10 countyfp county",
    "tract_code": "tractce10 tractce",
    "block_code": "blockce10 blockce",
    "group_code": "blkgrpce10 blkgrpce",
}
# These only check or describe another column.
_UNNAMED = ("description", "market_type", "economic_area", "economic_area_name", "format_version")
_OF_THE_FCC_GRID = ("id", "row", "col")
ROLES = tuple(sorted({*ALIASES, *_OF_THE_FCC_GRID, IGNORE} - {*_UNNAMED}))
COORDINATES = ("latitude", "longitude", "north", "south", "west", "east")
# What may follow a coordinate's header, best first. An old datum comes last.
_NOTATIONS = "decimaldegrees decimal decdeg dec dd nad83 83 wgs84 dms degrees degree deg d nad27 27"
# As in Lat (') and Lat ("), which are not the degrees.
_SIGN = re.compile(r"""(?:^|[ (])(''|"|')\)?$""")
# Only these notes are safe to drop: "MHz-pops (weighted)" is another thing.
_NOTE = re.compile(
    r"\((optional|required|unweighted|(decimal )?degrees|deg|dd|fips|wkt|2010|nad ?83|wgs ?84"
    r"|[mg]hz|y(es)?(/| or )no?)\)",
    re.I,
)
_SCALES: Mapping[
    str, Fraction | int
] = {  # a lone letter needs its currency, since "Price B" may be a second forecast
    r"¢|(?<![a-z])cents?(?![a-z])": Fraction(1, 100),
    r"(\$|usd) ?k\b|\bk\$|(?<![\d,])000'?s?\b|thousands?": 10**3,
    r"(\$|usd) ?m[mn]?\b|\bm\$|millions?": 10**6,
    r"(\$|usd) ?bn?\b|billions?": 10**9,
}
_OF_MONEY = {"price", "price_per_mhz_pop", "value"}
_MONEY = re.compile("|".join([*_SCALES, r"\b(in|of|us|usd|dollars)\b"]), re.I)


def header_key(header: str) -> str:
    return _short_key(header[:100])


@lru_cache(maxsize=4096)
def _short_key(header: str) -> str:
    if sign := _SIGN.search(tidy(header)):
        return key(header) + ("min" if sign[1] == "'" else "sec")
    # Only money has a scale: "Population (thousands)" is not the population.
    money = key(_MONEY.sub("", re.sub(r"(?i)([$¢]|usd|cents?|dollars) ?/", r"\1 per ", header)))
    if _is_of_money(money) and not _is_of_money(key(header)):
        return money
    return uncut(header) or key(_NOTE.sub("", header))


def _is_of_money(name: str) -> bool:
    return bool(_meanings().get(name, set()) & _OF_MONEY)


def scale(header: str) -> Fraction:
    """What a header says that its amounts of money are to be multiplied by."""
    stated = (size for words, size in _SCALES.items() if re.search(words, header[:100], re.I))
    return Fraction(math.prod(stated))


def uncut(header: str) -> str | None:
    """The usual header that a shapefile cut to these ten letters, if they can have one meaning."""
    if len(header) != _SHAPEFILE_LETTERS or header[-1].isdigit():  # "Census 201" may be any year
        return None
    start, meanings = key(header), _meanings()
    if len(start) < _SHAPEFILE_LETTERS - 3 or start in meanings:
        return None
    longer = [name for name in meanings if name.startswith(start)]
    fields = {frozenset(meanings[name]) for name in longer}
    # Horizontal and Coordinate are whole words, and seldom mean a datum.
    return min(longer, key=len) if len(fields) == 1 and {"datum"} not in fields else None


@cache
def _meanings() -> Mapping[str, set[str]]:
    """Every listed header, with its fields."""
    meanings = defaultdict(set)
    for field, names in ALIASES.items():
        for name in (key(field), *names.split()):
            meanings[name].add(field)
    return dict(meanings)


@cache
def _aliases(field: str) -> Mapping[str, int]:
    """Each of a field's headers, with its rank."""
    listed = ALIASES.get(field, "").split()
    names = dict.fromkeys(listed if key(field) in listed else (key(field), *listed))
    if field in COORDINATES:
        words = [name for name in names if len(name) > 1]
        names |= dict.fromkeys(word + end for end in _NOTATIONS.split() for word in words)
    return {name: rank for rank, name in enumerate(names)}


def _ranks(field: str, headers: Sequence[str]) -> dict[int, int]:
    aliases = _aliases(field)
    known = ((at, name) for at, name in enumerate(map(header_key, headers)) if name in aliases)
    # Beside "Value", "Value ($M)" is only the same figure made short.
    return {
        at: aliases[name] + len(aliases) * (field in _OF_MONEY and name != key(headers[at]))
        for at, name in known
    }


def columns_for(field: str, headers: Sequence[str]) -> list[int]:
    """Every column with one of this field's headers, best first."""
    ranks = _ranks(field, headers)
    return sorted(ranks, key=ranks.__getitem__)


@dataclass(frozen=True)
class Layout:
    """The fields of one kind of table. Each group in `required` needs one of its fields."""

    required: tuple[tuple[str, ...], ...]
    optional: tuple[str, ...] = ()
    expected: tuple[str, ...] = ()  # headers that our own exports add, passed over in silence
    spread: tuple[str, ...] = ()  # fields that are read from all the columns that they have
    spare: tuple[str, ...] = ()  # fields that go unread if two columns could be theirs
    source: Source = _NO_FILE  # the file being read, whose user may have named its columns

    def of(self, source: Source) -> "Layout":
        return replace(source.edition.layout(self), source=source)

    @property
    def fields(self) -> list[str]:
        return [*(field for group in self.required for field in group), *self.optional]

    @cached_property
    def named(self) -> list[tuple[str, str]]:
        """This layout's fields that the user named, each with its header."""
        fields = (*self.fields, *self.spread)
        return [(field, header) for field, header in self.source.columns if field in fields]

    def named_columns(self, headers: Sequence[str]) -> dict[str, list[int]]:
        found: dict[str, list[int]] = {}
        for field, wanted in self.named:
            if columns := [at for at, header in enumerate(headers) if self._is(header, wanted)]:
                found.setdefault(field, columns)
        return found

    def unnamed(self, headers: Sequence[str]) -> list[str]:
        """With a blank for each header that the user named, or that is too new for the file."""
        taken = {at for columns in self.named_columns(headers).values() for at in columns}
        knows = self.source.edition.knows
        return [
            header if at not in taken and knows(header) and not self.ignores(header) else ""
            for at, header in enumerate(headers)
        ]

    def ignores(self, header: str) -> bool:
        """Because its user said so."""
        return any(role == IGNORE and self._is(header, its) for role, its in self.source.columns)

    def match(self, headers: Sequence[str]) -> dict[str, list[int]]:
        """For each field found, the columns that the user named, or else with its best header."""
        if not any(map(self.knows, headers)):
            return {}
        named = self.named_columns(headers)
        others = self.unnamed(headers)
        found = {}
        for field in self.fields:
            if field in named:
                found[field] = named[field]
            elif ranks := _ranks(field, others):
                best = min(ranks.values())
                found[field] = [at for at, rank in ranks.items() if rank == best]
        return found

    def knows(self, header: str) -> bool:
        is_named = any(self._is(header, wanted) for _, wanted in self.named)
        return is_named or (header_key(header) in self._known and self.source.edition.knows(header))

    def _is(self, header: str, wanted: str) -> bool:
        """Case is free, except that another table's Name is not the `name` of our own exports."""
        if header in self.expected:
            return header == wanted
        return fold(header[:1000]) == fold(wanted)

    @cached_property
    def _known(self) -> set[str]:
        return {name for field in (*self.fields, *self.spread) for name in _aliases(field)}

    def missing(self, found: Mapping[str, object]) -> list[tuple[str, ...]]:
        return [group for group in self.required if not any(field in found for field in group)]

    def is_plainly_met(self, headers: Sequence[str]) -> bool:
        """Whether nothing is missing even without the spare fields."""
        return not self.missing(
            {f: at for f, at in self.match(headers).items() if f not in self.spare}
        )

    def columns(
        self, where: str, headers: Sequence[str], rows: Iterable[Sequence[str]] = ()
    ) -> dict[str, int]:
        """Each field's column. The first `rows` go into any error, to help a user name them."""
        found = self.match(headers)
        columns = {field: places[0] for field, places in found.items() if len(places) == 1}
        missing = self.missing(found)
        repeated = [field for field in found if field not in columns]
        if not self.missing(columns):
            repeated = [field for field in repeated if field not in self.spare]
        if not missing and not repeated:
            return columns
        table = self.reading(headers, rows, {at: field for field, at in columns.items()})
        raise MissingColumnsError(where, replace(table, missing=(*missing,), repeated=(*repeated,)))

    def reading(
        self, headers: Sequence[str], rows: Iterable[Sequence[str]], taken: Mapping[int, str]
    ) -> Reading:
        roles = dict.fromkeys(field for field in (*self.fields, *self.spread) if field != _VERSION)
        blanks = [""] * len(headers)
        first = ((*row, *blanks)[: len(headers)] for row in islice(rows, SHOWN_ROWS))
        return Reading(self.source, (*roles,), (*headers,), (*first,), taken)


def checked(columns: Columns | None) -> list[tuple[str, str]]:
    """With each role in our spelling: MHz-pops is mhz_pops."""
    spellings = {key(role): role for role in ROLES}
    found = []
    for given, header in pairs(columns or {}):
        if not (role := spellings.get(key(given))):
            raise InputError(
                f"--column has no role {quoted(given)}. Write the role first, as ROLE=HEADER. "
                f"The roles are {listing(ROLES, len(ROLES))}."
            )
        if not header.strip():
            raise InputError(f"--column {role}= needs a header after it.")
        found.append((role, header.strip()))
    return found
