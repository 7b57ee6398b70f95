"""Reading text, Sage polynomials and expressions into a tower, by the names of their variables."""

from __future__ import annotations

import operator
from decimal import Decimal
from functools import reduce
from itertools import accumulate
from typing import Any

from sage.all import QQ, ZZ, QQbar
from sage.misc.parser import Parser
from sage.rings.fraction_field_element import FractionFieldElement
from sage.rings.number_field.number_field_base import NumberField
from sage.structure.element import Expression, parent
from sage.symbolic.operators import add_vararg, mul_vararg

from ..arithmetic import polynomials
from ..arithmetic.element import Element
from .scalars import POLYNOMIAL_RINGS, Scalars, UserScalars

MAX_NESTING = 100
MAX_EXPONENT = 100_000


class Converter:
    """Converts into the field with these scalars and generator names."""

    def __init__(self, scalars: Scalars, names: tuple[str, ...]) -> None:
        self.scalars, self.names = scalars, names
        self.variables = (*scalars.parameters, *names)

    def __call__(self, value: Any) -> Element:
        if isinstance(value, str):
            return self._text(value)
        if isinstance(value, Expression):
            return self._expression(value)
        source = ZZ if isinstance(value, int) else parent(value)
        if self.scalars.coefficients.has_coerce_map_from(source):
            return self.number(value)
        if isinstance(value, FractionFieldElement):
            return self(value.numerator()) / self(value.denominator())
        if isinstance(source, POLYNOMIAL_RINGS):
            multivariate = not isinstance(source, POLYNOMIAL_RINGS[0])
            terms = {tuple(e) if multivariate else (e,): c for e, c in value.dict().items()}
            return self.polynomial(source.variable_names(), terms, source.base_ring())
        if isinstance(source, NumberField) or QQbar.has_coerce_map_from(source):
            return self.number(value)
        if hasattr(value, "as_integer_ratio") and type(value).__module__ == "fractions":
            return self.number(QQ(value.as_integer_ratio()))
        where = getattr(source, "__name__", source)
        raise TypeError(f"{value!r} (in {where}) is no element of the field in {self._listed()}")

    def _listed(self) -> str:
        return f"{', '.join(self.names) or 'no generator'} over {self.scalars.field}"

    def number(self, value: Any) -> Element:
        try:
            value = self.scalars.coefficients(value)
        except (TypeError, ValueError):
            raise TypeError(f"{value} is not in {self.scalars.coefficients}") from None
        return self.scalars.from_terms({(0,) * len(self.variables): value}, len(self.names))

    def variable(self, name: str) -> Element:
        if name in self.variables:
            exponents = tuple(int(name == other) for other in self.variables)
            return self.scalars.from_terms({exponents: ZZ(1)}, len(self.names))
        if (value := self.scalars.lookup(name)) is not None:
            return self.number(value)
        raise TypeError(f"{name} is no variable of the field in {self._listed()}")

    def polynomial(self, names: tuple[str, ...], terms: Any, coefficients: Any) -> Element:
        """Return the polynomial in these variables, whose terms have these coefficients."""
        used = [i for i in range(len(names)) if any(e[i] for e in terms)]
        direct = self.scalars.coefficients.has_coerce_map_from(coefficients)
        if direct and all(names[i] in self.variables for i in used):
            places = [names.index(name) if name in names else None for name in self.variables]
            moved = {tuple(0 if i is None else e[i] for i in places): c for e, c in terms.items()}
            return self.scalars.from_terms(moved, len(self.names))
        total, one = self(0), self(1)
        for e, c in terms.items():
            powers = (self.variable(names[i]) ** int(e[i]) for i in used)
            total += self(c) * polynomials.product(powers, one)
        return total

    def _expression(self, value: Any) -> Element:
        kind, operands = value.operator(), value.operands()
        if value.is_symbol():
            return self.variable(str(value))
        if value.is_numeric():
            return self(value.pyobject())
        if kind in (add_vararg, mul_vararg):
            return reduce(operator.add if kind is add_vararg else operator.mul, map(self, operands))
        if kind is operator.pow and operands[1].is_integer() and operands[1].is_numeric():
            return _Parsed(self(operands[0])).power(int(operands[1]))
        if not value.variables() and not isinstance(self.scalars, UserScalars):
            try:
                return self.number(QQbar(value))
            except (TypeError, ValueError, NotImplementedError):
                pass
        raise TypeError(f"{value} is no element of the field in {self._listed()}")

    def _text(self, text: str) -> Element:
        if max(accumulate((c == "(") - (c == ")") for c in text), default=0) > MAX_NESTING:
            raise ValueError(f"the text nests deeper than {MAX_NESTING} parentheses")

        def refuse(name: str) -> None:
            raise TypeError(f"{name}(...) is no element of the field in {self._listed()}")

        def number(digits: str) -> _Parsed:
            if abs(Decimal(digits).adjusted()) > MAX_EXPONENT:
                raise ValueError(f"the number {digits[:20]} is too large")
            return _Parsed(self.number(QQ(Decimal(digits).as_integer_ratio())))

        parser = Parser(number, number, lambda name: _Parsed(self.variable(name)), refuse)
        try:
            result = parser.parse_expression(text)
        except SyntaxError as error:
            raise ValueError(f"cannot read {text!r}: {error.args[0]}") from None
        if not isinstance(result, _Parsed):
            raise ValueError(f"cannot read {text!r} as one element")
        return result.value


class _Parsed:
    """An element with the operators that Sage's parser applies."""

    def __init__(self, value: Element) -> None:
        self.value = value

    def __add__(self, other: _Parsed) -> _Parsed:
        return _Parsed(self.value + other.value)

    def __sub__(self, other: _Parsed) -> _Parsed:
        return _Parsed(self.value - other.value)

    def __mul__(self, other: _Parsed) -> _Parsed:
        return _Parsed(self.value * other.value)

    def __truediv__(self, other: _Parsed) -> _Parsed:
        return _Parsed(self.value / other.value)

    def __neg__(self) -> _Parsed:
        return _Parsed(-self.value)

    def __pow__(self, other: _Parsed) -> _Parsed:
        exponent = other.value.as_integer()
        if exponent is None:
            raise ValueError("an exponent in a field element must be an integer")
        return _Parsed(self.power(exponent))

    def power(self, exponent: int) -> Element:
        if abs(exponent) > MAX_EXPONENT:
            raise ValueError(f"the exponent {exponent} is above the limit of {MAX_EXPONENT}")
        return self.value**exponent
