"""Completing a telescoping equation to a relation for the sum, and checking that against values."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING, Any

from ..arithmetic.fraction import rational
from ..sequences import conditions, syntax
from ..sequences.closed_forms import lowest_valid
from ..sequences.evaluation import Evaluator, UndefinedError, with_numbers
from ..sequences.syntax import Node
from . import boundaries
from .boundaries import Geometry
from .definite_sum import DefiniteSum, NoClosedFormError, Relation

if TYPE_CHECKING:
    from .session import Session

#: How many more values than the period a relation is checked at.
_EXTRA_CHECKS = 2
#: Boundary terms with sums must have values this far past the start: a factor 0 can hide a pole.
_MARGIN = 3


class PoleInRangeError(UndefinedError):
    """The sum with the key ``key`` is undefined for infinitely many `n`."""

    key = ""


def completed(
    session: Session, relation: Relation, geometry: Geometry
) -> tuple[Relation, bool] | None:
    """
    Return a relation with its right side, and whether that holds definite sums.

    Return ``None`` if the limits that the relation takes do not exist.
    """
    total, held = relation.total, None
    geometry, period = replace(geometry, start=session.regular_from(total)), geometry.period(total)
    _check_poles(total, geometry)
    for offset in boundaries.offsets(relation, geometry):
        relation = replace(relation, offset=offset)
        if held and offset < 0 or (stable := geometry.holds_from(relation)) is None:
            continue
        node = boundaries.right_side(relation)
        has_sums = any(part.kind == "sum" and not part.label for part in node.walk())
        if has_sums and not _is_defined(node, total.n, stable + _MARGIN, period):
            continue
        try:
            rhs, start = session.simplified(node, total)
        except UndefinedError:
            continue
        except NoClosedFormError:
            held = held or _if_defined(relation, node, stable, period)
            continue
        if found := _if_defined(relation, syntax.parse(rhs), max(start, stable), period):
            return found, False
    return (held, True) if held else None


def _is_defined(node: Node, n: Any, start: int, period: int) -> bool:
    try:
        with_numbers(lambda e: [e(node, {str(n): rational(start + i)}) for i in range(period)])
    except (ValueError, ZeroDivisionError):
        return False
    return True


def _if_defined(relation: Relation, rhs: Node, start: int, period: int) -> Relation | None:
    if not _is_defined(rhs, relation.total.n, start, period):
        return None
    try:
        relation = replace(relation, rhs=syntax.symbolic(rhs))
    except (ValueError, ZeroDivisionError):
        return None
    return checked(relation, start, period)


def checked(relation: Relation, start: int, period: int = 1) -> Relation:
    """Check a relation that holds from ``start`` on against values, and find where it begins to."""
    total, nodes = relation.total, boundaries.sides(relation)

    def task(evaluator: Evaluator) -> int:
        for n in range(start, start + period + _EXTRA_CHECKS):
            if boundaries.defect(evaluator, relation, nodes, n):
                raise ArithmeticError(
                    f"a recurrence failed its check against {total.expression} at {total.n} = {n}; "
                    "this is a fault of sage_pisigma, please report it"
                )
        return lowest_valid(
            start, 0, lambda n: not boundaries.defect(evaluator, relation, nodes, n)
        )

    first = with_numbers(task)
    stated = conditions.of_formula(relation.rhs, {str(total.n): f"{total.n} >= {first}"})
    return replace(relation, start=first, conditions=tuple(stated))


def _check_poles(total: DefiniteSum, geometry: Geometry) -> None:
    """Raise if the range holds a pole of the summand for infinitely many `n`."""
    stable = geometry.stable_from(total.limit(total.low), total.limit(total.high))

    def task(evaluator: Evaluator) -> None:
        for n in range(stable, stable + geometry.period(total)):
            try:
                evaluator(total.node, {str(total.n): rational(n)})
            except UndefinedError as error:
                found = PoleInRangeError(f"{error}, inside the range for {total.n} = {n}")
                found.key = total.key
                raise found from None

    with_numbers(task)
