"""Rational functions, factoring, null spaces and relations among constants. Nothing here shifts."""

from .linking import load_flint

load_flint()
