"""A `q2s serve` process on loopback, and a browser to look at it."""

import os
import re
import shutil
import signal
import socket
import subprocess
import threading
import time
from contextlib import contextmanager
from pathlib import Path

import pytest

#: Only ends a test that would otherwise hang.
PATIENCE_SECONDS = 120
#: A name that only the browser knows, as one for loopback.
PUBLIC_HOST = "graphs.test"


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


@contextmanager
def _patiently(server):
    watchdog = threading.Timer(PATIENCE_SECONDS, server.kill)
    watchdog.start()
    try:
        yield
    finally:
        watchdog.cancel()


@contextmanager
def serving(command, source, *flags, **options):
    """Give the page's address. On leaving, check that Ctrl-C stops the server quietly."""
    arguments = [*command, "serve", str(source), "--no-browser", "--port", str(free_port()), *flags]
    with subprocess.Popen(
        arguments,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        # A shell makes its background jobs ignore Ctrl-C.
        preexec_fn=(lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)) if os.name == "posix" else None,
        **options,
    ) as server:
        try:
            said = ""
            with _patiently(server):
                while not (found := re.search(r"The page is at (\S+)", said)):
                    line = server.stdout.readline()
                    assert line, said
                    said += line
            yield found[1]
            with _patiently(server):
                server.send_signal(signal.SIGINT)
                said += server.stdout.read()
                assert "Traceback" not in said, said
                assert server.wait() in (0, 130)
        finally:
            server.kill()


@contextmanager
def nginx(folder, port, upstream):
    """A reverse proxy on loopback for /sky/graph/, set up as docs/page.md says."""
    program = shutil.which("nginx") or shutil.which("nginx", path="/usr/sbin")
    if not program:
        pytest.skip("needs nginx")
    manual = (Path(__file__).parents[1] / "docs" / "page.md").read_text(encoding="utf-8")
    location = re.search(r"```nginx\n(.*?)```", manual, re.S)[1]
    location = location.replace("/films/", "/sky/graph/").replace("http://127.0.0.1:8501", upstream)
    kinds = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
    (folder / "nginx.conf").write_text(f"""
        daemon off; master_process off; pid {folder}/pid; events {{}}
        http {{
            access_log off; {"".join(f"{each}_temp_path {folder}/{each};" for each in kinds)}
            server {{ listen 127.0.0.1:{port}; {location} }}
        }}""")
    with subprocess.Popen([program, "-e", "stderr", "-c", folder / "nginx.conf"]) as proxy:
        try:
            # It writes the file once it listens.
            while not (folder / "pid").exists():
                assert proxy.poll() is None
                time.sleep(0.02)
            yield
        finally:
            proxy.kill()


@contextmanager
def browser_page():
    from playwright.sync_api import expect, sync_playwright

    chromium = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
    if not chromium:
        pytest.skip("needs Chromium on the PATH")
    expect.set_options(timeout=PATIENCE_SECONDS * 1000 / 2)
    # A request to another host is seen by the tests, but goes nowhere.
    options = {
        "executable_path": chromium,
        "args": [f"--host-resolver-rules=MAP {PUBLIC_HOST} 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"],
    }
    with sync_playwright() as playwright, playwright.chromium.launch(**options) as browser:
        context = browser.new_context(viewport={"width": 1440, "height": 900}, reduced_motion="reduce")
        context.set_default_timeout(PATIENCE_SECONDS * 1000 / 2)
        yield context.new_page()
