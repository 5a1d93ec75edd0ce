"""11.1 million synthetic blocks in the redistricting layout. Needs 6 GB of temporary space."""

import shutil
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np

from core.readers import bundle
from core.rules.cells import Ints

from . import cases
from .measure import alone, command, header, row, timed

BLOCKS = 11_100_000
LINE = 501
_PARSE = """
SELECT count(*), sum(substr(line, 28, 5)::INTEGER), sum(substr(line, 319, 9)::INTEGER),
    sum(substr(line, 337, 11)::DOUBLE), sum(substr(line, 348, 12)::DOUBLE)
FROM read_csv(?, columns = {'line': 'VARCHAR'}, header = false, delim = '\x01', quote = '',
    auto_detect = false)
WHERE substr(line, 9, 3) = '750'
"""


def _generate(grid_path: Path, folder: Path) -> None:
    """One file a state. Each PEA's blocks add up to its official population."""
    from core.grid.store import Grid

    grid, rng = Grid(grid_path), np.random.default_rng(0)
    counties = {pea: county for county, pea in bundle.county_peas().items()}
    weights = np.array([(r.population * r.cell_count) ** 0.5 for r in grid.peas.values()])
    for pea, size in zip(grid.peas, rng.multinomial(BLOCKS, weights / weights.sum()), strict=True):
        cells = grid.cells(pea)
        chance = np.sqrt(cells.population + 1)
        at = rng.choice(len(cells), size, p=chance / chance.sum())
        lines = np.full((size, LINE), ord(" "), np.uint8)
        lines[:, :11], lines[:, -1] = np.frombuffer(b"PLST  XX750", np.uint8), ord("\n")

        def put(first: int, width: int, values: Ints, lines: np.ndarray = lines) -> None:
            for place in range(width):
                lines[:, first + width - 2 - place] = values // 10**place % 10 + ord("0")

        put(28, 5, np.full(size, int(counties[pea])))
        put(55, 6, np.arange(size) // 1000)
        put(61, 5, np.arange(size) % 1000 + 11_000)
        put(319, 9, rng.multinomial(grid.peas[pea].population, chance[at] / chance[at].sum()))
        for first, digits, degrees in ((337, 2, cells.latitude), (348, 3, cells.longitude)):
            moved = (degrees[at] + rng.uniform(-0.005, 0.005, size)).clip(-180, 180)
            whole, part = np.divmod(np.rint(abs(moved) * 1e7).astype(np.int64), 10**7)
            lines[:, first - 1], lines[:, first + digits] = np.where(moved < 0, 45, 43), ord(".")
            put(first + 1, digits, whole)
            put(first + digits + 2, 7, part)
        with (folder / f"{counties[pea][:2]}geo2010.pl").open("ab") as file:
            file.write(lines.tobytes())


def _duckdb(folder: Path) -> tuple[float, tuple[int, ...]]:
    import duckdb

    duckdb.execute("SET enable_progress_bar = false")
    seconds, found = timed(lambda: duckdb.execute(_PARSE, [f"{folder}/*.pl"]).fetchall(), 2)
    return seconds, found[0][:3]


def _numpy(folder: Path) -> tuple[float, tuple[int, ...]]:
    """The same fields, from a memory map that trusts every line to be whole and well formed."""

    def parse(path: Path) -> list[int]:
        lines = np.memmap(path, np.uint8, "r").reshape(-1, LINE)
        blocks = (lines[:, 8:11] == np.frombuffer(b"750", np.uint8)).all(axis=1)

        def number(first: int, width: int) -> Ints:
            digits = lines[blocks, first - 1 : first - 1 + width] & 15  # a blank gives 0
            return np.asarray(digits @ 10 ** np.arange(width)[::-1])

        def degrees(first: int, digits: int) -> Ints:
            size = number(first + 1, digits) * 10**7 + number(first + digits + 2, 7)
            return np.where(lines[blocks, first - 1] == ord("-"), -size, size)

        fields = blocks, number(28, 5), number(319, 9), degrees(337, 2), degrees(348, 3)
        return [int(field.sum()) for field in fields]

    with ThreadPoolExecutor(2) as pool:
        seconds, found = timed(lambda: list(pool.map(parse, folder.iterdir())), 2)
    return seconds, tuple(np.sum(found, axis=0)[:3].tolist())


def run() -> None:
    from core.grid.store import Grid

    folder, grid = cases.SCRATCH / "blocks", cases.SCRATCH / "blocks.duckdb"
    folder.mkdir()
    groups, _ = command("build", "--census", cases.block_groups(), "--grid", grid)
    alone(_generate, grid, folder)
    grid.unlink()
    (sql, sums), (mapped, same) = (alone(parse, folder)[0] for parse in (_duckdb, _numpy))
    assert sums == same
    assert sums[0] == BLOCKS
    seconds, megabytes = command("build", "--census", folder, "--grid", grid)
    shutil.rmtree(folder)
    assert all(r.population == bundle.peas()[pea].population for pea, r in Grid(grid).peas.items())
    header("Ours", "Peak memory", "DuckDB parses", "NumPy parses", "Our block-group build")
    row(f"{seconds:.1f} s", f"{megabytes:,.0f} MB", *(f"{s:.1f} s" for s in (sql, mapped, groups)))
    ratio = seconds / (min(sql, mapped) + groups)
    print(f"\nOurs takes {ratio:.2f} times the faster parse plus that build.")
