r"""The sum of a term over the roots of a square-free polynomial, as ``root_sum(term, x, p)``."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property, partial

from ...arithmetic import polynomials
from ...arithmetic.element import Element
from ...arithmetic.fraction import Fraction, polynomial, rational
from .. import radicals
from ..algebra import denominator, expanded
from ..algebraic import Root
from ..calls import Call, Case, Moves, Names, case
from ..closures import Closure
from ..conditions import Condition, Kind, nonzero
from ..evaluation import Evaluator, with_numbers
from ..printing import show
from ..requirements import requirements
from ..term import ZERO, Iteration, Pow, Symbol, Term, add, as_power, factors, multiply, summands
from ..values import UndefinedError, Values


class RootSum(Closure):
    """Where the term is rational in the root, its value is a trace and needs no root."""

    names = Names(
        "root_sum",
        latex=r"\sum_{{{1} : \, {2} = 0}} \left({0}\right)",
        mathematica="RootSum[Function[{1}, {2}], Function[{1}, {0}]]",
        maple="sum({0}, {1} = RootOf({2}, {1}))",
        sympy="RootSum",
        is_new=True,
    )

    @classmethod
    def spelled(cls, spelling: str, args: Sequence[Term]) -> Term:
        if len(args) != 3 or not isinstance(args[1], Symbol):
            raise TypeError(f"{spelling} takes a term, a variable and a polynomial in that")
        found = cls(args[1].data, [args[0], args[2]])
        if not with_numbers(found._is_square_free):
            raise ValueError(f"{show(args[2])} is no square-free polynomial in {found.variable}")
        return found

    @property
    def operands(self) -> tuple[Term, ...]:
        return self.parts[0], Symbol(self.variable), self.parts[1]

    @property
    def is_explicit(self) -> bool:
        parts = self.parts[0].walk()
        counts = (
            t.args[not isinstance(t, Call) :]
            for t in parts
            if isinstance(t, Pow | Call | Iteration)
        )
        return not any(z.free & (self.free | {self.variable}) for args in counts for z in args)

    @cached_property
    def coefficients(self) -> list[Term]:
        """Those of the polynomial, lowest first; none if it is no polynomial."""
        x, found = Symbol(self.variable), {}  # type: Symbol, dict[int, list[Term]]
        for part in summands(expanded(self.parts[1])):
            own = multiply(*(f for f in factors(part) if x.data in f.free))
            base, e = as_power(own)
            if own.free and (base != x or not own.is_polynomial):
                return []
            found.setdefault(e.integer or 0 if own.free else 0, []).append(part.subs({x.data: 1}))
        return [add(*found.get(i, ())) for i in range(max(found) + 1)]

    def _polynomial(self, values: Values, env: dict[str, Element]) -> Element:
        return values.numbers.polynomial([values(c, env) for c in self.coefficients]) * values.one

    def _is_square_free(self, values: Values) -> bool:
        if not self.coefficients[1:] or (p := self._polynomial(values, {})).degree(1) < 1:
            return False
        return not polynomials.gcd(p, polynomials.derivative(p, 1), 1).degree(1)

    def numbered_roots(self) -> list[Root]:
        """Return the roots if the coefficients are rational, else none."""
        c = self.coefficients
        whole = [(a * multiply(*map(denominator, c))).integer for a in c]
        return (
            [] if None in whole else [Root([a or 0 for a in whole], i) for i in range(len(c) - 1)]
        )

    def define(self) -> Iterator[Case]:
        c = self.coefficients
        roots = c[3:] and self.numbered_roots() or radicals.roots([a / c[-1] for a in c])
        if roots:
            yield case(add(*(self.parts[0].subs({self.variable: root}) for root in roots)))

    def reduced(self) -> Term:
        """Return the sum without the summands that have the polynomial as a factor."""
        body, p = self.parts
        kept = [t for t in summands(body) if t != ZERO and {p, -p}.isdisjoint(factors(t))]
        return RootSum(self.variable, [add(*kept), p]) if kept else ZERO

    def needs(self, moves: Moves) -> Iterator[Condition]:
        for c in requirements(self.parts[0]):
            if self.variable not in c.free:
                yield c
            elif c.kind is Kind.NONZERO and c.term.is_polynomial:
                norm = with_numbers(partial(self._norm, z=c.term))
                yield from [nonzero(norm).within(*c.scope)] if not norm.rational else []

    def _norm(self, values: Evaluator, z: Term) -> Term:
        f = values(z, {self.variable: values.one.generator(1)})
        return values.write(polynomials.resultant(self._polynomial(values, {}), f, 1))

    def value(self, args: list[Element], values: Values) -> Element | None:
        # A parameter that is bound to itself would have its sines unfolded here, and nowhere else.
        pairs, numbers = zip(sorted(self.free), args), values.numbers
        env = {name: z for name, z in pairs if values.write(z) != Symbol(name)}
        # The blank keeps the name apart from every user's.
        x = Symbol(f"root {self.size}")
        f = values(self.parts[0], {**env, self.variable: numbers.atom(x)})
        if any(
            t != x and x.data in t.free for t in (*numbers.atoms_of(f), *numbers.roots.values())
        ):
            return None
        assert isinstance(f, Fraction)
        p, t = self._polynomial(values, env), values.one.generator(1)

        def in_t(part: Fraction) -> Element:
            powers = (c * t**e for (e,), c in numbers.monomials(part, [x]).items())
            return polynomials.divide(sum(powers, rational(0)) * values.one, p, 1)[1]

        num, den = (in_t(polynomial(f.ring, poly)) for poly in (f.num, f.den))
        if polynomials.gcd(p, den, 1).degree(1):
            raise UndefinedError(f"{show(self)} has a pole")
        rest = polynomials.quotient_in(num * polynomials.derivative(p, 1), den, p, 1)
        return rest.coefficient(1, p.degree(1) - 1) / p.leading(1)


def has_traces(term: Term) -> bool:
    """Return whether a term has a sum over more than two roots."""
    parts = term.walk() if term.holds(RootSum) else ()
    return any(isinstance(part, RootSum) and part.coefficients[3:] for part in parts)
