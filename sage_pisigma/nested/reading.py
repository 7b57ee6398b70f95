"""Terms as vectors. What has none raises :class:`OutsideError`."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import reduce
from itertools import product as choices

from ..arithmetic.fraction import rational
from ..arithmetic.partial_fractions import OutsideError, Scalar
from ..terms.algebra import MAX_TERMS, integer_slope, reindexed
from ..terms.calls import Call
from ..terms.evaluation import Evaluator, Outcome, with_numbers
from ..terms.functions.binomial import Binomial
from ..terms.functions.factorial import Factorial
from ..terms.functions.gamma import Gamma
from ..terms.functions.harmonic_number import HarmonicNumber
from ..terms.functions.harmonic_sum import HarmonicSum
from ..terms.functions.s_sum import SSum
from ..terms.named_sums import letters_of
from ..terms.printing import show
from ..terms.term import (
    ZERO,
    Add,
    Constant,
    Mul,
    Sum,
    Symbol,
    Term,
    add,
    as_power,
)
from ..terms.values import UndefinedError
from .constants import Constants
from .definite import LINES, DefiniteSums, Summand, accumulate
from .kernels import Certifier
from .multiple_sums import exchanged, on_line, with_factors_outside
from .sequences import Sequences
from .vectors import Product, Vector, Word, word_of

#: The largest slope, shift or exponent. Partial fractions grow with each, so the rings take over there.
_LARGEST = 40
_READ = Binomial, Factorial, Gamma, HarmonicNumber, HarmonicSum, SSum

#: The factors of a summand on each of the lines, and the one that is free of the index.
_Factors = tuple[Vector, ...]


def with_vectors(
    term: Term,
    n: str,
    certifier: Callable[[Constants], Certifier],
    task: Callable[[Vector, Sequences], Outcome],
) -> Outcome | None:
    """Run a task on the vector of a term, if it has one."""
    others = (kind for kind in term.kinds if issubclass(kind, Call | Constant))
    has_atoms = bool(term.free - {n}) or any(kind not in _READ for kind in others)

    def run(evaluator: Evaluator) -> Outcome:
        constants = Constants(evaluator, has_atoms)
        sequences = Sequences(constants, certifier(constants))
        return task(_Reader(sequences).sequence(term, n), sequences)

    try:
        return with_numbers(run)
    except (OutsideError, UndefinedError):
        return None


def _outside(term: Term) -> OutsideError:
    return OutsideError(f"{show(term)} is no vector of nested sums")


def _small(value: int | None, term: Term) -> int:
    if value is None or abs(value) > _LARGEST:
        raise _outside(term)
    return value


def _linear(z: Term, n: str) -> tuple[int, int]:
    slope = _small(integer_slope(z, n), z)
    return slope, _small(z.subs({n: 0}).integer, z)


def _rising(z: Term, n: str) -> tuple[int, int]:
    if (found := _linear(z, n))[0] <= 0:
        raise _outside(z)
    return found


def _in_factorials(call: Binomial, e: int) -> list[Term]:
    """Factors of a power of a binomial coefficient. They have its value where all are defined."""
    a, b = call.args
    if not call.shift_rule():
        return [call.cases[0].value ** e]
    if ((a - b).integer or 0) < 0 or (b.integer or 0) < 0:
        return [ZERO**e, Factorial(a)]
    return [Factorial(a) ** e, Factorial(b) ** -e, Factorial(a - b) ** -e]


class _Reader:
    def __init__(self, sequences: Sequences) -> None:
        self.sequences, self.constants, self.ring = sequences, sequences.constants, sequences.ring
        self._definite = DefiniteSums(sequences)
        self._known: dict[tuple[Term, str], Vector] = {}

    def _scalar(self, term: Term) -> Scalar:
        if term.rational is not None:
            return self.constants.number(term.rational)
        # A sum or product in a parameter has a range of its own.
        if term.depth and term.free:
            raise _outside(term)
        return self.constants.of(self.constants.evaluator(term, {}))

    def sequence(self, term: Term, n: str) -> Vector:
        if (found := self._known.get((term, n))) is None:
            is_constant = n not in term.free
            found = (
                self.sequences.scalar(self._scalar(term)) if is_constant else self._read(term, n)
            )
            self._known[term, n] = found
        return found

    def _product(self, terms: list[Term] | tuple[Term, ...], n: str) -> Vector:
        vectors = sorted((self.sequence(t, n) for t in terms), key=lambda v: v.size)
        return reduce(self.sequences.multiply, vectors)

    def _read(self, term: Term, n: str) -> Vector:
        sequences, (base, exponent) = self.sequences, as_power(term)
        if isinstance(term, Symbol):
            return sequences.vector(self.ring.power(0, 0, 1))
        if isinstance(term, Add):
            parts = (self.sequence(arg, n) for arg in term.args)
            return reduce(Vector.add, parts, Vector(sequences)).trimmed()
        if isinstance(term, Mul):
            return self._product(term.args, n)
        if n in exponent.free and n not in base.free:
            c, (slope, offset) = self.constants.plain(self._scalar(base)), _linear(exponent, n)
            scale = self.ring.one.scaled(self.constants.power(c, offset))
            return sequences.vector(scale, sequences.product(self.constants.power(c, slope)))
        e = _small(exponent.integer or None, term)
        if isinstance(base, Binomial):
            return self._product(_in_factorials(base, e), n)
        if e != 1:
            found = self.sequence(base, n)
            return reduce(
                sequences.multiply, [found if e > 0 else sequences.inverse(found)] * abs(e)
            )
        if isinstance(term, Sum):
            return self._sum(term, n)
        if isinstance(term, Gamma):
            found = sequences.vector(self.ring.one, sequences.product(1, {1: 1}))
            return sequences.at(found, *_rising(term.argument - 1, n))
        if not (named := letters_of(term)) or any(n in x.free for _, x in named[0]):
            raise _outside(term)
        word = word_of([sequences.harmonic(_small(a, term), self._scalar(x)) for a, x in named[0]])
        return sequences.word_at(word, *_rising(named[1], n))

    # Sums

    def _sum(self, node: Sum, n: str) -> Vector:
        if node.length.integer is not None:
            count = _small(node.length.integer, node)
            return self.sequence(add(*(node.at(node.low + i) for i in range(count))), n)
        if node.low.integer is None:
            return self.sequence(reindexed(node, node.low), n)
        low, (slope, offset) = _small(node.low.integer, node), _rising(node.high, n)
        if n in node.outer:
            if slope != 1:
                whole = self.sequence(node.subs({n: Symbol(n) / slope}), n)
                return self.sequences.at(whole, slope, 0)
            node = node.of(with_factors_outside(node.body))
            if other := exchanged(node, n):
                return self.sequence(other, n)
            return self._definite_sum(node, n, low, offset)
        node = node.of(with_factors_outside(node.body))
        steps = self.sequence(node.body, node.index)
        index = max(steps.start - 1, low - 1, 0)
        head = self._first_terms(node, low, index + 1)
        return self.sequences.at(self.sequences.summed(steps, index, head), slope, offset)

    def _first_terms(self, node: Sum, low: int, stop: int) -> Scalar:
        evaluator, k = self.constants.evaluator, node.index
        return sum(
            self.constants.of(evaluator(node.body, {k: rational(i)})) for i in range(low, stop)
        )

    def _definite_sum(self, node: Sum, n: str, low: int, offset: int) -> Vector:
        """The range is cut and moved to `0 < k < m`, where all factors are defined."""
        sequences, found = self.sequences, self._factors(node.body, node.index, n)
        starts = [max(factors[i].start for factors in found) for i in range(len(LINES) + 1)]
        below, above = max(starts[0], low, 1) - 1, max(starts[1], -offset, 1) - 1
        moves, gap = (below, above, 2 * below + above), below + above
        # The summands with the same factor in n are merged before any is summed.
        merged: dict[tuple[Product, Word], Summand] = {}
        for *lines, outer in found:
            summand = self._definite.summand([sequences.at(v, 1, m) for v, m in zip(lines, moves)])
            for key, f in sequences.at(outer, 1, gap).by_words().items():
                accumulate(merged.setdefault(key, {}), summand, self._definite.ring.one.scaled(f))
        total = Vector(sequences, start=1)
        for key, summand in merged.items():
            outer = sequences.vector(self.ring.one, *key)
            total.add(sequences.multiply(self._definite.total(summand), outer))
        ends = [*range(low, below + 1), *(Symbol(n) + i for i in range(-above, offset + 1))]
        total = sequences.at(total, 1, -gap).since(max(starts[2] - below - 1, starts[3]))
        for end in ends:
            total.add(self.sequence(node.at(end), n))
        return total.trimmed()

    def _factors(self, term: Term, k: str, n: str) -> list[_Factors]:
        """A summand as a sum of products, whose factors lie on one line each."""
        if isinstance(term, Sum) and term.low.integer is None and term.outer & {k, n}:
            term = reindexed(term, term.low)
        if place := (len(LINES), term) if k not in term.free else on_line(term, k, n):
            found = [self.sequences.one] * (len(LINES) + 1)
            found[place[0]] = self.sequence(place[1], k if k in term.free else n)
            return [tuple(found)]
        if isinstance(term, Add):
            return [factors for arg in term.args for factors in self._factors(arg, k, n)]
        parts = [self._factors(part, k, n) for part in self._parts(term, k, n)]
        if math.prod(map(len, parts)) > MAX_TERMS:
            raise _outside(term)
        return [tuple(map(self._multiplied, zip(*chosen))) for chosen in choices(*parts)]

    def _multiplied(self, vectors: tuple[Vector, ...]) -> Vector:
        one = self.sequences.one
        return reduce(self.sequences.multiply, [v for v in vectors if v is not one] or [one])

    def _parts(self, term: Term, k: str, n: str) -> list[Term]:
        if not isinstance(term, Sum) or term.outer & {k, n} or term.low.integer is not None:
            return _parts(term, k)
        first = self.sequence(term.body, term.index).start
        difference = term.over(first, term.high) - term.over(first, term.low - 1)
        # The factorials keep the range to where the length is not negative.
        return [difference, Factorial(term.length), 1 / Factorial(term.length)]


def _parts(term: Term, k: str) -> list[Term]:
    """The factors of a term that lies on no single line."""
    base, exponent = as_power(term)
    if isinstance(term, Mul):
        return [*term.args]
    if (slope := integer_slope(exponent, k)) and k not in base.free:
        return [base ** (Symbol(k) * slope), base ** (exponent - Symbol(k) * slope)]
    e = _small(exponent.integer, term)
    if isinstance(base, Binomial):
        return _in_factorials(base, e)
    if e < 2:
        raise _outside(term)
    return [base] * e
