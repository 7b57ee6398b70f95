"""Text in the spellings of other systems, and text that is wrong."""

import pytest
from direct import agree, n, read, value, y
from hypothesis import given, settings
from hypothesis import strategies as st
from sage.all import SR, binomial, factorial, floor, harmonic_number, pi, sqrt

from sage_pisigma import harmonic_sum, q_pochhammer, solve_recurrence
from sage_pisigma.notations.sage_output import to_sage
from sage_pisigma.notations.text import read_expression, read_recurrence

a, q, H = *SR.var("a q"), harmonic_number


@pytest.mark.parametrize(
    "text, expected",
    [
        ("2n + 1/2n", 5 * n / 2),
        ("-2^-n^2", -(2 ** -(n**2))),
        ("n(n+1)^2", n * (n + 1) ** 2),
        ("2^n(n+1)", 2**n * (n + 1)),
        ("n(n+1)!", n * factorial(n + 1)),
        ("n!^2 (2n)!", factorial(n) ** 2 * factorial(2 * n)),
        ("(2n+1)!!", factorial(2 * n + 1) / (2**n * factorial(n))),
        ("1.25e2 + .5 + 010", SR(271) / 2),
        ("n**2 - Rational(1, 2)", n**2 - SR(1) / 2),
        ("Binomial[2 n, n] HarmonicNumber[n, 2]", binomial(2 * n, n) * H(n, 2)),
        ("S[2,-1,n] + S(1,n)", harmonic_sum(2, -1, n) + H(n)),
        ("Sum[1/k, {k, n}] + sum(1/k, k=1..n) + sum(1/k, k, 1, n) + Sum(1/k, (k, 1, n))", 4 * H(n)),
        ("Sum[1/j, {k, 1, n}, {j, 1, k}]", (n + 1) * H(n) - n),
        ("Sum_{k=1..n} 1/k + Product_{k=1}^{n} k", H(n) + factorial(n)),
        ("QPochhammer[a, q, n]", q_pochhammer(n, a, q)),
        ("pochhammer(3, n) + GAMMA(n + 1) %pi", factorial(n + 2) / 2 + factorial(n) * pi),
        ("H_n + H_{n}^{(2)}", H(n) + H(n, 2)),
        (
            "n\u00b2 \u2212 2\u207f\u207a\u00b9 \u00d7 \u221a5 + \u00bd",
            n**2 - 2 ** (n + 1) * sqrt(5) + SR(1) / 2,
        ),
        ("\u230an/2\u230b + \u03c0 \U0001d45b", floor(n / 2) + pi * n),
        ("n +\r\n 1.", n + 1),
    ],
)
def test_terms(text, expected):
    assert all(agree(value(read(text), n=m), value(expected, n=m)) for m in (2, 3, 5))


@pytest.mark.parametrize(
    "text",
    [
        "y(n+1) = 2y(n) + 1, y(0) = 0",
        "y(n+1) - 2*y(n) - 1; y(0) := 0;",
        "RSolve[{y[n + 1] == 2 y[n] + 1, y[0] == 0}, y[n], n]",
        "rsolve({y(n+1) = 2*y(n) + 1, y(0) = 0}, y(n));",
        "solve_rec(y[n+1] = 2*y[n] + 1, y[n], y[0] = 0)$",
        "Eq(y(n + 1), 2*y(n) + 1), y(0) == 0",
        "Recurrence: a(n) = 2*a(n-1) + 1 for n > 0, with a(0) = 0.",
        "a(0) = 0; for n >= 1, a(n) = 2*a(n-1) + 1.",
        "a(0) = 0, a(n) = 2*a(n-1) + 1. - _A Signature_, Jan 01 2001",
        "T_{m+1} = 2T_m + 1, T_0 = 0",
        "\ufeffu\u2099\u208a\u2081 = 2\u00b7u\u2099 + 1,\r\nu\u2080 = 0",
        "y(n+1) = 2y(n)\n  + 1\ny(0) = 0",
        "C(n+1) = 2C(n) + 1 and C(0) = 0",
    ],
)
def test_recurrences(text):
    assert solve_recurrence(text)(10) == 1023


@pytest.mark.parametrize(
    "text, message",
    [
        ("y(n+1) = (n+1*y(n)", "'\\(' at column 10 is never closed"),
        ("y(n+1) = y(n))", "column 14 closes nothing"),
        ("y(n+1) =\n y(n) + * 2", "line 2, column 9"),
        ("y(n+1) = y(n) +", "ends too early"),
        ("y(n+1) = n\u00b2 y(n) ? 1", "column 18"),
        ("y(n+1) = y(n) + foo(n)", "unknown function 'foo'"),
        ("y(n+1) = y(n) + exec(n)", "unknown function 'exec'"),
        ("y(n+1) = y(n).__class__", "column"),
        ("y(n+1) = y(n)/n(n+1)", "ambiguous"),
        ("y(n+1) = 1,05 y(n)", "another equation"),
        ("y(n+1) = 1 000 y(n)", "operator is missing"),
        ("y(n+1) = y(n)/0", "division by zero"),
        ("y(n+1) = y(n) + 9^9^9^9", "limit"),
        ("y(n+1) = y(n) + (10^9)!", "limit"),
        ("y(n+1) = y(n) + 1e999999999", "too large"),
        ("y(n+1) = Product[y(k), {k,0,n}]", "inside"),
        ("y(n+1) = y(n) + Sum[1/k^2, {k,Infinity,1}]", "begins at infinity"),
        ("y(n+1) = " + "(" * 1000 + "y(n)" + ")" * 1000, "nest"),
        ("y(n+1) = y(n) + n" + "!" * 1000, "nest"),
        ("y(n+1) = y(n), y(0) = 1, y(0) = 2", "both"),
        ("  ", "empty"),
    ],
    ids=lambda v: v[:30],
)
def test_errors_name_their_cause(text, message):
    with pytest.raises((ValueError, NotImplementedError), match=message):
        solve_recurrence(text, y(n))


TOKENS = [
    *"y(n) y(n+1) y[n-1] n k a 0 1 2 99 0.5 + - * / ^ ! = , ; ( ) [ ] { } .. _ Sum H C sqrt I for > \u00b2".split(),
    *r"\frac \sum_{k=1}^n \left \right \binom \choose \text \sqrt $ & # | < : ... \\ (* *) y_n S_{1}".split(),
    *"mod choose cn sin log_ Root RootSum root_sum s_sum S R den if otherwise and rec Product_{k=1..n}".split(),
    *' \n"',
]


@settings(max_examples=20 * settings.default.max_examples)
@given(
    st.one_of(st.text(max_size=20), st.lists(st.sampled_from(TOKENS), max_size=14).map("".join)),
    st.sampled_from(["{}", "y(n+1) = y(n) + {}", "y(n+1) = y(n), {}", "Sum[{}]", "S({})"]),
    st.booleans(),
)
def test_any_text_gives_a_formula_or_a_clear_error(text, frame, is_term):
    text = frame.replace("{}", text)
    try:
        formula = read_expression(text) if is_term else read_recurrence(text).equation
    except (ValueError, TypeError, NotImplementedError) as error:
        assert str(error)
    else:
        assert to_sage(formula).parent() is SR
