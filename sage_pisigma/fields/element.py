r"""Elements of `\Pi\Sigma^*`-fields."""

from __future__ import annotations

from typing import Any

from sage.all import QQ, SR, ZZ, Factorization, latex
from sage.structure.element import FieldElement
from sage.structure.richcmp import op_EQ, op_NE

from ..arithmetic.element import Element
from . import storage
from .scalars import polynomial_ring


class PiSigmaElement(FieldElement):
    r"""
    A rational function in the generators of a :class:`PiSigmaField`.

    EXAMPLES::

        sage: from sage_pisigma import PiSigmaField
        sage: F.<x,h> = PiSigmaField(QQ, ['x + 1', 'h + 1/(x+1)'])
        sage: f = (h^2 - x^2)/(2*h + 2*x); f
        -1/2*x + 1/2*h
        sage: latex(1/h + x)
        \frac{x h + 1}{h}
    """

    def __init__(self, parent: Any, value: Element) -> None:
        FieldElement.__init__(self, parent)
        self._value = value

    def _new(self, value: Element) -> PiSigmaElement:
        return self.__class__(self.parent(), value)

    def _add_(self, other: PiSigmaElement) -> PiSigmaElement:
        return self._new(self._value + other._value)

    def _sub_(self, other: PiSigmaElement) -> PiSigmaElement:
        return self._new(self._value - other._value)

    def _mul_(self, other: PiSigmaElement) -> PiSigmaElement:
        return self._new(self._value * other._value)

    def _div_(self, other: PiSigmaElement) -> PiSigmaElement:
        return self._new(self._value / other._value)

    def _neg_(self) -> PiSigmaElement:
        return self._new(-self._value)

    def __invert__(self) -> PiSigmaElement:
        return self._new(self._value.inverse())

    def _pow_int(self, power: Any) -> PiSigmaElement:
        return self._new(self._value ** int(power))

    def __bool__(self) -> bool:
        return bool(self._value)

    def _richcmp_(self, other: PiSigmaElement, op: int) -> Any:
        if op in (op_EQ, op_NE):
            return (self._value == other._value) == (op == op_EQ)
        return NotImplemented

    def __hash__(self) -> int:
        return hash(self._value if self._value.level() else self._in_ground())

    def __reduce__(self) -> tuple[Any, ...]:
        return storage.restore_element, (storage.VERSION, self.parent(), self._plain())

    def _plain(self) -> storage.Plain:
        field = self.parent()
        return storage.plain(field._scalars.to_terms(self._value, field.ngens()))

    def _in_ground(self) -> Any:
        if self._value.level():
            raise TypeError(f"{self} is not in {self.parent().base_ring()}")
        return self.parent()._scalars.constant(self._value)

    def _rational_(self) -> Any:
        return QQ(self._in_ground())

    def _integer_(self, ring: Any = None) -> Any:
        return ZZ(self._in_ground())

    def _symbolic_(self, ring: Any) -> Any:
        return ring(self._fraction())

    def _sympy_(self) -> Any:
        return SR(self)._sympy_()

    def _polynomials(self) -> tuple[Any, Any]:
        """Coprime Sage polynomials in the parameters and generators."""
        field = self.parent()
        parent = polynomial_ring(field._scalars.coefficients, field._converter.variables)
        num, den = map(parent, field._scalars.to_terms(self._value, field.ngens()))
        if getattr(field._scalars, "modulus", None) and not den.is_constant():
            absolute = parent.base_ring().absolute_field("w")
            back, forth = absolute.structure()
            num, den = num.change_ring(forth), den.change_ring(forth)
            common = num.gcd(den)
            num, den = (parent((poly // common).change_ring(back)) for poly in (num, den))
        return num, den

    def _fraction(self) -> Any:
        if not self._value.level():
            return self._in_ground()
        num, den = self._polynomials()
        if den.is_constant():
            return num * ~den.constant_coefficient()
        fractions = num.parent().fraction_field()
        return fractions._element_class(fractions, num, den, reduce=False)

    def _repr_(self) -> str:
        return repr(self._fraction())

    def _latex_(self) -> str:
        return str(latex(self._fraction()))

    def sigma(self, i: int = 1) -> PiSigmaElement:
        r"""
        Return `\sigma^i` of this element, for any integer `i`.

        EXAMPLES::

            sage: from sage_pisigma import PiSigmaField
            sage: F.<x,h> = PiSigmaField(QQ, ['x + 1', 'h + 1/(x+1)'])
            sage: h.sigma(-1), x.sigma(10^12)
            ((x*h - 1)/x, x + 1000000000000)
        """
        return self._new(self.parent()._tower.sigma(self._value, int(ZZ(i))))

    def sigma_factorial(self, i: int) -> PiSigmaElement:
        r"""
        Return `f \sigma(f) \cdots \sigma^{i-1}(f)`.

        For negative `i` this is `1/(\sigma^{-1}(f) \cdots \sigma^{i}(f))`.

        EXAMPLES::

            sage: from sage_pisigma import PiSigmaField
            sage: F.<x> = PiSigmaField(QQ, ['x + 1'])
            sage: x.sigma_factorial(3).factor(), x.sigma_factorial(-1)
            (x * (x + 1) * (x + 2), 1/(x - 1))
        """
        return self._new(self.parent()._tower.factorial(self._value, int(ZZ(i))))

    def numerator(self) -> PiSigmaElement:
        """
        Return the numerator, a polynomial in all generators and parameters.

        EXAMPLES::

            sage: from sage_pisigma import PiSigmaField
            sage: F.<x,h> = PiSigmaField(QQ, ['x + 1', 'h + 1/(x+1)'])
            sage: h.sigma().numerator()
            x*h + h + 1
        """
        return self * self.denominator()

    def denominator(self) -> PiSigmaElement:
        """
        Return the denominator, a polynomial in all generators and parameters.

        EXAMPLES::

            sage: from sage_pisigma import PiSigmaField
            sage: F.<x,h> = PiSigmaField(QQ, ['x + 1', 'h + 1/(x+1)'])
            sage: h.sigma().denominator()
            x + 1
        """
        return self.parent()(self._polynomials()[1])

    def factor(self) -> Any:
        """
        Return the irreducible factors in the generators; the unit lies in the ground field.

        EXAMPLES::

            sage: from sage_pisigma import PiSigmaField
            sage: F.<x,h> = PiSigmaField(QQ, ['x + 1', 'h + 1/(x+1)'])
            sage: ((2*h^2 - 2*x^2)/(x + 1)).factor()
            (2) * (x + 1)^-1 * (-x + h) * (x + h)
        """
        if not self:
            raise ArithmeticError("0 has no factorization")
        rest, found = self, []  # type: PiSigmaElement, list[tuple[PiSigmaElement, Any]]
        for floor in reversed(self.parent()._tower.floors):
            parts = [
                (self._new(p).numerator(), ZZ(e)) for p, e in floor.factors(rest._value).items()
            ]
            for prime, exponent in parts:
                rest /= prime**exponent
            found = sorted(parts, key=lambda part: (len(str(part[0])) > 1, str(part[0]))) + found
        return Factorization(found, unit=rest, sort=False, simplify=False)

    def subs(self, in_dict: Any = None, **values: Any) -> Any:
        """
        Put values for generators and parameters, all at once.

        OUTPUT: a plain Sage number if every variable is given one, else an element of the field

        EXAMPLES::

            sage: from sage_pisigma import PiSigmaField
            sage: F.<x,h> = PiSigmaField(QQ, ['x + 1', 'h + 1/(x+1)'])
            sage: h.sigma().subs(x=2, h=3/2), h.sigma().subs({x: 2})
            (11/6, h + 1/3)
        """
        field = self.parent()
        names = field._converter.variables
        values.update({str(key): value for key, value in (in_dict or {}).items()})
        if unknown := sorted(set(values) - set(names)):
            raise ValueError(f"{unknown[0]} is no variable of {field}")
        if not names:
            return self._in_ground()
        point = [values[name] if name in values else field(name) for name in names]
        point = [ZZ(value) if isinstance(value, int) else value for value in point]
        num, den = (poly(*point) for poly in self._polynomials())
        if not den:
            raise ZeroDivisionError(f"{self} has a pole at {values}")
        return num / den if len(values) == len(names) else field(num / den)

    substitute = subs
