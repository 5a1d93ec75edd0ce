"""The docs' examples run, and what they point to exists."""

import re
import shlex
import subprocess
import sys

import pytest

from core.paths import ROOT

PAGES = [
    ROOT / "README.md",
    *sorted(ROOT.glob("[bd]*/README.md")),
    *sorted((ROOT / "docs").glob("*.md")),
]


def blocks(page):
    return re.findall(
        r"^```(sh|python|csv) ?(\S*)\n(.*?)^```", page.read_text("utf-8"), re.M | re.S
    )


@pytest.mark.parametrize("page", list(filter(blocks, PAGES)), ids=lambda page: page.name)
def test_examples(page, national, cli, write, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for kind, name, text in blocks(page):
        if kind == "csv":
            write(name, text)
        elif kind == "python":
            command = [sys.executable, "-X", "utf8", "-c", text]
            run = subprocess.run(command, capture_output=True, encoding="utf-8")
            assert run.returncode == 0, run.stderr
        else:
            for program, *arguments in map(shlex.split, text.splitlines()):
                run = cli(*arguments)
                assert (program, run.status) == ("reconfig39", 0), run.err


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links_and_paths(page):
    text = page.read_text("utf-8")
    for link, anchor in re.findall(r"\]\((?!https:)([^)#]+)#?([^)]*)\)", text):
        assert (page.parent / link).exists(), link
        if anchor:
            headings = re.findall(r"^#+ (.*)", (page.parent / link).read_text("utf-8"), re.M)
            assert anchor in [heading.lower().replace(" ", "-") for heading in headings]
    paths = re.findall(r"`((?:core|tests|ui|pages|benchmarks)/[\w/.]*)`", text)
    assert [path for path in paths if not (ROOT / path).exists()] == []
