"""Inputs for tests, and answers found by brute force."""

import errno
import io
import itertools
import os
import re
import tempfile
import time
import zipfile
from fractions import Fraction
from pathlib import Path

import openpyxl
import pytest

from core import Holding, Holdings, InputError
from core.readers.source import Source
from core.rules import solvers

ALDER = "Fictional Alder Wireless"
NATIONAL = "Fictional Hawthorn Nationwide"
HOSTILE = "=1+1 <img src=x onerror=alert(1)> **b** [l](http://x.invalid) \"q\" 'r' ../../p {t}"
WINDOWS = os.name == "nt"


def not_on_windows(reason):
    return pytest.mark.skipif(WINDOWS, reason=reason)


def in_use(monkeypatch, path, is_open):
    """As on Windows, no rename touches the file while `is_open(seconds waited)`."""
    real, waits = Path.replace, []

    def replace(old, new):
        if path in (old, new) and is_open(sum(waits)):
            assert sum(waits) < 30
            raise PermissionError(errno.EACCES, "Access is denied")
        return real(old, new)

    monkeypatch.setattr(Path, "replace", replace)
    monkeypatch.setattr(time, "sleep", waits.append)


def holdings(*peas):
    """PEAs 1, 2, … from (population, weight, blocks held)."""
    return Holdings(
        "A",
        tuple(
            Holding(n, f"P{n}", people, Fraction(weight), 100 * people * Fraction(blocks))
            for n, (people, weight, blocks) in enumerate(peas, 1)
        ),
    )


def random_holdings(rng, most=8):
    """Small numbers, so that exact fits, ties and the 90% rule all turn up."""
    largest = rng.choice([6, 40, 3000])
    weights = rng.choice([["1"], ["1", "2", "0.5"], ["1.000001", "0.37", "2.5", "900000000000.1"]])
    top = rng.choice([3, 20, 98])
    return holdings(
        *(
            (
                rng.randint(1, largest) * rng.choice([1, 1, 1, 25]),
                rng.choice(weights),
                rng.randint(0, 2) + Fraction(rng.choice([50, rng.randint(1, top)]), 100),
            )
            for _ in range(rng.randint(1, most))
        )
    )


def in_khz(counts):
    """Draws of MHz-pops by PEA, as the rules take them."""
    assert all(1000 * figure % 1 == 0 for some in counts.values() for figure in some)
    return {pea: [int(1000 * figure) for figure in some] for pea, some in counts.items()}


def subsets(items):
    items = list(items)
    return (frozenset(c) for n in range(len(items) + 1) for c in itertools.combinations(items, n))


def best_choices(held, up=(), down=(), partial=None):
    """Try every (A, p). Gives the outcome, the white space, and what is left for the draw."""
    worth = {h.pea: 100 * h.population * h.weight for h in held.peas}
    total = sum(h.mhz_pops * h.weight % worth[h.pea] for h in held.peas)
    ranked = {}
    for raised in subsets(worth):
        space = sum(worth[pea] for pea in raised) - total
        if space < 0 or not raised >= {*up, *filter(None, [partial])} or raised & set(down):
            continue
        if space == 0:
            ranked.setdefault((0, 0, 0), set()).add((raised, None))
        for pea in [partial] if partial else raised:
            stays_partial = worth[pea] < 10 * space
            if 0 < space < worth[pea] and not (stays_partial and pea in up):
                key = (stays_partial, space, -held.by_pea[pea].weight)
                ranked.setdefault(key, set()).add((raised, pea))
    if not ranked:
        return None
    stays_partial, space, _ = best = min(ranked)
    return "partial" if stays_partial else "rounded_up" if space else "whole", space, ranked[best]


def source(content, name="file.csv"):
    return Source(name, content if isinstance(content, bytes) else content.encode())


def problems(reader, *arguments, **options):
    with pytest.raises(InputError) as caught:
        reader(*arguments, **options)
    return list(caught.value.problems)


def mentions(text, *values):
    """Whether it has each of these names and figures, and not as a part of a longer one."""
    return all(
        re.search(rf"(?<!\w)(?!(?<=\d[.,/])\d){re.escape(str(value))}(?!\w|[.,/]\d)", text)
        for value in values
    )


def of_kind(kind, facts):
    return [fact for fact in facts if fact.kind == kind]


def zipped(members):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return out.getvalue()


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    out = io.BytesIO()
    book.save(out)
    return out.getvalue()


def layer_bytes(frame, suffix):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "layer" + suffix.replace(".zip", ".shp"))
        frame.to_file(path)
        if suffix != ".zip":
            return path.read_bytes()
        return zipped({f"in/{part.name}": part.read_bytes() for part in path.parent.iterdir()})


def redistricting(blocks):
    """A geographic header from (GEOID, people, latitude, longitude), under a state's record."""
    lines = []
    for level, (geoid, people, y, x) in [("040", blocks[0]), *(("750", b) for b in blocks)]:
        line = f"PLST  TX{level}".ljust(27) + geoid[:5].ljust(27) + geoid[5:12] + geoid[11:]
        line = (line.ljust(226) + "Peñasco").ljust(318) + f"{people:9}"
        lines.append((line.ljust(336) + f"{y:+011.7f}{x:+012.7f}").ljust(500))
    return "\r\n".join([*lines, ""]).encode("latin-1")


def uls(*records):
    """A ULS zip from (type, system id, {field number: value})."""
    files = {}
    for kind, system_id, fields in records:
        fields = {1: kind, 2: system_id, 5: f"W{system_id}", **fields}
        line = "|".join(str(fields.get(n, "")) for n in range(1, max(fields) + 3))
        files[f"{kind}.dat"] = files.get(f"{kind}.dat", "") + line + "\r\n"
    return zipped(files)


def solve(held, seed, limit):
    """Option 1, by the two steps that an analysis takes."""
    return solvers.option1(solvers.ties(held, seed, limit), seed)
