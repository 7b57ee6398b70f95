"""Random towers and operators with known solutions."""

from hypothesis import strategies as st
from sage.all import QQ, NumberField, PolynomialRing, polygen, prod

from sage_pisigma import PiSigmaField

_z = polygen(QQ)
CONSTANTS = {
    "rational": QQ,
    "quadratic": NumberField(_z**2 + 3, "w"),
    "cubic": NumberField(_z**3 - _z - 1, "w"),
    "parameter": PolynomialRing(QQ, "q").fraction_field(),
}


@st.composite
def polynomials(draw, field, terms=2):
    """A nonzero polynomial with few terms and small degree."""
    extra = [field(c) for c in field.constant_field().gens()]
    variables = st.lists(st.sampled_from([*field.gens(), *extra]), max_size=2)
    parts = draw(
        st.lists(
            st.tuples(st.sampled_from([1, 1, -1, 2, 3]), variables), min_size=1, max_size=terms
        )
    )
    return sum(c * prod(factors, field(1)) for c, factors in parts) or field(1)


@st.composite
def elements(draw, field):
    top, bottom = draw(polynomials(field)), draw(polynomials(field))
    return top / bottom.sigma(draw(st.integers(-1, 2))) if draw(st.booleans()) else top


@st.composite
def towers(draw, constants="rational", height=3):
    """Sums and products in any order. A step that is no monomial is left out."""
    field = PiSigmaField(CONSTANTS[constants], {})
    for name in "xuv"[: draw(st.integers(1, height))]:
        step = (
            draw(polynomials(field))
            if field.ngens()
            else field(draw(st.sampled_from([1, 1, 2, *CONSTANTS[constants].gens()])))
        )
        extend = draw(st.sampled_from([field.sigma_extension, field.pi_extension]))
        try:
            field = extend(draw(st.sampled_from([1 / step, step])), names=name)
        except ValueError:
            field = field if field.ngens() else field.sigma_extension(1, names=name)
    return field


def apply(coefficients, f):
    return sum(a * f.sigma(i) for i, a in enumerate(coefficients))


def annihilator(field, certificates):
    """The least operator with these right factors, by Sage's own Ore arithmetic."""
    S = field.operator_ring("S").gen()
    operator = S**0
    for r in certificates:
        rest = operator.right_quo_rem(S - r)[1]
        if rest:
            operator = (S - r * rest[0].sigma() / rest[0]) * operator
    return operator


def spans(field, found, planted):
    """Whether the solutions with the certificates ``found`` are independent and span the planted ones."""
    operator = annihilator(field, found)
    S = operator.parent().gen()
    return operator.degree() == len(found) and not any(
        operator.right_quo_rem(S - r)[1] for r in planted
    )
