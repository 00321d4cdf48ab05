"""Many graphs at once. A set is a folder with a graph's files and its cases."""

import os
import statistics
from collections.abc import Callable, Mapping
from dataclasses import asdict, astuple, dataclass
from pathlib import Path
from typing import Any

from q2s.errors import SourceError
from q2s.evaluation.cases import Case
from q2s.evaluation.comparison import outcomes_dict
from q2s.evaluation.honesty import Honesty, honesty_of
from q2s.evaluation.scoring import Outcome, Scores, summarise

CASES_FILE = "cases.jsonl"


def find_sets(folder: Path) -> list[Path]:
    """The folder itself if it is a set, else the sets in it, in the byte order of their names."""
    try:
        if (folder / CASES_FILE).is_file():
            return [folder]
        found = [each for each in folder.iterdir() if (each / CASES_FILE).is_file()]
    except OSError as error:
        raise SourceError(f"Cannot read {error.filename}: {error.strerror}.") from None
    return sorted(found, key=lambda each: os.fsencode(each.name))


@dataclass(frozen=True)
class Group:
    """One ranking's outcomes on several graphs, by the graph's name."""

    graphs: Mapping[str, list[Outcome]]

    @property
    def outcomes(self) -> list[Outcome]:
        return [each for outcomes in self.graphs.values() for each in outcomes]

    def scores(self, wanted: Callable[[Case], bool] = lambda _: True) -> Scores:
        """The mean over the graphs that have some of the wanted cases, so that each graph counts alike."""
        parts = (summarise([each for each in graph if wanted(each.case)]) for graph in self.graphs.values())
        scored = [astuple(each) for each in parts if each.cases]
        if not scored:
            return summarise([])
        cases, *means = zip(*scored, strict=True)
        return Scores(sum(cases), *map(statistics.fmean, means))

    def by_graph(self) -> dict[str, Scores]:
        return {name: summarise(outcomes) for name, outcomes in self.graphs.items()}

    def by_kind(self) -> dict[str, Scores]:
        def of(kind: str) -> Scores:
            return self.scores(lambda case: case.kind == kind)

        kinds = {each.case.kind for each in self.outcomes if each.case.has_answer}
        return {kind: of(kind) for kind in sorted(kinds)}

    def plain_and_analytic(self) -> dict[str, Scores]:
        return {
            "plain": self.scores(lambda case: not case.is_analytic),
            "analytic": self.scores(lambda case: case.is_analytic),
        }

    def honesty(self) -> Honesty:
        return honesty_of(self.outcomes)

    def to_dict(self) -> dict[str, Any]:
        return {
            **asdict(self.scores()),
            **{name: asdict(scores) for name, scores in self.plain_and_analytic().items()},
            "kinds": {kind: asdict(scores) for kind, scores in self.by_kind().items()},
            "honesty": asdict(self.honesty()),
            "graphs": {name: outcomes_dict(outcomes) for name, outcomes in self.graphs.items()},
        }
