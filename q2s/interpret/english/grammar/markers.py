"""Words that shape the answer: counts and totals, groups, order, and tests of spelling."""

from collections.abc import Iterator
from typing import Literal

from q2s.interpret.english.grammar.phrases import START, WORD, Line
from q2s.interpret.english.grammar.totals import AVERAGE, NUMBER_OF, SUM
from q2s.interpret.english.quantities import ADJECTIVES, DIMENSIONS, adjective_of, graded
from q2s.interpret.english.words import is_light, is_participle
from q2s.interpret.keywords import first_of
from q2s.interpret.mentions import TOTALS, Marker, MarkerKind, Pattern

#: Each kind's words, and whether they nearly always mean it.
_MARKERS: tuple[tuple[MarkerKind, str, bool], ...] = (
    (
        "count",
        f"how many(?: times)?|how often|{START}count(?: (?:the|all))*(?: {NUMBER_OF}| how many)?",
        True,
    ),
    (
        "count",
        "counts?|frequency|frequencies|(?<=the )numbers?(?! of | that | which )|(?<=corresponding )numbers?(?! of)",
        False,
    ),
    ("count", f"(?:{START}|(?<=and ))(?:total )?(?:number|no|num)(?! of)(?= {WORD}s )", False),
    ("share", "(?<!what )(?:percentage|share|proportion|fraction|percent)s? of", False),
    ("share", "(?<=what )(?:percentage|share|proportion|fraction|percent)(?: of)?", True),
    (
        "every",
        "|".join(f"(?<=\\. {verb} )(?:all|every)" for verb in "is are was were do does did".split()),
        True,
    ),
    ("average", AVERAGE, True),
    ("sum", f"(?<!in )(?:{SUM})", True),
    ("sum", "in total|altogether", False),
    ("maximum", "maximum|max|maximal", True),
    ("minimum", "minimum|min|minimal", True),
    ("group", "per|(?:grouped|group|broken down|split) by", True),
    (
        "group",
        "each|(?<!\\. is )(?<!\\. does )every|by|(?:for|of|in|across|from|with) (?:the )?different",
        False,
    ),
    ("year", "years?|yearly|annually", False),
    ("decade", "decades?", False),
    ("elapsed", "ages?|aged|how old|how long|durations?|lifespans?", False),
    ("same", "same", True),
    ("same", f"shar(?:e|es|ed|ing)(?= (?:{WORD} ){{1,3}}with )", False),
    ("itself", "(?:full )?names?", False),
    ("category", "(?:(?<=per )|(?<=by )|(?<=each ))(?:category|type|kind)(?= \\.)", False),
    ("full name", "(?:full|complete|whole) names?", False),
    ("time", f"(?:{START}|(?<=and ))(?:when|(?:what|which) (?:date|day|time))", True),
    ("time", "dates?|years?", False),
)
#: Questions that ask for a property without naming it: words that frame them, those that stand for it, and its names.
_IDIOMS = (
    (
        "how many",
        "(?:people|persons) (?:live|living|reside|are there)(?= in )",
        ADJECTIVES["populous"].dimension,
    ),
    ("what (?:does|did)", r"do(?: for (?:a )?(?:living|work))?(?= \.)", ("occupation", "profession", "job")),
    ("what (?:does|do)", r"mean(?= \.)", ("definition", "meaning", "description", "comment")),
    ("where|wheres", r"(?:comes? )?from(?= \.)", ("origin", "hometown", "nationality", "birthplace")),
    ("how often", "how often", ("frequency", "periodicity", "interval")),
    ("why|how did", "why|how(?= did )", ("cause", "reason")),
)
_SORTED = (
    "(?:sorted|ordered|ranked|arranged|sorting|sort)(?: (?:the results?|them|it))?(?: by| on| according to)?"
    "|(?:order|rank|arrange)(?: (?:the results?|them|it))? by|in (?:the )?order (?:of|by)"
    f"|{START}(?:order|rank|arrange)(?= the| all)"
)
_DIRECTION = (
    "(?P<reverse>reversed? )?(?:(?P<down>descending|desc|decreasing|descendingly)|ascending|asc|increasing"
    "|ascendingly|(?P<alphabet>alphabetical(?:ly)?|alphabetic|lexicographic(?:al)?(?:ly)?)"
    "|(?P<time>chronological(?:ly)?))(?: order(?: of| by)?)?"
)
_FROM_TO = (
    rf"(?:from )?(?:the )?(?P<first>{WORD})(?: {WORD})?? to (?:the )?(?P<last>{WORD})|(?P<only>{WORD}) first"
)
_TEXT = (
    r"(?:(?:the|a|an) )?(?P<kind>(?:letters?|substring|string|characters?|word|phrase|prefix|suffix|text) )?"
)
_PATTERNS: dict[Literal["start", "end", "anywhere"], str] = {
    "start": f"(?:start|begin)(?:s|ed|n?ing)? with {_TEXT}(?P<text>{WORD})",
    "end": f"end(?:s|ed|ing)? (?:with|in) {_TEXT}(?P<text>{WORD})",
    "anywhere": f"(?P<verb>(?:contain(?:s|ed|ing)?|includ(?:e|es|ed|ing)|like) )?{_TEXT}(?P<text>{WORD})"
    r"(?P<inside> as (?:a )?(?:substring|part)|(?= in (?:its|their|his|her) ))?",
}


def _extreme(word: str) -> tuple[bool, tuple[str, ...]] | None:
    """Whether a word stands for the large end of a scale, and which."""
    if word in ("most", "least", "fewest", "many", "few", "z", "a"):
        return word in ("most", "many", "z"), ()
    adjective = graded(word, "est") or graded(word, "er") or adjective_of(word)
    return (adjective.rising, adjective.dimension) if adjective else None


def _orders(line: Line) -> Iterator[Marker]:
    """All the words on order as one marker, wherever they stand: "sorted by age, in descending order"."""
    mask = line.where(_SORTED)
    dimension: tuple[str, ...] = ()
    descending = bool(line.where("ranked|rank"))
    for number, found in enumerate(line.find(_DIRECTION)):
        is_down = bool(found["down"]) != bool(found["reverse"])
        if number and line.where("and") & (1 << first_of(line.mask(found))) - (1 << first_of(mask)):
            # "By age ascending and salary descending": each key has its own.
            yield Marker(line.mask(found), (), "order", True, is_down)
            continue
        mask, descending = mask | line.mask(found), is_down or (descending and number > 0)
        dimension = ("date", "year") if found["time"] else dimension
    for at in range(len(line.words)):
        if not (ends := line.at(at, _FROM_TO)) or not (first := _extreme(ends["first"] or ends["only"])):
            continue
        last = _extreme(ends["last"] or "")
        if (last and last[0] != first[0]) or (ends["only"] and ends["only"].endswith("st")):
            mask |= sum(line.mask(ends, end) for end in ("first", "last")) or line.mask(ends)
            mask |= 0 if line.where(_SORTED) else line.where(rf"by(?= {WORD} )") & (1 << at) - 1
            descending, dimension = first
            if (ends["first"] or ends["only"]).startswith(("old", "young")):
                yield Marker(mask, (), "order", True, not descending, ("age",))
            break
    # Things can be "ordered" in a shop, too.
    if mask and mask != line.where("ordered|ranked|arranged|sort"):
        yield Marker(mask, (), "order", True, descending, dimension)
    else:
        yield from (Marker(line.mask(each), (), "order", False, True) for each in line.find("by|ranked"))


def find_markers(line: Line) -> list[Marker]:
    words = line.words
    found = [
        Marker(line.mask(each), (), kind, sure) for kind, rule, sure in _MARKERS for each in line.find(rule)
    ]
    for each in line.find(f"{NUMBER_OF}(?: times)?"):
        # "The phone number of" counts nothing.
        at = first_of(line.mask(each))
        before = words[at - 1] if at and words[at - 1].phrase == words[at].phrase else None
        if (
            not before
            or before.is_filler
            or is_light(before.plain)
            or line.at(at - 1, f"{AVERAGE}|{WORD}est|m..imum|corresponding|respective|descending|ascending")
        ):
            found.append(
                Marker(line.mask(each), (), "count", not each[0].endswith(("amount of", "quantity of")))
            )
    for at, word in enumerate(words):
        if adjective := graded(word.plain, "est"):
            ends: tuple[MarkerKind, MarkerKind] = ("minimum", "maximum")
            found.append(Marker(1 << at, (), ends[adjective.rising], False, dimension=adjective.dimension))
        if word.plain in DIMENSIONS:
            found.append(Marker(1 << at, (), "attribute", False, dimension=DIMENSIONS[word.plain]))
    for each in line.find(f"how ({WORD})"):
        if adjective := adjective_of("expensive" if each[1] == "much" else each[1]):
            dimension = ("age",) * adjective.is_age + adjective.dimension
            found.append(Marker(line.mask(each), (), "attribute", dimension=dimension))
    for frame, rule, dimension in _IDIOMS:
        asking = line.find(rule) if line.where(frame) else ()
        found += (Marker(line.mask(each), (), "attribute", False, dimension=dimension) for each in asking)
    # After "how many" or "average", "each" says to group; elsewhere it is often idle.
    totals = [first_of(each.mask) for each in found if each.sure and each.kind in ("count", *TOTALS)]
    for marker in (each for each in found if each.kind == "group" and totals):
        at = first_of(marker.mask)
        is_by = line.at(at, "by") and min(totals) < at and not is_participle(words[at - 1].plain)
        marker.sure |= bool(
            line.at(at, "each|every") or (is_by and not line.where("how many|sorted|ordered"))
        )
    # Of "count the number of" there is one marker, not three.
    return [
        *(
            each
            for each in found
            if not any(o.kind == each.kind and o.mask != each.mask == o.mask & each.mask for o in found)
        ),
        *_orders(line),
    ]


def find_patterns(line: Line) -> list[Pattern]:
    found: dict[int, Pattern] = {}
    for where, rule in _PATTERNS.items():
        for each in filter(None, (line.at(at, rule) for at in range(len(line.words)))):
            at = first_of(line.mask(each, "text"))
            word = line.words[at]
            marked = word.quoted or word.typed[0].isupper()
            cued = (
                where != "anywhere" or each["kind"] or each["inside"] is not None or (each["verb"] and marked)
            )
            if cued and at not in found and (marked or not word.is_filler or len(word.typed) == 1):
                found[at] = Pattern(line.mask(each), (), word.typed.strip("%*"), where)
    return [each for each in found.values() if each.text]
