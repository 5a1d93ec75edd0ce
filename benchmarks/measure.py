"""Time and peak memory, each in a process of its own. Linux only."""

import multiprocessing
import re
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any, TypeVar

T = TypeVar("T")


def timed(work: Callable[[], T], repeat: int = 1) -> tuple[float, T]:
    """The best of `repeat` runs."""
    times = []
    for _ in range(repeat):
        start = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - start)
    return min(times), result


def peak_megabytes() -> float:
    return int(re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[0]) / 1000


def _with_peak(work: Callable[..., T], *arguments: Any) -> tuple[T, float]:
    return work(*arguments), peak_megabytes()


def alone(work: Callable[..., T], *arguments: Any) -> tuple[T, float]:
    """The result and the peak megabytes, from a fresh interpreter."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_with_peak, work, *arguments).result()


def _command(arguments: tuple[str, ...]) -> None:
    import contextlib
    import io

    from core.cli import main

    with (
        contextlib.redirect_stdout(io.StringIO()),
        contextlib.redirect_stderr(io.StringIO()) as log,
    ):
        status = main(arguments)
    if status > 1:
        raise RuntimeError(log.getvalue())


def command(*arguments: object) -> tuple[float, float]:
    """A whole reconfig39 command's seconds, start-up included, and megabytes."""
    seconds, (_, megabytes) = timed(lambda: alone(_command, tuple(map(str, arguments))))
    return seconds, megabytes


def header(*cells: str) -> None:
    row(*cells)
    print("|" + "---|" * len(cells))


def row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def require(claim: str, holds: bool) -> None:
    """A time means nothing beside a wrong answer, so a false claim ends the run."""
    if not holds:
        raise SystemExit(f"It is not true that {claim}.")
