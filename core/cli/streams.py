"""Standard output and error, made to outlast a closed pipe and to show that work goes on."""

import errno
import io
import os
import shutil
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from typing import Any, TextIO, cast

QUIET_SECONDS = 1.5  # of silence, before a command says that it is still at work
_TICK_SECONDS = 0.25


class Pipe:
    """Drops its output once nobody reads it, as with `| head`.

    The command then runs on, so that its files and its exit status are what they would have been.
    """

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream
        if isinstance(stream, io.TextIOWrapper):
            # Windows gives a pipe or file a code page that lacks many characters.
            keep = stream.isatty() or os.environ.get("PYTHONIOENCODING")
            stream.reconfigure(encoding=None if keep else "utf-8", errors="replace")

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def write(self, text: str) -> int:
        self._unless_closed(lambda: self._stream.write(text))
        return len(text)

    def flush(self) -> None:
        self._unless_closed(self._stream.flush)

    def _unless_closed(self, act: Callable[[], object]) -> None:
        try:
            act()
        except OSError as error:
            if error.errno not in (errno.EPIPE, errno.EINVAL):  # Windows gives the second
                raise
            nowhere = os.open(os.devnull, os.O_WRONLY)
            os.dup2(nowhere, self._stream.fileno())
            os.close(nowhere)


@contextmanager
def outlasting_pipes() -> Iterator[None]:
    out = cast(TextIO, Pipe(sys.stdout))
    err = cast(TextIO, Pipe(sys.stderr))
    with redirect_stdout(out), redirect_stderr(err):
        try:
            yield
        finally:
            out.flush()


class Status:
    """What a silent command is doing: a line that a terminal rewrites, or in a log a few lines.

    A thread keeps the time, so that it also serves a search that reports no progress.
    """

    def __init__(self) -> None:
        self.step = "Working"
        self._err = sys.stderr
        self._lock = threading.RLock()
        self._started = self._last_output = time.monotonic()
        self._patience = QUIET_SECONDS
        self._width = 0  # of the line that is showing

    @contextmanager
    def shown(self) -> Iterator[None]:
        self._err = sys.stderr
        out = cast(TextIO, _Watched(sys.stdout, self))
        err = cast(TextIO, _Watched(sys.stderr, self))
        done = threading.Event()
        clock = threading.Thread(target=self._keep_time, args=(done,), daemon=True)
        with redirect_stdout(out), redirect_stderr(err):
            clock.start()
            try:
                yield
            finally:
                done.set()
                clock.join()
                self._erase()

    def write(self, stream: TextIO, text: str) -> int:
        """The command's own output, which takes the line's place if it goes to the same screen."""
        with self._lock:
            if stream is self._err or not self._err.isatty() or stream.isatty():
                self._erase()
                self._last_output = time.monotonic()
            return stream.write(text)

    def _keep_time(self, done: threading.Event) -> None:
        while not done.wait(_TICK_SECONDS):
            with self._lock:
                if time.monotonic() - self._last_output >= self._patience:
                    self._show(f"{self.step}… {time.monotonic() - self._started:.0f} s")

    def _show(self, line: str) -> None:
        if self._err.isatty():
            line = line[: shutil.get_terminal_size().columns - 1]
            self._err.write(f"\r{line:{self._width}}")
            self._width = len(line)
        else:
            self._err.write(f"{line}\n")
            self._last_output = time.monotonic()
            self._patience *= 2
        self._err.flush()

    def _erase(self) -> None:
        if self._width:
            self._err.write(f"\r{'':{self._width}}\r")
            self._err.flush()
            self._width = 0


class _Watched:
    def __init__(self, stream: TextIO, status: Status) -> None:
        self._stream, self._status = stream, status

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def write(self, text: str) -> int:
        return self._status.write(self._stream, text)
