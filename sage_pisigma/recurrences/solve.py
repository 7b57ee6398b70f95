"""The user's function for recurrences."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from sage.all import SR
from sage.rings.cfinite_sequence import CFiniteSequence

from ..arithmetic import linear
from ..parallel.timeouts import within
from ..sequences import conditions, syntax, text
from ..sequences.evaluation import Evaluator, UndefinedError, with_numbers
from ..sequences.numbers import Numbers, total
from ..sequences.reader import DefiniteSums
from .answers import Answers, Fitted, constant_names
from .equation import Recurrence, checked_unknown, recurrence_of
from .result import RecurrenceSolution
from .spaces import Solver


def solve_recurrence(
    equation: Any,
    unknown: Any = None,
    initial: Any = None,
    *,
    algebraic: bool = True,
    interlacing: bool = True,
    timeout: float | None = None,
) -> RecurrenceSolution:
    r"""
    Return the solutions of a linear recurrence that have a closed form.

    INPUT:

    - ``equation`` -- a symbolic relation or expression, a string, a list of coefficients from the
      lowest shift up, an operator, or a ``CFiniteSequence``. A string may also hold initial values.
    - ``unknown`` -- the unknown sequence, such as ``y(n)``; a string tells it by itself
    - ``initial`` -- a dictionary from indices to values, or a list of the values from index 0 on
    - ``algebraic`` -- whether the solutions may use new algebraic constants
    - ``interlacing`` -- whether a solution may have one formula for each residue class of `n`
    - ``timeout`` -- the seconds after which to raise ``TimeoutError``

    OUTPUT: a :class:`RecurrenceSolution`

    EXAMPLES:

    The average number of comparisons in Quicksort::

        sage: from sage_pisigma import solve_recurrence
        sage: n = var('n'); y = function('y')
        sage: solve_recurrence(n*y(n) == (n+1)*y(n-1) + 2*(n-1), y(n), {0: 0})
        y(n) = 2*(n + 1)*harmonic_number(n) - 4*n   for n >= 0

    Sums and products can stand in the coefficients::

        sage: H = harmonic_number
        sage: solve_recurrence(y(n+2) - (H(n+2) + 1)*y(n+1) + H(n+1)*y(n), y(n)).basis()[0]
        product(harmonic_number(k), k, 1, n)

    Text is read as it is typed or pasted::

        sage: solve_recurrence('a(n) = n a(n-1) + (-1)^n with a(0) = 1.')
        a(n) = factorial(n)*sum((-1)^k/factorial(k), k, 0, n)   for n >= 0

    ALGORITHM: [ABPS2021]_ for the hypergeometric solutions, [AP1994]_ and [HS1999]_ for the others.
    Each formula is checked against the unrolled recurrence before it is returned.
    """
    if timeout is not None:
        solver = partial(solve_recurrence, algebraic=algebraic, interlacing=interlacing)
        return within(timeout, solver, equation, unknown, initial)
    if isinstance(equation, CFiniteSequence):
        equation, unknown, initial = _from_cfinite(equation, unknown, initial)
    values, first = _initial_values(initial), None
    if isinstance(unknown, str):
        unknown = text.read_unknown(unknown)
    if isinstance(equation, str):
        equation, unknown, stated, first = text.read_recurrence(
            equation, None if unknown is None else checked_unknown(unknown)
        )
        values = _initial_values([*stated, *values.items()], pairs=True)
    elif unknown is None:
        raise TypeError("name the unknown, as in solve_recurrence(equation, y(n))")
    recurrence = replace(recurrence_of(equation, checked_unknown(unknown)), holds_from=first)
    for value in (*values, *values.values()):
        if SR(value).has(recurrence.n):
            raise ValueError(f"the initial index or value {value} depends on {recurrence.n}")
    return solve(recurrence, values, algebraic, interlacing)


def solve(
    recurrence: Recurrence,
    initial: dict[Any, Any],
    algebraic: bool = True,
    interlacing: bool = True,
    definite: DefiniteSums | None = None,
) -> RecurrenceSolution:
    """Solve a recurrence that has been read. Initial indices are integers or expressions."""
    nodes = {int(i): syntax.parse(value) for i, value in initial.items() if isinstance(i, int)}
    taken = {str(v) for pair in initial.items() for value in pair for v in SR(value).variables()}
    harmonic = syntax.prefers_harmonic([recurrence.rhs]) or not recurrence.rhs.free
    numbers = Numbers()

    def prepare(evaluator: Evaluator) -> tuple[Answers, dict[int, Any]]:
        values = {}
        for index, node in nodes.items():
            try:
                values[index] = evaluator(node, {})
            except UndefinedError as error:
                raise UndefinedError(
                    f"the initial value at {index} is undefined: {error}"
                ) from None
        return Answers(
            Solver(evaluator, bool(algebraic), harmonic, definite), recurrence, taken, interlacing
        ), values

    def first_pass(evaluator: Evaluator) -> tuple[Answers, Fitted | None]:
        answers, values = prepare(evaluator)
        fitted = answers.fitted(values) if values else None
        if fitted is None:
            answers.general  # noqa: B018
        return answers, fitted

    answers, fitted = with_numbers(first_pass, numbers)

    unused = [answers]

    def general(evaluator: Evaluator) -> Any:
        # Answers that were interrupted, or that have too few constants, are not used again.
        known = unused.pop() if unused else None
        return (
            known if known and evaluator.field is known.evaluator.field else prepare(evaluator)[0]
        ).general

    def result(values: dict[Any, Any], fit: Fitted | None) -> RecurrenceSolution:
        return RecurrenceSolution(
            answers.recurrence, values, lambda: with_numbers(general, numbers), fit
        )

    known = result({i: initial[i] for i in initial if isinstance(i, int)}, fitted)
    symbolic = {i: value for i, value in initial.items() if not isinstance(i, int)}
    if not symbolic:
        return known
    return result(
        initial, _at_symbolic_indices(known, answers, symbolic) if known.has_closed_form() else None
    )


def _from_cfinite(sequence: Any, unknown: Any, initial: Any) -> tuple[str, Any, dict[int, Any]]:
    """The recurrence of a C-finite sequence, from where it holds, with the values before that."""
    if initial is not None:
        raise ValueError("a CFiniteSequence has its own initial values")
    unknown = (
        text.read_unknown(unknown or "y(n)")
        if unknown is None or isinstance(unknown, str)
        else checked_unknown(unknown)
    )
    (n,), y, series = unknown.operands(), unknown.operator(), sequence.ogf()
    low = min(int(series.valuation()), 0) if series else 0
    den = series.denominator().shift(low)
    first = max(int(series.numerator().degree()) + low + 1, int(den.degree()) + low)
    left = " + ".join(f"({c})*{y}({n} - {i})" for i, c in enumerate(den.list()))
    return (
        f"{left} = 0 for {n} >= {first}",
        unknown,
        {i: sequence[i] for i in range(low, max(first, low + 1))},
    )


def _initial_values(initial: Any, pairs: bool = False) -> dict[Any, Any]:
    if initial is None:
        return {}
    if not isinstance(initial, (Mapping, list, tuple)):
        raise TypeError(f"the initial values must be a dictionary or a list, not {initial!r}")
    values: dict[Any, Any] = {}
    for key, given in (
        initial
        if pairs
        else initial.items()
        if isinstance(initial, Mapping)
        else enumerate(initial)
    ):
        index, value = syntax.to_symbolic(key), syntax.to_symbolic(given)
        if type(index.operator()).__name__ == "NewSymbolicFunction":
            index = index.operands()[0]
        if not index.variables() and syntax.as_integer(index) is None:
            raise ValueError(f"the initial index {key} is no integer")
        index = index if index.variables() else int(index)
        if index in values and not (values[index] - value).expand().is_trivial_zero():
            raise ValueError(
                f"the initial value at {index} is given as both {values[index]} and {value}"
            )
        values[index] = value
    return values


def _at_symbolic_indices(
    known: RecurrenceSolution, answers: Answers, values: dict[Any, Any]
) -> Fitted:
    """Fix free constants by values at indices that are parameters."""
    expr, n, start = known.expression(), answers.n, known.valid_from()
    names = constant_names(answers.taken)
    constants = [c for c, _ in zip(names, range(answers.recurrence.order)) if expr.has(c)]
    offset = expr.subs(dict.fromkeys(constants, 0))
    parts = [(expr - offset).subs({c: int(c is other) for c in constants}) for other in constants]

    def eliminate(evaluator: Evaluator) -> Any:
        rows = []
        for index, value in values.items():
            env = {str(n): evaluator(syntax.parse(index), {})}
            rows.append([evaluator(syntax.parse(f), env) for f in (*parts, value - offset)])
        form = linear.echelon(rows)[0]
        if len(parts) in form:
            raise ValueError(
                f"the initial values at {', '.join(map(str, values))} contradict the recurrence"
            )
        free = [j for j in range(len(parts)) if j not in form]
        weights = [
            total(
                [
                    evaluator.write(form[j][-1]),
                    *(-evaluator.write(form[j][i]) * constants[i] for i in free),
                ]
            )
            if j in form
            else constants[j]
            for j in range(len(parts))
        ]
        return total([offset, *(w * f for w, f in zip(weights, parts))])

    found = with_numbers(eliminate, Numbers(opaque_roots=True))
    stated = [*known.conditions(), *conditions.of_formula(found, {str(n): f"{n} >= {start}"})]
    stated += [f"{index} is an integer >= {start}" for index in values]
    return Fitted(found, start, conditions.unique(stated), {})
