r"""The least integer that is not below a real number."""

from __future__ import annotations

from ..calls import Names
from .floor import Floor


class Ceil(Floor):
    names = Names(
        "ceil",
        "ceiling Ceiling",
        r"\left\lceil {0} \right\rceil",
        "Ceiling[{0}]",
        "ceil({0})",
        "ceiling",
    )
    sign = -1
