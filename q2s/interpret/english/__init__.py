"""Every English word and rule, in and out. Code outside this package uses only the names exported here."""

from q2s.interpret.english import notes
from q2s.interpret.english.derived_names import other_names, other_words, sources
from q2s.interpret.english.element_names import (
    AGE,
    BEGINNING,
    ENDING,
    is_code,
    is_kind,
    is_life_event,
    unit_size,
)
from q2s.interpret.english.grammar.analysis import analyse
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
    coined_from,
    everydayness,
    is_compound,
    is_everyday,
    is_grammar,
    is_ordinary,
    is_proper,
    synonyms,
)
from q2s.interpret.english.quantities import UNITS, is_age, is_size
from q2s.interpret.english.typed import read_keywords, unhyphenated
from q2s.interpret.english.voice import voice
from q2s.interpret.english.words import (
    ARTICLES,
    FILLERS,
    IRREGULAR_PLURALS,
    SKIPPABLE,
    TOPIC_MARKERS,
    is_light,
    is_plural,
    mutual,
    plural,
    root,
    singular,
)
from q2s.interpret.english.writing.columns import headings
from q2s.interpret.english.writing.naming import class_name
from q2s.interpret.english.writing.statements import denial, explanation, told_apart

__all__ = [
    "AGE",
    "ARTICLES",
    "BEGINNING",
    "ENDING",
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
    "analyse",
    "class_name",
    "coined_from",
    "commonness",
    "cosines",
    "denial",
    "everydayness",
    "explanation",
    "headings",
    "is_age",
    "is_code",
    "is_compound",
    "is_everyday",
    "is_grammar",
    "is_kind",
    "is_life_event",
    "is_light",
    "is_ordinary",
    "is_plural",
    "is_proper",
    "is_size",
    "known",
    "lemmas",
    "links",
    "mutual",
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
    "unhyphenated",
    "unit_size",
    "usual_part",
    "vectors",
    "voice",
]
