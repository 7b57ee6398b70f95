"""
Denominators and products in the members of families.

Only monomials can be inverted or multiplied up. So if a problem divides by `1 + f(k)`, that becomes the variable
of the family, and if it has the product of these, the product does. The reading then begins again. Any other
denominator or product becomes a family; see :mod:`.members`.
"""

from __future__ import annotations

import math
from collections.abc import Hashable
from dataclasses import replace

from ..algorithms.terms import Family, Powers, RingTerm
from ..arithmetic import linear
from ..arithmetic.element import Element
from ..terms.algebra import replaced
from ..terms.calls import Call
from ..terms.evaluation import value_of
from ..terms.holonomic import Holonomic
from ..terms.numbers import Restart, View
from ..terms.printing import show
from ..terms.term import ONE, ZERO, Product, Symbol, Term, fresh, multiply
from ..terms.values import Environment, UndefinedError
from ..towers.variables import numerator
from .members import MemberField
from .ring import INDEX
from .sequences import FIRST_VALUES, Reads, SequenceReader
from .writer import Writer

#: The most dimensions of the algebra of the roots in a denominator.
MAX_ALGEBRA = 64

_X = Symbol(INDEX)


class DividingReader(SequenceReader):
    def __init__(self, reader: Reads) -> None:
        super().__init__(reader)
        self.field = MemberField(self.ring, self._prime_inverse)

    def inverse(self, f: RingTerm, base: Term, env: Environment) -> RingTerm:
        """Invert an element with members that is no unit."""
        families = {family for key, _, _ in f for (family, _), _ in key.powers}
        is_bounded = not f.sums() and all(key.plain.ratio in (1, -1) for key, _, _ in f)
        if is_bounded and all(family.radicand is not None for family in families):
            return self._algebraic_inverse(f, base)
        self._try_view(base, env)
        if (element := self.field.element(f)) is None:
            family, i = self._held(f, self._in_index(base, env))
            return self._unit_inverse(self.ring.families.power(family, i))
        if not element:
            raise UndefinedError(f"{show(base)} is zero for all large indices, and is divided by")
        return self.field.term(1 / element)

    def _unit_inverse(self, unit: RingTerm) -> RingTerm:
        self.note_nonzero(unit)
        return unit.inverse()

    def _spelled(self, polynomial: Element) -> Term:
        writer = Writer(self.numbers, {INDEX}.union(*(atom.free for atom in self.numbers.atoms)))
        found = writer.term(self.field.polynomial(polynomial), _X)
        self.reader.require(writer.start)
        return found

    def factored(self, f: Element) -> Term:
        """Write an element of the field of the members."""
        primes = {numerator(p): e for p, e in self.field.ground.variables.primes(f).items()}
        rest = math.prod((p**-e for p, e in primes.items()), start=f)
        return multiply(self._spelled(rest), *(self._spelled(p) ** e for p, e in primes.items()))

    def _prime_inverse(self, prime: Element) -> RingTerm:
        ground, f = self.field.ground, self.field.polynomial(prime)
        if f.is_unit():
            return self._unit_inverse(f)
        i = ground.moving(prime)[0][1]
        standard = numerator(ground.sigma(prime, -i))
        family = self._nonzero(
            standard, self._spelled(standard), self.field.polynomial(standard), i
        )
        self.field.values[family] = standard
        scale = ground.sigma(standard, i) / prime
        self.reader.require(self.ring.zeros.after_zeros(scale := ground.variables.leading(scale)))
        return self._unit_inverse(self.ring.families.power(family, i)) * scale

    def _nonzero(
        self, key: Hashable, term: Term, f: RingTerm, i: int, is_product: bool = False
    ) -> Family:
        """The family of a term, or of its product. It starts after the zeros among its first values."""
        if key not in self._families:
            low = max(self.ring.safe_index(f), 0 if self.origin is None else self.origin + i)
            zeros = [m for m in range(low, low + FIRST_VALUES) if not self.ring.value(f, m)]
            if zeros[FIRST_VALUES // 2 :]:
                raise NotImplementedError(f"{show(term)} vanishes too often to divide by it")
            start, j = max(zeros, default=low - 1) + 1, fresh("j", term.free)
            whole = Product(term.subs({INDEX: Symbol(j)}), j, start, _X) if is_product else term
            self._family(key, whole, start - is_product, unit=term)
        return self._families[key]

    def _held(self, f: RingTerm, term: Term, is_product: bool = False) -> tuple[Family, int]:
        """The family of an element that is taken as it is, or of its product, and the position in it."""
        i = min((i for p, _, _ in f for (u, i), _ in p.powers if not u.order), default=0)
        standard = f.sigma(-i)
        key = is_product, frozenset(standard.parts.items())
        return self._nonzero(key, term.subs({INDEX: _X - i}), standard, i, is_product), i

    def _algebraic_inverse(self, f: RingTerm, base: Term) -> RingTerm:
        powers = [self.ring.one]
        while len(powers) <= MAX_ALGEBRA:
            powers.append(powers[-1] * f)
            keys = dict.fromkeys(key for g in powers for key in g.parts)
            rows = [[g.parts.get(key, self.ring.tower.zero) for g in powers] for key in keys]
            for c, *others in linear.kernel(rows, len(powers), self.ring.tower.one):
                self.reader.require(
                    max(self.ring.zeros.after_zeros(c), *map(self.ring.zeros.after_poles, others))
                )
                return sum((g * (-a / c) for a, g in zip(others, powers)), self.ring.zero)
        raise NotImplementedError(f"{show(base)} has a degree above the limit of {MAX_ALGEBRA}")

    def _try_view(self, base: Term, env: Environment) -> None:
        """If a term is linear in one call, begin again with it as the variable of that family."""
        given = self._in_index(base, env)
        calls = [
            t
            for t in dict.fromkeys(given.walk())
            if isinstance(t, Call) and t.is_sequence and INDEX in t.free
        ]
        places = {call: self._standard(call, self._at(0)) for call in calls}
        for call, (first, i) in places.items():
            is_alone = [own for own, _ in places.values()].count(first) == 1
            b, one = (replaced(given, {call: c}) for c in (ZERO, ONE))
            is_linear = not given.depth and value_of(given - (one - b) * call - b) == ZERO
            view = self.numbers.views.get(first, View(first))
            if is_alone and is_linear and view.unit == first and not isinstance(call, Holonomic):
                unit = replaced(given, {call: Symbol("member")}).subs(
                    {INDEX: _X - i, "member": first}
                )
                self.numbers.views[first] = replace(view, unit=unit)
                raise Restart

    def product(self, step: RingTerm, body: Term, env: Environment) -> tuple[Element, RingTerm]:
        """Split the quotient of a product by its backward shift into a scalar and that of a monomial."""
        if not step.is_unit():
            self._try_view(body, env)
        elif (key := next(iter(step))[0]).plain is self.ring.trivial:
            if (members := self._antiquotient(key.powers)) is not None:
                return (step * members.sigma(-1) * members.inverse()).parts[key.plain, ()], members
        family, i = self._held(step, self._in_index(body, env), is_product=True)
        if (element := self.field.element(step.sigma(-i))) is not None:
            self.field.steps[family] = element
        self.note_nonzero(found := self.ring.families.power(family, i))
        return self.ring.tower.one, found

    def _antiquotient(self, powers: Powers) -> RingTerm | None:
        found = self.ring.one
        for family in dict.fromkeys(family for (family, _), _ in powers):
            first = next(key for key, own in self._families.items() if own is family)
            own = {i: e for (other, i), e in powers if other is family}
            if (
                isinstance(first, Call)
                and not (view := self.numbers.views.get(first, View(first))).is_product
            ):
                self.numbers.views[first] = replace(view, is_product=True)
                raise Restart
            if math.gcd(sum(own.values()), family.degree) != family.degree:
                return None
            for i in range(min(own) + 1, max(own) + 1):
                if e := sum(d for j, d in own.items() if j >= i):
                    found *= self.ring.families.power(family, i, e)
        return found
