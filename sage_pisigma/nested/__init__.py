"""
Nested sums as vectors over words, and definite sums of those.

Nothing here searches. Each step is a summation by parts that is valid for any certificate, so the
solver and the proof checker share this code, and differ in where the certificates come from.

1. :mod:`.vectors` has products, words, and their combinations.
2. :mod:`.kernels` splits a summand by a certificate.
3. :mod:`.sequences` shifts, multiplies and sums vectors, and solves first-order recurrences.
4. :mod:`.definite` evaluates sums over words at `k`, `n - k` and `n + k`.
5. :mod:`.reading` turns a term into a vector, after :mod:`.multiple_sums` has rearranged it.
"""
