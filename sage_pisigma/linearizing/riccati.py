r"""
Riccati equations, `y(n + s) = (a y(n) + b)/(c y(n) + d)`.

1. Clear the denominators, and read off `a`, `b`, `c` and `d`.
2. That matrix takes a pair `(p, q)` to the next, and `y = p/q`. Solve the linear recurrences of `p` and `q`.
3. Bound the zeros of `q` and of the denominators of the equation, and iterate up to there.

Without an initial value, the first value is the free constant. So the fixed points need no case of their own.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from functools import cached_property

from ..arithmetic.fraction import rational
from ..embedding.exact_values import exact_value
from ..limits.simplifying import simplify
from ..polishing.choice import Answer
from ..recurrences.equation import Recurrence
from ..systems.solving import Options, Solved
from ..terms.algebra import replaced
from ..terms.conditions import Condition, Kind, Proviso, Range
from ..terms.evaluation import Evaluator, value_of, with_numbers
from ..terms.functions.root_sum import RootSum
from ..terms.numbers import Numbers
from ..terms.parameters import of_answer, of_factors
from ..terms.term import HALF, ONE, ZERO, Add, Mul, Number, Pow, Symbol, Term, as_power
from .fitting import fitted_to
from .poles import denominators, past_poles
from .problem import LONG, Posed, unsolved
from .stepping import Stepping

Matrix = tuple[Term, Term, Term, Term]

#: How many steps are taken before the recurrences are solved, and at how many indices a formula is checked.
_FIRST_STEPS, _CHECKS = 6, 4


def _is_rational(problem: Posed, term: Term) -> bool:
    """Whether a term is a rational function of the values of the unknown."""
    if problem.is_call(term) or not problem.involves(term):
        return True
    is_arithmetic = isinstance(term, Add | Mul) or isinstance(term, Pow) and term.args[1].integer
    return bool(is_arithmetic) and all(_is_rational(problem, arg) for arg in term.args)


def _matrix(problem: Posed, shifts: Mapping[Term, int]) -> Matrix | None:
    """The coefficients, if the numerator of the equation has the degree 1 in both values."""
    symbols: dict[Term, Symbol] = {}

    def abstract(term: Term) -> Term:
        """Put symbols for the values and for the coefficients that are no rational functions."""
        if isinstance(term, Add | Mul | Number | Symbol) or as_power(term)[1].integer not in (
            1,
            None,
        ):
            return term.mapped(abstract)
        return symbols.setdefault(term, problem.symbol(f"part {len(symbols)}"))

    zero, low = abstract(problem.zero), min(shifts.values())
    env = {symbols[y].data: rational(1).generator(1 + (i > low)) for y, i in shifts.items()}

    def task(evaluator: Evaluator) -> Matrix | None:
        f = evaluator(zero, env)
        for level in 2, 1:
            f *= f.denominator(level)
        if not f or (f.degree(1), f.degree(2)) != (1, 1):
            return None
        (b, a), (d, c) = ([f.coefficient(2, j).coefficient(1, i) for i in (0, 1)] for j in (0, 1))
        if not a * d - b * c:
            return None
        back = {symbol.data: term for term, symbol in symbols.items()}
        sign = -1 if (lead := (c or d).as_rational()) and lead[0] < 0 else 1
        w, x, y, z = (evaluator.write(e * sign).subs(back) for e in (-a, -b, c, d))
        return w, x, y, z

    return with_numbers(task, Numbers(opaque=True))


def by_riccati(problem: Posed) -> Riccati | None:
    shifts = problem.shifts()
    if not shifts or len({*shifts.values()}) != 2 or not _is_rational(problem, problem.zero):
        return None
    found = _matrix(problem, shifts)
    # The symbols for the coefficients can hide that the determinant is 0.
    if not found or value_of(found[0] * found[3] - found[1] * found[2]) == ZERO:
        return None
    return Riccati(problem, shifts, found)


class Riccati(Stepping):
    def __init__(self, problem: Posed, shifts: Mapping[Term, int], matrix: Matrix) -> None:
        a, b, c, d = self._matrix = matrix
        y = min(shifts, key=shifts.__getitem__)
        self._denominator = c * y + d
        super().__init__(problem, shifts, (a * y + b) / self._denominator)

    @cached_property
    def _guards(self) -> list[Term]:
        """What must not vanish beside `c y + d`."""
        problem, found = self.problem, []
        symbols = {call: problem.symbol(f"value {i}") for call, i in self.shifts.items()}
        for guard in dict.fromkeys(denominators(problem.zero)):
            factor = value_of(replaced(guard / self._denominator, symbols))
            found.append(guard if factor.free & {s.data for s in symbols.values()} else factor)
        return found

    @cached_property
    def regular(self) -> Proviso:
        a, b, c, d = self._matrix
        own = (1 / guard for guard in self._guards if not self.problem.involves(guard))
        return past_poles([a, b, c, d, *own], self.n) & (
            Proviso() if self.given else past_poles([1 / (a * d - b * c)], self.n)
        )

    def _recurrence(self, matrix: Matrix) -> Recurrence:
        """The recurrence of `q`. With the matrix reversed, it is that of `p`."""
        n, s = Symbol(self.n), self.order
        a, b, c, d = (z.subs({self.n: n - self.low}) for z in matrix)
        later_c, later_d = (z.subs({self.n: n + s}) for z in (c, d))
        u, v = (c, later_c) if self.n in c.free else (ONE, ONE)
        own = {0: v * (a * d - b * c), s: -a * v - later_d * u, 2 * s: u}
        own = {0: -d, s: ONE} if c == ZERO else own
        coefficients = {i: z for i, z in own.items() if z != ZERO}
        return Recurrence(self.problem.unknown, coefficients, ZERO, self.first)

    def _linear(self, options: Options) -> tuple[Solved, Solved]:
        """The numerator and the denominator."""
        a, b, c, d = self._matrix
        first, s = self.first, self.order
        known: list[Term] = [ONE] * s

        def q(index: int) -> Term:
            for i in range(first + len(known) - s, index - s + 1):
                factor = (c * self.iterated(i) + d).subs({self.n: i - self.low})
                known.append(exact_value(factor * known[i - first]))
            return known[index - first]

        def p(index: int) -> Term:
            return exact_value(self.iterated(index) * q(index))

        return (
            fitted_to(self.problem, self._recurrence((d, c, b, a)), p, first, options),
            fitted_to(self.problem, self._recurrence(self._matrix), q, first, options),
        )

    def _by_fixed_points(self) -> tuple[Term, Term] | None:
        r"""
        For constant coefficients, `p` and `q` as polynomials in one power, whose zeros are decided.

        With two fixed points, `(y - z_1)/(y - z_2)` is a geometric sequence.
        """
        a, b, c, d = self._matrix
        y, root = self.window[self.first], value_of((a - d) ** 2 + 4 * b * c) ** HALF
        if any(z.free for z in (*self._matrix, y)) or self.order > 1 or ZERO in (c, root):
            return None
        z1, z2 = ((a - d + sign * root) / (2 * c) for sign in (1, -1))
        w = value_of((c * z2 + d) / (c * z1 + d)) ** (Symbol(self.n) - self.first) * (y - z1)
        return z1 * (y - z2) - z2 * w, y - z2 - w

    def _divisors(self, p: Term, q: Term) -> Iterator[Term]:
        """The sequences whose zero at an index leaves the value there undefined."""
        n = Symbol(self.n)
        yield q
        images = {call: (p / q).subs({self.n: n + i}) for call, i in self.shifts.items()}
        for guard in self._guards:
            yield replaced(guard, images).subs({self.n: n - self.high})

    def _past_zeros(self, divisors: list[Term], start: int) -> Proviso:
        """Raise if the iteration ends. The formulas hold from ``start`` on."""
        found = past_poles([1 / z for z in divisors], self.n)
        last = max(found.start, start, self.regular.start + self.high)
        self.iterated(min(last, start + LONG))
        for index in range(last, start + LONG, -1):
            if any(exact_value(z, {self.n: index}) == ZERO for z in divisors):
                raise self.pole(index)
        return found

    def _shortest(self, p: Term, q: Term, start: int) -> Term:
        def forms() -> Iterator[Term]:
            yield p / q
            yield with_numbers(lambda e: e.write(e(p / q, {})), Numbers([self.n], opaque=True))
            yield from [] if q.holds(RootSum) else [simplify(p / q, self.n).term]

        return Answer(p / q, self.n, start).improved(forms).term

    def solve(self, options: Options) -> Solved:
        n, end = self.n, self.first + self.order
        self.check_given()
        self.iterated(max(end + _FIRST_STEPS, min(self.regular.start + self.high, end + LONG)))
        top, bottom = self._linear(options)
        if not top.fitted or not bottom.fitted:
            reason = (top if bottom.fitted else bottom).reason
            return unsolved(f"for the linear recurrence of its numerator or denominator, {reason}")
        p, q = top.fitted.expression, bottom.fitted.expression
        start = max(top.fitted.valid_from, bottom.fitted.valid_from, self.first)
        divisors = [*self._divisors(*(self._by_fixed_points() or (p, q)))]
        found = self._past_zeros(divisors, start + self.order) & self.regular
        formula = self._shortest(p, q, start)
        conditions = [
            *top.fitted.conditions,
            *bottom.fitted.conditions,
            *(c for c in found.assumed if not c.free),
            *of_answer(formula, n, start),
            *self._early_conditions(start),
            *of_factors(divisors[0], Range(n, Number(start))),
            *(c for z in divisors[1:] for c in of_factors(z, Range(n, Number(start + self.order)))),
        ]
        kept = _without_multiples(conditions)
        return self.checked(formula, range(start, start + self.order * _CHECKS), kept)

    def _early_conditions(self, start: int) -> Iterator[Condition]:
        """That the steps before the formulas hold are defined for the parameters."""
        for m in range(self.first - self.low, start - self.low):
            known = {call: self.iterated(m + i) for call, i in self.shifts.items()}
            for guard in self._denominator, *self._guards:
                yield from of_factors(value_of(replaced(guard, known), {self.n: m}))


def _without_multiples(conditions: list[Condition]) -> list[Condition]:
    """Keep the shortest of those that say the same of terms with a rational quotient."""
    kept: list[Condition] = []
    for c in sorted(conditions, key=lambda c: c.term.size):
        alike = (d for d in kept if c.kind is d.kind is Kind.NONZERO and c.scope == d.scope)
        if not any(value_of(c.term / d.term).rational for d in alike):
            kept.append(c)
    return kept
