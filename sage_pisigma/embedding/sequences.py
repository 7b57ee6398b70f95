r"""
Reading generic and holonomic sequences, roots, powers and logarithms as the families of a ring.

Arguments that differ by a shift belong to one family.
"""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterable, Iterator
from contextlib import contextmanager
from typing import Any, Protocol

from ..algorithms.terms import Family, RingTerm
from ..arithmetic import linear
from ..arithmetic.element import Element
from ..arithmetic.fraction import rational
from ..terms.algebra import expanded, form, replaced
from ..terms.calls import Call
from ..terms.conditions import as_rational, nonzero
from ..terms.evaluation import Evaluator, value_of
from ..terms.functions.log import Log
from ..terms.holonomic import Holonomic
from ..terms.numbers import Restart, View
from ..terms.printing import show
from ..terms.regions import Region
from ..terms.term import ONE, ZERO, Add, Mul, Pow, Product, Rational, Symbol, Term, fresh
from ..terms.values import Environment, check_shift, integer_part
from .ring import INDEX, SequenceFamily, SequenceRing

#: So many values of a denominator are tested for zeros. For the later ones, there is a condition.
FIRST_VALUES = 4

_X = Symbol(INDEX)


class Reads(Protocol):
    ring: SequenceRing
    evaluator: Evaluator

    def read(self, term: Term, env: Environment) -> RingTerm: ...

    def scalar(self, term: Term, env: Environment) -> Element: ...

    def require(self, start: int) -> None: ...


def _position(z: Element) -> int:
    """The shift that leads from the standard member of its class to a polynomial."""
    d = z.degree(1)
    return check_shift(integer_part(z.coefficient(1, d - 1) / (z.leading(1) * d)))


class SequenceReader:
    def __init__(self, reader: Reads) -> None:
        self.reader, self.ring, self.numbers = reader, reader.ring, reader.evaluator.numbers
        #: The first `x` at which the term that is being read is used, if that is known.
        self.origin: int | None = None
        self._lowest: dict[Call, int] = {}
        self._families: dict[Hashable, Family] = {}

    def _written(self, f: Element) -> Term:
        return self.numbers.write(f, self.ring.field, [_X])

    def _at(self, steps: int) -> Environment:
        return {INDEX: self.ring.x + steps}

    def _in_index(self, term: Term, env: Environment) -> Term:
        return term.subs({name: expanded(self._written(z)) for name, z in env.items()})

    def _family(self, key: Hashable, term: Term, start: int, **rules: Any) -> Family:
        if key not in self._families:
            family = SequenceFamily(term, start, self.reader.evaluator, **rules)
            self._families[key] = self.ring.families.adjoin(family)
        return self._families[key]

    # Functions

    def _standard(self, call: Call, env: Environment) -> tuple[Call, int]:
        """The standard member of the family of a call, and the position of the call."""
        args = [self.reader.read(arg, env).as_scalar() for arg in call.args]
        known = [z for z in args if z is not None and z.level() <= 1 and z.is_polynomial(1)]
        if len(known) < len(args):
            raise NotImplementedError(f"an argument of {show(call)} is no polynomial in the index")
        i = next((_position(z) for z in known if z.level()), 0)
        found = call.with_args(expanded(self._written(self.ring.tower.sigma(z, -i))) for z in known)
        assert isinstance(found, Call)
        return found, i

    def _is_generic(self, call: Call) -> bool:
        return call.is_sequence and not call.cases or isinstance(call, self.numbers.generic)

    @contextmanager
    def used_from(
        self, origin: int | None, places: Iterable[tuple[Term, Environment]]
    ) -> Iterator[None]:
        """Read some terms from a first `x` on, so that new families begin where those need them."""
        outer, pending = (self.origin, self._lowest), [*places]
        self.origin, self._lowest = origin, {}
        for term, env in pending:
            if isinstance(term, Add | Mul | Pow) and not term.is_polynomial:
                pending += [(arg, env) for arg in term.args]
            elif isinstance(term, Call) and self._is_generic(term):
                first, i = self._standard(term, env)
                self._lowest[first] = min(i, self._lowest.get(first, i))
        yield
        self.origin, self._lowest = outer

    def of_call(self, call: Call, env: Environment) -> RingTerm:
        first, i = self._standard(call, env)
        # The member can cancel, and then no element tells where the term is defined.
        if defined := Region(INDEX).all(c.subs({INDEX: _X + i}) for c in first.domain):
            self.reader.require(defined)
        if isinstance(first, Holonomic):
            return self._holonomic(first, i)
        if INDEX not in first.args[0].free and (lower := first.lowered(self.numbers)):
            return self.reader.read(lower.value, self._at(i))
        view = self.numbers.views.get(first, View(first))
        if first not in self._families:
            start = min(i, 0) if self.origin is None else self.origin + self._lowest.get(first, i)
            start = max(start, Region(INDEX).all(first.domain) or start)
            if view.is_product:
                start = max(start, Region(INDEX).since(nonzero(view.unit)) or start)
            j = fresh("j", view.unit.free)
            whole = Product(view.unit.subs({INDEX: Symbol(j)}), j, start, _X)
            self._family(
                first,
                whole if view.is_product else view.unit,
                start - view.is_product,
                unit=view.unit,
            )
        family, power = self._families[first], self.ring.families.power
        u = power(family, i) * power(family, i - 1, -1) if view.is_product else power(family, i)
        if view.is_product:
            self.note_nonzero(u)
        if view.unit == first:
            return u
        b = replaced(view.unit, {first: ZERO})
        a = value_of(replaced(view.unit, {first: ONE}) - b)
        return (u - self.reader.read(b, self._at(i))) * self.reader.read(1 / a, self._at(i))

    def _holonomic(self, first: Holonomic, i: int) -> RingTerm:
        z = self.reader.scalar(first.argument, self._at(0))
        slope = z.coefficient(1, 1).as_integer()
        if z.degree(1) != 1 or not slope or any(INDEX in t.free for t in first.others):
            raise NotImplementedError(f"{show(first)} has no recurrence in the index here")
        if slope < 0 and as_rational(z.coefficient(1, 0)) is not None:
            raise NotImplementedError(f"the index of {first.data} becomes negative")
        if first not in self._families:
            operator, rhs = self._section(first, slope)
            start = Region(INDEX).all(first.steady(first.argument)) or 0
            self._family(first, first, start, operator=operator, rhs=rhs)
        return self.ring.families.power(self._families[first], i)

    def _section(self, first: Holonomic, slope: int) -> tuple[tuple[Element, ...], RingTerm]:
        """The least recurrence of `u(a x + b)`, from the shifts of that in a basis."""
        reader, ring, d = self.reader, self.ring, first.order
        forms = {j: ([ring.tower.one * (j == k) for k in range(d)], ring.zero) for j in range(d)}
        steps = range(d, slope * d + 1) if slope > 0 else range(-1, slope * d - 1, -1)
        for j in steps:
            low = j - d if j > 0 else j
            coefficients, side = first.recurrence(first.argument + low)
            weights = {k: reader.scalar(a, self._at(0)) for k, a in enumerate(coefficients, low)}
            lead, rhs = weights.pop(j), reader.read(side, self._at(0))
            if rhs.sums() or any(key.powers for key, _, _ in rhs):
                rhs = ring.scalar(reader.scalar(side, self._at(0)))
            reader.require(ring.zeros.after_zeros(lead))
            own = [(-a / lead, forms[k]) for k, a in weights.items()]
            vector = [sum((c * v[k] for c, (v, _) in own), ring.tower.zero) for k in range(d)]
            forms[j] = vector, sum((t * c for c, (_, t) in own), rhs * lead.inverse())
        samples = [forms[slope * j] for j in range(d + 1)]
        weights_, *_ = linear.kernel([*zip(*(v for v, _ in samples))], d + 1, ring.tower.one)
        operator = weights_[: max(j for j, a in enumerate(weights_) if a) + 1]
        if not operator[0]:
            raise NotImplementedError(f"the recurrence of {show(first)} is degenerate")
        return tuple(operator), sum((t * a for a, (_, t) in zip(operator, samples)), ring.zero)

    def note_nonzero(self, unit: RingTerm) -> None:
        """Show, or else assume, that the members in a unit do not vanish."""
        for (family, i), _ in next(iter(unit))[0].powers:
            assert isinstance(family, SequenceFamily)
            z = family.unit or family.term
            if (start := Region(INDEX).since(nonzero(z))) is None:
                low = self.ring.assumed[z] = family.start + (family.unit not in (None, family.term))
                if not all(
                    self.reader.evaluator(z, {INDEX: rational(low + m)})
                    for m in range(FIRST_VALUES)
                ):
                    raise NotImplementedError(
                        f"{show(z.subs({INDEX: Symbol('n')}))} has zeros, so it is no divisor"
                    )
            elif start > max(family.start, 0):
                family.after_zeros = start
            self.reader.require((start or 0) - i)

    # Roots, powers and logarithms

    def _primes(self, f: Element, inside: Term) -> tuple[Element, list[tuple[Element, int, int]]]:
        """A constant, and standard polynomials with positions and exponents. Only positive ones are split off."""
        tower = self.ring.tower
        primes = {
            p * p.normalizer(p.coefficients(1), 0): e for p, e in tower.floors[0].factors(f).items()
        }
        primes = {
            p * (1 if (as_rational(p.leading(1)) or 0) > 0 else -1): e for p, e in primes.items()
        }
        c = f / math.prod((p**e for p, e in primes.items()), start=tower.one)
        is_rational = all(as_rational(d) is not None for p in primes for d in p.coefficients(1))
        if not is_rational:
            if not f.is_polynomial(1):
                raise NotImplementedError(
                    f"the factors of {show(inside)} are not known to be positive"
                )
            c, primes = tower.one, {f: 1}
        for p in primes if is_rational else ():
            self.reader.require(Region(INDEX).sign(expanded(self._written(p)), True) or 0)
        return c, [(tower.sigma(p, -_position(p)), _position(p), e) for p, e in primes.items()]

    def _positive_from(self, p: Element, strict: bool) -> int:
        return Region(INDEX).sign(expanded(self._written(p)), strict) or 0

    def _first_used(self, key: Term, i: int, least: int) -> int:
        """Where a family begins. Values that the problem does not use would only enlarge the constants."""
        start, starts = max(least, (self.origin or 0) + i), self.numbers.starts
        if start < starts.setdefault(key, start):
            starts[key] = start
            raise Restart
        return starts[key]

    def log(self, f: Element, call: Term) -> RingTerm:
        c, primes = self._primes(f, call)
        found = self.ring.scalar(self.reader.evaluator(Log(self._written(c)), {}))
        for p, i, e in primes:
            own = Log(self._written(p))
            family = self._family(
                (Log, p), own, self._first_used(own, i, self._positive_from(p, True))
            )
            found += self.ring.families.power(family, i) * e
        return found

    def power(self, f: Element, exponent: Element, term: Term) -> RingTerm:
        c, primes = self._primes(f, term)
        found = self.ring.scalar(self.reader.evaluator.power(c, exponent))
        for p, i, e in primes:
            for part, r in form(expanded(self._written(exponent * e))).items():
                found *= self._root(p, i, r) if part == ONE else self._free_power(p, i, part, r)
        return found

    def _root(self, p: Element, i: int, r: Rational) -> RingTerm:
        if r.q == 1:
            return self.ring.scalar(self.ring.tower.sigma(p, i) ** int(r.p))
        base, degrees = self._written(p), self.numbers.divisions
        if (d := degrees.setdefault((base, ONE), int(r.q))) % r.q:
            degrees[base, ONE] = math.lcm(d, int(r.q))
            raise Restart
        start = self._first_used(base, i, self._positive_from(p, False))
        family = self._family((p, d), base ** Rational(1, d), start, radicand=p, degree=d)
        return self.ring.families.power(family, i, int((r * d).p))

    def _free_power(self, p: Element, i: int, part: Term, r: Rational) -> RingTerm:
        term = self._written(p) ** (part / r.q)
        return self.ring.families.power(
            self._family(term, term, self._positive_from(p, True)), i, int(r.p)
        )
