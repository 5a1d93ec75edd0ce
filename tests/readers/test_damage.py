"""Damaged files give a result or a clear error, and nothing else."""

import io
import os
import random
import zipfile

import pytest
from readers.geography import test_census, test_fcc_geography
from readers.licenses import test_licenses, test_uls
from readers.tables import test_tables
from support import layer_bytes, source, uls, zipped

from core import InputError
from core.grid.imported import import_grid
from core.paths import DATA, SAMPLE
from core.progress import silent
from core.readers.amounts import read_affiliates, read_holdings, read_weights
from core.readers.geography.boundaries import read_boundaries
from core.readers.geography.census import read_census
from core.readers.geography.fcc_grid import read_fcc_grid
from core.readers.licenses.files import read_licenses
from core.readers.proposals import read_proposals

ROUNDS = int(os.environ.get("RECONFIG39_FUZZ_ROUNDS", "60"))
JUNK = [
    b'"',
    b",",
    b";",
    b"|",
    b"\n",
    b"\r",
    b"\0",
    b"-",
    b"\xff",
    b"NaN",
    b"1e400",
    b"9" * 25,
    b"()",
    b"[]",
    b"null",
    b" ",
    b"W",
    "²٣".encode(),
]
PUBLISHED = test_fcc_geography.published()
ULS = uls(
    *test_uls.header(1),
    *test_uls.market(1, "PEA020", (38600, 38650)),
    ("MP", 1, {6: "08031", 9: "E", 10: 1}),
    *test_uls.corners(
        1, 2, ((39, 0, 0), (105, 0, 0)), ((40, 0, 0), (105, 0, 0)), ((40, 0, 0), (104, 0, 0))
    ),
    *test_uls.header(2),
    *test_uls.RECTANGLE,
)


def read_fcc(file):
    layers = read_fcc_grid([file], PUBLISHED["fcc_points"], {"pea": "MKT", "population": "SOULS"})
    return import_grid(*layers, None, [], silent)


READERS = {
    "licenses.csv": (read_licenses, (DATA / "templates/licenses.csv").read_bytes()),
    "holdings.csv": (read_holdings, test_tables.SAVED["european"].encode()),
    "holdings.xlsx": (read_holdings, test_tables.SAVED["later sheet"]),
    "weights.csv": (read_weights, b"pea,weight\n1,2.24\n2,0.5\n"),
    "affiliates.csv": (read_affiliates, (DATA / "templates/affiliates.csv").read_bytes()),
    "proposal.csv": (read_proposals, (SAMPLE / "proposal_acceptable.csv").read_bytes()),
    "uls.zip": (read_licenses, ULS),
    "peas.zip": (read_boundaries, layer_bytes(test_licenses.LAYER.assign(PEA_Num=20), ".zip")),
    "grid.zip": (read_fcc, PUBLISHED["fcc_grid"][0].data),
    **{
        f"licenses{s}": (read_licenses, layer_bytes(test_licenses.LAYER, s))
        for s in (".geojson", ".gpkg", ".zip")
    },
    **{
        name: (lambda file: read_census([file]), source(content).data)
        for name, content in test_census.FILES.items()
    },
}


def damaged(data, rng):
    if data.startswith(b"PK") and rng.random() < 0.75:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            members = {name: archive.read(name) for name in sorted(archive.namelist())}
        victim = rng.choice(list(members))
        return zipped(members | {victim: damaged(members[victim], rng)})
    for _ in range(rng.randint(1, 3)):
        at, junk = rng.randint(0, len(data)), rng.choice([*JUNK, rng.randbytes(2)])
        data = rng.choice(
            [
                data[:at] + junk + data[at:],
                data[:at] + junk + data[at + len(junk) :],
                data[:at] + junk + data[at + len(junk) :],
                data[:at] + data[at + rng.randint(1, 9) :],
                data[:at],
            ]
        )
    return data


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("name", READERS)
def test_a_result_or_an_error_that_names_the_file(name):
    reader, data = READERS[name]
    assert reader(source(data, name))
    rng = random.Random(name)
    refusals = []
    for _ in range(ROUNDS):
        try:
            reader(source(damaged(data, rng), name))
        except InputError as error:
            refusals.append(error.problems[0])
    assert refusals
    assert [text for text in refusals if name not in text and "points.zip" not in text] == []
