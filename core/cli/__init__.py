"""The reconfig39 command."""

import os
import signal
import sys
from argparse import Namespace
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress

from ..errors import InputError
from ..output import terminal
from . import commands, streams
from .arguments import parser

_STOPS = ("SIGINT", "SIGTERM", "SIGHUP")


def main(argv: Sequence[str] | None = None) -> int:
    """Exit status: 0 done, 1 a proposal is not acceptable, 2 bad input."""
    with streams.outlasting_pipes():
        return _run(parser().parse_args(argv))


def _run(arguments: Namespace) -> int:
    try:
        with _stoppable():
            status = commands.run(arguments)
        sys.stdout.flush()
    except InputError as error:
        terminal.errors(error)
        return 2
    except KeyboardInterrupt:
        terminal.say("Stopped.")
        return 130
    except Exception as error:
        if os.environ.get("RECONFIG39_DEBUG"):
            raise
        terminal.say(
            f"error: reconfig39 failed unexpectedly ({type(error).__name__}: {error}). "
            "Set RECONFIG39_DEBUG=1 for details to report."
        )
        return 3
    return status


@contextmanager
def _stoppable() -> Iterator[None]:
    """Every signal to stop acts as Ctrl+C does, so that unfinished files are removed."""
    received = []

    def stop(number: int, _: object) -> None:
        received.append(number)
        raise KeyboardInterrupt

    with ExitStack() as stack:
        for each in signal.Signals:
            if each.name in _STOPS and signal.getsignal(each) != signal.SIG_IGN:  # as by nohup
                with suppress(ValueError):  # only the main thread may set a handler
                    stack.callback(signal.signal, each, signal.signal(each, stop))
        try:
            yield
        except Exception:
            if received:  # GDAL and DuckDB report it as a failure of their own
                raise KeyboardInterrupt from None
            raise
