"""
Programs and batch results of earlier releases keep working.

``python tests/test_released.py`` prints the signatures of the installed package.
"""

import inspect
import json
import shutil
from pathlib import Path

from test_storage import outcomes, samples

import sage_pisigma as package
from sage_pisigma.__main__ import main

STORED = Path(__file__).parent / "stored"


def signatures():
    """The parameters of each public function and method; an optional one ends with ``=``."""
    owners = {type(sample).__name__: type(sample) for sample in (samples() | outcomes()).values()}
    found = {}
    for label, owner in {"": package, **owners}.items():
        for name in package.__all__ if owner is package else dir(owner):
            member = getattr(owner, name, None)
            if inspect.isfunction(member) and "pisigma" in member.__module__ and name[0] != "_":
                found[f"{label}.{name}"] = " ".join(
                    "*" * (p.kind is not p.POSITIONAL_OR_KEYWORD)
                    + p.name
                    + "=" * (p.default is not p.empty)
                    for p in inspect.signature(member).parameters.values()
                )
    return found


def test_every_released_call_still_binds():
    now = signatures()
    for name, text in json.loads((STORED / "format-1-signatures.json").read_text()).items():
        old, new = text.split(), now[name].split()
        assert all(p in new or p + "=" in new for p in old), name
        assert all(p in old or p.endswith("=") for p in new), name
        for before, after in zip(old, new):
            assert before[0] == "*" or before.rstrip("=") == after.rstrip("="), name


def test_a_released_batch_is_resumed_and_keeps_its_keys(tmp_path):
    stored, output = STORED / "format-1-batch.jsonl", tmp_path / "results"
    command = ["--batch", str(STORED / "format-1-batch.txt"), "--output", str(output)]
    shutil.copy(stored, output)
    assert main(command) == 0 and output.read_text() == stored.read_text()
    output.unlink()
    assert main(command) == 0
    records = (map(json.loads, path.read_text().splitlines()) for path in (stored, output))
    for old, new in zip(*records, strict=True):
        assert all(new[key] == value for key, value in old.items() if key != "text")


if __name__ == "__main__":
    print(json.dumps(signatures(), indent=0))
