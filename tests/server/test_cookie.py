"""Who gets a browser's key, and when."""

from contextlib import suppress
from http.cookies import SimpleCookie

import pytest
from starlette.responses import PlainTextResponse

from core.server import cookie


def cookie_sent(method="GET", **headers):
    sent = []

    async def send(message):
        sent.append(message)

    given = [(name.encode(), text.encode()) for name, text in headers.items()]
    scope = {"type": "http", "scheme": "http", "method": method, "headers": given}
    with suppress(StopIteration):  # nothing waits, so no event loop is needed
        cookie.BrowserKey(PlainTextResponse("page"))(scope, None, send).send(None)
    header = dict(sent[0]["headers"]).get(b"set-cookie")
    return header and SimpleCookie(header.decode())[cookie.NAME]


def key_sent(method="GET", **headers):
    sent = cookie_sent(method, **headers)
    return sent and sent.value


def test_a_browser_keeps_its_key_unless_it_could_be_guessed():
    key = key_sent(accept="text/html")
    assert key_sent(accept="text/html") != key
    assert key_sent(accept="text/html", cookie=f"{cookie.NAME}={key}") == key
    assert len(key_sent(accept="text/html", cookie=f"{cookie.NAME}=1")) == 64


@pytest.mark.parametrize(("method", "accept"), [("GET", "*/*"), ("POST", "text/html")])
def test_nothing_but_a_page_replaces_the_key(method, accept):
    assert key_sent(method, accept=accept) is None


@pytest.mark.parametrize(
    ("forwarded", "is_secure"),
    [("https", True), ("https, http", True), ("HTTPS,https", True), ("http, https", False)],
)
def test_the_cookie_is_secure_if_the_browsers_own_hop_is(forwarded, is_secure):
    sent = cookie_sent(accept="text/html", **{"x-forwarded-proto": forwarded})
    assert bool(sent["secure"]) == is_secure
