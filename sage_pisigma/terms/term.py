"""
The immutable terms that stand between every notation and every solver.

The constructors flatten and collect, so that equal linear forms are equal terms. They change neither
the value of a term nor where it is defined: ``f - f`` becomes ``0*f`` unless ``f`` has no poles.
"""

from __future__ import annotations

import zlib
from collections.abc import Callable, Collection, Hashable, Iterable, Iterator, Mapping
from functools import cached_property, lru_cache
from itertools import count
from operator import attrgetter
from typing import ClassVar, Self, TypeAlias

from flint import fmpq

Rational: TypeAlias = fmpq

#: The largest exponent in a polynomial, or of a term that depends on `n`.
MAX_EXPONENT = 10_000
#: The most bits of a power of numbers that is carried out as it is built.
_LARGEST_FOLDED = 4_000_000
_NO_NAMES: frozenset[str] = frozenset()
_hash_of, _is_polynomial = attrgetter("_hash"), attrgetter("is_polynomial")


def text_hash(text: str) -> int:
    """Return a hash that is the same in every process, so that the order of operands is."""
    return zlib.crc32(text.encode(errors="replace"))


class Term:
    """A node of an expression. Python integers and rationals mix with it in arithmetic."""

    args: tuple[Term, ...]
    #: What tells the node from others of its class with the same arguments.
    data: Hashable
    #: The names of the symbols that no sum or product binds.
    free: frozenset[str]
    _hash: int
    is_polynomial: bool = False

    def __init__(self, args: tuple[Term, ...], data: Hashable, seed: int) -> None:
        free = _NO_NAMES
        for arg in args:
            if not arg.free <= free:
                free = free | arg.free if free else arg.free
        vars(self).update(args=args, data=data, free=free, _hash=hash((seed, *args)))

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError("a term cannot be changed")

    def __hash__(self) -> int:
        return self._hash

    def __eq__(self, other: object) -> bool:
        if self is other or not isinstance(other, Term):
            return self is other
        is_alike = self._hash == other._hash and type(self) is type(other)
        return is_alike and self.data == other.data and self.args == other.args

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self.data}, {self.args})"

    def __add__(self, other: Operand) -> Term:
        return add(self, other)

    __radd__ = __add__

    def __sub__(self, other: Operand) -> Term:
        return add(self, -other)

    def __rsub__(self, other: Operand) -> Term:
        return add(-self, other)

    def __mul__(self, other: Operand) -> Term:
        return multiply(self, other)

    __rmul__ = __mul__

    def __neg__(self) -> Term:
        return multiply(self, -1)

    def __truediv__(self, other: Operand) -> Term:
        return multiply(self, power(other, -1))

    def __rtruediv__(self, other: Operand) -> Term:
        return multiply(other, power(self, -1))

    def __pow__(self, exponent: Operand) -> Term:
        return power(self, exponent)

    def __rpow__(self, base: Operand) -> Term:
        return power(base, self)

    @property
    def rational(self) -> Rational | None:
        return None

    @property
    def integer(self) -> int | None:
        return None

    @property
    def is_total(self) -> bool:
        """Whether the term plainly has a value everywhere."""
        return not self.args

    def with_args(self, args: Iterable[Term]) -> Term:
        return self

    def mapped(self, change: Callable[[Term], Term]) -> Term:
        """Return the term with each argument changed."""
        args = tuple(map(change, self.args))
        return self if all(a is b for a, b in zip(args, self.args)) else self.with_args(args)

    def subs(self, values: Mapping[str, Operand]) -> Term:
        """Replace free symbols, all at once. No index captures a symbol."""
        done: dict[Term, Term] = {}

        def changed(part: Term) -> Term:
            if part.free.isdisjoint(values):
                return part
            if (found := done.get(part)) is None:
                found = done[part] = part._replaced(values, changed)
            return found

        return changed(self)

    def _replaced(self, values: Mapping[str, Operand], changed: Callable[[Term], Term]) -> Term:
        return self.with_args([*map(changed, self.args)])

    def walk(self) -> Iterator[Term]:
        """Yield the term and all its parts, the outer ones first."""
        found: list[Term] = [self]
        for part in found:
            yield part
            found += part.args

    @cached_property
    def kinds(self) -> frozenset[type[Term]]:
        return frozenset([type(self)]).union(*[a.kinds for a in self.args])

    def holds(self, *kinds: type[Term]) -> bool:
        """Return whether some part is of one of these classes."""
        return any(issubclass(kind, kinds) for kind in self.kinds)

    @cached_property
    def size(self) -> int:
        return 1 + sum(a.size for a in self.args)

    @cached_property
    def depth(self) -> int:
        """How deeply sums and products nest."""
        return isinstance(self, Iteration) + max((a.depth for a in self.args), default=0)

    @cached_property
    def canonical(self) -> Term:
        """The term with standard names for its indices, for comparing."""
        return self.mapped(lambda a: a.canonical) if self.depth else self


Operand: TypeAlias = Term | int | Rational


class Number(Term):
    value: Rational
    _integer: int | None
    is_polynomial = True

    def __init__(self, value: int | Rational) -> None:
        value = fmpq(value)
        p, q = int(value.p), int(value.q)
        super().__init__((), value, hash((2 * p, q)))
        vars(self).update(value=value, _integer=p if q == 1 else None)

    @property
    def rational(self) -> Rational:
        return self.value

    @property
    def integer(self) -> int | None:
        return self._integer


class Symbol(Term):
    data: str
    is_polynomial = True

    def __init__(self, name: str) -> None:
        super().__init__((), name, text_hash(name))
        vars(self)["free"] = frozenset([name])

    def _replaced(self, values: Mapping[str, Operand], changed: Callable[[Term], Term]) -> Term:
        return as_term(values[self.data])


class Constant(Term):
    """A positive number with a name in Sage, such as ``pi``. No symbol is equal to it."""

    data: str

    def __init__(self, name: str) -> None:
        super().__init__((), name, -text_hash(name))


class Infinity(Term):
    """The end of an infinite sum or product, or a limit. It has no value, so nothing cancels it."""

    def __init__(self) -> None:
        super().__init__((), "Infinity", 4)

    @property
    def is_total(self) -> bool:
        return False


class _Arithmetic(Term):
    _seed: ClassVar[int]

    def __init__(self, args: tuple[Term, ...]) -> None:
        super().__init__(args, None, self._seed)
        vars(self)["is_polynomial"] = all(map(_is_polynomial, args))

    @cached_property
    def is_total(self) -> bool:
        return all(a.is_total for a in self.args)


class Add(_Arithmetic):
    """Get one from :func:`add`."""

    _seed = 1

    def with_args(self, args: Iterable[Term]) -> Term:
        return add(*args)


class Mul(_Arithmetic):
    """Get one from :func:`multiply`. A number among the factors comes first."""

    _seed = 2

    def with_args(self, args: Iterable[Term]) -> Term:
        return multiply(*args)


class Pow(Term):
    """The principal power. Get one from :func:`power`."""

    def __init__(self, base: Term, exponent: Term) -> None:
        super().__init__((base, exponent), None, 3)
        is_small = 0 < (exponent.integer or 0) <= MAX_EXPONENT
        vars(self)["is_polynomial"] = is_small and base.is_polynomial

    @property
    def is_total(self) -> bool:
        base, exponent = self.args
        is_safe = _is_unit(base) or (exponent.rational or 0) > 0
        return is_safe and base.is_total and exponent.is_total

    def with_args(self, args: Iterable[Term]) -> Term:
        return power(*args)


class Iteration(Term):
    """A sum or product over ``low``, ``low + 1``, ..., ``high``. It is empty if ``high < low``."""

    data: str
    name: ClassVar[str]
    #: What joins the terms.
    join: ClassVar[Callable[..., Term]]

    def __init__(self, body: Operand, index: str, low: Operand, high: Operand) -> None:
        body, low, high = args = as_term(body), _end(as_term(low)), _end(as_term(high))
        super().__init__(args, index, text_hash(self.name + index))
        vars(self)["free"] = (body.free - {index}) | low.free | high.free

    @property
    def body(self) -> Term:
        return self.args[0]

    @property
    def index(self) -> str:
        return self.data

    @property
    def low(self) -> Term:
        return self.args[1]

    @property
    def high(self) -> Term:
        return self.args[2]

    @cached_property
    def length(self) -> Term:
        """The number of terms, if that is not negative."""
        return self.high - self.low + 1

    @property
    def is_infinite(self) -> bool:
        return any(scaled(end)[1] == INFINITY for end in self.args[1:])

    @property
    def outer(self) -> frozenset[str]:
        """The symbols other than the index on which the body depends."""
        return self.body.free - {self.index}

    def at(self, index: Operand) -> Term:
        return self.body.subs({self.index: index})

    def over(self, low: Operand, high: Operand) -> Self:
        return type(self)(self.body, self.index, low, high)

    def of(self, body: Term) -> Self:
        return type(self)(body, self.index, self.low, self.high)

    def renamed(self, index: str) -> Self:
        return type(self)(self.at(Symbol(index)), index, self.low, self.high)

    def with_args(self, args: Iterable[Term]) -> Term:
        body, low, high = args
        return type(self)(body, self.index, low, high)

    def _replaced(self, values: Mapping[str, Operand], changed: Callable[[Term], Term]) -> Term:
        inner = {name: as_term(values[name]) for name in self.outer if name in values}
        incoming = frozenset().union(*(value.free for value in inner.values()))
        index = self.index
        if index in incoming:
            index = fresh(index, incoming | self.body.free)
            inner[self.index] = Symbol(index)
        return type(self)(self.body.subs(inner), index, *map(changed, self.args[1:]))

    @cached_property
    def canonical(self) -> Term:
        return self.renamed(fresh(f"_{self.depth}_", self.outer)).mapped(lambda a: a.canonical)


def _end(limit: Term) -> Term:
    """An infinite limit absorbs what is added to it."""
    for c, rest in map(scaled, summands(limit)):
        if c and isinstance(rest, Infinity):
            return rest if c > 0 else -rest
    return limit


def as_term(value: Operand) -> Term:
    if isinstance(value, Term):
        return value
    return _small(value) if type(value) is int and -_SMALL < value < _SMALL else Number(value)


#: The integers below this are made once.
_SMALL, _small = 256, lru_cache(maxsize=512)(Number)


def fresh(stem: str, taken: Collection[str]) -> str:
    return next(name for i in count() if (name := f"{stem}{i or ''}") not in taken)


def summands(term: Term) -> tuple[Term, ...]:
    return term.args if isinstance(term, Add) else (term,)


def factors(term: Term) -> tuple[Term, ...]:
    return term.args if isinstance(term, Mul) else (term,)


def as_power(term: Term) -> tuple[Term, Term]:
    return (term.args[0], term.args[1]) if isinstance(term, Pow) else (term, ONE)


def scaled(term: Term) -> tuple[Rational, Term]:
    """Split off the number among the factors."""
    if isinstance(term, Number):
        return term.value, ONE
    if isinstance(term, Mul) and isinstance(first := term.args[0], Number):
        return first.value, Mul(term.args[1:]) if len(term.args) > 2 else term.args[1]
    return ONE.value, term


def _times(c: Rational, rest: Term) -> Term:
    if rest == ONE or not c and rest.is_total:
        return Number(c)
    return rest if c == 1 else Mul((Number(c), *factors(rest)))


def add(*terms: Operand) -> Term:
    found: dict[Term, tuple[Rational, Term | None]] = {}
    for part in (part for term in terms for part in summands(as_term(term))):
        c, rest = scaled(part)
        found[rest] = (found[rest][0] + c, None) if rest in found else (c, part)
    parts = (part or _times(c, rest) for rest, (c, part) in found.items())
    args = sorted((part for part in parts if part != ZERO), key=_hash_of)
    return Add(tuple(args)) if args[1:] else args[0] if args else ZERO


def _is_unit(term: Term) -> bool:
    return bool(term.rational) or isinstance(term, Constant)


def multiply(*terms: Operand) -> Term:
    c, has_repeats = ONE.value, False
    groups: dict[tuple[Term, Hashable], list[Term]] = {}
    for factor in [factor for term in terms for factor in factors(as_term(term))]:
        if isinstance(factor, Number):
            c *= factor.value
            continue
        # Exponents of opposite signs stay apart, for together they would hide a pole.
        base, e = as_power(factor)
        kind = e is ONE or e.value > 0 if isinstance(e, Number) else None if _is_unit(base) else e
        (group := groups.setdefault((base, kind), [])).append(factor)
        has_repeats |= len(group) > 1
    args = [
        power(base, add(*(as_power(f)[1] for f in group))) if group[1:] else group[0]
        for (base, _), group in groups.items()
    ]
    if has_repeats:
        return multiply(c, *args)
    if len(args) == 1 and isinstance(args[0], Add) and c != 1:
        return add(*(_times(c * d, rest) for d, rest in map(scaled, args[0].args)))
    return _times(
        c, Mul(tuple(sorted(args, key=_hash_of))) if args[1:] else args[0] if args else ONE
    )


def power(base: Operand, exponent: Operand) -> Term:
    base, exponent = as_term(base), as_term(exponent)
    if exponent == ONE or base == ONE and exponent.is_total:
        return base
    if exponent == ZERO and base.is_total:
        return ONE
    if isinstance(base, Number) and isinstance(exponent, Number):
        return _numeric_power(base, exponent.value)
    if whole := exponent.integer:
        if isinstance(base, Mul):
            return multiply(*(power(factor, exponent) for factor in base.args))
        if isinstance(base, Pow):
            inner, e = base.args
            if whole > 0 or _is_unit(inner) or (e.rational or 0) > 0:
                return power(inner, e * exponent)
    return Pow(base, exponent)


def _numeric_power(base: Number, e: Rational) -> Term:
    value, whole = base.value, int(e.floor())
    if not value:
        return Pow(base, Number(e)) if e < 0 else base
    if value == -1:
        whole, e = whole % 2, e - whole + whole % 2
    elif value.height_bits() * max(abs(whole), int(e.q)) > _LARGEST_FOLDED:
        return Pow(base, Number(e))
    if value > 0 and (root := fmpq(value.p.root(e.q), value.q.root(e.q))) ** e.q == value:
        return Number(root**e.p)
    return _times(value**whole, ONE if e == whole else Pow(base, Number(e - whole)))


class Sum(Iteration):
    name, join = "sum", staticmethod(add)


class Product(Iteration):
    name, join = "product", staticmethod(multiply)


ZERO, ONE, HALF = Number(0), Number(1), Number(fmpq(1, 2))
INFINITY, EULER = Infinity(), Constant("euler_gamma")
PI, E, I = Constant("pi"), Constant("e"), Pow(Number(-1), HALF)  # noqa: E741
