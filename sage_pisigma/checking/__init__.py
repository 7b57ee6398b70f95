"""
The proof checker. It uses the terms, their vectors over words and polynomial arithmetic, and searches for nothing.

Read it in this order:

1. :mod:`.expansion` writes a term, for all large `n`, as a rational function in a few sequences.
2. :mod:`.laws` has the equations by which a sum may be rewritten.
3. :mod:`.lemmas` has the three kinds of statements about a definite sum.
4. :mod:`.proofs` checks a proof: each lemma, and then the user's statement, by induction.
"""
