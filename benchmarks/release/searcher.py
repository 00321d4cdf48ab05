"""One timed keyword search, in terms that every version of q2s understands.

As a script it runs on whichever version is on the path, so it imports nothing else of the benchmark:

    searcher.py build INDEX FILE...
    searcher.py search INDEX       reads [keywords, warm-up] as JSON lines, and writes a `Timing` for each
"""

import functools
import gc
import json
import sys
from time import perf_counter, process_time
from typing import NamedTuple

import q2s

READINGS = PAGE = 10


class Timing(NamedTuple):
    seconds: float
    cpu_seconds: float
    readings: int
    cut_short: bool


def empty_caches() -> None:
    for each in gc.get_objects():
        if type(each) is functools._lru_cache_wrapper and each.__module__.startswith(("q2s", "summarizer")):
            each.cache_clear()


def search(kb: q2s.KnowledgeBase, keywords: str) -> Timing:
    """What a user sees: each reading's sentence and count, and the first page of the first reading."""
    start, cpu = perf_counter(), process_time()
    readings = kb.interpret(keywords, READINGS)
    listed = [(reading.explanation, len(reading.answers)) for reading in readings]
    if readings:
        readings[0].answers[:PAGE]
    return Timing(perf_counter() - start, process_time() - cpu, len(listed), readings.cut_short)


def main(task: str, index: str, *files: str) -> None:
    if task == "build":
        q2s.build(files, index)
        return
    kb = q2s.open(index)
    print(json.dumps(q2s.__file__), flush=True)
    for keywords, warm_up in map(json.loads, sys.stdin):
        empty_caches()
        search(kb, warm_up)
        print(json.dumps(search(kb, keywords)), flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
