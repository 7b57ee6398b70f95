"""A sum gets a shorter recurrence than telescoping gives, wherever its values have one."""

import pytest
from direct import agree, value
from sage.all import QQ, binomial, function, harmonic_number, loads, var
from sage.functions.other import symbolic_sum
from summing import check_recurrence

from sage_pisigma import sum_recurrence, summation
from sage_pisigma.algorithms.sequence_relations import Orbit
from sage_pisigma.arithmetic.relative import RelativeField
from sage_pisigma.embedding.ring import SequenceRing

n, k, a = var("n k a")
y, H = function("y"), harmonic_number


def paule_schneider(power):
    return (1 + power * (n - 2 * k) * H(k)) * binomial(n, k) ** power


@pytest.mark.parametrize(
    "f, low, order, telescoped",
    [
        (paule_schneider(3), 0, 1, 2),
        (paule_schneider(5), 0, 2, 4),
        (paule_schneider(5), 1, 2, 4),
        (paule_schneider(5) + 1 / (k + 1), 0, 2, 4),
        ((-1) ** k * binomial(n, k) * binomial(4 * k + a, n), 0, 1, 4),
        ((n - 2 * k) * binomial(n, k) ** 5, 0, 1, 2),
        (binomial(n, k) ** 3 * H(k), 0, 4, 4),
    ],
    ids=range(7),
)
def test_the_order_and_the_certificate(f, low, order, telescoped):
    found = loads(sum_recurrence(f, k, low, n, y(n)).dumps())
    assert (found.order(), found.telescoped().order()) == (order, telescoped)
    at = {"a": QQ(2) / 7}
    check_recurrence(found, symbolic_sum(f, k, low, n), **at)
    for recurrence in found, found.telescoped():
        g, summand = recurrence.certificate(), recurrence.sum().operands()[0]
        shifts = enumerate(recurrence.coefficients())
        left = sum(value(c, n=9, **at) * value(summand, n=9 + i, k=3, **at) for i, c in shifts)
        assert agree(left, value(g, n=9, k=4, **at) - value(g, n=9, k=3, **at))


def test_a_sum_without_closed_form_shows_the_short_recurrence():
    assert summation(paule_schneider(5), k, 0, n).recurrence().order() == 2


def test_a_relation_that_holds_for_many_values_only_is_not_proved():
    ring = SequenceRing(RelativeField())
    x, one = ring.x, ring.tower.one
    orbit = Orbit(ring.tower, [[one]], 0, [one])
    form = one
    for i in range(30):
        form *= x - i
    assert not orbit.vanishes([form], ring.zeros.after_zeros)
    assert orbit.vanishes([ring.tower.zero], ring.zeros.after_zeros)
