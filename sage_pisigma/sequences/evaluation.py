r"""
Exact values of expressions, in the field of constants.

Conventions: a sum or product whose upper limit lies below the lower one is empty;
``binomial(a, k)`` is a polynomial in `a` for an integer `k \ge 0`, and 0 for `k < 0`; the
reciprocal of a pole of ``gamma``, ``factorial`` or ``q_pochhammer`` is 0.

At a symbolic argument, a function is reduced to one atom for all arguments that differ by integers.
"""

from __future__ import annotations

import bisect
import math
from collections.abc import Callable, Mapping
from typing import Any, TypeVar

from sage.all import QQ, SR, ZZ, I, factorial, gamma, pi
from sage.functions.other import symbolic_product, symbolic_sum

from ..arithmetic import polynomials
from ..arithmetic.element import Element
from ..arithmetic.extension import coordinates, unit
from ..arithmetic.fraction import rational
from ..arithmetic.relative import RelativeField
from . import powers, syntax, systems
from .functions import q_binomial
from .gamma_atoms import GammaAtom
from .numbers import Numbers, Restart
from .syntax import Node

Environment = Mapping[str, Element]
Result = TypeVar("Result")

#: The most terms of a sum, factors of a product, or steps of a recurrence that are computed.
MAX_STEPS = 1_000_000

#: A sum that is asked for more distant values than this is taken to be needed everywhere.
_MAX_LEAPS = 4

TRIGONOMETRIC = ("cos", "sin", "cosh", "sinh")


class UndefinedError(ValueError):
    """An expression has no value."""


class PoleError(UndefinedError):
    """A function has a pole, so that its reciprocal is 0."""


def integer_part(z: Element) -> int:
    """Return the floor of the rational constant term of a polynomial in the constants, else 0."""
    plain = coordinates(z)[0]
    if not plain.den.is_constant():
        return 0
    constant = plain.num.subs(dict.fromkeys(range(plain.ring.width), 0))
    return int(constant.leading_coefficient() // plain.den.leading_coefficient())


def _is_falling(z: Element) -> bool:
    """Whether a polynomial in the constants has only negative coefficients, but for its last."""
    plain = coordinates(z)[0]
    signs = {c * plain.den.leading_coefficient() < 0 for e, c in plain.num.terms() if any(e)}
    return plain.den.is_constant() and signs == {True}


def check_steps(count: int, what: Any) -> int:
    if count > MAX_STEPS:
        raise NotImplementedError(f"{what} takes {count} steps, above the limit of {MAX_STEPS}")
    return count


class Evaluator:
    """
    Computes values in ``field``, which contains the field of ``numbers``.

    A ``strict`` evaluator also leaves the reciprocal of a pole undefined, as Sage's ``subs`` does.
    """

    def __init__(
        self, numbers: Numbers, field: RelativeField | None = None, strict: bool = False
    ) -> None:
        self.numbers, self.field, self.strict = numbers, field or numbers.field, strict
        self.one: Element = unit(self.field.modulus)
        self.lift = self.field.embedding_from(numbers.field)
        self._roots = {
            str(numbers.roots[step]): self.field.embedding_from(step)(step.root)
            for step in self.field.chain[len(numbers.field.chain) :]
        }
        self._constants: dict[Node, Element] = {}
        self._partials: dict[tuple[Any, ...], _Partials] = {}

    def write(self, f: Element) -> Any:
        return self.numbers.write(f, self.field)

    def __call__(self, node: Node, env: Environment) -> Element:
        if node.kind == "number":
            return node.data
        if node.free.isdisjoint(env):
            if node not in self._constants:
                self._constants[node] = self._evaluate(node, {})
            return self._constants[node]
        return self._evaluate(node, env)

    def _evaluate(self, node: Node, env: Environment) -> Element:
        kind = node.kind
        if kind == "symbol":
            known = env.get(node.data, self._roots.get(node.data))
            return self.numbers.atom(node.source) if known is None else known
        if kind == "constant":
            return self.constant(node.source)
        if kind in ("sum", "product"):
            return self._iterated(node, env)
        if kind == "pow":
            return self._power(node, env)
        if kind == "let":
            return self(
                node.args[0],
                {**env, **{name: self(v, env) for name, v in zip(node.data, node.args[1:])}},
            )
        args = [self(arg, env) for arg in node.args]
        if kind == "add":
            return sum(args[1:], args[0])
        if kind == "mul":
            return polynomials.product(args, self.one)
        if kind == "polynomial":
            return node.data.substitute([(1, args[0])])
        if env and node.data in TRIGONOMETRIC and not self.numbers.opaque_roots:
            # The reader writes these as powers, so their values must be in the same atoms.
            parts = self.exponentials(node.data, args[0])
            return sum((c * powers.exponential(self, z) for c, z in parts), rational(0))
        return self._call(node, args)

    def exponentials(self, name: str, angle: Element) -> list[tuple[Element, Element]]:
        """Return the pairs `(c, z)` for which a trigonometric function is the sum of the `c e^z`."""
        i = self.constant(SR(I)) if name in ("cos", "sin") else self.one
        c = rational(1, 2) if name.startswith("cos") else (i * 2).inverse()
        return [(c, angle * i), (c if name.startswith("cos") else -c, -angle * i)]

    def constant(self, expr: Any) -> Element:
        """Return an expression that cannot be taken apart."""
        if expr.is_trivially_equal(pi):
            return self.numbers.atom(pi.sqrt()) ** 2
        if not expr.variables() or syntax.name_of(expr) == "complex_root_of":
            if (found := self.numbers.algebraic(expr)) is not None:
                return self.lift(found)
        return self.numbers.atom(expr)

    def _power(self, node: Node, env: Environment) -> Element:
        exponent = self(node.args[1], env)
        try:
            base = self(node.args[0], env)
        except PoleError:
            if (exponent.as_integer() or 0) < 0 and not self.strict:
                return rational(0)
            raise
        if not base and (exponent.as_rational() or (1,))[0] < 0:
            raise UndefinedError(f"{node} has a pole")
        return powers.power(self, base, exponent)

    def _call(self, node: Node, args: list[Element]) -> Element:
        name = node.data
        try:
            if name in ("gamma", "factorial"):
                return self.gamma(args[0] + int(name == "factorial"), name == "factorial")
            if name == "binomial":
                return self.binomial(*args)
        except UndefinedError as error:
            raise type(error)(f"{node} has a pole") from None
        if name == "q_binomial":
            return self._q_binomial(*args)
        if name == "exp":
            return powers.exponential(self, args[0])
        try:
            value = SR(node.source.operator()(*map(self.write, args)))
        except (ValueError, ArithmeticError) as error:
            raise UndefinedError(f"{node} is undefined: {error}") from None
        if value.is_infinity():
            raise UndefinedError(f"{node} has a pole")
        return (
            self.constant(value) if syntax.name_of(value) == name else self(syntax.parse(value), {})
        )

    def rising(self, z: Element, count: int) -> Element:
        """Return `\\Gamma(z + i)/\\Gamma(z)`."""
        check_steps(abs(count), "a factorial")
        return polynomials.rising(z, count, self.one)

    def gamma(self, z: Element, as_factorial: bool = False) -> Element:
        if (n := z.as_integer()) is not None:
            if n <= 0:
                raise PoleError
            return rational(int(ZZ(check_steps(n, "a factorial") - 1).factorial()))
        steps = integer_part(z)
        base = z - steps
        expr = self.write(base)
        if str(expr) not in self.numbers.gammas:
            as_factorial = as_factorial and not expr.is_numeric()
            atom = self.numbers.atom(factorial(expr) if as_factorial else gamma(expr))
            self.numbers.gammas[str(expr)] = GammaAtom(atom, base, int(as_factorial))
        known = self.numbers.gammas[str(expr)]
        return known.atom * self.rising(base + known.offset, steps - known.offset)

    def binomial(self, top: Element, bottom: Element) -> Element:
        n, k = top.as_integer(), bottom.as_integer()
        if k is None and n is None and (top - bottom).as_integer() is not None:
            k = (top - bottom).as_integer()
        if k is None:
            self.numbers.has_open_binomials |= bool(self.numbers.atoms_of(bottom))
            num = self.gamma(top + 1, True)
            return num / (self.gamma(bottom + 1, True) * self.gamma(top - bottom + 1, True))
        if k < 0:
            return rational(0)
        if n is not None:
            check_steps(min(k, abs(n - k)), "a binomial coefficient")
            return rational(int(ZZ(n).binomial(k)))
        return self.rising(top - k + 1, k) / math.factorial(k)

    def _q_binomial(self, top: Element, bottom: Element, q: Element) -> Element:
        n, k = top.as_integer(), bottom.as_integer()
        if k is None and n is None:
            k = (top - bottom).as_integer()
        if k is None:
            env = {"length": top, "q": q}
            values = [self(_Q_FACTORIAL, {**env, "length": z}) for z in (top, bottom, top - bottom)]
            return values[0] / (values[1] * values[2])
        if k < 0 or (n is not None and 0 <= n < k):
            return rational(0)
        last = powers.power(self, q, top)
        num = polynomials.product(
            (1 - last / q**i for i in range(check_steps(k, "a q-binomial"))), self.one
        )
        den = polynomials.product((1 - q ** (i + 1) for i in range(k)), self.one)
        if not den and n is not None:
            return self(syntax.parse(q_binomial(SR(n), k, self.write(q))), {})
        return num / den

    def _iterated(self, node: Node, env: Environment) -> Element:
        low, high = (self(limit, env) for limit in node.args[1:])
        count = (high - low + 1).as_integer()
        if count is None:
            return self._of_unknown_length(node, env, low, high)
        if count < 0 and node.label.startswith("harmonic"):
            raise UndefinedError(f"{node} is undefined at the argument {self.write(high)}")
        return self._signed(
            node, env, low, count if node.label == "q_pochhammer" else max(count, 0)
        )

    def _of_unknown_length(
        self, node: Node, env: Environment, low: Element, high: Element
    ) -> Element:
        """
        One atom for all ranges whose ends differ by integers, joined to this one by single terms.

        The atom runs in the direction in which it has terms when the parameters are large.
        """
        if not node.label and _is_falling(high - low):
            value = self._of_unknown_length(node, env, high + 1, low - 1)
            return -value if node.kind == "sum" else value.inverse()
        steps = integer_part(high + int(node.label == "q_pochhammer"))
        key = str(self._held(node, env, low - integer_part(low), high - steps))
        known = self.numbers.ranges.setdefault(key, [])
        own = integer_part(low), steps
        for first, last in (*known, (own[0], steps if high.as_integer() is not None else 0), own):
            try:
                head = self._signed(node, env, low, first - own[0])
                tail = self._signed(node, env, high - steps + last + 1, steps - last)
            except UndefinedError:
                if node.label:
                    raise
                continue
            known += [] if (first, last) in known else [(first, last)]
            held = self._held(node, env, low - own[0] + first, high - steps + last)
            atom = self.numbers.atom(held)
            break
        return head + atom + tail if node.kind == "sum" else head * atom * tail

    def _signed(self, node: Node, env: Environment, low: Element, count: int) -> Element:
        """The first ``count`` terms from ``low`` on; for a negative count, the inverse of those before."""
        is_sum, term = node.kind == "sum", node.args[0]
        if count < 0:
            value = self._signed(node, env, low + count, -count)
            if not is_sum and not value:
                raise PoleError(f"{node} has a pole")
            return -value if is_sum else value.inverse()
        key = node, low, *(env.get(name) for name in sorted(term.free - {node.data}))
        if key not in self._partials:
            self._partials[key] = _Partials(node, env, low)
        return self._partials[key].value(self, check_steps(count, node))

    def _held(self, node: Node, env: Environment, low: Element, high: Element) -> Any:
        """The expression of a sum or product with other limits."""
        values = {name: self.write(env[name]) for name in sorted(node.free) if name in env}
        if node.label:
            operands = [syntax.substituted(operand, values) for operand in node.source.operands()]
            place = -1 if syntax.name_of(node.source) == "harmonic_sum" else 0
            operands[place] = self.write(high + int(node.label == "q_pochhammer"))
            return node.source.operator()(*operands)
        taken = {
            str(v) for value in (*values.values(), self.write(high)) for v in value.variables()
        }
        index = syntax.fresh_symbol("j", taken | (node.args[0].free - {node.data, *values}))
        term = syntax.substituted(syntax.symbolic(node.args[0]), {**values, node.data: index})
        held = symbolic_sum if node.kind == "sum" else symbolic_product
        return held(term, index, self.write(low), self.write(high))


class _Partials:
    """The known values of one sum or product, by the number of its terms."""

    def __init__(self, node: Node, env: Environment, low: Element) -> None:
        self._node, self._env, self._low, self._is_sum = node, env, low, node.kind == "sum"
        self._values: dict[int, Element] = {0: rational(0 if self._is_sum else 1)}
        self._counts, self._leaps = [0], 0

    def value(self, evaluator: Evaluator, count: int) -> Element:
        if count in self._values:
            return self._values[count]
        done = self._counts[bisect.bisect(self._counts, count) - 1]
        if count - done >= systems.SHORTEST_LEAP and self._leaps < _MAX_LEAPS:
            self._leaps += 1
            self._store(count, self._distant(evaluator, done, count))
        else:
            for i in range(done, count):
                self._store(i + 1, self._extended(evaluator, self._values[i], i, i + 1))
        return self._values[count]

    def _store(self, count: int, value: Element) -> None:
        self._values[count] = value
        bisect.insort(self._counts, count)

    def _distant(self, evaluator: Evaluator, done: int, count: int) -> Element:
        value, node = self._values[done], self._node
        for leap in systems.leaps_of_iteration(evaluator, node, self._env, self._low, done, count):
            value = self._extended(evaluator, value, done, leap.start)
            value, done = value * leap.weights[0][0] + leap.constants[0], leap.stop
        return self._extended(evaluator, value, done, count)

    def _extended(self, evaluator: Evaluator, value: Element, start: int, stop: int) -> Element:
        if start == stop:
            return value
        terms = self._terms(evaluator, start, stop)
        return value + terms if self._is_sum else value * terms

    def _terms(self, evaluator: Evaluator, start: int, stop: int) -> Element:
        """The sum or product of some terms, in a balanced tree."""
        if stop - start > 1:
            middle = (start + stop) // 2
            return self._extended(evaluator, self._terms(evaluator, start, middle), middle, stop)
        name, index = self._node.data, self._low + start
        try:
            return evaluator(self._node.args[0], {**self._env, name: index})
        except UndefinedError as error:
            raise UndefinedError(f"{error} at {name} = {evaluator.write(index)}") from None


_Q_FACTORIAL = syntax.pochhammer(*map(syntax.symbol, ("length", "q", "q")))


def with_numbers(task: Callable[[Evaluator], Result], numbers: Numbers | None = None) -> Result:
    """Run a task, again each time that it finds a new algebraic constant."""
    numbers = numbers or Numbers()
    while True:
        try:
            return task(Evaluator(numbers))
        except Restart:
            continue


def value_of(expr: Any, n: Any, index: Any) -> Any:
    """Return the exact value of an expression at one index, simplified."""
    node = syntax.parse(expr)
    # Roots stay as they are: together they could generate a huge field.
    numbers = Numbers(opaque_roots=True)
    return with_numbers(lambda e: e.write(e(node, {str(n): e(syntax.parse(index), {})})), numbers)


def plain(expr: Any) -> Any:
    """Return a rational number as such, and any other expression as it is."""
    return QQ(expr) if expr.is_numeric() and expr.pyobject() in QQ else expr
