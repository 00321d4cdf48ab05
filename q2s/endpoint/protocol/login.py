"""A user and a password, sent in the way that the store asks for."""

import re
from collections.abc import Callable, Generator
from contextlib import suppress

import httpx

from q2s.errors import SourceError

_SCHEME = re.compile(r"(?:^|,)\s*(basic|digest)(?=\s|,|$)")
#: With these a proxy may answer in the store's place, so they do not show how the store takes a login.
_BUSY = (429, 502, 503, 504)


class _Digest(httpx.DigestAuth):
    def auth_flow(self, request: httpx.Request) -> Generator[httpx.Request, httpx.Response, None]:
        # A challenge that httpx cannot answer stays the response.
        with suppress(KeyError, ValueError, NotImplementedError, httpx.ProtocolError):
            yield from super().auth_flow(request)


class Login:
    """The first request goes without credentials, since Basic would give the password to a store that wants Digest.

    A store that does not ask for Digest then gets Basic, even unasked: some refuse a stranger without a challenge,
    and some show a stranger only a part of their data.
    """

    def __init__(self, user: str, password: str) -> None:
        self._user, self._password, self._basic = user, password, httpx.BasicAuth(user, password)
        self._accepted: httpx.Auth | None = None

    def answered(self, send: Callable[[httpx.Auth], httpx.Response]) -> httpx.Response:
        """The response to a request, which `send` may have to make several times."""
        # Virtuoso challenges only a request without credentials, so a login that has lapsed starts anew.
        if self._accepted and (response := send(self._accepted)).status_code != 401:
            return response
        self._accepted = None
        response = send(digest := _Digest(self._user, self._password))
        first = (*response.history, response)[0]
        challenges = first.headers.get("WWW-Authenticate", "") if first.status_code == 401 else ""
        offered = _SCHEME.findall(challenges.lower())
        if response.history and response.status_code != 401:
            self._accepted = digest
        elif "basic" in offered or ("digest" not in offered and response.status_code not in _BUSY):
            if (response := send(self._basic)).status_code != 401:
                self._accepted = self._basic
        elif offered and not response.history:
            raise SourceError(
                "The store asks for a kind of Digest authentication that q2s cannot give. "
                "Let it take Basic over https, or set Q2S_ENDPOINT_TOKEN."
            )
        return response
