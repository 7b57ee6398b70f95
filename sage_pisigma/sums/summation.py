"""The user's functions for sums."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from sage.all import ZZ, function
from sage.functions.other import symbolic_sum

from ..arithmetic.fraction import rational
from ..parallel.mapping import checked_executor
from ..parallel.progress import progress
from ..parallel.timeouts import within
from ..recurrences.equation import Recurrence, checked_unknown
from ..recurrences.solve import solve
from ..sequences import conditions, syntax
from ..sequences.closed_forms import lowest_valid
from ..sequences.evaluation import UndefinedError, value_of, with_numbers
from ..sequences.reader import Reader
from .alignment import Alignment, aligned, is_entangled, mixed
from .definite_sum import DefiniteSum, NoClosedFormError
from .parameter_limits import with_closed_constants, without_parameter_limits
from .parts import Selector, held_sums, split
from .remote import evaluate_remotely
from .results import SimplifiedSum, SumRecurrence
from .session import Session
from .substitution import ClosedSums

#: A sum between two integers with more terms than this goes through its closed form.
_LONGEST_DIRECT = 2000


def checked_symbol(value: Any, role: str) -> Any:
    symbol = syntax.to_symbolic(value)
    if not symbol.is_symbol():
        raise TypeError(f"{role} must be a variable, not {value}")
    return symbol


def _held(f: Any, k: Any, a: Any, b: Any) -> tuple[Any, Any, Any, Any]:
    k, (f, a, b) = checked_symbol(k, "the index of summation"), map(syntax.to_symbolic, (f, a, b))
    for limit in a, b:
        if limit.is_infinity():
            raise NotImplementedError("infinite sums are not supported")
        if limit.has(k):
            raise ValueError(f"the limit {limit} depends on the index {k}")
        if not limit.variables() and syntax.as_integer(limit) is None:
            raise ValueError(f"the limit {limit} is no integer")
    return f, k, a, b


def summation(
    f: Any,
    k: Any,
    a: Any,
    b: Any,
    n: Any = None,
    *,
    executor: Any = None,
    timeout: float | None = None,
) -> SimplifiedSum:
    r"""
    Return the simplest form of `\sum_{k=a}^{b} f`.

    INPUT:

    - ``f`` -- the summand, an expression or text. It can hold sums, and can depend on `n`.
    - ``k`` -- the index of summation
    - ``a``, ``b`` -- the limits, integer-linear in `n`
    - ``n`` -- the variable; by default, that of the limits
    - ``executor`` -- as for :func:`simplify_sums`
    - ``timeout`` -- the seconds after which to raise ``TimeoutError``

    OUTPUT: a :class:`SimplifiedSum`. If a definite sum has no closed form, it holds the recurrence.

    EXAMPLES::

        sage: from sage_pisigma import summation
        sage: n, k = var('n k'); H = harmonic_number
        sage: summation(H(k)/k, k, 1, n)
        1/2*harmonic_number(n)^2 + 1/2*harmonic_number(n, 2)   for n >= 0
        sage: summation(binomial(n, k)^2*H(k), k, 0, n)
        -(harmonic_number(2*n) - 2*harmonic_number(n))*binomial(2*n, n)   for n >= 0
        sage: summation(1/(k*(k + 1)), k, -3, n)
        Traceback (most recent call last):
        ...
        UndefinedError: 1/(k + 1) has a pole at k = -1

    ALGORITHM: complete reduction ([CGHS2025]_); for a definite sum, :func:`sum_recurrence` and then
    :func:`solve_recurrence`.
    """
    if timeout is not None:
        return within(timeout, summation, f, k, a, b, n, executor=executor)
    f, k, a, b = _held(f, k, a, b)
    original = symbolic_sum(f, k, a, b)
    variables = [*sorted(b.variables(), key=lambda v: (str(v) != "n", str(v))), *a.variables()]
    if n is None and not variables:
        return _between_integers(f, k, a, b)
    n = variables[0] if n is None else checked_symbol(n, "n")
    has_parameters = any(not v.is_trivially_equal(n) for v in (b - a).expand().variables())
    if has_parameters and not is_entangled(original):
        return _between_variables(f, k, a, b, n)
    return simplify_sums(original, n, executor=executor)


def _between_integers(f: Any, k: Any, a: Any, b: Any) -> SimplifiedSum:
    original = expr = symbolic_sum(f, k, a, b)
    if b - a > _LONGEST_DIRECT:
        last = syntax.fresh_symbol("m", set(map(str, original.variables())))
        found = simplify_sums(symbolic_sum(f, k, a, last + a), last)
        if b - a >= found.valid_from():
            return SimplifiedSum(
                original,
                None,
                value_of(found.expression(), last, b - a),
                0,
                found.conditions(),
                [],
            )
    value = with_numbers(lambda evaluator: evaluator.write(evaluator(syntax.parse(expr), {})))
    return SimplifiedSum(
        original, None, value, 0, conditions.unique(conditions.of_formula(value, {})), []
    )


def _between_variables(f: Any, k: Any, a: Any, b: Any, n: Any) -> SimplifiedSum:
    """A sum whose summand is free of the two variables in its number of terms."""
    original, summand = symbolic_sum(f, k, a, b), syntax.parse(f)
    m = syntax.fresh_symbol("m", set(map(str, original.variables())))

    def first_index(reader: Reader) -> int:
        return reader.safe_index(reader.read(summand, {str(k): reader.ring.x}))

    first = ZZ(a) if not a.variables() else Session().reading(first_index)
    found = simplify_sums(symbolic_sum(f, k, first, m), m)
    upper, lower = (syntax.substituted(found.expression(), {str(m): limit}) for limit in (b, a - 1))
    expr, ranges = upper - lower, [((b - a).expand(), -1), (a, max(first, found.valid_from() + 1))]
    if not a.variables():
        expr, ranges = upper, [(b, found.valid_from())]
    stated = [
        *conditions.of_formula(expr, {}),
        *(f"{z} is an integer >= {least}" for z, least in ranges),
    ]
    return SimplifiedSum(original, n, expr, 0, conditions.unique(stated), found._unsolved)


def _by_length(expr: Any, n: Any, alignment: Alignment, executor: Any) -> SimplifiedSum:
    """Simplify an expression as a sequence in the length of its sums."""
    found = simplify_sums(alignment.expression, alignment.variable, executor=executor)
    closed = alignment.restored(found.expression())
    stated = [
        *conditions.of_formula(closed, {}),
        *(c for c in found.conditions() if not conditions.mentions(c, alignment.variable)),
        f"{alignment.meaning} is an integer >= {found.valid_from()}",
    ]
    return SimplifiedSum(expr, n, closed, 0, conditions.unique(stated), found._unsolved)


def simplify_sums(
    expr: Any, n: Any, *, executor: Any = None, timeout: float | None = None
) -> SimplifiedSum:
    r"""
    Return the simplest form of an expression in nested sums and products.

    The sums of the result are algebraically independent, so an expression that is zero becomes 0.

    INPUT:

    - ``expr`` -- an expression or text
    - ``n`` -- the variable
    - ``executor`` -- a ``concurrent.futures`` executor or a Dask client that evaluates the definite
      sums among the terms
    - ``timeout`` -- the seconds after which to raise ``TimeoutError``

    EXAMPLES::

        sage: from sage_pisigma import harmonic_sum, simplify_sums
        sage: n = var('n'); H = harmonic_number
        sage: simplify_sums(harmonic_sum(2, 1, n) + harmonic_sum(1, 2, n) - H(n)*H(n, 2), n)
        harmonic_number(n, 3)   for n >= 0
        sage: simplify_sums('Sum[(-1)^k/k, {k, 1, 2n}] + H(2n) - H(n)', n)
        0   for n >= 0
    """
    if timeout is not None:
        return within(timeout, simplify_sums, expr, n, executor=executor)
    expr, n = syntax.to_symbolic(expr), checked_symbol(n, "n")
    if any(map(is_entangled, mixed(expr, n))) and (alignment := aligned(expr, n)):
        found = _by_length(expr, n, alignment, executor)
    else:
        found = _with_closed_constants(expr, n, executor)
    stated = [*found.conditions(), *conditions.of_binomials(expr, n, found._start)]
    conditions.check_consistent(stated, expr)
    found._conditions = conditions.unique(stated)
    return found


def _with_closed_constants(expr: Any, n: Any, executor: Any) -> SimplifiedSum:
    found = _simplified(expr, n, executor)
    closed, assumed = with_closed_constants(found.expression(), n)
    if not assumed:
        return found
    kept = [c for c in found.conditions() if not conditions.is_of_independence(c)]
    return _through(expr, closed, [*kept, *assumed], n, executor, found._start)


def _simplified(expr: Any, n: Any, executor: Any) -> SimplifiedSum:
    node = syntax.parse(expr)
    session = Session.of(node, n)
    replaced, assumed = without_parameter_limits(session, expr, n)
    if assumed:
        return _through(expr, replaced, assumed, n, executor)
    y = function(str(syntax.fresh_symbol("y", node.free)))(n)
    definite = held_sums(split(node, n, lambda s, _: s.is_definite() and s.is_proper()))
    if (executor := checked_executor(executor)) is not None:
        evaluate_remotely(executor, session, [*definite.values()])
    for total in progress([*definite.values()], "sums"):
        if (found := session.evaluation(total)) and node.kind == "sum":
            stated = conditions.unique([*found.conditions, *conditions.of_lengths(expr, n)])
            return SimplifiedSum(expr, n, found.expression, found.start, stated, [])
    try:
        return _in_parts(
            session, expr, y, lambda s, _: s.key in definite and not session.evaluation(s)
        )
    except NoClosedFormError:
        pass
    try:
        return _in_parts(
            session, expr, y, lambda s, _: s.is_proper() and not session.is_readable(s)
        )
    except NoClosedFormError:
        unsolved = [SumRecurrence(session.recurrence(t, 1), y) for t in session.unsolved()]
        return SimplifiedSum(expr, n, expr, 0, [], unsolved)


def _through(
    expr: Any, replaced: Any, assumed: list[Any], n: Any, executor: Any, start: int = 0
) -> SimplifiedSum:
    """Simplify an expression through another, which is equal to it wherever it is defined."""
    try:
        found = _simplified(replaced, n, executor)
    except UndefinedError as error:
        raise NotImplementedError(f"in the closed form of an inner sum, {error}") from None
    stated = conditions.unique([*found.conditions(), *assumed])
    start = max(start, found._start)
    return SimplifiedSum(expr, n, found.expression(), start, stated, found._unsolved)


def _in_parts(session: Session, expr: Any, y: Any, select: Selector) -> SimplifiedSum:
    """Simplify the terms without the selected sums, and the other terms if these sums cancel."""
    n = y.operands()[0]
    parts = split(syntax.parse(expr), n, select)
    held = [part for part in parts if part.sums]
    others = [part.node for part in parts if not part.sums]
    kept, start = syntax.add(syntax.number(0), *(part.node for part in held)), 0
    if held and (found := session.joint_evaluation(held, n)):
        others, held, start = [*others, syntax.parse(found.expression)], [], found.start
    rest = Recurrence(y, {0: syntax.number(1)}, syntax.add(syntax.number(0), *others))
    solution = solve(rest, {}, definite=ClosedSums(session))
    closed, start = solution.expression(), max(start, int(solution.valid_from()))
    relations = [session.recurrence(total, 1) for total in held_sums(held).values()]
    if held:
        closed += syntax.symbolic(kept)
        cofactors = syntax.add(*(part.cofactor for part in held))
        safe = max(start, session.safe_index(cofactors, n), *(r.start for r in relations))
        start = with_numbers(
            lambda e: lowest_valid(
                safe, start, lambda m: e(kept, {str(n): rational(m)}) is not None
            )
        )
    unsolved = [SumRecurrence(relation, y) for relation in relations]
    stated = [*solution.conditions(), *conditions.of_lengths(expr, n)]
    return SimplifiedSum(expr, n, closed, start, conditions.unique(stated), unsolved)


def sum_recurrence(
    f: Any, k: Any, a: Any, b: Any, unknown: Any, *, timeout: float | None = None
) -> SumRecurrence:
    r"""
    Return a linear recurrence for `y(n) = \sum_{k=a}^{b} f`.

    The limits are integer-linear in `n`. They need not be natural: what the boundary contributes
    is the right side of the recurrence.

    INPUT:

    - ``f``, ``k``, ``a``, ``b`` -- as for :func:`summation`
    - ``unknown`` -- the name of the sum, such as ``y(n)``
    - ``timeout`` -- the seconds after which to raise ``TimeoutError``

    OUTPUT: a :class:`SumRecurrence`, of order at least 1

    EXAMPLES:

    Apéry's numbers::

        sage: from sage_pisigma import sum_recurrence
        sage: n, k = var('n k'); y = function('y')
        sage: sum_recurrence(binomial(n, k)^2*binomial(n + k, k)^2, k, 0, n, y(n)).coefficients()
        [(n + 1)^3, -(17*n^2 + 51*n + 39)*(2*n + 3), (n + 2)^3]

    ALGORITHM: creative telescoping ([Zei1991]_); for an inner sum without closed form, [Sch2005]_.
    """
    if timeout is not None:
        return within(timeout, sum_recurrence, f, k, a, b, unknown)
    unknown = checked_unknown(unknown)
    (f, k, a, b), n = _held(f, k, a, b), unknown.operands()[0]
    expr = symbolic_sum(f, k, a, b)
    session = Session.of(syntax.parse(expr), n)
    replaced, assumed = without_parameter_limits(session, expr, n)
    if syntax.name_of(replaced) != "sum" or not replaced.operands()[1].is_trivially_equal(k):
        replaced, assumed = expr, []
    found = session.recurrence(DefiniteSum.of(syntax.parse(replaced), {}, n), 1)
    stated = [*found.conditions, *assumed, *conditions.of_lengths(replaced, n)]
    stated += conditions.of_binomials(expr, n, found.start, f" for {n} >= {found.start}")
    return SumRecurrence(replace(found, conditions=tuple(conditions.unique(stated))), unknown)
