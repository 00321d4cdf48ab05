"""Keyword search for RDF graphs.

>>> import q2s
>>> reading = q2s.open("demo").interpret("physics, warsaw")[0]
>>> reading.answers[0].label
'Marie Curie'

The names exported here are the public interface. Every module below is private, but for `q2s.model`.
"""

from q2s import startup  # noqa: F401

# isort: split
from q2s import model
from q2s.errors import ParseError, Q2SError, QueryError, SourceError, StorageError
from q2s.index.lessons import Lesson
from q2s.index.wikipedia.enrichment import Enrichment
from q2s.interpret.completion import Suggestion
from q2s.knowledge_base import RANKINGS, KnowledgeBase
from q2s.opening import build, open
from q2s.results.answers import Answers
from q2s.results.browsing.entity import Entity, Links
from q2s.results.browsing.info import Info
from q2s.results.evidence import Evidence
from q2s.results.facets import Facet, Facets
from q2s.results.naming import Answer
from q2s.results.readings import Match, Reading, Readings
from q2s.results.snippets import Snippet
from q2s.results.tables.table import Table
from q2s.updates.report import Update

__version__ = "0.1.0"

__all__ = [
    "RANKINGS",
    "Answer",
    "Answers",
    "Enrichment",
    "Entity",
    "Evidence",
    "Facet",
    "Facets",
    "Info",
    "KnowledgeBase",
    "Lesson",
    "Links",
    "Match",
    "ParseError",
    "Q2SError",
    "QueryError",
    "Reading",
    "Readings",
    "Snippet",
    "SourceError",
    "StorageError",
    "Suggestion",
    "Table",
    "Update",
    "build",
    "model",
    "open",
]
