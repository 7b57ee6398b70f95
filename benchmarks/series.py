"""
Time infinite sums, products and limits, beside SymPy and Maxima.

Each solver takes each problem in a forked process, after three other small problems. The time is the
median of five such runs. A peer has answered if its result has no sum, product or limit left, and
agrees with ours at one point. With ``--constants``, this times the relations, Euler sums and digits.
"""

import argparse
import itertools
import math
import multiprocessing
import os
import random
import re
import resource
import tempfile
import time

from sage.all import CC, QQ, SR, Infinity, Partitions, maxima_calculus, prod, sage_eval
from sage.functions.log import harmonic_number
from sage.functions.other import symbolic_product

import sage_pisigma
from sage_pisigma.periods import tables

#: The kind, the term, and the first index.
PROBLEMS = [
    ("sum", "1/k^2", 1),
    ("sum", "(-1)^k/(2*k + 1)", 0),
    ("sum", "1/((3*k + 1)*(3*k + 2))", 0),
    ("sum", "1/(k^2 + 1)", 1),
    ("sum", "1/(k*(k + a))", 1),
    ("sum", "1/(5*k) - 1/(5*k + 1)", 2),
    ("sum", "1/(k*2^k)", 1),
    ("sum", "H(k)/k^2", 1),
    ("sum", "H(k)^2/k^2", 1),
    ("sum", "H(k)^2/k^3", 1),
    ("sum", "H(k, 2)/k^5", 1),
    ("sum", "(-1)^(k - 1)*H(k)/k^3", 1),
    ("sum", "H(k)/(2*k + 1)^2", 1),
    ("sum", "1/(k^2*binomial(2*k, k))", 1),
    ("sum", "(-1)^(k - 1)/(k^3*binomial(2*k, k))", 1),
    ("sum", "binomial(2*k, k)/(4^k*k)", 1),
    ("sum", "k^2*x^k/factorial(k)", 0),
    ("sum", "H(k)*x^k", 1),
    ("sum", "binomial(2*k, k)*x^k/(k + 1)", 0),
    ("sum", "k*x^k/binomial(2*k, k)", 1),
    ("sum", "gamma(k + a)*gamma(k + b)/(gamma(k + c)*factorial(k))", 0),
    ("sum", "H(k)/(k*(k + n))", 1),
    ("sum", "binomial(n + k, k)*k/3^k", 0),
    ("product", "4*k^2/(4*k^2 - 1)", 1),
    ("product", "1 - a^2/(k*pi)^2", 1),
    ("limit", "H(k) - log(k)", 1),
    ("limit", "H(2*k) - H(k - 1)", 1),
]
WARM_UPS = [("sum", "1/k^4", 1), ("sum", "k/3^k", 1), ("limit", "k/(k + 1)", 1)]
POINT = {"a": QQ((1, 3)), "b": QQ((1, 5)), "c": QQ((53, 15)), "x": QQ((1, 7)), "n": 3}
SCOPE = {**{name: SR.var(name) for name in [*POINT, "k"]}, "H": harmonic_number}
k = SCOPE["k"]


def ours(kind, f, low):
    if kind == "limit":
        return lambda: sage_pisigma.sequence_limit(f, k).expression()
    if kind == "sum":
        return lambda: sage_pisigma.summation(f, k, low, Infinity).expression()
    held = symbolic_product(f, k, low, Infinity)
    return lambda: sage_pisigma.simplify_sums(held, SCOPE["n"]).expression()


def by_sympy(kind, f, low):
    import sympy

    index = sympy.Symbol("k", integer=True)
    names = {
        sympy.Symbol("k"): index,
        sympy.Symbol("n"): sympy.Symbol("n", integer=True, positive=True),
    }
    term = f._sympy_().subs(names)
    if kind == "limit":
        return lambda: sympy.limit_seq(term, index)
    return lambda: (sympy.summation if kind == "sum" else sympy.product)(
        term, (index, low, sympy.oo)
    )


def by_maxima(kind, f, low):
    term = f._maxima_init_()
    text = {
        "sum": f"simplify_sum(sum({term}, _SAGE_VAR_k, {low}, inf))",
        "product": f"ev(product({term}, _SAGE_VAR_k, {low}, inf), simpproduct)",
    }.get(kind, f"limit({term}, _SAGE_VAR_k, inf)")
    return lambda: SR(maxima_calculus(text).sage())


SOLVERS = {"sage_pisigma": ours, "SymPy": by_sympy, "Maxima": by_maxima}


def value_at_the_point(found):
    """Return a closed form as a complex number, and ``None`` for anything else."""
    if hasattr(found, "free_symbols"):
        found = found.subs({s: SR(POINT[s.name])._sympy_() for s in found.free_symbols})
        return (
            None if re.search("Sum|Product|hyper|nan|zoo", str(found)) else complex(found.evalf())
        )
    if found is None or re.search("sum|product|limit", str(found)):
        return None
    return complex(CC(SR(found).subs({SCOPE[name]: v for name, v in POINT.items()}).n()))


def work(solver, problem, pipe):
    os.dup2(os.open(os.devnull, os.O_WRONLY), 2)
    if solver is by_maxima:
        # It is told where the series converge, for else it asks.
        facts = "abs(_x) < 1/4, _x > 0, _x < 1/4, _a > 0, _b > 0, _c > _a + _b, _n > 0"
        maxima_calculus.eval(f"(load(simplify_sum), assume({facts.replace('_', '_SAGE_VAR_')}), 0)")
    for kind, text, low in WARM_UPS:
        solver(kind, SR(sage_eval(text, SCOPE)), low)()
    call = solver(problem[0], SR(sage_eval(problem[1], SCOPE)), problem[2])
    start = time.perf_counter()
    found = call()
    pipe.send((time.perf_counter() - start, value_at_the_point(found)))


def measure(solver, problem, limit):
    """Return the seconds and the value; nothing after an error or past the limit."""
    ours_, theirs = multiprocessing.Pipe()
    process = multiprocessing.get_context("fork").Process(
        target=work, args=(solver, problem, theirs)
    )
    process.start()
    theirs.close()
    try:
        return ours_.recv() if ours_.poll(limit) else (None, None)
    except EOFError:
        return None, None
    finally:
        process.kill()
        process.join()


def median(solver, problem, limit):
    runs = [measure(solver, problem, limit)]
    runs += [measure(solver, problem, limit) for _ in range(4 if runs[0][1] is not None else 0)]
    return sorted(runs, key=lambda run: run[0] or limit)[len(runs) // 2]


def timed(call, *args, **options):
    start = time.perf_counter()
    call(*args, **options)
    return time.perf_counter() - start


def euler_sums(weight):
    """Yield all convergent products of harmonic numbers and a power, with and without signs."""
    for e in range(1, weight + 1):
        for parts in Partitions(weight - e):
            words = {tuple(sorted(w)) for w in itertools.product(*((a, -a) for a in parts))}
            for word, sign in itertools.product(sorted(words), (1, -1)[e == 1 :]):
                yield prod(sage_pisigma.harmonic_sum(a, k) for a in word) * sign**k / k**e


def constants():
    with tempfile.TemporaryDirectory() as folder:
        os.environ["PISIGMA_CACHE"] = folder
        for order, weight in tables.MAX_WEIGHTS.items():
            seconds = timed(tables.basis, order, weight)
            peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss >> 10
            print(
                f"relations for the order {order} to the weight {weight}: {seconds:.1f} s, {peak} MB so far"
            )
        tables.basis.cache_clear()
        rng = random.Random(0)
        words = ([rng.choice([-1, 1]) for _ in range(7)] for _ in range(50))
        deep = [sage_pisigma.harmonic_sum(*word, k) * (-1) ** k / k for word in words]
        terms = [*(f for w in range(1, 9) for f in euler_sums(w)), *deep]
        times = sorted(timed(sage_pisigma.summation, f, k, 1, Infinity) for f in terms)
        print(
            f"{len(terms)} Euler sums: median {times[len(times) // 2]:.3f} s, slowest {times[-1]:.2f} s"
        )
    for text in "1/(2^k - 1)", "H(k)/(k^2 + 1)", "1/(k^2*H(k))", "binomial(2*k, k)^3*H(k)/64^k":
        result = sage_pisigma.summation(sage_eval(text, SCOPE), k, 1, Infinity)
        print(f"1,000 digits of the sum of {text}: {timed(result.n, digits=1000):.1f} s")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--limit", type=float, default=30, help="seconds for each solver")
    parser.add_argument("--peers", nargs="+", default=["SymPy", "Maxima"])
    parser.add_argument("--constants", action="store_true")
    args = parser.parse_args()
    if args.constants:
        constants()
        return
    limit, ratios = args.limit, {name: [] for name in args.peers}
    print(f"{'':62}", *(f"{name:>13}" for name in ["sage_pisigma", *ratios]))
    for problem in PROBLEMS:
        own, truth = median(ours, problem, limit)
        cells = [f"{own:11.3f} s"]
        for name, found in ratios.items():
            seconds, value = median(SOLVERS[name], problem, limit)
            is_right = value is not None and abs(value - truth) < 1e-9
            found += [seconds / own] if is_right else []
            cells.append(f"{seconds:11.3f} s" if is_right else f"{'wrong' if value else '-':>13}")
        print(f"{problem[0]:8}{problem[1]:54}", *cells, flush=True)
    for name, found in ratios.items():
        mean = math.exp(sum(map(math.log, found)) / len(found))
        print(
            f"{name} answers {len(found)} of {len(PROBLEMS)}, in {mean:.1f} times our time (geometric mean)"
        )


if __name__ == "__main__":
    main()
