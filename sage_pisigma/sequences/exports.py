"""Expressions in the syntax of Mathematica, Maple and SymPy."""

from __future__ import annotations

import operator
import re
from collections.abc import Callable
from typing import Any

from sage.all import AA, QQ, SR, max_symbolic
from sage.functions.other import symbolic_product, symbolic_sum

from .layout import Quotient, gaussian_parts, is_compound, is_held, quotient, signed_sum
from .numbers import numeric
from .syntax import as_integer, as_rational, fresh_symbol, name_of, subexpressions

_ELEMENTARY = "factorial binomial floor abs exp log sin cos tan sinh cosh".split()

#: The names of functions and constants, in Mathematica and in Maple.
_NAMES = {
    **{name: (name.capitalize(), name) for name in _ELEMENTARY},
    "ceil": ("Ceiling", "ceil"),
    "gamma": ("Gamma", "GAMMA"),
    "min": ("Min", "min"),
    "max": ("Max", "max"),
    "sqrt": ("Sqrt", "sqrt"),
    "sum": ("Sum", "Sum"),
    "product": ("Product", "Product"),
    "harmonic_number": ("HarmonicNumber", "harmonic"),
    "q_binomial": ("QBinomial", "QDifferenceEquations:-QBinomial"),
    "q_pochhammer": ("QPochhammer", "QDifferenceEquations:-QPochhammer"),
    "pi": ("Pi", "Pi"),
    "euler_gamma": ("EulerGamma", "gamma"),
    "catalan": ("Catalan", "Catalan"),
    "golden_ratio": ("GoldenRatio", "((1 + sqrt(5))/2)"),
}

#: Names that the systems would not read as unknowns.
_RESERVED = (
    {
        *"E I N D Degree Glaisher Khinchin Infinity ComplexInfinity Indeterminate".split(),
        *"True False Null Function Root".split(),
        *(names[0] for names in _NAMES.values()),
    },
    {
        *"I D Digits Order FAIL true false infinity undefined RootOf _Z and assuming break by".split(),
        *"catch description do done elif else end error export fi finally for from global if".split(),
        *"implies in intersect local minus mod module next not od option options or proc quit".split(),
        *"read return save stop subset then to try union until use uses while xor".split(),
        *(names[1] for names in _NAMES.values()),
    },
)

#: An index that stands for all large ones, in limits that are monotone.
_FAR = 10**9


def _rewritten(expr: Any, names: tuple[str, ...], rewrite: Callable[..., Any]) -> Any:
    """Replace the calls of some functions, from the inside out."""
    if not any(name_of(part) in names for part in subexpressions(expr)):
        return expr
    args = [_rewritten(operand, names, rewrite) for operand in expr.operands()]
    return rewrite(name_of(expr), args) if name_of(expr) in names else expr.operator()(*args)


def unfolded(name: str, args: list[Any]) -> Any:
    """Return a call of one of the functions of this package as a held sum or product."""
    args = [SR(arg) for arg in args]
    taken = {str(v) for arg in args for v in arg.variables()}
    index = fresh_symbol(f"i{len(args) - 1}" if name == "harmonic_sum" else "i", taken)
    if name == "harmonic_sum":
        first, *rest, limit = args
        inner = unfolded(name, [*rest, index]) if rest else 1
        sign = (-1) ** index if first < 0 else 1
        return symbolic_sum(sign / index ** abs(first) * inner, index, 1, limit)
    if name == "q_pochhammer":
        return symbolic_product(1 - args[1] * args[2] ** index, index, 0, args[0] - 1)
    n, k, q = args
    return symbolic_product((1 - q ** (n - index + 1)) / (1 - q**index), index, 1, k)


def _clamped(expr: Any, corners: list[dict[Any, Any]]) -> Any:
    """
    Keep upper limits from falling more than 1 below lower ones, at these extreme values of the indices.

    Such a sum is empty here, but Maple and SymPy take it for the negative of the terms between.
    """
    if not any(map(is_held, subexpressions(expr))):
        return expr
    if not is_held(expr):
        return expr.operator()(*(_clamped(operand, corners) for operand in expr.operands()))
    term, index, low, high = expr.operands()
    inner, is_reversed = [], False
    for corner in corners:
        ends = [low.subs(corner), high.subs(corner)]
        count = as_rational(ends[1] - ends[0] + 1)
        is_reversed |= count is not None and count < 0
        # A range that is empty here is entered at its lower limit somewhere else.
        inner += [{**corner, index: end} for end in ends[: 2 if count is None or count > 0 else 1]]
    needed = ({v: value for v, value in corner.items() if term.has(v)} for corner in inner)
    term = _clamped(term, list({str(corner): corner for corner in needed}.values()))
    return expr.operator()(term, index, low, max_symbolic(high, low - 1) if is_reversed else high)


def _with_empty_ranges(expr: Any, n: Any, start: int) -> Any:
    corners = [{}] if n is None else [{n: SR(i)} for i in (start, start + 1, _FAR)]
    return _clamped(SR(expr), corners)


def to_sympy(expr: Any, n: Any = None, start: int = 0) -> Any:
    """Return the expression in SymPy, with the same values for ``n >= start``."""
    return _with_empty_ranges(expr, n, start)._sympy_()


def export(expr: Any, system: str, n: Any = None, start: int = 0) -> str:
    """Return text for ``'mathematica'`` or ``'maple'``, with the same values for ``n >= start``."""
    if system not in ("mathematica", "maple"):
        raise ValueError(f"the system must be 'mathematica' or 'maple', not {system!r}")
    expr = _with_empty_ranges(expr, n, start) if system == "maple" else SR(expr)
    expr = _rewritten(expr, ("harmonic_sum",), unfolded)
    return _Printer(system, expr).text(expr)


class _Printer:
    """Writes the parts of one expression for one system."""

    def __init__(self, system: str, expr: Any) -> None:
        self.system, self.is_maple = system, system == "maple"
        self._taken = {str(v) for v in expr.variables()}

    def text(self, expr: Any) -> str:
        if expr.is_relational():
            sign = " = " if self.is_maple else " == "
            return sign.join(map(self.text, expr.operands()))
        return signed_sum(expr, self._term)

    def _term(self, term: Quotient) -> str:
        above, below = ("*".join(map(self._factor, part)) for part in (term.above, term.below))
        return above + (f"/({below})" if term.below[1:] else f"/{below}" if below else "")

    def _factor(self, expr: Any) -> str:
        return f"({self.text(expr)})" if is_compound(expr) else self._atom(quotient(expr).above[0])

    def _operand(self, expr: Any) -> str:
        """A base or an exponent."""
        is_power = expr.operator() is operator.pow and not _is_square_root(expr)
        return f"({self.text(expr)})" if is_power else self._factor(expr)

    def _call(self, head: str, *args: str) -> str:
        return f"{head}({', '.join(args)})" if self.is_maple else f"{head}[{', '.join(args)}]"

    def _known(self, name: str | None, expr: Any) -> str:
        if name not in _NAMES:
            raise NotImplementedError(f"{expr} has no translation to {self.system}")
        return _NAMES[name][self.is_maple]

    def _name(self, name: str) -> str:
        if not re.fullmatch(r"[^\W\d]\w*", name):
            raise NotImplementedError(f"the name {name!r} has no translation to {self.system}")
        if name in _RESERVED[self.is_maple]:
            while (name := name + "_") in self._taken:
                pass
        # In Mathematica, an underscore makes a pattern.
        return name if self.is_maple else name.replace("_", "$")

    def _atom(self, expr: Any) -> str:
        function, operands, name = expr.operator(), expr.operands(), name_of(expr)
        if expr.is_symbol():
            return self._name(str(expr))
        if parts := gaussian_parts(expr):
            return "I" if parts[1] else str(parts[0])
        if function is None:
            return self._known(str(expr), expr)
        if _is_square_root(expr):
            return self._call(self._known("sqrt", expr), self.text(operands[0]))
        if function is operator.pow:
            return "^".join(map(self._operand, operands))
        if name == "complex_root_of":
            return self._root(expr)
        args = [self.text(operand) for operand in operands]
        if type(function).__name__ == "NewSymbolicFunction":
            return self._call(self._name(str(name)), *args)
        if is_held(expr):
            term, index, low, high = args
            span = f"{index} = {low} .. {high}" if self.is_maple else f"{{{index}, {low}, {high}}}"
            args = [term, span]
        elif name == "q_pochhammer":
            args = [*args[1:], args[0]]
        elif name == "harmonic_number" and as_integer(operands[1]) == 1:
            args = args[:1]
        return self._call(self._known(name, expr), *args)

    def _root(self, expr: Any) -> str:
        """The systems number complex roots differently, so an approximation selects the root."""
        polynomial, index = expr.operands()
        variable, body = self.text(polynomial.variables()[0]), self.text(polynomial)
        exact, near = polynomial.polynomial(QQ), numeric(expr)
        real, imaginary = (f"{part:.25f}" for part in (near.real(), abs(near.imag())))
        is_real = index < sum(e for _, e in exact.roots(AA))
        point = real if is_real else f"{real} {'-' if near.imag() < 0 else '+'} {imaginary}*I"
        if self.is_maple:
            return f"RootOf({body}, {variable}, {point})"
        function = f"Function[{variable}, {body}]"
        return f"Root[{function}, {index + 1}]" if is_real else f"Root[{{{function}, {point}}}]"


def _is_square_root(expr: Any) -> bool:
    return expr.operator() is operator.pow and as_rational(expr.operands()[1]) == QQ((1, 2))


class Exportable:
    """What results with an ``expression()`` and values have in common."""

    expression: Any
    valid_from: Any
    _variable: Any
    __call__: Any

    def _sympy_(self) -> Any:
        return to_sympy(self.expression(), self._variable(), self.valid_from())

    def export(self, system: str) -> str:
        """
        Return :meth:`expression` in the syntax of ``'mathematica'`` or ``'maple'``.

        A name that the system reserves, such as ``E`` or ``gamma``, gets an underscore at its end.
        For Mathematica, each underscore is written as ``$``.

        EXAMPLES::

            sage: from sage_pisigma import solve_recurrence
            sage: result = solve_recurrence('y(n+1) = (n+1) y(n) + 1, y(0) = 1')
            sage: result.export('mathematica')
            'Factorial[n]*Sum[1/Factorial[k], {k, 0, n}]'
            sage: result.export('maple')
            'factorial(n)*Sum(1/factorial(k), k = 0 .. n)'
            sage: result._sympy_()
            factorial(n)*Sum(1/factorial(k), (k, 0, n))
        """
        return export(self.expression(), system, self._variable(), self.valid_from())

    def plot(self, start: Any = None, stop: Any = None, **options: Any) -> Any:
        """
        Draw the values from ``start`` to ``stop``; by default 21 from :meth:`valid_from` on.

        The other options are those of Sage's ``list_plot``.

        EXAMPLES::

            sage: from sage_pisigma import solve_recurrence
            sage: solve_recurrence('y(n+1) = y(n) + 1/(n+1), y(0) = 0').plot()
            Graphics object consisting of 1 graphics primitive
        """
        from sage.all import RR, list_plot

        start = int(self.valid_from() if start is None else start)
        points = []
        for index in range(start, start + 21 if stop is None else int(stop) + 1):
            value = self(index)
            try:
                points.append((index, RR(value)))
            except TypeError:
                raise ValueError(f"the value {value} at {index} is no real number") from None
        return list_plot(points, **options)
