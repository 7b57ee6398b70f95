"""
Pickles open in a new process, and those of every released format keep opening.

``python tests/test_storage.py`` writes the sample of a new format. Never overwrite an old one.
"""

import pickle
import pickletools
import subprocess
import sys
from pathlib import Path

import pytest
from sage.all import QQ, SR, QuadraticField, binomial, function, load

import sage_pisigma as package
from sage_pisigma.fields.storage import VERSION

STORED = Path(__file__).parent / "stored"
n, k = SR.var("n k")


def samples():
    F = package.PiSigmaField(QQ["q"].fraction_field(), {"x": "x + 1", "h": "h + 1/(x+1)"})
    G = package.PiSigmaField(QuadraticField(2, "w"), {"x": "x + 1"})
    return {
        "field": F,
        "element": F("(q*h + 1)/(3*x)"),
        "algebraic element": G("1/(x + w)"),
        "shift": F.sigma() ** 2,
        "operator": F.operator_ring("S").gen() ** 2 - F("h"),
        "orbit": F.pseudo_orbit(-1, -1),
        "hypergeometric": G.hypergeometric_solutions([-3, 0, 1], algebraic=2),
        "dalembertian": G.dalembertian_solutions(["-x - 1", -1, "x + 2"], 2),
        "recurrence": package.solve_recurrence("y(n+1) = (n-3) y(n) + S[2,1,n], y(0) = 7"),
        "sum": package.summation(binomial(n, k) ** 3, k, 0, n),
        "sum recurrence": package.sum_recurrence(binomial(2 * n, k), k, 0, n, function("y")(n)),
        "proof": package.prove_identity("Sum[Sum[C(n,j), {j,0,k}], {k,0,n}] == (n+2) 2^(n-1)", n),
        "q-symbols": package.q_pochhammer(n, 2, 3) * package.q_binomial(n, k, 3),
        "failure": package.Failure("timeout", "too long"),
    }


def check(stored):
    F, G = stored["field"], stored["algebraic element"].parent()
    assert stored["element"].sigma() == F("(q*h + q/(x+1) + 1)/(3*x + 3)") and stored["shift"](
        F("x")
    ) == F("x + 2")
    assert stored["algebraic element"] * G("x + w") == 1
    assert (stored["operator"] * F("x")).list() == [F("-h*x"), 0, F("x + 2")]
    assert 3 in stored["orbit"] and 2 not in stored["orbit"]
    assert [y.certificate() ** 2 for y in stored["hypergeometric"]] == [3, 3] and stored[
        "hypergeometric"
    ].is_restricted()
    x, y = G.gen(), stored["dalembertian"].particular()
    assert (x + 2) * y.sigma(2) - y.sigma() - (x + 1) * y == 2
    assert (
        stored["recurrence"](2) == 43
        and stored["recurrence"].valid_from() == 4
        and stored["recurrence"].is_complete()
    )
    assert stored["sum"](4) == 346 and stored["sum"].recurrence().order() == 2
    assert stored["sum recurrence"].solve()(3) == 42
    assert stored["proof"].verify()
    assert stored["q-symbols"].subs(n=2, k=1) == 20
    assert stored["failure"].kind() == "timeout"


def outcomes():
    """The other outcomes of each function."""
    F = package.PiSigmaField(QQ, {"x": "x + 1", "p": "(x+1)*p"})
    return {
        "general": package.solve_recurrence("y(n+2) = a y(n+1) + y(n)"),
        "partial": package.solve_recurrence("y(n+3) + (n-2) y(n+2) + (1-2n) y(n+1) - 2 y(n)"),
        "unsolved": package.solve_recurrence("y(n+2) = n y(n+1) + y(n), y(0) = 1, y(1) = 1"),
        "roots": package.solve_recurrence("y(n+3) = y(n+1) + y(n)", initial=[3, 0, 2]),
        "boundary": package.solve_recurrence("2 y(n) = y(n+1) + y(n-1), y(0) = 0, y(N) = 1"),
        "closed sum": package.summation((-1) ** k * binomial(n, k), k, 0, n),
        "number": package.summation(1 / k, k, 1, 3),
        "refuted": package.prove_identity("Sum[C(n, k), {k, 0, 4}] == 2^n", n),
        "undecided": package.prove_identity(
            "Sum[k^k, {k, 1, n}] == n^n + Sum[k^k, {k, 1, n-1}]", n, 1
        ),
        "candidates": F.hypergeometric_candidates(["-x*p", 1]),
        "parameterized": F.solve_parameterized([-1, 1], ["x*p"]),
    }


def check_outcomes(stored):
    assert stored["general"].is_complete() and len(stored["general"].conditions()) == 1
    assert stored["partial"].left_factor() == [1, n, 1] and stored["partial"].basis() == [2**n]
    assert not stored["unsolved"].has_closed_form() and stored["unsolved"](4) == 5
    assert stored["roots"](10) == 17 and "root" in repr(stored["roots"])
    assert stored["boundary"](2) == 2 / SR.var("N")
    assert stored["closed sum"].exceptions() == {0: 1} and stored["closed sum"](5) == 0
    assert stored["number"].expression() == QQ((11, 6))
    assert stored["refuted"].counterexample() == 5 and stored["refuted"].verify()
    assert stored["undecided"].status() == "undecided" and stored["undecided"].reason()
    F = stored["candidates"][0].parent()
    assert any(0 in F.pseudo_orbit(1, u / F("x*p")) for u in stored["candidates"])
    assert any(c[0] and g.sigma() - g == c[0] * F("x*p") for g, c in stored["parameterized"])


def test_stored_outcomes_open_with_sages_load():
    check_outcomes(load(str(STORED / "format-1-outcomes.sobj")))


def test_a_stored_proof_for_an_integer_parameter_opens():
    verdict = load(str(STORED / "format-1-restated.sobj"))
    assert verdict.verify() and "-m + n is an integer >= 0" in verdict.conditions()


@pytest.mark.parametrize("version", range(1, VERSION + 1))
def test_stored_samples_open(version):
    check(pickle.loads((STORED / f"format-{version}.pickle").read_bytes()))


def test_a_new_process_opens_them(tmp_path):
    (tmp_path / "samples").write_bytes(pickle.dumps((samples(), outcomes())))
    assert subprocess.run([sys.executable, __file__, tmp_path / "samples"]).returncode == 0


def test_pickles_name_no_private_class():
    names = [
        arg
        for op, arg, _ in pickletools.genops(pickle.dumps((samples(), outcomes()), 2))
        if op.name == "GLOBAL"
    ]
    own = {name.split()[1] for name in names if name.startswith("sage_pisigma")}
    assert own and all(name.startswith("restore_") for name in own)


if __name__ == "__main__":
    if sys.argv[1:]:
        first, second = pickle.loads(Path(sys.argv[1]).read_bytes())
        check(first)
        check_outcomes(second)
    else:
        with (STORED / f"format-{VERSION}.pickle").open("xb") as file:
            pickle.dump(samples(), file, 4)
