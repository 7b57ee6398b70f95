"""
Time the package, beside ore_algebra, IBIS and Maxima where they are available and take the problem.

Each solver runs once, in a forked process, after a small warm-up problem. The memory is what
that process gains at its peak.
"""

import argparse
import importlib.util
import multiprocessing
import os
import random
import resource
import shutil
import subprocess
import tempfile
import time
from pathlib import Path

import problems
from sage.all import SR, ZZ, binomial, function, harmonic_number, maxima_calculus
from sage.functions.other import symbolic_sum

from sage_pisigma import (
    guess_recurrence,
    harmonic_sum,
    simplify_sums,
    solve_recurrence,
    sum_recurrence,
    summation,
)
from sage_pisigma.notations.text import read_expression

n, k, m = SR.var("n k m")
y = function("y")
INVERSE_BINOMIAL = (-1) ** k / binomial(n, k)


def ore(method, operator):
    from ore_algebra import OreAlgebra

    algebra = OreAlgebra(ZZ["x"], "Sx")
    algebra([2, -3, 1]).right_factors()
    call = getattr(algebra([ZZ["x"](str(a)) for a in operator]), method)
    return lambda: sum(len(found) if method == "right_factors" else 1 for found in call())


def maxima(power):
    maxima_calculus.eval("(load(zeilberger), MAX_ORD: 9, Zeilberger(binomial(n, k), k, n), 0)")
    return lambda: int(
        maxima_calculus.eval(f"length(Zeilberger(binomial(n, k)^{power}, k, n)[1][2]) - 1")
    )


def field_case(field, operator, method, peer_method):
    solvers = {"sage_pisigma": lambda: lambda: len(getattr(field, method)(operator))}
    if field is problems.RATIONAL and importlib.util.find_spec("ore_algebra"):
        solvers["ore_algebra"] = lambda: ore(peer_method, operator)
    return len(operator) - 1, solvers


def hypergeometric(field, order):
    return field_case(
        field, problems.hypergeometric(field, order), "hypergeometric_solutions", "right_factors"
    )


def dispersion(distance):
    return field_case(
        problems.RATIONAL, problems.dispersion(distance), "rational_solutions", "rational_solutions"
    )


def polynomial(degree):
    x = problems.RATIONAL.gen()
    return field_case(
        problems.RATIONAL, [-x - degree, x], "rational_solutions", "rational_solutions"
    )


def distant_value(index):
    result = simplify_sums(harmonic_sum(2, -1, 1, 1, 1, n), n)
    return True, {"sage_pisigma": lambda: lambda: bool(result(index))}


def binomial_sum(power):
    def ours():
        return lambda: sum_recurrence(binomial(n, k) ** power, k, 0, n, y(n)).order()

    return (power + 1) // 2, {"sage_pisigma": ours, "Maxima": lambda: maxima(power)}


def least_order(power):
    f = (1 + power * (n - 2 * k) * harmonic_number(k)) * binomial(n, k) ** power
    return power // 2, {"sage_pisigma": lambda: lambda: sum_recurrence(f, k, 0, n, y(n)).order()}


def ibis(a, b):
    """The whole process of FORM, for the folder with ``IBIS.h`` in the variable ``IBIS``."""
    left, right = (",".join(map(str, word)) for word in (a, b))
    summand = f"invbino(n,j)*sign(j)*den(j)*S(R({left}),j)*S(R({right}),n-j)"
    lines = "#-", "#include- IBIS.h", "", f"Local F = sum(j,1,n-1)*{summand};", "#call IBIS"

    def run():
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, "sum.frm").write_text("\n".join([*lines, "Print;", ".end", ""]))
            command = "form", "-p", os.environ["IBIS"], "sum.frm"
            done = subprocess.run(command, cwd=folder, capture_output=True, text=True)
        return not done.returncode and "sum(" not in done.stdout.split("F =")[-1]

    run()
    return run


def nested_sum(kernel, weight, basis):
    a, b = problems.words(weight - 1)
    f = kernel * harmonic_sum(*a, k) * harmonic_sum(*b, n - k) / k

    def ours():
        return lambda: summation(f, k, 1, n - 1, basis=basis).has_closed_form()

    solvers = {"sage_pisigma": ours}
    if kernel is INVERSE_BINOMIAL and "IBIS" in os.environ and shutil.which("form"):
        solvers["IBIS"] = lambda: ibis(a, b)
    return True, solvers


def many_sums(count, has_words):
    rng = random.Random(0)

    def summand():
        if not has_words:
            own = binomial(n, k) * rng.choice([1, 2**k, binomial(n, k), binomial(m, k)])
            return own * (k + rng.randint(1, 50)) ** rng.randint(0, 3) * (n + rng.randint(1, 30))
        a, b = ([rng.choice([1, 2, -1]) for _ in range(rng.randint(1, 2))] for _ in range(2))
        pole = (k + rng.randint(0, 2)) ** -rng.randint(1, 3)
        return harmonic_sum(*a, k) * harmonic_sum(*b, n - k) * pole

    expr = SR(0).add(*(rng.randint(1, 99) * symbolic_sum(summand(), k, 1, n) for _ in range(count)))
    return True, {
        "sage_pisigma": lambda: lambda: simplify_sums(expr, n, basis="linear").has_closed_form()
    }


def harmonic_sums(words, degree):
    operator = problems.harmonic_sums(words, degree)
    print(f"{'':36}(order {len(operator) - 1}, degree {max(a.degree() for a in operator)})")
    return len(operator) - 1, {
        "sage_pisigma": lambda: lambda: len(solve_recurrence(operator, y(n)).basis())
    }


def guessing(words, degree, count):
    values = problems.moments(words, degree, count)
    order = int(guess_recurrence(values, y(n), start=1).order())

    def peer():
        from ore_algebra import OreAlgebra, guess

        algebra = OreAlgebra(ZZ["n"], "Sn")
        guess([ZZ(i).factorial() for i in range(30)], algebra)
        return lambda: guess(values, algebra).order()

    print(f"{'':36}(order {order})")
    solvers = {"sage_pisigma": lambda: lambda: guess_recurrence(values, y(n), start=1).order()}
    return order, solvers | (
        {"ore_algebra": peer} if importlib.util.find_spec("ore_algebra") else {}
    )


def first_terms(count):
    result = solve_recurrence(
        [(n + 1) ** 3, -(2 * n + 3) * (17 * n**2 + 51 * n + 39), (n + 2) ** 3], y(n), [1, 5]
    )
    return count, {"sage_pisigma": lambda: lambda: len(result.terms(count))}


def reading(count):
    """A file of FORM with about 70 bytes for each term."""
    rng = random.Random(count)
    terms = (
        f"+ {rng.getrandbits(100)}/{rng.getrandbits(40) + 1}*S(R({i % 5 + 1},{i % 7 + 1}),N)*den(N+{i % 3})^2*z3"
        for i in range(count)
    )
    text = "Local F =\n" + "\n".join(terms) + ";"
    print(f"{'':36}({len(text) / 1e6:.1f} MB)")
    return True, {"sage_pisigma": lambda: lambda: "N" in read_expression(text, ["N"]).free}


CASES = {
    **{f"hypergeometric, order {i}": (hypergeometric, problems.RATIONAL, i) for i in (2, 4, 6, 8)},
    "q-hypergeometric, order 4": (hypergeometric, problems.BASIC, 4),
    "harmonic coefficients, order 4": (hypergeometric, problems.HARMONIC, 4),
    **{f"dispersion {d}": (dispersion, d) for d in (100, 10_000)},
    "polynomial of degree 1000": (polynomial, 1000),
    **{f"value at {i}, depth 5": (distant_value, i) for i in (1000, 10_000)},
    **{f"sum of binomial^{i}": (binomial_sum, i) for i in (4, 6, 8)},
    **{f"least order, power {i}": (least_order, i) for i in (5, 7)},
    **{
        f"inverse binomial, weight {w}": (nested_sum, INVERSE_BINOMIAL, w, "linear")
        for w in (4, 6, 8, 10, 12, 14)
    },
    **{
        f"convolution, {basis}, weight {w}": (nested_sum, 1, w, basis)
        for basis in ("linear", "algebraic")
        for w in (6, 8, 10, 12)
    },
    **{f"{i} sums of harmonic sums": (many_sums, i, True) for i in (100, 1000)},
    **{f"{i} binomial sums": (many_sums, i, False) for i in (100, 1000)},
    **{f"reading {i} terms": (reading, i) for i in (10_000, 100_000)},
    "5000 terms of a recurrence": (first_terms, 5000),
    "guessing from 200 terms": (guessing, [(2, 1), (-2,), (3,), ()], 2, 200),
    "guessing from 500 terms": (guessing, [(3, 1), (-2, 1), (2, 2), (4,), ()], 3, 500),
    "guessing from 1000 terms": (
        guessing,
        [(3, 1), (-2, -2), (-3, 1), (2, 1, 1), (1, -2, 1), (4,), ()],
        4,
        1000,
    ),
    "harmonic sums of weight 4": (
        harmonic_sums,
        [(3, 1), (-2, -2), (-3, 1), (2, 1, 1), (4,), ()],
        3,
    ),
}

#: Their operators take minutes to build. They have no time limit.
LARGE = {
    "harmonic sums of weight 5": (
        harmonic_sums,
        [(2, 1, 1, 1), (1, -2, 1, 1), (3, 1, 1), (-2, 2, 1), (1, 1, 3), (2, 2, -1), (-2, -3)]
        + [(2, -1, 2), (4, 1), (1, 2, 1, 1), (-3, 1, 1), (1, -2, -2), ()],
        4,
    ),
    "harmonic sums of weight 6": (
        harmonic_sums,
        [
            (2, 1, 1, 1, 1),
            (1, -2, 1, 1, 1),
            (3, 1, 1, 1),
            (-2, 2, 1, 1),
            (1, 1, 1, 3),
            (2, -1, 2, 1),
            (4, 1, 1),
        ]
        + [(1, 2, 1, 1, 1), (-3, 1, 2), (1, -2, -2, 1), (2, 2, -2), (1, 5), (-2, 1, -3), ()],
        8,
    ),
}


def measure(prepare, expected, limit):
    """Return the seconds and the megabytes, or a word for why there are none."""

    def peak():
        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss >> 10

    def child(pipe):
        solve = prepare()
        pipe.send(None)
        memory, start = peak(), time.perf_counter()
        count = solve()
        found = time.perf_counter() - start, peak() - memory
        pipe.send(found if count == expected else f"found {count} of {expected}")

    context = multiprocessing.get_context("fork")
    receiver, sender = context.Pipe(duplex=False)
    process = context.Process(target=child, args=(sender,))
    process.start()
    sender.close()
    try:
        receiver.recv()
        return receiver.recv() if receiver.poll(limit) else f"over {limit} s"
    except EOFError:
        return "failed"
    finally:
        process.kill()
        process.join()


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", default="", help="the cases whose name contains this text")
    parser.add_argument(
        "--limit", type=int, default=30, help="the seconds that each solver may take"
    )
    parser.add_argument("--large", action="store_true", help="add the slow cases")
    args = parser.parse_args()
    solve_recurrence([2, -3, 1], y(n)).basis()
    for name, (build, *size) in (CASES | LARGE if args.large else CASES).items():
        if args.only in name:
            expected, solvers = build(*size)
            times = {
                solver: measure(prepare, expected, None if name in LARGE else args.limit)
                for solver, prepare in solvers.items()
            }
            own, cells = times["sage_pisigma"], []
            for solver, found in times.items():
                if isinstance(found, str):
                    cells.append(f"{solver} {found}")
                elif solver == "sage_pisigma":
                    cells.append(f"{solver} {found[0]:.3f} s, {found[1]} MB")
                else:
                    cells.append(f"{solver} {found[0]:.3f} s")
                    cells += [] if isinstance(own, str) else [f"ratio {found[0] / own[0]:.1f}"]
            print(f"{name:36}" + "".join(f"{cell:32}" for cell in cells).rstrip(), flush=True)


if __name__ == "__main__":
    main()
