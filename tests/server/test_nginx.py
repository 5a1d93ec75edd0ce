"""The dashboard behind a real nginx, in Chromium."""

import os
import re
import shutil
import subprocess
from contextlib import contextmanager

import pytest
from playwright.sync_api import expect
from serving import free_port, listening, served_offline
from support import not_on_windows

from core.paths import ROOT
from core.server import cookie

NGINX = shutil.which("nginx") or shutil.which("nginx", path="/usr/sbin")
GUIDE = (ROOT / "docs/serving.md").read_text("utf-8")
LOGIN = {"username": "analyst", "password": "for this test"}
# Only what a WebSocket needs: nginx then rewrites Host, and adds no forwarding header.
BARE = """server {
    listen 443;
    location / {
        proxy_pass http://127.0.0.1:8501;
        proxy_http_version 1.1;
        proxy_set_header Upgrade $http_upgrade;
        proxy_set_header Connection "upgrade";
    }
}"""


pytestmark = not_on_windows("the guide sets up nginx on Linux")


@pytest.fixture(scope="module")
def dashboard(national, tmp_path_factory):
    if not (NGINX and shutil.which("openssl")):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("nginx or openssl is missing")
    folder = tmp_path_factory.mktemp("dashboard")
    with served_offline(folder, "--allowed-host", "127.0.0.1") as (url, outside):
        yield url
    assert outside.read_text("utf-8") == ""


@contextmanager
def nginx(site, dashboard, folder):
    port = free_port()
    for theirs, ours in {
        "listen 443": f"listen 127.0.0.1:{port}",
        "http://127.0.0.1:8501": dashboard,
        "dashboard.example.com": "127.0.0.1",
        "/etc/nginx/": "",
    }.items():
        site = site.replace(theirs, ours)
    kinds = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
    temporary = "".join(f"{kind}_temp_path {kind};" for kind in kinds)
    (folder / "nginx.conf").write_text(
        "daemon off; master_process off; pid nginx.pid; error_log stderr; events {}\n"
        f"http {{ access_log off; {temporary}\n{site}\n}}",
        "utf-8",
    )
    with listening([NGINX, "-p", folder, "-c", folder / "nginx.conf"], port):
        yield f"127.0.0.1:{port}"


def make_credentials(folder):
    request = "req -x509 -newkey rsa:2048 -nodes -subj /CN=127.0.0.1"
    files = "-keyout reconfig39.key -out reconfig39.crt"
    subprocess.run(f"openssl {request} {files}".split(), cwd=folder, check=True)
    digest = subprocess.check_output(
        ["openssl", "passwd", "-6", LOGIN["password"]], encoding="utf-8"
    )
    (folder / "reconfig39.passwords").write_text(f"{LOGIN['username']}:{digest}", "utf-8")


def offers_rebuild(page):
    button = page.get_by_role("button", name="Download and rebuild")
    expect(button.or_(page.get_by_text("only its operator"))).to_be_visible()
    return button.is_visible()


def test_the_documented_configuration(dashboard, tmp_path, open_page):
    (site,) = re.findall(r"^```nginx\n(.*?)^```", GUIDE, re.M | re.S)
    make_credentials(tmp_path)
    with nginx(site, dashboard, tmp_path) as address:
        url = f"https://{address}/data"
        page = open_page(url, http_credentials=LOGIN, ignore_https_errors=True)
        assert not offers_rebuild(page)

        # Twice nginx's default limit, with the one row that differs at the very end.
        rows = [f"Large Co,{pea},{'x' * 20_000}\n" for pea in range(1, 106)]
        text = "".join(["incumbent,pea,notes\n", *rows, "Last Co,106,\n"])
        assert len(text) > 2 * 2**20
        file = {"name": "large.csv", "mimeType": "text/csv", "buffer": text.encode()}
        page.locator(".st-key-file-licenses input[type=file]").set_input_files(file)
        expect(page.get_by_text("2 incumbents, from 106 licenses")).to_be_visible()

        page.reload()
        expect(page.get_by_text("2 incumbents, from 106 licenses")).to_be_visible()
        (key,) = (each for each in page.context.cookies() if each["name"] == cookie.NAME)
        assert (key["secure"], key["httpOnly"]) == (True, True)
        other = open_page(page.url, http_credentials=LOGIN, ignore_https_errors=True)
        expect(other.get_by_text("9 incumbents")).to_be_visible()

        assert page.request.get(url, headers={"Host": "other.example"}).status == 400
        assert page.outside == []


def test_a_proxy_that_adds_no_header_gets_no_rebuild_button(dashboard, tmp_path, open_page):
    with nginx(BARE, dashboard, tmp_path) as address:
        assert not offers_rebuild(open_page(f"http://{address}/data"))
    assert offers_rebuild(open_page(f"{dashboard}/data"))
