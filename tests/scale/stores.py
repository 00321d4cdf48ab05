"""Real SPARQL stores on loopback, each with the same files in a named graph."""

import gzip
import json
import socket
import subprocess
import sys
import threading
import time
from contextlib import contextmanager, nullcontext
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path
from urllib.parse import urlencode

import httpx

from benchmarks import virtuoso

GRAPH = "http://example.org/data"
_IN_GRAPH = urlencode({"default-graph-uri": GRAPH})


def unpacked(file, folder):
    plain = folder / file.stem
    plain.write_bytes(gzip.decompress(file.read_bytes()))
    return plain


@contextmanager
def on_virtuoso(folder, file, cap=None, login=None):
    """The URL of a Virtuoso that sends at most `cap` rows, and sorts no more than that.

    Given a user and a password, it is the URL that asks for them.
    """
    with virtuoso.serve(folder, [file.parent], row_cap=cap) as server:
        server.load([file], GRAPH)
        if login:
            server.sql("USER_CREATE('{0}', '{1}'); GRANT SPARQL_SELECT TO \"{0}\";".format(*login))
        yield f"{server.endpoint}{'-auth' * bool(login)}?{_IN_GRAPH}"


@contextmanager
def _capped(url, cap):
    """A proxy that silently drops rows, since Oxigraph has no cap of its own."""

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
            headers = {
                name: self.headers[name] for name in ("Accept", "Content-Type") if name in self.headers
            }
            result = onward.request(self.command, self.path, content=body, headers=headers).json()
            del result["results"]["bindings"][cap:]
            self.send_response(200)
            self.end_headers()
            self.wfile.write(json.dumps(result).encode())

        do_POST = do_GET

        def log_message(self, *_):
            pass

    with (
        httpx.Client(base_url=url, timeout=None) as onward,
        HTTPServer((virtuoso.HOST, 0), Handler) as server,
    ):
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield f"http://{virtuoso.HOST}:{server.server_port}"
        finally:
            server.shutdown()


@contextmanager
def on_oxigraph(folder, file, cap=None):
    """The URL of an Oxigraph server that seems to send at most `cap` rows."""
    program = Path(sys.executable).with_name("oxigraph")
    load = [program, "load", "--lenient", "--location", folder, "--file", file, "--graph", GRAPH]
    subprocess.run(load, check=True, capture_output=True)
    with socket.create_server((virtuoso.HOST, 0)) as free:
        host, port = free.getsockname()
    process = subprocess.Popen([program, "serve-read-only", "--location", folder, "--bind", f"{host}:{port}"])
    try:
        deadline = time.monotonic() + virtuoso.PATIENCE_SECONDS
        while True:
            with socket.socket() as probe:
                if probe.connect_ex((host, port)) == 0:
                    break
            assert process.poll() is None and time.monotonic() < deadline, "Oxigraph did not start"
            time.sleep(0.05)
        own = f"http://{host}:{port}"
        with _capped(own, cap) if cap else nullcontext(own) as url:
            yield f"{url}/query?{_IN_GRAPH}"
    finally:
        process.terminate()
        process.wait()
