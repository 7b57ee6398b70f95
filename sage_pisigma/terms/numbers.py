r"""
The constants of one problem, and their terms.

A symbol, or any other term that cannot be taken apart, is an *atom* and becomes a parameter.
Algebraic numbers and radicals extend the field. That changes how all elements are stored, so the
work begins again with the larger field: see :class:`Restart`.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from ..arithmetic import polynomials
from ..arithmetic.element import Element
from ..arithmetic.extension import adjoin_root, degree_of, unit
from ..arithmetic.fraction import Fraction, parameter, polynomial, rational
from ..arithmetic.large_factors import factors_to_show
from ..arithmetic.relative import RelativeField
from ..arithmetic.ring import Polynomial, Ring
from .conditions import as_rational
from .term import Number, Rational, Symbol, Term, add, multiply

#: The largest degree of the field of the algebraic constants in the input.
MAX_FIELD_DEGREE = 64

_LARGEST_FACTORED = 1000


class Restart(Exception):  # noqa: N818
    """What a computation builds on has grown. The one loop that started it begins it again."""


@dataclass(frozen=True)
class GammaAtom:
    """The parameter ``atom`` stands for `\\Gamma(` ``base`` + ``offset`` `)`."""

    atom: Element
    base: Element
    offset: int


@dataclass(frozen=True)
class View:
    """The variable that stands for a generic sequence: a term that is linear in it, or the product of that."""

    unit: Term
    is_product: bool = False


def element_of(value: Rational) -> Fraction:
    return rational(value.p, value.q)


class Numbers:
    """
    The atoms and the algebraic constants met so far.

    The symbols in ``integers`` are generic for now, but will be integers in the end. With
    ``opaque``, roots of polynomials and values of functions stay atoms wherever they can.
    """

    def __init__(
        self, integers: Iterable[str] = (), opaque: bool = False, largest_radical: float = math.inf
    ) -> None:
        #: A radical of a higher degree stays an atom. With a bound, so does the cosine of a seventh.
        self.largest_radical = largest_radical
        self.integers, self.opaque = frozenset(integers), opaque
        self.atoms: list[Term] = []
        self.field = RelativeField()
        #: The term of the root of each extension. Where it is a symbol, the root is abstract.
        self.roots: dict[RelativeField, Term] = {}
        #: The algebraic constants by their terms.
        self.algebraic: dict[Term, Element] = {}
        #: The `d` for which a power `b^e` is written through the atom `b^{e/d}`, by base and `e`.
        self.divisions: dict[tuple[Term, Term], int] = {}
        #: The atom of the gamma function for each argument up to integers.
        self.gammas: dict[Element, GammaAtom] = {}
        #: Whether the problem has a binomial coefficient with a parameter below. Only then are
        #: answers written with them, for Sage cannot substitute fractions there.
        self.has_open_binomials = False
        #: For a sum or product of unknown length, the integer parts of the limits of its atoms.
        self.ranges: dict[Term, list[tuple[int, int]]] = {}
        #: The variables of generic sequences, and the lowest rows of triangles of numbers.
        self.views: dict[Term, View] = {}
        self.rows: dict[tuple[str, Term], int] = {}
        #: The first index at which the roots of a polynomial, or a logarithm, are used.
        self.starts: dict[Term, int] = {}
        #: Functions that are read as generic sequences, although they have a closed form.
        self.generic: tuple[type[Term], ...] = ()
        self._indices: dict[Term, int] = {}

    def atom(self, term: Term) -> Element:
        if (key := term.canonical) not in self._indices:
            self.atoms.append(term)
            self._indices[key] = len(self.atoms)
        return parameter(self._indices[key])

    def name(self, field: RelativeField) -> Term:
        """Give the root of an extension that a solver found a symbol of its own."""
        return self.roots.setdefault(field, Symbol(f"pisigma_root{len(self.roots)}"))

    def atoms_of(self, f: Element) -> list[Term]:
        assert isinstance(f, Fraction)
        top, bottom = f.degrees()
        return [
            self.atoms[j] for j in range(f.ring.parameters) if max(top[-1 - j], bottom[-1 - j]) > 0
        ]

    def monomials(self, f: Fraction, atoms: Sequence[Term]) -> dict[tuple[int, ...], Element]:
        """Return the coefficients of the numerator by their exponents in some of the atoms."""
        width, count = f.ring.width, f.ring.parameters
        places = [
            width - i if i <= count else -1 for i in (self._indices[a.canonical] for a in atoms)
        ]
        groups: dict[tuple[int, ...], dict[tuple[int, ...], int]] = {}
        for e, c in f.num.terms():
            rest = tuple(0 if i in places else k for i, k in enumerate(e))
            groups.setdefault(tuple(int(e[i]) if i >= 0 else 0 for i in places), {})[rest] = c
        return {e: polynomial(f.ring, f.ring.context.from_dict(c)) for e, c in groups.items()}

    def check_degree(self, degree: int) -> None:
        if degree > MAX_FIELD_DEGREE:
            raise NotImplementedError(
                f"the algebraic constants have a degree above the limit of {MAX_FIELD_DEGREE}"
            )

    def root_of(self, prime: Element, term: Term) -> Element:
        """Return the root of an irreducible polynomial that a term stands for."""
        if prime.degree(1) == 1:
            return self.algebraic.setdefault(term, -prime.coefficient(1, 0))
        self.check_degree(prime.degree(1) * degree_of(self.field.modulus))
        embedding, root = adjoin_root(prime)
        field = self.field.extend(embedding, [root])
        known = {key: embedding(value) for key, value in self.algebraic.items()}
        self.roots[field] = term
        # In one step, so that an interrupt cannot leave numbers of the smaller field behind.
        self.field, self.algebraic, self.gammas = field, {**known, term: root}, {}
        raise Restart

    def polynomial(self, coefficients: Sequence[Element]) -> Element:
        """Return a polynomial in the first generator over the field."""
        one = unit(self.field.modulus)
        return polynomials.evaluate(coefficients, one.generator(1)) * one

    def write(self, f: Element, field: RelativeField, generators: Sequence[Term] = ()) -> Term:
        """Return the term of an element over ``field``, with these for the generators."""
        assert isinstance(f, Fraction)
        if (value := as_rational(f)) is not None:
            return Number(value)
        found: list[Term] = []
        for poly, sign in (f.num, 1), (f.den, -1):
            content, parts = _factored(f.ring, poly, len(poly) <= _LARGEST_FACTORED or sign < 0)
            algebraic = [(p, e) for p, e in parts if f.ring.is_algebraic(p)]
            if len(field.chain) > 1 or any(not polynomial(f.ring, p).level() for p, _ in algebraic):
                # Factors in the primitive element say nothing about the roots that are written.
                whole = f.ring.one
                for p, e in algebraic:
                    whole *= p**e
                parts = [(p, e) for p, e in parts if not f.ring.is_algebraic(p)] + [(whole, 1)]
            if sign > 0 and sum(len(p) - 1 for p, _ in parts) > len(poly) + 1:
                content, parts = _factored(f.ring, poly, False)
            found.append(Number(content) ** sign)
            for p, e in parts:
                found.append(
                    self._expanded(polynomial(f.ring, p), field, generators) ** int(sign * e)
                )
        if len(field.chain) > 1 and not f.den.is_constant() and f.ring.is_algebraic(f.num):
            # The primitive element has denominators that the roots have not.
            return min(multiply(*found), self._expanded(f, field, generators), key=lambda t: t.size)
        return multiply(*found)

    def _expanded(self, f: Fraction, field: RelativeField, generators: Sequence[Term]) -> Term:
        parent = f.ring
        if parent.is_algebraic(f.num):
            root, parts = self.roots[field], enumerate(field.coordinates(f))
            return add(*(self.write(c, field.below, generators) * root**i for i, c in parts if c))
        values = {parent.position(level): t for level, t in enumerate(generators, 1)}
        values.update(
            {parent.width - j: atom for j, atom in enumerate(self.atoms[: parent.parameters], 1)}
        )
        return add(
            *(
                multiply(Number(c), *(values[i] ** int(k) for i, k in enumerate(e) if k))
                for e, c in f.num.terms()
            )
        )


def _factored(
    parent: Ring, poly: Polynomial, completely: bool
) -> tuple[int, list[tuple[Polynomial, int]]]:
    """Content and factors; if not ``completely``, only those that are variables."""
    monomial = poly if completely else poly.term_content()
    content, parts = factors_to_show(parent, monomial)
    return content, [*parts, *([] if completely else [(poly / monomial, 1)])]
