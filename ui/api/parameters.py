"""What a route takes. One description serves both to read a request and to write the OpenAPI document."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from starlette.datastructures import QueryParams

import q2s


@dataclass(frozen=True)
class Parameter:
    name: str
    description: str
    #: None if it is required.
    default: str | int | None = None
    #: The least and the most, if it is a whole number.
    bounds: tuple[int, int] | None = None
    repeats: bool = False

    def read(self, given: list[str]) -> Any:
        if self.repeats:
            return given
        if len(given) > 1:
            raise q2s.QueryError(f"The parameter {self.name} is given more than once.")
        if not given and self.default is None:
            raise q2s.QueryError(f"The parameter {self.name} is required.")
        if not given or self.bounds is None:
            return given[0] if given else self.default
        (text,), (least, most) = given, self.bounds
        if not (text.isdecimal() and len(text) <= len(str(most)) and least <= int(text) <= most):
            raise q2s.QueryError(
                f"{self.name} must be a whole number from {least} to {most}, not {text[:40]!r}."
            )
        return int(text)

    def to_openapi(self) -> dict[str, Any]:
        schema: dict[str, Any] = (
            {"type": "array", "items": {"type": "string"}} if self.repeats else {"type": "string"}
        )
        if self.bounds:
            schema = {"type": "integer", "minimum": self.bounds[0], "maximum": self.bounds[1]}
        return {
            "name": self.name,
            "in": "query",
            "description": self.description,
            "required": self.default is None and not self.repeats,
            "schema": schema | ({} if self.default in (None, "") else {"default": self.default}),
        }


def read_parameters(given: QueryParams, known: Sequence[Parameter]) -> dict[str, Any]:
    """The value of each known parameter. One that is misspelt is refused, since a guess would hide a bug."""
    names = [each.name for each in known]
    for name in given:
        if name not in names:
            raise q2s.QueryError(
                f"There is no parameter {name!r}. This route takes: {', '.join(names) or 'none'}."
            )
    return {each.name: each.read(given.getlist(each.name)) for each in known}
