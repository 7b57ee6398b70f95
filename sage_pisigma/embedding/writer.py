"""The elements of a ring of sequences as terms."""

from __future__ import annotations

from collections.abc import Collection, Hashable, Iterator
from itertools import count, groupby

from ..algorithms.terms import Monomial, Powers, RingProduct, RingSum, RingTerm
from ..arithmetic.element import Element
from ..arithmetic.fraction import Fraction, in_one_ring, polynomial
from ..terms.algebra import expanded
from ..terms.evaluation import Evaluator
from ..terms.functions.binomial import Binomial
from ..terms.functions.factorial import Factorial
from ..terms.functions.gamma import Gamma
from ..terms.functions.q_pochhammer import QPochhammer
from ..terms.named_sums import named_sum
from ..terms.numbers import Numbers
from ..terms.term import ONE, ZERO, E, Product, Sum, Symbol, Term, add, as_power, fresh, multiply
from . import gamma_atoms, product_forms
from .product_forms import Form, Style
from .ring import INDEX, SequenceFamily, SequenceRing

#: Terms with more parts than this are written without looking for a better shift.
_MOST_PARTS_SHIFTED = 20
#: The largest shift that is tried, times the number of parts.
_LONGEST_SHIFT = 5000


class Writer:
    """Writes elements. ``start`` records an index from which on their terms have their values."""

    def __init__(self, numbers: Numbers, taken: Collection[str]) -> None:
        self.numbers, self.taken, self.start = numbers, taken, 0
        self._forms: dict[Hashable, tuple[list[Form], Element]] = {}

    def variants(self, term: RingTerm, n: Term) -> list[tuple[Term, int]]:
        """
        Return terms for an element, shortest first, each with the index from which it holds.

        They differ in a shift of the upper limits of all sums.
        """
        ring, found = ring_of(term), []
        shifts = {steps: term.sigma(-steps) for steps in self._shifts(term)}
        sizes = {steps: sum(f.size() for _, _, f in shifted) for steps, shifted in shifts.items()}
        for steps, shifted in shifts.items():
            if sizes[steps] > 3 * min(sizes.values()) + 100:
                continue
            self.start = 0
            expr = self.term(shifted, n + steps)
            start = max(ring.start_of(term), max(self.start, ring.safe_index(shifted)) - steps)
            found.append((expr, start))
        return sorted(found, key=lambda pair: pair[0].size)

    def _shifts(self, term: RingTerm) -> list[int]:
        if not term.sums() or len(term.parts) > _MOST_PARTS_SHIFTED:
            return [0]
        floor, poles = ring_of(term).tower.floors[0], set()
        for _, _, f in term:
            for prime in floor.factors(f.denominator(1)) if f.level() == 1 else ():
                if prime.degree(1) == 1 and (c := prime.coefficient(1, 0).as_rational()):
                    poles.add(-(-c[0] // c[1]))
        ends = [max(poles), min(poles) - 1] if poles else []
        if places := [i for product, _, _ in term for (_, i), _ in product.powers]:
            ends += [max(places), min(places) - 1]
        return list(
            dict.fromkeys(
                [0, 1, -1, *(c for c in ends if abs(c) * len(term.parts) <= _LONGEST_SHIFT)]
            )
        )

    def term(self, term: RingTerm, n: Term, depth: int = 0) -> Term:
        """Return the term of an element at the index ``n``."""
        ring = ring_of(term)
        groups: dict[RingProduct, dict[Monomial, Element]] = {}
        for product, monomial, f in term:
            groups.setdefault(product, {})[monomial] = f
        written = []
        for product, group in groups.items():
            members, product = _of_members(product.powers, n), product.plain
            parts = list(self._with_sums(ring, product, group, n, depth))
            content = ring.tower.one if product is ring.trivial else _content([f for f, _ in parts])
            inner = add(*(self.element(ring, f / content, n, depth) * sums for f, sums in parts))
            written.append(self._hypergeometric(ring, product, content, n, depth) * members * inner)
        return add(*written)

    def element(self, ring: SequenceRing, f: Element, n: Term, depth: int = 0) -> Term:
        """Return the term of an element of the tower."""
        generators = [
            self.term(meaning.term, n, depth) if f.has(level) else ZERO
            for level, meaning in enumerate(ring.meanings, 2)
        ]
        return gamma_atoms.written(self.numbers, f, ring.field, [n, *generators])

    def _index(self, depth: int) -> Symbol:
        names = (letter + (str(i) if i else "") for i in count() for letter in "kjilm")
        free = (name for name in names if name not in self.taken)
        return Symbol([next(free) for _ in range(depth + 1)][-1])

    def _with_sums(
        self,
        ring: SequenceRing,
        outer: RingProduct,
        group: dict[Monomial, Element],
        n: Term,
        depth: int,
    ) -> Iterator[tuple[Element, Term]]:
        """Yield coefficients with their sums. Held sums with proportional coefficients are joined."""
        joined: list[tuple[Element, int, RingTerm]] = []
        rest = group.get((), ring.tower.zero)
        for monomial, f in ((monomial, f) for monomial, f in group.items() if monomial):
            if len(monomial) != 1 or monomial[0][1] != 1 or (s := monomial[0][0]).word:
                yield f, multiply(*(self._sum(ring, s, n, depth) ** e for s, e in monomial))
                continue
            for i, (g, first, summand) in enumerate(joined):
                if first == ring.first_index(s) and not (f / g).level():
                    joined[i] = g, first, summand + s.summand * (f / g)
                    break
            else:
                joined.append((f, ring.first_index(s), s.summand))
        for f, first, summand in joined:
            # Start one term later if that term cancels against the part without sums.
            if (other := rest + f * ring.value(summand, first)).size() <= rest.size() - (
                other != rest
            ):
                rest, self.start, first = other, max(self.start, first), first + 1
            scale = _constant_content(summand)
            if gamma_atoms.parametric(self.numbers):
                outside = f if outer is ring.trivial else f * self._styled(ring, outer, f)[1]
                scale *= self._styling(ring, summand * scale.inverse(), outside * scale)
            yield f * scale, self._held_sum(summand * scale.inverse(), first, n, depth)
        yield from [(rest, ONE)] if rest else []

    def _styling(self, ring: SequenceRing, summand: RingTerm, outside: Element) -> Element:
        """The constant to take out of a summand if gamma functions outside can cancel in it."""
        for product, monomial, f in summand:
            if (product := product.plain) is not ring.trivial:
                forms, scale = self._styled(ring, product, f * outside)
                if forms != self._forms_in(ring, product, {})[0]:
                    rest = product_forms.absorb(ring, forms, f * scale)[1]
                    return _constant_content(RingTerm(ring, {(ring.trivial, ()): rest}))
            for s, e in monomial:
                if e == 1 and (inner := self._styling(ring, s.summand, outside)) != 1:
                    return inner
        return ring.tower.one

    def _sum(self, ring: SequenceRing, s: RingSum, n: Term, depth: int) -> Term:
        if not s.word:
            return self._held_sum(s.summand, ring.first_index(s), n, depth)
        letters = [(a, self.element(ring, ring.tower.one * x, n)) for a, x in s.word]
        return named_sum(letters, s.scale * n)

    def _held_sum(self, summand: RingTerm, first: int, n: Term, depth: int) -> Term:
        index, outer = self._index(depth), self.start
        self.start = 0
        expr = self.term(summand, index, depth + 1)
        if self.start > first:
            expr = _Plain(self.numbers, self.taken).term(summand, index, depth + 1)
        self.start = outer
        return Sum(expr, index.data, first, n)

    def _absorb(
        self, ring: SequenceRing, forms: list[Form], f: Element
    ) -> tuple[list[Form], Element]:
        forms, f, start = product_forms.absorb(ring, forms, f)
        self.start = max(self.start, start)
        return forms, f

    def _hypergeometric(
        self, ring: SequenceRing, product: RingProduct, f: Element, n: Term, depth: int
    ) -> Term:
        if product is ring.trivial:
            return self.element(ring, f, n, depth)
        first = ring.first_index(product)
        forms, scale = self._styled(ring, product, f)
        forms, f = self._absorb(ring, forms, f * scale)
        factors = (self._form(ring, form, first, n, depth) for form in forms)
        return multiply(self.element(ring, f, n, depth), *factors)

    def _styled(
        self, ring: SequenceRing, product: RingProduct, f: Element
    ) -> tuple[list[Form], Element]:
        """Forms and a factor for a product, in the styles that cancel most gamma functions of ``f``."""
        styles: dict[Element, Style] = {}
        best = self._forms_in(ring, product, styles)
        options = [Style.GAMMA]
        if self.numbers.has_open_binomials:
            options.insert(0, Style.PARAMETER_BELOW)
        for known in gamma_atoms.parametric(self.numbers):
            if gamma_atoms.looks_negative(known.base) and gamma_atoms.order(
                f * best[1], known.atom
            ):
                for style in options:
                    other = self._forms_in(ring, product, {**styles, known.base: style})
                    if self._weight(f * other[1]) < self._weight(f * best[1]):
                        best, styles[known.base] = other, style
        return best

    def _weight(self, f: Element) -> int:
        return gamma_atoms.weight(f, gamma_atoms.parametric(self.numbers))

    def _forms_in(
        self, ring: SequenceRing, product: RingProduct, styles: dict[Element, Style]
    ) -> tuple[list[Form], Element]:
        if (key := (product, *styles.items())) not in self._forms:
            first, index = ring.first_index(product), Symbol(INDEX)
            forms, factor = product_forms.forms_of(ring, product.ratio, styles)
            written = (self._form(ring, form, first, index, 0) for form in forms)
            value = Evaluator(self.numbers, ring.field)(
                multiply(*written), {index.data: ring.x.integer(first + 1)}
            ) * ring.scalar_value(factor, first + 1)
            self._forms[key] = forms, factor * ring.product_value(product, first + 1) / value
        return self._forms[key]

    def _form(self, ring: SequenceRing, form: Form, first: int, n: Term, depth: int) -> Term:
        if form.kind == "product":
            return self._held_product(ring, form, first, n, depth)
        args = [self.element(ring, arg, n, depth) for arg in form.args]
        if form.kind == "power":
            e, (base, inner) = (
                expanded(args[1]) if form.args[1].degree(1) == 1 else args[1],
                as_power(args[0]),
            )
            return E ** (inner * e) if base == E else args[0] ** e
        args = [expanded(arg) if f.level() else arg for arg, f in zip(args, form.args)]
        if form.kind == "gamma" and form.args[0].coefficient(1, 0).as_integer() is not None:
            return Factorial(args[0] - 1) ** form.exponent
        function = {"gamma": Gamma, "binomial": Binomial, "q_pochhammer": QPochhammer}[form.kind]
        return function(*args) ** form.exponent

    def _held_product(
        self, ring: SequenceRing, form: Form, first: int, n: Term, depth: int
    ) -> Term:
        index, (limit, multiplicand) = self._index(depth), form.args
        options = []
        for steps in 1, 0:
            f, low = ring.tower.sigma(multiplicand, -steps), first + steps
            if ring.zeros.after_zeros(f) <= low:
                low += ring.scalar_value(f, low) == 1 and not low
                high = expanded(self.element(ring, limit + steps, n))
                options.append(
                    Product(self.element(ring, f, index, depth + 1), index.data, low, high)
                )
        self.start = max(self.start, first - ((limit - ring.x + 1).as_integer() or 0))
        return min(options, key=lambda option: option.size)


class _Plain(Writer):
    """Leaves the rational factors as they are, and so keeps every index of a summand valid."""

    def _absorb(
        self, ring: SequenceRing, forms: list[Form], f: Element
    ) -> tuple[list[Form], Element]:
        return forms, f


def _of_members(powers: Powers, n: Term) -> Term:
    """A monomial. Of the shifts of a product, one is written, and the factors between it and the others."""
    found = []
    for family, group in groupby(powers, key=lambda item: item[0][0]):
        assert isinstance(family, SequenceFamily)
        own = {i: e for (_, i), e in group}
        parts = [(family.term, i, e) for i, e in own.items()]
        if family.unit not in (None, family.term):
            last = min(own, key=lambda i: (abs(own[i]) != abs(sum(own.values())), abs(i)))
            parts = [(family.term, last, sum(own.values()))]
            for j in range(min(own) + 1, max(own) + 1):
                e = sum(d * ((last < j <= i) - (i < j <= last)) for i, d in own.items())
                parts.append((family.unit or ONE, j, e))
        found += [_renamed(t, n).subs({INDEX: n + i}) ** e for t, i, e in parts if e]
    return multiply(*found)


def _renamed(term: Term, n: Term) -> Term:
    """A product whose index differs from the variable that will stand in its limit."""
    if not isinstance(term, Product) or term.index not in n.free:
        return term
    j = fresh("i", term.free | n.free)
    return Product(term.body.subs({term.index: Symbol(j)}), j, term.low, term.high)


def ring_of(term: RingTerm) -> SequenceRing:
    assert isinstance(term.ring, SequenceRing)
    return term.ring


def _content(elements: list[Element]) -> Element:
    """The factor that all elements have in their numerators, over that in their denominators."""
    if len(elements) == 1:
        return elements[0]
    parent, fractions = in_one_ring(elements)
    num = den = parent.zero
    for f in fractions:
        num, den = num.gcd(f.num), den.gcd(f.den)
    return polynomial(parent, num) / polynomial(parent, den)


def _constant_content(term: RingTerm) -> Element:
    """A constant that leaves the coefficients of a term with coprime integer coefficients."""
    constants = []
    for _, _, f in term:
        assert isinstance(f, Fraction)
        num, den = (_coefficient_gcd(polynomial(f.ring, poly)) for poly in (f.num, f.den))
        constants.append(num / den * (1 if f.num.leading_coefficient() > 0 else -1))
    scale = constants[0].normalizer(constants, 0).inverse()
    assert isinstance(constants[0], Fraction)
    return scale if constants[0].num.leading_coefficient() > 0 else -scale


def _coefficient_gcd(f: Fraction) -> Element:
    pending: list[Element] = [f]
    for level in range(f.level(), 0, -1):
        pending = [c for g in pending for c in g.coefficients(level) if c]
    return f.normalizer(pending, 0).inverse()


def without_constant_factor(term: RingTerm) -> RingTerm:
    """Return the simplest constant multiple of a nonzero term."""
    product, monomial, f = max(
        term, key=lambda part: (sum(s.depth * e for s, e in part[1]), -part[2].size())
    )
    assert isinstance(f, Fraction)
    lead: Element = polynomial(f.ring, f.num)
    for level in range(f.level(), 0, -1):
        lead = lead.leading(level)
    term *= lead.inverse()
    return (
        term
        * _constant_content(
            RingTerm(term.ring, {(product, monomial): term.parts[product, monomial]})
        ).inverse()
    )
