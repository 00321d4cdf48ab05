"""The SPARQL 1.1 protocol: one SELECT query to its rows of term keys, through whatever servers do."""

import json
import os
import re
import time
import weakref
from collections.abc import Sequence
from functools import partial
from typing import Any
from urllib.parse import parse_qsl, urlencode, urlsplit

import httpx

from q2s.endpoint.protocol.login import Login
from q2s.endpoint.protocol.logs import parameters_hidden
from q2s.errors import SourceError

#: Terms written as keys are, but as the store has them: it may count "a" and "a"^^xsd:string as two.
Row = tuple[str, ...]

#: The seconds to wait before each further attempt, unless the server names its own time.
PAUSES = (0.5, 2.0, 8.0)
#: A server that asks for a longer pause than this is reported instead of waited for.
LONGEST_PAUSE = 60
_TIMEOUT = httpx.Timeout(120, connect=10)
#: Proxies refuse longer addresses, so a longer query goes by POST.
_LONGEST_GET = 2000
#: Stores report their own time limits with a status that says only that something failed, or, as QLever does,
#: that they are busy. These are the words of Virtuoso, Fuseki, QLever, Blazegraph, RDF4J, GraphDB and Neptune.
_OUT_OF_TIME = re.compile(
    "timed out|TimeoutException|estimated execution time|took too long|TimeLimitExceeded", re.IGNORECASE
)
_GRAPH_PARAMETERS = ("default-graph-uri", "named-graph-uri")
_CREDENTIALS = "Q2S_ENDPOINT_USER and Q2S_ENDPOINT_PASSWORD, or Q2S_ENDPOINT_TOKEN"


class CutOff(SourceError):
    """The store ran out of time. It may manage a smaller question."""


def _key(term: dict[str, str]) -> str:
    kind, value = term["type"], term["value"]
    if kind == "uri":
        return f"<{value}>"
    if kind == "bnode":
        return f"_:{value}"
    if kind not in ("literal", "typed-literal"):
        raise SourceError("The store holds a term that is no IRI, blank node or literal, such as a triple.")
    if language := term.get("xml:lang"):
        return f'"{value}"@{language}'
    datatype = term.get("datatype", "").replace('"', "%22")
    return f'"{value}"^^<{datatype}>' if datatype else f'"{value}"'


def _parsed(body: bytes) -> Any:
    text = body.decode("utf-8-sig")
    try:
        return json.loads(text, strict=False)
    except ValueError:
        # Virtuoso writes characters beyond U+FFFF with an escape that JSON lacks.
        mended = re.sub(r"\\\\|\\U([0-9A-Fa-f]{8})", lambda at: chr(int(at[1], 16)) if at[1] else at[0], text)
        return json.loads(mended, strict=False)


def _may_pass(response: httpx.Response) -> bool:
    """Whether a failure is the store's and not the request's."""
    return response.status_code in (408, 429) or response.is_server_error


class Client:
    """One endpoint. Any number of threads may use it."""

    def __init__(self, url: str) -> None:
        try:
            parts = urlsplit(url)
            # A socket encodes the host so, and fails on a part that is empty or too long.
            host = httpx.URL(url).raw_host.decode().encode("idna")
            usable = parts.scheme in ("http", "https") and bool(host) and parts.port != 0
        except (ValueError, TypeError, AttributeError, httpx.InvalidURL):
            usable = False
        # Neither message repeats the URL, which may hold a secret.
        if not usable:
            raise SourceError(
                "An endpoint must be an http or https URL, such as http://localhost:8890/sparql."
            )
        if "@" in parts.netloc:
            raise SourceError(f"Take the credentials out of the endpoint's URL, and set {_CREDENTIALS}.")
        #: The URL without its parameters: all of it that is ever shown or stored.
        self.name = parts._replace(query="", fragment="").geturl()
        given = parse_qsl(parts.query, keep_blank_values=True)
        self._graphs = [each for each in given if each[0] in _GRAPH_PARAMETERS]
        self._others = [each for each in given if each[0] not in _GRAPH_PARAMETERS]
        if self._graphs and "#" in url:
            raise SourceError("A # ends the endpoint's URL. In the name of a graph, write it as %23.")
        user, password, token = (
            os.environ.get(f"Q2S_ENDPOINT_{name}", "") for name in ("USER", "PASSWORD", "TOKEN")
        )
        if not re.fullmatch(r"[!-~]*", token):
            raise SourceError("Q2S_ENDPOINT_TOKEN holds a space, a line break or a character beyond ASCII.")
        headers = {"Accept": "application/sparql-results+json", "User-Agent": "q2s"}
        if token:
            headers["Authorization"] = f"Bearer {token}"
        self._has_credentials = bool(user or token)
        #: The most rows that one result has had. A shorter result was not cut off by a row cap.
        self.longest = 0
        try:
            self._login = Login(user, password) if user and not token else None
            self._http = httpx.Client(headers=headers, timeout=_TIMEOUT)
        except UnicodeEncodeError:
            raise SourceError("Q2S_ENDPOINT_USER and Q2S_ENDPOINT_PASSWORD must be UTF-8.") from None
        except (ImportError, ValueError, httpx.InvalidURL):
            raise SourceError(
                "HTTP_PROXY, HTTPS_PROXY, ALL_PROXY or NO_PROXY cannot be used. A proxy must be an http or "
                "https URL, or a socks5 one with httpx[socks] installed."
            ) from None
        except OSError:
            raise SourceError("SSL_CERT_FILE or SSL_CERT_DIR names no readable certificates.") from None
        weakref.finalize(self, self._http.close)

    def select(self, query: str, variables: Sequence[str], optional: bool = False) -> list[Row]:
        """The terms that each row binds to the variables. A server may silently send fewer rows than there are.

        If the variables are `optional`, an unbound one gives the empty string.
        """
        response = self._answered(query)
        # Virtuoso's "anytime" queries end with a success, and only this header tells.
        if response.status_code == 206 or response.headers.get("X-SQL-State") == "S1TAT":
            raise self._cut_off()
        try:
            rows = _parsed(response.content)["results"]["bindings"]
            self.longest = max(self.longest, len(rows))
            return [
                tuple("" if optional and name not in row else _key(row[name]) for name in variables)
                for row in rows
            ]
        except (ValueError, LookupError, TypeError, AttributeError) as error:
            # A store that streams its rows has already sent its status when it runs out of time.
            if isinstance(error, ValueError) and response.content.lstrip().startswith(b"{"):
                raise self._cut_off() from None
            raise SourceError(
                f"{self.name} did not answer with SPARQL results in JSON. Is that the endpoint's own URL?"
            ) from None

    def _cut_off(self) -> CutOff:
        return CutOff(
            f"{self.name} ran out of time and gave only part of a result. Try again, or raise its time limit."
        )

    def _send(self, query: str, auth: httpx.Auth | None = None) -> httpx.Response:
        form = [*self._graphs, ("query", query)]
        address = f"{self.name}?{urlencode([*self._others, *form])}"
        if len(address) <= _LONGEST_GET:
            asking = self._http.stream("GET", address, auth=auth)
        else:
            asking = self._http.stream(
                "POST",
                f"{self.name}?{urlencode(self._others)}".rstrip("?"),
                content=urlencode(form),
                headers={"Content-Type": "application/x-www-form-urlencoded"},
                auth=auth,
            )
        with parameters_hidden(), asking as response:
            try:
                response.read()
            except (httpx.RemoteProtocolError, httpx.ReadError):
                raise self._cut_off() from None
        return response

    def _answered(self, query: str) -> httpx.Response:
        pauses, send = iter(PAUSES), partial(self._send, query)
        while True:
            asked = ""
            try:
                response = self._login.answered(send) if self._login else send()
            except httpx.ReadTimeout:
                raise self._cut_off() from None
            except CutOff as torn:
                # The network may have torn the body as well as the store, so the same question is tried first.
                failure: SourceError = torn
            except httpx.HTTPError as error:
                failure = SourceError(f"Cannot reach {self.name}: {error or type(error).__name__}.")
                # A store that has answered before may be restarting. Otherwise the URL is likelier to be wrong.
                if isinstance(error, httpx.ConnectError) and not self.longest:
                    raise failure from None
            else:
                if response.is_success:
                    return response
                failure, asked = self._refusal(response), response.headers.get("Retry-After", "")
                if not _may_pass(response):
                    raise failure
            pause = next(pauses, None)
            if pause is None or (asked.isdecimal() and float(asked) > LONGEST_PAUSE):
                raise failure
            time.sleep(float(asked) if asked.isdecimal() else pause)

    def _refusal(self, response: httpx.Response) -> SourceError:
        status = response.status_code
        said = f"{self.name} answered {status} {httpx.codes.get_reason_phrase(status)}"
        if status == 504 or (_may_pass(response) and _OUT_OF_TIME.search(response.text)):
            return self._cut_off()
        if status in (401, 403):
            return SourceError(f"{said}. {'Check' if self._has_credentials else 'Set'} {_CREDENTIALS}.")
        if status == 429:
            return SourceError(f"{said}. Try again later.")
        if response.is_redirect:
            # Following it would hand the credentials and the queries to an address that the user never gave.
            there = response.headers.get("Location", "").partition("?")[0]
            return SourceError(f"{said}. If you trust the new address, give that instead: {there!r}.")
        # An error page may repeat the request, and so any secret in it.
        may_leak = self._has_credentials or self._others
        reason = "" if may_leak or "<html" in response.text.lower() else response.text.strip().split("\n")[0]
        return SourceError(f"{said}: {reason[:200]!r}." if reason else f"{said}.")
