"""What must be settled before the package's slow imports. Importing this module settles it.

The `q2s` command spends most of a search's time importing the package, before any of its own code runs. Only the
command's own process is tuned here; a program that uses the library keeps its settings.
"""

import atexit
import gc
import os
import signal
import sys
from importlib.util import find_spec

#: What a shell reports for SIGINT.
INTERRUPTED = 130
#: New objects between two looks for cycles. Imports make a third as many and no garbage, and looking them over at
#: Python's usual pace takes a sixth of a search's time. With more, a large build would hold its garbage longer.
_FEW_COLLECTIONS = 500_000
_usual_collections = gc.get_threshold()
_skips_teardown = False


def shadowing(package: str) -> str | None:
    """A message if Python would import something else in place of a package that is installed beside q2s."""
    ours = os.path.join(os.path.dirname(os.path.dirname(__file__)), package, "__init__.py")
    if package in sys.modules:
        found = getattr(sys.modules[package], "__file__", None)
    else:
        found = spec.origin if (spec := find_spec(package)) else None
    if not found or not os.path.isfile(ours) or os.path.realpath(found) == os.path.realpath(ours):
        return None
    found = found.removesuffix(f"{os.sep}__init__.py")
    return (
        f"{found} hides the package `{package}`, which is part of q2s. "
        "Rename it, or run q2s from another folder."
    )


def _is_command() -> bool:
    """Whether this process is `q2s` or `python -m q2s`, and not a program that uses the library."""
    if sys.argv[:1] == ["-m"]:
        # Python has not yet put the module in `argv`, but it stands just before the same arguments here.
        return sys.orig_argv[-len(sys.argv)] in ("q2s", "-mq2s")
    return bool(sys.argv) and os.path.basename(sys.argv[0]) in ("q2s", "q2s.exe")


def _end_quietly_on_interrupt() -> None:
    """A library that is interrupted in its import may raise any error, or report one and go on."""

    def end(*_: object) -> None:
        os.write(2, b"Interrupted.\n")
        os._exit(INTERRUPTED)

    def report(unraisable: "sys.UnraisableHookArgs") -> None:
        (end if unraisable.exc_type is KeyboardInterrupt else sys.__unraisablehook__)(unraisable)

    def interrupt(number: int, frame: object) -> None:
        sys.excepthook, sys.unraisablehook = end, report
        raise KeyboardInterrupt

    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, interrupt)


def resume_collecting() -> None:
    """For a command that may run long. What was imported is never looked over."""
    if gc.get_threshold()[0] == _FEW_COLLECTIONS:
        gc.freeze()
        gc.set_threshold(*_usual_collections)


def skip_teardown() -> None:
    """For a command that has succeeded and flushed its output: at exit, leave freeing every object to the system."""
    global _skips_teardown
    _skips_teardown = True


def _leave() -> None:
    if _skips_teardown:
        os._exit(0)


if _is_command():
    _end_quietly_on_interrupt()
    gc.set_threshold(_FEW_COLLECTIONS)
    # Exit handlers run last to first, so those of the libraries still do.
    atexit.register(_leave)
    # Starting NumPy's threads for linear algebra costs more than they would save on our small products.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
if _message := shadowing("summarizer"):
    raise SystemExit(f"Error: {_message}") if _is_command() else ImportError(_message, name="summarizer")
