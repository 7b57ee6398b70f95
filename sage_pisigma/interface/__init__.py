"""The functions that users call, and what they return. Each reads, solves and wraps."""
