"""Whether bytes that are not UTF-8 are Western text, and if not, which encoding they seem to be in."""

import re
from typing import NamedTuple

#: `surrogateescape` turns each byte that is not UTF-8 into one of these code points.
STRAYS = re.compile("[\udc80-\udcff]+")

_SAMPLE_CHARS = 1 << 16
#: The share of the bytes above ASCII that must lie in words of an encoding. Rare characters take the rest.
_ENOUGH = 0.7
_ASCII = bytes(range(128))


class _CodePage(NamedTuple):
    name: str
    iconv: str
    #: One of its everyday characters.
    character: bytes
    #: Some word must hold this, which tells it from Western text and from the others.
    sign: bytes


# A character's second byte may be a plain letter, so these can pass for Western text with many accents.
_DOUBLE_BYTE = (
    _CodePage(
        "Shift-JIS", "CP932", rb"[\x81-\x83\x88-\x9f][\x40-\x7e\x80-\xfc]", rb"[\x80-\xff]{2}|\x83.\x83"
    ),
    _CodePage(
        "EUC-JP", "EUC-JP", rb"[\xa1\xa4\xa5\xb0-\xcf][\xa1-\xfe]", rb"^(?:..)*(?:[\xa4\xa5][\xa1-\xf6]){3}"
    ),
    _CodePage(
        "Big5", "BIG5", rb"[\xa1\xa4-\xc6][\x40-\x7e\xa1-\xfe]", rb"^(?=.*[\x80-\xff]{2}).*[\x40-\x7e]"
    ),
)


def objection(text: str, first_stray: int) -> str | None:
    """Why a text's stray bytes cannot be read as Windows-1252, with the remedy. None if they can."""
    lines = text[max(first_stray - 200, 0) : first_stray + _SAMPLE_CHARS].split("\n")
    sample = "\n".join(filter(STRAYS.search, lines)).encode(errors="surrogateescape")
    for page in _DOUBLE_BYTE:
        words = re.findall(b"(?:%b){2,}" % page.character, sample)
        covered = len(b"".join(words).translate(None, _ASCII)) / len(sample.translate(None, _ASCII))
        if covered >= _ENOUGH and any(re.search(page.sign, word, re.S) for word in words):
            return (
                f"The text is not UTF-8, and seems to be in {page.name}. Convert it to UTF-8, for example with "
                f"`iconv -f {page.iconv} -t UTF-8`."
            )
    # Western text has an accent here and there. Whole words of stray bytes are some other script.
    runs = [len(run) for run in STRAYS.findall(text)]
    if 2 * sum(run for run in runs if run > 2) > max(sum(runs), 6):
        return (
            "The text is neither UTF-8 nor Windows-1252, and its encoding cannot be guessed. Convert it to UTF-8, "
            "for example with `iconv -f CP1251 -t UTF-8` for Cyrillic, or with GBK, EUC-KR or CP932 (Shift-JIS) "
            "for Chinese, Korean or Japanese."
        )
    return None
