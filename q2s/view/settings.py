"""The file in which a user switches shortcuts off and adds some. `docs/view.md` describes it."""

from itertools import product
from pathlib import Path
from typing import Any, NamedTuple

from rdflib import URIRef

from q2s.errors import QueryError, SourceError
from q2s.semplore.model.paths import Step
from q2s.semplore.model.patterns import Pattern, Repeat, backwards, chain, either
from q2s.semplore.model.query import Query, is_bounded
from q2s.semplore.sparql.terms import PREFIXES, is_writable

_SECTIONS = ("prefixes", "relations", "kinds")


class Settings(NamedTuple):
    file: Path | None = None
    #: The names of rules, and the keys of single shortcuts and kinds.
    off: tuple[str, ...] = ()
    #: Each with its names.
    relations: tuple[tuple[tuple[str, ...], Pattern], ...] = ()
    kinds: tuple[tuple[tuple[str, ...], Query], ...] = ()


def settings_of(source: Path | None, given: Path | None = None) -> Settings:
    """Those in a given file, or else those beside an index or an RDF file, if there are any."""
    if given is not None:
        return _read(given)
    if source is None or not (source := source.resolve() if source.name in ("", "..") else source).name:
        return Settings()
    beside = source.absolute().with_name(f"{source.name}.view.toml")
    return _read(beside) if beside.exists() else Settings(beside)


def _read(file: Path) -> Settings:
    import tomllib

    try:
        data = file.read_bytes()
        table = tomllib.loads(
            data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
        )
        return _checked(file, table)
    except OSError as error:
        raise SourceError(f"Cannot read {file}: {error.strerror}.") from None
    except UnicodeError:
        raise SourceError(f"{file} is not UTF-8. Save it as that.") from None
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise SourceError(f"{file} is not valid TOML: {error}.") from None
    except QueryError as error:
        raise SourceError(f"{file}: {error}") from None


def _checked(file: Path, table: dict[str, Any]) -> Settings:
    for name, value in table.items():
        if name not in ("off", *_SECTIONS):
            raise QueryError(f"There is no setting {name!r}. There are: off, {', '.join(_SECTIONS)}.")
        if name == "off" and not (isinstance(value, list) and all(isinstance(each, str) for each in value)):
            raise QueryError('off must be a list of names, such as ["first-author"].')
        if name != "off" and not (
            isinstance(value, dict) and all(isinstance(each, str) for each in value.values())
        ):
            raise QueryError(f'Each line under [{name}] must be name = "text". off goes above all sections.')
    prefixes = {name: iri for iri, name in PREFIXES.items()} | table.get("prefixes", {})
    for name, iri in prefixes.items():
        if not is_writable(iri):
            raise QueryError(f"The prefix {name!r} must stand for a full IRI, not {iri!r}.")
    prologue = "".join(f"PREFIX {name}: <{iri}> " for name, iri in prefixes.items())
    return Settings(
        file,
        tuple(table.get("off", ())),
        tuple(
            (_names(name), _path(name, prologue, text)) for name, text in table.get("relations", {}).items()
        ),
        tuple(
            (_names(name), _members(name, prologue + text)) for name, text in table.get("kinds", {}).items()
        ),
    )


def _names(text: str) -> tuple[str, ...]:
    names = tuple(" ".join(each.split()) for each in text.split(","))
    if not all(any(map(str.isalnum, each)) for each in names):
        raise QueryError(f"{text!r} is no name. Give one or more, with commas between them.")
    return names


def _members(name: str, sparql: str) -> Query:
    from q2s.semplore.sparql.parsing import from_sparql  # rdflib's grammar is slow to load.

    try:
        query = from_sparql(sparql)[0]
    except QueryError as error:
        raise QueryError(f"In the kind {name!r}: {error}") from None
    if not isinstance(query, Query) or not is_bounded(query):
        raise QueryError(f"The kind {name!r} must be a SELECT query that lists its members.")
    return query


def _path(name: str, prologue: str, text: str) -> Pattern:
    from rdflib.plugins.sparql import prepareQuery

    try:
        ((_, path, _),) = prepareQuery(f"{prologue}SELECT * {{ ?s {text}\n?o }}").algebra.p.p.triples
    except Exception as error:  # rdflib raises the bare class for an unknown prefix.
        reason = str(error) if "prefix" in str(error) else "Give one such as ex:parent/^ex:parent"
        raise QueryError(f"The relation {name!r} is no SPARQL property path. {reason}.") from None
    try:
        return either(*(chain(*way) for way in _ways(path)))
    except QueryError:
        raise QueryError(
            f"The relation {name!r} must always take a step, and cannot use ! or a variable."
        ) from None


def _ways(path: Any) -> list[list[Pattern]]:
    """One of rdflib's paths as alternatives, each a chain that may be empty."""
    from rdflib import paths

    if isinstance(path, URIRef):
        return [[Step(path)]]
    if isinstance(path, paths.InvPath):
        return [list(map(backwards, way[::-1])) for way in _ways(path.arg)]
    if isinstance(path, paths.AlternativePath):
        return [way for each in path.args for way in _ways(each)]
    if isinstance(path, paths.SequencePath):
        return [[part for way in ways for part in way] for ways in product(*map(_ways, path.args))]
    if isinstance(path, paths.MulPath) and path.mod == "?":
        return [[], *_ways(path.path)]
    if isinstance(path, paths.MulPath):
        return [[Repeat(either(*(chain(*way) for way in _ways(path.path))), path.mod == "*")]]
    raise QueryError("No such path.")
