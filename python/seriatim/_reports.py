"""The answers of the command line, as data and in its formats."""

import operator
from collections.abc import Iterator, Mapping
from typing import Any, Literal

from . import _rings
from ._bridge import call
from ._factoring import is_short_form
from ._polygons import Drawn
from ._text import Reading, Writer

_TEXTS = ("prime", "extension", "content", "divisor", "index", "other")
_COUNTS = ("terms", "digits", "mu", "sample", "degree")
_SWITCHES = ("explain", "unit", "zeros", "factors", "all")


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
    if not isinstance(point, list | tuple):
        return writer.optional(point)
    return f"({', '.join(map(writer.write, point))})"


def report(command: str, source: object, **options: Any) -> Report:
    """The answer of any command, whose options are keywords: `-p` is `prime`, `--no-unit` is
    `unit=False`, and the second input is `divisor` or `other`.

    >>> answer = report("roots", "x^2 - 17", prime=2, digits=15)
    >>> answer["roots"][0]["residue"]
    9961
    >>> print(answer.render("gp"))
    r1 = 9961 + O(2^15);...
    """
    writer = Writer()
    given = {name: value for name, value in options.items() if value is not None}
    own: dict[str, object] = {"drawings": True, "at": _point(writer, given.pop("at", None))}
    own |= {name: writer.write(given.pop(name)) for name in _TEXTS if name in given}
    own |= {name: operator.index(given.pop(name)) for name in _COUNTS if name in given}
    own |= {name: bool(given.pop(name)) for name in _SWITCHES if name in given}
    own["repeated"] = [(writer.write(g), operator.index(k)) for g, k in given.pop("repeated", ())]
    own["ring"] = _rings.ring(given.pop("ring")) if "ring" in given else None
    own["is_short"] = is_short_form(given.pop("form", "short"))
    reading: Reading = given  # type: ignore[assignment]
    text, name = writer.input(source), command.replace("_", "-")
    record = call("report", name, text, writer.options(reading, **own))
    return Report._decided(record)
