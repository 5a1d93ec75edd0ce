"""The names that the dashboard answers to."""

import ipaddress
import re
import socket
from collections.abc import Collection
from contextlib import suppress
from urllib.parse import urlsplit

from starlette.datastructures import Headers
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Receive, Scope, Send
from starlette.websockets import WebSocketClose

from ..errors import InputError

REFUSAL = "This server does not answer to that name. Its operator can add it with --allowed-host."


def canonical(text: str) -> str | None:
    """A host name or IP address in one spelling, or None if it is neither."""
    with suppress(ValueError):
        return str(ipaddress.ip_address(text.removeprefix("[").removesuffix("]")))
    with suppress(UnicodeError):
        name = text.encode("idna").decode().lower().removesuffix(".")
        if re.fullmatch(r"[\w.-]+", name):
            return name
    return None


def allowed_name(text: str) -> str:
    if name := canonical(text):
        return name
    raise InputError(
        f"--allowed-host {text!r} is not a host name. Give one name or IP address, such as "
        "dashboard.example.com, with no http://, port or wildcard. Repeat the flag for more."
    )


def origin_is_ours(origin: str, names: Collection[str]) -> bool:
    """Whether a page came from an allowed name, or from an address of this machine."""
    name = canonical(urlsplit(origin).hostname or "")
    return name is not None and (name in names or _is_own_address(name))


def _is_own_address(name: str) -> bool:
    """Only an address of this machine can be bound, and binding sends nothing."""
    with suppress(ValueError, OSError):
        address = ipaddress.ip_address(name)  # a name would be looked up
        with socket.socket(socket.AF_INET if address.version == 4 else socket.AF_INET6) as probe:
            probe.bind((name, 0))
            return True
    return False


class OnlyNames:
    """Refuses other names. Streamlit's own server.allowedHosts guards the WebSocket alone."""

    def __init__(self, app: ASGIApp, names: Collection[str]) -> None:
        self.app, self.names = app, names

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "lifespan" or self._allows(Headers(scope=scope).get("host", "")):
            await self.app(scope, receive, send)
        elif scope["type"] == "websocket":
            await WebSocketClose()(scope, receive, send)
        else:
            await PlainTextResponse(REFUSAL, 400)(scope, receive, send)

    def _allows(self, host: str) -> bool:
        return canonical(re.sub(r":\d+$", "", host)) in self.names
