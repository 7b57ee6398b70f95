"""A proof is rejected after any change to a coefficient, a range or a side."""

from dataclasses import fields, is_dataclass, replace
from functools import cache

import pytest

from sage_pisigma.checking.laws import Apply
from sage_pisigma.checking.lemmas import Evaluated, Telescoping
from sage_pisigma.checking.proofs import Induction, checked
from sage_pisigma.notations.text import read_expression
from sage_pisigma.sums.proving import decide
from sage_pisigma.terms.term import ONE, ZERO, Iteration, Number, Symbol
from sage_pisigma.terms.values import UndefinedError

IDENTITIES = [
    "Sum[k k!, {k,0,n}] == (n+1)! - 1",
    "Sum[C(n,k) x^k, {k,0,n}] == (1+x)^n",
    "Sum[C(2n,k), {k,0,n}] == 4^n/2 + C(2n,n)/2",
    "Sum[C(n,k)^2 Sum[1/j, {j,1,k}], {k,0,n}] == C(2n,n) Sum[1/j - 1/(2j-1) + 1/(2j), {j,1,n}]",
    "Sum[C(n,k) Sum[C(k,j), {j,0,k}], {k,0,n}] == 3^n",
    "Sum[C(n,floor(k/2)), {k,0,2n+1}] == 2^(n+1)",
]
n = Symbol("n")


@cache
def proved(text):
    identity = read_expression(text)
    return identity.left, identity.right, decide(identity.left, identity.right, "n", 0)[0]


def is_accepted(left, right, proof):
    try:
        checked(left, right, "n", proof)
    except (NotImplementedError, UndefinedError):
        return False
    return True


def parts(value):
    """The records in a proof, each once."""
    inner = [getattr(value, f.name) for f in fields(value)] if is_dataclass(value) else value
    found = [value] if is_dataclass(value) else []
    for part in inner if isinstance(inner, list | tuple) else ():
        found += parts(part)
    return [*dict.fromkeys(found)]


def exchanged(value, old, new):
    """Change a record wherever it occurs, so that the forgery is consistent."""
    if isinstance(value, tuple):
        return tuple(exchanged(part, old, new) for part in value)
    if not is_dataclass(value):
        return value
    if value == old:
        return new
    changes = {f.name: exchanged(getattr(value, f.name), old, new) for f in fields(value)}
    return replace(value, **changes)


def variants(term):
    """The term with one number raised by 1, or one limit moved."""
    if isinstance(term, Number):
        yield term + 1
    if isinstance(term, Iteration):
        yield from (term.over(term.low + 1, term.high), term.over(term.low, term.high - 1))
        yield term.of(term.body + 1)
        return
    for i, arg in enumerate(term.args):
        for other in variants(arg):
            yield term.with_args([*term.args[:i], other, *term.args[i + 1 :]])


def at_each(items, change):
    return ((*items[:i], new, *items[i + 1 :]) for i, z in enumerate(items) for new in change(z))


def forgeries(record):
    if isinstance(record, Evaluated | Telescoping):
        for changed in at_each(record.coefficients, lambda c: [c + 1, c + n]):
            yield replace(record, coefficients=changed)
        for changed in at_each(record.sums, lambda s: [s.of(s.body + 1)]):
            yield replace(record, sums=changed)
    if isinstance(record, Telescoping):
        k = Symbol(record.index)
        yield replace(record, certificate=record.certificate + k)
        yield replace(record, rest=record.rest + 1)
        yield replace(record, first=record.first - 1, origin=record.origin + 5)
        yield replace(record, last=record.first - 2)
        yield replace(record, origin=record.origin + 5)
    if isinstance(record, Evaluated):
        yield from (replace(record, value=z) for z in [record.value + 1, *variants(record.value)])
    if isinstance(record, Apply):
        for changed in at_each(record.values, lambda z: [z + 7]):
            yield replace(record, values=changed)
    if isinstance(record, Induction):
        yield replace(record, coefficients=(ZERO,) * len(record.coefficients))
        yield replace(record, coefficients=())


@pytest.mark.parametrize("text", IDENTITIES, ids=lambda v: v[:30])
def test_a_changed_step_is_rejected(text):
    left, right, proof = proved(text)
    assert is_accepted(left, right, proof)
    changes = [(old, new) for old in parts(proof) for new in forgeries(old)]
    assert changes
    for old, new in changes:
        assert not is_accepted(left, right, exchanged(proof, old, new)), new


@pytest.mark.parametrize("text", IDENTITIES, ids=lambda v: v[:30])
def test_a_changed_side_is_rejected(text):
    left, right, proof = proved(text)
    late = read_expression("C(n, 40)")
    for side in [*variants(right), right + late, right * (ONE + late)]:
        assert not is_accepted(left, side, proof), side
    for side in (left.over(left.low + 2, left.high), left.over(left.low, left.high - 1)):
        assert not is_accepted(side, right, proof), side


def test_a_changed_induction_is_rejected():
    left, right, proof = proved(IDENTITIES[2])
    (induction,) = proof.classes
    for changed in at_each(induction.coefficients, lambda c: [c + 1, *variants(c)]):
        forged = replace(proof, classes=(replace(induction, coefficients=changed),))
        assert not is_accepted(left, right, forged)
    for forged in (
        replace(proof, classes=()),
        replace(proof, lemmas=()),
        replace(proof, classes=(replace(induction, rewritings=()),)),
    ):
        assert not is_accepted(left, right, forged)


def test_an_earlier_start_is_rejected():
    identity = read_expression("Sum[(-1)^k k C(n,k), {k,0,n}] == 0")
    proof = decide(identity.left, ZERO, "n", 2)[0]
    assert is_accepted(identity.left, ZERO, proof)
    assert not is_accepted(identity.left, ZERO, replace(proof, start=1))


def test_the_proof_of_another_identity_is_rejected():
    left, right, _ = proved(IDENTITIES[1])
    assert not is_accepted(left, right, proved(IDENTITIES[2])[2])
