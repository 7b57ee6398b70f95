"""
Pickles of fields, elements and solutions: a version number and plain data.

Stored pickles name the ``restore`` functions of the package, so they keep their names and read
every version.
"""

from __future__ import annotations

from typing import Any

from sage.all import ZZ

from ..arithmetic.element import Element
from .scalars import Scalars, Terms

VERSION = 2

#: Numerator and denominator as sorted pairs of exponents and a coefficient.
Plain = tuple[tuple[tuple[tuple[int, ...], Any], ...], ...]


def plain(parts: tuple[Terms, Terms]) -> Plain:
    return tuple(
        tuple((e, int(terms[e]) if terms[e].parent() is ZZ else terms[e]) for e in sorted(terms))
        for terms in parts
    )


def value_of(scalars: Scalars, data: Plain, generators: int) -> Element:
    num, den = (scalars.from_terms(dict(terms), generators) for terms in data)
    return num / den


def check_version(version: int) -> None:
    if version > VERSION:
        raise ValueError(f"this was stored in format {version}; upgrade sage_pisigma to read it")


def restore_element(version: int, field: Any, data: Plain) -> Any:
    check_version(version)
    return field._wrap(value_of(field._scalars, data, field.ngens()))


def restore_shift(version: int, field: Any, steps: int) -> Any:
    check_version(version)
    return field.sigma() ** steps
