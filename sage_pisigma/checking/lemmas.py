"""The kinds of lemmas about definite sums. Each comes down to one claim, which is proved by induction."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from ..terms.algebra import outermost
from ..terms.conditions import Condition, Proviso, Range, natural
from ..terms.regions import Region
from ..terms.requirements import requirements
from ..terms.residues import is_integer, unrounded
from ..terms.term import ZERO, Iteration, Sum, Symbol, Term, add
from ..terms.values import written_out
from .expansion import established
from .laws import Law, Lemma, rewritten, sealed


@dataclass(frozen=True)
class Evaluated(Lemma):
    """One sum is ``value`` from ``start`` on."""

    value: Term
    start: int

    @property
    def rhs(self) -> Term:
        return self.value

    @property
    def proviso(self) -> Proviso:
        return Proviso(self.start)

    def claim(self) -> tuple[Term, Region, int]:
        return self.left - self.value, self.region, self.start


@dataclass(frozen=True)
class Rewritten(Lemma):
    """One sum is what ``laws`` turn it into. Nothing is left to claim."""

    laws: tuple[Law, ...]

    @cached_property
    def _found(self) -> tuple[Term, Proviso] | None:
        return rewritten(self.left, self.laws, self.region)

    @property
    def rhs(self) -> Term:
        return self._found[0] if self._found else ZERO

    @property
    def proviso(self) -> Proviso | None:
        return self._found[1] if self._found else None

    @property
    def used(self) -> tuple[Law, ...]:
        return self.laws

    def claim(self) -> tuple[Term, Region, int]:
        return ZERO, self.region, 0


@dataclass(frozen=True)
class Telescoping(Lemma):
    r"""
    The summands `F_i` satisfy `\sum c_i F_i(k) = G(k + 1) - G(k) + W(k)`, with the ``certificate``
    `G` and the ``rest`` `W`. The claim is that equation, for `k \ge` ``origin`` and a generic `n`.

    It is summed from ``first`` to ``last``, and then `n` tends to an integer. So the `F_i` and `W` must
    be continuous in `n` throughout that range, but `G` only at its ends.

    An inner sum whose length holds `n` has no meaning for a generic `n`. Then ``laws`` reduce the inner
    sums at each point of the range, and the claim is that the equation holds whatever those left are.
    """

    certificate: Term
    rest: Term
    origin: int
    first: Term
    last: Term
    laws: tuple[Law, ...] = ()

    @property
    def index(self) -> str:
        return self.sums[0].index

    @property
    def used(self) -> tuple[Law, ...]:
        return self.laws

    def _certificate(self, k: Term) -> Term:
        return self.certificate.subs({self.index: k})

    @cached_property
    def summand(self) -> Term:
        return add(*(c * s.at(Symbol(self.index)) for c, s in zip(self.coefficients, self.sums)))

    @cached_property
    def defect(self) -> Sum:
        """The sum of what the claim says is 0."""
        step = self._certificate(Symbol(self.index) + 1) - self.certificate
        return Sum(self.summand - step - self.rest, self.index, self.first, self.last)

    @cached_property
    def _reduced(self) -> tuple[Term, Proviso] | None:
        return rewritten(self.defect.body, self.laws, self.region.entered(self.defect)[1])

    def _generic(self, term: Term) -> Term:
        def has_no_meaning(part: Term) -> bool:
            return bool(self.laws) and isinstance(part, Sum) and self.variable in part.length.free

        return sealed(term, has_no_meaning)

    @cached_property
    def rhs(self) -> Term:
        def between(node: Iteration, low: Term, high: Term) -> Term:
            return written_out(node.over(low, high)) - written_out(node.over(high + 1, low - 1))

        ends = (
            c * (between(s, s.low, self.first - 1) + between(s, self.last + 1, s.high))
            for c, s in zip(self.coefficients, self.sums)
        )
        step = self._certificate(self.last + 1) - self._certificate(self.first)
        rest = ZERO if self.rest == ZERO else self.defect.of(self.rest)
        return unrounded(add(step, rest, *ends), [self.variable])

    def conditions(self, reduced: Term) -> Iterator[Condition]:
        k, n, steps = self.index, [self.variable], Range.of(self.defect)
        yield from (natural(s.length) for s in self.sums)
        yield from (natural(z) for z in (self.first - self.origin, self.defect.length))
        if self.laws:
            throughout = requirements(self.defect.body) + requirements(reduced)
            throughout += requirements(self._generic(reduced), n)
        else:
            for end in self.last + 1, self.first:
                yield from (c.subs({k: end}) for c in requirements(self.certificate, n))
            # A range that slides with k must not be continued across a pole.
            sliding = (
                s for s in outermost(self.certificate) if k in s.low.free and n[0] in s.length.free
            )
            throughout = requirements(add(self.summand, self.rest, *sliding), n)
        yield from (c.within(steps) for c in throughout)

    @cached_property
    def proviso(self) -> Proviso | None:
        k = self.index
        if k == self.variable or any(
            k in t.free for t in (*self.coefficients, *self.sums, self.first, self.last)
        ):
            return None
        if len(self.coefficients) != len(self.sums) or not all(
            isinstance(s, Sum) and s.index == k for s in self.sums
        ):
            return None
        if not (self._reduced and all(is_integer(s.low, [self.variable]) for s in self.sums)):
            return None
        found = established(self.conditions(self._reduced[0]), self.region)
        return found and found & self._reduced[1].within(Range.of(self.defect))

    def claim(self) -> tuple[Term, Region, int]:
        assert self._reduced
        region = Region(self.index, pending=self.integers | {self.variable})
        return self._generic(self._reduced[0]), region, self.origin
