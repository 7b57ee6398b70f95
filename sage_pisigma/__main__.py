"""The command line: one problem, or a file of problems."""

from __future__ import annotations

import argparse
import re
import sys
from collections.abc import Sequence
from functools import partial
from pathlib import Path

from . import __version__
from .batches.files import run_file
from .batches.jobs import answer, guessed
from .batches.records import decode, report
from .parallel.timeouts import within


def _with_text_marked(argv: Sequence[str]) -> list[str]:
    """Put a blank before a formula that begins with a minus sign, so that it is no option."""
    is_formula = re.compile(r"-(?!-|[fuibo]\S*\Z)[^=]*[(\[{^*/]|-\d+,").match
    return [" " + arg if is_formula(arg) else arg for arg in argv]


def _arguments(argv: Sequence[str] | None) -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="pisigma",
        description="Solve a linear recurrence, evaluate or simplify a sum, or prove an identity. "
        "The text says which.",
        epilog="examples: pisigma 'y(n+1) = (n+1) y(n) + n!, y(0) = 0'; pisigma 'Sum[k^3, {k, 1, n}]'",
    )
    source = parser.add_mutually_exclusive_group()
    source.add_argument(
        "equation",
        nargs="?",
        metavar="TEXT",
        help="the problem; by default from standard input",
    )
    source.add_argument("-f", "--file", type=Path, help="read the problem from a file")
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
        "--variable", help="the variable of a sum or an identity; by default n or N"
    )
    parser.add_argument(
        "--recurrence",
        action="store_true",
        help="find the recurrence of a sum, or only that of a guess",
    )
    parser.add_argument("--terms", type=int, metavar="N", help="also print the first N values")
    parser.add_argument("--timeout", type=float, help="the seconds that each problem may take")
    parser.add_argument(
        "--format",
        choices=["text", "latex", "json"],
        default="text",
        help="the output (default: text)",
    )
    guess = parser.add_argument_group("guessing")
    guess.add_argument(
        "--guess",
        action="store_true",
        help="guess a formula or a recurrence from terms: a list, a column or an OEIS b-file",
    )
    guess.add_argument("--start", type=int, help="the index of the first term (default: 0)")
    guess.add_argument("--step", type=int, help="the distance between the indices (default: 1)")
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
    parser.add_argument("--version", action="version", version=__version__)
    args = parser.parse_args(_with_text_marked(sys.argv[1:] if argv is None else argv))
    if args.batch is None and (args.output or args.jobs != 1):
        parser.error("--output and --jobs go with --batch")
    single = args.unknown, args.initial, args.variable, args.recurrence, args.terms is not None
    if not args.guess and (args.start, args.step) != (None, None):
        parser.error("--start and --step go with --guess")
    if args.guess and (args.initial or args.variable):
        parser.error(
            "--initial and --variable do not go with --guess; --unknown names the variable"
        )
    if args.batch and (any(single) or args.guess or args.format != "text"):
        parser.error("only --output, --jobs and --timeout go with --batch")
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
    job = partial(answer, equation, args.unknown, initial, args.variable, args.recurrence)
    if args.guess:
        job = partial(guessed, equation, args.unknown, args.start, args.step, args.recurrence)
    if args.timeout is None:
        return report(job, args.format, args.terms)
    return within(args.timeout, report, job, args.format, args.terms)


def main(argv: Sequence[str] | None = None) -> int:
    """Return 0 for a result, 1 for a timeout or a failure in a batch, 2 for bad and 3 for unsupported input."""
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
        return (
            3
            if isinstance(error, NotImplementedError)
            else 1
            if isinstance(error, TimeoutError)
            else 2
        )
    except KeyboardInterrupt:
        return 130
    return 0


if __name__ == "__main__":
    sys.exit(main())
