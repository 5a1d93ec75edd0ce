"""How long jobs report to a terminal or a page."""

from collections.abc import Callable

# What is being done, and the share of it that is finished.
Progress = Callable[[str, float], None]


def silent(step: str, share: float) -> None:
    """Report nothing."""
