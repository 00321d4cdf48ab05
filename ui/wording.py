"""How the page puts a relation's name into its own words."""

import re

_VERB = re.compile(r"^(is|has|in) | (of|in|by|to|for|from|with|at|on)$|^(won|\w\w+[^e]ed|\w+[^siu]s)$")
_DULL = re.compile(
    r"(?i)\b(lat|long?|lng|latitude|longitude|id|identifier|url|uri|uuid|label|same as|code|version)\b"
)


def is_noun(relation: str) -> bool:
    """Whether a name can surely stand before "of" and after "whose". A plural looks like a verb."""
    return not _VERB.search(relation)


def backwards(relation: str) -> str:
    """
    >>> backwards("capital"), backwards("part of")
    ('capital of', '← part of')
    """
    return f"{relation} of" if is_noun(relation) else f"← {relation}"


def is_dull(name: str) -> bool:
    """Whether a property or a class is bookkeeping, which nobody would look at first."""
    return bool(_DULL.search(name))
