"""A query as an English sentence."""

from collections.abc import Sequence
from typing import NamedTuple

from q2s.index.snapshot import Index
from q2s.interpret.english.wording import bounded, compared, conjugated, listed, quoted
from q2s.interpret.english.words import plural
from q2s.interpret.explain.nouns import Nouns, conjuncts, either_side, is_class
from q2s.semplore.execution.evaluate import Evaluator
from q2s.semplore.model.query import (
    Compare,
    Count,
    Extreme,
    Having,
    Not,
    OneOf,
    Or,
    Query,
    Related,
    Text,
    Top,
    Words,
)
from q2s.view.labels import Labels


class _Clause(NamedTuple):
    """Something said of a noun. Clauses with one lead share it: "that border X and Y"."""

    lead: str
    rest: str = ""


class Explainer:
    def __init__(self, index: Index, evaluator: Evaluator, labels: Labels) -> None:
        self._nouns = Nouns(index, evaluator, labels)

    def sentence(self, query: Query | Count) -> str:
        counted = isinstance(query, Count)
        text = (
            f"the number of {self._phrase(query.of, counted)}"
            if isinstance(query, Count)
            else self._phrase(query)
        )
        return text[:1].upper() + text[1:]

    def noun(self, query: Query) -> str | None:
        """What the query's answers are, in the singular."""
        return self._nouns.kind(query)

    def _phrase(self, query: Query, counted: bool = False) -> str:
        """A noun phrase. It begins with "the" or a quotation mark if, and only if, it is definite."""
        nouns = self._nouns
        if isinstance(query, Extreme):
            return self._superlative(query)
        parts, kind = conjuncts(query), nouns.kind(query)
        names = [part for part in parts if nouns.is_name(part)]
        rest = [part for part in parts if part not in names and not is_class(part)]
        if parts == rest and len(parts) == 1 and isinstance(alternatives := either_side(parts[0]), Or):
            return listed(list(map(self._phrase, alternatives.parts)), "or") or "nothing"
        one = nouns.is_one(query) and not counted
        if names:
            called = nouns.called(names)
            head = (
                (f"the {kind} {called}" if kind else called)
                if one
                else f"{plural(kind or 'thing')} named {called}"
            )
            return self._qualified(head, rest, one, kind)
        role = (
            rest[0]
            if len(rest) == 1 and isinstance(rest[0], Related) and not nouns.beyond_link(rest[0])
            else None
        )
        word = role and nouns.role(role)
        if role and word and not (kind and len(parts) > 1 and kind not in word and word not in kind):
            # "The capital of France" rather than "cities that are the capital of France".
            word = max(word, kind if kind and word in kind else "", key=len)
            if isinstance(role.to, Top):
                return plural(word) + f" that are the {word} of something" * (word == kind)
            return f"{'' if counted else 'the '}{word if one else plural(word)} of {self._phrase(role.to)}"
        head = f"the {kind or 'thing'}" if one and rest else plural(kind or "thing") if parts else "anything"
        return self._qualified(head, rest, one and bool(rest), kind)

    def _qualified(self, head: str, parts: Sequence[Query], one: bool, kind: str | None) -> str:
        """The head with its clauses: bare ones before relative ones, and nested ones last."""
        shared: dict[str, list[str]] = {}
        for lead, rest in (self._clause(part, one, kind) for part in parts):
            shared.setdefault(lead, []).append(rest)
        clauses = [
            f"{lead} {'both ' * (len(rests) == 2 and all(rests))}{listed([each for each in rests if each])}".strip()
            for lead, rests in shared.items()
        ]
        relative = ("that ", "whose ")
        clauses.sort(
            key=lambda each: (
                each.startswith("other than"),
                each.count(" that ") + each.count(" whose "),
                each.startswith(relative),
                len(each),
            )
        )
        text = head
        for before, clause in zip(["", *clauses], clauses, strict=False):
            # After a name, a relative clause can only go back to the head.
            attached = (
                before.endswith("”") and not before.startswith(relative) and clause.startswith(relative)
            )
            text += (
                ", "
                if before and clause.startswith("other than")
                else " "
                if attached or not before
                else " and "
            )
            text += clause
        return text.strip()

    def _clause(self, part: Query, one: bool, kind: str | None) -> _Clause:
        nouns, be = self._nouns, "is" if one else "are"
        match either_side(part):
            case Related() as related if not nouns.is_name(related):
                return self._relation(related, one, kind)
            case Words(text):
                return _Clause("with the words", quoted(text))
            case Text(text):
                return _Clause(f"that {'matches' if one else 'match'}", quoted(text))
            case Compare() as test:
                return _Clause(f"that {be} {compared([test])}")
            case Having(_, measure, ()):
                return _Clause(f"with any {nouns.of_measure(measure, kind)}")
            case Having(_, measure, bounds):
                limits, what = (
                    bounded(bounds, measure, nouns.is_time(measure)),
                    nouns.of_measure(measure, kind),
                )
                return _Clause(
                    f"with {limits} {what}" if measure.scale == "count" else f"whose {what} is {limits}"
                )
            case Not(inner):
                return _Clause("other than", self._phrase(inner))
            case Or(parts) if parts:
                return _Clause(
                    listed([self._qualified("", conjuncts(each), one, kind) for each in parts], "or")
                )
            case Or():
                return _Clause(f"that {be} nothing")
        return _Clause(f"that {be}", self._phrase(part))

    def _relation(self, part: Related, one: bool, kind: str | None) -> _Clause:
        nouns, to = self._nouns, part.to
        if onward := nouns.beyond_link(part):
            lead = f"linked by {quoted(nouns.kind(to) or 'a link')} to"
            return _Clause(lead, listed([self._phrase(each.to) for each in onward]))
        word = nouns.of_property(part.relation, None if part.inverse else kind)
        tests = [each for each in conjuncts(to) if isinstance(each, Compare)]
        if tests and tests == conjuncts(to) and not part.inverse:
            return _Clause(f"whose {word} is {compared(tests)}")
        if isinstance(to, Words) and not part.inverse and nouns.is_value(part):
            return _Clause(f"whose {word} contains", quoted(to.text))
        form, other_kind = nouns.voice(part.relation), nouns.kind(to)
        other = "something" if isinstance(to, Top) else self._phrase(to)
        if form.is_verb:
            # In "takes course" the last word only repeats the class of the object.
            object_kind = (kind if part.inverse else other_kind) or "-"
            repeated = len(form.words) > len(object_kind.split()) and " ".join(form.words).endswith(
                f" {object_kind}"
            )
            words = form.words[: -len(object_kind.split())] if repeated else form.words
            if part.inverse:
                return _Clause(
                    f"that {other} {conjugated(words, not (isinstance(to, Top) or nouns.is_one(to)))}"
                )
            return _Clause(f"that {conjugated(words, not one)}", other)
        if role := nouns.role(part):
            if kind and role in kind:
                return _Clause("of", other)
            return _Clause(f"that is the {role} of" if one else f"that are {plural(role)} of", other)
        if isinstance(to, Top):
            return _Clause(f"with any {word}")
        if isinstance(to, OneOf) and nouns.is_value(part):
            return _Clause(f"whose {word} is", nouns.choice(to))
        if word == other_kind:
            return _Clause("of", other)
        if other_kind and word.endswith(other_kind) and other.startswith(f"the {other_kind} “"):
            other = other.removeprefix(f"the {other_kind} ")
        return _Clause(
            f"whose {word} is", other if other.startswith(("the ", "“")) else f"one of the {other}"
        )

    def _superlative(self, query: Extreme) -> str:
        nouns, measure, kind = self._nouns, query.measure, self._nouns.kind(query)
        degrees = ("earliest", "latest") if nouns.is_time(measure) else ("smallest", "largest")
        degree = (("fewest", "most") if measure.scale == "count" else degrees)[query.largest]
        things = (kind or "thing") if nouns.is_one(query) else plural(kind or "thing")
        best = f"the {things} with the {degree} {nouns.of_measure(measure, kind)}"
        implied = Related(measure.path[0].relation)
        if all(is_class(part) or part == implied for part in conjuncts(query.of)):
            return best
        return f"{best} among {self._phrase(query.of, counted=True)}"
