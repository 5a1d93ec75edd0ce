"""Real servers on loopback."""

import socket
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path

TESTS = Path(__file__).parent
OFFLINE = [sys.executable, TESTS / "cli/offline.py"]


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def is_listening(port):
    with socket.socket() as client:
        return client.connect_ex(("127.0.0.1", port)) == 0


@contextmanager
def listening(command, port, **options):
    server = subprocess.Popen([*map(str, command)], **options)
    try:
        for _ in range(1200):
            assert server.poll() is None, "the server stopped"
            if is_listening(port):
                break
            time.sleep(0.1)
        else:
            raise AssertionError("the server never listened")
        yield server
    finally:
        server.kill()
        server.wait()


@contextmanager
def served(command, *flags, **options):
    port = free_port()
    with listening([*command, "serve", "--port", port, *flags], port, **options):
        yield f"http://127.0.0.1:{port}"


@contextmanager
def served_offline(folder, *flags):
    """The dashboard under the guard in offline.py. Gives its URL and the guard's log."""
    log = folder / "outside.log"
    log.touch()
    with served([*OFFLINE, log], *flags, cwd=TESTS.parent) as url:
        yield url, log
