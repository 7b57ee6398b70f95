"""Closed forms and recurrences of sums, and proofs of identities."""
