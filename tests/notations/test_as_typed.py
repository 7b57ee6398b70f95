"""Text means what its author meant, or the error names the part that is ambiguous."""

import pytest

from sage_pisigma import solve_recurrence
from sage_pisigma.notations.text import read_expression, read_recurrence
from sage_pisigma.terms.balls import approximation, sample
from sage_pisigma.terms.term import Rational

FORM = """* A comment, with (unbalanced brackets
Symbols N, cf;
CFunctions S, R, den;
Local F =
   + cf*sign(n)*S(R(-2,1),n)*den(1 + n)^2
   - 12\\
      34*S(R(1),X(2),n)*theta(n - 1);
Print;
.end
"""


@pytest.mark.parametrize(
    "text, plain",
    [
        ("S_{1,2}(n) + S_1^2(n) + S_{-2}(2n)", "S(1,2,n) + H(n)^2 + S(-2,2*n)"),
        ("S[2,{-1},n] + S[1,2,{1/2,x},n]", "S(-2,n) + s_sum((1,2),(1/2,x),n)"),
        ("GoldenRatio^n + Zeta[2]", "((1+sqrt(5))/2)^n + pi^2/6"),
        ("cn^2 + nx + nH(n) + nH_n", "c*n^2 + n*x + 2*n*H(n)"),
        ('nf*n + "cn"', '"nf"*n + "cn"'),
        ("n mod 2 + (n+1 choose 2) + ((n+1) % 3)", "Mod[n,2] + C(n+1,2) + Mod[n+1,3]"),
        ("H_0 + x_n1 + log2", '"H_0" + "x_n1" + log(2)'),
        ("n lg 8 + sin nx", "3*n + sin(n*x)"),
        ("Sum_{k=1..n} k^2 + k", "Sum[k^2 + k, {k,1,n}]"),
        ("Sum_{k=1..n} k^2 + n", "Sum[k^2, {k,1,n}] + n"),
        ("Sum_{0<=i<j<=n} i*j^2", "Sum[i*j^2, {j,1,n}, {i,0,j-1}]"),
        ("Sum_{i,j=1..n} i + sum(k=0, n, k)", "n*Sum[i, {i,n}] + Sum[k, {k,n}]"),
        ("Sum(i*j^2, (i, 1, j), (j, 1, n))", "Sum[i*j^2, {j,1,n}, {i,1,j}]"),
        ("Sum_{k=0..[n/2]} k", "Sum[k, {k,0,floor(n/2)}]"),
        ("Product_{k=1..n} k / Product_{k=1..n} (k+1)", "1/(n+1)"),
        ("Sum [ k ^ 2 , { k , 1 , n } ] + binomial (n, 2)", "Sum[k^2, {k,n}] + C(n,2)"),
        (
            r"\[ \sum^n_{k=1} \frac1k + \dfrac{H_{k}^{(2)}}{k(k+1)} \]",
            "Sum[1/k + H(k,2)/k/(k+1), {k,n}]",
        ),
        (r"$$\sum_{k=0}^n {n \choose k} x^ky^{n-k}.$$", "(x+y)^n"),
        (r"\left\lfloor \frac{n}{3} \right\rfloor \cdot 2^{-n} \sqrt[3]{8}", "floor(n/3)*2^(1-n)"),
        (
            r"\cos^2 (nx) + \gamma (n+1) + \Gamma(n+1) + \zeta_3",
            'cos(n*x)^2 + "gamma"*(n+1) + n! + zeta(3)',
        ),
        (
            r"(a;q)_n (b)_n \binom{n}{2}_q \left| 3 - n \right|",
            "QPochhammer[a,q,n] rf(b,n) QBinomial[n,2,q] abs(n-3)",
        ),
        (r"C_F n_f \epsilon \, {n \over 2}", "C_F*n_f*epsilon*n/2"),
        (
            "In[1]:= s = SigmaSum[SigmaPower[-1, k] SigmaHNumber[2, k], {k, 1, n}]",
            "Sum[(-1)^k H(k,2), {k,n}]",
        ),
        ("RootSum[#^3 - # - 1 &, #^n &] + Root[#1^3 - 8 &, 1]", "root_sum(x^n, x, x^3-x-1) + 2"),
        ("# Maple\nf := sum(harmonic(k), k = 0 .. n):", "(n+1)*H(n) - n"),
        (FORM, "cf*(-1)^n*S(-2,1,n)/(n+1)^2 - 1234*s_sum((1,),(2,),n)"),
        ("L a1 = S(R(1),n); L a2 = den(n); a2", "1/n"),
    ],
    ids=lambda v: v[:25],
)
def test_terms(text, plain):
    found, expected = read_expression(text), read_expression(plain)
    assert found.free == expected.free
    for m in 2, 5:
        difference = approximation(found - expected, {**sample(found.free), "n": Rational(m)})
        assert difference == 0 or difference.contains_zero()


@pytest.mark.parametrize(
    "text",
    [
        "a(0) = a(1) = 1, and a(n) = a(n-1) + a(n-2) thereafter.",
        "a(0)=1, a(1)=1, a(2)=2; then a(n) = a(n-1)+a(n-2).",
        "a(n) = a(n-1) + a(n-2) with a(0), ..., a(3) = [1, 1, 2, 3].",
        "Rabbit pairs, a(n) = a(n-1) + a(n-2) [with a(0)..a(1) = 1, 1] (Pisano). Verified for n <= 9.",
        "Pisot sequence E(1,2): a(i) = 1 for i = 0..1, for n>1 a(n) = a(n-1) + a(n-2). Pell-like.",
        "a(0) = a(1) = 1, a(n) = a(n-1) + a(n-2) for all n in Z.",
        "a(0..1) = 1, 1; a(n) = a(n-1) + a(n-2)",
        "a(0) = ... = a(1) = 1; a(n) = a(n-1) + a(n-2) (n >= 2)",
        "a(n) = 1 for n < 2, otherwise a(n) = a(n-1) + a(n-2)",
        "a(n) = 1 if n = 0, 1, a(n-1) + a(n-2) otherwise.",
        "For n>1: a(n) = a(n-1) + a(n-2), starting a(0) = a(1) = 1; rabbits in pairs.",
        "Conjecture D-finite with recurrence -a(n) +a(n-1) +a(n-2)=0, a(0)=a(1)=1. [Unproved] (End)",
        "a(n) = a(n-1) + a(n-2) = A000045(n+1), a(0)=a(1)=1; G.f.: 1/(1-x-x^2).",
        "a(n) = a(n-1) + a(n-2), a(0)=a(1)=1; a(n) = Sum_{k=0..n/2} C(n-k,k). - _A Name_, Jan 01 2001",
        "a(n) = a(n-1) + a(n-2); a(n) = Sum_{k=0..floor(n/2)} C(n-k,k)",
        "Number of tilings of a 2 X n board (n=0..): a(n) = Sum_{k=0..floor(n/2)} C(n-k,k).",
        r"a_n = \begin{cases} 1 & n \le 1 \\ a_{n-1} + a_{n-2} & \text{otherwise} \end{cases}",
        r"\begin{align*} a_0 &= a_1 = 1 \\ a_{n+1} &= a_n + a_{n-1} \end{align*}",
        r"Let $a_0=a_1=1$ and $a_{n+1} = a_n + a_{n-1} \quad (n \ge 1)$.",
        "(* a (* nested *) one *)\nrec = y[n + 1] == y[n] + \\[Epsilon] y[n-\\\n1];\n"
        "init = {y[0] == 1, y[1] == 1};\n\\[Epsilon] = 1;\nRSolve[{rec, init}, y, n]",
        "a[n_] := a[n] = a[n - 1] + a[n - 2]; a[0] = a[1] = 1;",
        "restart; rec := y(n+2) = y(n+1) + y(n):\nini := {y(0) = 1, y(1) = 1}: # start\nrsolve({rec, ini}, y(n));",
        "y (n + 2)\t= y (n + 1) + y (n) ,\u00a0y ( 0 ) = 1\u2028y ( 1 ) = 1",
    ],
    ids=lambda v: v[:35],
)
def test_recurrences(text):
    assert solve_recurrence(text)(10) == 89


@pytest.mark.parametrize(
    "text, message",
    [
        ("a(n-1) + 2*cn", 'c\\*n for a product, or "cn"'),
        ("a(n-1) + 1/cn", r"1/\(c\*n\) or 1/c\*n"),
        ("a(n-1) + 2^cn", "exponent is ambiguous"),
        ("a(n-1) + n mod 2", r"mod are ambiguous.*\(n mod 2\)"),
        ("a(n-1) + n+1 choose 2", "choose are ambiguous"),
        ("a(n-1) + sin n/2", "argument of sin is ambiguous"),
        ("a(n-1) + [n/2]", r"floor\(n/2\) or \(n/2\)"),
        ("a(n-1) + H_n^(2)", "order 2"),
        ("a(n-1) + sign(n)", "as in FORM"),
        ("2 a(n-1) always", "the word 'always'"),
        ("2 a(n-1) (roughly)", "the word 'roughly'"),
        ("2 a(n-1) [Catalan]", "square brackets"),
        ("twice a(n-1)", "the word 'twice'"),
        ("a(n-1) + A000045", "no known number"),
        ("a(n-1) + lg lg n", r"log.*is not built"),
        ("a(n-1) + 1, if n is a square", "square|another equation"),
        ("a(n-1) + 1 if n is even", "even|another equation"),
        ("Sum_{k=1..n} k^2 + k + 1", "end of the body is ambiguous"),
        ("Product_{k=1..n} (3k+1)/n!", "whether factorial"),
        ("Sum_{d|n} d", "divisors"),
        ("1 + 2 + ... + n", "dots"),
        (r"\foo{n}", r"unknown command \\foo at column 8"),
        ("2 a(n-1) - 1, a(1) = 1, a(2) = 4, a(3) = 5", "add 'for n > 3'"),
        ("Sum_{k=1..n} k, a(0) = 1", "add 'for n > 0'"),
        ("2 a(n-1) + 1, a(0) = 0; a(n) = 2^n", "does not follow"),
    ],
    ids=lambda v: v[:25],
)
def test_errors(text, message):
    with pytest.raises((ValueError, NotImplementedError), match=message):
        solve_recurrence("a(n) = " + text)


@pytest.mark.parametrize("label", ["For n even:", "If n is a square:", "For odd n:"])
def test_a_restriction_is_no_label(label):
    with pytest.raises(ValueError):
        read_recurrence(label + " a(n) = a(n-1)")


def test_a_repeated_call_is_parsed_once():
    found = read_expression(" + ".join(f"c{i}*S(R(2,1),n)" for i in range(50)))
    assert len({id(t) for t in found.walk() if t.data == "harmonic_sum"}) == 1
