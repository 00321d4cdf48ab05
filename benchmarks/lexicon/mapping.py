"""How often the tables and columns of a Spider case's gold SQL get a mention, and what else does.

    python -m benchmarks.lexicon.mapping [--shared FOLDER] [--sample N] [--without SOURCE...] [--misses]

Only the databases that are not kept for reporting are read.
"""

import argparse
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import ExitStack
from pathlib import Path
from typing import Any
from unittest.mock import patch

import numpy as np

from benchmarks.quality.running import sample
from benchmarks.quality.sets import list_sets
from q2s.interpret import english
from q2s.interpret.mapping.schema_names import NameMatcher
from q2s.interpret.mentions import SchemaMention
from q2s.interpret.ranking.features import Features
from q2s.view.routes import Routes

_SENSES = "q2s.interpret.mapping.senses"
#: For each source, the functions that are made to find nothing.
SOURCES: dict[str, dict[str, Any]] = {
    "vectors": {
        "q2s.interpret.english.vectors": lambda words: np.zeros((len(words), 1), np.float32),
        "q2s.interpret.english.vector": lambda _: np.zeros(1, np.float32),
    },
    "wordnet": {"q2s.interpret.english.links": lambda *_: ()},
    "list": {"q2s.interpret.english.synonyms": lambda _: []},
    "shorthand": {
        f"{_SENSES}.finder.unglued": lambda _: {},
        f"{_SENSES}.finder.abbreviates": lambda *_: False,
    },
    "rewordings": {f"{_SENSES}.rewording._ways": lambda *_: ()},
}


def _local(iri: str) -> str:
    return re.split("[/#]", iri)[-1].removeprefix("ref-").lower()


def _gold(sql: str) -> tuple[set[str], set[str]]:
    """The identifiers in a query: those that a question must put in words, and all."""
    bare = re.sub(r"""".*?"|'.*?'""", " ", sql.lower())
    said = re.sub(r"\b(on|and) [\w.]+\s*=\s*t\d\.\w+|group by [\w.]+|join \w+", " ", bare)
    return set(re.findall(r"\w+", said)), set(re.findall(r"\w+", bare))


def _judge(sql: str, names: set[str], found: list[SchemaMention]) -> Iterator[tuple[str, str]]:
    needed, allowed = _gold(sql)
    yield "cases", ""
    for name in sorted(needed & names):
        mine = [each for each in found if _local(each.element.iri) == name]
        first = any(
            all(
                other.cost >= each.cost or _local(other.element.iri) in allowed
                for other in found
                if other.mask == each.mask and other.is_class == each.is_class
            )
            for each in mine
        )
        yield from (("needed", name), ("first" if first else "later" if mine else "missed", name))
    yield from (("wrong", "") for each in found if _local(each.element.iri) not in allowed)


def measure(shared: Path, size: int, misses: bool) -> dict[str, Counter[str]]:
    counts: dict[str, Counter[str]] = {"synonyms": Counter(), "plain": Counter()}
    for chosen in list_sets(["spider-training"], shared):
        index = chosen.open()._index
        matcher, schema = NameMatcher(index, Routes(index), Features()), index.rack.schema
        names = {_local(each.iri) for each in (*schema.classes.values(), *schema.properties.values())}
        cases = chosen.cases()
        for wording, counted in counts.items():
            for case in sample([each for each in cases if (each.wording or "plain") == wording], size, 0):
                found = matcher.mentions(english.analyse(english.read_keywords(case.keywords)))
                outcomes = list(_judge(case.sql, names, found))
                counted.update(outcome for outcome, _ in outcomes)
                if misses and (missed := [name for outcome, name in outcomes if outcome == "missed"]):
                    print(wording, chosen.name, missed, case.keywords)
    return counts


def main() -> None:
    parser = argparse.ArgumentParser(description="Measure how typed words are mapped to a schema.")
    parser.add_argument("--shared", type=Path, default=Path("../shared"), help="holds benchmarks/")
    parser.add_argument("--sample", type=int, default=12, help="questions of each wording and database")
    parser.add_argument("--without", nargs="*", default=[], choices=SOURCES)
    parser.add_argument("--misses", action="store_true", help="list the cases with an element unmentioned")
    arguments = parser.parse_args()
    with ExitStack() as stack:
        for name, stand_in in (each for source in arguments.without for each in SOURCES[source].items()):
            stack.enter_context(patch(name, stand_in))
        counts = measure(arguments.shared, arguments.sample, arguments.misses)
    for wording, each in counts.items():
        print(
            f"{wording}: {each['cases']} cases, {1 - each['missed'] / each['needed']:.1%} mentioned, "
            f"{each['first'] / each['needed']:.1%} first, {each['wrong'] / each['cases']:.1f} wrong a case"
        )


if __name__ == "__main__":
    main()
