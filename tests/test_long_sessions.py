"""A long session stays sound: through interrupts, many problems, and with its own global state."""

import gc
import importlib
import pkgutil
import signal
import subprocess
import sys
import weakref
from functools import partial

import pytest
from direct import k, n
from sage.all import QQ, SR, binomial, harmonic_number

import sage_pisigma
from sage_pisigma import PiSigmaField, prove_identity, solve_recurrence, summation

#: Seconds after which a child process is taken to hang. No call below is meant to come near it.
PATIENCE = 300

INTERRUPTED = f"""
import itertools, signal, sys
from sage.all import SR, binomial, function
from sage_pisigma import sum_recurrence, summation
n, k = SR.var("n k")

timeout, events = float(sys.argv[1]) or None, itertools.count()
signal.alarm({PATIENCE})

def announce(frame, event, arg):
    if frame.f_code.co_name == "poll" if timeout else next(events) == 100_000:
        sys.setprofile(None)
        print("running", flush=True)

sys.setprofile(announce)
try:
    sum_recurrence(binomial(n, k) ** 60, k, 0, n, function("y")(n), timeout=timeout)
except KeyboardInterrupt:
    print(summation(binomial(n, k) ** 2, k, 0, n, timeout=timeout), flush=True)
"""


@pytest.mark.parametrize("timeout", ["0", "1000"])
def test_ctrl_c_ends_a_long_call_and_the_next_is_right(timeout):
    child = subprocess.Popen(
        [sys.executable, "-c", INTERRUPTED, timeout], stdout=subprocess.PIPE, text=True
    )
    try:
        assert child.stdout.readline() == "running\n"
        child.send_signal(signal.SIGINT)
        assert child.communicate(timeout=PATIENCE)[0] == "binomial(2*n, n)   for n >= 0\n"
    finally:
        child.kill()


def interrupt(call, after):
    """Run a call, and interrupt it when it has entered this many functions. Return whether it was."""
    left = after

    def count(frame, event, arg):
        nonlocal left
        if event == "call" and "sage_pisigma" in frame.f_code.co_filename:
            left -= 1
            if not left:
                raise KeyboardInterrupt

    sys.setprofile(count)
    try:
        call()
    except KeyboardInterrupt:
        return True
    finally:
        sys.setprofile(None)
    return False


TEXT = "(n-4) y(n+2) = sqrt(2) y(n+1) + y(n) + H(n), y(0) = 1"


@pytest.mark.parametrize(
    "make, use",
    [
        (lambda: solve_recurrence(TEXT), lambda result: (result(3), result(9))),
        (
            lambda: solve_recurrence("y(n+2) = y(n+1) + y(n), y(0) = 0, y(1) = 1"),
            lambda result: (result.basis(), result(150)),
        ),
        (
            lambda: PiSigmaField(QQ, {"x": "x + 1", "h": "h + 1/(x+1)"}),
            lambda F: (F("h").sigma(7), F.hypergeometric_solutions(["-x*h", 1]), F.telescope("h")),
        ),
    ],
)
def test_an_object_is_sound_after_an_interrupt_anywhere(make, use):
    expected, after = repr(use(make())), 1
    while interrupt(partial(use, subject := make()), after):
        assert repr(use(subject)) == expected
        after = 2 * after + 1
    assert after > 100


def test_every_cache_of_a_function_is_bounded():
    modules = pkgutil.walk_packages(sage_pisigma.__path__, "sage_pisigma.")
    caches = {
        f"{module.name}.{name}": value.cache_info().maxsize
        for module in modules
        for name, value in vars(importlib.import_module(module.name)).items()
        if hasattr(type(value), "cache_info")
    }
    assert len(caches) > 5 and None not in caches.values()


def test_results_are_freed():
    results = [
        solve_recurrence("y(n+1) = 3 y(n) + H(n), y(0) = 1"),
        summation(binomial(n, k) * harmonic_number(k), k, 0, n),
    ]
    assert all(result(120) > 0 for result in results) and prove_identity("n + 1 = 1 + n", n)
    references = [*map(weakref.ref, results)]
    del results
    gc.collect()
    assert [reference() for reference in references] == [None, None]


def test_fields_leave_nothing_behind_on_their_ground():
    K = QQ["q"].fraction_field()

    def use(i):
        F = PiSigmaField(K, {"x": "x + 1", "p": f"{i}*p"})
        assert K(F("q/2")) == K.gen() / 2 and F.telescope(F("p") * K.gen())
        return weakref.ref(F)

    # Sage itself holds on to the last 128 homsets.
    references = [use(i) for i in range(2, 202)]
    for _ in range(3):
        gc.collect()
    assert all(reference() is None for reference in references[:50])
    assert sum(type(item).__name__ == "_ToGround" for item in gc.get_objects()) < 200


STATE = """
import decimal, gc, os, random, signal, sys, warnings
import flint, sage.all as sage, numpy

def state():
    return {
        "limits": (sys.getrecursionlimit(), sys.get_int_max_str_digits(), sys.getdlopenflags()),
        "collector": (gc.isenabled(), gc.get_threshold(), gc.get_freeze_count()),
        "signals": [signal.getsignal(s) for s in signal.valid_signals()],
        "environment": (dict(os.environ), os.getcwd(), list(sys.path)),
        "hooks": (sys.excepthook, sys.displayhook, sys.stdout, list(warnings.filters)),
        "random": (random.getstate(), sage.initial_seed()),
        "precision": (decimal.getcontext().prec, flint.ctx.prec, flint.ctx.threads),
        "proof": sage.proof.all(),
        "names": sorted(vars(sage)),
        "assumptions": str(sage.assumptions()),
        "symbols": [(sage.latex(v), v.is_integer(), v.is_positive()) for v in (n, k, q)],
        "printing": sage.latex(sage.harmonic_number(2 * n) * sage.sum(1 / k, k, 1, n, hold=True)),
    }

n, k, q = sage.SR.symbol("n"), sage.SR.symbol("k"), sage.SR.symbol("q", latex_name="Q")
sage.assume(q > 0)
state()
before = state()
import sage_pisigma as package
imported = state()
results = [
    package.solve_recurrence("y(n+2) = q y(n+1) + y(n) + (-1)^n, y(0) = 0, y(1) = 1"),
    package.summation(sage.binomial(n, k) * q**k * k, k, 0, n),
]
for result in results:
    result(3), result.conditions(), sage.latex(result), result.export("maple")
package.prove_identity("sum(C(n,k), k, 0, n) = 2^n", n).verify()
package.PiSigmaField(sage.QQ, {"x": "x + 1"}).hypergeometric_solutions([-2, 0, 1], algebraic=True)
for after in imported, state():
    print([key for key in before if before[key] != after[key]])
"""


def test_neither_the_import_nor_a_call_changes_global_state():
    run = subprocess.run([sys.executable, "-c", STATE], capture_output=True, text=True)
    assert (run.stdout, run.stderr) == ("[]\n[]\n", "")


@pytest.mark.parametrize("timeout, error", [(0, ValueError), ("soon", TypeError), (n, TypeError)])
def test_a_bad_timeout_is_named(timeout, error):
    with pytest.raises(error, match="the timeout must be a positive number"):
        summation(SR(1), k, 0, n, timeout=timeout)
