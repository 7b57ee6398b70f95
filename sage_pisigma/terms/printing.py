"""Terms in the order in which people write them, and as plain text for messages and proofs."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from .algebraic import Root
from .calls import Call
from .term import (
    HALF,
    ONE,
    Add,
    E,
    I,
    Iteration,
    Number,
    Pow,
    Symbol,
    Term,
    add,
    as_power,
    factors,
    scaled,
    summands,
)

_LONGEST_MESSAGE = 200


@dataclass(frozen=True)
class Quotient:
    """A summand as a sign and factors. Numbers come first, and sums and products last."""

    is_negative: bool
    above: list[Term]
    below: list[Term]


def _names(term: Term) -> list[str]:
    return sorted(str(part.data) for part in term.walk() if not isinstance(part, Number | Add))


def _place(factor: Term) -> tuple[bool, int, list[str]]:
    base, exponent = as_power(factor)
    rank = 1 + (not base.is_polynomial) + (not isinstance(base, Symbol | Number))
    rank *= bool(factor.free)
    return isinstance(base, Iteration), rank if exponent.rational else 1, _names(factor)


def quotient(term: Term) -> Quotient:
    """Split a term with one summand. Each factor is a power, an atom, or a sum of several."""
    c, rest = scaled(term)
    above: list[Term] = [Number(abs(c.p))] if abs(c.p) != 1 else []
    below: list[Term] = [Number(c.q)] if c.q != 1 else []
    for factor in sorted(factors(rest), key=_place) if rest != ONE else ():
        base, exponent = as_power(factor)
        if (exponent.rational or 0) < 0:
            below.append(base if exponent.integer == -1 else Pow(base, -exponent))
        else:
            above.append(factor)
    return Quotient(c < 0, above or [ONE], below)


def _degree(term: Term) -> int:
    if isinstance(term, Pow):
        return _degree(term.args[0]) * (term.args[1].integer or 1) + 10 * bool(term.args[1].free)
    if term.args and not isinstance(term, Add) and factors(term) == (term,):
        return 100 * bool(term.free)
    degrees = [_degree(arg) for arg in term.args] or [len(term.free)]
    return max(degrees) if isinstance(term, Add) else sum(degrees)


def signed_sum(term: Term, write: Callable[[Quotient], str]) -> str:
    """Join the summands, which ``write`` gives without their signs. A positive one comes first."""
    ordered = sorted(
        summands(term), key=lambda t: (-_degree(t), bool(t.args and not t.free), _names(t))
    )
    parts = [*map(quotient, ordered)]
    first = parts.pop(next((i for i, part in enumerate(parts[:2]) if not part.is_negative), 0))
    later = (f" {'-' if part.is_negative else '+'} {write(part)}" for part in parts)
    return "".join(["-" * first.is_negative, write(first), *later])


def is_compound(term: Term) -> bool:
    """Return whether a term is written with a sign, a product or a fraction bar."""
    if isinstance(term, Add):
        return True
    parts = quotient(term)
    return bool(parts.is_negative or parts.above[1:] or parts.below)


def polynomial_of(root: Root, variable: str) -> Term:
    return add(*(Symbol(variable) ** i * c for i, c in enumerate(root.data[0])))


class Printer:
    """Writes terms as Sage reads them. Other notations override its atoms."""

    def text(self, term: Term) -> str:
        return signed_sum(term, self._quotient)

    def _quotient(self, parts: Quotient) -> str:
        above, below = ("*".join(map(self._factor, part)) for part in (parts.above, parts.below))
        return above + (f"/({below})" if parts.below[1:] else f"/{below}" if below else "")

    def _factor(self, term: Term) -> str:
        if is_compound(term):
            return f"({self.text(term)})"
        if not isinstance(term, Pow) or term == I:
            return (
                "I"
                if term == I
                else str(term.value)
                if isinstance(term, Number)
                else self.atom(term)
            )
        base, exponent = term.args
        if exponent == HALF or base == E:
            name, arg = ("exp", exponent) if base == E else ("sqrt", base)
            return self.call(name, self.text(arg))
        return "^".join(
            f"({self.text(t)})" if isinstance(t, Pow) and t.args[1] != HALF else self._factor(t)
            for t in term.args
        )

    def call(self, name: str, *args: str) -> str:
        return f"{name}({', '.join(args)})"

    def operand(self, part: Term | tuple[Term, ...]) -> str:
        if isinstance(part, Term):
            return self.text(part)
        return f"({', '.join(map(self.text, part))}{',' * (len(part) == 1)})"

    def atom(self, term: Term) -> str:
        """Return a symbol, constant, root, call, sum or product."""
        if isinstance(term, Root):
            return self.call(
                "complex_root_of", self.text(polynomial_of(term, "x")), str(term.data[1])
            )
        args = [*map(self.operand, term.operands if isinstance(term, Call) else term.args)]
        if isinstance(term, Iteration):
            return self.call(term.name, args[0], term.index, *args[1:])
        return self.call(str(term.data), *args) if args else str(term.data)


def show(term: Term) -> str:
    """Return the start of a term's text, for a message."""
    text = Printer().text(term)
    return text if len(text) <= _LONGEST_MESSAGE else text[:_LONGEST_MESSAGE] + "..."


def length(term: Term) -> int:
    return len(Printer().text(term))
