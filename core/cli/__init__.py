"""The reconfig39 command."""

import io
import os
import sys
from collections.abc import Sequence

from ..errors import InputError
from . import commands, terminal
from .arguments import parser


def main(argv: Sequence[str] | None = None) -> int:
    """Exit status: 0 done, 1 a proposal is not acceptable, 2 bad input."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # Windows pipes lack many characters
    arguments = parser().parse_args(argv)
    try:
        status = commands.run(arguments)
        sys.stdout.flush()
    except InputError as error:
        terminal.errors(error)
        return 2
    except KeyboardInterrupt:
        terminal.say("Stopped.")
        return 130
    except BrokenPipeError:  # as with `| head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except Exception as error:
        if os.environ.get("RECONFIG39_DEBUG"):
            raise
        terminal.say(
            f"error: reconfig39 failed unexpectedly ({type(error).__name__}: {error}). "
            "Set RECONFIG39_DEBUG=1 for details to report."
        )
        return 3
    return status
