r"""
The constants of one problem, and their Sage expressions.

A symbol, or any other expression that cannot be taken apart, is an *atom* and becomes a parameter.
Algebraic numbers and radicals extend the field. That changes how all elements are stored, so it
raises :class:`Restart`, and the work begins again with the larger field.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations
from typing import Any

from sage.all import QQ, SR, ZZ, ComplexField, QQbar, binomial, prod

from ..arithmetic import polynomials
from ..arithmetic.element import Element
from ..arithmetic.extension import adjoin_root, unit
from ..arithmetic.fraction import Fraction, parameter, polynomial, rational
from ..arithmetic.relative import RelativeField
from ..arithmetic.ring import factorization
from . import gamma_atoms
from .gamma_atoms import GammaAtom
from .syntax import name_of, subexpressions

#: The largest degree of the field of the algebraic constants in the input.
MAX_FIELD_DEGREE = 64

_PRECISION, _MAX_PRECISION = 400, 500_000
_LARGEST_FACTORED = 1000


class Restart(Exception):  # noqa: N818
    """The field of constants has grown."""


def total(terms: Sequence[Any]) -> Any:
    """Add Sage expressions in one step."""
    return SR(terms[0]).add(*terms[1:]) if terms else SR(0)


class Numbers:
    """The atoms and the algebraic constants met so far."""

    def __init__(self, opaque_roots: bool = False) -> None:
        self.opaque_roots = opaque_roots
        self.atoms: list[Any] = []
        self.field = RelativeField()
        #: The expression of the root of each extension. Where it is a symbol, the root is abstract.
        self.roots: dict[RelativeField, Any] = {}
        #: The atom of the gamma function for each argument up to integers.
        self.gammas: dict[str, GammaAtom] = {}
        #: Whether the problem has a binomial coefficient with a parameter below. Only then are
        #: answers written with them, for Sage cannot substitute fractions there.
        self.has_open_binomials = False
        #: For a sum or product of unknown length, the integer parts of the limits of its atoms.
        self.ranges: dict[str, list[tuple[int, int]]] = {}
        self._indices: dict[str, int] = {}
        self._algebraic: dict[str, Element] = {}

    def atom(self, expr: Any) -> Element:
        if (key := str(expr)) not in self._indices:
            self.atoms.append(expr)
            self._indices[key] = len(self.atoms)
        return parameter(self._indices[key])

    def name(self, field: RelativeField) -> Any:
        """Give the root of an extension that a solver found a symbol of its own."""
        return self.roots.setdefault(field, SR.symbol(f"pisigma_root{len(self.roots)}"))

    def atoms_of(self, f: Element) -> list[Any]:
        assert isinstance(f, Fraction)
        top, bottom = f.degrees()
        return [
            self.atoms[j] for j in range(f.ring.parameters) if max(top[-1 - j], bottom[-1 - j]) > 0
        ]

    def parametric_gammas(self) -> list[GammaAtom]:
        return [g for g in self.gammas.values() if self.atoms_of(g.base)]

    def depends_on(self, f: Element, symbol: Any) -> bool:
        return any(atom.has(symbol) for atom in self.atoms_of(f))

    # Algebraic constants

    def algebraic(self, expr: Any) -> Element | None:
        """Return an expression without variables as an algebraic number, if it is one."""
        if str(expr) in self._algebraic:
            return self._algebraic[str(expr)]
        if self.opaque_roots and name_of(expr) == "complex_root_of":
            return None
        try:
            if name_of(expr) == "complex_root_of":
                minimal = expr.operands()[0].polynomial(QQ).radical()
            else:
                minimal = QQbar(expr).minpoly()
        except (TypeError, ValueError, NotImplementedError, ArithmeticError):
            return None
        self._check_degree(minimal.degree(), expr)
        coefficients = [rational(int(c.numer()), int(c.denom())) for c in minimal]
        one = unit(self.field.modulus)
        return self._selected(polynomials.evaluate(coefficients, one.generator(1)) * one, expr)

    def _selected(self, multiple: Element, expr: Any) -> Element | None:
        """A number that is a root of a polynomial, unless parameters decide of which factor."""
        primes = list(multiple.factors(1))
        if len(primes) > 1:
            written = [self.write(p, self.field, [expr]) for p in primes]
            if (
                any(len(w.variables()) > len(expr.variables()) for w in written)
                and self._has_radicals()
            ):
                return None
            primes = [primes[_vanishing(written, expr)]]
        return self._root_of(primes[0], expr)

    def _has_radicals(self) -> bool:
        """Whether the field has a radical of a parameter, whose value is not known."""
        return bool(self.field.modulus and self.field.modulus.parameters)

    def radical(self, base: Element, degree: int) -> Element:
        """Return the principal root of an element of the field."""
        expr = self.write(base, self.field) ** (1 / ZZ(degree))
        if not self.atoms_of(base) and (found := self.algebraic(expr)) is not None:
            return found
        if str(expr) in self._algebraic:
            return self._algebraic[str(expr)]
        self._check_degree(degree, expr)
        one = unit(self.field.modulus)
        equation = one.generator(1) ** degree - base * one
        if list(equation.factors(1)) == [equation]:
            return self._root_of(equation, expr)
        # Sage gives up on a radicand that it cannot tell from 0. With atoms in the radicand, which
        # factor has the principal root depends on their values.
        found = None if self.atoms_of(base) or expr.variables() else self._selected(equation, expr)
        return self.atom(expr) if found is None else found

    def _check_degree(self, degree: int, expr: Any) -> None:
        if degree > MAX_FIELD_DEGREE:
            raise NotImplementedError(
                f"{expr} needs algebraic constants of degree above {MAX_FIELD_DEGREE}"
            )

    def _root_of(self, prime: Element, expr: Any) -> Element:
        if prime.degree(1) == 1:
            return self._algebraic.setdefault(str(expr), -prime.coefficient(1, 0))
        self._check_degree(
            prime.degree(1) * (self.field.modulus.degree if self.field.modulus else 1), expr
        )
        embedding, root = adjoin_root(prime)
        field = self.field.extend(embedding, [root])
        known = {key: embedding(value) for key, value in self._algebraic.items()}
        self.roots[field] = expr
        # In one step, so that an interrupt cannot leave numbers of the smaller field behind.
        self.field, self._algebraic = field, {**known, str(expr): root}
        raise Restart

    # Writing

    def write(self, f: Element, field: RelativeField, generators: Sequence[Any] = ()) -> Any:
        """Return the expression of an element over ``field``, with these for the generators."""
        assert isinstance(f, Fraction)
        if (value := f.as_rational()) is not None:
            return SR(QQ(value))
        gammas = self.parametric_gammas() if self.has_open_binomials else []
        if pair := next(gamma_atoms.reflected_pairs(f, gammas), None):
            return self._with_binomial(f, pair, field, generators)
        result = SR(1)
        for poly, sign in (f.num, 1), (f.den, -1):
            content, parts = _factored(poly, len(poly) <= _LARGEST_FACTORED or sign < 0)
            algebraic = [(p, e) for p, e in parts if f.ring.is_algebraic(p)]
            if len(field.chain) > 1 or any(not polynomial(f.ring, p).level() for p, _ in algebraic):
                # Factors in the primitive element say nothing about the roots that are written.
                whole = prod((p**e for p, e in algebraic), f.ring.one)
                parts = [(p, e) for p, e in parts if not f.ring.is_algebraic(p)] + [(whole, 1)]
            if sign > 0 and sum(len(p) - 1 for p, _ in parts) > len(poly) + 1:
                content, parts = _factored(poly, False)
            factors = (
                self._expanded(polynomial(f.ring, p), field, generators) ** int(sign * e)
                for p, e in parts
            )
            result = result.mul(*factors, ZZ(int(content)) ** sign)
        return result

    def _with_binomial(
        self,
        f: Element,
        pair: tuple[GammaAtom, GammaAtom],
        field: RelativeField,
        generators: Sequence[Any],
    ) -> Any:
        for gamma in pair:
            if len(parts := gamma_atoms.by_powers(f, gamma.atom)) > 1:
                return total([self.write(part, field, generators) for part in parts])
        rest, top, bottom = gamma_atoms.as_binomial(f, *pair)
        return self.write(rest, field, generators) * binomial(SR(top), self.write(bottom, field))

    def _expanded(self, f: Fraction, field: RelativeField, generators: Sequence[Any]) -> Any:
        parent = f.ring
        if parent.is_algebraic(f.num):
            root, parts = self.roots[field], field.coordinates(f)
            return total(
                [self.write(c, field.below, generators) * root**i for i, c in enumerate(parts) if c]
            )
        values = {parent.position(level): t for level, t in enumerate(generators, 1)}
        values.update(
            {parent.width - j: atom for j, atom in enumerate(self.atoms[: parent.parameters], 1)}
        )
        return total(
            [
                prod((values[i] ** int(k) for i, k in enumerate(e) if k), SR(ZZ(int(c))))
                for e, c in f.num.terms()
            ]
        )


def _factored(poly: Any, completely: bool) -> tuple[Any, list[tuple[Any, Any]]]:
    """Content and factors; if not ``completely``, only those that are variables."""
    monomial = poly if completely else poly.term_content()
    content, parts = factorization(monomial)
    return content, [*parts, *([] if completely else [(poly / monomial, 1)])]


def _vanishing(values: Sequence[Any], root: Any) -> int:
    """The place of the one value that is zero. Cancellation can call for more precision."""
    precision = _PRECISION
    while precision <= _MAX_PRECISION:
        sizes = [abs(numeric(value, precision)) for value in values]
        least, second = sorted(sizes)[:2]
        if least * 2 ** (precision // 2) < second:
            return sizes.index(least)
        precision *= 4
    raise NotImplementedError(f"cannot tell {str(root)[:200]} from its conjugates")


def numeric(expr: Any, precision: int = _PRECISION) -> Any:
    """Return a precise approximation of an expression without variables."""
    numbers = ComplexField(precision)
    if name_of(expr) == "complex_root_of":
        # SymPy, which numbers the roots, is slow at high precision.
        roots = expr.operands()[0].polynomial(QQ).radical().roots(numbers, multiplicities=False)
        gap = min((abs(a - b) for a, b in combinations(roots, 2)), default=numbers(1).real())
        rough = numbers(expr.n(20 + max(0, int((max(map(abs, roots)) / gap).log2()))))
        return min(roots, key=lambda root: abs(root - rough))
    if any(name_of(part) == "complex_root_of" for part in subexpressions(expr)):
        return numbers(expr.operator()(*(numeric(part, precision) for part in expr.operands())))
    return numbers(expr.n(precision))
