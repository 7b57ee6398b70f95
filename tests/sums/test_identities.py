"""Proofs, refutations, and what a proof checker must reject."""

import pickle

import pytest
from direct import n, read
from summing import check

from sage_pisigma import prove_identity, simplify_sums

TRUE = [
    "cos(n t)^2 + sin(n t)^2 == cos(t)^2 + sin(t)^2",
    "Sum[k k!, {k,0,n}] == (n+1)! - 1",
    "Sum[C(n,k), {k,0,n}]^2 == 4^n",
    "Sum[C(n,2k), {k,0,floor(n/2)}] == 2^(n-1) + 0^n/2",
    "Sum[(-1)^k C(n,k)^2, {k,0,n}] == cos(pi n/2) C(2 floor(n/2), floor(n/2))",
    "Sum[(-1)^k C(n+b,n+k) C(n+c,c+k) C(b+c,b+k), {k,-n,n}] == (n+b+c)!/(n! b! c!)",
    "Sum[C(n,k)^3, {k,0,n}] == Sum[C(n,k)^2 C(2k,n), {k,0,n}]",
    "Sum[C(n,k) C(n+k,k) Sum[C(k,j)^3, {j,0,k}], {k,0,n}] == Sum[C(n,k)^2 C(n+k,k)^2, {k,0,n}]",
    "Sum[Sum[C(n,j), {j,0,k}]^3, {k,0,n}] == (n+2) 2^(3n-1) - 3n 2^(n-2) C(2n,n)",
    "Sum[Sum[C(n,k) C(k,j), {j,0,n}], {k,0,n}] == 3^n",
    "Sum[Sum[C(i+j,i)^2 C(4n-2i-2j,2n-2i), {j,0,n}], {i,0,n}] == (2n+1) C(2n,n)^2",
    "Sum[(-1)^(k-1) q^(k(k+1)/2) q_binomial(n,k,q)/(1-q^k), {k,1,n}] == Sum[q^k/(1-q^k), {k,1,n}]",
    "Sum[C(n,k), {k,0,floor(n/2)}] == 2^(n-1) + (1+(-1)^n)/4 C(n,floor(n/2))",
    "Sum[C(n,floor(k/2)), {k,0,2n+1}] == 2^(n+1)",
    "Sum[Sum[abs(j-k) C(n,j) C(n,k), {j,0,n}], {k,0,n}] == n C(2n,n)",
    "Sum[Sum[C(n,j)^3, {j,0,k}], {k,0,n}] == (n+2)/2 Sum[C(n,k)^3, {k,0,n}]",
    "Sum[Sum[C(j+k,j) C(n-j,k) C(n-k,n-j-k), {j,0,n-k}], {k,0,n}] == Sum[C(2k,k), {k,0,n}]",
    "Sum[q_binomial(n,k,q) x^k, {k,0,n}] == Sum[q_binomial(n,k,q) x^(n-k), {k,0,n}]",
]


@pytest.mark.parametrize("identity", TRUE, ids=lambda v: v[:40])
def test_true_identities(identity):
    verdict = prove_identity(identity, n)
    assert verdict.is_proved() and verdict.valid_from() == 0 and verdict.verify()
    assert repr(verdict).startswith("Proved for n >= 0")


@pytest.mark.parametrize(
    "identity, first",
    [
        ("Sum[(-1)^k C(n,k), {k,0,n}] == 0", 0),
        ("Sum[C(n,k), {k,0,n}] == 2^n + C(n,20)", 20),
        ("Sum[C(n,k)^3, {k,0,n}] == Sum[C(n,k)^3 + C(k,12), {k,0,n}]", 12),
        ("Sum[C(n,k), {k,0,n}] == 2^n + C(9,n) C(n,9)", 9),
        ("gamma(n + 1/3) == gamma(n + 2/3)", 0),
    ],
)
def test_false_identities(identity, first):
    verdict = prove_identity(identity, n)
    assert not verdict and verdict.counterexample() == first and verdict.verify()


@pytest.mark.parametrize(
    "text",
    [
        "Sum[(-1)^k Sum[C(k,j), {j,0,n-k}], {k,0,n}]",
        "Sum[Sum[C(j+k,j), {j,0,n}], {k,0,n}]",
        "Sum[C(n,k) Sum[C(k,j), {j,k,n}], {k,0,n}]",
        "Sum[(-1)^k Sum[(-1)^j/(j+k+1), {j,k,n}], {k,0,n}]",
        "Sum[C(n,k) Sum[(-1)^j/(j+k+1), {j,k,n-k}], {k,0,n}]",
        "Sum[(1+(-1)^n k) C(n,k), {k,0,n}]",
    ],
)
def test_a_closed_form_has_a_proof_that_survives_storing(text):
    result = simplify_sums(text, n)
    check(result, read(text))
    verdict = prove_identity(read(text) == result.expression(), n, result.valid_from())
    assert verdict.verify() and pickle.loads(pickle.dumps(verdict)).verify()


def test_where_the_claim_starts():
    assert prove_identity("Sum[(-1)^k C(n,k), {k,0,n}] == 0", n, start=1).verify()
    assert prove_identity("Sum[(-1)^k C(n,k) H(k), {k,0,n}] == -1/n", n).valid_from() == 1


@pytest.mark.parametrize(
    "identity, reason",
    [
        ("n + gamma(1/3) gamma(2/3) == n + 2 pi/sqrt(3)", "may be zero"),
        ("(n+1)^(n+1) == (n+1) (n+1)^n + 0 n^n + n^n - n n^(n-1)", ""),
    ],
)
def test_undecided(identity, reason):
    verdict = prove_identity(identity, n, start=1)
    assert verdict.status() == "undecided" and reason in verdict.reason() and not verdict.verify()
