r"""
Expressions as terms of a ring of sequences.

The environment gives each variable as a polynomial in `n`, the first generator. A function is read
through its first-order recurrence, and one exact value fixes the constant. ``start`` records an
index from which on every term read so far has the values of its expression.

What stands in a denominator or under a product must lie in the tower. If it does not, the reader
raises :class:`NeedsField`, and :func:`with_reader` begins again with a higher tower.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from sage.all import SR

from ..algorithms.terms import Term
from ..arithmetic.element import Element
from ..arithmetic.fraction import rational
from . import powers, syntax
from .evaluation import (
    TRIGONOMETRIC,
    Environment,
    Evaluator,
    PoleError,
    Result,
    UndefinedError,
    check_steps,
)
from .numbers import Numbers
from .ring import NeedsSections, SequenceRing
from .syntax import Node

#: The largest exponent of a term that depends on `n`, and the largest slope of an argument.
MAX_EXPONENT = 10_000
MAX_SLOPE = 1000

_SHIFTS_TRIED = (1, -1, 2, -2, 3, -3, 4, -4)

#: Writes a sum whose summand depends on `n` as a term.
DefiniteSums = Callable[["Reader", Node, Environment], Term]


class NeedsField(Exception):  # noqa: N818
    """A term has to be an element of the tower."""

    def __init__(self, node: Node, env: Environment) -> None:
        super().__init__(node)
        self.node, self.env = node, env


def with_reader(
    evaluator: Evaluator,
    task: Callable[[Reader], Result],
    prefer_harmonic: bool = True,
    definite: DefiniteSums | None = None,
) -> Result:
    """Run a task with a reader whose tower is as high as the task turns out to need."""
    wanted: list[NeedsField] = []
    while True:
        reader = Reader(evaluator, SequenceRing(evaluator.field, prefer_harmonic), definite)
        # Dependent products must enter the tower together, so it is built anew each time.
        while terms := [term for need in wanted if (term := _outside_tower(reader, need, wanted))]:
            reader = Reader(evaluator, reader.ring.promoted(terms), definite)
        try:
            return task(reader)
        except NeedsField as need:
            wanted.append(need)


def _outside_tower(reader: Reader, need: NeedsField, wanted: list[NeedsField]) -> Term | None:
    try:
        term = reader.read(need.node, need.env)
    except NeedsField as inner:
        if not any(inner.node is other.node and inner.env == other.env for other in wanted):
            wanted.append(inner)
        return None
    return term if term.as_scalar() is None else None


def edge(z: Element, slope: int) -> Iterator[tuple[int, Element]]:
    """Yield the signed indices that a range up to `z(n)` gains over the range up to `z(n - 1)`."""
    return (
        ((1, z - j) for j in range(slope))
        if slope > 0
        else ((-1, z + j + 1) for j in range(-slope))
    )


class Reader:
    """Reads expressions into one ring."""

    def __init__(
        self, evaluator: Evaluator, ring: SequenceRing, definite: DefiniteSums | None
    ) -> None:
        self.evaluator, self.ring, self.definite = evaluator, ring, definite
        self.numbers: Numbers = evaluator.numbers
        self.start = 0
        #: Elements at whose zeros or poles some subexpression changes its nature.
        self.critical: list[Element] = []
        #: Linear forms that must not be negative, if a parameter in the second is to tend to an integer.
        self.nonnegative: list[tuple[Element, Element]] = []
        #: How many reciprocals of poles were read as 0. Next to a hidden pole, they are not.
        self.inverted_poles = 0
        self._known: dict[tuple[Any, ...], Term] = {}

    def require(self, start: int) -> None:
        self.start = max(self.start, start)

    def safe_index(self, *terms: Term) -> int:
        return max(self.start, self.ring.safe_index(self.ring.zero, *terms))

    def value(self, node: Node, env: Environment, n: int) -> Element:
        """Return the value of an expression at one index."""
        return self.evaluator(node, {name: self.ring.scalar_value(f, n) for name, f in env.items()})

    def varies(self, node: Node, env: Environment) -> bool:
        return any(name in env and env[name].level() for name in node.free)

    def read(self, node: Node, env: Environment) -> Term:
        if not self.varies(node, env):
            return self.ring.scalar(
                self.evaluator(node, {k: f for k, f in env.items() if k in node.free})
            )
        if node.is_polynomial:
            return self.ring.scalar(self.evaluator(node, env))
        key = node, *(env.get(name) for name in sorted(node.free))
        if key not in self._known:
            self._known[key] = getattr(self, "_" + node.kind)(node, env)
            self.require(self.ring.start_of(self._known[key]))
        return self._known[key]

    def scalar(self, node: Node, env: Environment) -> Element:
        """Read an expression that has to lie in the tower."""
        if (f := self.read(node, env).as_scalar()) is None:
            raise NeedsField(node, env)
        return f

    def polynomial(self, node: Node, env: Environment, inside: Node) -> Element:
        """Read an argument or exponent, which has to be a polynomial in `n`."""
        term = self.read(node, env)
        if (f := term.as_scalar()) is None and all(not m and p.ratio**2 == 1 for p, m, _ in term):
            raise NeedsSections(2)
        if f is None or f.level() > 1 or not f.is_polynomial(1):
            raise self._unsupported(inside)
        return f

    def linear(self, node: Node, env: Environment, inside: Node) -> tuple[Element, int]:
        """Read an argument `a n + b` with an integer `a`, and return it with `a`."""
        z = self.polynomial(node, env, inside)
        slope = z.coefficient(1, 1).as_rational()
        if z.degree(1) > 1 or slope is None:
            raise NotImplementedError(f"the argument {node} of {inside} is not integer-linear")
        if abs(slope[0]) > MAX_SLOPE:
            raise NotImplementedError(
                f"the slope of {node} in {inside} is above the limit of {MAX_SLOPE}"
            )
        if slope[1] > 1:
            raise NeedsSections(slope[1])
        return z, slope[0]

    @staticmethod
    def _unsupported(node: Node) -> NotImplementedError:
        return NotImplementedError(f"{node} is not built from nested sums and products")

    def _polynomial(self, node: Node, env: Environment) -> Term:
        argument = env[node.args[0].data]
        return self.ring.scalar(
            node.data if argument == self.ring.x else node.data.substitute([(1, argument)])
        )

    def _add(self, node: Node, env: Environment) -> Term:
        return sum((self.read(arg, env) for arg in node.args), self.ring.zero)

    def _mul(self, node: Node, env: Environment) -> Term:
        result = self.ring.one
        for arg in sorted(
            node.args,
            key=lambda arg: any(part.kind == "sum" and not part.label for part in arg.walk()),
        ):
            is_power = arg.kind == "pow" and arg.args[1].kind == "number"
            base = arg.args[0] if is_power and (arg.args[1].data.as_integer() or 0) > 0 else arg
            if result or base.kind not in ("sum", "let"):
                result *= self.read(arg, env)
            else:
                # Next to a zero factor, a sum needs no closed form, but it must have a value.
                self.value(arg, env, self.start)
        return result

    def _let(self, node: Node, env: Environment) -> Term:
        values = {
            name: self.polynomial(value, env, node) for name, value in zip(node.data, node.args[1:])
        }
        return self.read(node.args[0], {**env, **values})

    def _pow(self, node: Node, env: Environment) -> Term:
        base, exponent = node.args
        if (
            base.kind == "pow"
            and self.varies(base.args[1], env)
            and not self.varies(base.args[0], env)
        ):
            return self._pow(
                syntax.make(
                    "pow",
                    (base.args[0], syntax.multiply(base.args[1], exponent)),
                    None,
                    node.source,
                ),
                env,
            )
        if self.varies(exponent, env):
            if self.varies(base, env):
                return self._distributed(node, env)
            return self._exponential(self.scalar(base, env), self.polynomial(exponent, env, node))
        power = self.scalar(exponent, env).as_integer()
        if power is None:
            raise self._unsupported(node)
        if abs(power) > MAX_EXPONENT:
            raise NotImplementedError(
                f"the exponent of {node} is above the limit of {MAX_EXPONENT}"
            )
        try:
            term = self.read(base, env)
        except PoleError:
            if power < 0:
                self.inverted_poles += 1
                return self.ring.zero
            raise
        if power < 0:
            if not term:
                raise UndefinedError(f"{node} divides by zero for all large indices")
            if not term.is_unit():
                raise NeedsField(base, env)
            self._past_zeros(next(iter(term))[2])
        return term**power

    def _distributed(self, node: Node, env: Environment) -> Term:
        """A power like `(a q^n)^n`."""
        base, exponent = node.args
        e = self.polynomial(exponent, env, node)
        if base.kind != "mul" or any(
            self.ring.scalar_value(e, i).as_integer() is None for i in range(e.degree(1) + 1)
        ):
            raise self._unsupported(node)
        parts = (syntax.make("pow", (factor, exponent), None, node.source) for factor in base.args)
        return math.prod((self.read(power, env) for power in parts), start=self.ring.one)

    def _exponential(self, base: Element | None, exponent: Element) -> Term:
        """A constant, or `e` for ``None``, to the power of a polynomial."""
        ring = self.ring

        def value(e: Element) -> Element:
            return (
                powers.exponential(self.evaluator, e)
                if base is None
                else powers.power(self.evaluator, base, e)
            )

        if not exponent.level():
            return ring.scalar(value(exponent))
        if base is not None and not base:
            if exponent.degree(1) > 1 or (exponent.leading(1).as_rational() or (0,))[0] <= 0:
                raise UndefinedError("a power of 0 has no value for large indices")
            self._past_zero(exponent)
            return ring.zero
        step = ring.tower.sigma(exponent) - exponent
        if (ratio := self._exponential(base, step).as_scalar()) is None:
            names = {"exponent": step, "base": ring.tower.one if base is None else base}
            raise NeedsField(_EXPONENTIAL if base is None else _POWER, names)
        return ring.scaled_to(
            ring.hypergeometric(ratio), lambda n: value(ring.scalar_value(exponent, n))
        )

    def _past_zeros(self, f: Element) -> None:
        self.critical.append(f)
        self.require(self.ring.zeros.after_zeros(f))

    def _past_zero(self, z: Element) -> None:
        """Move the start past the real zero of a linear form with rational coefficients."""
        self.critical.append(z)
        if z.level() and (root := (-z.coefficient(1, 0) / z.leading(1)).as_rational()):
            self.require(root[0] // root[1] + 1)

    def _call(self, node: Node, env: Environment) -> Term:
        name, args = node.data, node.args
        if name == "exp":
            return self._exponential(None, self.polynomial(args[0], env, node))
        if name in TRIGONOMETRIC:
            parts = self.evaluator.exponentials(name, self.polynomial(args[0], env, node))
            return sum((self._exponential(None, z) * c for c, z in parts), self.ring.zero)
        if name in ("floor", "ceil"):
            return self._rounded(node, env)
        if name in ("abs", "min", "max"):
            return self._extreme(node, env)
        if name in ("gamma", "factorial"):
            z, slope = self.linear(args[0], env, node)
            arguments = [(1, z - int(name == "gamma"), slope)]
        elif name in ("binomial", "q_binomial"):
            if name == "binomial" and not self.varies(args[1], env):
                if (k := self.scalar(args[1], env).as_integer()) is not None and k <= MAX_EXPONENT:
                    top = self.read(args[0], env)
                    falling = ((top - self.ring.one * i) * rational(1, i + 1) for i in range(k))
                    return math.prod(falling, start=self.ring.one) if k >= 0 else self.ring.zero
            (a, s), (b, t) = (self.linear(arg, env, node) for arg in args[:2])
            arguments = [(1, a, s), (-1, b, t), (-1, a - b, s - t)]
            self.nonnegative.append((a, b))
        else:
            raise self._unsupported(node)
        factors = []
        for sign, z, slope in arguments:
            for direction, index in edge(z, slope):
                self._past_zero(index)
                if name == "q_binomial":
                    if self.varies(args[2], env):
                        raise self._unsupported(node)
                    index = self.scalar(
                        _Q_NUMBER, {"exponent": index, "base": self.scalar(args[2], env)}
                    )
                factors.append((sign * direction, index))
        return self._from_factors(node, env, factors)

    def _extreme(self, node: Node, env: Environment) -> Term:
        """The least or largest of some linear forms, past their last crossing."""
        best, *others = (self.polynomial(arg, env, node) for arg in node.args)
        for z in [-best] if node.data == "abs" else others:
            values = [c.as_rational() for c in (z - best).coefficients(1)]
            if len(values) > 2 or None in values:
                raise NotImplementedError(f"the sign that decides {node} is not known")
            self._past_zero(z - best)
            if values and values[-1] and (values[-1][0] > 0) != (node.data == "min"):
                best = z
        return self.ring.scalar(best)

    def _rounded(self, node: Node, env: Environment) -> Term:
        """A floor or ceiling: its argument, plus a constant or a constant times `(-1)^n`."""
        ring, z = self.ring, self.polynomial(node.args[0], env, node)
        if z.degree(1) > 1 or (z.coefficient(1, 1) * 2).as_integer() is None:
            self.linear(node.args[0], env, node)
        if z.coefficient(1, 0).as_rational() is None:
            raise self._unsupported(node)
        n = 2 * self.start
        even, odd = (self.value(node, env, m) - ring.scalar_value(z, m) for m in (n, n + 1))
        return ring.scalar(z + (even + odd) / 2) + ring.hypergeometric(-ring.tower.one) * (
            (even - odd) / 2
        )

    def _from_factors(
        self, node: Node, env: Environment, factors: Sequence[tuple[int, Element]]
    ) -> Term:
        """The term whose quotient by its backward shift is the product of the signed factors."""
        ring, ratio = self.ring, self.ring.tower.one
        for sign, f in factors:
            if not f:
                self.require(self.start + 1)
                self.value(node, env, self.start)
                return ring.zero
            self._past_zeros(f)
            ratio *= f**sign
        term = ring.hypergeometric(ring.tower.sigma(ratio))
        return ring.scaled_to(term, lambda n: self.value(node, env, n), self.start)

    def _range(
        self, node: Node, env: Environment
    ) -> tuple[Element, Element, list[tuple[int, Element]]] | None:
        """The limits and the signed indices that one step adds; ``None`` if the range ends up empty."""
        (low, start), (high, stop) = (self.linear(limit, env, node) for limit in node.args[1:])
        length = high - low + 1
        self.nonnegative += [(length, length)] if node.label != "q_pochhammer" else []
        if length.coefficient(1, 0).as_integer() is not None and node.label != "q_pochhammer":
            self._past_zero(length)
            self._past_zero(self.ring.tower.sigma(length, -1) + 1)
            if stop < start or (stop == start and (length.as_integer() or 0) <= 0):
                self.value(node, env, self.start)
                return None
        return low, high, [*edge(high, stop), *((-sign, j) for sign, j in edge(low - 1, start))]

    def _explicit(
        self, node: Node, env: Environment, low: Element, high: Element
    ) -> list[Term] | None:
        """The terms, if their number does not depend on `n`."""
        count = (high - low + 1).as_integer()
        if count is None or count < 0:
            return None
        return [
            self.read(node.args[0], {**env, node.data: low + i})
            for i in range(check_steps(count, node))
        ]

    def _is_definite(self, node: Node, env: Environment) -> bool:
        return self.varies(node.args[0], {name: f for name, f in env.items() if name != node.data})

    def _sum(self, node: Node, env: Environment) -> Term:
        try:
            found = self._range(node, env)
        except NeedsSections:
            if self.definite is None or not self._is_definite(node, env):
                raise
            return self.definite(self, node, env)
        if found is None:
            return self.ring.zero
        low, high, steps = found
        if (terms := self._explicit(node, env, low, high)) is not None:
            return sum(terms, self.ring.zero)
        if self._is_definite(node, env):
            if self.definite is None:
                raise NotImplementedError(f"{node} is a definite sum")
            return self.definite(self, node, env)
        step = sum(
            (self.read(node.args[0], {**env, node.data: j}) * sign for sign, j in steps),
            self.ring.zero,
        )
        term = self.ring.antidifference(step)
        self.require(self.safe_index(term))
        return self.ring.with_value(term, lambda n: self.value(node, env, n), self.start)

    def _product(self, node: Node, env: Environment) -> Term:
        if (found := self._range(node, env)) is None:
            return self.ring.one
        low, high, steps = found
        if (terms := self._explicit(node, env, low, high)) is not None:
            return math.prod(terms, start=self.ring.one)
        inner = env
        if self._is_definite(node, env):
            drift = self.ring.x * self._drift(node, env)
            inner = {name: self.ring.scalar_value(f, 0) for name, f in env.items()}
            slopes = [(z + drift).coefficient(1, 1).as_integer() or 0 for z in (low, high)]
            steps = [
                *edge(high + drift, slopes[1]),
                *((-sign, j) for sign, j in edge(low + drift - 1, slopes[0])),
            ]
        factors = [(sign, self.scalar(node.args[0], {**inner, node.data: j})) for sign, j in steps]
        return self._from_factors(node, env, factors)

    def _drift(self, node: Node, env: Environment) -> int:
        """The `d` with `f(n, j) = f(0, j + d n)`, for the multiplicand `f`."""
        n, j = (self.numbers.atom(SR.symbol(name)) for name in ("pisigma_outer", "pisigma_inner"))

        def at(outer: Element, inner: Element) -> Element:
            values = {name: f.substitute([(1, outer)]) for name, f in env.items()}
            return self.evaluator(node.args[0], {**values, node.data: inner})

        for d in _SHIFTS_TRIED:
            if at(n + 1, j) == at(n, j + d):
                return d
        raise NotImplementedError(f"{node} is a definite product")


_POWER = syntax.power(syntax.symbol("base"), syntax.symbol("exponent"))
_EXPONENTIAL = syntax.parse(SR.symbol("exponent").exp())
_Q_NUMBER = syntax.add(syntax.number(1), syntax.multiply(syntax.number(-1), _POWER))
