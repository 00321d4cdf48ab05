"""Prints the lowest version that pyproject.toml allows of each dependency, as constraints for pip."""

import re
import tomllib
from pathlib import Path

PYPROJECT = Path(__file__).resolve().parents[1] / "pyproject.toml"


def lowest(requirement):
    """
    >>> lowest("rich[jupyter]<15,>=13.8; python_version >= '3.11'")
    'rich==13.8'
    """
    found = re.match(r"([\w.-]+)[^;]*?[>=~]=\s*([\w.]+)", requirement)
    if not found:
        raise SystemExit(f"Give {requirement} a lower bound in pyproject.toml.")
    return f"{found[1]}=={found[2]}"


if __name__ == "__main__":
    project = tomllib.loads(PYPROJECT.read_text(encoding="utf-8"))["project"]
    print("\n".join(map(lowest, project["dependencies"])))
