"""A real dashboard on loopback."""

import socket
import subprocess
import time
from contextlib import contextmanager


@contextmanager
def served(command, **options):
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    server = subprocess.Popen([*map(str, command), "serve", "--port", str(port)], **options)
    try:
        for _ in range(600):
            assert server.poll() is None, "the server stopped"
            with socket.socket() as client:
                if client.connect_ex(("127.0.0.1", port)) == 0:
                    break
            time.sleep(0.1)
        yield f"http://127.0.0.1:{port}"
    finally:
        server.kill()
        server.wait()
