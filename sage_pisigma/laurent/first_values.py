r"""
The coefficients of the first values of a system, from input that may be known only to some order.

An error term `O(\varepsilon^k)` is read as `\varepsilon^k` times one more sequence, which is analytic and
else unknown. A coefficient is known if it holds no value of such a sequence.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace

from ..algorithms.vectors import Vector
from ..recurrences.equation import linear_form
from ..systems.equations import Coupled, Place, System
from ..systems.shapes import Shape
from ..systems.unrolling import SystemProblem, Values, exactly, source_of
from ..terms.calls import Foreign, Unknown
from ..terms.evaluation import Evaluator
from ..terms.term import ONE, Symbol, Term
from .orders import LAST_ORDER, Orders

#: Text reads ``O(ep^2)`` as a multiple of this symbol.
_ERROR = Symbol("O")


def _with_errors(equation: Coupled, label: str, n: str) -> Coupled:
    names: list[str] = []

    def visit(term: Term) -> Term:
        if term != _ERROR and not (isinstance(term, Foreign) and term.data == "Order"):
            return term.mapped(visit)
        names.append(f"{label}#{len(names)}")
        return Unknown(names[-1], [Symbol(n)]) * (*term.args, ONE)[0]

    errors, rhs = linear_form(-visit(equation.rhs), names, n)
    return replace(equation, coefficients=equation.coefficients | errors, rhs=rhs)


def with_errors(system: System) -> System:
    """Return a system with a sequence for each error term on a right side."""
    if any(_is_inexact(a) for e in system.equations for a in e.coefficients.values()):
        raise NotImplementedError(
            "an error term can stand on a right side, but not in a coefficient"
        )
    numbered = enumerate(system.equations, 1)
    own = (_with_errors(e, f"the right side of equation {i}", system.n) for i, e in numbered)
    return replace(system, equations=tuple(own))


def _is_inexact(term: Term) -> bool:
    return any(t == _ERROR or isinstance(t, Foreign) and t.data == "Order" for t in term.walk())


@dataclass(frozen=True)
class Known:
    """The coefficients of a value other than 0, below the first order that is not known."""

    terms: dict[int, Term]
    end: int

    @property
    def valuation(self) -> int:
        return min(self.terms, default=self.end)


class FirstValues:
    """Unrolls a system for a generic parameter. Without initial values, it begins at ``default``."""

    def __init__(
        self,
        system: System,
        initial: Mapping[Place, Term],
        shape: Shape,
        default: int,
        orders: Orders,
    ) -> None:
        given = {
            (y, i): _with_errors(value, f"the initial value {y}({i})", system.n)
            for (y, i), value in exactly(initial).items()
        }
        self.problem, self._orders = SystemProblem.of(system, given, shape, default), orders
        self._values = Values(self.problem, self._chosen)
        parts = (
            pair for e in (*given.values(), *system.equations) for pair in e.coefficients.items()
        )
        self._errors = {y: a for (y, _), a in parts if y not in system.names}
        #: By how many orders each error term is too large.
        self.shortfalls: dict[str, int] = {}

    def _chosen(self, evaluator: Evaluator, zero: Vector) -> Place | None:
        """An error term can take up a difference only if that is no larger."""
        orders = {key: self._orders.valuation([evaluator.write(c)]) for key, c in zero.items()}
        return min(orders, key=lambda k: (LAST_ORDER if (v := orders[k]) is None else v, k is None))

    def is_exact(self, place: Place) -> bool:
        """Return whether a value holds neither a free constant nor an error term."""
        free = {str(c.data) for c in self._values.constants()}
        return not any(s in free or source_of(s) in self._errors for s in self._values[place].free)

    def known(self, place: Place, order: int) -> Known:
        terms, end = self._orders.series(self._values[place], order), order + 1
        for j, c in terms.items():
            for name in self._errors.keys() & map(source_of, c.free):
                end = min(end, j)
                self.note(name, order + 1 - j)
        return Known({j: c for j, c in terms.items() if j < end}, end)

    def note(self, name: str, shortfall: int) -> None:
        self.shortfalls[name] = max(self.shortfalls.get(name, 0), shortfall)

    def error(self) -> ValueError:
        """Return the error that says how deep the input is needed."""
        ep, parts = self._orders.ep, []
        for name, shortfall in sorted(self.shortfalls.items()):
            k = self._orders.valuation([self._errors[name]]) or 0
            parts.append(
                f"{name.partition('#')[0]} ends in O({ep}^{k}), "
                f"but is needed up to and including {ep}^{k + shortfall - 1}"
            )
        return ValueError(f"the input is not given deep enough: {'; '.join(parts)}")
