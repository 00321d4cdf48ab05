"""Requests to a MediaWiki API: one at a time, signed with a contact, and patient within bounds.

This is the only module that touches the network. It leans on private methods of `wikipedia-api`, which has no
public way to name a URL or a query, so that library's version is pinned.
"""

from collections.abc import Iterator
from contextlib import suppress
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from time import sleep
from typing import Any
from urllib.parse import urlsplit

import httpx
import wikipediaapi  # type: ignore[import-untyped]
from anyascii import anyascii

from summarizer.wikipedia.records import Progress, WikipediaError

TIMEOUT = 30.0
ATTEMPTS = 6
#: A wiki that asks for a longer pause than this, in seconds, is left alone until the user tries again.
LONGEST_WAIT = 120
#: Wikimedia's advice for batch jobs: give way while its replicas lag by this many seconds.
MAXLAG = 5
_BUSY_CODES = ("maxlag", "ratelimited", "readonly", "internal_api_error_DB")
_LOOPBACK = ("localhost", "127.0.0.1", "::1")
_KEPT = "The index is unchanged, and the cache keeps what was fetched"


class _Busy(Exception):
    """A failure that may pass, with the pause that the wiki asked for."""

    def __init__(self, reason: str, wait: float = 0) -> None:
        super().__init__(reason)
        self.wait = wait


def _retry_after(response: httpx.Response) -> float:
    """The header is either seconds or a date."""
    header = response.headers.get("Retry-After", "").strip()
    if header.isdecimal():
        return float(header)
    with suppress(ValueError, TypeError):
        return (parsedate_to_datetime(header) - datetime.now(UTC)).total_seconds()
    return 0


class Client(wikipediaapi.Wikipedia):  # type: ignore[misc]
    def __init__(self, url: str, contact: str, progress: Progress) -> None:
        self._url, self._progress, self._reached = url, progress, False
        try:
            super().__init__(
                user_agent=f"q2s ({' '.join(anyascii(contact).split())})",
                # The library would honour any Retry-After, however long.
                max_retries=0,
                timeout=TIMEOUT,
                follow_redirects=True,
                # Only without the library's own transport does httpx read the proxy variables.
                transport=None,
                trust_env=urlsplit(url).hostname not in _LOOPBACK,
            )
        except (ValueError, ImportError, OSError, httpx.InvalidURL) as error:
            raise WikipediaError(
                f"Cannot use the proxy or certificates that the environment names: {error}"
            ) from None

    def close(self) -> None:
        self._client.close()

    def _build_url(self, language: str) -> str:
        return self._url

    def _process_response(self, r: httpx.Response, url: str) -> dict[str, Any]:
        self._reached = True
        if r.status_code == 429 or r.status_code >= 500:
            raise _Busy(f"HTTP {r.status_code}", _retry_after(r))
        if r.status_code in (401, 403):
            raise WikipediaError(
                f"{url} refuses the request (HTTP {r.status_code}). Check that --contact is an e-mail "
                f"address or a URL. {_KEPT}."
            )
        reply = None
        with suppress(ValueError):
            reply = r.json() if r.status_code == 200 else None
        if not isinstance(reply, dict) or not reply.keys() & {"query", "error", "batchcomplete", "continue"}:
            raise WikipediaError(
                f"{url} does not answer as a MediaWiki API (HTTP {r.status_code}). Give the URL of its api.php."
            )
        if error := reply.get("error"):
            code, info = (
                (error.get("code"), error.get("info")) if isinstance(error, dict) else ("error", error)
            )
            if str(code).startswith(_BUSY_CODES):
                raise _Busy(str(code), _retry_after(r))
            raise WikipediaError(f"{url} refuses the request ({code}: {info}). {_KEPT}.")
        return reply

    def _attempt(self, parameters: dict[str, Any]) -> dict[str, Any]:
        try:
            return dict(self._get(self.language, parameters))
        except (wikipediaapi.WikiHttpTimeoutError, wikipediaapi.WikiConnectionError) as error:
            cause = error.__cause__
            # A network that was never there is not worth waiting for.
            if not self._reached and isinstance(
                cause, httpx.ConnectError | httpx.ConnectTimeout | httpx.ProxyError
            ):
                raise WikipediaError(
                    f"Cannot reach {self._url}: {cause}. The index is unchanged. Check the address and the "
                    "network, or use --offline, a dump or a table."
                ) from None
            raise _Busy(
                "timed out" if isinstance(cause, httpx.TimeoutException) else "connection lost"
            ) from None

    def _request(self, parameters: dict[str, Any]) -> dict[str, Any]:
        attempt = 0
        while True:
            try:
                return self._attempt(parameters)
            except _Busy as busy:
                wait, attempt = max(busy.wait, 2**attempt), attempt + 1
                if wait > LONGEST_WAIT or attempt == ATTEMPTS:
                    why = (
                        f"asks for a pause of {wait:,.0f} s"
                        if wait > LONGEST_WAIT
                        else f"failed {attempt} times"
                    )
                    raise WikipediaError(
                        f"{self._url} {why} ({busy}). {_KEPT}: run the same command later to resume."
                    ) from None
                self._progress(f"Waiting {wait:.0f} s for the wiki ({busy})", 0, 0)
                sleep(wait)

    def query(self, **parameters: object) -> Iterator[dict[str, Any]]:
        """The `query` part of each reply, following `continue` for as long as the caller asks."""
        asked = {"action": "query", "format": "json", "formatversion": 2, "maxlag": MAXLAG, **parameters}
        followed: list[dict[str, Any]] = [{}]
        while True:
            reply = self._request(asked | followed[-1])
            yield reply.get("query") or {}
            if "continue" not in reply:
                return
            if reply["continue"] in followed:
                raise WikipediaError(f"{self._url} keeps sending the same part of its reply. {_KEPT}.")
            followed.append(reply["continue"])
