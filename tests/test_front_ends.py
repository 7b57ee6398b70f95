"""
The notebook, the ``sage`` prompt and plain Python all work.

To store new outputs in the notebook, run ``python tests/test_front_ends.py``.
"""

import os
import subprocess
import sys
from pathlib import Path

import nbformat
from IPython.core.formatters import DisplayFormatter
from nbclient import NotebookClient
from sage.all import QQ, SR, binomial, function

from sage_pisigma import (
    PiSigmaField,
    harmonic_sum,
    prove_identity,
    q_binomial,
    q_pochhammer,
    solve_recurrence,
    summation,
)

NOTEBOOK = Path(__file__).parents[1] / "examples" / "tour.ipynb"


def executed(notebook):
    metadata = dict(notebook.metadata)
    NotebookClient(notebook, record_timing=False).execute()
    notebook.metadata = metadata
    return notebook


def shown(notebook):
    """What each cell displays. A picture counts by its kind only."""
    return [
        {kind: "" if "image" in kind else data for kind, data in output.get("data", {}).items()}
        for cell in notebook.cells
        for output in cell.get("outputs", ())
    ]


def test_the_notebook_gives_its_stored_outputs():
    stored = shown(nbformat.read(NOTEBOOK, 4))
    assert shown(executed(nbformat.read(NOTEBOOK, 4))) == stored
    assert "H_{n}" in stored[0]["text/latex"]


def test_a_python_kernel_typesets_results():
    output, _ = DisplayFormatter().format(solve_recurrence("y(n+1) = (n+1) y(n), y(0) = 1"))
    assert output["text/latex"].startswith(r"$\displaystyle y\left(n\right) = n! \qquad")


def test_the_sage_prompt(tmp_path):
    lines = [
        "from sage_pisigma import *",
        "F.<x> = PiSigmaField(QQ, ['x + 1'])",
        "F.telescope(2*x), 1/2",
        "solve_recurrence('y(n+1) = 2 y(n)', initial={0: 1/2})",
    ]
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    run = subprocess.run(
        ["sage", "-q"],
        input="\n".join(lines),
        capture_output=True,
        text=True,
        env={**os.environ, "PATH": path, "DOT_SAGE": str(tmp_path)},
    )
    assert "(x^2 - x, 1/2)" in run.stdout and "y(n) = 1/2*2^n   for n >= 0" in run.stdout


def test_plain_integers_stay_exact():
    n, k = SR.var("n k")
    result = solve_recurrence([-1, 3], function("y")(n), {0: 2})
    assert result(2) == QQ((2, 9)) and result(-1) == 6 and result(2).parent() is QQ
    assert summation(1 / k, k, 1, 3).expression() == QQ((11, 6))
    assert summation(binomial(n, k), k, 0, n)(4) == 16 and prove_identity(n**2 == n * n, n, 3)
    assert harmonic_sum(2, 2) == QQ((5, 4)) and q_binomial(4, 2, 2) == 35
    assert q_pochhammer(-1, 1, 3) == QQ((3, 2))
    F = PiSigmaField(QQ, {"x": "x + 1"})
    assert (1 / F.gen()).sigma(2).subs(x=1) == QQ((1, 3))
    assert F.hypergeometric_solutions([-1, 3])[0].certificate() == QQ((1, 3))


if __name__ == "__main__":
    nbformat.write(executed(nbformat.read(NOTEBOOK, 4)), NOTEBOOK)
