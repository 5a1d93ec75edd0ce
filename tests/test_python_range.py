"""The package, the README and the Makefile name the same versions of Python."""

import re
import subprocess
import sys
import tomllib

import pytest
from packaging.specifiers import SpecifierSet

from core.paths import ROOT

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
SUPPORTED = [
    minor for minor in range(30) if f"3.{minor}" in SpecifierSet(PROJECT["requires-python"])
]


@pytest.mark.parametrize("file", ["README.md", "Makefile"])
def test_the_range_is_stated(file):
    assert f"Python 3.{SUPPORTED[0]} to 3.{SUPPORTED[-1]}" in (ROOT / file).read_text("utf-8")


@pytest.mark.parametrize("minor", range(9, 17))
def test_make_refuses_what_the_package_does(minor):
    check = re.search(r"-c '(.*version_info.*)'", (ROOT / "Makefile").read_text("utf-8"))[1]
    code = f"import sys; sys.version_info = (3, {minor}, 2); {check}"
    status = subprocess.run([sys.executable, "-S", "-c", code]).returncode
    assert (status == 0) == (minor in SUPPORTED)
