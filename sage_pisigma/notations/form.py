"""Terms in the syntax of FORM, with the names of Vermaseren's package ``summer``."""

from __future__ import annotations

import re

from ..terms.calls import Unknown
from ..terms.functions.binomial import Binomial
from ..terms.functions.factorial import Factorial
from ..terms.functions.harmonic_sum import HarmonicSum
from ..terms.functions.log import Log
from ..terms.functions.zeta import Zeta
from ..terms.named_sums import letters_of
from ..terms.printing import Printer, Quotient, is_compound, show
from ..terms.term import ONE, PI, I, Number, Sum, Symbol, Term, as_power

_CONSTANTS = {PI: "pi_", I: "i_", Log(2): "ln2"}
#: The names that the export itself uses.
_RESERVED = re.compile(r"S|R|X|den|sign|pow|fac|invfac|bino|ln2|z\d+")


def _name(name: str) -> str:
    """In square brackets, any text is a name."""
    is_plain = re.fullmatch(r"[A-Za-z][A-Za-z0-9]*", name) and not _RESERVED.fullmatch(name)
    return name if is_plain else f"[{name}]"


class FormPrinter(Printer):
    """FORM divides only by numbers. Each other denominator is a function."""

    def _quotient(self, parts: Quotient) -> str:
        numbers = "".join(f"/{f.value}" for f in parts.below if isinstance(f, Number))
        below = [self._reciprocal(f) for f in parts.below if not isinstance(f, Number)]
        above = [] if parts.above == [ONE] and below else [*map(self._factor, parts.above)]
        return "*".join([*above, *below]) + numbers

    def _reciprocal(self, term: Term) -> str:
        base, exponent = as_power(term)
        if exponent.integer is None:
            raise NotImplementedError(f"{show(1 / term)} has no translation to FORM")
        text = (
            self._call("invfac", *base.args)
            if isinstance(base, Factorial)
            else self._call("den", base)
        )
        return text if exponent == ONE else f"{text}^{exponent.integer}"

    def _factor(self, term: Term) -> str:
        base, exponent = as_power(term)
        if term in _CONSTANTS or is_compound(term):
            return _CONSTANTS.get(term) or f"({self.text(term)})"
        if exponent.free:
            return (
                self._call("sign", exponent)
                if base.integer == -1
                else self._call("pow", base, exponent)
            )
        if exponent.integer is not None and exponent != ONE:
            return f"{self._factor(base)}^{exponent.integer}"
        return str(term.value) if isinstance(term, Number) else self.atom(term)

    def _call(self, name: str, *args: Term) -> str:
        return f"{name}({','.join(map(self.text, args))})"

    def atom(self, term: Term) -> str:
        if isinstance(term, Symbol):
            return _name(term.data)
        if isinstance(term, HarmonicSum):
            return f"S({self._call('R', *term.args[:-1])},{self.text(term.args[-1])})"
        if named := letters_of(term):
            weights, bases = [Number(a) for a, _ in named[0]], [x for _, x in named[0]]
            lists = [self._call("R", *weights), *[self._call("X", *bases)] * ({*bases} != {ONE})]
            return f"S({','.join(lists)},{self.text(named[1])})"
        if isinstance(term, Zeta) and (term.args[0].integer or 0) > 1:
            return f"z{term.args[0].integer}"
        if isinstance(term, Factorial | Binomial):
            return self._call("fac" if isinstance(term, Factorial) else "bino", *term.args)
        if isinstance(term, Sum) and not term.is_infinite:
            return self._call("sum_", Symbol(term.index), term.low, term.high, term.body)
        if isinstance(term, Unknown):
            return self._call(_name(term.data), *term.args)
        raise NotImplementedError(f"{show(term)} has no translation to FORM")
