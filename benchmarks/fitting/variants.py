"""Further training cases made from given ones: as bare keywords, and changed so that they have no answer."""

import json
import random
import re
from dataclasses import replace

from q2s.evaluation.cases import Case
from q2s.interpret import english
from q2s.interpret.keywords import first_of, last_of
from q2s.interpret.mentions import Mention, SchemaMention, ValueMention
from q2s.interpret.reranking.outcome import Outcome
from q2s.semplore.model.json_form import from_json, to_json
from q2s.semplore.model.query import OneOf
from q2s.semplore.model.select import subjects_of
from summarizer.rack import OWN_NAME

#: Small words that people type even among keywords.
_KEPT = frozenset("how per by or and with between than to at when where who both".split())
#: Things and attributes of everyday life, of which few graphs know any one.
_STRANGERS = (
    "Mongolia, Rembrandt, Tasmania, Albert Einstein, Kilimanjaro, Lisbon, Volvo, Nairobi, Marie Curie, Patagonia,"
    " Beethoven, Helsinki, Jane Austen, Madagascar, Lufthansa, Kyoto"
).split(", ")
_ATTRIBUTES = (
    "salary, height, colour, religion, ticket price, shoe size, weather, nickname, treatment, melting point, mascot,"
    " recipe, warranty, blood type, hobby, rainfall, licence, opening hours"
).split(", ")
#: Other values tried in a value's place.
_TRIES = 8


def as_keywords(case: Case) -> Case | None:
    """A question without its request and its small words, in lower case."""
    words = english.read_keywords(case.keywords)
    sentence = english.analyse(words)
    kept = [word.typed for at, word in enumerate(words) if sentence.content >> at & 1 or word.plain in _KEPT]
    return (
        replace(case, keywords=" ".join(kept).lower()) if words[-1].sentence == 0 and len(kept) < 9 else None
    )


def _swapped(case: Case, outcome: Outcome, mention: Mention, text: str) -> str:
    words = outcome.context.sentence.words
    first, last = words[first_of(mention.mask)], words[last_of(mention.mask)]
    start, end = case.keywords.index(first.typed, first.start), case.keywords.index(last.typed, last.start)
    return (
        case.keywords[:start]
        + (text.lower() if case.keywords.islower() else text)
        + case.keywords[end + len(last.typed) :]
    )


def _emptying_value(outcome: Outcome, value: ValueMention, rng: random.Random) -> str | None:
    """Another value of the same attribute and class, under which the first reading has no answers."""
    context = outcome.context
    core = context.index.core
    query = json.dumps(to_json(subjects_of(outcome.distinct[0].reading.query())))
    old, owners = json.dumps(to_json(value.values)), core.postings.of(value.attribute, True)
    kinds = context.index.rack.kinds_of(owners.reached(value.ids))
    for _ in range(_TRIES * 4 if old in query and len(owners.sources) else 0):
        other = int(rng.choice(owners.sources))
        text = core.dictionary.text(other)
        if (
            re.fullmatch(r"[A-Za-z][\w ]{2,30}", text)
            and context.index.rack.kinds_of(owners.targets_of(other)) == kinds
        ):
            new = json.dumps(to_json(OneOf([core.dictionary.term(other)])))
            if not len(context.evaluator.ids(subjects_of(from_json(query.replace(old, new))))):
                return text
    return None


def without_answers(case: Case, outcome: Outcome, rng: random.Random) -> Case | None:
    """A case whose first reading is right, with a value or the attribute asked for swapped so that none is."""
    first, text = outcome.distinct[0].reading, outcome.context.index.core.text
    values = [each for each in first.cursor.mentions if isinstance(each, ValueMention) and each.is_whole]
    values = [
        each for each in values if each.attribute != OWN_NAME and not outcome.context.sentence.negations
    ]
    asked = [each for each, role in first.cursor.uses if role == "values" and isinstance(each, SchemaMention)]
    if first.form == "yes or no" or outcome.context.sentence.ors or case.keywords.isupper():
        return None
    swap: tuple[Mention, str] | None = None
    if values and (other := _emptying_value(outcome, values[0], rng)):
        swap = values[0], other
        if first.form == "count":
            return replace(case, keywords=_swapped(case, outcome, *swap), targets=(("0",),))
    elif values and first.form != "count" and rng.random() < 0.5:
        swap = values[0], rng.choice(_STRANGERS)
    elif asked and rng.random() < 0.5:
        swap = asked[0], rng.choice(_ATTRIBUTES)
    if swap is None:
        return None
    names, last = outcome.context.names, swap[1].lower().split()[-1]
    if swap[1] in _STRANGERS + _ATTRIBUTES and (
        len(text.holding(last)) or any(not parts for parts in names.senses(last).values())
    ):
        return None
    return Case(case.id, _swapped(case, outcome, *swap), "none", ())
