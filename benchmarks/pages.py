"""How long a user waits for the map pages in Chromium, beside a bare page with one layer."""

from collections.abc import Callable, Iterator
from functools import partial
from statistics import median
from urllib.parse import urlencode

from playwright.sync_api import Browser, Page

from . import cases, chromium
from .measure import header, row

SMALL, NATIONAL = "Fictional Alder Wireless", "Fictional Hawthorn Nationwide"
# One baseline has borders between its PEAs, as ours have. The other is the least possible.
BASELINES = ("PolygonLayer", "SolidPolygonLayer")
VIEWS = (  # a page's path, and its incumbent
    ("", NATIONAL),
    ("option1", NATIONAL),
    ("option2", NATIONAL),
    ("footprint", SMALL),
    ("band", SMALL),
    ("inspector", SMALL),
)
VISITS = 3  # the best counts, so the first one warms the server
Steps = Iterator[Callable[[], None]]  # the code between two steps is not timed


def _clicks(page: Page) -> Steps:
    chart = page.get_by_test_id("stDeckGlJsonChart")
    for x in (330, 420, 510, 600):
        chart.hover(position={"x": x, "y": 170})
        yield partial(_click, page)


def _click(page: Page) -> None:
    page.evaluate("stopwatch.holdClock()")
    page.mouse.down()
    page.mouse.up()


def _incumbents(page: Page) -> Steps:
    for name in (SMALL, NATIONAL) * 2:
        page.get_by_test_id("stSidebar").get_by_role("combobox").fill(name)
        page.get_by_role("option", name=name).hover()
        yield partial(_click, page)


def _rings(page: Page) -> Steps:
    page.get_by_role("slider").focus()
    for _ in range(4):
        yield partial(page.keyboard.press, "ArrowLeft")


ACTIONS = (
    ("A click on a PEA", ("", NATIONAL), _clicks),
    ("A click in the planner", ("option2", NATIONAL), _clicks),
    ("A change of incumbent", ("", NATIONAL), _incumbents),
    ("A step of the ring slider", ("footprint", SMALL), _rings),
)


def _url(site: str, path: str, incumbent: str) -> str:
    return f"{site}/{path}?{urlencode({'incumbent': incumbent})}"


def _load(browser: Browser, url: str) -> float:
    with chromium.visit(browser, url) as (_, seconds):
        return seconds


def _action(browser: Browser, url: str, steps: Callable[[Page], Steps]) -> float:
    with chromium.visit(browser, url) as (page, _):
        return median(chromium.answered(page, step) for step in steps(page))


def run() -> None:
    ours = ("-m", "core.cli", "serve", "--grid", cases.national_grid(), "--port")
    bare = ("-m", "streamlit", "run", "benchmarks/bare_page.py", "--server.headless=true")
    with (
        chromium.served(*ours) as site,
        chromium.served(*bare, "--server.port") as bare_site,
        chromium.launched() as browser,
    ):
        urls = [f"{bare_site}/?layer={layer}" for layer in BASELINES]
        urls += [_url(site, *view) for view in VIEWS]
        # In turns, so that a slow spell of the machine falls on every page alike.
        rounds = [[_load(browser, url) for url in urls] for _ in range(VISITS)]
        base, least, *loads = map(min, zip(*rounds, strict=True))
        answers = [_action(browser, _url(site, *view), steps) for _, view, steps in ACTIONS]

    header("Wait for", "Seconds", *(f"× bare {layer}" for layer in BASELINES))
    names = [f"The bare page, {layer}" for layer in BASELINES]
    names += [f"/{path}, {incumbent}" for path, incumbent in VIEWS]
    names += [name for name, *_ in ACTIONS]
    for name, seconds in zip(names, (base, least, *loads, *answers), strict=True):
        row(name, f"{seconds:.2f}", f"{seconds / base:.2f}", f"{seconds / least:.2f}")
