r"""
Linear recurrences and symbolic sums in `\Pi\Sigma^*`-fields.

Start with :func:`solve_recurrence`, :func:`summation` and :func:`prove_identity`. The algorithms
underneath are the methods of a :class:`PiSigmaField`.

EXAMPLES::

    sage: from sage_pisigma import *
    sage: n, k = var('n k')
    sage: solve_recurrence('y(n+1) = (n+1) y(n) + n!, y(0) = 0')
    y(n) = factorial(n)*harmonic_number(n)   for n >= 0
    sage: summation(binomial(n, k)^2, k, 0, n)
    binomial(2*n, n)   for n >= 0
"""

import gc

import sage.all  # noqa: F401  (other Sage modules need it imported first)

from . import arithmetic  # noqa: F401  (it must be the first to import python-flint)
from .batches.batch import Failure, solve_batch
from .fields.field import PiSigmaField
from .fields.gosper_petkovsek import gosper_petkovsek_form
from .fields.ground_field import GroundField
from .fields.grounds import FreeDifferenceField, RadicalDifferenceField
from .interface import legacy  # noqa: F401  (old pickles need it)
from .interface.definitions import define_sequence
from .interface.guesses import guess_recurrence
from .interface.identities import prove_identity
from .interface.limits import asymptotic_expansion, sequence_limit
from .interface.recurrences import solve_recurrence
from .interface.sums import simplify_sums, sum_recurrence, summation
from .notations.sage_functions import harmonic_sum, q_binomial, q_pochhammer, root_sum, s_sum
from .notations.sage_sequences import (
    bernoulli,
    catalan_number,
    fibonacci,
    lucas,
    stirling_number1,
    stirling_number2,
    subfactorial,
)

# Importing Sage leaves a full collection due. It takes longer than most problems, so it is done
# now and not in the middle of the first one.
gc.collect()

__version__ = "0.1.0"

__all__ = [
    "Failure",
    "FreeDifferenceField",
    "GroundField",
    "PiSigmaField",
    "RadicalDifferenceField",
    "asymptotic_expansion",
    "bernoulli",
    "catalan_number",
    "define_sequence",
    "fibonacci",
    "gosper_petkovsek_form",
    "guess_recurrence",
    "harmonic_sum",
    "lucas",
    "prove_identity",
    "q_binomial",
    "q_pochhammer",
    "root_sum",
    "s_sum",
    "sequence_limit",
    "simplify_sums",
    "solve_batch",
    "solve_recurrence",
    "stirling_number1",
    "stirling_number2",
    "subfactorial",
    "sum_recurrence",
    "summation",
]
