"""`q2s serve`: the search page and the JSON routes. The server gets the app by name, so q2s never imports `ui`."""

import errno
import ipaddress
import os
import re
import socket
import threading
import time
from pathlib import Path
from typing import Annotated

import typer

import q2s
from q2s.cli.arguments import Endpoint, Source
from q2s.cli.source import open_source
from q2s.cli.terminal import remark
from q2s.startup import shadowing

PAGE, APP = Path(q2s.__file__).parents[1] / "ui" / "app.py", "ui.server:app"
USUAL_PORTS = range(8501, 8601)
#: From glibc's malloc.h.
_M_ARENA_MAX = -8
_PUBLIC_URL = re.compile(r"https?://(?P<host>(\*\.)?[\w.-]+)(:\d+)?(/[\w~-][\w.~-]*)*/?", re.ASCII)

#: Given as flags, these outrank any Streamlit configuration that the user has.
SETTINGS = {
    "browser.gatherUsageStats": False,
    # Otherwise Streamlit stops to ask for an email address.
    "server.headless": True,
    "server.fileWatcherType": "none",
    "server.baseUrlPath": "",
    "server.enableCORS": True,
    "global.developmentMode": False,
    "client.toolbarMode": "viewer",
    "logger.hideWelcomeMessage": True,
    "logger.level": "warning",
    "runner.magicEnabled": False,
    # These match the colours in ui/static/page.css.
    "theme.light.primaryColor": "#1f5bd0",
    "theme.light.backgroundColor": "#ffffff",
    "theme.light.secondaryBackgroundColor": "#f6f8fb",
    "theme.light.textColor": "#1c2433",
    "theme.dark.primaryColor": "#5b93f0",
    "theme.dark.backgroundColor": "#11151c",
    "theme.dark.secondaryBackgroundColor": "#181e28",
    "theme.dark.textColor": "#e6eaf2",
}


def _claim(host: str, port: int | None) -> tuple[str, int]:
    """The address that a host means, and a port that is free on it."""
    try:
        # IPv4 first, since that is what Streamlit makes of a name.
        family, *_, (address, *_) = min(socket.getaddrinfo(host, None, type=socket.SOCK_STREAM))
    except (OSError, UnicodeError):
        raise q2s.Q2SError(f"There is no host {host!r}. Give --host an address of this machine.") from None
    for each in [port] if port else USUAL_PORTS:
        try:
            with socket.create_server((address, each), family=family):
                return str(address), each
        except OSError as error:
            if port or error.errno != errno.EADDRINUSE:
                reason = os.strerror(error.errno or 0)
                raise q2s.Q2SError(
                    f"Cannot listen on {host}, port {each}: {reason}. Choose another --port or --host."
                ) from None
    raise q2s.Q2SError(
        f"Ports {USUAL_PORTS[0]} to {USUAL_PORTS[-1]} are all in use. Choose another with --port."
    )


def _public_host(url: str) -> str:
    if not (found := _PUBLIC_URL.fullmatch(url)):
        raise q2s.Q2SError(
            f"--public-url must be like https://example.org/films/, in plain letters and digits, not {url!r}."
        )
    return found["host"].lower()


def _announce(host: str, port: int, browser: bool) -> None:
    """Once the server answers, say where it is."""
    while True:
        try:
            socket.create_connection((host, port), timeout=1).close()
            break
        except OSError:
            time.sleep(0.1)
    url = f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"
    remark(f"The page is at {url} (Ctrl-C stops it)", "bold")
    if browser:
        import webbrowser

        webbrowser.open(url)


def _share_one_heap() -> None:
    """glibc gives each thread a heap that stays as large as its largest search. Python's threads take turns anyway."""
    import ctypes
    import platform

    if platform.libc_ver()[0] == "glibc":
        ctypes.CDLL(None).mallopt(_M_ARENA_MAX, 1)


def _run_streamlit(arguments: list[str], settings: dict[str, object]) -> None:
    from streamlit import net_util
    from streamlit.web import bootstrap

    _share_one_heap()
    # For a request with a foreign Origin, Streamlit would ask outside hosts what this machine's addresses are.
    for look_up in ("get_external_ip", "get_internal_ip"):
        setattr(net_util, look_up, lambda: None)
    flags = {name.replace(".", "_"): value for name, value in settings.items()}
    bootstrap.load_config_options(flags)
    bootstrap.run_asgi_app(str(PAGE), APP, arguments, flags)


def serve(
    source: Source = "demo",
    port: Annotated[
        int | None,
        typer.Option(
            "--port", min=1, max=65535, metavar="N", help="By default, the first free one from 8501."
        ),
    ] = None,
    host: Annotated[str, typer.Option("--host", metavar="ADDRESS", help="Where to listen.")] = "127.0.0.1",
    no_browser: Annotated[bool, typer.Option("--no-browser", help="Do not open a browser.")] = False,
    endpoint: Endpoint = None,
    lang: Annotated[
        str, typer.Option("--lang", metavar="TAG", help="The language of labels, where the graph has it.")
    ] = "en",
    public_url: Annotated[
        str | None,
        typer.Option("--public-url", metavar="URL", help="Where a reverse proxy offers the page."),
    ] = None,
) -> None:
    """Open the search page, and serve the JSON routes."""
    if message := shadowing("ui"):
        raise q2s.Q2SError(message)
    public = [_public_host(public_url)] if public_url else []
    # A source that cannot be opened is better reported here than on the page.
    open_source(source, endpoint=endpoint)
    address, port = _claim(host, port)
    listening = ipaddress.ip_address(address)
    settings = {**SETTINGS, "server.address": address, "server.port": port}
    if listening.is_loopback:
        # Keeps out a web site that points its own name at this machine.
        settings["server.allowedHosts"] = ["localhost", host, address, *public]
    if public:
        # A proxy may leave the port out of the Host header, which then differs from the browser's Origin.
        settings["server.corsAllowedOrigins"] = public
    if public or not listening.is_loopback:
        # The page offers no upload there, but Streamlit's own route would still take files into memory.
        settings["server.maxUploadSize"] = 0
        remark("Warning: the page has no login. Whoever can reach this address can read the graph.", "yellow")
    if listening.is_unspecified:
        address = "127.0.0.1" if listening.version == 4 else "::1"
    threading.Thread(target=_announce, args=(address, port, not no_browser), daemon=True).start()
    _run_streamlit([source, endpoint or "", lang, public_url or ""], settings)
