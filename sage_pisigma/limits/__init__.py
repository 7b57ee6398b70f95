"""Infinite sums and products, limits, and asymptotic expansions, from terms to their outcomes."""
