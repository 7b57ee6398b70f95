"""Many problems at once, from Python or from a file."""
