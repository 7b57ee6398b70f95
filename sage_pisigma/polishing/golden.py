r"""
Powers of the golden ratio as Fibonacci and Lucas numbers.

With `a = F_n` and `b = F_{n+1}`, one has `\varphi^n = b - \psi a` and `\psi^n = b - \varphi a`, whose
product is `(-1)^n`. So on each residue class of `n`, a rational function of `t = \varphi^n` is a sum of two
homogeneous ones in `a` and `b`, and their linear factors are often single numbers `F_{n+i}`. A polynomial
in `t` and `1/t` is also linear in the numbers at the multiples of `n`.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from functools import lru_cache

from ..arithmetic import polynomials
from ..arithmetic.element import Element
from ..arithmetic.fraction import rational
from ..terms.algebra import expanded, outermost, pruned, replaced, slope
from ..terms.algebraic import exact, from_rational
from ..terms.evaluation import Evaluator, with_numbers
from ..terms.functions.fibonacci import CONJUGATE, GOLDEN, ROOT_OF_FIVE, Fibonacci
from ..terms.functions.lucas import Lucas
from ..terms.printing import length
from ..terms.residues import on_class, period
from ..terms.term import (
    ONE,
    ZERO,
    Add,
    Iteration,
    Mul,
    Sum,
    Symbol,
    Term,
    add,
    as_power,
    factors,
    multiply,
    summands,
)

#: The shifts at which a linear form is written.
_SHIFTS = 0, 1, -1, 2, -2, 3, 4, -3, 5, 6

_T, _A, _B = (Symbol(f"golden {name}") for name in "tab")
_X = rational(1).generator(1)


def has_root(term: Term) -> bool:
    return ROOT_OF_FIVE in term.walk()


@lru_cache(256)
def _as_power(base: Term) -> tuple[Term, int] | None:
    r"""The rational `c` and the `j` for which a number is `c \varphi^j`."""
    if (
        base.free
        or (z := exact(base)) is None
        or z.imag()
        or not z
        or (p := z.minpoly()).degree() > 2
    ):
        return None
    golden, norm = exact(GOLDEN), abs(p[0]) ** (3 - p.degree())
    assert golden is not None
    j = round(math.log(float(z.real() ** 2 / norm)) / math.log(float(golden.real() ** 2)))
    own = (z / golden**j).minpoly()
    return (from_rational(-own[0]), j) if own.degree() == 1 else None


class _Function:
    r"""A term as a rational function of `t` on each residue class. All other sequences in it are atoms."""

    def __init__(self, term: Term, n: str, evaluator: Evaluator, has_lucas: bool = False) -> None:
        self._has_lucas = has_lucas
        self.n, self.m, self.evaluator = n, Symbol(n), evaluator
        self.sign = evaluator.numbers.atom((-ONE) ** self.m)
        moved = (on_class(term, n, 2, r).subs({n: (self.m - r) / 2}) for r in (0, 1))
        classes = moved if period(term, n) > 1 else (term, term)
        self.classes = [self._read(own, r) for r, own in enumerate(classes)]

    def _read(self, term: Term, r: int) -> Element:
        evaluator, (base, e) = self.evaluator, as_power(term)
        if self.n not in term.free or term.is_polynomial:
            return evaluator(term, {})
        if isinstance(term, Add | Mul):
            parts = [self._read(arg, r) for arg in term.args]
            return (
                sum(parts, _X * 0)
                if isinstance(term, Add)
                else math.prod(parts, start=evaluator.one)
            )
        if e.integer and e != ONE:
            return self._read(base, r) ** e.integer
        a, found = slope(e := expanded(e), self.n), _as_power(base)
        if not found or a is None or (power := a * found[1]).q != 1:
            return evaluator.numbers.atom(term)
        (c, j), b = found, e.subs({self.n: 0})
        is_turning = (c.rational or 0) < 0 and a.q == 1
        size = (-c if is_turning else c) ** (a * self.m)
        constant = evaluator(c**b * GOLDEN ** (b * j) * (-ONE) ** (a * r * int(is_turning)), {})
        return constant * _X ** int(power.p) * (1 if size == ONE else evaluator.numbers.atom(size))

    def _joined(self, even: Element, odd: Element) -> Element:
        return (even + odd) / 2 + (even - odd) / 2 * self.sign

    def _linear(self, x: Element, y: Element, m: Term) -> Term:
        """The shortest form of `x F_m + y F_{m+1}`."""
        write, options = self.evaluator.write, []
        for i in _SHIFTS:
            p, q, r = (self.evaluator(Fibonacci(j - i), {}) for j in (-1, 0, 1))
            u, v = x * p + y * q, x * q + y * r
            options.append(pruned(write(u) * Fibonacci(m + i) + write(v) * Fibonacci(m + i + 1)))
            options += [pruned(write(-u) * Lucas(m + i))] if self._has_lucas and v == -2 * u else []
        return min(options, key=length)

    def weights(self) -> dict[int, tuple[Element, Element]] | None:
        """Return the coefficients of `F_{jn}` and `F_{jn+1}` by `j`, if `t` is the only denominator."""
        d = max(f.denominator(1).degree(1) for f in self.classes)
        raised = [f * _X**d for f in self.classes]
        if not all(f.is_polynomial(1) for f in raised):
            return None
        golden, conjugate = (self.evaluator(z, {}) for z in (GOLDEN, CONJUGATE))
        found: dict[int, tuple[Element, Element]] = {
            0: (_X * 0, self._joined(*(f.coefficient(1, d) for f in raised)))
        }
        for j in range(1, max(d, *(f.degree(1) - d for f in raised)) + 1):
            up = self._joined(*(f.coefficient(1, d + j) for f in raised))
            below = (
                f.coefficient(1, d - j) * (-1) ** (r * j) if j <= d else f * 0
                for r, f in enumerate(raised)
            )
            down = self._joined(*below)
            found |= {j: (-up * conjugate - down * golden, up + down)} if up or down else {}
        return found

    def in_multiples(self) -> Term | None:
        if (weights := self.weights()) is None:
            return None
        rest = self.evaluator.write(weights.pop(0)[1])
        return add(rest, *(self._linear(x, y, j * self.m) for j, (x, y) in weights.items()))

    def _homogeneous(self, r: int) -> Iterator[Element]:
        """The parts of the degrees 0 and 1 in `a` and `b`, on one residue class."""
        t, other = (self.evaluator(_B - z * _A, {}) for z in (CONJUGATE, GOLDEN))
        f, mirror, square = self.classes[r], [(1, -_X)], t / other * (-1) ** r
        for g, factor in (f + f.substitute(mirror), t**0), ((f - f.substitute(mirror)) / _X, t):
            below = g.denominator(1) * g.denominator(1).substitute(mirror)
            top, bottom = (
                polynomials.evaluate(p.coefficients(1)[::2], square) for p in (g * below, below)
            )
            yield top / bottom * factor / 2

    def _factors(self, f: Element) -> Iterator[Term]:
        """Linear factors are single numbers where they can be, and Cassini's form is a sign."""
        evaluator, m, names = self.evaluator, self.m, (_A.data, _B.data)
        for base, e in map(as_power, factors(evaluator.write(f))):
            if base.free.isdisjoint(names):
                yield base**e
                continue
            x, y, z = (
                self._read(base.subs(dict(zip(names, p))), 0) for p in ((1, 0), (0, 1), (2, 3))
            )
            if (
                z == 2 * x + 3 * y
                and expanded(base.subs({v: 2 * Symbol(v) for v in names}) - 2 * base) == ZERO
            ):
                yield self._linear(x, y, m) ** e
            elif (c := y.as_integer()) and expanded(base - c * (_B**2 - _A * _B - _A**2)) == ZERO:
                yield c**e * (-ONE) ** (m * ((e.integer or 0) % 2))
            else:
                yield base.subs({_A.data: Fibonacci(m), _B.data: Fibonacci(m + 1)}) ** e

    def in_products(self) -> Term:
        parts = []
        for even, odd in zip(self._homogeneous(0), self._homogeneous(1)):
            for f, sign in ((even + odd) / 2, ONE), ((even - odd) / 2, (-ONE) ** self.m):
                parts += [multiply(sign, *self._factors(f))] if f else []
        return replaced(add(*parts), {(-ONE) ** (2 * self.m): ONE})


def _of_iteration(node: Iteration) -> Term:
    r"""A sum of multiples of `\varphi^k` is written through those of the multiples of `F_k` and `F_{k+1}`."""
    k = Symbol(node.index)
    if not isinstance(node, Sum):
        return node.of(min(golden_forms(node.body, k.data), key=length, default=node.body))

    def task(evaluator: Evaluator) -> Term:
        if (weights := _Function(_from_inside(node.body), k.data, evaluator).weights()) is None:
            return node.of(min(golden_forms(node.body, k.data), key=length, default=node.body))
        found = []
        for j, pair in weights.items():
            for i, c in enumerate(pair):
                for part in summands(expanded(evaluator.write(c))) if c else ():
                    outside = multiply(*(f for f in factors(part) if k.data not in f.free))
                    inside = [f for f in factors(part) if k.data in f.free]
                    found.append(
                        outside * node.of(multiply(*inside, Fibonacci(j * k + i) if j else ONE))
                    )
        return add(*found)

    return with_numbers(task)


def _from_inside(term: Term) -> Term:
    return replaced(term, {node: _of_iteration(node) for node in outermost(term) if has_root(node)})


def _of_parameter(term: Term, n: str, names: dict[Term, Term]) -> Term:
    r"""Write `(1 \pm \sqrt{5})^m` through symbols for `F_m` and `F_{m+1}`. That holds for every `m`."""
    base, m = as_power(term)
    other = {2 * GOLDEN: CONJUGATE, 2 * CONJUGATE: GOLDEN}.get(base)
    if other is None or not m.free or n in m.free:
        return (
            term
            if isinstance(term, Iteration)
            else term.mapped(lambda t: _of_parameter(t, n, names))
        )
    a, b = (names.setdefault(Fibonacci(m + i), Symbol(f"golden {len(names)}")) for i in (0, 1))
    return 2**m * (b - other * a)


def golden_forms(term: Term, n: str, has_lucas: bool = False) -> Sequence[Term]:
    r"""Return forms of a term without `\sqrt{5}`. They have yet to be proved equal to it."""
    names: dict[Term, Term] = {}
    inner = _of_parameter(_from_inside(term), n, names)

    def task(evaluator: Evaluator) -> list[Term | None]:
        function = _Function(inner, n, evaluator, has_lucas)
        return [function.in_multiples(), function.in_products()]

    forms, back = (
        with_numbers(task) if period(inner, n) <= 2 else (),
        {s: f for f, s in names.items()},
    )
    return [pruned(replaced(found, back)) for found in forms if found and not has_root(found)]
