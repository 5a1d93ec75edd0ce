"""The reconfig39 command."""

import os
import sys
from argparse import Namespace
from collections.abc import Sequence

from ..errors import InputError
from ..output import terminal
from . import commands, streams
from .arguments import parser


def main(argv: Sequence[str] | None = None) -> int:
    """Exit status: 0 done, 1 a proposal is not acceptable, 2 bad input."""
    with streams.outlasting_pipes():
        return _run(parser().parse_args(argv))


def _run(arguments: Namespace) -> int:
    try:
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
