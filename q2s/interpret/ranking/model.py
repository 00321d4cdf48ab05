"""The fitted weights. `python -m benchmarks.fitting` writes `weights.json`, and `docs/ranking.md` says how."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache, cached_property
from pathlib import Path

from q2s.interpret.ranking.features import Features

WEIGHTS_FILE = Path(__file__).with_name("weights.json")
#: A reading's odds are exp(-cost * this). The weights are fitted to it, and so keep their declared unit.
SHARPNESS = 1.5


@dataclass(frozen=True)
class Model:
    """Each part maps a feature's name to its weight."""

    #: For `Features`. One that is missing keeps the weight that it was declared with.
    search: Mapping[str, float] = field(default_factory=dict)
    #: For the observations of a whole reading, and for the signs that the first is right or that none can be.
    reranking: Mapping[str, float] = field(default_factory=dict)
    confidence: Mapping[str, float] = field(default_factory=dict)
    absence: Mapping[str, float] = field(default_factory=dict)

    @cached_property
    def features(self) -> Features:
        return Features(self.search)


@cache
def fitted() -> Model:
    return Model(**json.loads(WEIGHTS_FILE.read_text(encoding="utf-8")))
