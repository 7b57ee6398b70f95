r"""
The coefficients of the solution of a system, from the system at `\varepsilon = 0` ([BKSS2012]_).

1. Divide each equation by its lowest power of `\varepsilon`. While those at `\varepsilon = 0` are dependent,
   replace one by the combination that vanishes there.
2. Comparing coefficients gives one large triangular system, each of whose blocks is that at `\varepsilon = 0`.
3. Up to the last singular index, unroll for a generic `\varepsilon`. The expansions of those values are the
   initial values of the large system, and their lowest order is that of the solution.

If the order of the system drops at `\varepsilon = 0`, most of its solutions have poles of unbounded order.
That this one has none is checked on some more values, and stated as a condition.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import count

from ..algorithms.systems import Vector
from ..limits.simplifying import simplify
from ..recurrences.equation import linear_form
from ..systems.equations import Coupled, Place, System
from ..systems.shapes import Shape, shape_of
from ..systems.solving import check_shape
from ..systems.unrolling import ContradictionError, SystemProblem, Values, error_symbol, exactly
from ..terms.calls import Foreign, Unknown
from ..terms.conditions import Condition, stated
from ..terms.evaluation import Evaluator, value_of
from ..terms.printing import show
from ..terms.term import ZERO, Symbol, Term
from .reading import MAX_TERMS, Coefficients, coefficients

#: How many more values are checked where the order drops.
_CHECKED = 8
#: Text reads ``O(ep^2)`` as a multiple of this symbol.
_ERROR = "O"


@dataclass(frozen=True)
class Expanded:
    """The system for the coefficients, and the name of each by the unknown and the order."""

    values: Values
    shape: Shape
    names: dict[str, dict[int, str]]
    conditions: tuple[Condition, ...]


def _with_errors(equation: Coupled, label: str, n: str) -> Coupled:
    """An error term on the right side is a multiple of a sequence that is analytic, and else unknown."""
    names: list[str] = []

    def visit(term: Term) -> Term:
        is_order = isinstance(term, Foreign) and term.data == "Order"
        if not is_order and term != Symbol(_ERROR):
            return term.mapped(visit)
        names.append(f"{label} #{len(names)}")
        return Unknown(names[-1], [Symbol(n)]) * (term.args[0] if is_order else 1)

    errors, rhs = linear_form(-visit(equation.rhs), names, n)
    return replace(equation, coefficients=equation.coefficients | errors, rhs=rhs)


class _Expander:
    def __init__(self, system: System, initial: dict[Place, Term], ep: str, order: int) -> None:
        self.n, self.ep, self.order = system.n, ep, order
        numbered = enumerate(system.equations, 1)
        equations = (
            _with_errors(e, f"the right side of equation {i}", self.n) for i, e in numbered
        )
        self.system = replace(system, equations=tuple(equations))
        self.initial = {
            (y, i): _with_errors(value, f"the initial value {y}({i})", self.n)
            for (y, i), value in exactly(initial).items()
        }
        self.start, self.conditions = 0, {}  # type: int, dict[Condition, None]
        self._known: dict[tuple[Term, int], Coefficients] = {}

    def _series(self, term: Term, order: int) -> Coefficients:
        """The coefficients of a term in their simplest form, so that those that are there are not 0."""
        if (term, order) not in self._known:
            found, terms = coefficients(term, self.n, self.ep, order), {}
            for j, c in found.terms.items():
                own = simplify(c, self.n) if self.n in c.free and not c.is_polynomial else None
                terms[j] = own.term if own else value_of(c)
                self.start = max(self.start, own.start if own else 0)
                self.conditions |= dict.fromkeys(own.conditions if own else ())
            self.start = max(self.start, found.start)
            self.conditions |= dict.fromkeys(found.conditions)
            self._known[term, order] = replace(
                found, terms={j: c for j, c in terms.items() if c != ZERO}
            )
        return self._known[term, order]

    def _valuation(self, terms: list[Term], last: int = MAX_TERMS // 2) -> int | None:
        """The lowest order among some terms, unless it is above the last."""
        for order in (*range(0, last, 3), last):
            if found := [j for term in terms for j in self._series(term, order).terms]:
                return min(found)
        return None

    def _own(self, equation: Coupled) -> dict[Place, Term]:
        return {key: a for key, a in equation.coefficients.items() if key[0] in self.system.names}

    def _normalized(self, equation: Coupled) -> Coupled | None:
        if (v := self._valuation([*self._own(equation).values()])) is None:
            return None
        return equation.mapped(lambda term: term * Symbol(self.ep) ** -v)

    def _at_zero(self, system: System) -> System:
        rows = (
            {key: self._series(a, 0)[0] for key, a in self._own(e).items()}
            for e in system.equations
        )
        equations = (Coupled({k: a for k, a in row.items() if a != ZERO}, ZERO) for row in rows)
        return replace(system, equations=tuple(equations))

    @cached_property
    def regular(self) -> tuple[System, Shape]:
        """Equations that follow from the given ones and have full rank at 0, and their shape there."""
        equations = [*filter(None, map(self._normalized, self.system.equations))]
        for _ in range(MAX_TERMS):
            system = replace(self.system, equations=tuple(equations))
            if not (shape := shape_of(self._at_zero(system))).missing:
                return system, shape
            if not shape.relations:
                break
            relation, self.start = shape.relations[0], max(self.start, shape.start)
            number = max(relation, key=lambda key: key[1])[0]
            assert isinstance(number, int)
            equations[number : number + 1] = filter(
                None, [self._normalized(system.combination(relation))]
            )  # type: ignore[arg-type]
        raise NotImplementedError(f"the system stays singular at {self.ep} = 0")

    def _chosen(self, evaluator: Evaluator, zero: Vector) -> Place | None:
        """An error term can take up a difference only if that is small enough."""
        orders = {key: self._valuation([evaluator.write(c)]) for key, c in zero.items()}
        return min(
            orders, key=lambda key: (MAX_TERMS if (v := orders[key]) is None else v, key is None)
        )

    def _shallow(self, label: str, error: Term, missing: int) -> ValueError:
        known = self._valuation([error]) or 0
        return ValueError(
            f"{label.partition(' #')[0]} is given up to O({show(Symbol(self.ep) ** known)}), "
            f"but the terms up to and including {self.ep}^{known + missing - 1} are needed"
        )

    def _early_values(
        self, top: int, generic: Values, is_dropped: bool
    ) -> tuple[dict[Place, Coefficients], list[ValueError]]:
        """The known coefficients of the first values, and the errors for those that are not."""
        problem, found, lacking = generic.problem, {}, {}  # type: SystemProblem, dict[Place, Coefficients], dict[str, tuple[int, Term]]
        given = [*problem.initial.values(), *problem.system.equations]
        errors = {
            y: a
            for e in given
            for (y, _), a in e.coefficients.items()
            if y not in self.system.names
        }
        free = {str(c.data) for c in generic.constants()}
        for place in ((y, i) for i in range(problem.first, top + 1) for y in self.system.names):
            value, reach = generic[place], self.order + 1
            inexact = {
                s: y
                for s in value.free
                for y in errors
                if s.startswith(error_symbol((y, 0)).data[:-1])
            }
            if is_dropped and place not in problem.initial and (inexact or value.free & free):
                continue
            series = self._series(value, self.order)
            for symbol, label in inexact.items():
                j = min(
                    (j for j, c in series.terms.items() if symbol in c.free), default=self.order + 1
                )
                reach, missing = min(reach, j), self.order + 1 - j
                lacking[label] = max(missing, lacking.get(label, (0,))[0]), errors[label]
            found[place] = replace(
                series, terms={j: c for j, c in series.terms.items() if j < reach}, start=reach
            )
        return found, [
            self._shallow(y, a, missing) for y, (missing, a) in lacking.items() if missing
        ]

    def _compared(
        self, system: System, names: dict[str, dict[int, str]], lowest: int
    ) -> list[Coupled]:
        """The equations for the coefficients."""
        found = []
        for j in range(lowest, self.order + 1):
            for equation in system.equations:
                row = {
                    (names[y][j - step], i): c
                    for (y, i), a in self._own(equation).items()
                    for step, c in self._series(a, self.order - lowest).terms.items()
                    if j - step >= lowest
                }
                found.append(
                    Coupled(row, self._series(equation.rhs, self.order)[j], equation.holds_from)
                )
        return found

    def _check_sides(self, system: System) -> None:
        given = {y: a for e in self.system.equations for (y, _), a in e.coefficients.items()}
        for equation in system.equations:
            for (y, _), a in equation.coefficients.items():
                if y not in system.names and (v := self._valuation([a], self.order)) is not None:
                    raise self._shallow(y, given[y], self.order + 1 - v)

    def expanded(self) -> Expanded:
        check_shape(self.system, whole := shape_of(self.system))
        (system, shape), ep = self.regular, self.ep
        self._check_sides(system)
        is_dropped = shape.degree < (whole if system == self.system else shape_of(system)).degree
        sides = self._valuation([e.rhs for e in system.equations], self.order)
        lowest, start = self.order if sides is None else sides, -1
        generic = Values(
            SystemProblem.of(
                self.system, self.initial, whole, max(whole.start, shape.start, self.start)
            ),
            self._chosen,
        )
        # Deeper coefficients of the equations can hold only later.
        while start < (
            start := max(
                self.start,
                shape.start,
                whole.start,
                generic.problem.first,
                *(e.holds_from or 0 for e in system.equations),
            )
        ):
            last = max(
                start + max(e.span for e in system.equations) - 1,
                start,
                *(i for _, i in self.initial),
            )
            early, lacking = self._early_values(last + _CHECKED * is_dropped, generic, is_dropped)
            lowest = min(
                lowest, *(min(own.terms, default=own.start) for own in early.values()), self.order
            )
            names = _names(system.names, range(lowest, self.order + 1))
            equations = self._compared(system, names, lowest)
        unknowns = (
            Unknown(own[j], [Symbol(self.n)])
            for j in range(lowest, self.order + 1)
            for own in names.values()
        )
        large = System(tuple(unknowns), tuple(replace(e, holds_from=start) for e in equations))
        initial = {
            (names[y][j], i): own[j]
            for (y, i), own in early.items()
            for j in range(lowest, own.start)
        }
        outline = shape_of(large)
        values = Values(SystemProblem.of(large, exactly(initial), outline, generic.problem.first))
        try:
            if lacking and values.constants() or lacking and not is_dropped:
                raise ValueError("; ".join(map(str, lacking)))
            values.constants()
        except ContradictionError:
            if not is_dropped:
                raise
            raise ValueError(
                f"the solution has no Laurent series: the order of the recurrence drops at {ep} = 0, and with "
                f"these initial values the order of the pole grows with {self.n}"
            ) from None
        bounded = [stated(f"the order of the pole at {ep} = 0 does not grow with {self.n}")]
        return Expanded(values, outline, names, (*self.conditions, *bounded * is_dropped))


def _names(unknowns: list[str], orders: range) -> dict[str, dict[int, str]]:
    """Names such as ``y_m1``, ``y_0`` and ``y_1``."""
    for width in count(1):
        found = {
            y: {j: f"{y}{'_' * width}{str(j).replace('-', 'm')}" for j in orders} for y in unknowns
        }
        if len({name for own in found.values() for name in own.values()}) == len(unknowns) * len(
            orders
        ):
            break
    return found


def expand(system: System, initial: dict[Place, Term], ep: str, order: int) -> Expanded:
    """Return the problem for the coefficients up to some order."""
    return _Expander(system, initial, ep, order).expanded()
