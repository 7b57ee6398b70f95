"""Results in other systems, time limits, and independence from earlier work."""

import os
import subprocess
import sys

import pytest
import sympy
from direct import agree, k, n, read, value, y
from sage.all import (
    QQ,
    SR,
    CFiniteSequences,
    QuadraticField,
    assumptions,
    binomial,
    complex_root_of,
    erfi,
    euler_gamma,
)

from sage_pisigma import (
    PiSigmaField,
    prove_identity,
    simplify_sums,
    solve_recurrence,
    sum_recurrence,
    summation,
)
from sage_pisigma.notations.exports import export, translated
from sage_pisigma.notations.sage_input import from_sage
from sage_pisigma.notations.sage_output import to_sage
from sage_pisigma.notations.text import read_expression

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


@pytest.mark.parametrize(
    "text, mathematica, maple",
    [
        ("H(n) - 4n", "HarmonicNumber[n] - 4*n", "harmonic(n) - 4*n"),
        ("3 H(n,2)/(2 n!)", "3*HarmonicNumber[n, 2]/(2*Factorial[n])", None),
        ("(-1/2)^(n-1)", "(-1/2)^(n - 1)", "(-1/2)^(n - 1)"),
        ("a^(n^2) (1-2I)", "(1 - 2*I)*a^(n^2)", "(1 - 2*I)*a^(n^2)"),
        ("Gamma(n+1/2)/sqrt(pi)", "Gamma[n + 1/2]/Sqrt[Pi]", "GAMMA(n + 1/2)/sqrt(Pi)"),
        ("ceil(n/2)", "Ceiling[n/2]", "ceil(n/2)"),
        (
            "QPochhammer[a,q,n]",
            "QPochhammer[a, q, n]",
            "QDifferenceEquations:-QPochhammer(a, q, n)",
        ),
        ("QBinomial[n,k,q]", "QBinomial[n, k, q]", "QDifferenceEquations:-QBinomial(n, k, q)"),
        ("S[-2,n]", "Sum[(-1)^i1/i1^2, {i1, 1, n}]", "Sum((-1)^i1/i1^2, i1 = 1 .. n)"),
        ("gamma^a_b", "gamma^a$b", "gamma_^a_b"),
        ("D^D_", "D$$^D$", "D__^D_"),
    ],
)
def test_the_syntax_of_exports(text, mathematica, maple):
    assert export(read_expression(text), "mathematica") == mathematica
    assert maple is None or export(read_expression(text), "maple") == maple


def test_exports_of_constants():
    x = SR.symbol("x")
    real, lower = (from_sage(complex_root_of(x**3 - x - 1, i)) for i in (0, 1))
    assert export(real, "mathematica") == "Root[Function[x, x^3 - x - 1], 1]"
    assert export(lower, "maple") == (
        "RootOf(x^3 - x - 1, x, -0.6623589786223730129804544 - 0.5622795120623012438991821*I)"
    )
    assert export(from_sage(euler_gamma), "maple") == "(-Psi(1))"
    with pytest.raises(NotImplementedError, match="no translation"):
        export(from_sage(erfi(n)), "maple")


def test_an_empty_range_stays_empty_in_maple_and_sympy():
    result = summation(1 / (k**2 + 1), k, 1, n - 3)
    expr = read("sum(j sum(1/k!, k, 4, j), j, 1, n) + sum(1/k!, k, 1, n)")
    assert export(from_sage(expr), "maple", "n", 0).count("max(") == 1
    assert "max(" not in export(read_expression("sum(1/k!, k, 4, n)"), "maple", "n", 3)
    converted = to_sage(translated(from_sage(expr), "sympy", "n", 0))._sympy_()
    for i in range(result.valid_from(), 6):
        assert written_out(result._sympy_().subs("n", i))._sage_() == result(i)
        assert written_out(converted.subs("n", i))._sage_() == value(expr, n=i)


def test_each_kind_of_answer_converts_to_sympy():
    for text in "S[2,-1,n]", "QPochhammer[3,2,n]", "QBinomial[n+2,n,2]", "H(n,2)":
        converted = read(text)._sympy_().subs("n", 4)
        assert written_out(converted)._sage_() == value(read(text), n=4)
    m, f = sympy.Symbol("n"), sympy.Function("y")
    assert sum_recurrence(binomial(n, k), k, 0, n, y(n))._sympy_() == sympy.Eq(
        f(m + 1) - 2 * f(m), 0
    )
    assert summation(k, k, 1, 4)._sympy_() == 10
    assert solve_recurrence("y(n+1) = 2 y(n)")._sympy_() == sympy.Symbol("C0") * 2**m
    F = PiSigmaField(QuadraticField(2, "w"), {"n": "n + 1"})
    assert F("w/(n + 1)")._sympy_() == sympy.sqrt(2) / (m + 1)


N, K, J = sympy.symbols("n k j", integer=True)


@pytest.mark.parametrize(
    "expr",
    [
        sympy.harmonic(2 * N) - sympy.harmonic(N, 2) ** 2,
        sympy.Sum(sympy.binomial(N, K) * sympy.harmonic(K), (K, 0, N)),
        sympy.Sum(J * K, (J, 0, K), (K, 0, N)) / sympy.Product(K**2 + 1, (K, 1, N)),
        sympy.Sum(sympy.Abs(N - 2 * K), (K, 0, N)),
        sympy.Sum(sympy.Max(K, N - K) * sympy.Min(K, 3), (K, 0, N)),
        sympy.Sum(sympy.factorial2(2 * K + 1) / 2**K, (K, 0, N)),
        sympy.Sum(N, (sympy.Dummy("n"), 0, N)),
    ],
    ids=str,
)
def test_sums_products_and_functions_of_sympy(expr):
    result = simplify_sums(expr, N)
    for i in range(result.valid_from(), 6):
        assert value(result.expression(), n=i) == written_out(expr.subs(N, i))._sage_()


def test_equations_of_sympy_with_sums():
    f = sympy.Function("y")
    harmonic = sympy.Sum(1 / K, (K, 1, N))
    assert solve_recurrence(sympy.Eq(f(N + 1), f(N) + harmonic), f(N), {0: 0})(4) == QQ((13, 3))
    assert prove_identity(sympy.Eq(harmonic, sympy.harmonic(N)), N).verify()


@pytest.mark.parametrize(
    "expr, message", [(sympy.bell(N) + 1, "bell"), (N + sympy.oo * K, "infinite")]
)
def test_unsupported_input_from_sympy_is_named(expr, message):
    with pytest.raises(NotImplementedError, match=message):
        simplify_sums(expr, N)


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
        solve_recurrence("y(n+1) = y(n)^2 + 1", timeout=600)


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
