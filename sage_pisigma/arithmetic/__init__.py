"""Rational functions, factoring, null spaces and relations among constants. Nothing here shifts."""
