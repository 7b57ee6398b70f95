"""
Sums whose length depends on a parameter `m`.

If its summand depends on outer variables, such a sum has no values that could be compared. So it is
replaced before all else: by its closed form as a sequence in `m`, for generic outer variables. That
holds at integers by continuity. Other such sums are constants until the answer is known.
"""

from __future__ import annotations

import operator
from typing import Any

from sage.all import QQ, function

from ..recurrences.equation import Recurrence
from ..recurrences.solve import solve
from ..sequences import syntax
from ..sequences.conditions import guarded_forms
from ..sequences.evaluation import UndefinedError
from .definite_sum import DefiniteSum
from .session import Session
from .substitution import ClosedSums

#: The index and the limits of the sums and products around an expression, from the outside in.
Ranges = tuple[tuple[Any, Any, Any], ...]

_BINOMIALS = ("binomial", "q_binomial")


def without_parameter_limits(session: Session, expr: Any, n: Any) -> tuple[Any, list[str]]:
    """Return an expression with these sums replaced where possible, and the conditions for that."""
    stated: list[str] = []

    def visit(part: Any, ranges: Ranges) -> Any:
        name, operands = syntax.name_of(part), part.operands()
        if not any(syntax.name_of(e) == "sum" for e in syntax.subexpressions(part)):
            return part
        if name not in ("sum", "product"):
            return part.operator()(*(visit(operand, ranges) for operand in operands))
        term, *own = operands
        part = part.operator()(visit(term, (*ranges, (own[0], own[1], own[2]))), *own)
        outer = {str(n), *(str(index) for index, _, _ in ranges)}
        in_length = (own[2] - own[1]).expand().variables()
        if name == "product" or len(in_length) != 1 or str(in_length[0]) in outer:
            return part
        m, node = in_length[0], syntax.parse(part)
        total = DefiniteSum.of(node, {}, m)
        if node.free.isdisjoint(outer) or not total.is_proper():
            return part
        try:
            found = session.evaluation(total)
        except (UndefinedError, NotImplementedError):
            return part
        if not found or _has_such_sum(found.expression, outer, m):
            return part
        moved = (syntax.substituted(e, {str(m): m + found.start}) for e in (part, found.expression))
        if not all(_is_continuous(e, {*outer, str(m)}, ranges, (n, m)) for e in moved):
            return part
        stated.append(f"{m} is an integer >= {found.start}")
        return found.expression

    return (visit(expr, ()) if session.parameters else expr), stated


def with_closed_constants(expr: Any, n: Any) -> tuple[Any, list[str]]:
    """Replace the sums that are free of `n` by simpler forms in the parameter of their length."""
    stated: list[str] = []

    def visit(part: Any) -> Any:
        if not _depth(part):
            return part
        if syntax.name_of(part) not in ("sum", "product"):
            return part.operator()(*map(visit, part.operands()))
        low, high = part.operands()[2:]
        if part.has(n) or len(in_length := (high - low).expand().variables()) != 1:
            return part
        m, node = in_length[0], syntax.parse(part)
        session = Session.of(node, m)
        given = Recurrence(function("y")(m), {0: syntax.number(1)}, node)
        try:
            found = solve(given, {}, definite=ClosedSums(session))
        except (UndefinedError, NotImplementedError):
            return part
        if _depth(found.expression()) >= _depth(part):
            return part
        stated.extend([f"{m} is an integer", f"{m - found.valid_from()} >= 0", *found.conditions()])
        return found.expression()

    return (visit(expr) if syntax.parse(expr).free - {str(n)} else expr), stated


def _depth(expr: Any) -> int:
    """How deeply held sums and products nest."""
    own = syntax.name_of(expr) in ("sum", "product")
    return own + max(map(_depth, expr.operands()), default=0)


def _has_such_sum(expr: Any, outer: set[str], m: Any) -> bool:
    sums = (part for part in syntax.parse(expr).walk() if part.kind == "sum")
    return any(
        str(m) in part.args[2].free and (part.args[0].free - {part.data}) & outer for part in sums
    )


def _is_continuous(expr: Any, outer: set[str], ranges: Ranges, naturals: tuple[Any, Any]) -> bool:
    """Whether the forms that matter are evidently not negative, at each corner of the ranges."""
    forms = [form for form, guard in guarded_forms(expr) if guard & outer]
    # At a pole of a factorial, a term that is 0 for generic m need not be so for integers.
    for part in syntax.subexpressions(expr):
        name, operands = syntax.name_of(part), part.operands()
        if outer.isdisjoint(map(str, part.variables())):
            continue
        if name in ("product", "q_pochhammer"):
            return False
        if name in ("factorial", "gamma"):
            forms.append(operands[0] - int(name == "gamma"))
        elif part.operator() is operator.pow and syntax.name_of(operands[0]) in _BINOMIALS:
            top, bottom = operands[0].operands()[:2]
            forms += [] if (syntax.as_integer(operands[1]) or 0) > 0 else [top - bottom, bottom]
    for index, low, high in reversed(ranges):
        forms = [form.subs({index: end}).expand() for form in forms for end in (low, high)]
    names = [*map(str, naturals)]
    try:
        return all(
            c >= 0
            for form in forms
            if set(names).issuperset(map(str, form.variables()))
            for c in form.polynomial(ring=QQ[tuple(names)]).coefficients()
        )
    except (TypeError, ValueError):
        return False
