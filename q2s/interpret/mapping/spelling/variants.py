"""Ways to write one word that `split_words` keeps apart. They are tried when searching, so no index changes."""

import re
import unicodedata

from summarizer.words import split_words

#: Unicode leaves out the "b" of lambda.
_GREEK = {
    letter: unicodedata.name(letter).split()[-1].lower().replace("lamda", "lambda")
    for letter in "αβγδεζηθικλμνξοπρστυφχψω"
}
_LETTERS = {name: letter for letter, name in _GREEK.items()}
_NAMES = "|".join(name for name in _LETTERS if len(name) > 3)
_GREEK_NAME = re.compile(f"^(?:{_NAMES})|(?:{_NAMES})$")
_ARABIC = re.compile("[\u0600-\u06ff]+")
_ARTICLE = "ال"
#: Letters that Arabic and Persian keyboards write differently, and endings that people interchange.
_KEYBOARDS = str.maketrans("کیۀە", "كيهه"), str.maketrans("كيىة", "کییه")
_ENDINGS = {"ة": "ه", "ه": "ة", "ي": "ى", "ى": "ي"}
_HIRAGANA, _KATAKANA = range(0x3041, 0x3097), range(0x30A1, 0x30F7)
_KANA = dict(zip(_HIRAGANA, _KATAKANA, strict=True)), dict(zip(_KATAKANA, _HIRAGANA, strict=True))
_UMLAUTS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue", "ø": "oe", "å": "aa"})
_DIGRAPH = re.compile("(?<=[aou])e|(?<=a)a")
#: More digraphs than this in a word are read all one way.
_MOST_DIGRAPHS = 3


def letter_forms(token: str) -> list[str]:
    """The token with Greek letters named or unnamed, or in other Arabic letters, with and without the article.

    >>> letter_forms("beta"), letter_forms("tnfα"), "القاهرة" in letter_forms("قاهره")
    (['β'], ['tnfalpha'], True)
    """
    if _ARABIC.fullmatch(token):
        bare = token.removeprefix(_ARTICLE) if len(token) > 3 else token
        forms = [bare, *(bare.translate(each) for each in _KEYBOARDS)]
        forms += [each[:-1] + _ENDINGS[each[-1]] for each in forms if each[-1] in _ENDINGS]
        forms += [_ARTICLE + each for each in forms]
    elif token.isascii():
        forms = [_LETTERS.get(token) or _GREEK_NAME.sub(lambda name: _LETTERS[name[0]], token)]
    else:
        forms = ["".join(_GREEK.get(letter, letter) for letter in token)]
    return [each for each in dict.fromkeys(forms) if each != token]


def without_digraphs(token: str) -> list[str]:
    """The token as the index has it if some of its "ae", "oe" and "ue" stand for umlauts.

    >>> without_digraphs("gebuehrensteuer")
    ['gebuhrensteur', 'gebuhrensteuer', 'gebuehrensteur']
    """
    forms = [_DIGRAPH.sub("", token)]
    places = [each.start() for each in _DIGRAPH.finditer(token)]
    forms += [token[:at] + token[at + 1 :] for at in places] if len(places) <= _MOST_DIGRAPHS else []
    return [each for each in dict.fromkeys(forms) if each != token]


def with_digraphs(text: str) -> str:
    """
    >>> with_digraphs("Münster")
    'muenster'
    """
    return unicodedata.normalize("NFC", text).lower().translate(_UMLAUTS)


def whole_forms(typed: str, tokens: tuple[str, ...]) -> list[tuple[str, ...]]:
    """A typed word all in the other kana, or with its umlauts spelt out."""
    if typed.isascii():
        return []
    forms = [tuple(token.translate(table) for token in tokens) for table in _KANA]
    forms.append(tuple(split_words(with_digraphs(typed))))
    return [each for each in dict.fromkeys(forms) if each != tokens]
