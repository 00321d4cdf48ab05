"""The features of a mention: how well some words match a value, a class or a property."""

from q2s.interpret.ranking.feature import Feature, Part


class MatchFeatures:
    # Values.
    #: Each value. Prefers one long match to several short ones, and a schema word to a value.
    value = Feature(0.6)
    #: The share of the value's words that were not typed.
    partial = Feature(1.2)
    reordered = Feature(0.3)
    #: A word in another form than the value has it.
    inflected = Feature(0.7)
    #: The plural for the singular, as for a kind of thing; and beside that, where the value is a name.
    pluralised = Feature(0.2)
    plural_name = Feature(0.55)
    #: A word that only shares its stem with a name's: "hotel" for Hotelling.
    other_ending = Feature(0.4, guess=True)
    #: The words are humps of an identifier, "GxBigMuff": the share of its letters that are not.
    in_identifier = Feature(1.2)
    #: Each word of an attribute's name, less one, where a bare number is taken for its value.
    special_number = Feature(0.05)
    #: "Indian" before a plural is taken as it stands, although the data has India.
    attributive = Feature(0.6)
    #: A word found only in the bracketed qualifier of a name.
    qualifier = Feature(0.6)
    #: A value that is a further name rather than the label.
    alias = Feature(0.25)
    #: A value that is no name at all.
    not_a_name = Feature(0.45)
    #: In its place, where the attribute has few values that many things share.
    category = Feature(0.75)
    #: All the names that hold the words, over the best single one.
    any_value = Feature(0.35)
    #: One value that is no name, where several hold the words and none is just them.
    one_of_several = Feature(0.035)
    #: A name that Wikipedia gives, and the data does not: a title or a redirect, or the text of a link.
    wikipedia = Feature(0.3)
    wikipedia_anchor = Feature(0.45)
    #: A word somewhere in a long text, and each further one; after "about", each is only a `topic`.
    long_text = Feature(2.0, guess=True)
    more_text = Feature(1.7)
    topic = Feature(0.3)
    #: Each further word that is found in a sentence, among an attribute's mostly short values.
    in_prose = Feature(0.8)
    #: A match that runs across a comma, or consists of small words only.
    strained = Feature(0.8)
    #: Each halving of an individual's triples below 1,000.
    obscure = Feature(0.07)
    #: Each doubling of the attribute's values that hold the words, where one of them is taken in part.
    rivals = Feature(0.02)
    #: The share of an attribute's long texts that hold the words.
    widespread = Feature(0.5)

    # Values in other words.
    #: Beside `synonym`: "Polish" for Poland.
    derived_name = Feature(0.2)
    #: Another name of the same thing, "TX" for Texas; a synonym that is no name.
    other_name = Feature(0.5)
    other_word = Feature(0.9, guess=True)
    #: A synonym in any sense, which a neighbour in the same value bears out: "bike theft".
    borne_out = Feature(0.2)
    #: Beside `initials`, where it is the value that has only those.
    shortened = Feature(0.6, guess=True)
    #: A word for its first letter, "F" for female: 1 less its cosine with the attribute's name.
    coded = Feature(0.5)
    #: A language's name for its code, "fre"; and for the names that have its tag.
    language_code = Feature(0.2)
    translated = Feature(0.3)
    #: The same word in other letters: "beta" for β, "ue" for ü.
    other_letters = Feature(0.15)
    #: Another form of the word, in a language of the graph other than English.
    other_form = Feature(0.4)
    #: An individual by the id at the end of its IRI, or by the words there although it has a label.
    by_id = Feature(0.2)
    iri_name = Feature(0.9)

    # How the words were written.
    #: The value ends in other symbols (C#, C++), lacks typed accents, has untyped ones, or has other capitals.
    other_symbols = Feature(0.9)
    other_accents = Feature(0.6)
    no_accents = Feature(0.12)
    other_case = Feature(0.15)
    #: Beside `no_accents`, an everyday word is taken for the name: "male" for Malé.
    accented_word = Feature(1.0, guess=True)
    #: No capital for a value that has one, from someone who writes capitals.
    lower_case = Feature(0.15)
    #: Each end at which the words are cut from a longer run with capitals.
    cut_name = Feature(0.1)
    #: Quoted words are only part of the value.
    quoted_part = Feature(0.2)
    #: How everyday the words are, up to 1, when taken for a whole name or found in a long text.
    everyday_name = Feature(0.15)
    everyday_text = Feature(0.5)
    #: The same times the share that is missing, for a part of a name or of another value.
    everyday_part = Feature(1.0)
    everyday_value = Feature(0.3)
    #: One very everyday word for a name that is mostly other words.
    stray = Feature(0.3, guess=True)

    # Classes and properties.
    name = Feature(0.1)
    #: Another form of the word: "wrote" for writer.
    derived = Feature(0.15)
    #: The English for a word of another language.
    glossed = Feature(0.1)
    #: Any other word of like meaning, and 1 less the cosine of the two.
    synonym = Feature(0.35)
    distance = Feature(0.35)
    #: How much closer in meaning another word of the schema is.
    not_nearest = Feature(0.8)
    #: WordNet does not link the words; or only as broader, narrower or defining; or through rare senses, up to 1.
    unlinked = Feature(0.25)
    loose_link = Feature(0.15)
    rare_sense = Feature(0.2)
    #: The schema's word says much less than the typed one: person for "women".
    vaguer = Feature(0.2, guess=True)
    #: The gender that a noun says is given to another thing than the noun's.
    stray_gender = Feature(4.0)
    #: They cannot be the same part of speech.
    other_part = Feature(0.1)
    #: All in all, they are not very close.
    far_fetched = Feature(0.6, guess=True)
    #: Two typed words whose vectors add up to one of the schema's.
    two_for_one = Feature(0.3)
    #: A word is taken for another although some value has it; although it is all of one.
    held = Feature(0.1)
    held_whole = Feature(0.5)
    #: Each word of a loosely matched name that is in a category: "comedies" for Film, beside "comedy film".
    held_category = Feature(2.5)
    #: In place of `needless`, where the schema has the word, but at the end of no name.
    only_modifies = Feature(0.3)
    #: A word for a kind of person is taken for a class of other things: "sculptors" for Sculpture.
    not_an_agent = Feature(0.7)
    #: Where some value has the word: how much commoner the schema's word is, on the Zipf scale.
    generalises = Feature(0.5)
    #: A word with a capital inside a sentence is taken for another.
    name_as_word = Feature(0.6)
    #: A class is named by another derivation, "painted" for Painting; or without its last word.
    derived_class = Feature(0.4)
    headless_class = Feature(0.15)
    #: Part of a name, where another class or property is called by just those words.
    beside_exact = Feature(0.2)
    #: A plural for a yes-or-no attribute rather than for what has it set; and that being set, named in part.
    plural_flag = Feature(0.8)
    vague_flag = Feature(1.2, guess=True)
    #: The schema shortens the word: "dept"; to what is a word itself; to its first letter.
    abbreviated = Feature(0.2)
    real_short = Feature(0.5, guess=True)
    initial = Feature(0.2)
    #: Of a name run together, the untyped half: the first, the first where it only repeats a class, or the last.
    half = Feature(0.35)
    half_class = Feature(0.1)
    half_head = Feature(0.7)
    #: Words that most names of the class have, and the share of its members whose names lack them.
    shared_word = Feature(0.5)
    unshared = Feature(1.0)
    #: A word of the property's comment only.
    noted = Feature(1.3, guess=True)

    # Both.
    #: Each edit of a corrected word.
    typo = Feature(1.0, guess=True)
    #: Any guess at a word that is there as typed.
    needless = Feature(0.5)
    #: How common the corrected word is in English.
    real_word = Feature(0.15)
    #: The start of a word, and the end of a compound.
    prefix = Feature(0.9, guess=True)
    compound = Feature(0.9, guess=True)
    #: First letters for a name that is spelt out, or the other way round.
    initials = Feature(0.5)
    #: Words joined or parted.
    respaced = Feature(0.1)

    def obscurity(self, prominence: float | None) -> Part:
        """`obscure` for an individual, or for the holders of a value that is no name."""
        return self.obscure(max(10 - (5 if prominence is None else prominence), 0))
