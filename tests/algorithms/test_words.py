"""Products of generalised harmonic sums."""

from sage.all import QuadraticField

from sage_pisigma import PiSigmaField
from sage_pisigma.algorithms.words import Letter, expand
from sage_pisigma.arithmetic.fraction import rational


def test_a_product_has_no_bases_from_the_field_of_an_earlier_one():
    one = PiSigmaField(QuadraticField(2), {"x": "x + 1"})._tower.one
    assert one.ring.modulus
    expand([(Letter(1, one * 7),)] * 2)
    found = expand([(Letter(1, rational(7)),)] * 2)
    assert [*found.values()] == [2, -1]
    assert not any(letter.base.ring.modulus for word in found for letter in word)
