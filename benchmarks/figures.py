"""The rows of the report: our figure, the others', their ratio and the target."""

import operator
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from statistics import geometric_mean, median
from typing import Literal, NamedTuple

from benchmarks.contest import Contest

_TESTS = {">=": operator.ge, ">": operator.gt, "<=": operator.le, "<": operator.lt}


class Target(NamedTuple):
    sign: Literal[">=", ">", "<=", "<"]
    bound: float
    #: Whether it bounds the ratio or our own figure.
    on_ratio: bool = True


@dataclass(frozen=True)
class Row:
    name: str
    unit: str
    ours: float
    others: dict[str, float] = field(default_factory=dict)
    ratio: float | None = None
    target: Target | None = None
    note: str = ""

    @property
    def _judged(self) -> float | None:
        return self.ours if self.target and not self.target.on_ratio else self.ratio

    @property
    def met(self) -> bool | None:
        """None where there is no target, or nothing to hold against it."""
        if self.target is None or self._judged is None:
            return None
        return bool(_TESTS[self.target.sign](self._judged, self.target.bound))

    @property
    def margin(self) -> float | None:
        """How many times better than the target. Under 1 is short of it."""
        if self.target is None or not self._judged:
            return None
        share = self._judged / self.target.bound
        return share if ">" in self.target.sign else 1 / share


def relative(name: str, unit: str, ours: float, other: str, theirs: float, target: Target | None) -> Row:
    """Our figure as a multiple of another."""
    return Row(name, unit, ours, {other: theirs}, ours / theirs, target)


def against_peers(
    name: str, contests: Sequence[Contest], form: str, mean: Target | None, worst: Target | None
) -> list[Row]:
    """The geometric mean of our lead over each question's faster peer, and the question with the least lead."""
    leads = [(each.best / median(each.ours[form]), each) for each in contests if each.best is not None]
    unequal = any(each.unequal for each in contests)
    if unequal or not leads:
        ours = geometric_mean(median(each.ours[form]) for each in contests)
        return [
            Row(name, "ms", 1e3 * ours, target=mean, note="answers differ" if unequal else "no peer answered")
        ]

    def row(title: str, chosen: list[tuple[float, Contest]], target: Target | None, note: str) -> Row:
        others = {}
        for peer in chosen[0][1].peers:
            times = [seconds for _, each in chosen if (seconds := each.peers[peer].seconds) is not None]
            if times:
                others[peer] = 1e3 * geometric_mean(times)
            for status in ("timed out", "refused"):
                if count := sum(each.peers[peer].status == status for _, each in chosen):
                    note += f"; {peer} {status} on {count}"
        ours = geometric_mean(median(each.ours[form]) for _, each in chosen)
        return Row(title, "ms", 1e3 * ours, others, geometric_mean(lead for lead, _ in chosen), target, note)

    slower = sum(lead < 1 for lead, _ in leads)
    rows = [row(name, leads, mean, f"{len(leads)} of {len(contests)} compared; slower on {slower}")]
    if worst:
        least = min(leads, key=lambda each: each[0])
        rows.append(row(f"{name}, worst", [least], worst, least[1].name))
    return rows


def _number(value: float) -> str:
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"


def _cells(row: Row) -> tuple[str, ...]:
    target = ""
    if row.target:
        target = f"{row.target.sign} {_number(row.target.bound)} {'x' if row.target.on_ratio else row.unit}"
    return (
        row.name,
        f"{_number(row.ours)} {row.unit}",
        ", ".join(f"{name} {_number(value)}" for name, value in row.others.items()),
        "" if row.ratio is None else f"{_number(row.ratio)} x",
        target,
        {True: "yes", False: "NO", None: "?" if row.target else ""}[row.met],
        row.note,
    )


def table(rows: Iterable[Row]) -> str:
    lines = [("", "q2s", "against", "ratio", "target", "met", ""), *map(_cells, rows)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    return "\n".join("  ".join(map(str.ljust, line, widths)).rstrip() for line in lines)
