"""
Coupled recurrences.

:mod:`.equations` reads them, :mod:`.shapes` splits them into blocks and finds where they are regular,
:mod:`.unrolling` gives their values, and :mod:`.solving` uncouples each block and fits closed forms to those.
"""
