"""Every English word and rule, in and out. Code outside this package uses only the names exported here."""

from q2s.interpret.english.derived_names import sources
from q2s.interpret.english.lexicon import commonness, lemmas, parts_of_speech, usual_part
from q2s.interpret.english.quantities import ADJECTIVES, DIMENSIONS, UNITS
from q2s.interpret.english.typed import read_keywords
from q2s.interpret.english.words import (
    ARTICLES,
    COMPOUNDS,
    FILLERS,
    IRREGULAR_PLURALS,
    SKIPPABLE,
    TOPIC_MARKERS,
    is_everyday,
    is_light,
    is_plural,
    plural,
    root,
    singular,
    synonyms,
)

__all__ = [
    "ADJECTIVES",
    "ARTICLES",
    "COMPOUNDS",
    "DIMENSIONS",
    "FILLERS",
    "IRREGULAR_PLURALS",
    "SKIPPABLE",
    "TOPIC_MARKERS",
    "UNITS",
    "commonness",
    "is_everyday",
    "is_light",
    "is_plural",
    "lemmas",
    "parts_of_speech",
    "plural",
    "read_keywords",
    "root",
    "singular",
    "sources",
    "synonyms",
    "usual_part",
]
