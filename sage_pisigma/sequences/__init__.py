"""Symbolic functions, expressions as terms over towers and back, exact values, and text."""
