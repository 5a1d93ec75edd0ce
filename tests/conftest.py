import json
import math
import os
import re
import shutil
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import urlsplit

import pytest
from hypothesis import settings
from playwright.sync_api import expect, sync_playwright
from serving import is_listening

from core import Study, build_grid
from core.cli import main

settings.register_profile("seeded", derandomize=True, database=None, deadline=None)
settings.load_profile("seeded")

EXPECTED_ERRORS = re.compile(
    r"404.*/_stcore/(health|host-config)$"  # on a deep link, Streamlit first looks below its path
    r"|basemaps\.cartocdn\.com"  # which tests block
    r"|Failed to fetch|404.*/media/|Download Button source error"  # a page was left as it loaded
)


@pytest.fixture(scope="session", autouse=True)
def home(tmp_path_factory):
    """Keep every test out of the user's own folders, and off the network."""
    folder = tmp_path_factory.mktemp("home")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("RECONFIG39_HOME", str(folder))
        patch.setenv("XDG_CACHE_HOME", str(folder / "cache"))
        patch.setenv("RECONFIG39_DEBUG", "1")
        patch.setenv("RECONFIG39_CENSUS_URL", "unset:")  # requests refuses this unsent
        patch.setenv("NO_PROXY", "127.0.0.1")
        patch.setattr("core.cli.streams.QUIET_SECONDS", math.inf)  # or load would change output
        yield folder


@pytest.fixture(scope="session")
def national(home):
    """The default grid. RECONFIG39_TEST_GRID names one already built, to save the wait."""
    if built := os.environ.get("RECONFIG39_TEST_GRID"):
        return Path(shutil.copyfile(built, home / "grid.duckdb"))
    return build_grid().path


@pytest.fixture(scope="session")
def sample(national):
    return Study()


@pytest.fixture(scope="session")
def test_data():
    if not os.environ.get("RECONFIG39_TEST_DATA"):
        pytest.skip("RECONFIG39_TEST_DATA is not set")
    return Path(os.environ["RECONFIG39_TEST_DATA"])


@pytest.fixture(scope="session")
def block_groups(test_data, tmp_path_factory):
    """A grid of the real block groups. RECONFIG39_TEST_BG_GRID names one already built."""
    path = tmp_path_factory.mktemp("groups") / "grid.duckdb"
    if built := os.environ.get("RECONFIG39_TEST_BG_GRID"):
        return Path(shutil.copyfile(built, path))
    return build_grid(path, census=[test_data / "CenPop2010_Mean_BG.txt"]).path


@dataclass
class Run:
    status: int
    out: str
    err: str

    @property
    def records(self):
        return [json.loads(line) for line in self.out.splitlines()]


@pytest.fixture
def cli(capsys):
    def run(*arguments):
        try:
            status = main([str(argument) for argument in arguments])
        except SystemExit as stop:
            status = stop.code
        return Run(status, *capsys.readouterr())

    return run


@pytest.fixture
def write(tmp_path):
    def write(name, content):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return write


@pytest.fixture(scope="session")
def browser():
    path = shutil.which("chromium") or shutil.which("chromium-browser")
    if not path:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("chromium is not on the PATH")
    flags = [
        "--use-angle=swiftshader",
        "--enable-unsafe-swiftshader",
        "--disable-background-networking",
        "--disable-component-update",
        "--disable-sync",
        "--disable-quic",
        "--no-proxy-server",
        "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    ]
    with sync_playwright() as playwright:
        expect.set_options(timeout=60_000)
        yield playwright.chromium.launch(executable_path=path, args=flags)


@pytest.fixture
def open_page(browser):
    """Opens a URL as a new user. Every request to anywhere else is blocked, and noted.

    A test fails if a page logs an error while its server is running.
    """
    contexts, errors = [], []

    def note(url, text):
        if not EXPECTED_ERRORS.search(text) and is_listening(urlsplit(url).port):
            errors.append(text)

    def open_page(url, **options):
        context = browser.new_context(viewport={"width": 1300, "height": 1100}, **options)
        contexts.append(context)

        def logged(message):
            if message.type == "error":
                note(url, f"{message.text} {message.location.get('url', '')}")

        context.on("console", logged)
        context.on("weberror", lambda thrown: note(url, str(thrown.error)))
        page = context.new_page()
        page.set_default_timeout(60_000)
        page.outside = []
        origin = "/".join(url.split("/")[:3])
        elsewhere = re.compile(f"^(?!{re.escape(origin)}/)")
        context.route(
            elsewhere, lambda route: (page.outside.append(route.request.url), route.abort())
        )
        page.goto(url)
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert not errors


# Folders and files whose tests start servers or processes, or take ten seconds or more in all.
SLOW = """
    pages server test_docs.py test_install.py cli/test_cli.py grid/test_durability.py
    grid/test_faults.py grid/test_fingerprint.py grid/test_grid.py grid/test_odd_folders.py
    output/test_grid_files.py planning/test_best.py readers/test_damage.py
    reports/test_everywhere.py
"""


@pytest.hookimpl(tryfirst=True)  # before -m chooses by the markers
def pytest_collection_modifyitems(items):
    """Files with browser tests go first, or one worker would be left with them at the end."""
    slow = [Path(__file__).parent / name for name in SLOW.split()]
    assert all(path.exists() for path in slow)
    for item in items:
        if "open_page" in item.fixturenames:
            item.add_marker(pytest.mark.browser)
        if "block_groups" in item.fixturenames or any(map(item.path.is_relative_to, slow)):
            item.add_marker(pytest.mark.slow)
    first = {item.path for item in items if item.get_closest_marker("browser")}
    items.sort(key=lambda item: (item.path.name != "test_browser.py", item.path not in first))
