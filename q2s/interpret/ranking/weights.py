"""The default ranking's whole model. A reading costs the sum of the weights that apply to it.

The unit is one relation that the user did not name. Only differences matter: a weight says how long a
detour is worth taking to avoid it.
"""

from collections.abc import Iterable
from dataclasses import dataclass


@dataclass(frozen=True)
class Weights:
    # How well words match a value.
    #: Each value. Prefers one long match to several short ones, and a schema word to a value.
    value: float = 0.6
    #: Times the share of the value's words that were not typed.
    partial: float = 1.2
    reordered: float = 0.3
    #: A word in another form than the value has it.
    inflected: float = 0.7
    #: A word found only in the bracketed qualifier of a name.
    qualifier: float = 0.6
    #: A value that is a further name rather than the label.
    alias: float = 0.25
    #: A value that is no name at all.
    not_a_name: float = 0.45
    #: All the values that hold the words, over the best single one.
    any_value: float = 0.35
    #: A name that Wikipedia gives, and the data does not.
    wikipedia: float = 0.3
    #: A word somewhere in a long text, and each further one; after "about", each costs only `topic`.
    long_text: float = 2.0
    more_text: float = 1.7
    topic: float = 0.3
    #: A match that runs across a comma, or consists of small words only.
    strained: float = 0.8
    #: For each halving of an individual's triples below 1,000.
    obscure: float = 0.07

    # How well words match the schema.
    name: float = 0.1
    #: Another form of the word: "wrote" for writer.
    derived: float = 0.15
    synonym: float = 0.55
    #: A word of the element's comment only.
    noted: float = 1.3
    #: Each word of the element's name that was not typed.
    unsaid: float = 0.35

    # Both.
    #: Each edit of a corrected word.
    typo: float = 1.0
    #: Any guess at a word that is there as typed.
    needless: float = 0.5
    #: The start of a word, or one half of a compound.
    prefix: float = 0.9
    #: Words joined or parted.
    respaced: float = 0.1

    # Words left out.
    #: A word that matches well. It bounds how long a path may grow to take the word in.
    dropped: float = 6.5
    #: What a word's own poor match takes off that, as a share of the match's cost.
    doubtful: float = 0.8
    dropped_light: float = 0.5

    # The tree.
    hop: float = 1.0
    #: A hop into or out of a link node.
    link_hop: float = 0.5
    named_hop: float = 0.35
    #: A relation read against the way that the words put it.
    against: float = 0.7
    #: An unnamed hop that finds few individuals, falling with the logarithm of their number.
    thin: float = 0.25
    #: An unnamed hop to a class that the tree already has. A named one is free of it.
    repeat: float = 0.8
    #: A plural reached by a relation that few of its class have: the cities of a country are not its capital.
    rare: float = 1.5
    #: Leaving a document unasked; half as much for arriving at one. Documents mention nearly everything, so they
    #: would otherwise be the shortest way between any two things.
    hearsay: float = 1.5
    #: A branch that ends in a bare class or relation, not in a value.
    open_end: float = 0.6
    #: A branch or a superlative that rules nothing out.
    idle: float = 0.7
    #: "and" read as "or".
    and_as_or: float = 1.6

    # Word order.
    #: Each word, up to two, that stands between two parts being joined.
    gap: float = 0.35
    #: A class word taken to describe a name that it does not stand beside, or in the plural.
    apart: float = 1.6
    #: A superlative applied to something other than the noun after it.
    misplaced: float = 1.2

    # Comparisons and superlatives.
    #: A measure that the words only imply, and each place further down the adjective's list.
    implied: float = 0.3
    less_apt: float = 0.15
    #: Any measure at all, where none fits the adjective.
    guessed: float = 1.8

    # What is answered.
    #: The answers are not what the head noun or the question word asks for.
    off_focus: float = 1.7
    wrong_kind: float = 0.5
    #: One answer where a plural was asked for.
    lone: float = 0.2
    #: The answer is a thing that the user typed, though they typed more.
    echo: float = 0.5
    #: The last hop was not asked for.
    aimless: float = 1.6
    #: The answers are nameless link nodes, and the link was not asked about.
    link_answer: float = 0.9
    #: "How many" answered by counting rather than by a stored number.
    counted: float = 0.6
    #: One of a few individuals that the words fit equally.
    singled_out: float = 1.8

    def obscurity(self, prominence: float | None) -> float:
        """The charge for an individual, or for the holders of a value that is no name."""
        return self.obscure * max(10 - (5 if prominence is None else prominence), 0)


#: What each weight is shown under when a cost is explained.
Part = tuple[str, float]


def total(parts: Iterable[Part]) -> float:
    return sum([cost for _, cost in parts])


#: Readings that cost this much more than the best are not worth showing.
MARGIN = 7.0
#: Units of work, each a microsecond or two, after which a search returns what it has.
WORK_BUDGET = 200_000
