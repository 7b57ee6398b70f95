"""The symbolic functions agree with their definitions and with Sage's."""

import pytest
from hypothesis import given
from hypothesis import strategies as st
from sage.all import QQ, SR, harmonic_number
from sage.combinat import q_analogues

from sage_pisigma import harmonic_sum, q_binomial, q_pochhammer
from sage_pisigma.algorithms import words

n, k = SR.var("n k")
word = st.lists(st.sampled_from([1, -1, 2, -2, 3]), min_size=1, max_size=3).map(tuple)


@given(st.integers(-4, 6), st.integers(0, 6))
def test_q_functions_have_sages_values(i, j):
    a, q = QQ((1, 3)), QQ(2)
    assert (
        q_pochhammer(n, a, q).subs(n=i)
        == q_pochhammer(i, a, q)
        == q_analogues.q_pochhammer(i, a, q)
    )
    assert (
        q_binomial(n, k, q).subs(n=j, k=i) == q_binomial(j, i, q) == q_analogues.q_binomial(j, i, q)
    )


@given(word, word)
def test_the_quasi_shuffle_product(u, v):
    expansion = words.QuasiShuffle(words.merged, words.rank).expand(
        [words.of_indices(u), words.of_indices(v)]
    )
    assert harmonic_sum(*u, 5) * harmonic_sum(*v, 5) == sum(
        c * harmonic_sum(*words.indices_of(w), 5) for w, c in expansion.items()
    )


def test_harmonic_sums():
    assert harmonic_sum(3, n).subs(n=7) == harmonic_number(7, 3) and harmonic_sum(2, 1, 0) == 0
    for args in (0, n), (n, n), (1, -1):
        with pytest.raises(ValueError, match="harmonic.sum"):
            harmonic_sum(*args)
