"""How a command ends when it cannot finish: one line on stderr and an exit status."""

import functools
import os
import sys
from collections.abc import Callable
from contextlib import suppress
from typing import NoReturn, ParamSpec

from q2s import Q2SError
from q2s.cli.terminal import remark
from q2s.startup import INTERRUPTED

P = ParamSpec("P")

FAILED = 1
# What a shell reports for SIGPIPE.
PIPE_CLOSED = 141


def _end(message: str, status: int) -> NoReturn:
    with suppress(OSError):  # stderr may be the same closed pipe.
        remark(message, "red")
    sys.exit(status)


def _abandon_output() -> None:
    """Python flushes stdout at exit, which would fail again, and loudly."""
    with suppress(OSError, ValueError):
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def reported(command: Callable[P, None]) -> Callable[P, None]:
    """The same command, with no traceback for anything that a user can cause."""

    @functools.wraps(command)
    def run(*args: P.args, **kwargs: P.kwargs) -> None:
        try:
            command(*args, **kwargs)
            sys.stdout.flush()
        except Q2SError as error:
            _end(f"Error: {error}", FAILED)
        except KeyboardInterrupt:
            _end("Interrupted.", INTERRUPTED)
        except BrokenPipeError:
            _abandon_output()
            _end("Stopped: the output was closed.", PIPE_CLOSED)
        except OSError as error:
            _abandon_output()
            where = f"{error.filename}: " if error.filename else ""
            _end(f"Error: {where}{error.strerror or error}.", FAILED)

    return run
