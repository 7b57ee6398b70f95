"""The values of words in roots of unity. The bases are kept in memory, and in Sage's folder on the disk."""

from __future__ import annotations

import contextlib
import hashlib
import json
import os
import tempfile
from collections.abc import Iterable
from fractions import Fraction
from functools import lru_cache
from pathlib import Path

from sage.env import DOT_SAGE

from ..terms.functions.polylog import Polylog
from ..terms.named_sums import named_sum
from ..terms.term import INFINITY, Rational, Term, add, multiply
from .bases import Basis, Generator, basis_of
from .hurwitz import at_root_of_unity
from .points import unit
from .relations import Level
from .words import Word

#: The largest weight for the roots of unity of each order.
MAX_WEIGHTS = {1: 12, 2: 8, 3: 4, 4: 5, 6: 3}
#: It changes whenever a stored basis would.
_FORMAT = 1


def _path(order: int, weight: int) -> Path:
    folder = os.environ.get("PISIGMA_CACHE") or Path(DOT_SAGE, "pisigma")
    return Path(folder, f"relations-{_FORMAT}-{order}-{weight}.json")


def _stored(path: Path, words: list[Word[int]]) -> Basis | None:
    """The first line is a checksum of the rest."""
    try:
        digest, _, text = path.read_bytes().partition(b"\n")
    except OSError:
        return None
    if hashlib.sha256(path.name.encode() + text).hexdigest().encode() != digest:
        return None
    monomials, rows, denominator = json.loads(text)
    plain = [tuple((kind, tuple(indices)) for kind, indices in m) for m in monomials]
    return Basis(plain, dict(zip(words, rows)), denominator)


def _store(path: Path, basis: Basis) -> None:
    text = json.dumps([basis.monomials, [*basis.rows.values()], basis.denominator]).encode()
    digest = hashlib.sha256(path.name.encode() + text).hexdigest().encode()
    # Without a folder to write in, the basis is found anew by each process.
    with contextlib.suppress(OSError):
        path.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.NamedTemporaryFile(dir=path.parent, delete=False) as file:
            file.write(digest + b"\n" + text)
        os.replace(file.name, path)


@lru_cache(maxsize=sum(MAX_WEIGHTS.values()))
def basis(order: int, weight: int) -> Basis:
    level, path = Level(order), _path(order, weight)
    if found := _stored(path, level.words(weight)):
        return found
    lower = (m for w in range(1 + (order == 1), weight) for m in basis(order, w).monomials)
    found = basis_of(level, weight, [m[0] for m in lower if not m[1:]])
    _store(path, found)
    return found


@lru_cache(maxsize=256)
def _term(order: int, generator: Generator) -> Term:
    kind, indices = generator
    m, turn = indices[0], Fraction(indices[1], order)
    if kind == "shifted":
        first, other = (Polylog(m, 1 / (1 - unit(t))) for t in (turn, -turn))
        return first if first == other else first - other
    if not indices[2:]:
        return at_root_of_unity(m, turn)
    bases = (unit(Fraction(j, order)) for j in indices[1::2])
    return named_sum([*zip(indices[::2], bases)], INFINITY)


def value(order: int, weight: int, combination: Iterable[tuple[Word[int], Rational]]) -> Term:
    """Return a rational combination of convergent words."""
    found = basis(order, weight)
    total = [Rational(0)] * len(found.monomials)
    for word, c in combination:
        total = [a + c * b for a, b in zip(total, found.rows[word])]
    return add(
        *(
            multiply(c / found.denominator, *(_term(order, g) for g in monomial))
            for c, monomial in zip(total, found.monomials)
            if c
        )
    )
