"""Functions that carry their own definition, in a bound variable."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import Self

from ..arithmetic.element import Element
from .calls import Call, Case, Moves, Names, Unknown, case
from .conditions import Condition, natural
from .term import Iteration, Number, Symbol, Term
from .values import UndefinedError, Values


class _Binding(Iteration):
    name = "binding"


class Closure(Call):
    """
    A call whose ``parts`` are terms in a bound ``variable``.

    Its arguments are its ``own`` ones and then the free symbols of the parts. So whatever walks a
    term sees the parts only through :meth:`cases`.
    """

    arity = 0, 1000
    own: tuple[Term, ...]
    _binding: _Binding

    def __init__(self, variable: str, parts: Sequence[Term], own: Sequence[Term] = ()) -> None:
        binding = _Binding(Unknown("parts", parts), variable, 0, 0)
        super().__init__(*own, *map(Symbol, sorted(binding.free)))
        vars(self).update(own=tuple(own), _binding=binding, _hash=hash((binding.canonical, *own)))

    __hash__ = Term.__hash__

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Closure):
            return False
        return super().__eq__(other) and self._binding.canonical == other._binding.canonical

    @property
    def variable(self) -> str:
        return self._binding.index

    @property
    def parts(self) -> tuple[Term, ...]:
        return self._binding.body.args

    @cached_property
    def size(self) -> int:
        return self._binding.size - 3

    def with_args(self, args: Iterable[Term]) -> Term:
        given, count = [*args], len(self.own)
        moved = self._binding.subs(dict(zip(sorted(self._binding.free), given[count:])))
        assert isinstance(moved, _Binding)
        return type(self)(moved.index, moved.body.args, given[:count])

    def inside(self, change: Callable[[Term], Term]) -> Self:
        """Return the call with each part changed."""
        return type(self)(self.variable, [*map(change, self.parts)], self.own)


class Ranged(Closure):
    """
    A sequence at an index. It has a formula from some index on, and single values below.

    Elsewhere it is undefined. The parts are the formula, its first index, and each lower index with its value.
    """

    names = Names("sequence")

    @staticmethod
    def of(formula: Term, n: str, start: int, values: Mapping[int, Term]) -> Ranged:
        pairs = (part for i in sorted(values) for part in (Number(i), values[i]))
        return Ranged(n, [formula, Number(start), *pairs], [Symbol(n)])

    @property
    def formula(self) -> Term:
        return self.cases[0].value

    def define(self) -> Iterator[Case]:
        (formula, start, *pairs), (z,) = self.parts, self.own
        yield case(formula.subs({self.variable: z}), natural(z - start))
        for i, value in zip(pairs[::2], pairs[1::2]):
            yield case(value, natural(z - i), natural(i - z))

    def needs(self, moves: Moves) -> Iterable[Condition]:
        return self.jumps(moves) if moves(self.own[0]) else ()

    def value(self, args: list[Element], values: Values) -> None:
        index, start = args[0].as_integer(), self.parts[1].integer or 0
        if index is not None and index < start and Number(index) not in self.parts[2::2]:
            raise UndefinedError(f"the index {index} lies before the start of a sequence")

    @property
    def operands(self) -> tuple[Term, ...]:
        return (self.formula,)


def unranged(term: Term) -> Term:
    """Return a term with the formula for each :class:`Ranged`."""
    if not term.holds(Ranged):
        return term
    return unranged(term.formula) if isinstance(term, Ranged) else term.mapped(unranged)
