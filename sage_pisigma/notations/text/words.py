"""The words that mean something in a text."""

from __future__ import annotations

from collections.abc import Callable

from ...terms.functions import FUNCTIONS
from ...terms.functions.binomial import Binomial
from ...terms.functions.factorial import Factorial
from ...terms.functions.floor import Floor
from ...terms.functions.log import Log
from ...terms.functions.psi import Psi
from ...terms.term import HALF, ONE, PI, ZERO, E, I, Iteration, Product, Sum, Term
from ..syntax import constant


def _each(names: str, value: Callable[..., Term]) -> dict[str, Callable[..., Term]]:
    return dict.fromkeys(names.split(), value)


def _polygamma(first: Term, second: Term | None = None) -> Term:
    """With a variable it is a harmonic number, which can be summed."""
    found = Psi(first) if second is None else Psi(first, second)
    return found.harmonic() if found.free and found.order is not None else found


CONSTANTS: dict[str, Term] = {
    spelling: value
    for names, value in (
        ("pi Pi PI %pi pi_", PI),
        ("e E %e", E),
        ("I %i i_", I),
        ("Degree", PI / 180),
        ("log2", Log(2)),
        ("golden_ratio GoldenRatio %phi", constant("golden_ratio")),
        ("euler_gamma EulerGamma %gamma gamma_E", constant("euler_gamma")),
        ("catalan Catalan", constant("catalan")),
        ("glaisher Glaisher", constant("glaisher")),
        ("khinchin Khinchin", constant("khinchin")),
    )
    for spelling in names.split()
}
INFINITE = {"Infinity", "infinity", "inf", "infty", "oo"}
NO_NUMBERS = set(
    "True False true false Null None NaN nan Indeterminate ComplexInfinity undefined FAIL".split()
)

CALLS = {
    name: call
    for call in FUNCTIONS.values()
    for name in (call.names.name, *call.names.text.split())
}
#: What is written as a call, but is arithmetic.
OPERATIONS = {
    **_each("sqrt Sqrt", lambda z: z**HALF),
    **_each("exp Exp", lambda z: E**z),
    **_each("Power SigmaPower pow", lambda a, b: a**b),
    **_each("mod Mod", lambda a, m: a - m * Floor(a / m)),
    **_each("lg log2 Log2", lambda z: Log(z) / Log(2)),
    **_each("log10 Log10", lambda z: Log(z) / Log(10)),
    **_each("Psi PolyGamma", _polygamma),
    **_each("KroneckerDelta kronecker_delta", lambda a, b=ZERO: Binomial(0, a - b)),
    **_each("Integer Simplify FullSimplify Expand Factor Together SigmaReduce", lambda z: z),
    **_each("simplify expand normal", lambda z: z),
    "Rational": lambda a, b: a / b,
}
#: The same for FORM, in which the arguments are integers.
FORM_OPERATIONS = {
    **_each("sign sign_", lambda z: (-ONE) ** z),
    **_each("invfac invfac_", lambda z: 1 / Factorial(z)),
    **_each("delta delta_", lambda a, b=ZERO: Binomial(0, a - b)),
    **_each("theta theta_", lambda z: Binomial(z, z)),
    "den": lambda z: 1 / z,
    "num": lambda z: z,
}
SUMS: dict[str, type[Iteration]] = {
    **dict.fromkeys("sum Sum SUM add summation SigmaSum sum_".split(), Sum),
    **dict.fromkeys("product Product prod Prod mul SigmaProduct".split(), Product),
}
ROOTS = {"root", "Root", "RootOf", "CRootOf", "complex_root_of", "RootSum"}
SOLVERS = {"RSolve", "RSolveValue", "rsolve", "solve_rec", "SolveRecurrence", "RecurrenceTable"}
#: The functions that need no brackets.
PREFIXES = set("sqrt exp sin cos tan sinh cosh log ln lg".split())
#: The functions whose names, without an argument, are parameters.
ALSO_SYMBOLS = set(
    "gamma zeta psi Psi abs Abs min Min max Max fac pow root normal choose binom bino".split()
)
FUNCTION_NAMES = {*CALLS, *OPERATIONS, *SUMS, *ROOTS, *SOLVERS, "Function", "Eq"}

GREEK = set(
    """alpha beta gamma delta epsilon zeta eta theta iota kappa lambda_ mu nu xi omicron rho sigma tau
    upsilon phi chi psi omega varepsilon vartheta varphi varrho Delta Theta Lambda Xi Phi Omega""".split()
)

#: What stands between two statements.
CONNECTIVES = set(
    """and with where for all every each any if when whenever at given let starting beginning start
    initial initially value values condition conditions term terms case cases such that subject to from
    we have also or integer integers is are""".split()
)
#: After these, a formula holds where no value is given.
REMAINDERS = {"otherwise", "else", "thereafter", "then", "afterwards", "subsequently"}
#: What changes the meaning of a formula, and so is never skipped.
RESTRICTIONS = set(
    "even odd prime composite except unless only not but divides divisible mod modulo".split()
)
#: What is no parameter beside a factor, not even in a program.
ENGLISH = RESTRICTIONS | set(
    """times plus minus over squared cubed twice half always etc in of by as be so on it no""".split()
)
