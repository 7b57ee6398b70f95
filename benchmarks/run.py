"""
Time the package, beside ore_algebra and Maxima where they are available and take the problem.

Each solver runs once, in a forked process, after a small warm-up problem.
"""

import argparse
import importlib.util
import multiprocessing
import random
import time

import problems
from sage.all import SR, ZZ, binomial, function, maxima_calculus

from sage_pisigma import harmonic_sum, simplify_sums, solve_recurrence, sum_recurrence
from sage_pisigma.notations.text import read_expression

n, k = SR.var("n k")
y = function("y")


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


def harmonic_sums(words, degree):
    operator = problems.harmonic_sums(words, degree)
    print(f"{'':34}(order {len(operator) - 1}, degree {max(a.degree() for a in operator)})")
    return len(operator) - 1, {
        "sage_pisigma": lambda: lambda: len(solve_recurrence(operator, y(n)).basis())
    }


def reading(count):
    """A file of FORM with about 70 bytes for each term."""
    rng = random.Random(count)
    terms = (
        f"+ {rng.getrandbits(100)}/{rng.getrandbits(40) + 1}*S(R({i % 5 + 1},{i % 7 + 1}),N)*den(N+{i % 3})^2*z3"
        for i in range(count)
    )
    text = "Local F =\n" + "\n".join(terms) + ";"
    print(f"{'':34}({len(text) / 1e6:.1f} MB)")
    return True, {"sage_pisigma": lambda: lambda: "N" in read_expression(text, ["N"]).free}


CASES = {
    **{f"hypergeometric, order {i}": (hypergeometric, problems.RATIONAL, i) for i in (2, 4, 6, 8)},
    "q-hypergeometric, order 4": (hypergeometric, problems.BASIC, 4),
    "harmonic coefficients, order 4": (hypergeometric, problems.HARMONIC, 4),
    **{f"dispersion {d}": (dispersion, d) for d in (100, 10_000)},
    "polynomial of degree 1000": (polynomial, 1000),
    **{f"value at {i}, depth 5": (distant_value, i) for i in (1000, 10_000)},
    **{f"sum of binomial^{i}": (binomial_sum, i) for i in (4, 6, 8)},
    **{f"reading {i} terms": (reading, i) for i in (10_000, 100_000)},
    "harmonic sums of weight 4": (
        harmonic_sums,
        [(3, 1), (-2, -2), (-3, 1), (2, 1, 1), (4,), ()],
        3,
    ),
}

#: These are slow, and have no time limit.
LARGE = {
    "harmonic sums of weight 5": (
        harmonic_sums,
        [(2, 1, 1, 1), (1, -2, 1, 1), (3, 1, 1), (-2, 2, 1), (1, 1, 3)]
        + [(2, -1, 2), (4, 1), (1, 2, 1, 1), (-3, 1, 1), (1, -2, -2), ()],
        4,
    )
}


def measure(prepare, expected, limit):
    """Return the seconds, or a word for why there are none."""

    def child(pipe):
        solve = prepare()
        pipe.send(None)
        start = time.perf_counter()
        count = solve()
        pipe.send(
            time.perf_counter() - start if count == expected else f"found {count} of {expected}"
        )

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
            for solver, seconds in times.items():
                cells.append(
                    f"{solver} {seconds}"
                    if isinstance(seconds, str)
                    else f"{solver} {seconds:.3f} s"
                )
                if (
                    solver != "sage_pisigma"
                    and isinstance(own, float)
                    and isinstance(seconds, float)
                ):
                    cells.append(f"ratio {seconds / own:.0f}")
            print(f"{name:34}" + "".join(f"{cell:26}" for cell in cells).rstrip(), flush=True)


if __name__ == "__main__":
    main()
