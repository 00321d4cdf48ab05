"""q2s against Oxigraph, Virtuoso, rdflib, an earlier release and its own targets: `python -m benchmarks [PART...]`.

The targets are set for LUBM(50). The exit status is 1 if engines disagree, whatever the times. Needs Linux.
"""

import argparse
import json
import os
import platform
import signal
import sys
import tempfile
from dataclasses import asdict, is_dataclass
from importlib.metadata import version
from pathlib import Path
from time import perf_counter

from benchmarks import figures, largest, plot, virtuoso
from benchmarks.figures import Row
from benchmarks.parts import DEFAULT_PARTS, Run
from benchmarks.quality.sets import SHARED
from benchmarks.release import real_graphs, versions
from benchmarks.workspace import Disagreement, Workspace, say

DEFAULT_ONTOLOGY = SHARED / "data" / "univ-bench.owl"
PEERS = ("Virtuoso", "Oxigraph", "rdflib")
#: rdflib joins by default only up to this many universities.
RDFLIB_UNIVERSITIES = 1


def _options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    add = parser.add_argument
    add("parts", nargs="*", metavar="PART", help=f"any of {', '.join(DEFAULT_PARTS)} (default: all)")
    add("--universities", type=int, default=50, metavar="N", help="8 give a million triples (default: 50)")
    add(
        "--largest",
        type=int,
        nargs="?",
        const=largest.UNIVERSITIES,
        metavar="N",
        help=f"stream LUBM({largest.UNIVERSITIES}), or LUBM(N), into an index, and search it",
    )
    add(
        "--memory",
        default=largest.MEMORY,
        metavar="SIZE",
        help="the budget of that build (default: %(default)s)",
    )
    add("--reuse-largest", action="store_true", help="only search it, if --work holds it from an earlier run")
    add("--peers", nargs="*", choices=PEERS, help="default: Virtuoso and Oxigraph, and rdflib on LUBM(1)")
    add("--work", type=Path, help="keep data and stores here for the next run (default: a temporary folder)")
    add(
        "--out",
        type=Path,
        default=Path(__file__).with_name("results"),
        help="for the JSON and the plot (default: benchmarks/results)",
    )
    add("--runs", type=int, default=1, help="loads by each engine (default: 1)")
    add("--searches", type=int, default=5, help="keyword searches of each length (default: 5)")
    add("--seed", type=int, default=0, help="draws the searches")
    add("--limit", type=float, default=10, help="a peer's seconds for one question (default: 10)")
    add("--ontology", type=Path, default=DEFAULT_ONTOLOGY, help="LUBM's univ-bench.owl")
    add(
        "--shared",
        type=Path,
        default=SHARED,
        help="holds the real graphs: data/large and benchmarks/published",
    )
    add("--graphs", nargs="+", metavar="NAME", help="only these real graphs, such as geonames or pizza")
    add(
        "--sample",
        type=float,
        default=1 / 3,
        help="the share of the published graphs' cases (default: a third)",
    )
    add("--load-seconds", type=float, default=30, metavar="S", help="the load test's length (default: 30)")
    options = parser.parse_args()
    if unknown := set(options.parts) - set(DEFAULT_PARTS):
        parser.error(f"there is no part {unknown.pop()!r}. Choose from: {', '.join(DEFAULT_PARTS)}")
    for name in ("universities", "largest", "runs", "searches", "limit", "sample", "load_seconds"):
        if (value := getattr(options, name)) is not None and value <= 0:
            parser.error(f"--{name.replace('_', '-')} must be above 0")
    if not options.ontology.is_file():
        parser.error(f"no ontology at {options.ontology}. Give the path of univ-bench.owl with --ontology.")
    chosen = options.parts or (() if options.largest else DEFAULT_PARTS)
    options.parts = [part for part in DEFAULT_PARTS if part in chosen]
    if options.peers is None:
        options.peers = PEERS if options.universities <= RDFLIB_UNIVERSITIES else PEERS[:2]
    compares = {"build", "turtle", "queries", "analytic", "keywords"} & set(options.parts)
    if compares and "Virtuoso" in options.peers and not virtuoso.is_installed():
        parser.error("install Debian's virtuoso-opensource-7-bin, or do without it: --peers Oxigraph")
    if "real" in options.parts and not (options.shared / "data" / "large").is_dir():
        parser.error(
            f"no real graphs in {options.shared}. Give their folder with --shared, or name other parts."
        )
    return options


def _real_graphs(options: argparse.Namespace) -> list[real_graphs.Graph]:
    if "real" not in options.parts:
        return []
    graphs = real_graphs.list_graphs(options.shared, min(options.sample, 1), options.seed)
    names = [each.name for each in graphs]
    if unknown := set(options.graphs or ()) - set(names):
        sys.exit(f"There is no real graph {unknown.pop()!r}. Choose from: {', '.join(names)}")
    return [each for each in graphs if each.name in (options.graphs or names)]


def _plain(value: object) -> object:
    """JSON values, with the names of records' fields."""
    if is_dataclass(value) and not isinstance(value, type):
        return _plain(asdict(value))
    if hasattr(value, "_asdict"):
        return _plain(value._asdict())
    if isinstance(value, dict):
        return {key: _plain(each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(each) for each in value]
    return str(value) if isinstance(value, Path) else value


def _report(options: argparse.Namespace, run: Run, rows: list[Row]) -> None:
    title = f"LUBM({options.universities if options.parts else options.largest}), {os.cpu_count()} cores"
    print(f"\n{title}. A ratio with a lower bound is the other's time over ours; else ours over the other's.")
    print(figures.table(rows))
    for contest in run.contests:
        for peer, outcome in contest.peers.items():
            if outcome.detail:
                print(f"{peer} {outcome.status}: {contest.name} ({contest.delivery}): {outcome.detail}")
    results = {
        "options": {name: value for name, value in vars(options).items() if not isinstance(value, Path)},
        "machine": {"cores": os.cpu_count(), "system": platform.platform(), "load": os.getloadavg()},
        "versions": {"python": platform.python_version()}
        | {name: version(name) for name in ("q2s", "numpy", "pyoxigraph", "rdflib")},
        "rows": [asdict(row) | {"met": row.met} for row in rows],
        "contests": run.contests,
        **run.raw,
    }
    options.out.mkdir(parents=True, exist_ok=True)
    data, picture = options.out / "results.json", options.out / "results.png"
    data.write_text(json.dumps(_plain(results), indent=1) + "\n")
    picture.unlink(missing_ok=True)
    say(f"Wrote {data}" + (f" and {picture}" if plot.draw(picture, title, rows, run.contests) else ""))


def main() -> None:
    options = _options()
    # Unwinding stops the servers and removes the temporary folder.
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(1))
    with tempfile.TemporaryDirectory(prefix="q2s-bench-") as scratch:
        space = Workspace(options.work or Path(scratch), options.ontology, options.peers)
        sizes = options.universities, options.runs, options.searches
        run = Run(space, *sizes, options.seed, options.limit, options.load_seconds, _real_graphs(options))
        steps = {part: getattr(run, part)() for part in options.parts}
        if options.largest:
            steps["largest"] = run.largest(options.largest, options.memory, options.reuse_largest)
        rows: list[Row] = []
        failures: list[str] = []
        try:
            for part, step in steps.items():
                start = perf_counter()
                try:
                    rows += step
                except versions.Unavailable as error:
                    # The other parts do not depend on this one.
                    failures.append(f"The part {part} failed. {error}")
                say(f"The part {part} took {perf_counter() - start:.0f} s")
        except (Disagreement, virtuoso.VirtuosoError) as error:
            sys.exit(str(error))
        finally:
            # A late failure should not lose the minutes before it.
            if rows:
                _report(options, run, rows)
    if any(contest.unequal for contest in run.contests):
        failures.append("The engines' answers differ, so their times were not compared.")
    if failures:
        sys.exit("\n".join(failures))


if __name__ == "__main__":
    main()
