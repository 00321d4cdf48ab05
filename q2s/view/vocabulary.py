"""What standard vocabularies mean, as `vocabulary.toml` has it."""

import re
import tomllib
from functools import cache, lru_cache
from pathlib import Path

_CRM_CODE = re.compile(r"[EP]\d+[abi]?(_E\d+)?(?=[_.])")


def is_foreign_key(iri: str) -> bool:
    """Whether the W3C's Direct Mapping made a relation. It then leads to a table's rows, which are things."""
    return "#ref-" in iri


class Vocabulary:
    def __init__(self) -> None:
        table = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))
        self._prefixes: re.Pattern[str] = re.compile(
            "|".join(f"(?P<{name}>{each})" for name, each in table["prefixes"].items())
        )
        #: For each role, its terms in the order of the table.
        self.terms: dict[str, list[str]] = {role: text.split() for role, text in table["terms"].items()}
        self._roles = {role: frozenset(terms) for role, terms in self.terms.items()}
        self._names: dict[str, list[str]] = table["names"]
        self._codes: dict[str, list[str]] = table["codes"]
        #: By their names, the steps of the standards' paths and of the ways to relatives.
        self.paths, self.kin = (
            {name: steps.split() for name, steps in table[each].items()} for each in ("paths", "kin")
        )
        self._words: dict[str, re.Pattern[str]] = {
            role: re.compile(each, re.IGNORECASE) for role, each in table["words"].items()
        }
        self._plurals = [(re.compile(ending), singular) for ending, singular in table["plurals"].items()]
        self._units: dict[str, str] = table["units"]
        self._phrases: dict[str, list[str]] = table["phrases"]
        self.short = lru_cache(1 << 14)(self._short)

    def _short(self, iri: str) -> str:
        """An IRI as the table writes it, or nothing if it is in none of its namespaces."""
        if not (found := self._prefixes.match(iri)):
            return ""
        name = iri[found.end() :]
        code = _CRM_CODE.match(name) if found.lastgroup == "crm" else None
        return f"{found.lastgroup}:{code[0] if code else name}"

    def has(self, role: str, iri: str) -> bool:
        """Whether the table lists a term, or its whole namespace, in a role."""
        short = self.short(iri)
        return bool(short) and not self._roles[role].isdisjoint((short, short[: short.index(":") + 1]))

    def names(self, *iris: str) -> list[str]:
        """What people call a term or a path of them."""
        return self._names.get(" ".join(map(self.short, iris)), [])

    def spelt_out(self, iri: str) -> list[str]:
        """The names of a term that has only a code unless the graph labels it."""
        return self._codes.get(self.short(iri), [])

    def measure(self, title: str) -> str:
        """
        >>> vocabulary().measure("Population by sex and age")
        'Population'
        """
        return self._words["breakdown"].sub("", title)

    def sounds_like(self, role: str, name: str) -> bool:
        return bool(self._words[role].fullmatch(name))

    def noun(self, name: str) -> str:
        """
        >>> vocabulary().noun("has birth date")
        'birth date'
        """
        found = self._words["auxiliary"].match(name)
        return name[found.end() :] if found else name

    def less_side(self, name: str) -> str:
        """
        >>> vocabulary().less_side("away team"), vocabulary().less_side("team")
        ('team', '')
        """
        found = self._words["side"].match(name)
        return name[found.end() :] if found else ""

    def singular(self, noun: str) -> str:
        """
        >>> [vocabulary().singular(each) for each in ("series editors", "author list", "Policies", "campuses")]
        ['series editor', 'author', 'Policy', 'campus']
        """
        for ending, singular in self._plurals:
            if ending.search(noun):
                return ending.sub(singular, noun) or noun
        return noun

    def unit(self, code: str) -> str:
        """The name of a unit that is given by its code, or nothing."""
        return self._units.get(code, "")

    def turned(self, iri: str) -> str:
        """The IRI of the inverse of a relation that the table lists under `befalls`."""
        found, terms = self._prefixes.match(iri), self.terms["befalls_back"]
        assert found
        name: str = terms[self.terms["befalls"].index(self.short(iri))].partition(":")[2]
        return iri[: found.end()] + name + ("_" if found.lastgroup == "crm" else "")

    def compound(self, noun: str) -> str:
        """
        >>> vocabulary().compound("place of birth")
        'birth place'
        """
        return self._words["of_between"].sub(r"\2 \1", noun)

    def sides(self, name: str) -> tuple[str, bool]:
        """A relation's noun, and whether that stands for its subject.

        >>> vocabulary().sides("is part of"), vocabulary().sides("parts")
        (('part', True), ('part', False))
        """
        found = self._words["of_last"].fullmatch(name)
        return self.singular(found["noun"] if found else name), bool(found)

    def converses(self, noun: str) -> list[str]:
        """What the other end of a relation is, if one is called this."""
        nouns = self.terms["converses"]
        return [nouns[at ^ 1] for at, each in enumerate(nouns) if each == noun]

    def phrases(self, phrase: str, *names: str) -> tuple[str, ...]:
        return tuple(each.format(*names) for each in self._phrases[phrase])


vocabulary = cache(Vocabulary)
