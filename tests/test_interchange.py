"""Results in other systems, time limits, and independence from earlier work."""

import os
import subprocess
import sys

import pytest
import sympy
from direct import agree, k, n, read, value, y
from sage.all import QQ, CFiniteSequences, assumptions, binomial

from sage_pisigma import solve_recurrence, sum_recurrence, summation

RECURRENCES = [
    "y(n+1) = (n+1) y(n) + (-1)^n, y(0) = 1",
    "y(n+1) = y(n) + S[2,-1,n+1]/(n+1)^2 + H(n,2), y(0) = 0",
    "y(n+1) = (1 - 3*2^n) y(n), y(0) = 1",
    "y(n+2) = y(n+1) + y(n), y(0) = 0, y(1) = 1",
    "y(n+2) = (n+2) y(n), y(0) = 1, y(1) = 1",
    "y(n+1) = I y(n) + pi/(2n+1), y(0) = 0",
]


def written_out(expr):
    """Expand sums term by term: SymPy's ``doit`` would bring in the Lerch function."""
    if isinstance(expr, sympy.Sum):
        *inner, (index, low, high) = expr.limits
        term = sympy.Sum(expr.function, *inner) if inner else expr.function
        return sympy.Add(*(written_out(term.subs(index, i)) for i in range(low, high + 1)))
    if expr.has(sympy.Sum):
        return expr.func(*map(written_out, expr.args))
    return expr.doit()


@pytest.mark.parametrize("text", RECURRENCES)
def test_exports_have_the_same_values(text):
    result = solve_recurrence(text)
    expected = value(result(5))
    for system in "mathematica", "maple":
        exported = result.export(system).replace("QDifferenceEquations:-", "")
        assert agree(value(read(exported), n=5), expected)
    at_five = written_out(result._sympy_().subs(sympy.Symbol("n"), 5))
    assert agree(value(at_five._sage_()), expected)


def test_plots():
    (points,) = summation(1 / k, k, 1, n).plot(1, 3)
    assert points.ydata == pytest.approx([1, 1.5, 11 / 6])
    with pytest.raises(ValueError, match="no real number"):
        solve_recurrence("y(n+1) = a y(n), y(0) = 1").plot()


@pytest.mark.parametrize(
    "series", ["x/(1 - x - x^2)", "x^5 + 1/(1 - 2*x)", "1/(x^2*(1 + x)^2)", "1 + 3*x"]
)
def test_cfinite_sequences(series):
    sequence = CFiniteSequences(QQ, "x")(QQ["x"].fraction_field()(series))
    result = solve_recurrence(sequence)
    assert [result(i) for i in range(9)] == sequence[0:9]
    assert agree(value(result.expression(), n=9), QQ(sequence[9]))


def test_a_timeout_leaves_the_next_call_right():
    with pytest.raises(TimeoutError):
        sum_recurrence(binomial(n, k) ** 60, k, 0, n, y(n), timeout=0.5)
    assert solve_recurrence(RECURRENCES[3], timeout=600)(10) == 55
    with pytest.raises(ValueError, match="not linear"):
        solve_recurrence("y(n+1) = y(n)^2", timeout=600)


def test_results_depend_neither_on_the_hash_seed_nor_on_earlier_calls():
    script = (
        "import sys; from sage_pisigma import solve_recurrence as s\n"
        "print(sorted((t, repr(s(t)), str(s(t).basis())) for t in sys.argv[1:]))"
    )
    runs = [
        subprocess.run(
            [sys.executable, "-c", script, *texts],
            capture_output=True,
            check=True,
            env={**os.environ, "PYTHONHASHSEED": seed},
        )
        for seed, texts in (("1", RECURRENCES), ("2", RECURRENCES[::-1]))
    ]
    assert runs[0].stdout == runs[1].stdout and not assumptions()
