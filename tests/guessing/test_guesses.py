"""Guessing as users meet it: planted sequences, awkward terms, bad input, and the mark of a guess."""

import itertools
import json
import pickle
import random
from concurrent.futures import ThreadPoolExecutor

import pytest
from hypothesis import given
from hypothesis import strategies as st
from sage.all import (
    QQ,
    SR,
    ZZ,
    I,
    binomial,
    catalan_number,
    factorial,
    function,
    harmonic_number,
    latex,
    oo,
    primes,
    prod,
    sqrt,
    zeta,
)

from sage_pisigma import (
    guess_recurrence,
    harmonic_sum,
    sequence_limit,
    simplify_sums,
    solve_recurrence,
    sum_recurrence,
    summation,
)
from sage_pisigma.__main__ import main
from sage_pisigma.batches.records import solve_line

n, k, a, b = SR.var("n k a b")
y, H = function("y"), harmonic_number
FIRST_PRIMES = prod(primes(2**24 - 100, 2**24))


def table(f, count, start=0, step=1):
    return [f(ZZ(start + i * step)) for i in range(count)]


def same(left, right):
    return len(left) == len(right) and all(
        SR(u - v).expand().numerator().is_trivial_zero() for u, v in zip(left, right)
    )


@given(
    st.integers(0, 10**6),
    st.integers(1, 4),
    st.integers(0, 3),
    st.integers(-3, 9),
    st.integers(1, 3),
)
def test_a_planted_recurrence_continues_the_terms(seed, order, degree, start, step):
    rng, x = random.Random(seed), ZZ["x"].gen()
    lower = [
        sum(rng.randint(-9, 9) * x**e for e in range(degree)) + x**degree for _ in range(order)
    ]
    lead, values = (2 * x + 1) ** degree, [QQ(rng.randint(1, 99)) / 7 for _ in range(order)]
    count = (order + 1) * (degree + 2) + 10
    for m in range(start, start + (count + 10) * step, step):
        values.append(sum(c(m) * v for c, v in zip(lower, values[-order:])) / lead(m))
    found = guess_recurrence(values[:count], y(n), start, step)
    assert found.order() <= order and found.spare_terms() >= 3
    assert found.terms(len(values)) == values


@given(st.integers(0, 10**6), st.integers(5, 70), st.sampled_from([1, 2]))
def test_random_terms_support_nothing(seed, count, gaps):
    rng = random.Random(seed)
    with pytest.raises(ValueError, match="support no recurrence"):
        guess_recurrence([rng.getrandbits(30) * (i % gaps == 0) for i in range(count)])


@pytest.mark.parametrize(
    ("f", "count", "start", "step", "order"),
    [
        (catalan_number, 8, 0, 1, 1),
        (lambda m: 0, 5, 0, 1, 0),
        (lambda m: binomial(2, m), 12, 0, 1, 0),
        (lambda m: binomial(m, 9), 20, 0, 1, 1),
        (lambda m: 2**m + (m == 3), 20, 0, 1, 1),
        (lambda m: 25 - m, 10, 0, 1, 1),
        (lambda m: (1 - m % 2) * factorial(m), 24, 0, 1, 2),
        (lambda m: m % 6, 40, 0, 1, 6),
        (lambda m: m**2 + 1, 15, -5, 1, 1),
        (lambda m: H(m) ** 2, 30, 0, 1, 3),
        (lambda m: a**m * factorial(m) + b**m * factorial(m), 18, 0, 1, 2),
        (lambda m: binomial(m + a, 2) / (b + 1), 16, 0, 1, 1),
        (lambda m: H(m) * zeta(3) + H(m, 2), 30, 0, 1, 2),
        (lambda m: ((1 + sqrt(2)) ** m).expand(), 8, 0, 1, 1),
        (lambda m: (I * a) ** m * m, 10, 1, 1, 1),
        (lambda m: harmonic_sum(-2, m) + 1 / m, 40, 1, 2, 2),
        (lambda m: binomial(m, m // 2), 12, 2, 2, 1),
        (factorial, 16, 1, 3, 1),
        (lambda m: 1 + FIRST_PRIMES * 2**m, 12, 0, 1, 2),
        (lambda m: FIRST_PRIMES**m, 8, 0, 1, 1),
        (lambda m: 1 / (m + FIRST_PRIMES), 12, 0, 1, 1),
        (lambda m: (FIRST_PRIMES * m + 1) * 3**m, 12, 0, 1, 1),
    ],
)
def test_the_closed_form_continues_the_terms(f, count, start, step, order):
    values = table(f, count + 20, start, step)
    found = guess_recurrence(values[:count], y(n), start, step)
    solution = pickle.loads(pickle.dumps(found)).solve()
    assert found.order() == order
    assert same(found.terms(len(values)), values) and same(solution.terms(count), values[:count])
    last = start + (len(values) - 1) * step
    assert same([solution.expression().subs(n=last)], values[-1:])


def test_the_least_recurrence_has_more_coefficients_than_there_are_terms():
    f = (
        harmonic_sum(2, 1, n) / n
        + harmonic_sum(-2, n) / (n + 1) ** 2
        + (n + 3) * H(n, 3)
        + 1 / n**2
    )
    values = simplify_sums(f, n).terms(180)
    found = guess_recurrence(values, y(n), 1)
    assert sum(c.degree(n) + 1 for c in found.coefficients()) > len(values)
    assert found.order() == 6 and found.solve() == f
    with ThreadPoolExecutor(1) as pool:
        assert repr(guess_recurrence(values, y(n), 1, executor=pool)) == repr(found)


def test_rounded_terms():
    found = guess_recurrence([float(H(ZZ(m)) ** 2) + zeta(3) for m in range(45)]).solve()
    assert found == H(n) ** 2 + zeta(3) and "rounded" in repr(found)
    assert "rounded" not in repr(guess_recurrence([0.25, 0.5, 1, 2, 4]))
    with pytest.raises(ValueError, match=r"y\(1\) has a rounded"):
        guess_recurrence([1 / (1 + 0.5**m) for m in range(30)])


@pytest.mark.parametrize(
    ("text", "start", "step"),
    [
        ("1, -2, 4, -8, 16, -32, ...", 0, 1),
        ("{1, -2, 4, -8,\n 16, -32}", 0, 1),
        ("[1; \N{MINUS SIGN}2; 2^2; -8; 16; -64/2]", 0, 1),
        ("1 -2 4\n-8 16 -32", 0, 1),
        ("1,\n-2,\n4,\n-8,\n16,\n-32", 0, 1),
        ("1\n-2\n5 - 1\n-8\n16\n-32\n", 0, 1),
        ("# A b-file\n\n3 1\n4 -2\n5 4 # four\n6 -8\n7 16\n8 -32\n", 3, 1),
        ("-1,1\n1,-2\n3,4\n5,-8\n7,16\n9,-32", -1, 2),
        ({4: -2, 2: 1, 6: 4, 8: -8, 10: 16}, 2, 2),
    ],
)
def test_listings(text, start, step):
    found = guess_recurrence(text)
    assert [found(start), found(start + 7 * step)] == [1, -128]


@pytest.mark.parametrize(
    ("arguments", "error", "cause"),
    [
        (([],), ValueError, "no terms"),
        (("# nothing",), ValueError, "no terms"),
        (([1, 2, 4],), ValueError, "needs 5"),
        ((primes(300),), ValueError, r"\(order, degree\) up to \(1, 27\)"),
        (([2**m + (m == 25) for m in range(30)],), ValueError, r"y\(25\).*check that term"),
        (([m.bit_length() for m in range(100)],), ValueError, "fails 7 times"),
        (([int(ZZ(m).is_square()) for m in range(100)],), ValueError, "support no"),
        ((5,), TypeError, "list"),
        (({1, 2, 4},), TypeError, "list"),
        (([1, n, 3],), ValueError, r"y\(1\) = n depends"),
        (([1, None],), TypeError, r"y\(1\)"),
        (([1, oo],), ValueError, "infinite"),
        (("1, 1/0",), ValueError, "division by zero"),
        (("1, __import__('os')",), ValueError, r"y\(1\) cannot be read"),
        (("1,,2",), ValueError, "gap"),
        (("1 1\n2 2\n4 3",), ValueError, "4 follows 2"),
        (("1 1\n2 2", y(n), 0), ValueError, "start is given as 0"),
        (([1] * 9, y(n), 0, 0), ValueError, "step"),
        (([1] * 9, y(n), QQ(1) / 2), TypeError, "start"),
        (([1] * 9, n), TypeError, "unknown"),
        ((itertools.count(),), NotImplementedError, "limit"),
    ],
)
def test_refusals(arguments, error, cause):
    with pytest.raises(error, match=cause):
        guess_recurrence(*arguments)


def test_all_that_comes_from_a_guess_is_marked():
    found = guess_recurrence([a**m for m in range(8)], y(n))
    powers, halves = found.solve(), guess_recurrence(table(lambda m: 1 + 2**-m, 9))
    inside, franel = powers.subs(n=k), halves.solve().subs(n=k) * binomial(n, k) ** 2
    total = summation(inside, k, 0, n)
    derived = [
        *(found, powers, -powers, 1 + powers, powers.diff(a), total, total.subs(a=1)),
        *(
            simplify_sums(powers, n),
            sequence_limit(halves.solve(), n),
            halves.asymptotic_expansion(),
        ),
        solve_recurrence(found, y(n), [2]),
        solve_recurrence(y(n + 1) - y(n) == 0, y(n), [sequence_limit(halves.solve(), n)]),
        guess_recurrence(table(lambda m: (a**m - 1) / (a - 1), 12)).solve().subs(a=1),
        sum_recurrence(inside * binomial(n, k), k, 0, n, y(n)).solve(),
        summation(franel, k, 0, n).recurrence(),
    ]
    for result in (pickle.loads(pickle.dumps(r)) for r in derived):
        texts = repr(result), latex(result), result.export("maple"), result.export("mathematica")
        assert result.is_guess() and all("guess" in text for text in texts)
    assert "guess" in halves.export("form") and not summation(a**k, k, 0, n).is_guess()


def test_a_guess_in_steps_has_no_values_between():
    found = guess_recurrence(table(H, 20, 2, 2), y(n), 2, 2)
    for result in found, found.solve(), found.solve() + 0:
        assert result.terms(2) == [H(ZZ(2)), H(ZZ(4))]
        with pytest.raises(ValueError, match="no value at 5"):
            result(5)
    assert found.solve().subs(n=2 * n)(3) == H(ZZ(6))


def test_the_command_line(tmp_path, capsys):
    (tmp_path / "b.txt").write_text("".join(f"{m} {2**m - 1}\r\n" for m in range(1, 9)))
    assert main(["--guess", "-f", str(tmp_path / "b.txt")]) == 0
    assert capsys.readouterr().out.startswith("a(n) = 2^n - 1   for n >= 1\nif the guess")
    arguments = "--guess", "-1,2,-4,8,-16", "--recurrence", "--step", "2", "--terms", "6"
    assert main([*arguments, "--format", "json"]) == 0
    data = json.loads(capsys.readouterr().out)
    assert (data["is_guess"], data["spare_terms"], data["terms"][-1]) == (True, 3, "32")
    assert main(["--guess", "2, 3, 5, 7, 11, 13"]) == 2
    line = solve_line("guess: 1, 1, 2, 6, 24, 120, 720, 5040")
    assert line["is_guess"] and line["expression"] == "factorial(n)"
