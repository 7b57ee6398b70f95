"""The constants of vectors: integers where they can be, else rationals or functions of parameters."""

from __future__ import annotations

from ..arithmetic.element import Element
from ..arithmetic.partial_fractions import OutsideError, Scalar
from ..terms.conditions import as_rational
from ..terms.evaluation import Evaluator
from ..terms.numbers import element_of
from ..terms.term import Number, Rational, Symbol, Term


class Constants:
    """Without ``has_atoms``, all constants must be rational."""

    def __init__(self, evaluator: Evaluator, has_atoms: bool) -> None:
        self.evaluator, self._has_atoms = evaluator, has_atoms

    def number(self, value: Rational) -> Scalar:
        if value.q == 1:
            return int(value.p)
        return element_of(value) if self._has_atoms else value

    def rational(self, c: Scalar) -> Rational | None:
        return as_rational(c) if isinstance(c, Element) else Rational(c)

    def element(self, c: Scalar) -> Element:
        return c if isinstance(c, Element) else element_of(Rational(c))

    def of(self, value: Element) -> Scalar:
        if (number := as_rational(value)) is not None:
            return self.number(number)
        if not self._has_atoms or self.evaluator.field.chain:
            raise OutsideError("a constant is algebraic")
        return value

    def plain(self, c: Scalar) -> Scalar:
        """Return a constant that is a function of parameters alone. Only such are known not to be 0."""
        atoms = self.evaluator.numbers.atoms_of(c) if isinstance(c, Element) else ()
        if not c or not all(isinstance(atom, Symbol) for atom in atoms):
            raise OutsideError("a base or a denominator may vanish")
        return c

    def inverse(self, c: Scalar) -> Scalar:
        return self.power(c, -1)

    def power(self, c: Scalar, exponent: int) -> Scalar:
        if exponent >= 0:
            return c**exponent
        c = self.plain(c)
        return c**exponent if isinstance(c, Element) else self.number(Rational(c) ** exponent)

    def term(self, c: Scalar) -> Term:
        return self.evaluator.write(c) if isinstance(c, Element) else Number(c)
