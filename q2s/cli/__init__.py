"""The `q2s` command: a thin skin over the public API, with one module a subcommand."""

import io
import sys
from typing import Any

from q2s import startup
from q2s.cli.failures import reported


def __getattr__(name: str) -> Any:
    """`app` and `COMMANDS` are made when first asked for, since importing Typer takes longer than a search."""
    if name not in ("app", "COMMANDS"):
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from q2s.cli import application

    return getattr(application, name)


def _is_plain_search(arguments: list[str]) -> bool:
    """Whether the arguments are `search SOURCE KEYWORDS`, with no option to parse."""
    # On Windows the parser also does the shell's work of expanding a path.
    is_plain = sys.platform != "win32" and not any(each.startswith("-") for each in arguments)
    return is_plain and len(arguments) > 2 and arguments[0] == "search"


def main() -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        # A label that the terminal's encoding lacks is no reason to lose the rest.
        sys.stdout.reconfigure(errors="backslashreplace")
    if _is_plain_search(sys.argv[1:]):
        from q2s.cli.readings import search_plainly

        reported(search_plainly)(sys.argv[2], sys.argv[3:])
        startup.skip_teardown()
        return
    from q2s.cli.application import app

    startup.resume_collecting()
    app(prog_name="q2s")
