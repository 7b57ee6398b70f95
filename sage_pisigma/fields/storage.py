"""
Pickles of fields, elements and solutions: a version number and plain data.

Stored pickles name the ``restore`` functions of this module, so they keep their names and read
every version.
"""

from __future__ import annotations

from typing import Any

from sage.all import ZZ

from .scalars import Scalars, Terms

VERSION = 2

#: Numerator and denominator as sorted pairs of exponents and a coefficient.
Plain = tuple[tuple[tuple[tuple[int, ...], Any], ...], ...]


def plain(parts: tuple[Terms, Terms]) -> Plain:
    return tuple(
        tuple((e, int(terms[e]) if terms[e].parent() is ZZ else terms[e]) for e in sorted(terms))
        for terms in parts
    )


def value_of(scalars: Scalars, data: Plain, generators: int) -> Any:
    num, den = (scalars.from_terms(dict(terms), generators) for terms in data)
    return num / den


def check_version(version: int) -> None:
    if version > VERSION:
        raise ValueError(f"this was stored in format {version}; upgrade sage_pisigma to read it")


def restore_field(version: int, ground: Any, names: tuple[str, ...], images: list[Plain]) -> Any:
    from .field import PiSigmaField
    from .scalars import scalars_of

    check_version(version)
    scalars = scalars_of(ground)
    values = tuple(value_of(scalars, image, len(names)) for image in images)
    return PiSigmaField._create(scalars, names, values)


def restore_element(version: int, field: Any, data: Plain) -> Any:
    check_version(version)
    return field._wrap(value_of(field._scalars, data, field.ngens()))


def restore_shift(version: int, field: Any, steps: int) -> Any:
    check_version(version)
    return field.sigma() ** steps


def restore_solution(version: int, candidate: Any, cofactor: Any, original: Any, image: Any) -> Any:
    from .results import HypergeometricSolution

    check_version(version)
    return HypergeometricSolution(candidate, cofactor, original, image)


def restore_list(version: int, items: list[Any], restrictions: dict[str, int]) -> Any:
    from .results import SearchResult

    check_version(version)
    return SearchResult(items, restrictions)


def restore_orbit(version: int, offset: int | None, period: int) -> Any:
    from .results import PseudoOrbit

    check_version(version)
    return PseudoOrbit(offset, period)
