r"""
Products of powers, `y(n + r) = c(n) \prod_{i < r} y(n + i)^{e_i}`.

The exponent of each constant base in `y` solves a linear recurrence. No logarithm is taken, so for
integers `e_i` signs and complex numbers need no care. For other exponents, all bases have to be positive.
Whether a value is 0 depends only on which of those before it are, so that is iterated by itself.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import count

from ..embedding.exact_values import exact_value
from ..limits.simplifying import simplify
from ..polishing.choice import length
from ..recurrences.answers import Fitted
from ..recurrences.equation import Recurrence
from ..recurrences.solve import solve
from ..systems.solving import Options, Solved
from ..terms.algebra import expanded, looks_negative, replaced
from ..terms.balls import approximation, is_complex, satisfies
from ..terms.calls import Call
from ..terms.conditions import Condition, Kind, Proviso, Range, nonnegative
from ..terms.evaluation import with_numbers
from ..terms.functions.floor import Floor
from ..terms.functions.gamma import Gamma
from ..terms.numbers import Numbers
from ..terms.parameters import of_answer, of_factors
from ..terms.printing import show
from ..terms.regions import Region
from ..terms.residues import is_integer
from ..terms.term import (
    ONE,
    ZERO,
    Add,
    Mul,
    Number,
    Pow,
    Product,
    Symbol,
    Term,
    add,
    multiply,
    summands,
)
from ..terms.values import check_steps, written_out
from .monomials import Monomial, collected, peeled, powers_in, product_of
from .poles import denominators, past_poles
from .problem import Posed, unsolved
from .stepping import Stepping

#: At how many indices past the window a formula is checked.
_CHECKS = 3


@dataclass(frozen=True)
class _Side:
    """A coefficient times powers of the values, by their shift."""

    coefficient: Term
    exponents: dict[int, Term]
    #: The shifts that stand under a power whose exponent is no integer.
    rooted: frozenset[int] = frozenset()


def _side(term: Term, problem: Posed, shifts: Mapping[Term, int]) -> _Side | None:
    if not problem.involves(term):
        return _Side(term, {})
    if term in shifts:
        return _Side(ONE, {shifts[term]: ONE})
    if not isinstance(term, Add | Mul | Pow):
        return None
    parts = [side for arg in term.args if (side := _side(arg, problem, shifts))]
    if len(parts) < len(term.args):
        return None
    first, rooted = parts[0], frozenset().union(*(side.rooted for side in parts))
    if isinstance(term, Pow):
        e = term.args[1]
        rooted |= set() if is_integer(e, [problem.n]) else {*first.exponents}
        raised = {i: expanded(d * e) for i, d in first.exponents.items()}
        return None if problem.involves(e) else _Side(first.coefficient**e, raised, rooted)
    coefficients = [side.coefficient for side in parts]
    if isinstance(term, Add):
        is_alike = all(side.exponents == first.exponents for side in parts)
        return _Side(add(*coefficients), first.exponents, rooted) if is_alike else None
    shown = sorted({i for side in parts for i in side.exponents})
    exponents = {i: add(*(side.exponents.get(i, ZERO) for side in parts)) for i in shown}
    return _Side(multiply(*coefficients), exponents, rooted)


def by_powers(problem: Posed) -> Powers | None:
    shifts = problem.shifts()
    if not shifts or len({*shifts.values()}) < 2:
        return None
    high = max(shifts.values())
    tops = {call: ONE for call, i in shifts.items() if i == high}
    own = [t for t in summands(problem.zero) if not tops.keys().isdisjoint(t.walk())]
    others = -add(*(t for t in summands(problem.zero) if t not in own))
    left, right = (_side(term, problem, shifts) for term in (add(*own), others))
    if not left or not right or others == ZERO or high in left.rooted:
        return None
    if (sign := left.exponents[high].integer) not in (1, -1):
        return None
    exponents = {
        i: expanded((right.exponents.get(i, ZERO) - left.exponents.get(i, ZERO)) * sign)
        for i in sorted({*shifts.values()} - {high})
    }
    if exponents[min(exponents)] == ZERO:
        return None
    c = (right.coefficient / left.coefficient) ** sign
    step = (others / replaced(add(*own), tops)) ** sign
    return Powers(problem, shifts, step, _Side(c, exponents, left.rooted | right.rooted))


class Powers(Stepping):
    def __init__(self, problem: Posed, shifts: Mapping[Term, int], step: Term, side: _Side) -> None:
        super().__init__(problem, shifts, step)
        self._exponents, self._has_roots = side.exponents, bool(side.rooted)
        self._operator = {i: -e for i, e in side.exponents.items() if e != ZERO} | {self.high: ONE}
        self._factors = [*powers_in(side.coefficient, self.n, self._has_roots)]
        self._is_constant = all(self.n not in e.free for e in side.exponents.values())

    @cached_property
    def _divisors(self) -> list[Term]:
        """The factors of the coefficient, also those that cancel, and its denominators."""
        below = (z for z in denominators(self.problem.zero) if not self.problem.involves(z))
        return [*(base for base, e in self._factors if e != ZERO), *below]

    @cached_property
    def regular(self) -> Proviso:
        exponents = [*self._exponents.values(), *(e for _, e in self._factors)]
        lowest = [] if self.given else [1 / self._exponents[self.low]]
        inverses = (1 / z for z in self._divisors)
        return past_poles([*self._divisors, *inverses, *exponents, *lowest], self.n)

    def exact(self, term: Term) -> Term:
        if not self._has_roots:
            return exact_value(term)
        # Repeated roots would generate a huge field.
        return with_numbers(lambda e: e.write(e(term, {})), Numbers((), True, 1))

    def evaluated(self, formula: Term, index: int) -> Term:
        def visit(term: Term) -> Term:
            if isinstance(term, Product):
                return visit(found) if (found := written_out(term)) is not term else term
            if not isinstance(term, Pow):
                return term.mapped(visit) if isinstance(term, Mul) else exact_value(term)
            base, e = visit(term.args[0]), exact_value(term.args[1])
            whole = int(e.rational.floor()) if e.rational else 0
            return self.exact(base**whole) * base ** (e - whole)

        found = visit(formula.subs({self.n: index}))
        return found if self._has_roots else exact_value(found)

    def value(self, index: int, fitted: Fitted | None) -> Term:
        if fitted and index >= fitted.valid_from:
            return self.evaluated(fitted.expression, index)
        return self.iterated(index)

    # Zeros

    def _steady_from(self) -> int | None:
        """From which `n` on no exponent changes its sign, if that is known."""
        starts = [self.regular.start]
        for e in (e for e in self._exponents.values() if e.rational is None):
            signs = (Region(self.n).since(nonnegative(z - 1)) for z in (e, -e))
            if (
                e.free - {self.n}
                or (start := next((s for s in signs if s is not None), None)) is None
            ):
                return None
            starts.append(start)
        return max(starts)

    def _zeros(self) -> tuple[int, list[bool]] | None:
        """An index, and one period of whether the values from there on are 0."""
        values = {i: ZERO if value == ZERO else ONE for i, value in self.window.items()}
        seen, steady = {}, self._steady_from()  # type: dict[tuple[Term, ...], int], int | None
        for first in count(self.first):
            check_steps(first - self.first, "following the zeros")
            state, n = tuple(values[first + j] for j in range(self.order)), first - self.low
            if n >= self.regular.start and ZERO not in state:
                return first if ZERO in values.values() else self.first, [False]
            if n >= self.regular.start and steady is None:
                break
            if steady is not None and n >= steady and seen.setdefault(state, first) < first:
                start, period = seen[state], first - seen[state]
                while start > self.first and values[start - 1] == values[start - 1 + period]:
                    start -= 1
                return start, [values[start + j] == ZERO for j in range(period)]
            index = first + self.order
            values[index] = ZERO if self.following(index, values) == ZERO else ONE
        return None

    def _indicator(self, start: int, zeros: list[bool]) -> Term:
        """The sequence that is 0 where the solution is, and else 1."""
        m, p = Symbol(self.n) - start, len(zeros)
        if p == 2 and zeros[0] != zeros[1]:
            return (1 + (-ONE) ** (Symbol(self.n) + (start + zeros[0]) % 2)) / 2
        own = (Floor((m - j) / p) - Floor((m - j - 1) / p) for j in range(p) if not zeros[j])
        return add(*own) if any(zeros) else ONE

    # Exponents

    def _exponent(self, rhs: Term, initial: Mapping[int, Term], options: Options) -> Fitted | None:
        recurrence = Recurrence(self.problem.unknown, self._operator, rhs)
        values: dict[Term, Term] = {Number(i): value for i, value in initial.items()}
        return solve(recurrence, values, options.algebraic, options.interlacing).polished().closed

    def _of_constants(
        self, factors: Monomial, window: Mapping[int, Term], options: Options
    ) -> Iterator[tuple[Term, Fitted | None]]:
        """The constant bases with their exponents. Those with the same exponent are joined."""
        parts = [collected(powers_in(v, self.n, self._has_roots)) for v in window.values()]
        groups: dict[tuple[Term, ...], list[Term]] = {}
        for base in dict.fromkeys(b for monomial in (factors, *parts) for b in monomial):
            data = [monomial.get(base, ZERO) for monomial in (factors, *parts)]
            joins = (base.rational or 0) > 0 or all(is_integer(e, [self.n]) for e in data)
            if joins and (opposite := (ZERO, *(-e for e in data))) in groups:
                groups[opposite].append(1 / base)
            else:
                groups.setdefault((ZERO if joins else base, *data), []).append(base)
        for (_, rhs, *first), bases in groups.items():
            base, initial = multiply(*bases), dict(zip(window, first))
            short = self._parity(rhs, initial) if base == -ONE else None
            yield base, short or self._exponent(rhs, initial, options)

    def _parity(self, rhs: Term, initial: Mapping[int, Term]) -> Fitted | None:
        """An exponent for the base -1, if the signs stay or alternate from the start."""
        terms = rhs, *initial.values(), *self._operator.values()
        if any(term.integer is None for term in terms):
            return None
        values, start = [*initial.values()], min(initial)
        for j in 0, 1:
            parts = (e * values[j + i - self.low] for i, e in self._exponents.items())
            values.append(add(rhs, *parts))
        bits = [(value.integer or 0) % 2 for value in values]
        step = bits[0] ^ bits[1]
        found = Fitted(Symbol(self.n) * step + (bits[0] + start * step) % 2, start, (), {})
        return found if bits[2:] == bits[:-2] else None

    def _of_varying(self, factors: Monomial, start: int, options: Options) -> Fitted | None:
        """The solution for the factors that vary with `n`, from a window of ones at ``start``."""
        n, k = Symbol(self.n), self.problem.symbol("k")
        if not factors:
            return Fitted(ONE, start, (), {})
        body = product_of(factors).subs({self.n: k - self.high})
        conditions: tuple[Condition, ...] = ()
        if self._is_constant:
            impulse = {j: Number(int(j == 0)) for j in range(1 - self.order, 1)}
            if (found := self._exponent(ZERO, impulse, options)) is None or found.valid_from > 0:
                return None
            weight, conditions = found.expression.subs({self.n: n - k}), found.conditions
        elif self.order == 1:
            j = self.problem.symbol("j")
            weight = Product(
                self._exponents[self.low].subs({self.n: j - self.high}), j.data, k + 1, n
            )
        else:
            return None
        product = Product(body**weight, k.data, start + self.order, n)
        if weight == ONE and not self._has_roots:
            short = simplify(product, self.n)
            if length(short.term) <= length(product):
                return Fitted(short.term, max(start, short.start), short.conditions, {})
        return Fitted(product, start, conditions, {})

    # Branches

    def _on_the_branch(self, kind: Kind, z: Term, start: int) -> list[Condition] | None:
        """What makes a term real, or positive, from ``start`` on; ``None`` if it is not seen to be so."""
        kinds = dict.fromkeys([Kind.REAL, kind])
        if z.free - {self.n}:
            scope = (Range(self.n, Number(start)),) if self.n in z.free else ()
            return [Condition(own, z, scope) for own in kinds]
        if not z.free:
            return [] if all(satisfies(own, approximation(z, {})) for own in kinds) else None
        if kind is Kind.REAL:
            return None if is_complex(z) or z.holds(Call) else []
        if isinstance(z, Gamma):
            return self._on_the_branch(kind, z.argument, start)
        # The term has no zero there.
        shifted = expanded(z.subs({self.n: Symbol(self.n) + start}))
        is_plain = z.is_polynomial and not any(map(looks_negative, summands(shifted)))
        return [] if is_plain or Region(self.n).since(nonnegative(shifted)) == 0 else None

    def _demands(self, window: Mapping[int, Term]) -> Iterator[tuple[Kind, Term]]:
        """What the laws of powers need."""
        own = (pair for value in window.values() for pair in powers_in(value, self.n, True))
        yield from ((Kind.REAL, e) for e in self._exponents.values())
        for base, e in (pair for pair in (*self._factors, *own) if pair[1] != ZERO):
            yield from [(Kind.RIGHT, base), (Kind.REAL, e)]

    def solve(self, options: Options) -> Solved:
        self.check_given()
        if (zeros := self._zeros()) is None:
            return unsolved("a value is 0, and the sign of its exponent is not known")
        start, n = zeros[0], self.n
        conditions = [*self.regular.assumed, *self._early_conditions(start)]
        if all(zeros[1]):
            return Solved(Fitted(ZERO, start, tuple(conditions), {}))
        if any(zeros[1]):
            start = max(start, self.regular.start + self.low)
        indices = range(start, start + self.order)
        window = {i: ONE if (v := self.iterated(i)) == ZERO else v for i in indices}
        for kind, z in self._demands(window) if self._has_roots else ():
            if (needed := self._on_the_branch(kind, z, start - self.low)) is None:
                claim = "real" if kind is Kind.REAL else "positive"
                return unsolved(
                    f"an exponent is no integer, and {show(z)} is not seen to be {claim}"
                )
            conditions += needed
        if (found := self._product(window, options)) is None:
            return unsolved("the recurrence for its exponents has none")
        formula, start = found.expression * self._indicator(*zeros), max(start, found.valid_from)
        steps = Range(n, Number(indices[0] - self.low))
        conditions += [
            *found.conditions,
            *of_answer(formula, n, start),
            *(c for z in (*self._divisors, *window.values()) for c in of_factors(z, steps)),
        ]
        return self.checked(formula, range(start, start + self.order + _CHECKS), conditions)

    def _early_conditions(self, start: int) -> Iterator[Condition]:
        """That the parameters add no zeros to those that were followed."""
        steps = Range(self.n, Number(self.first - self.low))
        if start > self.first or ZERO in self.window.values():
            for z in *self._divisors, *self.window.values():
                yield from of_factors(z, steps)

    def _product(self, window: Mapping[int, Term], options: Options) -> Fitted | None:
        """The solution from values that are not 0."""
        n, start, factors = self.n, min(window), collected(self._factors)
        varying = {base: e for base, e in factors.items() if n in base.free}
        constant = {base: e for base, e in factors.items() if base not in varying}
        own, rest = peeled(varying, self._operator, n) if self._is_constant else ({}, varying)
        part = product_of(own)
        window = {i: self.exact(value / part.subs({n: i})) for i, value in window.items()}
        pairs = [*self._of_constants(constant, window, options)]
        exponents = [found for _, found in pairs if found]
        if len(exponents) < len(pairs) or not (product := self._of_varying(rest, start, options)):
            return None
        powers = (base**e.expression for (base, _), e in zip(pairs, exponents))
        parts = [product, *exponents]
        return Fitted(
            multiply(part, product.expression, *powers),
            max(found.valid_from for found in parts),
            tuple(c for found in parts for c in found.conditions),
            {},
        )
