"""Solving recurrences that are given as expressions."""
