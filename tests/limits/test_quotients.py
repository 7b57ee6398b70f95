"""Balls of series with a logarithm in a denominator, against series that telescope."""

import mpmath
import pytest
from direct import k
from hypothesis import given, settings
from hypothesis import strategies as st
from sage.all import ComplexBallField, Infinity
from series import are_close, from_mpmath, infinite_sum, parsed, symbolic_sum

from sage_pisigma.asymptotics.numerics import enclosure, rough_value, settled
from sage_pisigma.notations.sage_input import term_of

ABOVE = ["1", "1/k", "1/sqrt(k)", "H(k,2)", "C(2*k,k)/4^k", "H(k)/(k+1)", "1 + 1/2^k", "I^k/k"]
BELOW = ["H(k)", "log(k+1)", "H(k)^2 + 1", "H(2*k)*H(k)", "H(k) + 1/3^k", "S(1,1,k)", "H(k) + I"]


@settings(max_examples=12)
@given(
    st.sampled_from(ABOVE),
    st.sampled_from(BELOW),
    st.sampled_from([1, -1]),
    st.sampled_from([8, 90]),
)
def test_differences_add_up_to_the_first_term(above, below, sign, bits):
    f = parsed(f"({sign})^k*({above})/({below})")
    held = symbolic_sum(f - f.subs(k=k + 1), k, 1, Infinity)
    ball = rough_value(term_of(held), bits, {}, settled)
    assert ball.rad() < 2.0**-bits
    assert ball.overlaps(enclosure(term_of(f.subs(k=1)), 200, settled))


def test_many_digits():
    ball = enclosure(term_of(parsed("Sum(1/((k+1)*H(k)*H(k+1)),k,1,oo)")), 400, settled)
    assert ball.accuracy() >= 400 and ball.overlaps(ComplexBallField(500)(1))


@pytest.mark.parametrize(
    "term, function",
    [
        ("(-1)^k/log(k)", lambda j: (-1) ** j / mpmath.log(j)),
        ("(-1)^k/(k*H(k))", lambda j: (-1) ** j / (j * mpmath.harmonic(j))),
    ],
)
def test_alternating_series_agree_with_mpmath(term, function):
    with mpmath.workdps(40):
        expected = from_mpmath(mpmath.nsum(function, [2, mpmath.inf]))
    assert are_close(infinite_sum(term, 2).n(digits=30), expected)


def test_a_real_series_has_a_real_ball():
    assert infinite_sum("1/(k^2*(H(k) + 1/2^k))").ball(50).imag().is_zero()
