"""Every feature of the default ranking. The unit of cost is one relation that the user did not name."""

from collections.abc import Mapping

from q2s.interpret.ranking.feature import Feature
from q2s.interpret.ranking.match_features import MatchFeatures


class Features(MatchFeatures):
    #: Each word of the element's name that was not typed.
    unsaid = Feature(0.35)

    # Words left out.
    #: A word that matches well. It bounds how long a path may grow to take the word in.
    dropped = Feature(6.5)
    #: What a word's own poor match takes off that, as a share of the match's cost.
    doubtful = Feature(0.8)
    dropped_light = Feature(0.5)

    # The tree.
    hop = Feature(1.0)
    #: A hop into or out of a link node.
    link_hop = Feature(0.5)
    named_hop = Feature(0.35)
    #: A relation read against the way that the words put it.
    against = Feature(0.7)
    #: An unnamed hop that finds few individuals, falling with the logarithm of their number.
    thin = Feature(0.25)
    #: An unnamed hop to a class that the tree already has. A named one is free of it.
    repeat = Feature(0.8)
    #: A plural reached by a relation that few of its class have: the cities of a country are not its capital.
    rare = Feature(1.5)
    #: Leaving a document unasked; half as much for arriving at one. Documents mention nearly everything, so they
    #: would otherwise be the shortest way between any two things.
    hearsay = Feature(1.5)
    #: A branch that ends in a bare class or relation, not in a value.
    open_end = Feature(0.6)
    #: A branch or a superlative that rules nothing out.
    idle = Feature(0.7)
    #: "and" read as "or".
    and_as_or = Feature(1.6)

    # Word order.
    #: Each word, up to two, that stands between two parts being joined.
    gap = Feature(0.35)
    #: A class word taken to describe a name that it does not stand beside, or in the plural.
    apart = Feature(1.6)
    #: A superlative applied to something other than the noun after it.
    misplaced = Feature(1.2)

    # Comparisons and superlatives.
    #: A measure that the words only imply, and each place further down the adjective's list.
    implied = Feature(0.3)
    less_apt = Feature(0.15)
    inapt = Feature(1.0)
    #: Any measure at all, where none fits the adjective.
    guessed = Feature(1.8)

    # What is answered.
    #: The answers are not what the head noun or the question word asks for.
    off_focus = Feature(1.7)
    wrong_kind = Feature(0.5)
    #: One answer where a plural was asked for.
    lone = Feature(0.2)
    #: The answer is a thing that the user typed, though they typed more.
    echo = Feature(0.5)
    #: The last hop was not asked for.
    aimless = Feature(1.6)
    #: The answers are nameless link nodes, and the link was not asked about.
    link_answer = Feature(0.9)
    #: "How many" answered by counting rather than by a stored number.
    counted = Feature(0.6)

    def __init__(self, weights: Mapping[str, float] | None = None) -> None:
        for name, weight in (weights or {}).items():
            setattr(self, name, Feature(weight, name=name))
