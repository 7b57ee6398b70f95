"""From SymPy to Sage, with the sums, products and functions that Sage itself does not convert."""

from __future__ import annotations

from typing import Any

import sympy
from sage.all import SR, harmonic_number, max_symbolic, min_symbolic
from sage.functions.other import symbolic_product, symbolic_sum

from .syntax import fresh_symbol, substituted
from .text.meaning import double_factorial

_ITERATED = {sympy.Sum: symbolic_sum, sympy.Product: symbolic_product}
_FUNCTIONS = {
    sympy.harmonic: harmonic_number,
    sympy.factorial2: double_factorial,
    sympy.Max: max_symbolic,
    sympy.Min: min_symbolic,
}


def from_sympy(expr: Any) -> Any:
    """Return a SymPy expression or equation as one of Sage."""
    taken = {s.name for s in expr.atoms(sympy.Symbol) if not s.is_Dummy}
    names = {}
    # A dummy differs from every symbol of the same name.
    for dummy in sorted(expr.atoms(sympy.Dummy), key=lambda d: d.dummy_index):
        names[dummy] = sympy.Symbol(str(fresh_symbol(dummy.name, taken)))
        taken.add(names[dummy].name)
    return _converted(expr.xreplace(names))


def _converted(expr: Any) -> Any:
    if expr.func in _ITERATED:
        result = _converted(expr.function)
        for limits in expr.limits:
            result = _ITERATED[expr.func](result, *map(_converted, limits))
        return result
    if expr.func in _FUNCTIONS:
        return _FUNCTIONS[expr.func](*(SR(_converted(arg)) for arg in expr.args))
    try:
        if not expr.has(*_ITERATED, *_FUNCTIONS):
            return expr._sage_()
        places = sympy.symbols(f"pisigma_place:{len(expr.args)}")
        outline = expr.func(*places)._sage_()
    except (AttributeError, NotImplementedError):
        raise NotImplementedError(f"{expr} has a function of SymPy that is not supported") from None
    return substituted(outline, {p.name: _converted(arg) for p, arg in zip(places, expr.args)})
