"""The server's memory, as 50 visitors each load a band of their own, read a result and leave."""

import re
import subprocess
import time
from pathlib import Path

from . import cases, chromium
from .measure import header, row

VISITORS = 50
IDLE = 150  # seconds, which is past the time for which results are kept


def _megabytes(port: str) -> float:
    pid = subprocess.check_output(["pgrep", "-f", f"core.cli serve .*--port {port}"], text=True)
    status = Path(f"/proc/{int(pid)}/status").read_text("utf-8")
    return int(re.findall(r"VmRSS:\s*(\d+)", status)[0]) / 1000


def run() -> None:
    band = cases.licenses().read_text("utf-8")
    serve = ("-m", "core.cli", "serve", "--grid", cases.national_grid(), "--port")
    used = []
    with chromium.served(*serve) as site, chromium.launched() as browser:
        port = site.rsplit(":", 1)[1]
        for visitor in range(VISITORS):
            own = band.replace("Fictional 0-", f"Fictional {visitor}-").encode()
            with browser.new_context() as context:
                context.set_default_timeout(120_000)
                page = context.new_page()
                page.goto(f"{site}/data")
                page.locator(".st-key-file-licenses input").set_input_files(
                    {"name": "band.csv", "mimeType": "text/csv", "buffer": own}
                )
                page.get_by_text("Loaded: 20 incumbents").wait_for()
                page.get_by_role("link", name="Decide").click()
                page.get_by_text("Option 3 gives up every license").wait_for()
            used.append(_megabytes(port))
        time.sleep(IDLE)
        idle = _megabytes(port)
    header("After", "MB", "× the most in visitors 21 to 30")
    level = max(used[20:30])
    for name, megabytes in (
        *((f"Visitor {n}", used[n - 1]) for n in (1, 10, 20, 30, 40, 50)),
        (f"{IDLE} idle seconds", idle),
    ):
        row(name, f"{megabytes:,.0f}", f"{megabytes / level:.2f}")
