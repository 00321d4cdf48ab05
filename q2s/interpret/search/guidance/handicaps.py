"""What is added to a move's outlook, though never to a reading's cost.

The least that a reading can cost is far below what it does cost, and ruling out everything in between would be most
of a search's work. With handicaps the search stops sooner, and now and then misses a cheaper tree. Raising any of them
trades the same: less work for more such misses, which `python -m benchmarks.fitting.pruning` counts.
"""

from typing import NamedTuple


class Handicaps(NamedTuple):
    #: For each phrase still to come, since attaching one is seldom free.
    phrase: float = 0.25
    #: For a tree whose words stand in one, two, or three and more separate stretches.
    stretches: tuple[float, float, float] = (0.0, 0.2, 2.0)
    #: For an unnamed hop out of a link node, and for the first, the second, or a later one in a row.
    strays: tuple[float, float, float, float] = (0.0, 0.1, 0.3, 3.0)
    #: For an unnamed hop from a tree without any value or comparison.
    ungrounded: float = 0.4
    #: Times the square of the number of cursors that already have the same words. It makes the search a beam that
    #: is as wide as the doubt about the first reading.
    crowding: float = 0.02
    #: A search with fewer words than this has few sets of them, and can afford a beam that is wider in proportion.
    short: float = 6
    #: In that number, what a move counts as whether or not it brings a cursor, and what an empty cursor does.
    attempt: float = 0.05
    empty: float = 2.0


#: With these the search is A*, and finds the cheapest reading if its budget lasts.
EXACT = Handicaps(0.0, (0.0, 0.0, 0.0), (0.0, 0.0, 0.0, 0.0), 0.0, 0.0)
