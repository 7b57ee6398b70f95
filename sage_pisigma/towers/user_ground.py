"""A ground field that a user defines, behind the protocol of the tower algorithms."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from ..arithmetic import lattices
from ..arithmetic.element import Element
from ..arithmetic.linear import Vector
from ..arithmetic.nested import Nested, NestedFields
from .ground import Operator, Solution


class UserGround:
    """Converts between tower elements and the Sage elements that the user's methods take."""

    is_constant = False

    def __init__(self, source: Any) -> None:
        self.source = source
        self.fields = NestedFields(self.call("field"), lambda f: self.call("factor", f))
        self.one: Element = self.fields(1)

    def call(self, operation: str, *arguments: Any) -> Any:
        method = getattr(self.source, operation, None)
        result = method(*arguments) if callable(method) else NotImplemented
        if result is NotImplemented:
            name = type(self.source).__name__
            raise NotImplementedError(f"the ground field {name} lacks the operation {operation}()")
        return result

    def _sigma(self, value: Any, steps: int) -> Element:
        return self.fields(self.call("sigma", value, steps))

    def shift(self, f: Element, images: Sequence[tuple[int, Element]], steps: int) -> Element:
        assert isinstance(f, Nested)
        return f.map(lambda value: self._sigma(value, steps), dict(images))

    def pi_regularity(self, f: Element, g: Element) -> int | None:
        n = self.call("pi_regularity", *_values([f, g]))
        return None if n is None else int(n)

    def sum_regularity(self, b: Element, g: Element) -> int | None:
        if not g:
            return 0
        n = self.call("sigma_regularity", *_values([self.shift(b, [], 1) / b, g / b]))
        return None if n is None else int(n) + 1

    def relations(self, elements: Sequence[Element]) -> lattices.Lattice:
        found = self.call("multiplicative_relations", _values(elements))
        rows = found.basis() if hasattr(found, "basis") else found
        return lattices.hermite([[int(e) for e in row] for row in rows])

    def solve_parameterized(self, operator: Operator, rhs: Sequence[Element]) -> list[Solution]:
        found = self.call("solve_parameterized", _values(operator), _values(rhs))
        return [Solution(self.fields(g), [self.fields(e) for e in c]) for g, c in found]

    def candidates(self, operator: Operator) -> list[tuple[Element, int]]:
        found = self.call("hypergeometric_candidates", _values(operator))
        return [(self.fields(u), 0) for u in found]

    def constant_relations(self, elements: Sequence[Element]) -> list[Vector] | None:
        return None


def _values(elements: Sequence[Any]) -> list[Any]:
    return [f.value for f in elements]
