"""What an index holds beside its graph, and an export carries in triples of its own: aliases and lessons."""

from collections.abc import Iterable, Sequence

from q2s.index.lessons import Lesson, Lessons, lesson_from, lesson_text
from q2s.index.storage import Stored
from q2s.index.wikipedia.alias_table import ALIAS_KEY, Alias, alias_from, alias_triple, with_aliases
from q2s.rdf.terms import text_of
from q2s.semplore.vocabulary import NAMESPACE

Carried = Alias | Lesson

_LESSON_KEY = f"<{NAMESPACE}lesson>"
#: The predicates of such triples.
CARRIERS = (ALIAS_KEY, _LESSON_KEY)


def carrying_triple(carried: Carried) -> tuple[str, str, str]:
    if isinstance(carried, Alias):
        return alias_triple(carried)
    return _LESSON_KEY, _LESSON_KEY, f'"{lesson_text(carried)}"'


def carried_by(predicate: str, key: str) -> Carried | None:
    """What the object of such a triple holds, if anything."""
    return alias_from(key) if predicate == ALIAS_KEY else lesson_from(text_of(key))


def aliases_among(carried: Iterable[Carried]) -> list[Alias]:
    return [each for each in carried if isinstance(each, Alias)]


def lessons_among(carried: Iterable[Carried]) -> Lessons:
    return tuple(each for each in carried if isinstance(each, Lesson))


def with_carried(stored: Stored, carried: Sequence[Carried]) -> Stored:
    """A new index with what its sources carried. The lessons wait among its facts for `take_lessons`."""
    if lessons := lessons_among(carried):
        stored = stored._replace(facts={**stored.facts, "lessons": lessons})
    return with_aliases(stored, aliases_among(carried))


def take_lessons(stored: Stored) -> Lessons:
    lessons: Lessons = stored.facts.pop("lessons", ())
    return lessons
