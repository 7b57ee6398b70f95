"""Complex conjugate hypergeometric terms in cosines and sines."""

from __future__ import annotations

import math

from sage.all import QQ, QQbar

from ..algorithms.terms import RingTerm
from ..terms.algebra import expanded, form
from ..terms.algebraic import Algebraic, exact, from_rational
from ..terms.functions.cos import Cos
from ..terms.functions.sin import Sin
from ..terms.term import HALF, PI, ZERO, Term, add
from .writer import Writer, ring_of


def _polar(
    writer: Writer, piece: RingTerm, n: Term, start: int
) -> tuple[Term, Term, Term, Term] | None:
    """Return `(r^n, a, b, n \\theta)` if the piece is `r^n e^{i n \\theta} (a + b i)`."""
    ring, numbers = ring_of(piece), writer.numbers
    field = ring.field
    if field.degree != 2 or field.below is not numbers.field or len({p for p, _, _ in piece}) != 1:
        return None
    product = next(iter(piece))[0]
    base = product.plain.ratio
    for level in range(ring.tower.level, 0, -1):
        base = base.leading(level)
    if field.descend(product.plain.ratio / base) is None or any(not s.word for s in piece.sums()):
        return None
    square = numbers.write(-field.coordinates(field.root**2)[0], field.below)
    real, imaginary = (numbers.write(c, field.below) for c in field.coordinates(base))
    if (found := _modulus_and_angle(real, imaginary, square)) is None:
        return None
    modulus, angle, root = found
    rest = piece * ring.scaled_to(ring.hypergeometric(base.inverse()), lambda m: base**-m)
    writer.start = 0
    parts = [
        writer.term(
            RingTerm(
                ring,
                {key: field.embedding(field.coordinates(f)[i]) for key, f in rest.parts.items()},
            ),
            n,
        )
        for i in (0, 1)
    ]
    return (modulus**n, parts[0], parts[1] * root, n * angle) if writer.start <= start else None


def _modulus_and_angle(real: Term, imaginary: Term, square: Term) -> tuple[Term, Term, Term] | None:
    """For ``real + imaginary*i*sqrt(square)``, return modulus, angle, and that square root."""
    if imaginary == ZERO:
        return None
    if not (real.free or imaginary.free or square.free):
        values: list[Algebraic] = [*map(exact, (real, imaginary, square))]
        a, b, c = values
        if any(value is None or value.imag() for value in values) or c.real() < 0:
            return None
        # The angle is a rational multiple of pi if and only if this is a root of unity.
        number = a + b * QQbar(-c).sqrt()
        turns = (number / abs(number)).rational_argument()
        modulus = expanded(real**2 + imaginary**2 * square) ** HALF
        return None if turns is None else (modulus, 2 * PI * from_rational(turns), square**HALF)
    # The roots r*(cos(t) + i*sin(t)), where cos(t) is a constant of the problem.
    for cosine in (part for part in square.walk() if isinstance(part, Cos)):
        for sign in (1, -1) if not form(expanded(square - 1 + cosine**2)) else ():
            if not form(expanded(real - imaginary * cosine * sign)):
                return imaginary * sign, cosine.args[0] * sign, Sin(cosine.args[0])
    return None


def _cyclic(
    writer: Writer, piece: RingTerm, n: Term, start: int
) -> tuple[list[Term], list[Term]] | None:
    """If the piece is `\\sum a_j \\zeta^{n+j}` for a root of unity, return the `a_j` and the angles in `(0, \\pi)`."""
    ring = ring_of(piece)
    field, ((product, _), *others) = ring.field, piece.parts
    if (
        field.below is not writer.numbers.field
        or others
        or piece.sums()
        or product.powers
        or product.ratio.level()
    ):
        return None
    field = field.below.extend(field.embedding, [product.ratio])
    coefficients = [c.as_rational() for c in field.polynomial.coefficients(1)]
    if field.root != product.ratio or not all(coefficients):
        return None
    order = int(QQ["z"]([*map(QQ, coefficients)]).is_cyclotomic(certificate=True))
    if not order or ring.safe_index(piece) > start:
        return None
    parts = [
        writer.element(ring, field.embedding(c), n) for c in field.coordinates(next(iter(piece))[2])
    ]
    return parts, [
        2 * PI * a / order for a in range(1, (order + 1) // 2) if math.gcd(a, order) == 1
    ]


def _trace(writer: Writer, piece: RingTerm, n: Term, start: int) -> Term | None:
    if (found := _polar(writer, piece, n, start)) is not None:
        power, a, b, angle = found
        return power * (2 * a * Cos(angle) - 2 * b * Sin(angle))
    if (cyclic := _cyclic(writer, piece, n, start)) is None:
        return None
    return add(
        *(2 * a * Cos(angle * (n + j)) for j, a in enumerate(cyclic[0]) for angle in cyclic[1])
    )


def real_trace(writer: Writer, piece: RingTerm, n: Term, start: int) -> Term | None:
    """Return the sum of the conjugates of a piece, or ``None``."""
    products = dict.fromkeys(product for product, _, _ in piece)
    groups = (
        RingTerm(piece.ring, {key: f for key, f in piece.parts.items() if key[0] is p})
        for p in products
    )
    parts = [_trace(writer, group, n, start) for group in groups]
    return add(*filter(None, parts)) if all(parts) else None


def real_basis(writer: Writer, piece: RingTerm, n: Term, start: int) -> list[Term] | None:
    """Return real sequences that span what the conjugates of a piece span, or ``None``."""
    if (found := _polar(writer, piece, n, start)) is not None:
        power, a, b, angle = found
        parts = [a * Cos(angle) - b * Sin(angle), a * Sin(angle) + b * Cos(angle)]
        return [power * min(part, -part, key=lambda term: term.size) for part in parts]
    if (cyclic := _cyclic(writer, piece, n, start)) is None:
        return None
    return [
        add(*(a * f(angle * (n + j)) for j, a in enumerate(cyclic[0])))
        for angle in cyclic[1]
        for f in (Cos, Sin)
    ]
