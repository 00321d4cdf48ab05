"""How much the choices of preferred readings take off the cost of a reading that makes them again.

Each word gains for itself, so a reading gains nothing by cutting a phrase in two. No choice is made dearer for
having lost once, since the rest of that search is often why it lost.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from q2s.index.lessons import Choice, Lessons
from q2s.interpret.lessons.choices import stemmed


class _Weights(NamedTuple):
    #: Times the share of a word's lessons that made the choice.
    habit: float
    #: Times how unlikely the search found it, up to 1; and only if all the word's lessons agree.
    correction: float


#: By a choice's aspect. More lets a lesson overturn a clearer first reading, rightly or not. A word of a property's
#: own name, such as "name", means another property in each search, so habit counts for nothing there.
_WEIGHTS = {
    "stands for": _Weights(1.0, 0.5),
    "names": _Weights(0.0, 0.4),
    "role": _Weights(0.0, 0.5),
    "way": _Weights(0.3, 0.5),
    "measures": _Weights(0.0, 1.0),
    "value": _Weights(0.4, 0.7),
    "value of": _Weights(0.4, 0.7),
    "kind": _Weights(0.4, 0.7),
}


def by_word(choice: Choice) -> Iterator[Choice]:
    """A choice for each of its stems. A word that asked for a property stands for it from then on."""
    aspect = "stands for" if choice.aspect == "asks for" else choice.aspect
    return (Choice(each, aspect, choice.meaning) for each in stemmed(choice.words).split())


def gains_of(lessons: Lessons) -> dict[Choice, float]:
    """The keys are as `by_word` gives them."""
    made, surprise, taught = Counter[Choice](), defaultdict[Choice, float](float), Counter[str]()
    for lesson in lessons:
        chances = {each: vote.expected for vote in lesson._votes for each in by_word(vote.choice)}
        taught.update({choice.words for choice in chances})
        made.update(chances.keys())
        for choice, chance in chances.items():
            surprise[choice] += 1 - chance
    gains = {}
    for choice, times in made.items():
        if weights := _WEIGHTS.get(choice.aspect):
            share = times / taught[choice.words]
            gains[choice] = weights.habit * share + weights.correction * min(surprise[choice], 1) * (
                share == 1
            )
    return gains
