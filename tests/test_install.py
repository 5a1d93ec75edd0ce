"""The installed product, away from the checkout."""

import shutil
import subprocess
import sys
import sysconfig
import venv
import zipfile
from pathlib import Path

import pytest
from playwright.sync_api import expect
from serving import served

from core.paths import ROOT

PIP = [sys.executable, "-m", "pip", "--quiet", "--disable-pip-version-check"]
OFFLINE = ["--no-deps", "--no-index", "--no-build-isolation"]
COMMANDS = [
    "build --pea 414 --grid small.duckdb",
    "cells --pea 414 --grid small.duckdb",
    "holdings --incumbent ginkgo",
    "option1 --incumbent alder --solver mip --out p.xlsx",
    "option2 p.xlsx --out d.html",
    "complete --incumbent alder --partial 16",
    "rank --incumbent alder",
    "repair p.xlsx",
    "footprint --proposal p.xlsx --out f.gpkg",
    "band p.xlsx --out docket.zip",
    "save study.zip p.xlsx",
    "best --study study.zip --incumbent alder",
]


def run(*line, **options):
    return subprocess.run(
        [*map(str, line)], check=True, stdout=subprocess.PIPE, encoding="utf-8", **options
    ).stdout


@pytest.fixture(scope="module")
def repository(tmp_path_factory):
    """The working tree as a fresh commit, so that ignored files stay out."""
    folder = tmp_path_factory.mktemp("source") / "project"
    shutil.copytree(ROOT, folder, ignore=shutil.ignore_patterns(".git", ".venv", "*_cache"))
    git = ["git", "-C", folder, "-c", "user.name=test", "-c", "user.email=test@example.invalid"]
    for step in ("init -q", "add -A", "commit -qm test --no-gpg-sign", "clean -qxdf"):
        run(*git, *step.split())
    return folder


def installed(requirement, folder):
    """A new environment with this one's dependencies, but not its copy of the project."""
    venv.create(folder)
    paths = sysconfig.get_paths("venv", {"base": folder, "platbase": folder})
    site, scripts = Path(paths["purelib"]), Path(paths["scripts"])
    run(*PIP, "--python", folder, "install", *OFFLINE, requirement)
    names = sorted(path.name.split("-")[0] for path in site.iterdir())
    (site / "dependencies.pth").write_text(sysconfig.get_path("purelib"), "utf-8")
    return scripts / "reconfig39", names


@pytest.mark.parametrize("origin", ["wheel", "git"])
def test_every_command_and_the_dashboard(origin, repository, national, tmp_path, open_page):
    run(
        *PIP,
        "wheel",
        *OFFLINE,
        "-w",
        tmp_path,
        repository if origin == "wheel" else f"git+{repository.as_uri()}",
    )
    (wheel,) = tmp_path.glob("*.whl")
    with zipfile.ZipFile(wheel) as archive:
        assert {name.split("/")[0].split("-")[0] for name in archive.namelist()} == {"reconfig39"}
    command, names = installed(wheel, tmp_path / "env")
    assert names == ["reconfig39", "reconfig39"]  # the package and its record
    for line in COMMANDS if origin == "wheel" else COMMANDS[2:3]:
        assert run(command, *line.split(), cwd=tmp_path)
    with served([command], cwd=tmp_path) as url:
        page = open_page(f"{url}/option2?incumbent=Fictional+Alder+Wireless&up=none&pinned=19")
        themed = page.get_by_role("button", name="Complete around the pins")
        expect(themed).to_have_css("background-color", "rgb(0, 103, 165)")
        expect(page.get_by_role("link", name="Map inspector")).to_be_visible()
        assert page.outside == []  # no usage statistics
