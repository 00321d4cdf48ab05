"""The benchmark's sets, for the scorer and for scripts that fit weights.

for each in list_sets(["spider-training"]):
    kb = each.open()
    for case in each.cases():
        right = [is_right(reading, case) for reading in kb.interpret(case.keywords)]
"""

import json
from collections.abc import Collection
from dataclasses import dataclass, replace
from pathlib import Path

from filelock import FileLock

import q2s
from benchmarks.quality import cache
from q2s.evaluation.cases import Case, read_cases, with_targets
from q2s.evaluation.sets import CASES_FILE, find_sets
from q2s.index.cache import DEMO

#: Nothing is fitted to this group, and none of its cases is ever shown.
REPORTING = "spider-reporting"
GROUPS = ("spider-training", REPORTING, "published", "older")
#: Further cases on the graphs of the other groups, to fit weights to. It is used only when asked for by name.
WRITTEN = "written"
SHARED = cache.ROOT.parent / "shared"

_OWN_CASES = Path(__file__).parents[1] / "cases"
_OLDER = {
    "mondial": ["mondial.nt.gz"],
    "music": ["music.ttl.gz", "music_schema.ttl"],
    "lubm": ["lubm1.nt.gz", "univ-bench.owl"],
    "geography": ["geography.owl"],
    "stw": ["stw-skos.ttl.gz"],
}


@dataclass(frozen=True)
class BenchmarkSet:
    name: str
    group: str
    files: tuple[Path, ...]
    case_files: tuple[Path, ...]
    cache_folder: Path

    def open(self) -> q2s.KnowledgeBase:
        return cache.open_cached(self.files, self.cache_folder)

    def cases(self) -> list[Case]:
        """All the cases, with their answers. Those found by SPARQL are cached, as that loads the whole graph."""
        cases = [case for file in self.case_files for case in read_cases(file)]
        if not any(case.lacks_targets for case in cases):
            return cases
        digest = cache.digest(self.files + self.case_files)
        kept = cache.version_folder(self.cache_folder) / f"{digest}-answers.json"
        with FileLock(kept.with_suffix(".lock")):
            if not kept.exists():
                resolved = with_targets(cases, self.open())
                kept.write_text(json.dumps([(case.targets, case.rows) for case in resolved]))
            answers = json.loads(kept.read_text())
        return [
            replace(case, targets=tuple(map(tuple, targets)), rows=tuple(map(tuple, rows)))
            for case, (targets, rows) in zip(cases, answers, strict=True)
        ]


def list_sets(
    groups: Collection[str] = GROUPS, shared: Path = SHARED, cache_folder: Path | None = None
) -> list[BenchmarkSet]:
    """The sets of some groups. Nothing is read or built until a set is used."""
    kept, benchmarks = cache_folder or cache.default_folder(), shared / "benchmarks"

    def of_folder(folder: Path, group: str) -> BenchmarkSet:
        files = tuple(sorted(each for each in folder.iterdir() if each.name != CASES_FILE))
        return BenchmarkSet(folder.name, group, files, (folder / CASES_FILE,), kept)

    sets = [
        of_folder(folder, "spider-training" if number % 3 else REPORTING)
        for number, folder in enumerate(find_sets(benchmarks / "spider"), 1)
    ]
    sets += [of_folder(folder, "published") for folder in find_sets(benchmarks / "published")]
    for name, files in _OLDER.items():
        own = _OWN_CASES / f"{name}.jsonl"
        cases = own if own.exists() else benchmarks / own.name
        sets.append(BenchmarkSet(name, "older", tuple(shared / "data" / f for f in files), (cases,), kept))
    demo_cases = DEMO / CASES_FILE, _OWN_CASES / "demo-holdout.jsonl"
    sets.append(BenchmarkSet("demo", "older", (DEMO / "nobel.ttl.gz",), demo_cases, kept))
    sets += [
        replace(each, group=WRITTEN, case_files=(written,))
        for each in sets
        if each.group != REPORTING and (written := _OWN_CASES / "training" / f"{each.name}.jsonl").exists()
    ]
    return [each for each in sets if each.group in groups]
