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
from benchmarks.quality import cache, packaged
from q2s.evaluation.cases import Case, read_cases, with_targets
from q2s.evaluation.sets import CASES_FILE, find_sets
from q2s.index.cache import DEMO

REPORTING = "spider-reporting"
GROUPS = ("spider-training", REPORTING, "published", "older")
#: Further cases on the graphs of those groups, to fit weights to.
WRITTEN = "written"
PACKAGED_TRAINING, PACKAGED_REPORTING = "packaged-training", "packaged-reporting"
#: These groups are used only when asked for by name.
FURTHER_GROUPS = (WRITTEN, PACKAGED_TRAINING, PACKAGED_REPORTING)
#: Nothing is fitted to these groups, and only their totals are ever shown.
HELD_OUT = (REPORTING, PACKAGED_REPORTING)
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


def _shared_sets(shared: Path, kept: Path) -> list[BenchmarkSet]:
    benchmarks = shared / "benchmarks"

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
    return sets


def list_sets(
    groups: Collection[str] = GROUPS, shared: Path = SHARED, cache_folder: Path | None = None
) -> list[BenchmarkSet]:
    """The sets of some groups. Packaged graphs are fetched now; nothing is built until a set is used."""
    kept = cache_folder or cache.default_folder()
    needs_shared = set(groups) - {PACKAGED_TRAINING, PACKAGED_REPORTING}
    sets = [each for each in _shared_sets(shared, kept) if each.group in groups] if needs_shared else []
    for graph in packaged.read_manifest():
        if graph.group in groups:
            cases = packaged.MANIFEST.with_name(f"{graph.name}.jsonl")
            sets.append(BenchmarkSet(graph.name, graph.group, graph.files(kept), (cases,), kept))
    return sets
