"""Terms from each form in which users have them."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from sage.all import QQ, SR, ZZ, binomial
from sage.rings.cfinite_sequence import CFiniteSequence
from sage.rings.polynomial.ore_polynomial_element import OrePolynomial
from sage.structure.element import Expression

from ..fields.element import PiSigmaElement
from ..linearizing.methods import recognised, with_fixed_sums_written
from ..linearizing.problem import Posed
from ..notations import text
from ..notations.sage_input import from_sage
from ..notations.sage_output import to_sage
from ..notations.sympy_input import from_sympy, is_sympy
from ..notations.syntax import Equation
from ..recurrences.equation import Recurrence
from ..terms.algebra import expanded
from ..terms.calls import Unknown
from ..terms.conditions import Condition
from ..terms.printing import show
from ..terms.term import ZERO, Number, Product, Sum, Symbol, Term


class Readable:
    """An object of this package that can stand in a problem."""

    def _read(self) -> tuple[Term | Equation, Sequence[Condition]]:
        raise NotImplementedError


def carried(*values: object) -> tuple[Condition, ...]:
    """Return the conditions of the results among some arguments."""
    found: list[Condition] = []
    for value in values:
        if isinstance(value, Mapping | list | tuple):
            found += carried(*(value.values() if isinstance(value, Mapping) else value))
        elif isinstance(value, Readable):
            found += value._read()[1]
    return tuple(dict.fromkeys(found))


def formula_of(value: object, *variables: str) -> Term | Equation:
    """Return text, or an object of Sage or SymPy. In text, the ``variables`` can be subscripts."""
    if isinstance(value, Readable):
        return value._read()[0]
    if isinstance(value, str | text.Source):
        return text.read_expression(value, variables or "n")
    return from_sympy(value) if is_sympy(value) else from_sage(value)


def term_of(value: object, *variables: str) -> Term:
    if isinstance(found := formula_of(value, *variables), Equation):
        raise TypeError(f"{show(found.left)} == {show(found.right)} is a relation, not a term")
    return found


def sequence_of(value: object, n: str) -> Term:
    """Return a term. A text can give it a name, as in ``a(n) = ...``."""
    if isinstance(value, str):
        value = text.Source(value)
    if isinstance(value, text.Source) and (name := value.defined_name(n)):
        problem = text.read_recurrence(value, Unknown(name, [Symbol(n)]))
        recurrence = replace(
            _recurrence(problem.equation, problem.unknown), holds_from=problem.first
        )
        if not recurrence.order:
            return recurrence.explicit(_initial_values(problem.initial, n))
    return term_of(value, n)


def name_of(value: object, role: str) -> str:
    if isinstance(value, str) and value.isidentifier():
        return value
    if not isinstance(found := term_of(value), Symbol):
        raise TypeError(f"{role} must be a variable, not {value}")
    return found.data


def integer_of(value: Any, role: str) -> int:
    if value not in ZZ:
        raise TypeError(f"{role} must be an integer, not {value!r}")
    return int(ZZ(value))


def is_linear_basis(basis: object) -> bool:
    if basis not in ("algebraic", "linear"):
        raise ValueError(f"the basis must be 'algebraic' or 'linear', not {basis!r}")
    return basis == "linear"


def unknown_of(value: object) -> Unknown:
    if isinstance(value, str):
        return text.read_unknown(value)
    found = formula_of(value) if isinstance(value, Expression) or is_sympy(value) else None
    if type(found) is not Unknown or [*map(type, found.args)] != [Symbol]:
        raise TypeError(
            f"the unknown must be a function of one variable, such as y(n), not {value!r}"
        )
    return found


class _Held:
    """Unpickles as an expression with its binomials held."""

    def __init__(self, expr: object) -> None:
        self.formula = from_sage(expr)

    def __reduce__(self) -> tuple[object, ...]:
        return to_sage, (self.formula,)


def portable(value: Any) -> object:
    """Return an argument for another process. Sage's pickle of ``binomial(n - 1, n)`` opens as 0."""
    if isinstance(value, list | tuple):
        return [*map(portable, value)]
    calls = value.find(binomial(SR.wild(0), SR.wild(1))) if isinstance(value, Expression) else ()
    return _Held(value) if any((c.op[0] - c.op[1]).is_numeric() for c in calls) else value


def recurrence_of(
    equation: Any, unknown: object, initial: object
) -> tuple[Recurrence | Posed, dict[Term, Term], Sequence[Equation]]:
    """
    Read the arguments of :func:`solve_recurrence`. A text can have further formulas.

    An equation that a substitution makes linear stays as it is.
    """
    y, first = None if unknown is None else unknown_of(unknown), None
    others: Sequence[Equation] = ()
    if isinstance(equation, CFiniteSequence):
        if initial is not None:
            raise ValueError("a CFiniteSequence has its own initial values")
        return *_from_cfinite(equation, y or text.read_unknown("y(n)")), others
    if not isinstance(initial, Mapping | list | tuple | None):
        raise TypeError(f"the initial values must be a dictionary or a list, not {initial!r}")
    given = initial.items() if isinstance(initial, Mapping) else enumerate(initial or ())
    values = [(term_of(index), term_of(value)) for index, value in given]
    if isinstance(equation, str | text.Source):
        problem = text.read_recurrence(equation, y)
        equation, y, first = problem.equation, problem.unknown, problem.first
        values[:0], others = problem.initial, problem.others
        if explicit := [
            e for e in others if not values and e.left == y and not e.right.holds(Unknown)
        ]:
            # Without initial values, only the explicit formula says which solution is meant.
            equation, others, first = explicit[0], [equation, *others], None
    elif y is None:
        raise TypeError("name the unknown, as in solve_recurrence(equation, y(n))")
    given_values = _initial_values(values, str(y.args[0].data))
    if not _has_coefficients(equation):
        posed = with_fixed_sums_written(Posed(y, *_sides(equation, y), given_values, first))
        if recognised(posed):
            return posed, given_values, others
        equation = Equation(posed.left, posed.right)
    return replace(_recurrence(equation, y), holds_from=first), given_values, others


def _has_coefficients(equation: Any) -> bool:
    """Whether an equation is a list of coefficients, or an operator."""
    is_foreign = type(equation).__module__.startswith("ore_algebra")
    return is_foreign or isinstance(equation, OrePolynomial | list | tuple)


def _sides(equation: Any, unknown: Unknown) -> tuple[Term, Term]:
    if isinstance(equation, bool):
        raise ValueError(f"the equation is just {equation}; it does not involve {show(unknown)}")
    found = equation if isinstance(equation, Equation) else formula_of(equation)
    return (found.left, found.right) if isinstance(found, Equation) else (found, ZERO)


def _recurrence(equation: Any, unknown: Unknown) -> Recurrence:
    n = str(unknown.args[0].data)
    if isinstance(equation, list | tuple):
        return _from_list([_coefficient(a, n) for a in equation], unknown)
    if _has_coefficients(equation):
        return _from_list(_operator_coefficients(equation, n), unknown)
    return Recurrence.of(*_sides(equation, unknown), unknown)


def _from_list(coefficients: Iterable[Term], unknown: Unknown) -> Recurrence:
    return Recurrence(unknown, {i: a for i, a in enumerate(coefficients) if a != ZERO}, ZERO)


def _initial_values(pairs: Iterable[tuple[Term, Term]], n: str) -> dict[Term, Term]:
    values: dict[Term, Term] = {}
    for key, value in pairs:
        index = key.args[0] if type(key) is Unknown and len(key.args) == 1 else key
        if not index.free and index.integer is None:
            raise ValueError(f"the initial index {show(key)} is no integer")
        if term := next((term for term in (index, value) if n in term.free), None):
            raise ValueError(f"the initial index or value {show(term)} depends on {n}")
        if values.setdefault(index, value) != value and expanded(values[index] - value) != ZERO:
            raise ValueError(
                f"the initial value at {show(index)} is given as both {show(values[index])} and {show(value)}"
            )
    return values


def _from_cfinite(sequence: Any, unknown: Unknown) -> tuple[Recurrence, dict[Term, Term]]:
    """The recurrence of a C-finite sequence, from where it holds, with the values before that."""
    series = sequence.ogf()
    low = min(int(series.valuation()), 0) if series else 0
    den = series.denominator().shift(low)
    first = max(int(series.numerator().degree()) + low + 1, int(den.degree()) + low)
    coefficients = {-int(i): term_of(c) for i, c in sorted(den.dict().items(), reverse=True)}
    indices = range(low, max(first, low + 1))
    return Recurrence(unknown, coefficients, ZERO, first), {
        Number(i): term_of(QQ(sequence[i])) for i in indices
    }


def _operator_coefficients(L: Any, n: str) -> list[Term]:
    """The coefficients of an Ore polynomial of Sage or of ore_algebra, whose twist is the shift."""
    base = L.parent().base_ring()
    if isinstance(L, OrePolynomial) and isinstance(base.one(), PiSigmaElement):
        return [_sequence(base._wrap(a), n) for a in base._operator(L)]
    if isinstance(L, OrePolynomial):
        twist, derivation = L.parent().twisting_morphism(), L.parent().twisting_derivation()
        is_shift = derivation is None and twist is not None and twist(base.gen()) == base.gen() + 1
    else:
        is_shift = bool(L.parent().is_S())
    if not is_shift:
        raise ValueError(
            f"the operator {L} has another twist than the shift {base.gen()} -> {base.gen()} + 1"
        )
    names = {} if str(base.gen()) == n else {str(base.gen()): Symbol(n)}
    return [term_of(a).subs(names) for a in L.list()]


def _coefficient(a: object, n: str) -> Term:
    return _sequence(a, n) if isinstance(a, PiSigmaElement) else term_of(a, n)


def _sequence(f: PiSigmaElement, n: str) -> Term:
    """An element of a field as a sequence. Each sum is 0 and each product is 1 at `n = 0`."""
    field, values = f.parent(), {}
    for t, floor in zip(field.gens(), field._tower.floors):
        if f._value.has(floor.level):
            step, k = t.sigma() / t if floor.is_pi else t.sigma() - t, f"{n}_0"
            if step._value.level():
                kind = Product if floor.is_pi else Sum
                value: Term = kind(_sequence(step.sigma(-1), k), k, 1, Symbol(n))
            else:
                c = term_of(SR(step))
                value = c ** Symbol(n) if floor.is_pi else c * Symbol(n)
            values[str(t)] = value
    return term_of(SR(f)).subs(values)
