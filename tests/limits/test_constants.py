"""The bases of constants, their cache, the balls of series, and identities between them."""

import pickle
import random

import pytest
from direct import n
from sage.all import ComplexBallField, latex, pari, zeta
from series import NUMBERS, are_close, infinite_sum, parsed, simplified

from sage_pisigma import asymptotic_expansion, prove_identity, simplify_sums
from sage_pisigma.asymptotics.numerics import enclosure, settled
from sage_pisigma.notations.sage_input import term_of
from sage_pisigma.periods import tables
from sage_pisigma.periods.relations import Level
from sage_pisigma.terms.term import Rational


@pytest.mark.parametrize(
    "order, sizes",
    [(1, [1, 1, 1, 2, 2, 3, 4, 5, 7, 9, 12]), (2, [2, 3, 5, 8, 13]), (3, [4, 8]), (4, [4, 8, 16])],
)
def test_the_bases_have_the_known_sizes(order, sizes):
    assert [len(tables.basis(order, w).monomials) for w in range(2, len(sizes) + 2)] == sizes


@pytest.mark.parametrize("order, weight", [(1, 9), (2, 5), (3, 3), (4, 3), (6, 2)])
def test_words_agree_with_pari(order, weight):
    level, unit = Level(order), pari.rootsof1(order, precision=200)
    for word in random.Random(0).sample(level.words(weight), 4):
        weights, turns = zip(*level.group.chain(word))
        strict = pari.polylogmult(weights, [unit[j] for j in turns], precision=200)
        found = enclosure(tables.value(order, weight, [(word, Rational(1))]), 100, settled)
        assert are_close(found.mid(), NUMBERS(strict) * (-1) ** len(weights))


def test_the_cache_is_read_and_a_damaged_one_is_replaced(tmp_path, monkeypatch):
    monkeypatch.setenv("PISIGMA_CACHE", str(tmp_path))
    fresh = tables.basis.__wrapped__
    first = fresh(2, 3)
    (path,) = tmp_path.glob("*-2-3.json")
    good = path.read_bytes()
    path.write_bytes(good[:-2] + b"7]")
    assert fresh(2, 3) == first and path.read_bytes() == good
    monkeypatch.setattr(tables, "basis_of", None)
    assert fresh(2, 3) == first


def test_without_a_folder_to_write_in(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv("PISIGMA_CACHE", str(tmp_path / "file" / "below"))
    assert len(tables.basis.__wrapped__(1, 5).monomials) == 2


def test_a_slow_series_to_a_thousand_digits():
    held = parsed("Sum(H(k)/k^2,k,1,oo)")
    ball = enclosure(term_of(held), 3330, settled)
    assert ball.accuracy() >= 3330 and ball.overlaps(2 * ComplexBallField(4000)(3).zeta())


@pytest.mark.parametrize(
    "term",
    ["H(k)/(k^2+1)", "1/(2^k-1)", "F(k)/k^k", "1/(2^k*H(k))", "F(k)*(e - Sum(1/F(j),j,0,k))/k"],
)
def test_balls_nest(term):
    result = infinite_sum(term)
    rough, fine = result.ball(20), result.ball(200)
    assert fine.accuracy() >= 200 and rough.accuracy() >= 20 and rough.overlaps(fine)
    assert abs(result.n(digits=50) - fine.real().mid()) < 1e-49


def test_numbers_that_are_refused():
    with pytest.raises(NotImplementedError, match="no bound is known"):
        simplified("Product(1 + 1/(k^2*H(k)),k,1,oo)").n()
    with pytest.raises(TypeError, match="depends on x"):
        infinite_sum("x^k").ball(50)
    with pytest.raises(NotImplementedError, match="limit"):
        infinite_sum("1/k^2").n(digits=10**6)
    with pytest.raises(ValueError, match="diverges"):
        parsed("S(1,oo)").n()


@pytest.mark.parametrize(
    "text, status",
    [
        ("Sum(H(k)/k^2,k,1,oo) == 2*Sum(1/k^3,k,1,oo)", "proved"),
        ("Sum((-1)^k/(2*k+1)*(4/5^(2*k+1) - 1/239^(2*k+1)),k,0,oo) == pi/4", "proved"),
        ("Sum(1/(k^2+1),k,0,oo) == pi/2*(exp(2*pi)+1)/(exp(2*pi)-1) + 1/2", "proved"),
        ("Sum(x^k/k,k,1,oo) == -log(1-x)", "proved"),
        ("Sum(1/(k*(k+n)),k,1,oo) == H(n)/n", "proved"),
        ("Sum(C(n+k,k)/F(k),k,0,oo) == e*Sum(C(n,k)/F(k),k,0,n)", "proved"),
        ("Sum(1/k^2,k,1,oo) == pi^2/6 + 10^-300", "refuted"),
        ("Sum(x^k/k,k,1,oo) == log(1+x)", "refuted"),
        ("Sum(1/(k*(k+n)),k,1,oo) == H(n)/n + C(n,9)", "refuted"),
        ("Sum(C(n+k,k)/F(k),k,0,oo) == 3*Sum(C(n,k)/F(k),k,0,n)", "refuted"),
        ("Sum(C(n+k,k)/F(k),k,0,oo) == e*Sum(C(n,k)/F(k),k,0,8)", "undecided"),
    ],
)
def test_identities(text, status):
    verdict = pickle.loads(pickle.dumps(prove_identity(parsed(text), n)))
    assert verdict.status() == status and verdict.verify() == (status != "undecided")
    assert repr(verdict).lower().startswith(status)


def test_digits_that_agree_are_no_proof():
    text = "Sum(1/(2^k-1),k,1,oo) == Sum((2^k+1)/((2^k-1)*2^(k^2)),k,1,oo)"
    assert "agree to 451 decimal places" in prove_identity(parsed(text), n).reason()


@pytest.mark.parametrize(
    "text",
    [
        "Sum[1/k^3, {k, 1, Infinity}]",
        "sum(1/k^3, k=1..infinity)",
        "sum(1/k^3, k, 1, oo)",
        r"\sum_{k=1}^{\infty} \frac{1}{k^3}",
        r"\sum_{k \ge 1} k^{-3}",
        "Sum_{n>0} 1/n^3",
        "Sum_{j>k>=1} 1/(j^2 k)",
        "Sum_{j,k>=1} 1/(2 j k (j+k))",
        "S(3, Infinity)",
    ],
)
def test_infinity_in_text(text):
    assert simplify_sums(text, n).expression() == zeta(3)


@pytest.mark.parametrize(
    "term", ["H(k,3)/k^5 + 1/(k+1/3)^2", "H(k)/(k^2+1)", "x^k/F(k)^2", "x^k/(2*k+1)"]
)
def test_results_are_stored_and_exported(term):
    result = infinite_sum(term)
    stored = pickle.loads(pickle.dumps(result))
    assert repr(stored) == repr(result) and latex(stored) == latex(result)
    for system in "mathematica", "maple":
        assert simplify_sums(result.export(system), n) == result


def test_limits_and_expansions_are_stored():
    found = asymptotic_expansion(parsed("S(2,1,n)"), n, 2)
    assert repr(pickle.loads(pickle.dumps(found))) == repr(found)
    assert pickle.loads(pickle.dumps(simplified("Sum(x^k,k,0,oo)"))).conditions()
