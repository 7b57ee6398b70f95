"""A file of problems, one a line, and a file of results that grows as they finish."""

from __future__ import annotations

import json
import os
import re
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

from .batch import Failure, outcomes
from .records import FORMAT, decode, solve_line


@dataclass
class Tally:
    solved: int = 0
    failed: int = 0
    skipped: int = 0


def _problems(path: Path) -> dict[str, int]:
    """Each problem, with the number of its first line. Blank lines and comments are skipped."""
    found: dict[str, int] = {}
    for number, line in enumerate(re.split(r"\r\n|\r|\n", decode(path.read_bytes(), str(path))), 1):
        if (problem := line.strip()) and not problem.startswith("#"):
            found.setdefault(problem, number)
    return found


def _finished(path: Path) -> set[str]:
    """The problems that have a result. A last line that was cut off is removed."""
    data = path.read_bytes() if path.exists() else b""
    rest = data.rpartition(b"\n")[2]
    done = set()
    for number, line in enumerate(data.split(b"\n"), 1):
        try:
            record = json.loads(line) if line.strip() else {"problem": "", "status": ""}
            done |= {record["problem"]} if record["status"] == "solved" else set()
        except (ValueError, KeyError, TypeError):
            start = b'{"format"'
            if number <= data.count(b"\n") or not rest.startswith(start[: len(rest)]):
                raise ValueError(
                    f"line {number} of {path} is no result; choose another --output"
                ) from None
            os.truncate(path, len(data) - len(rest))
            return done
    if rest.strip():
        with path.open("ab") as file:
            file.write(b"\n")
    return done


def run_file(source: Path, output: Path, jobs: int, timeout: float | None) -> Tally:
    """Solve the problems of ``source`` that have no result in ``output``, and append theirs."""
    if jobs < 1:
        raise ValueError(f"the number of jobs must be positive, not {jobs}")
    lines, done = _problems(source), _finished(output)
    pending = [problem for problem in lines if problem not in done]
    tally = Tally(skipped=len(lines) - len(pending))
    # The threads only wait: each has a child process that computes.
    pool = ThreadPoolExecutor(jobs)
    try:
        with output.open("a", encoding="utf-8") as file:
            for position, outcome in outcomes(
                [(solve_line, problem) for problem in pending], pool, timeout
            ):
                record = {
                    "format": FORMAT,
                    "line": lines[pending[position]],
                    "problem": pending[position],
                }
                if isinstance(outcome, Failure):
                    record |= {"status": outcome.kind(), "message": outcome.message()}
                    tally.failed += 1
                else:
                    record |= {"status": "solved", **outcome}
                    tally.solved += 1
                print(json.dumps(record), file=file, flush=True)
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
    return tally
