r"""Linear recurrences and symbolic sums in `\Pi\Sigma^*`-fields."""

import gc

import sage.all  # noqa: F401  (other Sage modules need it imported first)

from .batches.batch import Failure, solve_batch
from .fields.field import PiSigmaField
from .fields.gosper_petkovsek import gosper_petkovsek_form
from .fields.ground_field import GroundField
from .recurrences.solve import solve_recurrence
from .sequences.functions import harmonic_sum, q_binomial, q_pochhammer
from .sums.identities import prove_identity
from .sums.summation import simplify_sums, sum_recurrence, summation

# Importing Sage leaves a full collection due. It takes longer than most problems, so it is done
# now and not in the middle of the first one.
gc.collect()

__version__ = "0.1.0"

__all__ = [
    "Failure",
    "GroundField",
    "PiSigmaField",
    "gosper_petkovsek_form",
    "harmonic_sum",
    "prove_identity",
    "q_binomial",
    "q_pochhammer",
    "simplify_sums",
    "solve_batch",
    "solve_recurrence",
    "sum_recurrence",
    "summation",
]
