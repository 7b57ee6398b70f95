"""
The conditions on parameters under which a formula holds.

Identities are derived for generic parameters. By continuity they hold for all values at which both
the problem and the formula are defined. So the conditions can be read off from the formula.
"""

from __future__ import annotations

import operator
import re
from collections.abc import Iterable, Iterator
from typing import Any

from sage.all import QQ, SR, pi
from sage.symbolic.operators import mul_vararg

from ..algorithms.terms import Term
from ..arithmetic.element import Element
from ..arithmetic.fraction import Fraction, polynomial
from ..arithmetic.ring import factorization
from .evaluation import Evaluator
from .numbers import Numbers
from .ring import SequenceRing
from .syntax import as_rational, name_of, parse, subexpressions
from .writer import Writer, ring_of

#: A condition such as ``-2*m + 1 >= 0``.
_BOUND = re.compile(r"(-)?(?:(\d+)\*)?([^\W\d]\w*)( [-+] \d+)?(?: is an integer)? >= (-?\d+)")


def nonzero(expr: Any, indices: dict[str, str]) -> Iterator[Any]:
    """Yield a condition for each factor that involves a parameter."""
    if expr.operator() is mul_vararg:
        for factor in expr.operands():
            yield from nonzero(factor, indices)
    elif expr.operator() is operator.pow:
        yield from nonzero(expr.operands()[0], indices)
    elif _parameters(expr, indices) and name_of(expr) not in ("gamma", "factorial", "exp"):
        yield f"{expr} != 0{scope}" if (scope := _scope(expr, indices)) else expr != 0


def _parameters(expr: Any, indices: dict[str, str]) -> bool:
    if name_of(expr) == "complex_root_of":
        return False
    if name_of(expr) in ("sum", "product"):
        indices = {**indices, str(expr.operands()[1]): ""}
    return (
        str(expr) not in indices
        if expr.is_symbol()
        else any(_parameters(e, indices) for e in expr.operands())
    )


def _scope(expr: Any, indices: dict[str, str]) -> str:
    scopes = [indices[str(v)] for v in expr.variables() if str(v) in indices]
    return f" for {' and '.join(scopes)}" if scopes else ""


def of_formula(expr: Any, indices: dict[str, str]) -> Iterator[Any]:
    """Yield the conditions for a formula to be defined. ``indices`` describes their ranges."""
    name, operands = name_of(expr), expr.operands()
    if name in ("sum", "product"):
        indices = {**indices, str(operands[1]): f"{operands[1]} >= {operands[2]}"}
    elif expr.operator() is operator.pow:
        base, exponent = operands
        if exponent.subs(dict.fromkeys(exponent.variables(), 10**6)).is_negative():
            yield from nonzero(base, indices)
    elif name in ("gamma", "factorial") and _parameters(expr, indices):
        limit = "nonpositive" if name == "gamma" else "negative"
        yield f"{operands[0]} is no {limit} integer{_scope(expr, indices)}"
    for operand in operands if name != "complex_root_of" else ():
        yield from of_formula(operand, indices)


def guarded_forms(expr: Any, is_nested: bool = False) -> Iterator[tuple[Any, set[str]]]:
    """Yield forms that must not be negative, each with the variables in which continuity needs it."""
    name, operands = name_of(expr), expr.operands()
    if name not in ("sum", "product"):
        for operand in operands:
            yield from guarded_forms(operand, is_nested)
        if name in ("binomial", "q_binomial"):
            yield operands[0], _names(operands[1])
        return
    term, index, low, high = operands
    length = (high - low + 1).expand()
    for form, guard in guarded_forms(term, True):
        if guard := guard - {str(index)}:
            for limit in (low, high) if form.has(index) else (low,):
                yield form.subs({index: limit}).expand(), guard | _names(length)
    # The closed form of a definite sum starts with its first term.
    is_definite = not _names(length).isdisjoint(_names(term))
    yield length - int(is_nested and is_definite), _names(length)


def _names(expr: Any) -> set[str]:
    return set(map(str, expr.variables()))


def of_lengths(expr: Any, n: Any, index: int | None = None) -> list[str]:
    """State what is assumed of parameters in the lengths of sums and products, at `n` or an index."""
    ranges = (e.operands()[2:] for e in subexpressions(expr) if name_of(e) in ("sum", "product"))
    in_lengths = {name for low, high in ranges for name in _names((high - low).expand())}
    integers = in_lengths & parse(expr).free - {str(n)}
    return [f"{name} is an integer" for name in integers] + [
        f"{form if index is None else form.subs({n: index})} >= 0"
        for form, guard in (guarded_forms(expr) if integers else ())
        if guard & integers and _names(form) & integers and _names(form) <= {str(n), *integers}
    ]


def of_binomials(expr: Any, n: Any, start: int, scope: str = "") -> list[str]:
    """
    Keep the binomial coefficients of a problem away from where they jump.

    That is at a negative integer above, if a parameter moves the lower argument.
    """

    def tops(part: Any, moving: set[str]) -> Iterator[Any]:
        name, operands = name_of(part), part.operands()
        if name in ("sum", "product"):
            term, index, *ends = operands
            is_moving = any(_names(end) & moving for end in ends)
            inner = moving | {str(index)} if is_moving else moving - {str(index)}
            yield from (top.subs({index: end}) for top in tops(term, inner) for end in ends)
            return
        if name in ("binomial", "q_binomial") and _names(operands[1]) & moving:
            yield operands[0]
        yield from (top for operand in operands for top in tops(operand, moving))

    def is_natural(form: Any) -> bool:
        ends = form.subs({n: start}), form.subs({n: n + 1}) - form
        return all((c := as_rational(end.expand())) is not None and c >= 0 for end in ends)

    parameters = set(parse(expr).free) - {str(n)}
    return [
        f"{form} is no negative integer{scope if form.has(n) else ''}"
        for form in (top.expand() for top in (tops(expr, parameters) if parameters else ()))
        if form.variables() and not is_natural(form)
    ]


def check_consistent(stated: Iterable[Any], expr: Any) -> None:
    """Refuse a result whose bounds on one parameter contradict each other."""
    bounds: dict[tuple[str, int], list[Any]] = {}
    for match in filter(None, (_BOUND.fullmatch(str(c)) for c in stated)):
        minus, factor, name, offset, least = match.groups()
        bound = QQ((int(least) - int((offset or "0").replace(" ", "")), int(factor or 1)))
        bounds.setdefault((name, -1 if minus else 1), []).append(bound.ceil())
    for name, sign in bounds:
        if (name, -sign) in bounds and max(bounds[name, 1]) + max(bounds[name, -1]) > 0:
            raise NotImplementedError(
                f"no formula was found for {expr}, for its sums are empty at some values of {name}"
            )


def mentions(condition: Any, symbol: Any) -> bool:
    return str(symbol) in re.findall(r"\w+", str(condition))


def of_numerator(evaluator: Evaluator, c: Element) -> list[Any]:
    """Return the conditions for a constant not to vanish."""
    assert isinstance(c, Fraction)
    factors = (evaluator.write(polynomial(c.ring, p)) for p, _ in factorization(c.num)[1])
    return [condition for factor in factors for condition in nonzero(factor, {})]


def atoms_in(numbers: Numbers, terms: Iterable[Term]) -> list[Any]:
    """Return the atoms that occur in some terms."""
    pending, found = list(terms), {}
    for term in pending:
        ring = ring_of(term)
        elements = [g for product, _, f in term for g in (f, product.ratio)]
        elements += [floor.image(1) for floor in ring.tower.floors]
        found.update({str(atom): atom for f in elements for atom in numbers.atoms_of(f)})
        pending += [s.summand for s in term.sums()]
    return list(found.values())


def of_independence(atoms: Iterable[Any]) -> list[str]:
    """State the assumption about constants that are no plain symbols."""
    names = [str(SR(pi)) if str(atom) == "sqrt(pi)" else str(atom) for atom in atoms]
    if all(name.isidentifier() and name not in ("pi", "e") for name in names):
        return []
    listed = ", ".join(sorted(names))
    return [
        f"{listed} "
        + (
            "are taken to be algebraically independent"
            if names[1:]
            else "is taken to be transcendental"
        )
    ]


def is_of_independence(condition: Any) -> bool:
    return " taken to be " in str(condition)


def of_rings(numbers: Numbers, rings: Iterable[SequenceRing], n: Any, period: int) -> Iterator[str]:
    """Yield the non-vanishing that was assumed because the last zero cannot be bounded."""
    index = n if period == 1 else SR.symbol(f"{n}_")
    for ring in rings:
        for p, start in ring.zeros.assumed.items():
            expr = Writer(numbers, {str(index), *map(str, numbers.atoms)}).element(ring, p, index)
            yield f"{expr} != 0 for {index} >= {start}"


def unique(conditions: Iterable[Any]) -> list[Any]:
    return [c for _, c in sorted({str(c): c for c in conditions}.items())]
