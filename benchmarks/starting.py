"""Opening an index, and `q2s search` as a whole process. The files are in the system's cache."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

import q2s
from benchmarks.contest import timed
from benchmarks.release.versions import Version

OPENINGS = 25
#: How often each search is timed as a process.
ROUNDS = 2
#: One search of each length from one word to six, as are those drawn for LUBM.
DEMO_SEARCHES = (
    "curie",
    "physics warsaw",
    "chemistry born germany",
    "marie curie birth city",
    "peace prize birth country poland",
    "person birth country france physics prize",
)


def time_opening(*indexes: Path) -> list[list[float]]:
    """The seconds for each index. They take turns, so that a busy moment weighs on all alike."""
    rounds = [[timed(partial(q2s.open, index)) for index in indexes] for _ in range(OPENINGS)]
    return [list(seconds) for seconds in zip(*rounds, strict=True)]


def time_processes(*commands: tuple[Version, object, Sequence[str]]) -> list[list[float]]:
    """The seconds of each version on its source, for each of its searches, in turns."""

    def run(at: int) -> list[float]:
        return [
            timed(partial(version.run, "-m", "q2s", "search", source, searches[at]))
            for version, source, searches in commands
        ]

    # The first round indexes the demo and compiles modules.
    turns = range(min(len(searches) for _, _, searches in commands))
    rounds = [run(at) for _ in range(1 + ROUNDS) for at in turns][len(turns) :]
    return [list(seconds) for seconds in zip(*rounds, strict=True)]
