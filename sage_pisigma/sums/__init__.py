"""Recurrences, closed forms and proofs for sums. :mod:`.session` has the order of the strategies."""
