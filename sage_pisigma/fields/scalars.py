"""Sage's constants and polynomials as tower elements, and back."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import Any

from sage.all import QQ, ZZ, PolynomialRing
from sage.rings.fraction_field import FractionField_generic
from sage.rings.number_field.number_field_base import NumberField
from sage.rings.polynomial.multi_polynomial_ring_base import MPolynomialRing_base
from sage.rings.polynomial.polynomial_ring import PolynomialRing_generic
from sage.structure.parent import Parent

from ..arithmetic import numberfields
from ..arithmetic.element import Element
from ..arithmetic.fraction import Fraction, reduced
from ..arithmetic.nested import Nested
from ..arithmetic.ring import ring
from ..towers.ground import Constants, Ground
from ..towers.user_ground import UserGround

POLYNOMIAL_RINGS = (PolynomialRing_generic, MPolynomialRing_base)

#: A polynomial: coefficients by the exponents of the parameters, then the generators.
Terms = Mapping[tuple[int, ...], Any]


class ConstantScalars:
    """A number field with parameters."""

    def __init__(self, field: Any) -> None:
        self.source = self.field = self.constants = field
        self.parameters: tuple[str, ...] = ()
        while isinstance(field, (FractionField_generic, *POLYNOMIAL_RINGS)):
            if not isinstance(field, FractionField_generic):
                self.parameters = (*field.variable_names(), *self.parameters)
            field = field.base() if isinstance(field, FractionField_generic) else field.base_ring()
        #: The field of the coefficients of polynomials in the parameters and generators.
        self.coefficients = QQ if field is ZZ else field
        if not isinstance(self.coefficients, NumberField):
            raise NotImplementedError(
                f"the constants cannot be in {field}; "
                "use QQ, a number field, or a rational function field over one"
            )
        self.modulus = None
        if self.coefficients.absolute_degree() > 1:
            generator = self.coefficients.absolute_generator()
            #: The algebraic integer that the arithmetic calls `w`.
            self.primitive = generator * generator.absolute_minpoly().denominator()
            self.modulus = numberfields.modulus_of(self.primitive.absolute_minpoly())
            self._coordinates = self.primitive.coordinates_in_terms_of_powers()
            self._powers = self.primitive.powers(self.modulus.degree)
        self.ground: Ground = Constants(self.modulus)

    def from_terms(self, terms: Terms, generators: int) -> Element:
        """Return the polynomial with these terms."""
        parent = ring(generators, len(self.parameters), self.modulus)
        if self.modulus is None:
            return reduced(
                parent, *numberfields.cleared({e[::-1]: QQ(c) for e, c in terms.items()}, parent)
            )
        spread = {
            (*e[::-1][:generators], i, *e[::-1][generators:]): value
            for e, c in terms.items()
            for i, value in enumerate(self._coordinates(self.coefficients(c)))
        }
        return reduced(parent, *numberfields.cleared(spread, parent))

    def to_terms(self, f: Element, generators: int) -> tuple[Terms, Terms]:
        """Return a numerator and a denominator. Over a number field they can share a factor."""
        assert isinstance(f, Fraction)
        f = f.into(ring(generators, len(self.parameters), self.modulus))
        return self._terms(f.num, f), self._terms(f.den, f)

    def _terms(self, poly: Any, f: Fraction) -> Terms:
        if self.modulus is None:
            return {tuple(map(int, e[::-1])): ZZ(int(c)) for e, c in poly.terms()}
        groups = numberfields.grouped_terms(poly, f.ring).items()
        return {e[::-1]: sum(a * w for a, w in zip(c, self._powers)) for e, c in groups}

    def constant(self, f: Element) -> Any:
        """Return an element of level 0 in the Sage field."""
        if not self.parameters:
            num, den = (terms.get((), 0) for terms in self.to_terms(f, 0))
            return self.field(num) / den
        parent = polynomial_ring(self.coefficients, self.parameters)
        values = [self.field(self.named()[name]) for name in self.parameters]
        num, den = (self.field(parent(terms)(*values)) for terms in self.to_terms(f, 0))
        return num / den

    def named(self) -> dict[str, Any]:
        """Return the parameters and the generators of the number field by name."""
        names, field = {}, self.field  # type: dict[str, Any], Any
        while field not in (QQ, ZZ):
            if isinstance(field, FractionField_generic):
                field = field.base()
            names.update(zip(field.variable_names(), field.gens()))
            field = field.base_ring()
        return names

    def lookup(self, name: str) -> Any:
        """Return the constant of this name, if there is one."""
        return self.named().get(name)


class UserScalars:
    """A ground field behind the protocol :class:`GroundField`."""

    parameters: tuple[str, ...] = ()

    def __init__(self, source: Any) -> None:
        self.source, self._ground = source, UserGround(getattr(source, "_operations", source))
        self.ground: Ground = self._ground
        self.field = self.coefficients = self._ground.fields.field
        self.constants = self._ground.call("constant_field")

    def from_terms(self, terms: Terms, generators: int) -> Element:
        return self._ground.fields(0).from_terms(terms)

    def to_terms(self, f: Element, generators: int) -> tuple[Terms, Terms]:
        assert isinstance(f, Nested)
        return f.terms(generators)

    def constant(self, f: Element) -> Any:
        assert isinstance(f, Nested)
        return f.value

    def named(self) -> dict[str, Any]:
        try:
            return {
                str(name): g for name, g in self.field.gens_dict().items() if name.isidentifier()
            }
        except (AttributeError, ValueError):
            return {}

    def lookup(self, name: str) -> Any:
        """Return the element of this name, if there is one."""
        return getattr(self.source, "_named", self.named().get)(name)


Scalars = ConstantScalars | UserScalars


def polynomial_ring(coefficients: Any, names: Sequence[str]) -> Any:
    """Return a multivariate ring, also for one name."""
    return PolynomialRing(coefficients, len(names), list(names))


def scalars_of(source: Any) -> Scalars:
    """Return the converter for a field of constants or a user's ground field."""
    if hasattr(source, "_operations"):
        return _user_scalars(source)
    if isinstance(source, Parent):
        if source is ZZ or isinstance(source, POLYNOMIAL_RINGS):
            source = source.fraction_field() if source.is_integral_domain() else source
        return _constant_scalars(source)
    if not hasattr(source, "field"):
        raise TypeError(
            f"{source!r} is no Sage field of constants, and lacks the operation field() of a GroundField"
        )
    return _user_scalars(source)


_constant_scalars = lru_cache(maxsize=128)(ConstantScalars)
_user_scalars = lru_cache(maxsize=128)(UserScalars)
