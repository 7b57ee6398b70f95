"""The factors of a polynomial over a number field, by PARI or Singular."""

from __future__ import annotations

from .numberfields import from_sage, to_sage
from .ring import Polynomial, Ring


def over_number_field(parent: Ring, piece: Polynomial) -> list[tuple[Polynomial, int]]:
    """Factor a polynomial that is irreducible in the top generator while `w` is a variable."""
    if _has_irreducible_specialization(parent, piece):
        return [(piece, 1)]
    return [(from_sage(p, parent), int(e)) for p, e in to_sage(piece, parent).factor()]


def _has_irreducible_specialization(parent: Ring, piece: Polynomial) -> bool:
    """Prove irreducibility cheaply: a factorization survives at a point that keeps the degree."""
    others = [i for i in range(1, parent.width) if i != parent.generators]
    if all(piece.degrees()[i] == 0 for i in others):
        return False
    image = piece.subs({i: 3 + 4 * i for i in others})
    return image.degrees()[0] == piece.degrees()[0] and to_sage(image, parent).is_irreducible()
