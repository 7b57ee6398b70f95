"""What is unknown, or hard to see numerically, is never reported as absent or as a wrong value."""

import pytest
from sage.all import SR, QuadraticField, sqrt

from sage_pisigma import solve_recurrence
from sage_pisigma.notations.sage_input import from_sage
from sage_pisigma.terms.evaluation import with_numbers


@pytest.mark.parametrize("exponent", [5, 300, 301, 901])
def test_a_root_is_chosen_rightly_despite_cancellation(exponent):
    p, q = ((1 + QuadraticField(2).gen()) ** exponent).list()
    small = p - q * sqrt(SR(2))
    root = sqrt(p**2 + 2 * q**2 - 2 * p * q * sqrt(SR(2)))
    nodes = [from_sage(small), from_sage(root)]
    assert with_numbers(lambda e: e(nodes[0], {}) / e(nodes[1], {})) == (-1) ** exponent


@pytest.mark.parametrize(
    "text", ["y(n+5) = a y(n+1) + y(n)", "y(n+2) = n y(n+1) + y(n), y(N) = 0, y(N+1) = 0"]
)
def test_an_open_case_is_not_reported_as_decided(text):
    result = solve_recurrence(text)
    assert repr(result).startswith("no closed form was found")
    with pytest.raises(ValueError, match="^no closed form was found"):
        result.expression()


def test_a_large_basis_states_that_it_can_degenerate():
    assert "the Casoratian of the basis does not vanish" in (
        solve_recurrence("y(n+9) = a y(n)").conditions()
    )
