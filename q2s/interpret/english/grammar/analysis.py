"""From typed words to a `Sentence`."""

from collections.abc import Callable, Sequence

from q2s.interpret.english import words as vocabulary
from q2s.interpret.english.grammar.comparisons import find_comparisons
from q2s.interpret.english.grammar.markers import find_markers, find_patterns
from q2s.interpret.english.grammar.phrases import WORD, Line
from q2s.interpret.english.grammar.requests import find_request, request_words
from q2s.interpret.english.grammar.superlatives import find_superlatives
from q2s.interpret.english.grammar.totals import with_totals
from q2s.interpret.english.lexicon import usual_part
from q2s.interpret.english.lexicon.genders import gendered
from q2s.interpret.keywords import Word, span
from q2s.interpret.mentions import TOTALS
from q2s.interpret.sentence import Sentence
from summarizer.words import stem

_UNIVERSAL = r"(?:(?<=\. )(?:is|are|was|were|do|does|did)|where) (all|every)"
#: Verbs of several words that say as little as "occur" does.
_LIGHT_VERBS = (
    "(?:takes?|took|taken|taking) (?:place|part)|(?:comes?|came) out|happen(?:s|ed)?|occur(?:s|red)?"
)
_LIGHT_ADVERBS = "currently|presently|actually|really|originally|officially|usually|nowadays|in common"
_COPULAS, _HAVINGS = "is|are|was|were|be|been", "with|whose|has|have|had|having"
#: In "which country is Passau in", "is" does not say that the two are one.
_STRANDING = rf"(?:is|are|was|were)(?= (?:(?!that |which |who ){WORD} ){{1,5}}(?:in|at|on|from) \.)"
_CHAINS = ((2, "of"), (3, "of (?:the|an?)"))
_NEGATIONS = (
    "|".join(sorted(vocabulary.NEGATIONS))
    + "|(?<=other )than|(?<=rather )than|apart(?= from)|outside|!=|<>|≠"
)
#: Small words that do the same work share a cue, so that what is fitted for one holds for the others.
_SHARED_CUES = {
    word: words[0]
    for words in map(
        str.split,
        (
            "is are was were be been", "has have had having", "do does did", "their its his her",
            "each every", "that which who", "not no never without", "named called titled", "the a an all",
        ),
    )
    for word in words
}  # fmt: skip


def _cue(word: Word, is_request: bool, is_proper: bool) -> str:
    plain = word.plain
    if is_request or is_proper:
        return "REQUEST" if is_request else "NAME"
    if plain in _SHARED_CUES or plain in vocabulary.FILLERS or plain in vocabulary.OPERATORS:
        return _SHARED_CUES.get(plain, plain)
    if plain[:1].isdigit():
        return "NUMBER"
    return "VERB" if vocabulary.is_participle(plain) else "PLURAL" if vocabulary.is_plural(plain) else "WORD"


def analyse(words: Sequence[Word]) -> Sentence:
    """
    >>> from q2s.interpret.english.typed import read_keywords
    >>> found = analyse(read_keywords("Please list the name and average age of pilots per team"))
    >>> [f"{mask:b}" for mask in found.asked], sorted(each.kind for each in found.markers if each.sure)
    (['1000', '1000000'], ['average', 'group'])
    """

    def where(test: Callable[[Word], bool]) -> int:
        return sum(test(word) << at for at, word in enumerate(words))

    line = Line(words)
    request, markers, comparisons = request_words(line), find_markers(line), find_comparisons(line)
    modifiers = with_totals(line, [*comparisons, *find_superlatives(line, comparisons, markers)])
    ands = line.where("and|but|as well as|along with|together with")
    content = where(lambda word: not word.is_filler) & ~(request | ands | line.where("nor"))
    distinct, negations = line.where("distinct|different|unique|distinctive"), line.where(_NEGATIONS)
    # A reading that cannot say "all of them" must report the word as left out.
    universals = sum(line.mask(each, 1) for each in line.find(_UNIVERSAL))
    content |= negations | universals
    passed, compared = distinct | request, 0
    for marker in markers:
        passed |= marker.mask if marker.kind == "count" or (marker.kind in TOTALS and marker.sure) else 0
        compared |= marker.mask if marker.kind in ("order", "group") and marker.sure else 0
    for modifier in modifiers:
        if modifier.largest is not None and not line.at(modifier.mask.bit_length() - 1, "first|last"):
            passed |= modifier.mask
        elif modifier.largest is None:
            compared |= modifier.mask if modifier.mask.bit_count() > 1 else 0
    asked = find_request(line, request, content & ~(passed | compared | negations), passed)
    stems = [tuple(map(stem, word.tokens or [word.plain])) for word in words]
    opening = {0} | {at for at in range(1, len(words)) if words[at].sentence != words[at - 1].sentence}
    proper = sum(
        (word.quoted or (word.typed[0].isupper() and at not in opening and word.typed != "I")) << at
        for at, word in enumerate(words)
    )
    light_verbs = line.where(_LIGHT_VERBS) & content
    idle = light_verbs | line.where(_LIGHT_ADVERBS) & content
    light = distinct | idle | where(lambda word: len(words) > 1 and vocabulary.is_light(word.plain))
    # Each word of "friends of friends" is a step of its own.
    chained = sum(
        1 << at
        for at in range(1, len(words))
        if (words[at - 1].possessive and stems[at] == stems[at - 1])
        or any(
            stems[at] == stems[at - back] and line.at(at - back + 1, rule)
            for back, rule in _CHAINS
            if at >= back
        )
    )
    inner = span(1, max(len(words) - 2, 0))
    return Sentence(
        words=tuple(words),
        modifiers=tuple(modifiers),
        markers=tuple(markers),
        patterns=tuple(find_patterns(line)),
        wants=asked.wants,
        is_question=asked.is_question,
        asked=asked.asked,
        maybe_asked=asked.maybe_asked,
        is_pointed=asked.is_pointed,
        is_existential=bool(line.at(1, "there|any")),
        request=request,
        content=content,
        light=light & ~(proper | sum(each.mask for each in markers if each.kind == "full name")),
        repeated=sum((each in stems[:at]) << at for at, each in enumerate(stems))
        & content
        & ~(proper | chained),
        hollow=idle | where(lambda word: vocabulary.singular(word.plain) in vocabulary.HOLLOW),
        proper=proper,
        negations=negations & content,
        universals=universals,
        ors=line.where("or|nor") & inner,
        ands=ands & inner,
        boths=line.where("both|in common|shared by|together|and(?= (?:also|who|whose|that|which) )"),
        distinct=distinct,
        articles=where(lambda word: word.plain in vocabulary.ARTICLES),
        determiners=line.where("the|a|an|all") & ~(request | proper),
        prepositions=where(lambda word: word.plain in vocabulary.PREPOSITIONS),
        ofs=line.where("of"),
        bys=line.where("by"),
        froms=line.where("from"),
        tos=line.where("to|into"),
        copulas=line.where(_COPULAS) & ~(line.where(_STRANDING) if asked.is_pointed else 0),
        havings=line.where(_HAVINGS),
        namings=where(lambda word: word.plain in vocabulary.NAMING),
        possessives=where(lambda word: word.possessive),
        plurals=where(lambda word: vocabulary.is_plural(word.plain)),
        participles=where(lambda word: vocabulary.is_participle(word.plain)),
        verbs=light_verbs
        | where(lambda word: vocabulary.is_verb(word.plain) or usual_part(word.plain) == "verb"),
        gendered=where(lambda word: gendered(word.plain) is not None),
        cues=tuple(
            _cue(word, bool(request >> at & 1), bool(proper >> at & 1)) for at, word in enumerate(words)
        ),
    )
