"""Sage fields for the conjugates of an algebraic solution."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any

from sage.all import AA, QQ, ComplexIntervalField, NumberField, PolynomialRing, QQbar

from ..algorithms.algebraic import Extension
from ..arithmetic import numberfields
from ..arithmetic.extension import coordinates, modulus_of
from ..towers.tower import Tower
from .scalars import polynomial_ring, scalars_of


def conjugate_fields(field: Any, extension: Extension) -> Iterator[tuple[Any, Any]]:
    """
    Yield a field for each complex embedding of the extension that continues that of ``field``.

    Each comes with the image of the absolute generator of the old number field.
    """
    if extension.degree == 1:
        yield field, None
        return
    scalars, modulus = field._scalars, extension.embedding.target
    assert modulus is not None
    minimal = numberfields.number_field(modulus).polynomial()
    image = PolynomialRing(QQ, "w")(
        [QQ(f.as_rational()) for f in coordinates(extension.embedding.image)]
    )
    roots = minimal.roots(QQbar, multiplicities=False)
    if scalars.modulus:
        conjugates = scalars.primitive.absolute_minpoly().roots(QQbar, multiplicities=False)
        own = _nearest(conjugates, _complex_value(scalars.primitive))
        roots = [root for root in roots if _nearest(conjugates, image(root)) == own]
        image *= QQ(scalars.coefficients.absolute_generator() / scalars.primitive)
    for root in roots:
        larger = field_of(field, extension.tower, AA(root) if root.imag() == 0 else root)
        yield larger, image(larger._scalars.coefficients.gen()) if scalars.modulus else None


def field_of(field: Any, tower: Tower, embedding: Any = None) -> Any:
    """Return the field of a tower that is the tower of ``field`` over the same or more constants."""
    if tower is field._tower:
        return field
    scalars, modulus = field._scalars, modulus_of(tower.one)
    assert modulus is not None
    taken = {*scalars.named(), *field.variable_names()}
    name = next(n for i in range(len(taken) + 1) if (n := f"alpha{i or ''}") not in taken)
    constants = NumberField(
        numberfields.number_field(modulus).polynomial(), name, embedding=embedding
    )
    if scalars.parameters:
        constants = polynomial_ring(constants, scalars.parameters).fraction_field()
    images = tuple(floor.image(1) for floor in tower.floors)
    return field._create(scalars_of(constants), field.variable_names(), images, trusted=True)


def _complex_value(number: Any) -> Any:
    """The value under the embedding of its field; under the first one if there is none."""
    field = number.parent()
    if field.coerce_embedding() is not None:
        try:
            return QQbar(number)
        except (TypeError, ValueError):
            pass
    return number.absolute_minpoly().roots(QQbar, multiplicities=False)[0]


def _nearest(numbers: list[Any], value: Any) -> int:
    """The index of the one number that equals ``value``."""
    precision = 64
    while True:
        intervals = ComplexIntervalField(precision)
        close = [i for i, z in enumerate(numbers) if intervals(z).overlaps(intervals(value))]
        if len(close) == 1:
            return close[0]
        precision *= 2


def field_map(source: Any, target: Any, image: Any) -> Callable[[Any], Any]:
    """Return the map that fixes all variables and sends the absolute generator to ``image``."""

    def convert(f: Any) -> Any:
        f = source(f)
        if image is None:
            return target(f)
        powers = source._scalars.coefficients.absolute_generator().coordinates_in_terms_of_powers()
        num, den = (
            {e: sum(a * image**i for i, a in enumerate(powers(c))) for e, c in terms.items()}
            for terms in source._scalars.to_terms(f._value, source.ngens())
        )
        read = target._scalars.from_terms
        return target._wrap(read(num, target.ngens()) / read(den, target.ngens()))

    return convert
