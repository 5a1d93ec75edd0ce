"""The command, with every connection or lookup beyond loopback noted in a file and refused.

Run as: python offline.py LOG ARGUMENTS...
"""

import ipaddress
import socket
import sys
from pathlib import Path


def check(log, host):
    try:
        local = ipaddress.ip_address(host).is_loopback
    except ValueError:
        local = host == "localhost"
    if not local:
        with log.open("a", encoding="utf-8") as file:
            print(host, file=file)
        raise OSError(f"{host} is not loopback")


def guard(log):
    def audit(event, arguments):
        if event in ("socket.getaddrinfo", "socket.gethostbyname", "socket.gethostbyaddr"):
            check(log, arguments[0])
        elif event == "socket.getnameinfo":
            check(log, arguments[0][0])

    def checked(method):
        def call(self, *arguments):
            if isinstance(address := arguments[-1], tuple):
                check(log, address[0])
            return method(self, *arguments)

        return call

    sys.addaudithook(audit)
    # These look a name up before they raise their audit event.
    for name in ("connect", "connect_ex", "sendto", "sendmsg"):
        if hasattr(socket.socket, name):  # Windows has no sendmsg
            setattr(socket.socket, name, checked(getattr(socket.socket, name)))


if __name__ == "__main__":
    guard(Path(sys.argv[1]))
    sys.path[0] = str(Path(__file__).parents[2])
    from core.cli import main

    sys.exit(main(sys.argv[2:]))
