"""The weights under which the right readings are likeliest.

A reading's chance is proportional to exp(-cost). The loss is the negative logarithm of the right readings' share,
once with the whole cost and once with the search's part alone, which has to find them first. Search weights stay
at or above 0 and are drawn towards those declared; the others are drawn towards 0.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

import numpy as np
from scipy.optimize import minimize
from scipy.sparse import csr_matrix

from benchmarks.fitting.collecting import Example, Option
from q2s.interpret.ranking.features import Features
from q2s.interpret.ranking.model import SHARPNESS, Model
from q2s.interpret.search.omissions import NEVER_IDLE
from summarizer.arrays import Floats

#: How hard weights are drawn back. Harder is steadier on unseen graphs, and learns less.
SEARCH_PULL, OBSERVED_PULL, SIGNS_PULL = 30.0, 30.0, 10.0
#: The search's own loss, against the whole cost's.
SEARCH_SHARE = 0.5
#: An observation must tell right from wrong on this many graphs to get a weight, and a smaller weight is dropped.
LEAST_GRAPHS, LEAST_WEIGHT = 4, 0.01
#: About this share of the cases cannot be got right fairly. It bounds what one of them can pull.
UNFAIR = 0.1
LEAST_SHARE = 0.3
#: What a group's cases weigh. Native graphs have far fewer cases than Spider, and matter at least as much.
GROUP_WEIGHTS = {
    "spider-training": 1.0,
    "published": 3.0,
    "older": 3.0,
    "written": 3.0,
    "packaged-training": 3.0,
}
#: No graph weighs more than this many of its cases would.
MOST_CASES = 70
#: Weights that no loss here can judge: a reading without answers is never among the options.
FIXED = ("empty", "dropped_unmatched")


def case_weights(examples: Sequence[Example]) -> Floats:
    sizes = Counter((each.group, each.set_name) for each in examples)
    return np.array(
        [
            GROUP_WEIGHTS[each.group] * min(MOST_CASES / sizes[each.group, each.set_name], 1)
            for each in examples
        ]
    )


def _matrix(rows: Sequence[Mapping[str, float]], names: Sequence[str]) -> csr_matrix:
    columns = {name: at for at, name in enumerate(names)}
    kept = [[(columns[name], value) for name, value in row.items() if name in columns] for row in rows]
    cells = np.array([cell for row in kept for cell in row], float).reshape(-1, 2)
    starts = np.cumsum([0, *map(len, kept)])
    return csr_matrix((cells[:, 1], cells[:, 0].astype(np.int32), starts), shape=(len(rows), len(names)))


def _without_luck(options: Sequence[Option]) -> list[Option]:
    """On a small graph a reading can leave out a name and still be right. It teaches nothing, so it goes."""
    lost = [sum(each.search.get(name, 0) for name in (*NEVER_IDLE, "dropped_comparison")) for each in options]
    least = min((words for words, each in zip(lost, options, strict=True) if each.is_right), default=0)
    return [each for words, each in zip(lost, options, strict=True) if not each.is_right or words == least]


def _telling(examples: Sequence[Example]) -> list[str]:
    """The observations that the best right and the best wrong reading differ in, on enough graphs."""
    graphs: defaultdict[str, set[str]] = defaultdict(set)
    for example in examples:
        right = next(each for each in example.options if each.is_right)
        for wrong in [each for each in example.options if not each.is_right][:3]:
            for name in right.observed.keys() ^ wrong.observed.keys():
                graphs[name].add(example.set_name)
    return sorted(name for name, seen in graphs.items() if len(seen) >= LEAST_GRAPHS)


def _minimum(
    loss: Callable[[Floats], tuple[float, Floats]],
    start: Floats,
    bounds: Sequence[tuple[float | None, float | None]] | None,
) -> Floats:
    found: Floats = minimize(
        loss, start, jac=True, method="L-BFGS-B", bounds=bounds, options={"maxiter": 60}
    ).x
    return found


class Ranker:
    """Some examples as matrices, from which weights can be fitted on any part and tried on any other."""

    def __init__(self, examples: Sequence[Example]) -> None:
        examples = [replace(each, options=_without_luck(each.options)) for each in examples]
        self.examples = [each for each in examples if len({option.is_right for option in each.options}) == 2]
        options = [option for each in self.examples for option in each.options]
        self._declared, self._observations = Features.declared(), _telling(self.examples)
        self._search = _matrix([each.search for each in options], list(self._declared))
        self._observed = _matrix([each.observed for each in options], self._observations)
        self._right = np.array([each.is_right for each in options])
        self._sizes = np.array([len(each.options) for each in self.examples])
        self._starts, self._weights = self._sizes.cumsum() - self._sizes, case_weights(self.examples)

    def _loss(self, costs: Floats, weights: Floats) -> tuple[float, Floats]:
        """The loss, and its slope by each option's cost."""
        odds = np.exp(np.minimum.reduceat(costs, self._starts).repeat(self._sizes) - costs)
        chances = odds / np.add.reduceat(odds, self._starts).repeat(self._sizes)
        right = np.add.reduceat(chances * self._right, self._starts)
        slopes = (
            chances
            * (self._right - right.repeat(self._sizes))
            * (weights / (right + UNFAIR)).repeat(self._sizes)
        )
        return float(-weights @ np.log(right + UNFAIR)), slopes

    def fit(self, uses: Callable[[Example], bool] = lambda _: True) -> Model:
        weights, count = self._weights * [uses(each) for each in self.examples], len(self._declared)
        prior = np.array([each.weight for each in self._declared.values()])
        # A feature whose values are large is held more tightly, so that each may move a cost about as far.
        firmness = SEARCH_PULL * np.maximum(
            self._search.power(2).sum(0).A1 / np.maximum(self._search.getnnz(0), 1), 1
        )

        def loss(both: Floats) -> tuple[float, Floats]:
            search, observed = both[:count], both[count:]
            alone = SHARPNESS * (self._search @ search)
            whole, slopes = self._loss(alone + SHARPNESS * (self._observed @ observed), weights)
            own, own_slopes = self._loss(alone, weights)
            pulls = firmness * (search - prior), OBSERVED_PULL * observed
            value = whole + SEARCH_SHARE * own + (pulls[0] @ (search - prior) + pulls[1] @ observed) / 2
            by_search = SHARPNESS * (self._search.T @ (slopes + SEARCH_SHARE * own_slopes)) + pulls[0]
            return float(value), np.concatenate(
                [by_search, SHARPNESS * (self._observed.T @ slopes) + pulls[1]]
            )

        # A weight keeps a share of its start, since a move that is free would be made without end.
        bounds = [
            (each.weight, each.weight) if name in FIXED else (each.weight * LEAST_SHARE, None)
            for name, each in self._declared.items()
        ]
        start = np.concatenate([prior, np.zeros(len(self._observations))])
        found = _minimum(loss, start, [*bounds, *[(None, None)] * len(self._observations)]).round(3).tolist()
        observed = zip(self._observations, found[count:], strict=True)
        return Model(
            dict(zip(self._declared, found[:count], strict=True)),
            {name: weight for name, weight in observed if abs(weight) >= LEAST_WEIGHT},
        )


def is_right_under(model: Model, example: Example) -> bool:
    """Whether a model would put a right one of the collected options first."""
    declared = Features.declared()

    def cost(search: Mapping[str, float], observed: Mapping[str, float]) -> float:
        own = sum(value * model.search.get(name, declared[name].weight) for name, value in search.items())
        return own + sum(value * model.reranking.get(name, 0.0) for name, value in observed.items())

    return (
        bool(example.options)
        and min(example.options, key=lambda each: cost(each.search, each.observed)).is_right
    )


def fit_logistic(examples: Sequence[Example], holds: Callable[[Example], bool]) -> dict[str, float]:
    """The weights of the signs under which `holds` is likeliest."""
    names = sorted({name for each in examples for name in each.signs})
    signs, weights = _matrix([each.signs for each in examples], names), case_weights(examples)
    truth = np.array([holds(each) for each in examples], float)

    def loss(found: Floats) -> tuple[float, Floats]:
        scores = signs @ found
        value = weights @ (np.logaddexp(0, scores) - truth * scores) + SIGNS_PULL * (found @ found) / 2
        return float(value), signs.T @ (weights * (1 / (1 + np.exp(-scores)) - truth)) + SIGNS_PULL * found

    best = minimize(loss, np.zeros(len(names)), jac=True, method="L-BFGS-B").x
    return dict(zip(names, best.round(3).tolist(), strict=True))
