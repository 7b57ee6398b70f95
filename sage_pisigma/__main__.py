"""The command line: solve one recurrence."""

from __future__ import annotations

import argparse
import codecs
import json
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from sage.all import latex

from . import __version__, solve_recurrence

#: The version of the JSON output. Later versions only add keys.
JSON_FORMAT = 1


def decode(data: bytes, source: str) -> str:
    """Return the text of a file in UTF-8, UTF-16 or UTF-32, with or without a byte order mark."""
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        encoding = "utf-32"
    elif data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encoding = "utf-16"
    elif b"\0" in data:
        encoding = "utf-16-le" if data[1::2].count(0) > data[::2].count(0) else "utf-16-be"
    else:
        encoding = "utf-8-sig"
    try:
        return data.decode(encoding).rstrip("\x1a")
    except UnicodeDecodeError as error:
        raise ValueError(
            f"{source} is neither UTF-8 nor UTF-16 (byte {error.start}); save it as UTF-8"
        ) from None


def as_data(result: Any) -> dict[str, Any]:
    """Return a solution as JSON data. Expressions are text in Sage's syntax."""

    def text(expr: Any) -> str | None:
        return None if expr is None else str(expr)

    left = result.left_factor()
    return {
        "format": JSON_FORMAT,
        "equation": text(result.equation()),
        "expression": text(result.expression() if result.has_closed_form() else None),
        "valid_from": int(result.valid_from()),
        "conditions": [*map(str, result.conditions())],
        "basis": [*map(str, result.basis())],
        "particular": text(result.particular()),
        "is_complete": result.is_complete(),
        "left_factor": None if left is None else [*map(str, left)],
    }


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
    parser.add_argument("--version", action="version", version=__version__)
    args = parser.parse_args(argv)
    if args.equation is None and args.file is None and sys.stdin.isatty():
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
    return "\n".join([repr(result), *(f"if {c}" for c in result.conditions())])


def main(argv: Sequence[str] | None = None) -> int:
    """Return 0 for a result, also "no closed form"; 2 for bad input; 3 for unsupported input."""
    try:
        print(_solve(_arguments(argv)))
    except (ValueError, TypeError, OSError, NotImplementedError) as error:
        print(f"pisigma: {error}", file=sys.stderr)
        return 3 if isinstance(error, NotImplementedError) else 2
    except KeyboardInterrupt:
        return 130
    return 0


if __name__ == "__main__":
    sys.exit(main())
