"""
What the package knows of a function. Each file in ``functions/`` has one subclass of :class:`Call`.

The definition is :meth:`Call.cases`. The evaluator, the embedding, the cutting of ranges and the proof
checker all work from it. The other methods state where it is defined, or are faster ways to its values.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar

from ..arithmetic.element import Element
from .conditions import Condition, Kind
from .term import INFINITY, Operand, Term, as_term, fresh, text_hash

if TYPE_CHECKING:
    from .numbers import Numbers
    from .values import Values

#: A complex ball of Sage.
Ball = Any
#: Whether a term has to be continued away from the integers.
Moves = Callable[[Term], bool]
#: What a notation shows in the brackets of a call: terms, and lists of terms.
Operands = Sequence[Term | tuple[Term, ...]]


@dataclass(frozen=True)
class Case:
    """Where all conditions of ``guard`` hold, the function is ``value``."""

    value: Term
    guard: tuple[Condition, ...] = ()


def case(value: Operand, *guard: Condition) -> Case:
    return Case(as_term(value), guard)


@dataclass(frozen=True)
class ShiftRule:
    """
    The function is a constant times the product of the factorials `z!^e` for the pairs `(z, e)`.

    The range of the rule is wherever no `z` passes between the negative integers and the natural
    numbers. With a ``base`` `q`, the factorials are `(q; q)_z`.
    """

    factorials: tuple[tuple[Term, int], ...]
    base: Term | None = None


@dataclass(frozen=True)
class Names:
    """A function in each notation. Templates have ``{0}``, ... or ``{all}`` for the arguments."""

    #: The name in Sage, in stored results and in messages.
    name: str
    #: The spellings that the text reader takes beside that, with blanks between them.
    text: str = ""
    latex: str = ""
    #: Without a template, the export writes the definition.
    mathematica: str = ""
    maple: str = ""
    sympy: str = ""
    #: Whether Sage lacks the function, so that the package makes its own.
    is_new: bool = False


class Call(Term):
    """A function at some arguments."""

    data: str
    names: ClassVar[Names]
    #: The least and the largest number of arguments.
    arity: ClassVar[tuple[int, int]] = 1, 1
    #: Whether the value at a constant stays an atom, although it has a definition.
    stays: ClassVar[bool] = False
    #: Whether such a value is algebraic at the rational multiples of `\pi`.
    is_circular: ClassVar[bool] = True
    #: Whether its values at symbolic indices are independent atoms, but for :meth:`lowered` and the cases.
    is_sequence: ClassVar[bool] = False
    #: Whether its values are natural numbers.
    is_natural: ClassVar[bool] = False
    #: The arguments that count terms or factors.
    counts: ClassVar[slice] = slice(None)

    def __init__(self, *args: Operand, name: str = "") -> None:
        name = name or self.names.name
        if not self.arity[0] <= len(args) <= self.arity[1]:
            raise TypeError(f"{name} cannot take {len(args)} arguments")
        if any(isinstance(arg, tuple) for arg in args):
            raise TypeError(f"{name} takes no list")
        super().__init__(tuple(map(as_term, args)), name, text_hash(name))

    @classmethod
    def spelled(cls, spelling: str, args: Sequence[Any]) -> Term:
        """Return the call from the :attr:`operands` that go with one of its names."""
        return cls(*args)

    @property
    def operands(self) -> Operands:
        return self.args

    def with_args(self, args: Iterable[Term]) -> Term:
        return type(self)(*args)

    def index(self, stem: str = "j") -> str:
        """Return a name for an index in the definition."""
        return fresh(stem, self.free)

    def define(self) -> Iterable[Case]:
        """Yield the definition in simpler terms. The cases agree where they overlap."""
        return ()

    @cached_property
    def cases(self) -> tuple[Case, ...]:
        return tuple(self.define())

    def lowered(self, numbers: Numbers) -> Case | None:
        """Return a sequence at a symbolic index through values that are nearer to its atoms."""
        return None

    def positive_with(self) -> Term | None:
        """Return a term whose sign the function has at integers, wherever that is not negative."""
        return None

    def reciprocal(self) -> Case | None:
        """Return the reciprocal where the function can have poles. At those it is 0."""
        return None

    def divides(self, moves: Moves) -> Iterable[Condition]:
        """For a function with a :meth:`reciprocal`, yield what that :meth:`needs`."""
        return ()

    def needs(self, moves: Moves) -> Iterable[Condition]:
        """Yield conditions under which the function is defined, and continuous in what moves."""
        return ()

    @cached_property
    def domain(self) -> tuple[Condition, ...]:
        """The conditions for a value that involve no index."""
        return tuple(c for c in self.needs(lambda _: False) if not c.scope)

    def jumps(self, moves: Moves) -> Iterable[Condition]:
        """Yield what a piecewise function needs: that nothing in it moves."""
        return [Condition(Kind.CONTINUOUS, self)] if moves(self) else []

    def shift_rule(self) -> ShiftRule | None:
        return None

    @property
    def is_explicit(self) -> bool:
        """Whether the arguments that count something are integers, so that the call is written out."""
        return all(arg.integer is not None for arg in self.args[self.counts])

    @property
    def is_infinite(self) -> bool:
        """Whether the call is a sum or product without an end."""
        return False

    def iteration(self) -> Term:
        """Return the sum or product that the function is for a natural length, if it is one."""
        return self.cases[0].value

    def value(self, args: list[Element], values: Values) -> Element | None:
        """Return the exact value at a point where it is defined, or ``None`` to go by the cases."""
        return None

    def ball(self, args: list[Ball]) -> Ball | None:
        """Return an enclosure of the value where no case applies, if there is a way."""
        return None

    def latex(self, args: Sequence[str]) -> str:
        return self.names.latex.format(*args, all=", ".join(args))


class Iterated(Call):
    """A name for a sum or product. A parameter in its length stays under that name."""

    #: The place of the argument that is the upper limit, up to a constant.
    place: ClassVar[int]

    @property
    def is_infinite(self) -> bool:
        return self.args[self.place] == INFINITY

    def moved(self, steps: int) -> Term:
        args = list(self.args)
        args[self.place] += steps
        return self.with_args(args)


class Inverse(Call):
    """An odd inverse of a circular or hyperbolic function. It keeps its name in values."""

    def logarithmic(self) -> Term:
        raise NotImplementedError

    def needs(self, moves: Moves) -> Iterable[Condition]:
        return self.jumps(moves)

    def value(self, args: list[Element], values: Values) -> Element | None:
        return None if args[0] else args[0]

    def ball(self, args: list[Ball]) -> Ball:
        return getattr(args[0], self.data)()


class Unknown(Call):
    """A function without a definition: an unknown, or a generic sequence. ``source`` is the user's object."""

    names, arity, is_sequence = Names(""), (0, 1000), True
    source: object

    def __init__(self, name: str, args: Iterable[Term], source: object = None) -> None:
        super().__init__(*args, name=name)
        vars(self)["source"] = source

    def with_args(self, args: Iterable[Term]) -> Term:
        return type(self)(self.data, args, self.source)


class Foreign(Unknown):
    """A function that Sage knows, and this package does not."""

    is_sequence = False

    def needs(self, moves: Moves) -> Iterable[Condition]:
        return self.jumps(moves)

    def ball(self, args: list[Ball]) -> Ball | None:
        method = getattr(args[0], self.data, None) if len(args) == 1 else None
        return method() if method else None
