"""Sage fields in infinitely many shifted variables, and their elements."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Any

from sage.all import QQ, ZZ, Fields, latex
from sage.rings.ring import Field
from sage.structure.element import FieldElement, parent
from sage.structure.richcmp import op_EQ, op_NE
from sage.structure.unique_representation import UniqueRepresentation

from ..algorithms.shifted_ground import ShiftedGround
from ..arithmetic.element import Element
from ..towers.variables import Variable, numerator, substituted
from . import storage
from .conversion import Converter
from .scalars import ConstantScalars, polynomial_ring

_SHIFTED = re.compile(r"(\w+?)(?:_(m?)([1-9]\d*))?")


class ShiftedElement(FieldElement):
    """
    An element of a :class:`FreeDifferenceField` or a :class:`RadicalDifferenceField`.

    The shifts of ``f`` print as ``f_1``, ``f_2`` and, downwards, ``f_m1``.

    EXAMPLES::

        sage: from sage_pisigma import FreeDifferenceField
        sage: K.<f> = FreeDifferenceField(QQ)
        sage: K('f_1/f_m1') == f.sigma()/f.sigma(-1)
        True
    """

    def __init__(self, field: Any, value: Element) -> None:
        FieldElement.__init__(self, field)
        self._value = field._ground.normal(value)

    def _new(self, value: Element) -> ShiftedElement:
        return self.__class__(self.parent(), value)

    def _add_(self, other: ShiftedElement) -> ShiftedElement:
        return self._new(self._value + other._value)

    def _mul_(self, other: ShiftedElement) -> ShiftedElement:
        return self._new(self._value * other._value)

    def _div_(self, other: ShiftedElement) -> ShiftedElement:
        return self._new(self._value / other._value)

    def _neg_(self) -> ShiftedElement:
        return self._new(-self._value)

    def __bool__(self) -> bool:
        return bool(self._value)

    def _richcmp_(self, other: ShiftedElement, op: int) -> Any:
        return (
            (self._value == other._value) == (op == op_EQ)
            if op in (op_EQ, op_NE)
            else NotImplemented
        )

    def __hash__(self) -> int:
        return hash(self._value if self._value.level() else self._constant())

    def __reduce__(self) -> tuple[Any, ...]:
        names, parts = self._terms()
        return restore_shifted, (storage.VERSION, self.parent(), names, storage.plain(parts))

    def _constant(self) -> Any:
        if self._value.level():
            raise TypeError(f"{self} is no constant")
        return self.parent()._scalars.constant(self._value)

    def _rational_(self) -> Any:
        return QQ(self._constant())

    def _integer_(self, ring: Any = None) -> Any:
        return ZZ(self._constant())

    def _terms(self) -> tuple[tuple[str, ...], Any]:
        """The names of the variables that occur, and numerator and denominator in these."""
        field, own, value = self.parent(), self.parent()._ground.variables, self._value
        used = [
            *(("", i + 1) for i in range(own.below.level) if value.has(i + 1)),
            *own.degrees(value),
        ]
        levels = {field._generator(v).level(): own.one.generator(i) for i, v in enumerate(used, 1)}
        return tuple(map(field._name, used)), field._scalars.to_terms(
            substituted(value, levels), len(used)
        )

    def _fraction(self) -> Any:
        if not self._value.level():
            return self._constant()
        (names, parts), scalars = self._terms(), self.parent()._scalars
        num, den = map(polynomial_ring(scalars.coefficients, (*scalars.parameters, *names)), parts)
        return num * ~den.constant_coefficient() if den.is_constant() else num / den

    def _repr_(self) -> str:
        return repr(self._fraction())

    def _latex_(self) -> str:
        return re.sub(r"_\{m_\{(\d+)\}\}", r"_{-\1}", latex(self._fraction()))

    def _symbolic_(self, ring: Any) -> Any:
        return ring(self._fraction())

    def sigma(self, i: int = 1) -> ShiftedElement:
        r"""
        Return `\sigma^i` of this element, for any integer `i`.

        EXAMPLES::

            sage: from sage_pisigma import RadicalDifferenceField
            sage: K.<x,r> = RadicalDifferenceField(QQ, 'x')
            sage: (x*r).sigma(2)
            x*r_2 + 2*r_2
        """
        return self._new(self.parent()._ground.sigma(self._value, int(ZZ(i))))


class ShiftedField(UniqueRepresentation, Field):
    """A field whose generators have all their shifts as further generators."""

    Element = ShiftedElement

    def __init__(
        self, scalars: ConstantScalars, ground: ShiftedGround, variables: dict[str, Variable]
    ) -> None:
        self._scalars, self._ground, self._variables = scalars, ground, variables
        taken = [name for name in scalars.named() if self._variable(name)]
        if taken := taken + [name for name in variables if self._variable(name) != variables[name]]:
            raise ValueError(f"the name {taken[0]} is used twice")
        Field.__init__(self, scalars.field, names=tuple(variables), category=Fields().Infinite())
        #: What a tower takes as its :class:`GroundField`.
        self._operations = _Operations(self)

    def _name(self, variable: Variable) -> str:
        name = next(name for name, (u, _) in self._variables.items() if u == variable[0])
        steps = variable[1] - self._variables[name][1]
        return f"{name}_{steps}".replace("-", "m") if steps else name

    def _variable(self, name: str) -> Variable | None:
        if (match := _SHIFTED.fullmatch(name)) and (u := self._variables.get(match[1], ("", 0))[0]):
            return u, int(match[3] or 0) * (-1 if match[2] else 1)
        return self._variables.get(name)

    def _generator(self, variable: Variable) -> Any:
        """A variable without a name stands for a generator of the tower below, by its level."""
        return (
            self._ground.variables[variable]
            if variable[0]
            else self._ground.one.generator(variable[1])
        )

    def _named(self, name: str) -> Any:
        """The generator, shifted generator or constant of this name, if there is one."""
        if (variable := self._variable(name)) is not None:
            return self._wrap(self._generator(variable))
        return None if (c := self._scalars.lookup(name)) is None else self(c)

    def _wrap(self, value: Any) -> Any:
        return self.element_class(self, value)

    def _unpacked(self, value: Any, names: Sequence[str]) -> Any:
        return self._wrap(
            substituted(value, {i: self._named(name)._value for i, name in enumerate(names, 1)})
        )

    def _element_constructor_(self, value: Any) -> Any:
        if isinstance(value, ShiftedElement):
            value = value._constant()
        words = (
            () if QQ.has_coerce_map_from(parent(value)) else re.findall(r"[^\W\d]\w*", str(value))
        )
        names = tuple(name for name in dict.fromkeys(words) if self._variable(name))
        return self._unpacked(Converter(self._scalars, names)(value), names)

    def _coerce_map_from_(self, other: Any) -> bool:
        return bool(self.base_ring().has_coerce_map_from(other))

    def _an_element_(self) -> Any:
        return sum(self.gens(), self(2))

    def gens(self) -> tuple[Any, ...]:
        """
        Return the generators without a shift.

        EXAMPLES::

            sage: from sage_pisigma import FreeDifferenceField
            sage: FreeDifferenceField(QQ, 'f, g').gens()
            (f, g)
        """
        return tuple(map(self._named, self._variables))

    def gen(self, i: int = 0) -> Any:
        """
        Return the generator number ``i``.

        EXAMPLES::

            sage: from sage_pisigma import FreeDifferenceField
            sage: FreeDifferenceField(QQ, 'f, g').gen(1)
            g
        """
        return self.gens()[i]

    def ngens(self) -> int:
        """
        Return the number of generators without a shift.

        EXAMPLES::

            sage: from sage_pisigma import FreeDifferenceField
            sage: FreeDifferenceField(QQ, 'f, g').ngens()
            2
        """
        return len(self._variables)

    def characteristic(self) -> Any:
        """
        Return 0.

        EXAMPLES::

            sage: from sage_pisigma import FreeDifferenceField
            sage: FreeDifferenceField(QQ, 'f').characteristic()
            0
        """
        return ZZ(0)


class _Operations:
    """The methods of a :class:`GroundField`."""

    def __init__(self, field: ShiftedField) -> None:
        self._field, self._ground = field, field._ground

    def _values(self, elements: Sequence[Any]) -> list[Element]:
        return [f._value for f in elements]

    def field(self) -> Any:
        return self._field

    def constant_field(self) -> Any:
        return self._field.base_ring()

    def sigma(self, f: Any, i: int) -> Any:
        return f.sigma(i)

    def pi_regularity(self, f: Any, g: Any) -> int | None:
        return self._ground.pi_regularity(f._value, g._value)

    def sigma_regularity(self, f: Any, g: Any) -> int | None:
        return self._ground.sigma_regularity(f._value, g._value)

    def multiplicative_relations(self, elements: Sequence[Any]) -> Any:
        return self._ground.relations(self._values(elements))

    def solve_parameterized(self, operator: Sequence[Any], rhs: Sequence[Any]) -> list[Any]:
        found, wrap = (
            self._ground.solve_parameterized(self._values(operator), self._values(rhs)),
            self._field._wrap,
        )
        return [(wrap(s.g), [*map(wrap, s.c)]) for s in found]

    def hypergeometric_candidates(self, operator: Sequence[Any]) -> list[Any]:
        return [*map(self._field._wrap, self._ground.candidates(self._values(operator)))]

    def factor(self, polynomial: Any) -> list[tuple[Any, int]]:
        """Return the factors in the last variable, which are all that a tower asks for."""
        own, ring = self._ground.variables, polynomial.parent()
        names = [("#", i) for i in range(ring.ngens())]
        parts = (
            c._value * own.monomial(zip(names, map(int, e))) for e, c in polynomial.dict().items()
        )
        f = sum(parts, self._ground.below.zero)
        found = []
        for prime, exponent in self._ground.factors(f, names[-1]).items():
            terms: dict[tuple[int, ...], Element] = {(): numerator(prime)}
            for t in names:
                terms = {
                    (*e, i): c for e, g in terms.items() for i, c in enumerate(own.layers(g, t))
                }
            found.append((ring({e: self._field._wrap(c) for e, c in terms.items()}), exponent))
        return found


def restore_shifted(
    version: int, field: ShiftedField, names: tuple[str, ...], data: storage.Plain
) -> Any:
    storage.check_version(version)
    return field._unpacked(storage.value_of(field._scalars, data, len(names)), names)
