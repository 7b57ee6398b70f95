r"""`\Pi\Sigma^*`-fields as Sage parents."""

from __future__ import annotations

import inspect
from collections.abc import Mapping
from typing import Any
from weakref import WeakValueDictionary

from sage.all import ZZ, Fields, Hom, Infinity, OrePolynomialRing, SetsWithPartialMaps, latex
from sage.categories.map import Map
from sage.misc.classcall_metaclass import ClasscallMetaclass, typecall
from sage.misc.fast_methods import WithEqualityById
from sage.rings.morphism import RingHomomorphism
from sage.rings.ring import Field
from sage.structure.category_object import normalize_names

from ..algorithms import monomials, parameterized
from ..arithmetic.element import Element
from ..towers.tower import Tower
from . import storage
from .conversion import Converter
from .element import PiSigmaElement
from .equations import EquationMethods
from .equivalence import EquivalenceMethods
from .morphism import Shift
from .scalars import Scalars, scalars_of

_FIELDS: WeakValueDictionary[Any, PiSigmaField] = WeakValueDictionary()


class PiSigmaField(
    EquivalenceMethods, EquationMethods, WithEqualityById, Field, metaclass=ClasscallMetaclass
):
    r"""
    A field of rational functions in nested sums and products, with its shift `\sigma`.

    INPUT:

    - ``constants`` -- ``QQ``, a number field, a rational function field over either, or a
      :class:`GroundField`
    - ``images`` -- `\sigma(t)` for each generator `t`, lowest first, as a list or a dictionary by
      name. Each is `t + b` or `a t`, with `a` and `b` in the earlier generators.
    - ``names`` -- the names of the generators, if ``images`` is a list

    Each generator is tested to be a `\Sigma^*`- or `\Pi`-monomial ([ABPS2021]_, Theorem 3).

    EXAMPLES:

    Here `x` stands for `n`, `h` for the harmonic number `H_n`, and `p` for `n!`::

        sage: from sage_pisigma import PiSigmaField
        sage: F.<x,h> = PiSigmaField(QQ, ['x + 1', 'h + 1/(x+1)'])
        sage: G.<p> = F.pi_extension(x + 1); G
        PiSigma field in x, h, p over Rational Field
        sage: S = G.operator_ring('S').gen()
        sage: G.hypergeometric_solutions((S - h*p) * (S - x))
        [product(x)]

    The powers `q^n` of a parameter::

        sage: K.<t> = PiSigmaField(QQ['q'].fraction_field(), ['q*t'])
        sage: K.telescope(t)
        t/(q - 1)
    """

    Element = PiSigmaElement
    # For help(), which would show the private arguments of __init__.
    __signature__ = inspect.signature(lambda constants, images=(), names=None: None)

    @staticmethod
    def __classcall_private__(cls: Any, constants: Any, images: Any = (), names: Any = None) -> Any:
        if isinstance(images, str):
            images = [images]
        if isinstance(images, Mapping):
            keys = tuple(map(str, images))
            if names is not None and _names(names) != keys:
                raise ValueError(f"the names {_names(names)} differ from the keys {keys}")
            names, images = keys, list(images.values())
        names, images = _names(names or ()), list(images)
        if len(names) != len(images):
            raise ValueError(f"there are {len(images)} images for the names {names}")
        if isinstance(constants, PiSigmaField):
            names = (*constants.variable_names(), *names)
            images = [*(t.sigma() for t in constants.gens()), *images]
        scalars = (
            constants._scalars if isinstance(constants, PiSigmaField) else scalars_of(constants)
        )
        if repeated := [t for t in names if names.count(t) > 1 or scalars.lookup(t) is not None]:
            raise ValueError(f"the name {repeated[0]} is used twice")
        convert = Converter(scalars, names)
        values = tuple(_read(convert, image) for image in images)
        for level, (name, value) in enumerate(zip(names, values), 1):
            if value.level() > level:
                later = names[value.level() - 1]
                raise ValueError(f"the image of {name} uses the later generator {later}")
        return cls._create(scalars, names, values)

    @staticmethod
    def _create(
        scalars: Scalars, names: tuple[str, ...], images: tuple[Any, ...], trusted: bool = False
    ) -> PiSigmaField:
        """Return the one field with these data."""
        key = scalars, names, images
        if (field := _FIELDS.get(key)) is None:
            below = (
                PiSigmaField._create(scalars, names[:-1], images[:-1], trusted) if names else None
            )
            tower = (
                below._extended(names, images[-1], trusted)
                if below is not None
                else Tower(scalars.ground)
            )
            field = _FIELDS[key] = typecall(PiSigmaField, scalars, names, tower, below)
        return field

    def __init__(
        self, scalars: Scalars, names: tuple[str, ...], tower: Tower, below: PiSigmaField | None
    ) -> None:
        self._scalars, self._tower, self._below = scalars, tower, below
        self._converter = Converter(scalars, names)
        Field.__init__(
            self, scalars.field, names=names, normalize=False, category=Fields().Infinite()
        )

    def _extended(self, names: tuple[str, ...], image: Any, trusted: bool) -> Tower:
        level, name, tower = len(names), names[-1], self._tower
        parts = image.coefficients(level) if image.is_polynomial(level) else []
        if len(parts) != 2 or (parts[0] and parts[1] != 1):
            raise ValueError(
                f"the image of {name} must be {name} + b or a*{name}, with a and b free of {name}"
            )
        beta, alpha = parts
        if trusted:
            pass
        elif alpha == 1:
            if (g := parameterized.telescope(tower, beta)) is not None:
                raise ValueError(
                    f"{name} is no Sigma*-monomial: {self._wrap(beta)} = sigma(g) - g for g = {self._wrap(g)}"
                )
        elif order := monomials.radical_order(tower, alpha):
            g = monomials.antiquotient(tower, alpha**order)
            raise ValueError(
                f"{name} is no Pi-monomial: ({self._wrap(alpha)})^{order} = sigma(g)/g for g = {self._wrap(g)}"
            )
        return tower.extend(alpha, beta)

    def __reduce__(self) -> tuple[Any, ...]:
        images = [t.sigma()._plain() for t in self.gens()]
        return restore_field, (
            storage.VERSION,
            self._scalars.source,
            self.variable_names(),
            images,
        )

    def _repr_(self) -> str:
        names = ", ".join(self.variable_names()) or "no generator"
        return f"PiSigma field in {names} over {self.base_ring()}"

    def _latex_(self) -> str:
        return str(latex(self.base_ring())) + "".join(f"({latex(t)})" for t in self.gens())

    def _wrap(self, value: Any) -> Any:
        return self.element_class(self, value)

    def _element_constructor_(self, value: Any) -> Any:
        if isinstance(value, PiSigmaElement) and self._is_above(value.parent()):
            return self._wrap(value._value)
        if isinstance(value, PiSigmaElement):
            source = value.parent()
            # A generator that occurs must have the same shift here.
            for t in source.gens():
                if value._value.has(t._value.level()):
                    image = _read(self._converter, t.sigma())
                    if self._tower.sigma(_read(self._converter, t)) != image:
                        raise TypeError(f"{t} has another shift in {source} than in {self}")
        return self._wrap(_read(self._converter, value))

    def _is_above(self, other: Any) -> bool:
        return other is self or (self._below is not None and self._below._is_above(other))

    def _coerce_map_from_(self, other: Any) -> Any:
        if other is self.base_ring():
            return _FromGround(Hom(other, self, Fields()))
        if not isinstance(other, PiSigmaField):
            return bool(self.base_ring().has_coerce_map_from(other))
        if self._is_above(other):
            return True
        if not self.base_ring().has_coerce_map_from(other.base_ring()):
            return False
        if other.variable_names() != self.variable_names()[: other.ngens()]:
            return False
        return all(
            _read(self._converter, s.sigma()) == t.sigma()._value
            for s, t in zip(other.gens(), self.gens())
        )

    def _pushout_(self, other: Any) -> Any:
        """Let operators over a subfield meet elements of this field."""
        if isinstance(other, OrePolynomialRing) and isinstance(
            below := other.base_ring(), PiSigmaField
        ):
            if self.has_coerce_map_from(below) and other.twisting_morphism() == below.sigma():
                return self.operator_ring(other.variable_name())
        return None

    def _first_ngens(self, count: int) -> tuple[Any, ...]:
        return self.gens()[self.ngens() - count :]

    def _an_element_(self) -> Any:
        return sum(self.gens(), self(2))

    def some_elements(self) -> list[Any]:
        """
        Return a few elements for Sage's test suite.

        EXAMPLES::

            sage: from sage_pisigma import PiSigmaField
            sage: F.<x> = PiSigmaField(QQ, ['x + 1'])
            sage: F.some_elements()
            [0, 1, -2/3, x, 1/(x + 2)]
        """
        return [self(0), self(1), self(-2) / 3, *self.gens(), 1 / self._an_element_()]

    def characteristic(self) -> Any:
        """
        Return 0.

        EXAMPLES::

            sage: from sage_pisigma import PiSigmaField
            sage: F.<x> = PiSigmaField(QQ, ['x + 1'])
            sage: F.characteristic()
            0
        """
        return ZZ(0)

    def cardinality(self) -> Any:
        """
        Return infinity.

        EXAMPLES::

            sage: from sage_pisigma import PiSigmaField
            sage: F.<x> = PiSigmaField(QQ, ['x + 1'])
            sage: F.cardinality()
            +Infinity
        """
        return Infinity

    def is_exact(self) -> bool:
        """
        Return ``True``.

        EXAMPLES::

            sage: from sage_pisigma import PiSigmaField
            sage: F.<x> = PiSigmaField(QQ, ['x + 1'])
            sage: F.is_exact()
            True
        """
        return True

    def variable_names(self) -> tuple[str, ...]:
        """
        Return the names of the generators, lowest first.

        EXAMPLES::

            sage: from sage_pisigma import PiSigmaField
            sage: F = PiSigmaField(QQ, {'x': 'x + 1', 'p': '(x+1)*p'})
            sage: F.variable_names()
            ('x', 'p')
        """
        return self._converter.names

    def ngens(self) -> int:
        """
        Return the height of the tower.

        EXAMPLES::

            sage: from sage_pisigma import PiSigmaField
            sage: F = PiSigmaField(QQ, {'x': 'x + 1', 'p': '(x+1)*p'})
            sage: F.ngens()
            2
        """
        return self._tower.level

    def gen(self, i: int = 0) -> Any:
        """
        Return the generator number ``i``; the lowest has number 0.

        EXAMPLES::

            sage: from sage_pisigma import PiSigmaField
            sage: F = PiSigmaField(QQ, {'x': 'x + 1', 'p': '(x+1)*p'})
            sage: F.gen(), F.gen(1)
            (x, p)
        """
        return self.gens()[i]

    def gens(self) -> tuple[Any, ...]:
        """
        Return all monomials, lowest first.

        EXAMPLES::

            sage: from sage_pisigma import PiSigmaField
            sage: PiSigmaField(QQ, {'x': 'x + 1', 'p': '(x+1)*p'}).gens()
            (x, p)
        """
        return tuple(self._wrap(floor.t) for floor in self._tower.floors)

    def constant_field(self) -> Any:
        """
        Return the field of the elements that the shift fixes.

        EXAMPLES::

            sage: from sage_pisigma import PiSigmaField
            sage: PiSigmaField(QQ['q'], {'t': 'q*t'}).constant_field()
            Fraction Field of Univariate Polynomial Ring in q over Rational Field
        """
        return self._scalars.constants

    def base_field(self) -> Any:
        """
        Return the field without the top generator; below the first, that is the ground field.

        EXAMPLES::

            sage: from sage_pisigma import PiSigmaField
            sage: F = PiSigmaField(QQ, {'x': 'x + 1', 'p': '(x+1)*p'})
            sage: F.base_field(), F.base_field().base_field()
            (PiSigma field in x over Rational Field, Rational Field)
        """
        return self._below if self.ngens() > 1 else self.base_ring()

    def sigma(self) -> Shift:
        """
        Return the shift as a morphism.

        EXAMPLES::

            sage: from sage_pisigma import PiSigmaField
            sage: PiSigmaField(QQ, {'x': 'x + 1', 'p': '(x+1)*p'}).sigma()
            Ring endomorphism of PiSigma field in x, p over Rational Field
              Defn: x |--> x + 1
                    p |--> x*p + p
        """
        return Shift(self, 1)

    def operator_ring(self, name: str = "S", names: Any = None) -> Any:
        r"""
        Return the Ore polynomials with `S f = \sigma(f) S`.

        EXAMPLES::

            sage: from sage_pisigma import PiSigmaField
            sage: F.<x> = PiSigmaField(QQ, ['x + 1'])
            sage: A.<S> = F.operator_ring()
            sage: S*x
            (x + 1)*S
        """
        return OrePolynomialRing(self, self.sigma(), names or name, polcast=False)

    def sigma_extension(self, b: Any, names: Any) -> PiSigmaField:
        r"""
        Return the field with a new sum `t`, where `\sigma(t) = t + b`.

        EXAMPLES::

            sage: from sage_pisigma import PiSigmaField
            sage: F.<x> = PiSigmaField(QQ, ['x + 1'])
            sage: G.<h> = F.sigma_extension(1/(x + 1))
            sage: G.sigma_extension(1/(x + 2), names='s')
            Traceback (most recent call last):
            ...
            ValueError: s is no Sigma*-monomial: 1/(x + 2) = sigma(g) - g for g = (x*h + h + 1)/(x + 1)
        """
        return self._with_generator(self.one(), self(b), names)

    def pi_extension(self, a: Any, names: Any) -> PiSigmaField:
        r"""
        Return the field with a new product `t`, where `\sigma(t) = a t`.

        EXAMPLES::

            sage: from sage_pisigma import PiSigmaField
            sage: F.<x> = PiSigmaField(QQ, ['x + 1'])
            sage: G.<p> = F.pi_extension(x + 1)
            sage: G.pi_extension(-x, names='u')
            Traceback (most recent call last):
            ...
            ValueError: u is no Pi-monomial: (-x)^2 = sigma(g)/g for g = p^2/x^2
        """
        if not self(a):
            raise ValueError("the multiplicand of a product must not be zero")
        return self._with_generator(self(a), self.zero(), names)

    def _with_generator(self, alpha: Any, beta: Any, names: Any) -> PiSigmaField:
        (name,) = normalize_names(1, names)
        if name in self.variable_names() or self._scalars.lookup(name) is not None:
            raise ValueError(f"the name {name} is used twice")
        top = self._tower.extend(alpha._value, beta._value)
        images = tuple(floor.image(1) for floor in top.floors)
        return self._create(self._scalars, (*self.variable_names(), name), images)


class _FromGround(RingHomomorphism):
    """The inclusion of the ground field. Sage converts back through its section."""

    def _call_(self, c: Any) -> Any:
        return self.codomain()._element_constructor_(c)

    def section(self) -> _ToGround:
        return _ToGround(Hom(self.codomain(), self.domain(), SetsWithPartialMaps()))


class _ToGround(Map):
    """The partial conversion into the ground field."""

    def _call_(self, f: Any) -> Any:
        return f._in_ground()


def _names(names: Any) -> tuple[str, ...]:
    return tuple(normalize_names(-1, names)) if names else ()


def _read(convert: Converter, value: Any) -> Element:
    if not isinstance(value, PiSigmaElement):
        return convert(value)
    source = value.parent()
    parts = source._scalars.to_terms(value._value, source.ngens())
    names, coefficients = source._converter.variables, source._scalars.coefficients
    num, den = (convert.polynomial(names, terms, coefficients) for terms in parts)
    return num / den


def restore_field(
    version: int, ground: Any, names: tuple[str, ...], images: list[storage.Plain]
) -> PiSigmaField:
    storage.check_version(version)
    scalars = scalars_of(ground)
    values = tuple(storage.value_of(scalars, image, len(names)) for image in images)
    return PiSigmaField._create(scalars, names, values)
