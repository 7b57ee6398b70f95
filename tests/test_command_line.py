"""The command line."""

import io
import json
import subprocess
import sys

import pytest

from sage_pisigma.__main__ import main

TEXT = "y(n+1) = 2\u00b7y(n)\n + 1,\ny(0) = 0\n"
ENCODINGS = "utf-8 utf-8-sig utf-16 utf-16-le utf-16-be utf-32 utf-32-le utf-32-be cp1252".split()
ANSWER = "y(n) = 2^n - 1   for n >= 0\n"


@pytest.mark.parametrize(
    "encoding",
    ENCODINGS,
)
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_files(tmp_path, capsys, encoding, newline):
    (tmp_path / "in.txt").write_bytes(TEXT.replace("\n", newline).encode(encoding))
    assert main(["--file", str(tmp_path / "in.txt")]) == 0
    assert capsys.readouterr().out == ANSWER


def test_standard_input_and_json(monkeypatch, capsys):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(TEXT.encode())))
    assert main(["--format", "json"]) == 0
    data = json.loads(capsys.readouterr().out)
    assert (data["expression"], data["basis"], data["valid_from"]) == ("2^n - 1", ["2^n"], 0)


def test_options_and_latex(capsys):
    assert main(["f(m+1) = r f(m) + 1", "-u", "f(m)", "-i", "0=0", "--format", "latex"]) == 0
    out = capsys.readouterr().out
    assert out.startswith(r"f\left(m\right) = ") and "% if r - 1 != 0" in out


@pytest.mark.parametrize(
    "arguments, status, message",
    [
        (["y(n+1) = y(n)^2 + 1"], 2, "not linear"),
        (["y(n+1) = n^n y(n)"], 3, "n^n"),
        (["-f", "no such file"], 2, "no such file"),
        (["y(n+1) = y(n)", "-i", "7"], 2, "0=1"),
    ],
)
def test_errors(capsys, arguments, status, message):
    assert main(arguments) == status
    assert message in capsys.readouterr().err


def test_an_unknown_encoding_is_refused(tmp_path, capsys):
    (tmp_path / "in.txt").write_bytes(b"y(n+1) = \x81 y(n)")
    assert main(["-f", str(tmp_path / "in.txt")]) == 2
    assert "UTF-8" in capsys.readouterr().err


@pytest.mark.parametrize(
    "arguments, expected",
    [
        (["Sum[k, {k, 1, n}]"], "1/2*(n + 1)*n   for n >= 0"),
        (["S(R(1,1),N) - S(R(1),N)^2/2"], "1/2*harmonic_number(N, 2)   for N >= 0"),
        (["Sum[k, {k, 1, t}]", "--variable", "t"], "1/2*(t + 1)*t   for t >= 0"),
        (["-H(n)+H(n+1)"], "1/(n + 1)   for n >= 0"),
        (["H(n+1) = 2 H(n) + 1, H(0) = 0"], "H(n) = 2^n - 1"),
        (["Sum[1/k, {k, 1, n}] == H(n)"], "Proved for n >= 0"),
        (["Sum[1/k, {k, 1, n}] == n"], "Refuted: at n = 2"),
        (["--recurrence", "Sum_{k=0..n} C(n,k)"], "y(n + 1) - 2*y(n) == 0"),
        (["--recurrence", "a(n) = n! Sum_{k=0..n} 1/k!"], "a(n + 1)"),
        (["--terms", "4", "a(n) = 2 a(n-1), a(1) = 3"], "n = 1..4: 3, 6, 12, 24"),
        (["--terms", "3", "--format", "json", "Sum[k, {k, 1, n}]"], '"terms_from": 0'),
        (["--timeout", "99", "Sum[k, {k, 1, n}]"], "1/2*(n + 1)*n"),
    ],
)
def test_the_text_says_which_job(capsys, arguments, expected):
    assert main(arguments) == 0
    assert expected in capsys.readouterr().out


def test_a_timeout(capsys):
    assert main(["--timeout", "0.01", "Sum[C(n,k)^12, {k, 0, n}]"]) == 1
    assert "0.01" in capsys.readouterr().err


def test_as_a_module():
    done = subprocess.run(
        [sys.executable, "-m", "sage_pisigma", TEXT], capture_output=True, text=True
    )
    assert (done.returncode, done.stdout, done.stderr) == (0, ANSWER, "")
