"""The answers of the command line, as data and in its formats."""

import operator
from collections.abc import Iterator, Mapping
from typing import Any, Literal

from . import _ring_names
from ._bridge import call
from ._curve_input import curve_text, field_of_curve
from ._factoring import is_short_form
from ._foreign import has_class, is_pari, is_text, unpacked
from ._polygons import Drawn
from ._text import Reading, Writer, names_of, weights_of

_CURVES = ("curve", "puiseux", "runge")
_TEXTS = ("prime", "content", "divisor", "index", "other", "disc", "intersect")
_COUNTS = ("terms", "digits", "mu", "sample", "degree")
_SWITCHES = (
    "explain",
    "unit",
    "zeros",
    "factors",
    "all",
    "diagonal",
    "hensel",
    "milnor",
    "tjurina",
    "branches",
    "stieltjes",
)


class Report(Drawn, Mapping[str, Any]):
    """The fields of a command's JSON, in which numbers are `int` and `Fraction`."""

    __slots__ = ()

    def __getitem__(self, name: str) -> Any:
        return self._record["fields"][name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._record["fields"])

    def __len__(self) -> int:
        return len(self._record["fields"])

    def __repr__(self) -> str:
        return self.render().rstrip("\n")

    def render(self, format: Literal["text", "json", "gp", "latex", "bfile"] = "text") -> str:
        """What the command prints in this format."""
        return self._deferred("render", format)


def _point(writer: Writer, point: object) -> str | None:
    point = unpacked(point)
    if not isinstance(point, list | tuple):
        return writer.optional(point)
    return f"({', '.join(map(writer.write, point))})"


def _variable(source: Any) -> str | None:
    """The variable of a polynomial that has parameters, which its text would not single out."""
    if is_pari(source):
        return str(source.variable()) if len(source.variables()) > 1 else None
    if has_class(source, "Poly") and source.is_univariate and source.gen.is_Symbol:
        return source.gen.name if len(source.free_symbols) > 1 else None
    if has_class(source, "Polynomial", "Series") and _ring_names.ring(source.base_ring())._names():
        return source.variable_name()
    return None


def report(command: str, source: object, **options: Any) -> Report:
    """The answer of any command, whose options are keywords: `-p` is `prime`, `--no-unit` is
    `unit=False`, and the second input is `divisor` or `other`. `--with` is `intersect`, or for
    `pade` the list `companions`. A list of texts as `extension` is a tower.

    >>> answer = report("roots", "x^2 - 17", prime=2, digits=15)
    >>> answer["roots"][0]["residue"]
    9961
    >>> print(answer.render("gp"))
    r1 = 9961 + O(2^15);...
    """
    writer = Writer()
    given = {name: value for name, value in options.items() if value is not None}
    job = command.replace("_", "-")
    writer.has_variables = "variables" in given
    if job in _CURVES:
        has_order = job != "curve" or "at" in given or "all" in given
        text = curve_text(source, writer, has_order=has_order)
    else:
        text = writer.write(source)
        if not writer.has_variables and (variable := _variable(source)) is not None:
            given.setdefault("variable", variable)
    own: dict[str, object] = {"drawings": True, "at": _point(writer, given.pop("at", None))}
    own |= {name: writer.write(given.pop(name)) for name in _TEXTS if name in given}
    if "extension" in given:
        moduli = given.pop("extension")
        is_tower = isinstance(moduli, list | tuple) and all(map(is_text, moduli))
        own["extension"] = [writer.write(m) for m in (moduli if is_tower else [moduli])]
    own |= {name: operator.index(given.pop(name)) for name in _COUNTS if name in given}
    own |= {name: bool(given.pop(name)) for name in _SWITCHES if name in given}
    own["degrees"] = [operator.index(degree) for degree in given.pop("degrees", ())] or None
    own["companions"] = [writer.write(g) for g in given.pop("companions", ())]
    own["repeated"] = [(writer.write(g), operator.index(k)) for g, k in given.pop("repeated", ())]
    own["variables"] = names_of(given.pop("variables")) if writer.has_variables else None
    own["weights"] = weights_of(given.pop("weights", None))
    base = _ring_names.ring(given.pop("ring")) if "ring" in given else None
    own["is_short"] = is_short_form(given.pop("form", "short"))
    reading: Reading = given  # type: ignore[assignment]
    own = writer.options(reading, **own)
    if job in ("curve", "puiseux"):
        own["ring"] = field_of_curve(base, writer)
    elif job in _CURVES:
        writer.meet(base or _ring_names.ring("Q"))
        writer.require_rationals("a curve")
        own["ring"] = base
    else:
        own["ring"] = writer.ring(base)
    return Report._decided(call("report", job, writer.as_input(text), own))
