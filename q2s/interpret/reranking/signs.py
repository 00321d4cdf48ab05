"""What speaks for or against a search's first reading. The verdict's two models weigh these."""

import math
from collections.abc import Sequence

from q2s.interpret.keywords import last_of
from q2s.interpret.mentions import ValueMention
from q2s.interpret.ranking.feature import GUESSES, amount
from q2s.interpret.ranking.model import SHARPNESS
from q2s.interpret.reranking.scoring import Scored
from q2s.interpret.search.context import Context
from q2s.interpret.search.finishing.finished import Finished

#: A reading without answers that costs this much less than the first is as telling as one can be.
_FAR = 4.0
#: Two readings closer in cost than this are as good as tied.
_TIE = 0.15


def shares_of(readings: Sequence[Scored]) -> list[float]:
    """Each reading's chance if one of them is right."""
    odds = [math.exp(SHARPNESS * (readings[0].cost - each.cost)) for each in readings]
    return [each / sum(odds) for each in odds]


def signs(
    context: Context,
    readings: Sequence[Scored],
    ways: Sequence[Scored],
    empty: Scored | None,
    ignored: int,
    cut_short: bool,
) -> dict[str, float]:
    """What speaks for or against the first reading.

    `readings` have distinct answers, and `ways` are all the ways to those. `ignored` are the words that the first
    leaves unaccounted for.
    """
    sentence, omissions, first = context.sentence, context.omissions, readings[0]
    parts, cursor = first.reading.parts, first.reading.cursor
    share = shares_of(readings)[0]
    words, unmatched = max(sentence.content.bit_count(), 1), ignored & omissions.unmatched & ~sentence.light
    lead = first.cost - empty.cost if empty else -_FAR
    found = {
        "always": 1.0,
        "share": share,
        "odds": math.log(min(max(share, 0.02), 0.98) / (1 - min(max(share, 0.02), 0.98))),
        "cost a word": first.reading.cost / words,
        "observed a word": (first.cost - first.reading.cost) / words,
        "words": math.log(words),
        "cut short": cut_short,
        "keywords": not sentence.is_question,
        first.reading.form: 1.0,
        "words ignored": min((ignored & ~omissions.unmatched & ~sentence.light).bit_count(), 3),
        "any word ignored": bool(ignored & ~sentence.light),
        "names ignored": bool(ignored & sentence.proper),
        "numbers ignored": any(cue == "NUMBER" and ignored >> at & 1 for at, cue in enumerate(sentence.cues)),
        "share ignored": (ignored & ~sentence.light).bit_count() / words,
        "unmatched": min(unmatched.bit_count(), 3),
        "share unmatched": unmatched.bit_count() / words,
        "unmatched name": bool(unmatched & sentence.proper),
        "unmatched verb": bool(unmatched & sentence.verbs),
        "unmatched last word": bool(unmatched >> last_of(sentence.content or 1) & 1),
        "unmatched noun asked for": any(unmatched >> last_of(each) & 1 for each in sentence.asked),
        "ignored noun asked for": any(
            (ignored & ~sentence.light) >> last_of(each) & 1 for each in sentence.asked
        ),
        "guesses": min(sum(each.is_guess for each in cursor.mentions), 2),
        "guessed": min(amount(parts, "guessed", "any_date", *GUESSES), 2),
        "part of a value": min(amount(parts, "partial"), 1),
        "unnamed hops": min(amount(parts, "hop") + amount(parts, "link_hop") / 2, 4),
        "off focus": min(amount(parts, "off_focus", "unanswered", "not_yes_or_no"), 2),
        "idle": min(amount(parts, "idle", "idle_comparison", "idle_on_name"), 1),
        "only a name, with more typed": bool(cursor.name and len(cursor.mentions) == 1 and ignored),
        "no or zero": cursor.empty,
        "an empty reading is cheaper": lead > 0,
        "an empty reading is far cheaper": lead > _FAR,
        "lead of an empty reading": min(max(lead, -_FAR), _FAR) / _FAR + 1,
    }
    found |= _of_rivals(readings, ways) | _of_tree(context, first.reading, ignored)
    return {name: float(value) for name, value in found.items() if value}


def _of_rivals(readings: Sequence[Scored], ways: Sequence[Scored]) -> dict[str, float]:
    first = readings[0].reading
    pairs = zip(ways, shares_of(ways), strict=True)
    others = [each.reading for each in readings[1:]]
    lead = readings[1].cost - readings[0].cost if others else _FAR
    return {
        "share of all ways": sum(share for each, share in pairs if each.reading.key == first.key),
        "lead": min(lead, _FAR) / _FAR,
        "a tie": lead < _TIE,
        "reranked to the front": any(each.cost < first.cost for each in others),
        "another takes more words": any(each.left != first.left == each.left | first.left for each in others),
        "the second has another form": bool(others) and others[0].form != first.form,
        "the second is as large": bool(others) and len(others[0].cursor.ids) == len(first.cursor.ids),
    }


def _of_tree(context: Context, reading: Finished, ignored: int) -> dict[str, float]:
    sentence, cursor, parts = context.sentence, reading.cursor, reading.parts
    mentions = (*cursor.mentions, *(each.mention for each in reading.outputs))
    values = [each for each in mentions if isinstance(each, ValueMention)]
    lost, unused = ignored & ~sentence.light, (reading.left | context.omissions.unmatched) & sentence.content
    root = "a name" if cursor.name else "named" if cursor.head else "unnamed"
    return {
        "dearest match": min(max((each.cost for each in mentions), default=0), _FAR) / _FAR,
        "dearest part": min(max((part[2] for part in parts), default=0), _FAR) / _FAR,
        "a value is a long text": any(amount(each.parts, "long_text", "topic") for each in values),
        "least of a value": min(max((amount(each.parts, "partial") for each in values), default=0), 1) ** 2,
        "a word read as another": any(each.corrected for each in mentions),
        "a word read as a broader one": bool(amount(parts, "vaguer")),
        "no condition": not cursor.anchors,
        "no condition, with words ignored": bool(lost and not cursor.anchors),
        f"the root is {root}": 1.0,
        f"the root is {root}, with words ignored": bool(lost),
        "an unused verb, and nothing unnamed": bool(
            unused & sentence.verbs and not amount(parts, "hop", "link_hop")
        ),
        "unused light words": min((unused & sentence.light & ~sentence.hollow).bit_count(), 2),
        "ignored before a used word": bool(lost << 1 & cursor.mask),
        "ignored after a preposition": bool(lost & sentence.prepositions << 1),
        "ignored plural": bool(lost & sentence.plurals),
        "negation": bool(sentence.negations),
        "alternatives": bool(sentence.ors),
    }
