"""Writes the word table. Nothing in it is random, and it sees no benchmark.

pip install wordfreq==3.1.1 torch transformers; apt install wordnet-base
python -m benchmarks.lexicon [--wordnet /usr/share/wordnet] [--cache FOLDER]
"""

import argparse
import math
import tempfile
from collections import defaultdict
from pathlib import Path

import numpy as np

from benchmarks.lexicon.embedding import word_vectors
from benchmarks.lexicon.wordnet import WordNet
from q2s.interpret.english.lexicon import table
from q2s.interpret.english.lexicon.table import Kind
from summarizer.words import split_words

# These trade the table's size for its reach. All are on the Zipf scale.
#: A word that the dictionary lacks is listed from here, and has a vector from there.
_LISTED, _LISTED_VECTOR = 2.5, 3.7
#: A dictionary word has a vector from here, and may be a link's target from there.
_VECTOR, _TARGET = 2.3, 2.7
#: A phrase is listed if each of its words is this common.
_PHRASE = 3.6
#: A word this common says nothing in a definition.
_EMPTY = 5.6
#: Links that are rarer, in bits, are left out.
_RAREST = dict.fromkeys(Kind, 10.0) | {Kind.BROADER: 6.0, Kind.NARROWER: 5.0, Kind.DEFINING: 2.5}


def _commonness() -> dict[str, float]:
    from wordfreq import get_frequency_dict

    shares = get_frequency_dict("en", "large")
    return {
        word: math.log10(share) + 9 for word, share in shares.items() if word.isascii() and word.isalpha()
    }


def _vocabulary(wordnet: WordNet, zipf: dict[str, float]) -> list[str]:
    words = {
        word for word, each in zipf.items() if each >= _LISTED or (each >= 1.3 and wordnet.readings(word))
    }
    for phrase, senses in wordnet.uses.items():
        tokens = phrase.split()
        if 1 < len(tokens) <= 3 and all(zipf.get(token, 0) >= _PHRASE for token in tokens):
            common = any(key[0] < 2 and not wordnet.is_name(phrase, key) for key in senses)
            linked = (
                other for other, kind, _ in wordnet.links(phrase) if kind in (Kind.SYNONYM, Kind.SAME_NAME)
            )
            if any(other != phrase and (common or other in words) for other in linked):
                words.add(phrase)
    words |= {base for word in words for base, _ in wordnet.readings(word)}
    return sorted(word for word in words if len(word) <= table.LONGEST and split_words(word) == word.split())


def _links(word: str, wordnet: WordNet, zipf: dict[str, float]) -> list[tuple[str, Kind, float]]:
    chances: dict[tuple[str, Kind], float] = {}
    for other, kind, chance in wordnet.links(word) if word in wordnet.uses else ():
        if " " in other:
            wanted = kind in (Kind.SYNONYM, Kind.SAME_NAME, Kind.PERTAINS)
        else:
            wanted = _TARGET <= zipf.get(other, 0) <= (_EMPTY if kind == Kind.DEFINING else 9)
        if wanted and other != word:
            chances[other, kind] = min(chances.get((other, kind), 0) + chance, 1)
    found = [(other, kind, -math.log2(chance)) for (other, kind), chance in sorted(chances.items())]
    return [each for each in found if each[2] <= _RAREST[each[1]]]


def build(wordnet: WordNet, cache: Path) -> table.Table:
    zipf = _commonness()
    words = _vocabulary(wordnet, zipf)
    ids = {word: at for at, word in enumerate(words)}
    entries, links, bases = np.zeros(len(words), table.ENTRY), [], {}
    for at, word in enumerate(words):
        readings = wordnet.readings(word)
        whole = sum(readings.values())
        parts: dict[int, float] = defaultdict(float)
        lemmas: dict[str, float] = defaultdict(float)
        for (base, key), uses in readings.items():
            parts[key[0]] += uses
            lemmas[base] += uses
        named = sum(uses for (base, key), uses in readings.items() if wordnet.is_name(base, key))
        own = [(base, Kind.LEMMA, math.log2(whole / uses)) for base, uses in lemmas.items()]
        own.sort(key=lambda link: link[2])
        links += [
            (ids[other], kind, round(rarity * table.RARITY_STEPS))
            for other, kind, rarity in (own if set(lemmas) != {word} else []) + _links(word, wordnet, zipf)
            if other in ids
        ]
        share = round(100 * named / whole) if whole else 100
        usual = max(parts, key=parts.__getitem__, default=0)
        steps = round(zipf.get(word, 0) * table.ZIPF_STEPS)
        entries[at] = steps, sum(1 << part for part in parts), usual, share, -1, len(links)
        base = own[0][0] if own else word
        if zipf.get(base, 0) >= (_VECTOR if share < 100 else _LISTED_VECTOR) and len(base) > 2:
            bases[at] = base
    embedded = sorted(set(bases.values()))
    entries["vector"][list(bases)] = np.searchsorted(embedded, list(bases.values()))
    print(f"{len(words):,} entries, {len(links):,} links, {len(embedded):,} vectors", flush=True)
    assert len(embedded) < 1 << 15
    spelt = np.array(words, f"S{table.LONGEST}")
    return table.Table(spelt, entries, np.array(links, table.LINK), word_vectors(embedded, cache))


def main() -> None:
    parser = argparse.ArgumentParser(description="Make the word table that ships with q2s.")
    parser.add_argument(
        "--wordnet", type=Path, default=Path("/usr/share/wordnet"), help="WordNet 3.0's files"
    )
    parser.add_argument("--cache", type=Path, help="keeps the models' vectors between runs")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        built = build(WordNet(arguments.wordnet), arguments.cache or Path(scratch))
    for name, array in built._asdict().items():
        np.save(table.FOLDER / f"{name}.npy", array)


if __name__ == "__main__":
    main()
