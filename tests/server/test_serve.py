"""Whom the server answers, and that it stays offline. Every connection here is to loopback."""

import http.client
import os
import runpy
import shutil
import signal
import subprocess
import sys
from contextlib import closing

import pytest
from serving import OFFLINE, free_port, listening, served_offline
from support import WINDOWS, not_on_windows

from core.cli.arguments import parser
from core.paths import ROOT

UPGRADE = {
    "Connection": "Upgrade",
    "Upgrade": "websocket",
    "Sec-WebSocket-Version": "13",
    "Sec-WebSocket-Key": "A" * 22 + "==",
}


@pytest.fixture(scope="module")
def limited(national, tmp_path_factory):
    flags = [f"--allowed-host={name}" for name in ("Dash.Example.", "127.0.0.1", "[::1]")]
    with served_offline(tmp_path_factory.mktemp("limited"), *flags) as server:
        yield server


@pytest.fixture(scope="module")
def unlimited(national, tmp_path_factory):
    with served_offline(tmp_path_factory.mktemp("unlimited")) as server:
        yield server


def status(server, path, **headers):
    url, log = server
    with closing(http.client.HTTPConnection(url.removeprefix("http://"), timeout=60)) as link:
        link.request("GET", path, headers=headers)
        code = link.getresponse().status
    assert log.read_text("utf-8") == ""
    return code


def handshake(server, **headers):
    return status(server, "/_stcore/stream", **UPGRADE, **headers)


@pytest.mark.parametrize("host", ["dash.example", "DASH.example.:443", "127.0.0.1:1", "[::1]:80"])
def test_allowed_names_are_answered(limited, host):
    assert status(limited, "/", Host=host) == 200
    assert handshake(limited, Host=host, Origin=f"http://{host}") == 101


@pytest.mark.parametrize(
    "host",
    ["other.example", "localhost", "a.dash.example", "dash.example.test", "a@dash.example", ""],
)
def test_other_names_are_refused(limited, host):
    for path in ("/", "/data", "/_stcore/health", "/_stcore/host-config", "/media/a.csv"):
        assert status(limited, path, Host=host, **{"X-Forwarded-Host": "dash.example"}) == 400
    assert handshake(limited, Host=host, Origin=f"http://{host}") == 403


def test_without_the_flag_any_name_is_answered(unlimited):
    assert status(unlimited, "/", Host="other.example") == 200
    assert handshake(unlimited, Host="other.example", Origin="https://other.example") == 101


@pytest.mark.parametrize("origin", ["https://other.example", "http://192.0.2.1", "null", ""])
def test_another_sites_page_is_refused_without_going_online(limited, unlimited, origin):
    assert handshake(limited, Origin=origin) == handshake(unlimited, Origin=origin) == 403


def test_a_proxy_may_rewrite_the_host_of_a_page_that_is_ours(limited, unlimited):
    assert handshake(limited, Origin="https://dash.example") == 101
    assert handshake(unlimited, Origin="https://dash.example") == 403
    assert handshake(unlimited, Origin="http://localhost:8080") == 101


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere 127.0.0.2 may not be configured")
def test_a_page_from_an_address_of_this_machine_is_ours(unlimited):
    assert handshake(unlimited, Origin="http://127.0.0.2:8080") == 101


@pytest.mark.parametrize("name", ["http://a.example", "a.example:80", "*", "a,b", "", "a..b"])
def test_a_bad_name_is_an_error(cli, name):
    run = cli("serve", "--allowed-host", name)
    assert (run.status, "is not a host name" in run.err) == (2, True)


def test_the_guard_notes_and_refuses_all_but_loopback(tmp_path):
    check, log = runpy.run_path(str(OFFLINE[1]))["check"], tmp_path / "log"
    for host in ("127.0.0.1", "::1", "localhost"):
        check(log, host)
    for host in ("other.example", "192.0.2.1"):
        with pytest.raises(OSError, match="not loopback"):
            check(log, host)
    assert log.read_text("utf-8").split() == ["other.example", "192.0.2.1"]


def test_the_guard_sees_lookups_and_connections(unlimited):
    script = """
import socket, sys, offline
offline.check = lambda log, host: print(host)
offline.guard(None)
socket.getaddrinfo("127.0.0.1", None)
socket.socket().connect(("127.0.0.1", int(sys.argv[1])))
"""
    command = [sys.executable, "-c", script, unlimited[0].rpartition(":")[2]]
    seen = subprocess.check_output(command, cwd=OFFLINE[1].parent, encoding="utf-8")
    assert seen.split() == ["127.0.0.1"] * 2


@pytest.mark.parametrize("path", ["", "/tools/39ghz"])
def test_the_printed_address_works_and_being_stopped_is_a_normal_end(national, tmp_path, path):
    (settings := tmp_path / ".streamlit").mkdir()
    (settings / "config.toml").write_text(f'[server]\nbaseUrlPath = "{path}"', "utf-8")
    port, log = free_port(), tmp_path / "log"
    log.touch()
    command = [*OFFLINE, log, "serve", "--port", port]
    with listening(command, port, stdout=subprocess.PIPE, encoding="utf-8", cwd=tmp_path) as server:
        assert status((f"127.0.0.1:{port}", log), f"{path}/") == 200
        server.send_signal(signal.SIGTERM)
        said, _ = server.communicate(timeout=60)
    assert server.returncode == 0 or WINDOWS  # which ends the process with no signal
    assert (
        said
        == f"The dashboard is at http://127.0.0.1:{port}{path and path + '/'} (Ctrl+C stops it).\n"
    )


@not_on_windows("the Makefile is for macOS and Linux")
@pytest.mark.skipif(not shutil.which("make"), reason="make is not on the PATH")
@pytest.mark.parametrize(
    ("arguments", "names"),
    [
        ("", ["localhost", "127.0.0.1", "::1"]),
        ("--allowed-host a.example", ["localhost", "127.0.0.1", "::1", "a.example"]),
        ("--host 0.0.0.0", []),
        ("--host=0.0.0.0 --allowed-host a.example", ["a.example"]),
    ],
)
def test_make_run_allows_the_loopback_names(arguments, names):
    command = ["make", "--dry-run", "run", f"ARGS={arguments}"]
    plan = subprocess.check_output(
        command, cwd=ROOT, env={"PATH": os.environ["PATH"]}, encoding="utf-8"
    )
    assert parser().parse_args(plan.splitlines()[-1].split()[1:]).allowed_host == names
