"""From terms to Sage's expressions. A call is held wherever Sage would rewrite it wrongly."""

from __future__ import annotations

import operator
from typing import Any, cast

import sage.all
from sage.all import QQ, SR, ZZ, ComplexField, RealField, complex_root_of, exp, function
from sage.functions.other import symbolic_product, symbolic_sum
from sage.symbolic.function import BuiltinFunction

from ..asymptotics.numerics import enclosure, settled
from ..asymptotics.series import Settler
from ..terms.algebraic import Root, half_turns, to_rational
from ..terms.calls import Call, Unknown
from ..terms.closures import unranged
from ..terms.defined import Defined
from ..terms.evaluation import value_of
from ..terms.functions import FUNCTIONS
from ..terms.functions.binomial import Binomial
from ..terms.functions.gamma import Gamma
from ..terms.printing import polynomial_of
from ..terms.term import Add, E, Iteration, Mul, Number, Pow, Sum, Symbol, Term, factors
from .exports import unfolded
from .latex import typeset
from .sage_input import operand_of, term_of
from .syntax import Equation, Line

#: The symbolic functions by name. Those that Sage lacks enter as they are made.
_SYMBOLIC = {
    name: getattr(sage.all, f"{name}_symbolic", None) or getattr(sage.all, name)
    for name, call in FUNCTIONS.items()
    if not call.names.is_new
}
_RELATIONS = {"!=": operator.ne, "<": operator.lt, ">": operator.gt}
#: Sage computes a function at integers up to this size.
_LARGEST_FOLDED = 10


class OwnFunction(BuiltinFunction):
    """A function that Sage lacks. It takes all that it knows from its file in ``terms/functions``."""

    def __init__(self, name: str) -> None:
        BuiltinFunction.__init__(self, name, nargs=0, evalf_params_first=False)
        _SYMBOLIC[name] = self

    def __reduce__(self) -> tuple[Any, ...]:
        return restore_function, (self.name(),)

    def _call(self, args: tuple[Any, ...]) -> Call:
        found = FUNCTIONS[self.name()].spelled(self.name(), [*map(operand_of, args)])
        assert isinstance(found, Call)
        return found

    def _eval_(self, *args: Any) -> Any:
        call = self._call(args)
        return to_value(value) if call.is_explicit and (value := value_of(call)) != call else None

    def _evalf_(self, *args: Any, parent: Any = None, algorithm: Any = None) -> Any:
        if (call := self._call(args)).is_infinite and not call.free:
            return rounded(call, parent.precision() if hasattr(parent, "precision") else 53)
        if (value := value_of(call)).holds(type(call)):
            raise ValueError(f"{self.name()} has no value at {args}")
        return parent(to_value(value)) if parent else to_value(value)

    def _print_latex_(self, *args: Any) -> str:
        return typeset(self._call(args))

    def _sympy_(self, *args: Any) -> Any:
        return to_sage(unfolded(self._call(args), "sympy"))._sympy_()


class DefinedFunction(OwnFunction):
    """The function of one definition. Sage tells functions of one name apart only by their classes."""

    def __init__(self, definition: Defined) -> None:
        self.definition = definition
        BuiltinFunction.__init__(self, definition.data, nargs=0, evalf_params_first=False)

    def _call(self, args: tuple[Any, ...]) -> Call:
        if len(args) != 1:
            raise TypeError(f"{self.name()} takes one argument")
        return cast(Call, self.definition.at(term_of(args[0])))

    def _sympy_(self, *args: Any) -> Any:
        return function(self.name())(*args)._sympy_()


#: Sage never frees a symbolic function, and two for one definition would compare as different.
_DEFINED: dict[Defined, Any] = {}


def defined_function(definition: Defined) -> Any:
    if definition not in _DEFINED:
        _DEFINED[definition] = type(definition.data, (DefinedFunction,), {})(definition)
    return _DEFINED[definition]


def restore_function(name: str) -> Any:
    """Return a symbolic function. Stored pickles name this function."""
    return _SYMBOLIC[name] if name in _SYMBOLIC else OwnFunction(name)


def to_sage(term: Term | Equation) -> Any:
    if isinstance(term, Equation):
        left, right = to_sage(term.left), to_sage(term.right)
        return _RELATIONS.get(term.sign, operator.eq)(left, right)
    known: dict[Term, Any] = {}

    def visit(part: Term | tuple[Term, ...]) -> Any:
        if isinstance(part, tuple):
            return tuple(map(visit, part))
        if (found := known.get(part)) is None:
            args = part.operands if isinstance(part, Call) else part.args
            found = known[part] = SR(_expression(part, [*map(visit, args)]))
        return found

    return visit(unranged(term))


def to_value(term: Term) -> Any:
    """Return a rational number as such, and any other term as an expression."""
    expr = to_sage(term)
    return QQ(expr) if expr.is_numeric() and expr.pyobject() in QQ else expr


def rounded(term: Term, bits: int, settle: Settler = settled) -> Any:
    """Return a constant as a floating-point number, from a ball with more bits."""
    ball = enclosure(term, bits + 5, settle)
    real, imaginary = (0 if z.contains_zero() else z.mid() for z in (ball.real(), ball.imag()))
    return ComplexField(bits)(real, imaginary) if imaginary else RealField(bits)(real)


def to_text(line: Line) -> str:
    def text(part: str | Term | Equation) -> str:
        if isinstance(part, Equation):
            return f"{text(part.left)} {part.sign} {text(part.right)}"
        return part if isinstance(part, str) else str(to_sage(part))

    return "".join(map(text, line))


def _expression(term: Term, args: list[Any]) -> Any:
    if isinstance(term, Number | Symbol):
        return to_rational(term.value) if isinstance(term, Number) else SR.symbol(term.data)
    if isinstance(term, Add):
        return args[0].add(*args[1:])
    if isinstance(term, Mul):
        return args[-1].mul(*args[-2::-1])
    if isinstance(term, Pow):
        return _power(term, *args)
    if isinstance(term, Iteration):
        held = symbolic_sum if isinstance(term, Sum) else symbolic_product
        return held(args[0], SR.symbol(term.index), *args[1:])
    if isinstance(term, Root):
        return complex_root_of(to_sage(polynomial_of(term, "x")), ZZ(term.data[1]))
    if isinstance(term, Defined):
        return defined_function(term.at(Number(term.first)))(*args, hold=True)
    if isinstance(term, Unknown):
        head: Any = term.source or function(term.data)
        return head(*args)
    if not isinstance(term, Call):
        return getattr(sage.all, str(term.data))
    # Sage takes binomial(n - 1, n) for 0, refuses two fractions, and expands binomial(n, 2).
    is_held = _is_pole(term)
    if isinstance(term, Binomial):
        is_held = (bottom := term.args[1].integer) is None or bottom > 1 and bool(term.free)
    # A term has such a call only where its value would be long.
    is_held |= any((z.integer or 0) > _LARGEST_FOLDED for z in term.args) and not term.free
    return restore_function(term.data)(*args, **({"hold": True} if is_held else {}))


def _is_pole(term: Term) -> bool:
    return isinstance(term, Gamma) and (z := term.argument.integer) is not None and z <= 0


def _power(term: Pow, base: Any, exponent: Any) -> Any:
    inner, e = term.args
    if inner == E:
        # The radicals that Sage has for other roots of unity are long.
        return exp(exponent, hold=(r := half_turns(e)) is not None and 6 % r.q != 0)
    if _is_pole(inner) and (e.integer or 0) < 0:
        return 0
    crosses_cut = e.integer is None and any(
        isinstance(f, Pow) and f.args[1].free for f in factors(inner)
    )
    return base.power(exponent, hold=crosses_cut or inner.rational == 0)
