"""Coupled recurrences, against their plain iteration."""

import pickle

import pytest
from direct import n
from hypothesis import given, settings
from hypothesis import strategies as st
from sage.all import QQ, SR, function, harmonic_number, identity_matrix, latex, matrix, vector
from series import are_close, number

from sage_pisigma import PiSigmaField, simplify_sums, solve_recurrence, summation

y, z, w = (function(name) for name in "yzw")
a, b, k = SR.var("a b k")
H, PAIR = harmonic_number, [y(n), z(n)]


def at(expr, m):
    return QQ(SR(expr).subs(n=m))


def check(result, truth):
    """Each unknown has the true values, and so has its formula."""
    assert result.terms(len(truth)) == [*map(tuple, truth)]
    for i, part in enumerate(result):
        for m in range(part.valid_from(), len(truth)) if part.has_closed_form() else ():
            assert are_close(
                number(simplify_sums(part.expression().subs(n=m), n).expression()), truth[m][i]
            )


def iterated(A, rhs, first, count=9):
    found = [vector(QQ, first)]
    for m in range(count - 1):
        step = matrix(QQ, [[at(c, m) for c in row] for row in A])
        found.append(step * found[-1] + vector(QQ, [at(c, m) for c in rhs]))
    return found


def first_order(A, rhs, first):
    names = [y, z, w][: len(rhs)]
    sides = matrix(SR, A) * vector([f(n) for f in names]) + vector(SR, rhs)
    equations = [f(n + 1) == side for f, side in zip(names, sides)]
    initial = {f(0): c for f, c in zip(names, first)}
    return solve_recurrence(equations, [f(n) for f in names], initial)


DIAGONAL = [1, -1, 2, n + 1, (n + 1) / (n + 2), n - 2, 0]
ABOVE = [0, 1, 1 / (n + 1), n]
SIDES = [0, 0, 1, 1 / (n + 1), H(n), (-1) ** n, 2**n]


@settings(max_examples=settings().max_examples // 2)
@given(st.data(), st.integers(2, 3))
def test_a_hidden_triangular_system_is_solved(data, size):
    def drawn(options):
        return data.draw(st.sampled_from(options))

    def entry(i, j):
        return drawn(DIAGONAL) if i == j else drawn(ABOVE) if i < j else 0

    change = identity_matrix(SR, size) + matrix(SR, size, lambda i, j: drawn([0, 1, n]) * (i > j))
    A = (change.subs(n=n + 1) * matrix(SR, size, entry) * change.inverse()).rows()
    rhs, first = ([drawn(options) for _ in A] for options in (SIDES, [0, 1, -2]))
    result = first_order(A, rhs, first)
    assert result.has_closed_form()
    check(result, iterated(A, rhs, first))


@pytest.mark.parametrize(
    "A, rhs, closed",
    [
        ([[1, 1], [1, 0]], [0, 0], [True, True]),
        ([[0, 0], [1, 2]], [n, 0], [True, True]),
        ([[1, 1, 0], [0, 1, 1], [1, 0, 0]], [0, 1, 0], [True, True, True]),
        ([[0, H(n + 1)], [H(n + 1), 0]], [0, 0], [True, True]),
        ([[1, (-1) ** n], [0, 1]], [0, 1 / (n + 1)], [True, True]),
        ([[n, 1, 0], [1, 0, 0], [0, 0, 2]], [0, 0, 0], [False, False, True]),
        ([[n, 1, 0], [1, 0, 0], [n - 1, 1, 1]], [0, 0, 0], [False, False, False]),
    ],
)
def test_values_and_closed_forms(A, rhs, closed):
    first = [1, 2, 3][: len(A)]
    result = first_order(A, rhs, first)
    assert [part.has_closed_form() for part in result] == closed
    check(result, iterated(A, rhs, first))


def test_a_closed_form_is_found_behind_an_unknown_without_one():
    equations = [y(n + 2) == n * y(n + 1) + y(n), z(n) == y(n + 2) - n * y(n + 1) - y(n) + 2**n]
    result = solve_recurrence(equations, PAIR, {y(0): 1, y(1): 1})
    assert result[z(n)] == 2**n and "has no closed form" in repr(result[y(n)])


def test_higher_orders():
    result = solve_recurrence(
        [y(n + 2) == z(n), z(n + 2) == 16 * y(n) + n], PAIR, {y: [1, 2], z: [0, 1]}
    )
    truth = [(1, 0), (2, 1)]
    for m in range(7):
        truth.append((truth[m][1], 16 * truth[m][0] + m))
    check(result, truth)


@pytest.mark.parametrize(
    "equations",
    [
        [y(n + 1) == y(n) + z(n), z(n + 1) == y(n)],
        [y(n + 1) == (n + 1) * z(n), z(n + 1) == (n + 1) * y(n) + 1],
        [y(n + 1) == y(n) + z(n + 1) / (n + 1), z(n + 1) == z(n) + 1 / (n + 1)],
    ],
)
def test_the_general_solution_solves_the_system(equations):
    result = solve_recurrence(equations, PAIR)
    assert result.valid_from() <= 1
    for point in {"C0": 1, "C1": 0}, {"C0": 3, "C1": 5}:
        values = [[number(c.subs(**point)) for c in result(m)] for m in (3, 4)]
        known = {f(3 + i): values[i][j] for i in (0, 1) for j, f in enumerate((y, z))}
        assert all(abs((e.lhs() - e.rhs()).subs(n=3).subs(known)) < 1e-20 for e in equations)
    assert matrix(SR, [[c.diff(C) for C in SR.var("C0 C1")] for c in result(3)]).det().n()


def test_values_that_stay_free_are_shared_constants():
    result = solve_recurrence([y(n + 1) == y(n) + z(n), z(n + 1) == 2 * z(n)], PAIR, {y(0): 1})
    assert result[y(n)] - result[z(n)] == 1 - SR.var("C0")


def test_parameters_have_conditions():
    result = first_order([[a, 1], [0, b]], [0, 0], [1, 1])[y(n)]
    assert result.conditions() and (result(2) - a**2 - a - b).expand().is_zero()
    lead = solve_recurrence([(n + a) * y(n + 1) == z(n), z(n + 1) == 0], PAIR, {y(0): 1, z(0): 0})
    assert "a + " in str(lead.conditions())


def test_a_constraint_gives_the_missing_value():
    equations = [y(n + 1) + z(n + 1) == 2 * y(n) + 2 * z(n), y(n) - z(n) == n]
    assert solve_recurrence(equations, PAIR, {y(0): 1})[z(n)] == 2**n - n / 2
    with pytest.raises(ValueError, match=r"contradict the equation y\(n\) - z\(n\) = n at n = 0"):
        solve_recurrence(equations, PAIR, {y(0): 1, z(0): 2})


def test_more_equations_than_unknowns():
    equations = [y(n + 1) == 2 * y(n), z(n + 1) == 2 * z(n), y(n) == 3 * z(n)]
    assert solve_recurrence(equations, PAIR, {z(0): 1})[y(n)] == 3 * 2**n


@pytest.mark.parametrize(
    "arguments",
    [
        ("y(n) = 3y(n-1) + 2z(n-1), z(n) = y(n-1) + 2z(n-1), y(0) = 1, z(0) = 2",),
        (
            "RSolve[{y[n+1] == 3 y[n] + 2 z[n], z[n+1] == y[n] + 2 z[n], y[0] == 1, z[0] == 2}, {y[n], z[n]}, n]",
        ),
        ("y_{n+1} = 3 y_n + 2 z_n; z_{n+1} = y_n + 2 z_n; y_0 = 1; z_0 = 2",),
        (
            ["y(n+1) = 3y(n) + 2z(n)", z(n + 1) - y(n) - 2 * z(n)],
            ["y(n)", "z(n)"],
            ["y(0) = 1", z(0) == 2],
        ),
        ("y(n+1) - 2z(n) = 3y(n), y(n) + 2z(n) = z(n+1)", PAIR, {"y(0)": 1, "z": {0: 2}}),
    ],
)
def test_forms_of_input(arguments):
    result = solve_recurrence(*arguments)
    assert result[y(n)] == result["y"] == result[0] == 2 * 4**n - 1 and len(result) == 2


def test_an_equation_can_start_later():
    result = solve_recurrence("y(n) = z(n) + 1 for n > 0, z(n+1) = 2 y(n), y(0) = 5, z(0) = 0")
    assert result.terms(3) == [(5, 0), (11, 10), (23, 22)]


@pytest.mark.parametrize(
    "equations, unknowns, initial, error, cause",
    [
        ([y(n + 1) + z(n + 1) == 1, y(n) + z(n) == 1], PAIR, None, ValueError, "singular"),
        ([y(n + 1) == z(n)], PAIR, None, ValueError, "any sequence"),
        ([y(n + 1) + z(n + 1) == n, y(n) + z(n) == 1], PAIR, None, ValueError, "contradict each"),
        ([y(n + 1) == y(n) * z(n), z(n + 1) == 1], PAIR, None, ValueError, "not linear"),
        ([y(n + 1) == z(n), n == 1], PAIR, None, ValueError, "no unknown occurs"),
        ([y(n + 1) == z(n), z(n + 1) == 1], [y(n), z(k)], None, ValueError, "one variable"),
        ([y(n + 1) == z(n), z(n + 1) == 1], PAIR, {0: 1}, ValueError, r"such as y\(0\)"),
        ([y(n + 1) == z(n), z(n + 1) == 1], PAIR, {y(0): n}, ValueError, "depends on n"),
        ([y(n + 1) == z(n) / (n - 2), z(n + 1) == y(n)], PAIR, {y(0): 1}, ValueError, "pole"),
        ([], PAIR, None, ValueError, "no equation"),
    ],
)
def test_refusals(equations, unknowns, initial, error, cause):
    with pytest.raises(error, match=cause):
        solve_recurrence(equations, unknowns, initial)


def test_results_are_stored_printed_and_reused():
    result = first_order([[n, 1, 0], [1, 0, 0], [0, 0, 2]], [0, 0, 0], [1, 1, 1])
    again = pickle.loads(pickle.dumps(result))
    assert repr(again) == repr(result) and again(30) == result(30)
    assert latex(result).count(r"\\") == 2
    assert summation(result[w(n)].subs(n=k), k, 0, n) == 2 ** (n + 1) - 1
    with pytest.raises(KeyError, match="none of the unknowns"):
        result["u(n)"]


@given(st.data())
@settings(max_examples=10)
def test_a_planted_vector_is_found_in_a_field(data):
    field = PiSigmaField(QQ, ["x + 1", "h + 1/(x+1)"], names="x, h")
    x, h = field.gens()
    entries = st.sampled_from([field(0), field(1), x, 1 / (x + 1), h, x * h - 1])
    A = matrix(field, 2, [data.draw(entries) for _ in range(4)])
    planted = vector(field, [data.draw(entries) for _ in range(2)])

    def defect(v):
        return vector(field, [c.sigma() for c in v]) - A * v

    special, basis = field.solve_system(A, defect(planted))
    assert defect(special) == defect(planted) and not any(map(defect, basis))
    assert special == planted or basis


def test_a_field_system_without_a_solution():
    field = PiSigmaField(QQ, ["x + 1"], names="x")
    assert field.solve_system([[1, 0], [0, 2]], ["1/(x+1)", 0]) == (None, [vector(field, [1, 0])])
    with pytest.raises(ValueError, match="square"):
        field.solve_system([[1, 0]])


PERIODIC = [0, 1, 2, (-1) ** n, 1 + (-1) ** n, n + 1]


@settings(max_examples=settings().max_examples // 4)
@given(st.lists(st.sampled_from(PERIODIC), min_size=3, max_size=3), st.sampled_from([0, 1]))
def test_periodic_coefficients_within_a_block(entries, side):
    A, rhs = [[entries[0], (-1) ** n], entries[1:]], [side, 0]
    result = first_order(A, rhs, [1, 2])
    check(pickle.loads(pickle.dumps(result)), iterated(A, rhs, [1, 2]))


def test_a_periodic_system_has_its_closed_forms():
    equations = [y(n + 1) == (-1) ** n * z(n), z(n + 1) == 2 * y(n)]
    assert solve_recurrence(equations, PAIR).has_closed_form()
    late = solve_recurrence(equations, PAIR, {y(1): 1, z(1): 3})
    assert late.valid_from() == 1 and [at(f, 7) for f in late.expression()] == [8, -24]
    with pytest.raises(NotImplementedError, match="modulo 2"):
        solve_recurrence(equations, PAIR, {y(0): 1, z(0): a}, expand=(a, 1))
    with pytest.raises(ValueError, match="y on the indices 1 modulo 2"):
        solve_recurrence([equations[0], (-1) ** n * y(n + 1) == z(n)], PAIR)
