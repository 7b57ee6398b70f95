"""
Results as plain data: numbers, text, and tuples that begin with a tag.

The tags, and the order of the fields of each record, are the stored format.
"""

from __future__ import annotations

from dataclasses import fields
from typing import Any

from ..checking import laws, lemmas, proofs
from ..guessing.guess import Problem
from ..limits.expanding import Asymptotics
from ..limits.proving import LimitProof
from ..linearizing.problem import Posed
from ..nested.kernels import Reduction
from ..notations.syntax import Equation
from ..recurrences.answers import Fitted, General
from ..recurrences.equation import Recurrence
from ..sums.normal_forms import Simplified
from ..sums.outcomes import Obstacle, Relation
from ..sums.proving import Refutation
from ..systems.equations import Coupled, System
from ..systems.solving import Solved
from ..systems.unrolling import SystemProblem
from ..terms.algebraic import Root
from ..terms.calls import Call, Foreign, Unknown
from ..terms.closures import Closure, Ranged
from ..terms.conditions import Condition, Kind, Proviso, Range
from ..terms.defined import Defined
from ..terms.functions import FUNCTIONS
from ..terms.functions.root_sum import RootSum
from ..terms.term import (
    Add,
    Constant,
    Infinity,
    Iteration,
    Mul,
    Number,
    Pow,
    Product,
    Rational,
    Sum,
    Symbol,
    Term,
    add,
    multiply,
    power,
)

_RECORDS: tuple[Any, ...] = (
    *(Equation, Condition, Range, Proviso, Recurrence, General, Fitted, Relation, Simplified),
    *(proofs.Proof, proofs.Restatement, proofs.Induction, proofs.Rewriting, Refutation, Reduction),
    *(lemmas.Evaluated, lemmas.Rewritten, lemmas.Telescoping, *laws.Law.__subclasses__()),
    *(Asymptotics, LimitProof, Problem),
    *(Coupled, System, Solved, SystemProblem),
    Posed,
)
_BUILDERS: dict[str, Any] = {
    **{
        kind.__name__: kind
        for kind in (*_RECORDS, Symbol, Constant, Infinity, Root, Kind, Obstacle)
    },
    **{kind.__name__: kind for kind in (Sum, Product, Unknown, Foreign)},
    "Add": add,
    "Mul": multiply,
    "Pow": power,
    "Number": lambda p, q: Number(Rational(p, q)),
    "Call": lambda name, *args: FUNCTIONS[name](*args),
    "Defined": Defined,
    "Ranged": Ranged,
    "RootSum": RootSum,
    "tuple": lambda *items: items,
    "list": lambda *items: [*items],
    "frozenset": lambda *items: frozenset(items),
    "dict": lambda *items: dict(items),
}


def _parts(value: Any) -> tuple[object, ...] | None:
    """The arguments of the builder; ``None`` for what is plain already."""
    if isinstance(value, Number):
        return int(value.value.p), int(value.value.q)
    if isinstance(value, Add | Mul | Pow):
        return value.args
    if isinstance(value, Iteration):
        return value.body, value.index, value.low, value.high
    if isinstance(value, Closure):
        return value.variable, value.parts, value.own
    if isinstance(value, Unknown):
        return value.data, value.args, value.source
    if isinstance(value, Infinity):
        return ()
    if isinstance(value, Term):
        return value.data if isinstance(value, Root) else (value.data, *value.args)
    if isinstance(value, Kind | Obstacle):
        return (value.value if isinstance(value, Kind) else value.reason,)
    if type(value) in _RECORDS:
        return tuple(getattr(value, field.name) for field in fields(value))
    if isinstance(value, tuple | list | frozenset | dict):
        return tuple(value.items() if isinstance(value, dict) else value)
    return None


def plain(value: object) -> object:
    """Return plain data for a value. Equal terms are stored once."""
    known: dict[Term, object] = {}

    def visit(part: object) -> object:
        if isinstance(part, Term) and part in known:
            return known[part]
        if (parts := _parts(part)) is None:
            return part
        is_call = isinstance(part, Call) and not isinstance(part, Unknown | Closure)
        found = "Call" if is_call else type(part).__name__, *map(visit, parts)
        return known.setdefault(part, found) if isinstance(part, Term) else found

    return visit(value)


def rebuilt(data: object) -> Any:
    known: dict[int, object] = {}

    def visit(part: object) -> object:
        if isinstance(part, tuple) and id(part) not in known:
            known[id(part)] = _BUILDERS[part[0]](*map(visit, part[1:]))
        return known[id(part)] if isinstance(part, tuple) else part

    return visit(data)
