"""The tables of docs/ranking.md: TQP under each ranking, and under the default less one technique at a time.

python -m benchmarks.quality [--shared FOLDER]
"""

import argparse
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any
from unittest.mock import patch

import q2s
from q2s.evaluation.cases import Case, read_cases, with_targets
from q2s.evaluation.scoring import Scores, judge, summarise
from q2s.index.cache import DEMO
from q2s.interpret.interpreter import Interpreter
from q2s.interpret.ranking.weights import Weights

GRAPHS = {
    "mondial": ["mondial.nt.gz"],
    "music": ["music.ttl.gz", "music_schema.ttl"],
    "lubm": ["lubm1.nt.gz", "univ-bench.owl"],
    "geography": ["geography.owl"],
    "stw": ["stw-skos.ttl.gz"],
}
OWN_CASES = Path(__file__).with_name("cases")
#: A weight that no reading can afford.
NEVER = 99.0

#: For each technique, the weights that turn it off, or the function that is made to find nothing.
TECHNIQUES: dict[str, dict[str, float] | str] = {
    "words that name the schema": "q2s.interpret.mapping.schema_names.NameMatcher.mentions",
    "comparisons and superlatives": "q2s.interpret.interpreter.find_modifiers",
    "everyday words": {"synonym": NEVER, "noted": NEVER},
    "typos and prefixes": {"typo": NEVER, "prefix": NEVER},
    "word order": {"gap": 0, "apart": 0, "misplaced": 0, "against": 0},
    "what is asked for": {
        "off_focus": 0,
        "wrong_kind": 0,
        "echo": 0,
        "link_answer": 0,
        "lone": 0,
        "aimless": 0,
    },
    "link nodes as half hops": {"link_hop": Weights.hop},
    "prominence and usual relations": {"obscure": 0, "thin": 0, "rare": 0},
    "offering a few answers one by one": {"singled_out": NEVER},
}

Sets = dict[str, tuple[q2s.KnowledgeBase, list[Case]]]


def load(shared: Path) -> Sets:
    sets: Sets = {}
    for name, files in GRAPHS.items():
        kb = q2s.build([shared / "data" / file for file in files])
        folder = OWN_CASES if (OWN_CASES / f"{name}.jsonl").exists() else shared / "benchmarks"
        sets[name] = kb, with_targets(read_cases(folder / f"{name}.jsonl"), kb)
    demo = q2s.open("demo")
    cases = read_cases(DEMO / "cases.jsonl") + read_cases(OWN_CASES / "demo-holdout.jsonl")
    return sets | {"demo": (demo, with_targets(cases, demo))}


@contextmanager
def without(sets: Sets, technique: dict[str, Any] | str) -> Iterator[None]:
    with ExitStack() as stack:
        if isinstance(technique, str):
            stack.enter_context(patch(technique, lambda *_: []))
        else:
            for kb, _ in sets.values():
                lamed = Interpreter(kb._index, replace(Weights(), **technique))
                stack.enter_context(patch.object(kb._state, "interpreter", lamed))
        yield


def score(sets: Sets, ranking: str) -> list[Scores]:
    return [summarise([judge(kb, case, ranking) for case in cases]) for kb, cases in sets.values()]


def row(title: str, cells: list[str]) -> None:
    print(f"| {title} | {' | '.join(cells)} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description="Score the rankings and the default's techniques.")
    parser.add_argument("--shared", type=Path, default=Path("../shared"), help="holds data/ and benchmarks/")
    try:
        sets = load(parser.parse_args().shared)
    except q2s.Q2SError as error:
        raise SystemExit(str(error)) from None
    header = [f"{name} ({len(cases)})" for name, (_, cases) in sets.items()]
    row("TQP", header)
    row("---", ["---:"] * len(sets))
    for ranking in ("R1", "R2", "R3"):
        row(ranking, [f"{each.tqp:.2f}" for each in score(sets, ranking)])
    default = score(sets, "default")
    row("default", [f"{each.tqp:.2f}" for each in default])
    row("default, MRR", [f"{each.mrr:.2f}" for each in default])
    row("default, right at first", [f"{each.first:.0%}" for each in default])
    print()
    row("TQP added by", list(sets))
    row("---", ["---:"] * len(sets))
    for title, technique in TECHNIQUES.items():
        with without(sets, technique):
            lamed = score(sets, "default")
        row(title, [f"{whole.tqp - part.tqp:+.2f}" for whole, part in zip(default, lamed, strict=True)])


if __name__ == "__main__":
    main()
