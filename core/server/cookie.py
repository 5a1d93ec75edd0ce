"""The cookie by which the dashboard knows a browser again."""

import re
import secrets

from starlette.requests import HTTPConnection
from starlette.types import ASGIApp, Message, Receive, Scope, Send

NAME = "reconfig39-browser"
SECONDS = 30 * 24 * 3600  # longer than any work is kept, so that its owner hears of the loss


def new_key() -> str:
    return secrets.token_hex(32)


def is_key(text: object) -> bool:
    return isinstance(text, str) and re.fullmatch(r"[0-9a-f]{64}", text) is not None


class BrowserKey:
    """Gives each browser a random key, and renews it with every page that the browser loads."""

    def __init__(self, app: ASGIApp) -> None:
        self.app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_cookie(message: Message) -> None:
            if message["type"] == "http.response.start":
                header = (b"set-cookie", _cookie(HTTPConnection(scope)).encode())
                message["headers"] = [*message.get("headers", []), header]
            await send(message)

        # Only for pages: scripts and fonts load side by side, and would each get another key.
        # So would a form that another site posts here, since that comes without the cookie.
        is_get = scope.get("method") == "GET"
        is_page = is_get and "text/html" in HTTPConnection(scope).headers.get("accept", "")
        await self.app(scope, receive, send_with_cookie if is_page else send)


def _cookie(request: HTTPConnection) -> str:
    known = request.cookies.get(NAME)
    key = known if is_key(known) else new_key()
    # With SameSite=Strict, a link from an email would come without the key, and get a new one.
    cookie = f"{NAME}={key}; Path=/; Max-Age={SECONDS}; HttpOnly; SameSite=Lax"
    schemes = request.headers.get("x-forwarded-proto", request.scope["scheme"]).split(",")
    is_secure = schemes[0].strip().lower() == "https"  # the first is the browser's own
    return f"{cookie}; Secure" if is_secure else cookie
