import pytest

from ui.sources import came_directly

DIRECT = {"Host": "127.0.0.1:8501", "Origin": "http://127.0.0.1:8501", "User-Agent": "a browser"}


def by(host):
    return {"Host": host, "Origin": f"http://{host}"}


@pytest.mark.parametrize("name", ["127.0.0.1", "localhost", "LOCALHOST", "[::1]"])
def test_loopback_names(name):
    assert came_directly(DIRECT | by(f"{name}:8501"), 8501)
    assert came_directly(DIRECT | by(name), 80)


@pytest.mark.parametrize(
    "name", ["dash.example", "192.0.2.1", "localhost.example", "127.0.0.1.example", "[", ""]
)
def test_other_names(name):
    assert not came_directly(by(f"{name}:8501"), 8501)


@pytest.mark.parametrize(
    "header",
    [
        "Forwarded",
        "X-Forwarded-For",
        "x-forwarded-host",
        "X-Forwarded-Proto",
        "X-Real-IP",
        "Via",
        "CF-Connecting-IP",
        "True-Client-IP",
        "X-Original-Host",
    ],
)
def test_any_forwarding_header(header):
    assert not came_directly(DIRECT | {header: "127.0.0.1"}, 8501)


@pytest.mark.parametrize("front", ["dash.example", "127.0.0.1:8080", "localhost"])
def test_a_proxy_that_adds_no_header(front):
    assert not came_directly(by(front), 8501)
    assert not came_directly(by(front) | {"Host": DIRECT["Host"]}, 8501)
