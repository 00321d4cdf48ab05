"""Keeps the parameters of an endpoint's URL, which may hold a token, out of what httpx logs."""

import logging
import re
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_PARAMETERS = re.compile(r"""\?[^\s'"]*""")
_is_hiding = ContextVar("is_hiding", default=False)


def _hide(record: logging.LogRecord) -> bool:
    if _is_hiding.get():
        record.msg, record.args = _PARAMETERS.sub("", record.getMessage()), ()
    return True


# The first logs each URL, and the second a response's headers, of which Location may repeat it.
for _name in ("httpx", "httpcore.http11"):
    logging.getLogger(_name).addFilter(_hide)


@contextmanager
def parameters_hidden() -> Iterator[None]:
    """For this thread's requests in the block. The program's other requests are logged as ever."""
    before = _is_hiding.set(True)
    try:
        yield
    finally:
        _is_hiding.reset(before)
