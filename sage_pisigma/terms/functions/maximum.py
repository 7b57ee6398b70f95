r"""The largest of some real numbers."""

from __future__ import annotations

from ..calls import Names
from .minimum import Minimum


class Maximum(Minimum):
    names = Names("max", "Max", r"\max\left({all}\right)", "Max[{all}]", "max({all})", "Max")
    sign = -1
