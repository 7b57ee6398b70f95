"""From SymPy's expressions to terms."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from ..terms.calls import Foreign, Unknown
from ..terms.functions import FUNCTIONS
from ..terms.term import E, Product, Sum, Symbol, Term, add, fresh, multiply, power
from .sage_input import from_sage
from .syntax import Equation, check_depth, iteration

_ARITHMETIC: dict[str, Callable[..., Term]] = {
    "Add": add,
    "Mul": multiply,
    "Pow": power,
    "exp": E.__pow__,
}
_FUNCTIONS = {name: call for call in FUNCTIONS.values() for name in call.names.sympy.split()}


def is_sympy(value: object) -> bool:
    return any(kind.__module__ == "sympy.core.basic" for kind in type(value).__mro__)


def from_sympy(expr: Any) -> Term | Equation:
    symbols = [atom for atom in expr.atoms() if atom.is_Symbol]
    names = {s: s.name for s in symbols if not s.is_Dummy}
    # A dummy differs from every symbol of the same name.
    for dummy in sorted((s for s in symbols if s.is_Dummy), key=lambda s: s.dummy_index):
        names[dummy] = fresh(dummy.name, names.values())

    def term(part: Any, depth: int = 0) -> Term:
        name, depth = type(part).__name__, check_depth(depth) + 1
        if part.is_Symbol:
            return Symbol(names[part])
        if type(part.func).__name__ == "UndefinedFunction":
            return Unknown(name, [term(arg, depth) for arg in part.args])
        if name in ("Sum", "Product"):
            found = term(part.function, depth)
            for index, *ends in part.limits:
                low, high = (term(end, depth) for end in ends)
                found = iteration(Sum if name == "Sum" else Product, found, names[index], low, high)
            return found
        if name == "RootSum":
            (x,), p = part.fun.variables, part.poly
            names.setdefault(x, fresh(x.name, names.values()))
            parts = part.fun.expr, x, p.as_expr().subs(p.gen, x)
            return _FUNCTIONS[name].spelled(name, [term(arg, depth) for arg in parts])
        if name in _ARITHMETIC or name in _FUNCTIONS:
            args: list[Any] = [
                tuple(term(z, depth) for z in arg) if hasattr(arg, "__len__") else term(arg, depth)
                for arg in part.args
            ]
            call = _FUNCTIONS.get(name)
            return call.spelled(name, args) if call else _ARITHMETIC[name](*args)
        try:
            other = from_sage(part._sage_())
        except (AttributeError, NotImplementedError) as error:
            if not part.args:
                raise
            raise NotImplementedError(
                f"{part} has a function of SymPy that is not supported"
            ) from error
        if isinstance(other, Equation):
            raise TypeError(f"{part} is a relation, not a term")
        is_same = isinstance(other, Foreign) and len(other.args) == len(part.args) == 1
        return other.with_args([term(part.args[0], depth)]) if is_same else other

    return Equation(*map(term, expr.args)) if expr.is_Equality else term(expr)  # type: ignore[arg-type]
