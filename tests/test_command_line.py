"""The command line."""

import io
import json
import subprocess
import sys

import pytest

from sage_pisigma.__main__ import main

TEXT = "y(n+1) = 2\u00b7y(n)\n + 1,\ny(0) = 0\n"
ANSWER = "y(n) = 2^n - 1   for n >= 0\n"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be"])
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
        (["y(n+1) = y(n)^2"], 2, "not linear"),
        (["y(n+1) = n^n y(n)"], 3, "n^n"),
        (["-f", "no such file"], 2, "no such file"),
        (["y(n+1) = y(n)", "-i", "7"], 2, "0=1"),
    ],
)
def test_errors(capsys, arguments, status, message):
    assert main(arguments) == status
    assert message in capsys.readouterr().err


def test_a_legacy_encoding_is_refused(tmp_path, capsys):
    (tmp_path / "in.txt").write_bytes(TEXT.encode("cp1252"))
    assert main(["-f", str(tmp_path / "in.txt")]) == 2
    assert "UTF-8" in capsys.readouterr().err


def test_as_a_module():
    done = subprocess.run(
        [sys.executable, "-m", "sage_pisigma", TEXT], capture_output=True, text=True
    )
    assert (done.returncode, done.stdout, done.stderr) == (0, ANSWER, "")
