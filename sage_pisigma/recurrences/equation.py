"""A linear recurrence, and how it is read off from an equation."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass

from ..terms.algebra import expanded
from ..terms.balls import differ
from ..terms.calls import Unknown
from ..terms.closures import Ranged
from ..terms.evaluation import value_of
from ..terms.printing import show
from ..terms.term import ONE, Add, Iteration, Mul, Symbol, Term, add, multiply

#: The largest order of a recurrence, and the largest shift in it.
MAX_ORDER = 1000


@dataclass(frozen=True)
class Recurrence:
    """The equation `\\sum_i a_i(n) y(n + i) = b(n)`, with the `a_i` by their shift."""

    unknown: Unknown
    coefficients: dict[int, Term]
    rhs: Term
    #: The first `n` for which the equation is claimed, if that is stated.
    holds_from: int | None = None

    def __post_init__(self) -> None:
        if not self.coefficients:
            raise ValueError(f"all coefficients of {self.name} are zero")
        if self.order > MAX_ORDER:
            raise NotImplementedError(f"the order {self.order} is above the limit of {MAX_ORDER}")
        if abs(self.low) > MAX_ORDER:
            raise NotImplementedError(f"the shift {self.low} is above the limit of {MAX_ORDER}")

    @staticmethod
    def of(left: Term, right: Term, unknown: Unknown) -> Recurrence:
        found, rhs = linear_form(left - right, [unknown.data], str(unknown.args[0].data))
        if not found:
            raise ValueError(
                f"the unknown {unknown.data} does not occur in {show(left)} = {show(right)}"
            )
        return Recurrence(unknown, {i: a for (_, i), a in found.items()}, rhs)

    @property
    def n(self) -> str:
        return str(self.unknown.args[0].data)

    @property
    def name(self) -> str:
        return self.unknown.data

    @property
    def low(self) -> int:
        return min(self.coefficients)

    @property
    def order(self) -> int:
        return max(self.coefficients) - self.low

    def holds_at(self, first: int) -> bool:
        """Return whether the equation whose lowest term has this index is claimed."""
        return self.holds_from is None or first - self.low >= self.holds_from

    def first_index(self) -> int:
        """Return a natural number from which on the values obey the equation."""
        return 0 if self.holds_from is None else max(self.holds_from + self.low, 0)

    def contradiction(self, indices: Sequence[int], given: Term, derived: Term) -> ValueError:
        """Return the error for initial values that do not fit, with both values of the first."""
        last = max(indices) - max(self.coefficients)
        return ValueError(
            f"the initial value {self.name}({indices[0]}) = {show(given)} contradicts the recurrence, "
            f"which gives {show(derived)}; if the recurrence starts later, add 'for {self.n} > {last}'"
        )

    def explicit(self, initial: Mapping[Term, Term]) -> Term:
        """Return the solution for the order 0, with the values that are given below its start."""
        n, values = self.n, {index.integer or 0: value for index, value in initial.items()}
        term = (self.rhs / self.coefficients[self.low]).subs({n: Symbol(n) - self.low})
        start = max(self.first_index(), min(values, default=0))
        if wrong := [i for i in values if i >= start and differ(term.subs({n: i}), values[i])]:
            raise self.contradiction(wrong, values[wrong[0]], value_of(term, {n: wrong[0]}))
        early = {i: value for i, value in values.items() if i < start}
        return Ranged.of(term, n, start, early) if start else term

    def terms(self) -> list[Term]:
        return [*self.coefficients.values(), self.rhs]

    def names(self) -> set[str]:
        """Return the names of the variable and the parameters."""
        return {self.n}.union(*(term.free for term in self.terms()))

    def left(self) -> Term:
        y, n = self.unknown, Symbol(self.n)
        return add(*(a * y.with_args([n + i]) for i, a in self.coefficients.items()))


def linear_form(
    zero: Term, names: Collection[str], n: str
) -> tuple[dict[tuple[str, int], Term], Term]:
    """Return the coefficients of an equation by unknown and shift, and its right side."""
    found: dict[tuple[str, int] | None, list[Term]] = {}
    for place, c in _linear_terms(zero, names, n):
        found.setdefault(place, []).append(c)
    rhs = -add(*found.pop(None, []))
    return {place: add(*found[place]) for place in sorted(filter(None, found))}, rhs


def involves(term: Term, names: Collection[str]) -> bool:
    return term.holds(Unknown) and any(type(t) is Unknown and t.data in names for t in term.walk())


def linear_parts(
    term: Term, is_part: Callable[[Term], bool], names: Collection[str]
) -> list[tuple[Term | None, Term]] | None:
    """
    Split a term into multiples of parts with an unknown, and the rest, which goes with ``None``.

    Return ``None`` if it is not linear in such parts.
    """
    if not involves(term, names):
        return [(None, term)]
    inner = [arg for arg in term.args if involves(arg, names)]
    if not isinstance(term, Add | Mul):
        return [(term, ONE)] if is_part(term) else None
    if isinstance(term, Mul) and inner[1:]:
        return None
    rest = [arg for arg in term.args if arg not in inner]
    scale = multiply(*rest) if isinstance(term, Mul) else ONE
    found: list[tuple[Term | None, Term]] = [(None, t) for t in rest if isinstance(term, Add)]
    for arg in inner:
        if (own := linear_parts(arg, is_part, names)) is None:
            return None
        found += [(part, c * scale) for part, c in own]
    return found


def _linear_terms(
    term: Term, names: Collection[str], n: str
) -> list[tuple[tuple[str, int] | None, Term]]:
    """Split into coefficients by place; ``None`` stands for the part free of the unknowns."""
    inner = [arg for arg in term.args if involves(arg, names)]
    if type(term) is Unknown and term.data in names and not inner:
        shift = expanded(term.args[0] - Symbol(n)).integer if len(term.args) == 1 else None
        if shift is None:
            raise ValueError(f"the argument of {show(term)} is no shift {n} + i by an integer i")
        return [((term.data, shift), ONE)]
    if not inner:
        return [(None, term)]
    if isinstance(term, Add):
        return [pair for arg in term.args for pair in _linear_terms(arg, names, n)]
    if isinstance(term, Iteration):
        raise NotImplementedError(
            f"the unknown stands inside {show(term)}; the order must be fixed"
        )
    if not isinstance(term, Mul) or inner[1:]:
        listed = ", ".join(names)
        raise ValueError(f"the equation is not linear in {listed}: it has the term {show(term)}")
    scale = multiply(*(arg for arg in term.args if arg is not inner[0]))
    return [(place, c * scale) for place, c in _linear_terms(inner[0], names, n)]
