"""How likely each reading is to be what was meant, and whether the graph has no such thing at all.

Two logistic models look at the same signs. One gives the chance that the first reading is right, and the other
the chance that the search has no answer in this graph.
"""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from q2s.interpret.candidates import Verdict
from q2s.interpret.keywords import last_of
from q2s.interpret.ranking.feature import GUESSES, amount
from q2s.interpret.ranking.model import SHARPNESS, Model
from q2s.interpret.reranking.scoring import Scored
from q2s.interpret.search.context import Context

#: The first reading is "answered" from this confidence on. Higher is right more often, and covers fewer searches.
SURE = 0.72
#: The verdict is "none" from this chance on. Lower finds more such searches, and denies more that have answers.
ABSENT = 0.5
#: With the verdict "none", a reading without answers is what was meant unless it costs this much more than the first.
EMPTY_SLACK = 1.0
#: A reading without answers that costs this much less than the first is as telling as one can be.
_FAR = 4.0


class Judgement(NamedTuple):
    verdict: Verdict
    confidences: list[float]
    #: The chance that the graph has no answer.
    absence: float


#: Of a search without any reading.
NOTHING = Judgement("none", [], 1.0)


def _shares(readings: Sequence[Scored]) -> list[float]:
    """Each reading's chance if one of them is right."""
    odds = [math.exp(SHARPNESS * (readings[0].cost - each.cost)) for each in readings]
    return [each / sum(odds) for each in odds]


def signs(
    context: Context, readings: Sequence[Scored], empty: Scored | None, ignored: int, cut_short: bool
) -> dict[str, float]:
    """What speaks for or against the first reading. `ignored` are the words that it leaves unaccounted for."""
    sentence, omissions, first = context.sentence, context.omissions, readings[0]
    parts, cursor = first.reading.parts, first.reading.cursor
    share = _shares(readings)[0]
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
        "lead of an empty reading": min(max(lead, -_FAR), _FAR) / _FAR + 1,
    }
    return {name: float(value) for name, value in found.items() if value}


def chance(found: Mapping[str, float], weights: Mapping[str, float]) -> float:
    score = sum(value * weights.get(name, 0.0) for name, value in found.items())
    return 1 / (1 + math.exp(-min(max(score, -30), 30)))


def judge(model: Model, found: Mapping[str, float], readings: Sequence[Scored]) -> Judgement:
    """`readings` have distinct answers. The others share what the first leaves, as far as their costs say."""
    first, shares = chance(found, model.confidence), _shares(readings)
    others = min((1 - first) / max(1 - shares[0], 1e-9), first / shares[0])
    absent = chance(found, model.absence)
    verdict: Verdict = "none" if absent > max(ABSENT, first) else "answered" if first >= SURE else "doubtful"
    return Judgement(verdict, [first, *(each * others for each in shares[1:])], absent)
