"""The repeat that the readers' regular expressions use on text of any length."""


def any_number_of(*alternatives: bytes) -> bytes:
    """A pattern that repeats some alternatives and never backtracks, so it takes linear time and no memory.

    Before Python 3.11.5, `(?:...)*+` goes on from wherever its last, failed round had got to. A final
    alternative that fails at once puts the position back. So write no possessive group by hand.

    >>> import re
    >>> re.match(any_number_of(rb"(?!b).") + b"b", b"aab")[0]
    b'aab'
    """
    return b"(?:" + b"|".join(alternatives) + b"|(?!))*+"
