"""Every feature that the search itself charges. `weights.json` has their fitted weights.

The numbers here are where fitting starts, and what it is drawn back to. Their unit is one relation that the user
did not name. To add a feature, declare it here and call it from the rule that sees it.
"""

from collections.abc import Mapping

from q2s.interpret.ranking.feature import Feature
from q2s.interpret.ranking.match_features import MatchFeatures


class Features(MatchFeatures):
    # How the words of a class's or a property's name were typed.
    #: A word of the name that was not typed: its last, one that only repeats a class, or any other.
    unsaid_head = Feature(0.7)
    unsaid_class = Feature(0.1)
    unsaid = Feature(0.35)
    #: A word of the name that stands elsewhere among the keywords: left for others, or taken along.
    said_elsewhere = Feature(0.05)
    scattered = Feature(0.2)

    # Words left out, by the best that each could have been. They bound how far a tree grows to take a word in.
    dropped_name = Feature(6.5)
    dropped_value = Feature(5.5)
    dropped_part_of_value = Feature(4.0)
    dropped_noun = Feature(4.5)
    dropped_verb = Feature(3.0)
    dropped_synonym = Feature(3.0)
    dropped_guess = Feature(2.5)
    dropped_guessed_verb = Feature(1.9)
    dropped_comparison = Feature(4.0)
    dropped_superlative = Feature(5.0)
    dropped_marker = Feature(4.0)
    dropped_weak_marker = Feature(0.5)
    #: A small word that asks for a property: "what does she *do*", "*why*".
    dropped_idiom = Feature(2.0)
    dropped_negation = Feature(6.5)
    dropped_or = Feature(3.0)
    #: A word typed before, and one such that names nothing but a relation: "a friend who is a friend of".
    dropped_repeat = Feature(0.7)
    dropped_repeated_relation = Feature(1.8)
    #: A word that often means nothing, and one such that the schema has.
    dropped_light = Feature(0.5)
    dropped_light_name = Feature(1.0)
    #: A small word within a name, and a share of a name that has no others: "The Who".
    dropped_small_word = Feature(0.5)
    dropped_small_name = Feature(6.5)
    dropped_unmatched = Feature(0.5)

    # The tree.
    hop = Feature(1.0)
    #: A hop into or out of a link node.
    link_hop = Feature(0.5)
    #: The hop from link nodes that no word names to those who hold them, as from terms of office to people.
    to_holder = Feature(0.05)
    #: The hop from a class whose name is typed in the plural to the classes below it.
    to_kinds = Feature(0.05)
    #: A time is taken to lie between the start and the end of a link.
    during = Feature(0.5)
    named_hop = Feature(0.35)
    #: A verb before "with" taken out along its relation and back, to those who did the same.
    peers = Feature(0.6)
    #: From individuals to the values of an attribute.
    read_out = Feature(0.35)
    #: To just those values that hold a word: the "ISSN" among a journal's identifiers.
    values_by_word = Feature(0.8)
    #: A relation read against the way that the words put it.
    against = Feature(0.7)
    #: An unnamed hop that finds few individuals, falling with the logarithm of their number.
    thin = Feature(0.25)
    #: An unnamed hop to a class that the tree already has, and one that turns from owners to what they own.
    repeat = Feature(0.8)
    turn = Feature(0.4)
    #: A plural reached by a relation that few of its class have: the cities of a country are not its capital.
    rare = Feature(1.5)
    #: Leaving a document unasked, and arriving at one. Documents mention nearly everything, so they would
    #: otherwise be the shortest way between any two things.
    from_document = Feature(1.5)
    to_document = Feature(0.75)
    #: A name that only deprecated things have.
    deprecated = Feature(1.0)
    #: Words taken as part of a value, though they are the whole name of something.
    outnamed = Feature(0.6)
    #: A plural taken for a broader word that is an attribute of numbers: "towns" for area.
    things_as_numbers = Feature(1.2)
    #: Each loose match or unnamed hop in a tree without answers, since nearly any misreading has none.
    shaky_empty = Feature(0.8)
    #: A class taken for words that are just another class's name.
    shadowed_class = Feature(0.9)
    #: A code or a unit taken for a word that is just another property's name: "country code" for "country".
    code_for_thing = Feature(1.5)
    #: A far-fetched guess at a property, which then only says that things have it.
    idle_guess = Feature(1.2)
    #: A yes-or-no attribute shown for a part of its name: "metal" for "is transition metal".
    part_of_flag = Feature(1.5)
    #: "The author with the most books" counted along another relation than that of being an author.
    other_count = Feature(0.8)
    #: One kind of the things that a word covers, without the others.
    one_kind = Feature(0.15)
    #: A tree that starts at a bare property, and a branch that ends in a bare class.
    bare_property = Feature(0.6)
    open_end = Feature(0.6)
    #: What rules nothing out: a branch or a bare property, a comparison, a superlative, and the superlative of
    #: one named thing.
    idle = Feature(0.7)
    idle_comparison = Feature(0.35)
    idle_superlative = Feature(0.1)
    idle_on_name = Feature(1.4)
    #: "And" read as "or", and more so where one thing can well have both; alternatives of unlike kinds;
    #: a second value sent along the path of the first.
    and_as_or = Feature(1.6)
    either_of_many = Feature(1.2)
    unlike = Feature(1.6)
    likewise = Feature(0.35)
    #: A hop that only one of two unlike alternatives can take.
    lost_branch = Feature(3.0)
    #: "And" read as "or" in spite of "both", or with one of its sides left out.
    either_for_both = Feature(1.5)
    #: "Not" with no word for what remains.
    complement = Feature(0.6)
    #: Each word before a "not" that it is taken to deny as well.
    wide_negation = Feature(0.6)
    #: "The same as X" that includes X.
    keeps_self = Feature(1.1)
    #: A tree without answers; in a question of yes or no; and a count of none on top of the first.
    empty = Feature(1.5)
    says_no = Feature(0.8)
    counts_none = Feature(1.0)

    # Word order.
    #: Each word, up to two, that stands between two parts being joined, or between a value and its attribute.
    gap = Feature(0.35)
    value_gap = Feature(0.7)
    #: A class word taken to describe a name that it does not stand beside, or in the plural; or "the X of name".
    apart = Feature(1.6)
    of_name = Feature(0.55)
    #: Two nouns with a small word between them, or two names with any, taken for one thing.
    nouns_apart = Feature(0.8)
    names_apart = Feature(1.6)
    #: The same where a verb or a preposition relates them, as in "people who live with a friend".
    related_as_one = Feature(2.3)
    #: "The X of Y" taken for the X of something that is named further on.
    far_owner = Feature(1.2)
    #: What follows "X's" taken for X itself, or for something that does not lie beyond X.
    owner_as_owned = Feature(2.0)
    misowned = Feature(0.8)
    #: "The parent of X" read as "the parent X", though a relation is called so.
    role_as_class = Feature(1.2)
    #: Such a word left out.
    dropped_role = Feature(1.0)
    #: "The title of X" read as "title X".
    asked_as_given = Feature(1.6)
    #: A superlative or a count applied to something other than the noun after it.
    misplaced = Feature(1.2)
    #: A count of what was typed before "number of", though a noun follows it.
    counts_earlier = Feature(1.5)
    #: "From X" reached by a property for where things end, or "to X" by one for where they start.
    wrong_end = Feature(1.0)
    #: A plural taken for the first part of a class's name, from further off: "phones that got calls".
    plural_modifier = Feature(1.5)

    # Measures.
    #: A measure that the words only imply; each place further down the adjective's list; and a name that has
    #: the adjective's noun but does not end in it.
    implied = Feature(0.3)
    less_apt = Feature(0.15)
    inexact_measure = Feature(0.35)
    #: "Per category" taken for any property that sorts things into a few groups.
    any_category = Feature(1.2)
    #: Any date at all, and a date of birth or death.
    any_date = Feature(0.75)
    life_date = Feature(1.05)
    #: The date on which something ended, where no word says so.
    end_date = Feature(0.4)
    #: The share of the root's kind that lacks a measure which no word names.
    sparse_measure = Feature(1.8)
    #: A comparison of things that no word names, by an attribute that named things have too.
    passed_measure = Feature(1.0)
    #: Any measure at all, where none fits the adjective.
    guessed = Feature(1.8)
    #: A measure that a neighbour has; one whose word serves another comparison too; one in another unit.
    distant_measure = Feature(0.9)
    shared_measure = Feature(0.4)
    converted = Feature(0.15)
    #: A superlative whose measure is a word that is asked for too: "the height of the highest".
    shared_superlative = Feature(0.9)
    #: A measure that is a code, such as an id; and one that is no count, before a noun for things to count.
    code_measure = Feature(1.5)
    uncounted = Feature(1.0)
    #: Counting the things that the tree came from; each step back to them; and where no word says to count those.
    tally = Feature(0.2)
    tally_step = Feature(0.15)
    tally_unnamed = Feature(0.4)
    #: A comparison with another thing, and one of two attributes of the same thing.
    relative = Feature(0.3)
    contrast = Feature(0.2)

    # What is answered.
    #: The answers are not the first phrase asked for, or leave a later one unanswered.
    off_focus = Feature(1.7)
    unanswered = Feature(0.8)
    #: They are not what "who" or "where" wants: other things, values, or numbers. Or "by" a thing that cannot act.
    wrong_kind = Feature(1.5)
    value_for_thing = Feature(0.5)
    number_for_thing = Feature(1.0)
    by_no_agent = Feature(0.5)
    #: "Who" and a verb, answered through an unnamed relation that is not called after a doer.
    no_doer = Feature(0.5)
    #: A yes or no about something other than the thing that the question starts with.
    off_subject = Feature(0.8)
    #: The values of the attribute by which their owners were found.
    own_value = Feature(0.5)
    #: "Where" answered by an attribute that is not called after a place.
    no_place = Feature(1.0)
    #: "Where is X" answered by X.
    own_place = Feature(1.2)
    #: The values of an attribute typed as a participle before a noun or a preposition: "deprecated licenses".
    participle_answer = Feature(1.2)
    #: A kind of thing itself, where the words ask for what lies under it.
    kind_for_kinds = Feature(1.8)
    #: One answer where a plural was asked for.
    lone = Feature(0.2)
    #: The answer is a thing that the user typed, though they typed more; the same where that told namesakes
    #: apart; and the later of two names.
    echo = Feature(0.5)
    echo_narrowed = Feature(0.1)
    later_name = Feature(0.15)
    #: The answer is a thing that the user typed, and a word that may ask for something else is left out.
    echo_unused = Feature(0.9)
    #: The last hop was not asked for, and the same where a word that was left out may have asked.
    aimless = Feature(1.6)
    aimless_unmatched = Feature(0.5)
    #: The answers are nameless link nodes, and the link was not asked about.
    link_answer = Feature(0.9)
    #: They have no names, unlike the things that they were reached from, and no word asked for them.
    nameless_answer = Feature(1.2)
    #: "When" answered by what is no time.
    no_time = Feature(1.0)
    #: The answers are of a kind that the graph says little about.
    slight = Feature(0.25)
    #: "How many" answered by counting things, by counting numbers, or by a stored number.
    counted = Feature(0.6)
    counted_numbers = Feature(1.2)
    stored_number = Feature(0.1)
    #: The value of a superlative rather than what has it.
    extreme_value = Feature(0.2)
    #: "Is" at the start, with no yes or no for an answer.
    not_yes_or_no = Feature(3.0)

    # Tables.
    table = Feature(0.3)
    #: A column; one that only may have been asked for, or was not; and one without any value.
    column = Feature(0.35)
    column_maybe = Feature(0.3)
    column_unasked = Feature(1.2)
    blank_column = Feature(1.5)
    #: A table with gaps, one with counts of 0, and one that leaves such rows out.
    gap_rows = Feature(0.6)
    zero_rows = Feature(0.3)
    full_rows = Feature(0.15)
    #: Each full column whose cells go with those rows.
    lost_cells = Feature(0.6)
    #: How few of the rows have anything at the end of relations that no word names.
    sparse_column = Feature(1.5)
    #: A total, and one whose word serves the column before it too.
    total = Feature(0.3)
    shared_total = Feature(0.2)
    #: "How many" answered by the sum of stored numbers, and a total of each thing's own count.
    summed_count = Feature(0.8)
    total_of_counts = Feature(0.3)
    #: A group key, a sort key, and each of them after a word such as "by" that may mean something else.
    group = Feature(0.2)
    order = Feature(0.2)
    weak_marker = Feature(0.3)
    #: "Sorted by" with the words after it taken for no key.
    no_key = Feature(0.8)
    #: Groups that are counted though no word says so, and groups that are only listed.
    implied_count = Feature(0.6)
    listed_groups = Feature(0.6)
    #: A count that a whole question does not ask for: "which country does each come from".
    unasked_count = Feature(1.5)
    #: A share that is worked out, though a property is called so.
    stored_instead = Feature(2.5)
    #: A superlative within each group.
    best_of_each = Feature(0.3)
    #: The time between two dates.
    elapsed = Feature(0.3)

    def __init__(self, weights: Mapping[str, float] | None = None) -> None:
        """The features with some weights in place of those declared."""
        for name, feature in self.declared().items():
            setattr(self, name, Feature((weights or {}).get(name, feature.weight), name=name))

    @classmethod
    def declared(cls) -> dict[str, Feature]:
        return {
            name: each
            for kind in cls.__mro__
            for name, each in vars(kind).items()
            if isinstance(each, Feature)
        }
