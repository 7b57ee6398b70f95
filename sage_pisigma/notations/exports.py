"""Terms in the syntax of Mathematica, Maple and FORM, and with the conventions of SymPy."""

from __future__ import annotations

import re
from dataclasses import replace
from functools import lru_cache

from sage.all import ComplexField

from ..terms.algebraic import Root
from ..terms.calls import Call, Foreign, Unknown
from ..terms.closures import unranged
from ..terms.conditions import nonnegative
from ..terms.defined import Defined
from ..terms.functions import FUNCTIONS
from ..terms.functions.maximum import Maximum
from ..terms.functions.root_sum import RootSum
from ..terms.inequalities import is_linear
from ..terms.printing import Printer, polynomial_of, show
from ..terms.regions import Region
from ..terms.term import Constant, Infinity, Iteration, Symbol, Term, fresh
from .form import FormPrinter
from .syntax import Equation

#: The constants in Mathematica and in Maple.
_CONSTANTS = {
    "pi": ("Pi", "Pi"),
    "e": ("Exp[1]", "exp(1)"),
    "euler_gamma": ("EulerGamma", "(-Psi(1))"),
    "catalan": ("Catalan", "Catalan"),
    "Infinity": ("Infinity", "infinity"),
}

#: Names that the systems would not read as unknowns, beside those of functions and constants.
_RESERVED = {
    "mathematica": """E I N D Degree Glaisher Khinchin Infinity ComplexInfinity Indeterminate True
        False Null Function Root Sum Product Sqrt Exp GoldenRatio""",
    "maple": """I D Digits Order FAIL true false infinity undefined RootOf _Z and assuming break by
        catch description do done elif else end error export fi finally for from global if implies in
        intersect local minus mod module next not od option options or proc quit read return save stop
        gamma Psi subset then to try union until use uses while xor Sum Product sqrt exp""",
}


@lru_cache(maxsize=len(_RESERVED))
def _reserved(system: str) -> set[str]:
    known = [getattr(call.names, system) for call in FUNCTIONS.values()]
    known += [names[system == "maple"] for names in _CONSTANTS.values()]
    return {*_RESERVED[system].split(), *(re.split(r"\W", t)[0] for t in known)}


def is_reserved(name: str) -> bool:
    return any(name in _reserved(system) for system in _RESERVED)


def unfolded(term: Term, system: str) -> Term:
    """Write the functions that a system lacks as sums and products."""
    term = term.mapped(lambda arg: unfolded(arg, system)) if term.holds(Call) else term
    if isinstance(term, RootSum):
        return term.inside(lambda part: unfolded(part, system))
    if not isinstance(term, Call) or isinstance(term, Unknown | Defined):
        return term
    if not term.names.is_new if system == "sympy" else getattr(term.names, system):
        return term
    if term.is_sequence:
        return Unknown(term.data, term.args)
    if isinstance(found := term.iteration(), Iteration):
        found = found.renamed(fresh(f"i{len(term.args) - 1}", found.free))
    return unfolded(found, system)


def _clamped(term: Term, region: Region) -> Term:
    """
    Keep upper limits from falling more than 1 below lower ones.

    Such a sum is empty here, but Maple and SymPy take it for the negative of the terms between.
    """
    if not isinstance(term, Iteration):
        return term.mapped(lambda arg: _clamped(arg, region)) if term.depth else term
    node, inner = region.entered(term)
    is_open = is_linear(node.length, region.names) and region.since(nonnegative(node.length)) != 0
    node = node.of(_clamped(node.body, inner))
    return node.over(node.low, Maximum(node.high, node.low - 1)) if is_open else node


def translated(formula: Term | Equation, system: str, n: str, start: int) -> Term | Equation:
    """Return a formula that has the same values in another system, for ``n >= start``."""

    def side(term: Term) -> Term:
        region = Region(n, facts=(Symbol(n) - start,))
        term = unranged(term)
        return unfolded(term if system == "mathematica" else _clamped(term, region), system)

    if isinstance(formula, Equation):
        return replace(formula, left=side(formula.left), right=side(formula.right))
    return side(formula)


def export(formula: Term | Equation, system: str, n: str = "n", start: int = 0) -> str:
    """Return text for another system, with the same values for ``n >= start``."""
    if system == "form":
        # FORM has no equations, only expressions that are to vanish.
        term = formula.left - formula.right if isinstance(formula, Equation) else formula
        return FormPrinter().text(unranged(term))
    if system not in _RESERVED:
        raise ValueError(f"the system must be 'mathematica', 'maple' or 'form', not {system!r}")
    found = translated(formula, system, n, start)
    sides = [found.left, found.right] if isinstance(found, Equation) else [found]
    printer = _Exporter(system, {str(part.data) for side in sides for part in side.walk()})
    return (" = " if system == "maple" else " == ").join(map(printer.text, sides))


def commented(text: str, remark: str, system: str) -> str:
    """Return an exported formula with a comment at its end, after which a statement can go on."""
    return f"{text}\n* {remark}\n" if system == "form" else f"{text} (* {remark} *)"


class _Exporter(Printer):
    def __init__(self, system: str, taken: set[str]) -> None:
        self.system, self.is_maple, self._taken = system, system == "maple", taken

    def call(self, name: str, *args: str) -> str:
        """One of the functions that Mathematica spells with a capital letter."""
        return self._applied(name if self.is_maple else name.capitalize(), *args)

    def _applied(self, head: str, *args: str) -> str:
        return f"{head}({', '.join(args)})" if self.is_maple else f"{head}[{', '.join(args)}]"

    def _name(self, name: str) -> str:
        if not re.fullmatch(r"[^\W\d]\w*", name):
            raise NotImplementedError(f"the name {name!r} has no translation to {self.system}")
        if name in _reserved(self.system):
            while (name := name + "_") in self._taken:
                pass
        # In Mathematica, an underscore makes a pattern.
        return name if self.is_maple else name.replace("_", "$")

    def atom(self, term: Term) -> str:
        if isinstance(term, Foreign) or isinstance(term, Constant) and term.data not in _CONSTANTS:
            raise NotImplementedError(f"{show(term)} has no translation to {self.system}")
        if isinstance(term, Symbol | Constant | Infinity):
            name, is_symbol = str(term.data), isinstance(term, Symbol)
            return self._name(name) if is_symbol else _CONSTANTS[name][self.is_maple]
        if isinstance(term, Root):
            return self._root(term)
        args = [*map(self.operand, term.operands if isinstance(term, Call) else term.args)]
        if isinstance(term, Iteration):
            (body, low, high), k = args, self._name(term.index)
            span = f"{k} = {low} .. {high}" if self.is_maple else f"{{{k}, {low}, {high}}}"
            return self._applied(term.name.capitalize(), body, span)
        assert isinstance(term, Call)
        if isinstance(term, Unknown | Defined):
            return self._applied(self._name(term.data), *args)
        return str(getattr(term.names, self.system)).format(*args, all=", ".join(args))

    def _root(self, root: Root) -> str:
        """The systems number complex roots differently, so an approximation selects the root."""
        body, near = self.text(polynomial_of(root, "x")), ComplexField(200)(root.value)
        real, imaginary = (f"{part:.25f}" for part in (near.real(), abs(near.imag())))
        is_real = not root.value.imag()
        point = real if is_real else f"{real} {'-' if near.imag() < 0 else '+'} {imaginary}*I"
        if self.is_maple:
            return f"RootOf({body}, x, {point})"
        function = f"Function[x, {body}]"
        return (
            f"Root[{function}, {root.data[1] + 1}]" if is_real else f"Root[{{{function}, {point}}}]"
        )
