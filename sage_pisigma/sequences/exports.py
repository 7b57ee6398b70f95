"""Expressions in the syntax of Mathematica, Maple and SymPy."""

from __future__ import annotations

import operator
import re
from typing import Any

from sage.all import SR, I, pi
from sage.symbolic.operators import add_vararg, mul_vararg

from .functions import harmonic_sum
from .syntax import as_integer, as_rational, fresh_symbol, name_of, subexpressions

_NAMES = {
    "mathematica": {
        **{
            name: name.capitalize()
            for name in "factorial gamma binomial floor exp log sin cos tan sinh cosh".split()
        },
        "ceil": "Ceiling",
        "harmonic_number": "HarmonicNumber",
        "q_binomial": "QBinomial",
    },
    "maple": {
        **{
            name: name
            for name in "factorial binomial floor ceil exp log sin cos tan sinh cosh".split()
        },
        "gamma": "GAMMA",
        "harmonic_number": "harmonic",
        "q_binomial": "QDifferenceEquations:-QBinomial",
    },
}


def unfolded(expr: Any, names: tuple[str, ...]) -> Any:
    """Write some of the functions of this package as held sums and products."""
    from sage.functions.other import symbolic_product, symbolic_sum

    if not any(name_of(part) in names for part in subexpressions(expr)):
        return expr
    args, name = [unfolded(operand, names) for operand in expr.operands()], name_of(expr)
    if name not in names:
        return expr.operator()(*args)
    index = fresh_symbol("i" * len(args), {str(v) for arg in args for v in arg.variables()})
    if name == "harmonic_sum":
        first, *rest, limit = args
        inner = unfolded(harmonic_sum(*rest, index), names) if rest else 1
        return symbolic_sum(
            (-1 if first < 0 else 1) ** index / index ** abs(first) * inner, index, 1, limit
        )
    if name == "q_pochhammer":
        return symbolic_product(1 - args[1] * args[2] ** index, index, 0, args[0] - 1)
    n, k, q = args
    return symbolic_product((1 - q ** (n - index + 1)) / (1 - q**index), index, 1, k)


def to_sympy(expr: Any) -> Any:
    """Return the expression in SymPy, with held sums and products."""
    import sympy

    expr = unfolded(SR(expr), ("harmonic_sum", "q_pochhammer", "q_binomial"))
    if not any(
        name_of(part) in ("sum", "product", "harmonic_number") for part in subexpressions(expr)
    ):
        return expr._sympy_()
    args, name, function = (
        [to_sympy(operand) for operand in expr.operands()],
        name_of(expr),
        expr.operator(),
    )
    if name in ("sum", "product"):
        return (sympy.Sum if name == "sum" else sympy.Product)(args[0], tuple(args[1:]))
    known = {add_vararg: sympy.Add, mul_vararg: sympy.Mul, operator.pow: sympy.Pow}
    return (
        known.get(function)
        or getattr(
            sympy, {"harmonic_number": "harmonic", "ceil": "ceiling"}.get(name or "", name or "")
        )
    )(*args)


def export(expr: Any, system: str) -> str:
    """Return the expression as text for ``'mathematica'`` or ``'maple'``."""
    if system not in _NAMES:
        raise ValueError(f"the system must be 'mathematica' or 'maple', not {system!r}")
    return _text(unfolded(SR(expr), ("harmonic_sum",)), system)


def _enclosed(expr: Any, system: str, inside_product: bool = False) -> str:
    text = _text(expr, system)
    is_plain = re.fullmatch(r"\w+", text) or (name_of(expr) is not None)
    return text if is_plain or (inside_product and expr.operator() is operator.pow) else f"({text})"


def _text(expr: Any, system: str) -> str:
    function, operands, name = expr.operator(), expr.operands(), name_of(expr)
    is_maple = system == "maple"
    if function is None:
        if expr.is_numeric() and as_rational(expr) is None:
            return f"{expr.real()} + {expr.imag()}*{I}"
        # In Mathematica, an underscore makes a pattern.
        return (
            "Pi"
            if expr.is_trivially_equal(pi)
            else str(expr)
            if is_maple
            else str(expr).replace("_", "$")
        )
    if function is add_vararg:
        return " + ".join(_text(operand, system) for operand in operands)
    if function is mul_vararg:
        return "*".join(_enclosed(operand, system, True) for operand in operands)
    if function is operator.pow:
        return "^".join(_enclosed(operand, system) for operand in operands)
    args = [_text(operand, system) for operand in operands]
    if name in ("sum", "product"):
        term, index, low, high = args
        head = name.capitalize()
        return (
            f"{head}({term}, {index} = {low} .. {high})"
            if is_maple
            else f"{head}[{term}, {{{index}, {low}, {high}}}]"
        )
    if name == "complex_root_of":
        # The systems number roots differently, so an approximation selects the root.
        near, variable = expr.n(60), str(operands[0].variables()[0])
        point = f"{near.real().str(no_sci=2)} + {near.imag().str(no_sci=2)}*I"
        return (
            f"RootOf({args[0]}, {variable}, {point})"
            if is_maple
            else f"Root[{{Function[{variable}, {args[0]}], {point}}}]"
        )
    if name == "q_pochhammer":
        head, args = (
            "QDifferenceEquations:-QPochhammer" if is_maple else "QPochhammer",
            [*args[1:], args[0]],
        )
    elif name in _NAMES[system]:
        head = _NAMES[system][name]
        args = args[:1] if name == "harmonic_number" and as_integer(operands[1]) == 1 else args
    else:
        raise NotImplementedError(f"{expr} has no translation to {system}")
    return f"{head}({', '.join(args)})" if is_maple else f"{head}[{', '.join(args)}]"


class Exportable:
    """What results with an ``expression()`` and values have in common."""

    expression: Any
    valid_from: Any
    __call__: Any

    def _sympy_(self) -> Any:
        return to_sympy(self.expression())

    def export(self, system: str) -> str:
        """
        Return :meth:`expression` in the syntax of ``'mathematica'`` or ``'maple'``.

        EXAMPLES::

            sage: from sage_pisigma import solve_recurrence
            sage: result = solve_recurrence('y(n+1) = (n+1) y(n) + 1, y(0) = 1')
            sage: result.export('mathematica')
            'Factorial[n]*Sum[Factorial[k]^(-1), {k, 0, n}]'
            sage: result.export('maple')
            'factorial(n)*Sum(factorial(k)^(-1), k = 0 .. n)'
            sage: result._sympy_()
            factorial(n)*Sum(1/factorial(k), (k, 0, n))
        """
        return export(self.expression(), system)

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
