"""Words that people derive from a name: "Polish" from Poland, "chemist" from chemistry, "women" for female."""

import re

_TABLE = """
american americans usa america: united states, british uk britain: united kingdom, french: france,
dutch holland: netherlands, swiss: switzerland, spanish: spain, greek greeks: greece, danish danes: denmark,
polish poles: poland, finnish finns: finland, irish: ireland, scottish scots: scotland, welsh: wales,
english: england, swedish swedes: sweden, turkish turks: turkey, norwegian norwegians: norway,
portuguese: portugal, belgian belgians: belgium, thai: thailand, peruvian: peru, filipino: philippines,
woman women lady ladies girl girls: female, man men boy boys: male, physicist physicists: physics
"""
_IRREGULAR = {
    word: tuple(name.split())
    for words, name in (entry.split(":") for entry in _TABLE.split(","))
    for word in words.split()
}
_DERIVED = re.compile(r"(.{3,}?)(?:ian|ean|an|ese|ish|ist|ic|ical|i)s?")
_ENDINGS = ("", "a", "e", "o", "y", "ia", "on", "ics", "istry", "any")


def sources(word: str) -> list[tuple[str, ...]]:
    """Names that a word may be derived from. Most are not words, so the caller checks them against the data.

    >>> ("italy",) in sources("italian"), ("chemistry",) in sources("chemists"), sources("dutch")
    (True, True, [('netherlands',)])
    """
    derived = _DERIVED.fullmatch(word)
    bases = [derived[1] + ending for ending in _ENDINGS] if derived else []
    bases += [word.removesuffix("s") + "y"] if word.endswith(("an", "ans")) else []
    regular: list[tuple[str, ...]] = [(base,) for base in bases if len(base) > 3 and base != word]
    return [_IRREGULAR[word], *regular] if word in _IRREGULAR else regular
