"""The command line: solve one recurrence, or a file of problems."""

from __future__ import annotations

import argparse
import json
import sys
from collections.abc import Sequence
from pathlib import Path

from sage.all import latex

from . import __version__, solve_recurrence
from .batches.files import run_file
from .batches.records import as_data, decode


def _arguments(argv: Sequence[str] | None) -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="pisigma",
        description="Solve a linear recurrence in closed form.",
        epilog="example: pisigma 'y(n+1) = (n+1) y(n) + n!, y(0) = 0'",
    )
    source = parser.add_mutually_exclusive_group()
    source.add_argument(
        "equation",
        nargs="?",
        help="the recurrence and its initial values; by default from standard input",
    )
    source.add_argument("-f", "--file", type=Path, help="read the recurrence from a file")
    parser.add_argument(
        "-u", "--unknown", help="the unknown, such as 'y(n)'; by default taken from the equation"
    )
    parser.add_argument(
        "-i",
        "--initial",
        action="append",
        default=[],
        metavar="INDEX=VALUE",
        help="an initial value; can be repeated",
    )
    parser.add_argument(
        "--format",
        choices=["text", "latex", "json"],
        default="text",
        help="the output (default: text)",
    )
    batch = parser.add_argument_group("batches")
    source.add_argument(
        "-b", "--batch", type=Path, help="solve each line of a file; a rerun skips what is done"
    )
    batch.add_argument(
        "-o",
        "--output",
        type=Path,
        help="the results, one JSON object a line (default: BATCH.jsonl)",
    )
    batch.add_argument("-j", "--jobs", type=int, default=1, help="how many problems run at a time")
    batch.add_argument("--timeout", type=float, help="the seconds that each problem may take")
    parser.add_argument("--version", action="version", version=__version__)
    args = parser.parse_args(argv)
    if args.batch is None and (args.output or args.timeout is not None or args.jobs != 1):
        parser.error("--output, --jobs and --timeout go with --batch")
    if args.batch and (args.unknown or args.initial or args.format != "text"):
        parser.error("--unknown, --initial and --format do not go with --batch")
    if args.equation is None and args.file is None and args.batch is None and sys.stdin.isatty():
        parser.error("give an equation, a file, or text on standard input")
    return args


def _solve(args: argparse.Namespace) -> str:
    if args.file is not None:
        equation = decode(args.file.read_bytes(), str(args.file))
    elif args.equation in (None, "-"):
        equation = decode(sys.stdin.buffer.read(), "the standard input")
    else:
        equation = args.equation
    if malformed := [pair for pair in args.initial if pair.count("=") != 1]:
        raise ValueError(f"an initial value must look like 0=1, not {malformed[0]!r}")
    initial: dict[str, str] = {}
    for index, value in (pair.replace(" ", "").split("=") for pair in args.initial):
        if initial.setdefault(index, value) != value:
            raise ValueError(
                f"the initial value at {index} is given as both {initial[index]} and {value}"
            )
    result = solve_recurrence(equation, args.unknown, initial)
    if args.format == "json":
        return json.dumps(as_data(result), indent=2)
    if args.format == "latex":
        return "\n".join([str(latex(result)), *(f"% if {c}" for c in result.conditions())])
    return repr(result)


def main(argv: Sequence[str] | None = None) -> int:
    """Return 0 for a result, 1 if part of a batch failed, 2 for bad input, 3 for unsupported input."""
    try:
        args = _arguments(argv)
        if args.batch:
            output = args.output or args.batch.with_name(args.batch.name + ".jsonl")
            tally = run_file(args.batch, output, args.jobs, args.timeout)
            print(
                f"{tally.solved} solved, {tally.failed} failed, {tally.skipped} done before; see {output}"
            )
            return 1 if tally.failed else 0
        print(_solve(args))
    except (ValueError, TypeError, OSError, NotImplementedError) as error:
        print(f"pisigma: {error}", file=sys.stderr)
        return 3 if isinstance(error, NotImplementedError) else 2
    except KeyboardInterrupt:
        return 130
    return 0


if __name__ == "__main__":
    sys.exit(main())
