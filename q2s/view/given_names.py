"""The name that the graph gives a term, if any: a literal's text, a label, or the words of an IRI."""

import re
from collections.abc import Callable, Iterable
from functools import cached_property

import numpy as np

from q2s.index.snapshot import Index
from q2s.rdf.terms import language_of, text_of
from q2s.semplore.notation import IRI_TIME
from q2s.view.literals import readable
from q2s.view.vocabulary import vocabulary
from summarizer.arrays import position
from summarizer.naming import label_rank
from summarizer.schema import RDFS, SKOS, Element
from summarizer.words import iri_name, split_words

#: A UUID or a hash in the last part of an IRI.
_OPAQUE = re.compile(
    r"(?i)([0-9a-f]{8}(-[0-9a-f]{4}){3}-|(?=[a-f]*[0-9])(?=[0-9]*[a-f])[0-9a-f]{16})[^/#]*/?$"
)
#: The W3C's direct mapping names a row by its key, as in "Farm_ID=7".
_ROW_KEYS = re.compile(r"[\w ]+=[^=;]+(;[\w ]+=[^=;]+)*")
#: An IRI's name of at most so many letters is an abbreviation, and gives way to a label that is less sure.
_ABBREVIATED = 3
_TYPED_NUMBER = re.compile(r'"[0-9.E+-]+"\^\^<')


def has_letters(text: str) -> bool:
    return any(map(str.isalpha, text))


class GivenNames:
    """`of_kind` gives the name of the class of a kind's individuals."""

    def __init__(self, index: Index, language: str, of_kind: Callable[[int], str]) -> None:
        self._index, self._language, self._of_kind = index, language.lower(), of_kind

    def _preference(self, key: str) -> int:
        """0 for the language asked for, then its regional forms, all languages or none, English, and any other."""
        tag, wanted = language_of(key), self._language
        main = tag.partition("-")[0]
        ranks = [tag == wanted, main == wanted.partition("-")[0], tag in ("", "mul"), main == "en", True]
        return ranks.index(True)

    def of(self, term: int) -> str | None:
        core, rack = self._index.core, self._index.rack
        key = core.dictionary.key(term)
        if key[0] == '"':
            return readable(key)
        if element := rack.schema.classes.get(term) or rack.schema.properties.get(term):
            return self.of_element(element)
        if name := self._of_person(term):
            return name
        own = self._in_iri(term, key)
        # The words of an IRI are searchable where no attribute surely names its thing.
        is_unlabelled = own and (rack.kinds[term] < 0 or core.text.lengths(np.array([term]))[0])
        # A label that the view found was not known when the index judged that.
        is_unlabelled = is_unlabelled and not self._keys(term, self._found_labels)
        if own and is_unlabelled and not re.search("[0-9=]", own) and len(own) > _ABBREVIATED:
            return own
        keys = self._keys(term, rack.schema.labels if rack.kinds[term] >= 0 else self._standard_labels())
        # A label that only repeats the code in the IRI gives way to any other.
        code = key[:-1].replace("#", "/").rpartition("/")[2] if keys[1:] and key[-2].isdigit() else None
        label = self._best([each for each in keys if text_of(each) != code] or keys)
        if label and own and " " in own and _TYPED_NUMBER.match(label) and "=" not in own:
            # Extractors make the number 1950 of a name like "1950 DA".
            return own
        if label:
            return self._address_for(term, label) or readable(label)
        if own and self._is_key_of_link(term, own):
            return None
        if own and (time := re.match(IRI_TIME.pattern, text_of(key))) and self._is_time(term):
            return time[1]
        if not own or not (is_unlabelled or has_letters(own)):
            return None
        return self._of_row(term, own) if _ROW_KEYS.fullmatch(own) else own

    def _address_for(self, term: int, label: str) -> str | None:
        """Where a code such as a postcode only serves as a place's label, its address says more."""
        address = self.value(term, self._called["address"]) if re.search("[0-9]", text_of(label)) else None
        schema = self._index.rack.schema
        guessed = (each for each in schema.labels if label_rank(schema.properties[each])[0] > 1)
        return address if address and label in self._keys(term, guessed) else None

    @cached_property
    def _found_labels(self) -> list[int]:
        return [each for each in self._index.rack.schema.labels if each >= len(self._index.core.dictionary)]

    def _is_key_of_link(self, term: int, own: str) -> bool:
        """Whether a name like "t17" only numbers a link that someone holds, such as a term of office."""
        held = (self._index.core.postings.of(*each).sources for each in self._index.holders)
        return bool(re.search("[0-9]", own)) and any(position(term, each) is not None for each in held)

    def _of_row(self, term: int, keys: str) -> str | None:
        column, _, value = keys.partition("=")
        if ";" in value or column == "rowid":
            return None
        return value if has_letters(value) else f"{self.one_of(term)} {value}".strip()

    def one_of(self, term: int) -> str:
        """What a thing is, though a table is often called in the plural."""
        name = vocabulary().singular(self._of_kind(int(self._index.rack.kinds[term])))
        return name[:1].upper() + name[1:]

    @cached_property
    def _called(self) -> dict[str, list[int]]:
        """The attributes for given names, family names and addresses."""
        schema, sounds_like = self._index.rack.schema, vocabulary().sounds_like
        names = {each: "".join(split_words(schema.properties[each].names[0])) for each in schema.properties}
        return {
            role: [each for each in names if sounds_like(role, names[each])]
            for role in ("given", "family", "address")
        }

    def _of_person(self, term: int) -> str | None:
        """A whole name from its parts. A person's "title" is no label, and a single part of a name is a poor one."""
        given, family = self._called["given"], self._called["family"]
        if not (last := self.value(term, family)):
            return None
        whole = self.value(term, self._index.rack.schema.labels)
        if whole and last.casefold() in whole.casefold() and whole != last:
            return whole
        # Beside a surname, a "name" of one word is the given one.
        first = self.value(term, given) or (whole if whole and whole != last and " " not in whole else None)
        return first and f"{first} {last}"

    def _is_time(self, term: int) -> bool:
        """Whether the view reads an IRI as the time that it ends in. Elsewhere such a number may be any code."""
        postings = self._index.core.postings
        return any(position(term, postings.of(each, True).sources) is not None for each in self._index.timely)

    def _in_iri(self, term: int, key: str) -> str | None:
        if key[0] != "<" or _OPAQUE.search(iri := text_of(key)):
            return None
        is_file = iri.startswith("http") and vocabulary().sounds_like("file", iri)
        if (is_file and not self._is_typed(term)) or vocabulary().sounds_like("with_parameters", iri):
            # The address of a file is what one wants of it.
            return iri
        return iri_name(iri) if self._index.rack.kinds[term] >= 0 else Element(term, iri, (), "").names[0]

    def _is_typed(self, term: int) -> bool:
        """Whether a thing has a class that makes it more than a file."""
        rack = self._index.rack
        classes = rack.kind_classes.row(kind).tolist() if (kind := int(rack.kinds[term])) > 0 else []
        return kind > 0 and not any(
            vocabulary().has("files", rack.schema.classes[each].iri) for each in classes
        )

    def _standard_labels(self) -> list[int]:
        found = map(self._index.core.dictionary.find_key, (f"<{SKOS}prefLabel>", f"<{RDFS}label>"))
        return [each for each in found if each is not None]

    def of_element(self, element: Element) -> str:
        """The schema keeps its names in English. A label in another language that was asked for comes first."""
        if self._language.partition("-")[0] != "en":
            best = min(self._keys(element.id, self._standard_labels()), key=self._preference, default=None)
            if best and self._preference(best) < 2:
                return readable(best)
        return element.names[0]

    def _keys(self, term: int, attributes: Iterable[int]) -> list[str]:
        core = self._index.core
        values = (value for each in attributes for value in core.postings.of(each).targets_of(term).tolist())
        return [key for key in map(core.dictionary.key, values) if key[0] == '"' and text_of(key).strip()]

    def value(self, term: int, attributes: Iterable[int]) -> str | None:
        """The value in the best language, of the first attribute that has one in that language."""
        best = self._best(self._keys(term, attributes))
        return best and readable(best)

    def _best(self, keys: list[str]) -> str | None:
        return keys[0] if len(keys) == 1 else min(keys, key=self._preference, default=None)
