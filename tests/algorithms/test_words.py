"""Products of generalised harmonic sums."""

from collections import Counter
from fractions import Fraction

from hypothesis import given
from hypothesis import strategies as st

from sage_pisigma.algorithms.words import QuasiShuffle, merged, of_indices, rank

words = st.lists(st.sampled_from([1, 2, -1, -2]), max_size=4).map(of_indices)


@given(st.dictionaries(words, st.integers(-3, 3), max_size=3))
def test_lyndon_words_multiply_out_to_the_combination(combination):
    shuffle, total = QuasiShuffle(merged, rank), Counter()
    for factors, c in shuffle.in_lyndon_words(combination, lambda d: Fraction(1, d)):
        assert all(shuffle.lyndon_factors(word) == [word] for word in factors)
        total.update({word: c * count for word, count in shuffle.expand(factors).items()})
    assert total == Counter(combination)
