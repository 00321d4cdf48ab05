"""What a rule can add to the view: a shortcut or a kind."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from q2s.semplore.model.patterns import Pattern
from q2s.semplore.model.query import Query
from q2s.semplore.vocabulary import NAMESPACE
from summarizer.schema import Element

#: The namespace of shortcuts and kinds.
VIEW = f"{NAMESPACE}view:"


@dataclass(frozen=True)
class Shortcut:
    """A relation or attribute of the view."""

    #: The rule that found it, and what it is called, the name to show first.
    rule: str
    names: tuple[str, ...]
    pattern: Pattern
    #: The properties that it stands in for, which the view then leaves out.
    replaces: tuple[int, ...] = ()
    #: Whether its values are its subjects' names.
    role: Literal["", "label", "alias"] = ""
    note: str = ""
    #: A property with about the same ends. Its counts then stand for this one's, which is walked only if used.
    like: int | None = None
    #: About how many pairs it has, if that is so many that it is best walked from the terms asked about.
    pairs: int = 0
    #: Whether a search follows it only where a word asks for it.
    on_request: bool = False
    #: Whether it leads up a hierarchy. Everything meets at the top, so unasked it is followed only downwards.
    climbs: bool = False
    #: Whether the order in which the pattern meets its ends means something.
    ordered: bool = False
    #: Whether its objects are IRIs that stand for times, so that it is an attribute as well as a relation.
    leads_to_times: bool = False
    #: Whether its values are in several units.
    mixes_units: bool = False
    #: What its IRI is made of, if not its first name.
    key: str = ""
    #: The IRI of the property whose meaning it has, if it replaces none.
    origin: str = ""


@dataclass(frozen=True)
class Kind:
    """A class of the view."""

    rule: str
    names: tuple[str, ...]
    query: Query
    #: Classes that hold all its members, and those among them that it stands in for.
    ancestors: tuple[int, ...] = ()
    replaces: tuple[int, ...] = ()
    #: Whether it only gathers classes, by which its members go on being called.
    is_general: bool = False
    #: Whether its name only describes it, so that no word of a search is to be taken for it.
    is_nameless: bool = False


class Named(Element):
    """An element that goes by its labels alone."""

    @cached_property
    def names(self) -> tuple[str, ...]:
        return self.labels
