r"""The error function. It occurs as a constant."""

from __future__ import annotations

from ..calls import Ball, Call, Names


class Erf(Call):
    names = Names(
        "erf", "Erf", r"\operatorname{{erf}}\left({0}\right)", "Erf[{0}]", "erf({0})", "erf"
    )

    def ball(self, args: list[Ball]) -> Ball:
        return args[0].erf()
