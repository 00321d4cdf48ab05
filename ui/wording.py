"""How the page puts a relation's name into its own words."""

import re

from rdflib import OWL, RDF, RDFS

_VERB = re.compile(
    r"^(is|has|in) | (of|in|by|to|for|from|with|at|on|into|through)$|^(won|\w\w+[^e]ed|\w+[^siu]s)$"
)
_DULL = re.compile(
    r"(?i)\b(lat|long?|lng|latitude|longitude|id|identifier|url|uri|uuid|label|same as|code|version|homepage"
    r"|deprecated|image|thumbnail|appellation|sort name|has title|(exact|close|broad) match)\b|^text$"
)
#: Each turns a relation's name round, if it fits.
_BACKWARDS = (
    (r"(?:is )?(.+) of", r"has \1"),
    (r"(?:is |was )?(\w+ed) by", r"\1"),
    (r"has (.+)", r"\1 of"),
    (r"(won|\w\w+[^e]ed)", r"\1 by"),
)


def is_noun(relation: str) -> bool:
    """Whether a name can surely stand before "of" and after "whose". A plural looks like a verb."""
    return not _VERB.search(relation)


def backwards(relation: str) -> str:
    """
    >>> list(map(backwards, ["capital", "part of", "has part", "won", "directed by", "born in"]))
    ['capital of', 'has part', 'part of', 'won by', 'directed', '← born in']
    """
    for pattern, turned in _BACKWARDS:
        if found := re.fullmatch(pattern, relation):
            return found.expand(turned)
    return f"{relation} of" if is_noun(relation) else f"← {relation}"


def is_dull(name: str, iri: object = "") -> bool:
    """Whether a property or a class is bookkeeping, which nobody would look at first."""
    return bool(_DULL.search(name)) or str(iri).startswith((str(OWL), str(RDF), str(RDFS)))
