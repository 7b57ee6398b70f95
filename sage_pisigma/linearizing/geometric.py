"""The substitution `n = c b^m + d`, and its inverse."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass

from ..embedding.exact_values import exact_value
from ..periods.logarithms import with_independent_logarithms
from ..terms.algebra import expanded, form, slope
from ..terms.balls import approximation, satisfies
from ..terms.closures import Closure
from ..terms.conditions import Condition, Kind, natural
from ..terms.evaluation import value_of
from ..terms.functions.floor import Floor
from ..terms.functions.log import Log
from ..terms.printing import show
from ..terms.term import (
    ONE,
    ZERO,
    Number,
    Pow,
    Rational,
    Symbol,
    Term,
    add,
    as_power,
    factors,
    multiply,
    scaled,
    summands,
)
from ..terms.values import UndefinedError


def logarithm(z: Rational, base: Rational) -> int | None:
    """Return the integer `j` for which `z` is the `j`-th power of a base above 1."""
    if z <= 0:
        return None
    j = round(math.log(int(max(z.p, z.q))) / math.log(int(base.p))) * (1 if z >= 1 else -1)
    return j if base**j == z else None


def common_base(ratios: Iterable[Rational]) -> Rational | None:
    """Return the largest number of which some numbers above 1 are powers, by Euclid's algorithm."""
    base = Rational(1)
    for other in ratios:
        while other != 1:
            base, other = sorted([base, other])
            if base == 1:
                base, other = other, base
            elif other.p % base.p or other.q % base.q:
                return None
            else:
                other /= base
    return base if base > 1 else None


def plain_value(term: Term) -> Term:
    """Return the value of a term, in which the logarithms of numbers cancel."""

    def visit(part: Term) -> Term:
        if isinstance(part, Closure):
            return part.inside(visit)
        if not part.holds(Log, Closure):
            return part
        if isinstance(part, Log):
            return with_independent_logarithms(Log(exact_value(visit(part.args[0]))))
        own = part.mapped(visit)
        return as_number(*own.args) if isinstance(own, Pow) else own

    return exact_value(visit(term))


def as_number(base: Term, e: Term) -> Term:
    """Return a power such as `4^{\\log 3/\\log 2}` without logarithms, if that can be done."""
    if (base.rational or 0) <= 0 or e.free or not e.holds(Log):
        return base**e
    parts = form(expanded(value_of(with_independent_logarithms(Log(base) * e))))
    if not all(isinstance(z, Log) and z.args[0].rational for z in parts):
        return base**e
    return multiply(*(z.args[0] ** c for z, c in parts.items()))


def as_power_of(exponent: Term) -> tuple[Term, Term] | None:
    """Return `z` and `b`, if a term is the logarithm of `z` to the base `b`."""
    pairs = sorted(map(as_power, factors(exponent)), key=lambda pair: pair[1] != ONE)
    if [e for _, e in pairs] != [ONE, -ONE]:
        return None
    (top, _), (bottom, _) = pairs
    return (top.args[0], bottom.args[0]) if type(top) is type(bottom) is Log else None


def check_powers(conditions: Iterable[Condition], n: str, index: int) -> None:
    """Raise if a condition asks for a power of a base, and an index is none."""
    for c in (c for c in conditions if c.kind is Kind.NATURAL and c.free == {n} and not c.scope):
        if (pair := as_power_of(c.term)) and (base := pair[1].rational or 0) > 1:
            z = pair[0].subs({n: index}).rational
            if z is not None and logarithm(z, Rational(base)) is None:
                raise UndefinedError(
                    f"there is no value at {index}: "
                    f"the formula holds only if {show(pair[0])} is a power of {base}"
                )


@dataclass(frozen=True)
class Chain:
    """The indices ``origin * base^m + centre``. The exponent `m` has the name of the variable `n`."""

    n: str
    origin: Rational
    base: Rational
    centre: int

    def index(self, m: int) -> Rational:
        return self.origin * self.base**m + self.centre

    def exponent(self, index: int) -> int | None:
        return logarithm(Rational(index - self.centre) / self.origin, self.base)

    @property
    def term(self) -> Term:
        """The index, in terms of the exponent."""
        return Number(self.base) ** Symbol(self.n) * self.origin + self.centre

    @property
    def _power(self) -> Term:
        """The power of the base, in terms of the index."""
        return (Symbol(self.n) - self.centre) / self.origin

    @property
    def _logarithm(self) -> Term:
        """The exponent. Sage cancels logarithms only if their arguments are no powers."""
        degrees = range(int(self.base.p).bit_length(), 0, -1)
        j = next(j for j in degrees if (Number(self.base) ** Rational(1, j)).rational)
        return Log(self._power) / (j * Log(Number(self.base) ** Rational(1, j)))

    def condition(self) -> Condition:
        return natural(Log(self._power) / Log(Number(self.base)))

    def _multiple_from(self, c: Rational) -> int | None:
        """From which exponent on the power of the base times a number is an integer."""
        exponents = range(int(c.q).bit_length() + 1) if self.base.q == 1 else ()
        return next((m for m in exponents if (c * self.base**m).q == 1), None)

    def along(self, term: Term) -> tuple[Term, int]:
        """Return a term in the exponent, and from where on it has the values of the given one."""
        m, t, starts = Symbol(self.n), Symbol("power of the base"), [0]
        b = Number(self.base)

        def multiple(z: Term) -> tuple[Rational, Term] | None:
            """A positive number and an exponent, if the term is that number times that power of `t`."""
            c, rest = scaled(z)
            base, e = as_power(rest)
            return (c, e) if c > 0 and base == t and e.rational else None

        def rounded(call: Floor) -> Term:
            z = expanded(value_of(call.args[0]) if call.holds(Log) else call.args[0])
            steps = [ZERO]
            for rest, c in form(z).items():
                base, e = as_power(rest)
                first = self._multiple_from(c) if base == t and (e.integer or 0) > 0 else None
                if first is not None or rest == m and c.q == 1:
                    steps.append(rest * c)
                    starts.append(first or 0)
            left = call.with_args([z - add(*steps)])
            return add(*steps, left if left.free else exact_value(left))

        def visit(part: Term) -> Term:
            own = part.mapped(visit)
            if isinstance(own, Floor):
                return rounded(own)
            if isinstance(own, Pow) and own.args[0] == -ONE and t.data in own.free:
                half = rounded(Floor(own.args[1] / 2))
                if not half.holds(Floor):
                    return (-ONE) ** expanded(own.args[1] - 2 * half)
            if isinstance(own, Log) and (found := multiple(own.args[0])):
                return with_independent_logarithms(Log(Number(found[0])) + found[1] * m * Log(b))
            if isinstance(own, Pow) and (found := multiple(own.args[0])):
                e = own.args[1]
                if e.integer is None and e.free.isdisjoint([m.data, t.data]):
                    base, exponent = as_power(as_number(b, found[1] * e))
                    return as_number(Number(found[0]), e) * base ** (exponent * m)
            return own if own.free else with_independent_logarithms(own)

        found = visit(term.subs({self.n: t * self.origin + self.centre}))
        return found.subs({t.data: b**m}), max(starts)

    def back(self, term: Term) -> Term:
        """Return a term in the exponent as one in the index."""
        x, m = self._power, Symbol("exponent")

        def visit(part: Term) -> Term:
            if m.data not in part.free:
                return part
            base, e = as_power(part)
            if not base.free and isinstance(part, Pow) and (a := slope(e, m.data)):
                if all(satisfies(k, approximation(base, {})) for k in (Kind.REAL, Kind.RIGHT)):
                    size = Log(base) / Log(Number(self.base))
                    exact = value_of(with_independent_logarithms(size))
                    return base ** (e - m * a) * x ** ((exact if exact.rational else size) * a)
            return part.mapped(visit)

        found = visit(term.subs({self.n: m})).subs({m.data: self._logarithm})
        return add(*map(_cancelled, summands(found)))


def _cancelled(term: Term) -> Term:
    """A product in which each constant stands once."""
    exponents: dict[Term, Term] = {}
    for base, e in map(as_power, factors(term)):
        exponents[base] = exponents.get(base, ZERO) + e
    return multiply(*(base**e for base, e in exponents.items() if e != ZERO))
