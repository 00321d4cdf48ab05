"""How many of a table's aliases find their individual first, without and with enrichment.

python -m benchmarks.wikipedia_names GRAPH TABLE CLASS [--cases CASES]
"""

import argparse
import tempfile
from pathlib import Path

from rdflib import RDF

import q2s
from q2s.evaluation.cases import read_cases, with_targets
from q2s.evaluation.scoring import judge, summarise
from q2s.index.wikipedia.enrichment import enrich
from q2s.rdf.terms import Term
from summarizer.words import iri_name


def with_table(kb: q2s.KnowledgeBase, table: Path) -> q2s.KnowledgeBase:
    with tempfile.TemporaryDirectory() as cache:
        return q2s.KnowledgeBase(enrich(kb._index.stored, table, cache=cache)[0], None)


def aliases_of(kb: q2s.KnowledgeBase, table: Path, concept: str) -> list[tuple[str, Term]]:
    """Each alias, other than the title itself, of a title that is the label of a member of the class."""
    members = (s for s, p, o in kb.triples() if p == RDF.type and iri_name(o) == concept)
    find = kb._index.core.dictionary.find
    labelled = {kb._state.labels.label(find(member)): member for member in members}
    rows = (line.split("\t") for line in table.read_text(encoding="utf-8").splitlines())
    return [(alias, labelled[title]) for title, alias in rows if title in labelled and alias != title]


def misses(kb: q2s.KnowledgeBase, aliases: list[tuple[str, Term]]) -> list[str]:
    """The aliases for which the first reading's first answer is something else, each with that reading."""
    missed = []
    for alias, meant in aliases:
        try:
            readings = kb.interpret(alias, 1)
        except q2s.QueryError as error:
            missed.append(f"{alias}: {error}")
            continue
        if not readings or readings[0].answers[0].term != meant:
            missed.append(f"{alias}: {readings[0].explanation if readings else 'no reading'}")
    return missed


def tqp(kb: q2s.KnowledgeBase, cases: Path) -> float:
    return summarise([judge(kb, case, "default") for case in with_targets(read_cases(cases), kb)]).tqp


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("graph", type=Path)
    parser.add_argument("table", type=Path, help="title<TAB>alias")
    parser.add_argument("concept", help="the name of the class whose members the titles are")
    parser.add_argument("--cases", type=Path, help="keyword cases, whose TQP is compared too")
    given = parser.parse_args()
    plain = q2s.build(given.graph)
    aliases = aliases_of(plain, given.table, given.concept)
    if not aliases:
        parser.error(f"no title in {given.table} is the label of a {given.concept}")
    print(f"{len(aliases):,} aliases of {len({meant for _, meant in aliases})} individuals")
    for name, kb in (("plain", plain), ("enriched", with_table(plain, given.table))):
        missed = misses(kb, aliases)
        found = len(aliases) - len(missed)
        score = f", TQP {tqp(kb, given.cases):.2f}" if given.cases else ""
        print(f"{name}: {found:,} first ({found / len(aliases):.1%}){score}")
    print("Missed when enriched:", *missed, sep="\n  ")


if __name__ == "__main__":
    main()
