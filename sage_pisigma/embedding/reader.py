r"""
Terms as elements of a ring of sequences.

The environment gives each variable as a polynomial in `x`, the first generator. A function is read
through its shift rule or its definition, and one exact value fixes the constant. ``start`` records an
index from which on every element read so far has the values of its term.

What stands in a denominator or under a product must lie in the tower, and some terms lie in a ring
only on the residue classes of `n`. In both cases :func:`with_reader` begins again.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence

from ..algorithms.terms import RingTerm
from ..arithmetic import polynomials
from ..arithmetic.element import Element
from ..terms.algebra import indefinite, reindexed
from ..terms.calls import Call, Iterated, ShiftRule
from ..terms.conditions import Condition, Kind, holds_from, noninteger
from ..terms.evaluation import Evaluator, Outcome
from ..terms.functions.floor import Floor
from ..terms.functions.log import Log
from ..terms.numbers import Restart
from ..terms.printing import show
from ..terms.residues import checked_period, is_integer
from ..terms.term import (
    MAX_EXPONENT,
    ONE,
    Add,
    Constant,
    Iteration,
    Mul,
    Pow,
    Sum,
    Symbol,
    Term,
    as_power,
    factors,
    multiply,
)
from ..terms.values import Environment, UndefinedError, check_shift, check_steps, integer_part
from .divisors import DividingReader
from .ring import NeedsClasses, SequenceRing

#: The largest slope of an argument.
MAX_SLOPE = 1000
#: The most factors in the quotient of successive values of a factorial, binomial or product.
MAX_FACTORS = 400
#: The largest degree in `n` of a summand, or of a right side over the coefficients.
MAX_SUMMED_DEGREE = 2000


class _NeedsField(Restart):
    """A term has to be an element of the tower."""

    def __init__(self, term: Term, env: Environment) -> None:
        super().__init__()
        self.need = term, dict(env)


def with_reader(
    evaluator: Evaluator, task: Callable[[Reader], Outcome], prefer_harmonic: bool, period: int = 1
) -> Outcome:
    """
    Run a task with a reader whose tower is as high as the task turns out to need.

    The task has to read each residue class modulo ``reader.period`` by itself.
    """
    wanted: list[tuple[Term, dict[str, Element]]] = []
    while True:
        ring = SequenceRing(evaluator.field, prefer_harmonic)
        reader = Reader(evaluator, ring, checked_period(period))
        try:
            # Dependent products must enter the tower together, so it is built anew each time.
            while outside := [f for need in wanted if (f := _outside_tower(reader, need, wanted))]:
                reader = Reader(evaluator, reader.ring.promoted(outside), period)
            return task(reader)
        except _NeedsField as more:
            wanted.append(more.need)
        except NeedsClasses as more:
            period, wanted = period * more.period, []


def _outside_tower(
    reader: Reader, need: tuple[Term, Environment], wanted: list[tuple[Term, dict[str, Element]]]
) -> RingTerm | None:
    try:
        found = reader.read(*need)
    except _NeedsField as inner:
        wanted += [] if inner.need in wanted else [inner.need]
        return None
    return found if found.as_scalar() is None else None


def _edge(z: Element, slope: int) -> Iterator[tuple[int, Element]]:
    """Yield the signed indices that a range up to `z(n)` gains over the range up to `z(n - 1)`."""
    return ((1, z - j) if slope > 0 else (-1, z + j + 1) for j in range(abs(slope)))


def summable(f: RingTerm, term: Term, allowance: int = 0) -> RingTerm:
    """Return the element of a term, unless its degree is too high to sum it."""
    if any(c.level() == 1 and c.degree(1) > MAX_SUMMED_DEGREE + allowance for _, _, c in f):
        raise NotImplementedError(
            f"the degree of {show(term)} is above the limit of {MAX_SUMMED_DEGREE} for a summand"
        )
    return f


def _unsupported(term: Term) -> NotImplementedError:
    return NotImplementedError(f"{show(term)} is not built from nested sums and products")


class Reader:
    """Reads terms into one ring."""

    def __init__(self, evaluator: Evaluator, ring: SequenceRing, period: int) -> None:
        self.evaluator, self.numbers, self.ring = evaluator, evaluator.numbers, ring
        self.period, self.start = period, 0
        self._known: dict[Hashable, RingTerm] = {}
        self.sequences = DividingReader(self)

    def require(self, start: int) -> None:
        self.start = max(self.start, start)

    def safe_index(self, *elements: RingTerm) -> int:
        return max(self.start, self.ring.safe_index(self.ring.zero, *elements))

    def value(self, term: Term, env: Environment, n: int) -> Element:
        """Return the value of a term at one index."""
        return self.evaluator(term, {name: self.ring.scalar_value(f, n) for name, f in env.items()})

    def varies(self, term: Term, env: Environment) -> bool:
        return any(name in env and env[name].level() for name in term.free)

    def read(self, term: Term, env: Environment) -> RingTerm:
        env = {name: env[name] for name in sorted(term.free) if name in env}
        if term.is_polynomial or not self.varies(term, env):
            return self.ring.scalar(self.evaluator(term, env))
        if isinstance(term, Call | Iteration) and term.is_infinite:
            raise NotImplementedError(f"no closed form was found for {show(term)}")
        if (key := (term, *env.items())) not in self._known:
            self._known[key] = self._read(term, env)
            self.require(self.ring.start_of(self._known[key]))
        return self._known[key]

    def _read(self, term: Term, env: Environment) -> RingTerm:
        if isinstance(term, Add):
            return sum((self.read(arg, env) for arg in term.args), self.ring.zero)
        if isinstance(term, Mul):
            return math.prod((self.read(arg, env) for arg in term.args), start=self.ring.one)
        if isinstance(term, Pow):
            return self._power(term, env)
        if isinstance(term, Iteration):
            return self._iteration(term, term, env)
        assert isinstance(term, Call)
        if isinstance(term, Floor):
            return self._rounded(term, env)
        if isinstance(term, Log) and (f := self._rational(term.args[0], env)):
            return self.sequences.log(f, term)
        rule = term.shift_rule()
        return self._by_rule(term, rule, env) if rule else self._by_cases(term, env)

    def scalar(self, term: Term, env: Environment) -> Element:
        """Read a term that has to lie in the tower."""
        if (f := self.read(term, env).as_scalar()) is None:
            raise _NeedsField(term, env)
        return f

    def _rational(self, term: Term, env: Environment) -> Element | None:
        """Read a term if it is a rational function of the index."""
        f = self.read(term, env).as_scalar()
        return f if f is not None and f.level() <= 1 else None

    def _polynomial(self, term: Term, env: Environment, inside: Term) -> Element:
        """Read an argument or exponent, which has to be a polynomial in `n`."""
        found = self.read(term, env)
        if (f := found.as_scalar()) is None and all(
            not m and not p.powers and p.ratio**2 == 1 for p, m, _ in found
        ):
            raise NeedsClasses(2)
        if f is None or f.level() > 1 or not f.is_polynomial(1):
            raise _unsupported(inside)
        return f

    def _linear(self, term: Term, env: Environment, inside: Term) -> tuple[Element, int]:
        """Read an argument `a n + b` with an integer `a`, and return it with `a`."""
        z = self._polynomial(term, env, inside)
        slope = z.coefficient(1, 1).as_rational()
        if z.degree(1) > 1 or slope is None:
            raise NotImplementedError(
                f"the argument {show(term)} of {show(inside)} is not integer-linear"
            )
        if abs(slope[0]) > MAX_SLOPE:
            raise NotImplementedError(
                f"a slope in {show(inside)} is above the limit of {MAX_SLOPE}"
            )
        if slope[1] > 1:
            raise NeedsClasses(slope[1])
        check_shift(integer_part(z.coefficient(1, 0)) if slope[0] else 0)
        return z, slope[0]

    def _holds(self, guard: Iterable[Condition], env: Environment, inside: Term) -> bool:
        """Whether conditions hold for all large `n`. If so, the start moves to there."""
        start = 0
        for c in guard:
            is_real = c.kind is Kind.NONNEGATIVE
            z = (
                self._polynomial(c.term, env, inside)
                if is_real
                else self._linear(c.term, env, inside)[0]
            )
            if (found := holds_from(c.kind, z)) is None:
                return False
            start = max(start, found)
        self.require(start)
        return True

    def _past_zeros(self, f: Element) -> None:
        self.require(self.ring.zeros.after_zeros(f))

    def _past_zero(self, z: Element) -> None:
        """Move the start past the real zero of a linear form with rational coefficients."""
        if z.level() and (root := (-z.coefficient(1, 0) / z.leading(1)).as_rational()):
            self.require(root[0] // root[1] + 1)

    # Powers

    def _power(self, term: Pow, env: Environment) -> RingTerm:
        base, exponent = term.args
        e = self._polynomial(exponent, env, term)
        if not self.varies(base, env):
            return self._exponential(self.scalar(base, env), e)
        if (power := e.as_integer()) is None:
            if not e.level() and (f := self._rational(base, env)):
                return self.sequences.power(f, e, term)
            return self._of_powers(term, e, env)
        if abs(power) > MAX_EXPONENT:
            raise NotImplementedError(
                f"the exponent of {show(term)} is above the limit of {MAX_EXPONENT}"
            )
        inverse = base.reciprocal() if isinstance(base, Call) and power < 0 else None
        if inverse and self._holds(inverse.guard, env, base):
            base, power = inverse.value, -power
        found = self.read(base, env)
        if power < 0:
            if not found:
                raise UndefinedError(f"{show(term)} divides by zero for all large indices")
            if not found.is_unit() and found.has_members():
                return self.sequences.inverse(found, base, env) ** -power
            if not found.is_unit():
                raise _NeedsField(base, env)
            self.sequences.note_nonzero(found)
            self._past_zeros(next(iter(found))[2])
        return found**power

    def _of_powers(self, term: Pow, e: Element, env: Environment) -> RingTerm:
        """A power like `(a q^n)^n`. It splits if the exponent is an integer, or the powers are positive."""
        base, exponent = term.args
        values = (
            self.evaluator.write(self.ring.scalar_value(e, i)) for i in range(e.degree(1) + 1)
        )
        is_whole = all(is_integer(value, self.numbers.integers) for value in values)
        powers = [as_power(f) for f in factors(base) if self.varies(f, env)]
        for b, inner in powers:
            if self.varies(b, env):
                raise _unsupported(term)
            is_real = all(
                c.as_rational() for c in self._polynomial(inner, env, term).coefficients(1)
            )
            if not (is_whole or is_real and (isinstance(b, Constant) or (b.rational or 0) > 0)):
                raise NotImplementedError(f"{show(term)} takes a root across the branch cut")
        powers.append((multiply(*(f for f in factors(base) if not self.varies(f, env))), ONE))
        return math.prod(
            (self.read(b ** (c * exponent), env) for b, c in powers), start=self.ring.one
        )

    def _exponential(self, base: Element, exponent: Element) -> RingTerm:
        """A constant to the power of a polynomial."""
        ring, power = self.ring, self.evaluator.power
        if not exponent.level():
            return ring.scalar(power(base, exponent))
        if not base:
            if (start := holds_from(Kind.NONNEGATIVE, exponent)) is None:
                raise UndefinedError("a power of 0 has no value for large indices")
            self.require(start)
            return ring.zero
        step = ring.tower.sigma(exponent) - exponent
        if (ratio := self._exponential(base, step).as_scalar()) is None:
            raise _NeedsField(_POWER, {"base": base, "exponent": step})
        found = ring.hypergeometric(ratio)
        return ring.scaled_to(found, lambda n: power(base, ring.scalar_value(exponent, n)))

    # Functions

    def _by_rule(self, call: Call, rule: ShiftRule, env: Environment) -> RingTerm:
        steps = []
        for argument, e in rule.factorials:
            for direction, index in _edge(*self._linear(argument, env, call)):
                self._past_zero(index)
                if rule.base and self.varies(rule.base, env):
                    raise _unsupported(call)
                if rule.base:
                    index = self.scalar(
                        1 - _POWER, {"base": self.scalar(rule.base, env), "exponent": index}
                    )
                steps.append((e * direction, index))
        return self._from_factors(call, env, steps)

    def _by_cases(self, call: Call, env: Environment) -> RingTerm:
        is_generic = isinstance(call, self.numbers.generic)
        for found in () if is_generic else call.cases:
            if self._holds(found.guard, env, call):
                return self.read(found.value, env)
        if call.is_sequence or is_generic:
            return self.sequences.of_call(call, env)
        if isinstance(call, Iterated) and self._holds(
            [noninteger(call.args[call.place])], env, call
        ):
            node = call.iteration()
            assert isinstance(node, Iteration)
            return self._iteration(node, call, env)
        if isinstance(call, Iterated):
            raise UndefinedError(f"{show(call)} is undefined for all large indices")
        if call.cases and all(c.kind is Kind.NONNEGATIVE for c in call.cases[0].guard):
            raise NotImplementedError(f"the sign that decides {show(call)} is not known")
        raise _unsupported(call)

    def _rounded(self, call: Floor, env: Environment) -> RingTerm:
        """A floor or ceiling: its argument, plus a constant or a constant times `(-1)^n`."""
        ring, z = self.ring, self._polynomial(call.args[0], env, call)
        coefficients = [found for c in z.coefficients(1) if (found := c.as_rational())]
        if len(coefficients) <= z.degree(1):
            raise _unsupported(call)
        if (period := math.lcm(*(q for _, q in coefficients[1:]))) > 2:
            raise NeedsClasses(period)
        n = 2 * self.start
        even, odd = (self.value(call, env, m) - ring.scalar_value(z, m) for m in (n, n + 1))
        sign = ring.hypergeometric(-ring.tower.one)
        return ring.scalar(z + (even + odd) / 2) + sign * ((even - odd) / 2)

    def _from_factors(
        self, term: Term, env: Environment, steps: Sequence[tuple[int, Element]], *members: RingTerm
    ) -> RingTerm:
        """The element whose quotient by its backward shift is the product of the signed factors, times members."""
        ring = self.ring
        if len(steps) > MAX_FACTORS:
            raise NotImplementedError(
                f"one step of {show(term)} has more factors than the limit of {MAX_FACTORS}"
            )
        for _, f in steps:
            if not f:
                self.require(self.start + 1)
                self.value(term, env, self.start)
                return ring.zero
            self._past_zeros(f)
        ratio = polynomials.product((f**sign for sign, f in steps), ring.tower.one)
        found = math.prod(members, start=ring.hypergeometric(ring.tower.sigma(ratio)))
        return ring.scaled_to(found, lambda n: self.value(term, env, n), self.start)

    # Sums and products

    def _iteration(self, node: Iteration, term: Term, env: Environment) -> RingTerm:
        """A sum or product, which has the values of ``term``."""
        ring, is_sum = self.ring, isinstance(node, Sum)
        (low, start), (high, stop) = (self._linear(end, env, term) for end in (node.low, node.high))
        length = high - low + 1
        if length.coefficient(1, 0).as_integer() is not None:
            self._past_zero(length)
            self._past_zero(ring.tower.sigma(length, -1) + 1)
            if stop <= start:
                count = check_steps(length.as_integer() or 0, term)
                parts = [self.read(node.body, {**env, node.index: low + i}) for i in range(count)]
                return sum(parts, ring.zero) if is_sum else math.prod(parts, start=ring.one)
        if names := [name for name in node.outer if name in env and env[name].level()]:
            if (pieces := indefinite(node, names)) is None:
                raise NotImplementedError(f"{show(term)} is a definite {node.name}")
            return self.read(node.join(*(reindexed(*piece) for piece in pieces)), env)
        edges = [*_edge(high, stop), *((-sign, j) for sign, j in _edge(low - 1, start))]
        places = [(sign, {**env, node.index: j}) for sign, j in edges]
        first = (low - high).coefficient(1, 0).as_integer()
        origin = None if first is None or start or stop <= 0 else -(-first // stop)
        with self.sequences.used_from(origin, ((node.body, at) for _, at in places)):
            bodies = [(e, self.read(node.body, at), at) for e, at in places]
        if not is_sum and any(f.has_members() for _, f, _ in bodies):
            split = [(e, *self.sequences.product(f, node.body, at)) for e, f, at in bodies]
            return self._from_factors(
                term, env, [(e, c) for e, c, _ in split], *(u**e for e, _, u in split)
            )
        if not is_sum:
            return self._from_factors(
                term, env, [(e, self.scalar(node.body, at)) for e, at in places]
            )
        step = sum((f * e for e, f, _ in bodies), ring.zero)
        found = self.sequences.field.antidifference(summable(step, node.body))
        self.require(self.safe_index(found))
        return ring.with_value(found, lambda n: self.value(term, env, n), self.start)


_POWER = Symbol("base") ** Symbol("exponent")
