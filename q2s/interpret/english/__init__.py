"""Every English word and rule, in and out. Code outside this package uses only the names exported here."""

from q2s.interpret.english import notes
from q2s.interpret.english.derived_names import other_names, other_words, sources
from q2s.interpret.english.lexicon import (
    Link,
    Vectors,
    commonness,
    cosines,
    known,
    lemmas,
    links,
    parts_of_speech,
    usual_part,
    vectors,
)
from q2s.interpret.english.lexicon.table import Kind
from q2s.interpret.english.lexicon.usage import (
    SHORT_HEADS,
    SHORT_NAMES,
    YES_AND_NO,
    everydayness,
    is_compound,
    is_everyday,
    is_grammar,
    is_ordinary,
    is_proper,
    synonyms,
)
from q2s.interpret.english.quantities import ADJECTIVES, DIMENSIONS, UNITS
from q2s.interpret.english.typed import read_keywords
from q2s.interpret.english.words import (
    ARTICLES,
    FILLERS,
    IRREGULAR_PLURALS,
    SKIPPABLE,
    TOPIC_MARKERS,
    is_light,
    is_plural,
    plural,
    root,
    singular,
)
from q2s.interpret.english.writing.naming import class_name
from q2s.interpret.english.writing.statements import denial, explanation, told_apart
from q2s.interpret.english.writing.tables import headings

__all__ = [
    "ADJECTIVES",
    "ARTICLES",
    "DIMENSIONS",
    "FILLERS",
    "IRREGULAR_PLURALS",
    "SHORT_HEADS",
    "SHORT_NAMES",
    "SKIPPABLE",
    "TOPIC_MARKERS",
    "UNITS",
    "YES_AND_NO",
    "Kind",
    "Link",
    "Vectors",
    "class_name",
    "commonness",
    "cosines",
    "denial",
    "everydayness",
    "explanation",
    "headings",
    "is_compound",
    "is_everyday",
    "is_grammar",
    "is_light",
    "is_ordinary",
    "is_plural",
    "is_proper",
    "known",
    "lemmas",
    "links",
    "notes",
    "other_names",
    "other_words",
    "parts_of_speech",
    "plural",
    "read_keywords",
    "root",
    "singular",
    "sources",
    "synonyms",
    "told_apart",
    "usual_part",
    "vectors",
]
