"""What values and results have in common when they are shown."""

from collections.abc import Iterable
from typing import NamedTuple, SupportsIndex

from ._bridge import call
from ._errors import Error


class Shown(NamedTuple):
    """One formula in both forms, and what ended it early."""

    text: str
    latex: str
    fault: Error | None = None

    def is_sum(self) -> bool:
        return " " in self.text or self.text.startswith("-")

    def power(self, exponent: int) -> "Shown":
        """The formula as a factor in a product."""
        text, latex = self.text, self.latex
        if self.is_sum() or (exponent > 1 and not text.isalnum()):
            text, latex = f"({text})", rf"\left({latex}\right)"
        if exponent > 1:
            text, latex = f"{text}^{exponent}", f"{latex}^{{{exponent}}}"
        return Shown(text, latex, self.fault)


def shown(value: object, end: object = None, digits: SupportsIndex | None = None) -> Shown:
    return Shown(**call("show", value, end, digits))


def typeset(formula: str) -> Shown:
    return Shown(**call("typeset", formula))


def product(factors: Iterable[Shown]) -> Shown:
    parts = [factor for factor in factors if factor.text != "1"] or [Shown("1", "1")]
    return Shown(
        " * ".join(part.text for part in parts),
        r" \cdot ".join(part.latex for part in parts),
        next((part.fault for part in parts if part.fault), None),
    )


def table(rows: Iterable[tuple[Shown, Shown]]) -> Shown:
    """Equations, one to a line."""
    rows = list(rows)
    lines = r" \\ ".join(f"{name.latex} &= {value.latex}" for name, value in rows)
    return Shown(
        "\n".join(f"{name.text} = {value.text}" for name, value in rows),
        rf"\begin{{aligned}} {lines} \end{{aligned}}",
        next((value.fault for _, value in rows if value.fault), None),
    )


def words(text: str) -> str:
    """Plain words in LaTeX, in a form that both MathJax and KaTeX take."""
    escapes = {"^": r"}\hat{\ }\text{", "_": r"}\_\text{", "{": "(", "}": ")", "\\": "", "$": ""}
    return rf"\text{{{text.translate(str.maketrans(escapes))}}}"


class Displayed:
    """Text for a terminal, and LaTeX for Jupyter and for Sage's `latex`."""

    __slots__ = ()

    def _shown(self) -> Shown:
        raise NotImplementedError

    def __repr__(self) -> str:
        text, _, fault = self._shown()
        return text if fault is None else f"{text}   # {fault}"

    def _latex_(self) -> str:
        _, latex, fault = self._shown()
        return latex if fault is None else rf"{latex} \quad {words(f'({fault})')}"

    def _repr_latex_(self) -> str:
        return rf"$\displaystyle {self._latex_()}$"
