"""
From a right answer to the form that a person would write.

Each module proposes equal terms. :mod:`.choice` proves that one is equal before it takes it.
"""
