"""Executors give the serial results, and a batch loses nothing to one bad problem."""

import io
import json
import os
import signal
import sys
import time
from concurrent.futures import Future, ProcessPoolExecutor, ThreadPoolExecutor
from multiprocessing import get_context
from types import SimpleNamespace

import pytest
from direct import k, n
from planting import annihilator
from sage.all import QQ, binomial

from sage_pisigma import (
    Failure,
    PiSigmaField,
    simplify_sums,
    solve_batch,
    solve_recurrence,
    summation,
)
from sage_pisigma.__main__ import main
from sage_pisigma.parallel import progress
from sage_pisigma.parallel.mapping import checked_executor

PROBLEMS = ["y(n+2) = y(n+1) + y(n), y(0)=0, y(1)=1", "y(n+1) = (n+1) y(n) + n!"]


@pytest.fixture(scope="module", params=["threads", "processes", "dask"])
def executor(request):
    if request.param == "dask":
        distributed = pytest.importorskip("distributed")
        options = {
            "n_workers": 1,
            "threads_per_worker": 2,
            "host": "127.0.0.1",
            "dashboard_address": None,
        }
        with distributed.LocalCluster(**options) as cluster, distributed.Client(cluster) as client:
            yield client
    else:
        with (
            ThreadPoolExecutor(2)
            if request.param == "threads"
            else ProcessPoolExecutor(2, get_context("fork")) as pool
        ):
            yield pool


def test_candidates(executor):
    F = PiSigmaField(QQ, {"x": "x + 1", "h": "h + 1/(x+1)"})
    L = annihilator(F, [F("(h+1)/(h+x)"), F("(h+2)/(h+2*x)"), F("2*x")])
    found = F.hypergeometric_solutions(L, executor=executor)
    assert len(found) == 3 and found == F.hypergeometric_solutions(L)


@pytest.mark.parametrize("strategy", ["rational", "polynomial"])
def test_strategies_and_algebraic_constants(executor, strategy):
    F = PiSigmaField(QQ, {"x": "x + 1"})
    x, S = F.gen(), F.operator_ring("S").gen()
    # The certificates are 2 and x + i, x - i; the last two are conjugate.
    pair = S**2 - (2 * x + 1) * S + x**2 + 1
    rest = pair.right_quo_rem(S - 2)[1][0]
    L, submitted = (S - 2 * rest.sigma() / rest) * pair, []
    inner = checked_executor(executor)
    counting = SimpleNamespace(submit=lambda *call: submitted.append(call) or inner.submit(*call))
    for algebraic, count in (False, 1), (True, 3):
        options, before = {"strategy": strategy, "algebraic": algebraic}, len(submitted)
        found = F.hypergeometric_solutions(L, executor=counting, **options)
        assert len(found) == count and found == F.hypergeometric_solutions(L, **options)
        assert len(submitted) - before > algebraic


def test_the_terms_of_a_sum(executor):
    text = "Sum[C(n,k) H(k), {k,0,n}] + n Sum[C(n,k)^3, {k,0,n}] - Sum[k C(n,k)^2, {k,0,n}] + H(n)"
    assert repr(simplify_sums(text, n, executor=executor)) == repr(simplify_sums(text, n))


def test_a_batch(executor):
    problems = [
        PROBLEMS[0],
        "y(n+1) = y(n)^2 + 1",
        (summation, binomial(n, k), k, 0, n),
        PROBLEMS[1],
        (lambda: 0,),
    ]
    seen = []
    results = solve_batch(problems, executor=executor, on_result=lambda i, _: seen.append(i))
    assert [repr(results[i]) for i in (0, 3)] == [repr(solve_recurrence(text)) for text in PROBLEMS]
    assert results[1].kind() == results[4].kind() == "bad input" and results[2](5) == 32
    assert sorted(seen) == list(range(5))


def test_a_timeout_and_a_crash_are_reported_alone():
    results = solve_batch([(time.sleep, 600), (os._exit, 9), PROBLEMS[0]], timeout=3)
    assert [r.kind() for r in results[:2]] == ["timeout", "crash"] and results[2](10) == 55


def test_a_dead_worker_of_the_pool_loses_nothing():
    with ProcessPoolExecutor(1, get_context("fork")) as pool:
        os.kill(pool.submit(os.getpid).result(), signal.SIGKILL)
        results = solve_batch(PROBLEMS, executor=pool)
    assert not any(isinstance(r, Failure) for r in results) and results[0](10) == 55


def test_what_an_executor_cancels_is_run_here():
    def submit(*call):
        (future := Future()).cancel()
        return future

    assert solve_batch([(abs, -1), (abs, -2)], executor=SimpleNamespace(submit=submit)) == [1, 2]


def test_a_batch_file_resumes(tmp_path, capsys):
    source, output = tmp_path / "problems.txt", tmp_path / "problems.txt.jsonl"
    source.write_text(
        f"# comment\n{PROBLEMS[0]}\n\ny(n+1) = (\nsimplify: Sum[H(k)/k, {{k,1,n}}]\n", "utf-16"
    )
    assert main(["--batch", str(source)]) == 1
    first = [json.loads(line) for line in output.read_text().splitlines()]
    assert [(r["line"], r["status"]) for r in first] == [
        (2, "solved"),
        (4, "bad input"),
        (5, "solved"),
    ]
    source.write_text(f"{PROBLEMS[0]}\nprove: Sum[k, {{k,0,n}}] == C(n+1,2)\n")
    with output.open("a") as file:
        file.write('{"format": 1, "li')
    assert main(["--batch", str(source), "--jobs", "2"]) == 0
    assert "1 solved, 0 failed, 1 done before" in capsys.readouterr().out
    second = [json.loads(line) for line in output.read_text().splitlines()]
    assert second[:3] == first and [r["verdict"] for r in second[3:]] == ["proved"]


def test_a_file_that_holds_no_results_is_not_touched(tmp_path, capsys):
    (source := tmp_path / "problems.txt").write_text(PROBLEMS[0])
    assert main(["--batch", str(source), "--output", str(source)]) == 2
    assert source.read_text() == PROBLEMS[0] and "no result" in capsys.readouterr().err


@pytest.mark.parametrize(
    "is_terminal, delay, is_shown", [(True, -1, True), (False, -1, False), (True, 600, False)]
)
def test_progress_shows_for_long_work_in_a_terminal(monkeypatch, is_terminal, delay, is_shown):
    screen = type("Screen", (io.StringIO,), {"isatty": lambda self: is_terminal})()
    monkeypatch.setattr(sys, "stderr", screen)
    monkeypatch.setattr(progress, "DELAY", delay)
    assert list(progress.progress([1, 2, 3], "steps")) == [1, 2, 3]
    assert ("steps" in screen.getvalue()) == is_shown


@pytest.mark.filterwarnings("ignore:IProgress")
@pytest.mark.parametrize("shell, is_shown", [(SimpleNamespace(kernel=None), True), (None, False)])
def test_progress_shows_in_a_running_notebook_only(monkeypatch, capsys, shell, is_shown):
    pytest.importorskip("tqdm.auto")
    monkeypatch.setitem(sys.modules, "ipykernel", SimpleNamespace())
    monkeypatch.setitem(sys.modules, "IPython", SimpleNamespace(get_ipython=lambda: shell))
    monkeypatch.setattr(progress, "DELAY", -1)
    assert list(progress.progress([1, 2, 3], "steps")) == [1, 2, 3]
    assert ("steps" in capsys.readouterr().err) == is_shown
