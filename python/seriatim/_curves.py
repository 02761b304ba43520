"""Plane curves: germs, singular points, Puiseux expansions and Runge's condition."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, SupportsIndex, Unpack

from ._bridge import Result, call
from ._curve_input import curve_text, field_of_curve
from ._display import Displayed, Shown, shown, table, typeset, words
from ._errors import DomainError
from ._polygons import Drawn
from ._reports import report
from ._rings import Exact
from ._text import Reading, Writer, check_options

if TYPE_CHECKING:
    from ._series import Series


def _facts(facts: dict[str, object]) -> str:
    rows = (rf"{words(name)} & {words(str(value))}" for name, value in facts.items())
    return r"\begin{array}{ll} " + r" \\ ".join(rows) + r" \end{array}"


def _length(value: int | str) -> int | float:
    return math.inf if isinstance(value, str) else value


class Branches(Result):
    """A class of conjugate branches."""

    __slots__ = ()

    def __repr__(self) -> str:
        return f"{self.conjugates()} with exponents {self.characteristic_exponents()}"

    def conjugates(self) -> int:
        """How many branches it holds."""
        return self._record["conjugates"]

    def characteristic_exponents(self) -> list[int]:
        """The Puiseux characteristic of each."""
        return list(self._record["characteristic_exponents"])

    def semigroup(self) -> list[int]:
        """The minimal generators of the semigroup of values of each."""
        return list(self._record["semigroup"])


class _Invariants(Displayed, Result):
    __slots__ = ()

    def _field(self, name: str) -> Any:
        fields = self._record["fields"]
        if name not in fields:
            cause = "misses the point" if "unit" in fields else "has a repeated factor there"
            raise DomainError(f"the curve {cause}, so this is not defined")
        return fields[name]

    def _counts(self) -> dict[str, object]:
        names = ("multiplicity", "branches", "milnor", "delta", "semigroup")
        return {name: value for name, value in self._record["fields"].items() if name in names}

    def multiplicity(self) -> int:
        """The least degree of a term; 0 if the curve misses the point."""
        return self._record["fields"].get("multiplicity", 0)

    def branches(self) -> int:
        """The number of branches over the algebraic closure."""
        return self._field("branches")

    def milnor(self) -> int | float:
        """The Milnor number. In characteristic p it may be `math.inf`."""
        return _length(self._field("milnor"))

    def delta(self) -> int:
        """The delta invariant."""
        return self._field("delta")

    def classes(self) -> list[Branches]:
        """The branches, by classes of conjugates."""
        return [Branches._of(record) for record in self._field("classes")]


class Germ(_Invariants, Drawn):
    """A curve at a point, from `curve`."""

    __slots__ = ()

    def _shown(self) -> Shown:
        facts = {"irreducible": self.is_irreducible(), **self._counts()}
        return Shown(self._deferred("render", "text").rstrip("\n"), _facts(facts))

    def is_irreducible(self) -> bool:
        """Whether it is irreducible over the algebraic closure."""
        return self._field("irreducible")

    def is_reduced(self) -> bool:
        """Whether it has no repeated factor."""
        return self._record["fields"].get("reduced", True)


class SingularPoint(_Invariants):
    """One of a class of conjugate singular points."""

    __slots__ = ()

    def _shown(self) -> Shown:
        # Python's own `str` refuses a long integer.
        point = (call("typed_element", call("common_ring", c), c) for c in self.point())
        place = typeset(f"({' : '.join(map(str, point))})")
        equations = [typeset(f"{equation} = 0") for equation in self._field("field")]
        facts = ": " + ", ".join(f"{name} {count}" for name, count in self._counts().items())
        return Shown(
            ", where ".join(part.text for part in [place, *equations]) + facts,
            words(", where ").join(part.latex for part in [place, *equations]) + words(facts),
        )

    def point(self) -> tuple[Exact, Exact, Exact]:
        """The coordinates (x : y : z), in the number field that they generate."""
        return tuple(self._record["coordinates"])

    def conjugates(self) -> int:
        """The number of points in the class."""
        return self._field("conjugates")


class Singularities(Displayed, Result):
    """The singular points of a projective curve, from `singularities`."""

    __slots__ = ()

    def _shown(self) -> Shown:
        heading = f"degree {self.degree()}" + f", genus {self.genus()}" * (self.genus() is not None)
        rows = [Shown(heading, words(heading)), *(point._shown() for point in self)]
        lines = r" \\ ".join(row.latex for row in rows)
        return Shown(
            "\n".join(row.text for row in rows), rf"\begin{{array}}{{l}} {lines} \end{{array}}"
        )

    def __len__(self) -> int:
        return len(self._record["coordinates"])

    def __getitem__(self, index: SupportsIndex) -> SingularPoint:
        return list(self)[index]

    def __iter__(self) -> Iterator[SingularPoint]:
        points = self._record["report"]["fields"]["points"]
        for fields, coordinates in zip(points, self._record["coordinates"], strict=True):
            yield SingularPoint._of({"fields": fields, "coordinates": coordinates})

    def degree(self) -> int:
        """The degree of the curve."""
        return self._record["report"]["fields"]["degree"]

    def genus(self) -> int | None:
        """The geometric genus; None unless the curve is absolutely irreducible."""
        return self._record["report"]["fields"].get("genus")


class Expansion(Displayed, Result):
    """A class of conjugate Puiseux expansions, as x and y in a parameter T."""

    __slots__ = ()

    def _rows(self, index: str = "") -> list[tuple[Shown, Shown]]:
        names = [Shown(f"{name}{index}", f"{name}_{{{index}}}" if index else name) for name in "xy"]
        rows = list(zip(names, map(shown, (self.x(), self.y())), strict=True))
        field = (Shown(f"K{index}", f"K_{{{index}}}"), self.y().base_ring()._shown())
        return [field, *rows] if self.residue_degree() > 1 else rows

    def _shown(self) -> Shown:
        return table(self._rows())

    def x(self) -> Series:
        """x, which is the center plus a constant times T^e; at infinity 1/x is that."""
        return self._record["x"]

    def y(self) -> Series:
        """y, a lazy Laurent series over a number field."""
        return self._record["y"]

    def series(self) -> Series | None:
        """y in fractional powers of x itself; None unless the constant in `x` is 1."""
        return self._record["series"]

    def degree(self) -> int:
        """The number of expansions in the class, which is e times f."""
        return self._record["degree"]

    def ramification_index(self) -> int:
        """e."""
        return self._record["ramification"]

    def residue_degree(self) -> int:
        """f, the degree of the number field."""
        return self._record["residue_degree"]

    def multiplicity(self) -> int:
        """How many times the factor of this class divides the curve."""
        return self._record["multiplicity"]


class Expansions(Displayed, Drawn):
    """One `Expansion` for each irreducible factor in Q((x))[y], from `puiseux`."""

    __slots__ = ()

    def _shown(self) -> Shown:
        rows = [row for k, each in enumerate(self, 1) for row in each._rows(str(k))]
        return table(rows) if rows else Shown("no expansions", words("no expansions"))

    def __len__(self) -> int:
        return len(self._record["expansions"])

    def __getitem__(self, index: SupportsIndex) -> Expansion:
        return list(self)[index]

    def __iter__(self) -> Iterator[Expansion]:
        return map(Expansion._of, self._record["expansions"])

    def is_irreducible(self) -> bool:
        """Whether the curve is irreducible in Q((x))[y]."""
        return self._record["is_irreducible"]

    def is_absolutely_irreducible(self) -> bool:
        """Whether it stays so over the algebraic closure."""
        return self._record["is_absolutely_irreducible"]


class Runge(Displayed, Drawn):
    """Runge's condition, from `runge`. It is true if the condition holds."""

    __slots__ = ()

    def _shown(self) -> Shown:
        facts = {name.replace("_", " "): value for name, value in self._record["fields"].items()}
        return Shown(self._deferred("render", "text").rstrip("\n"), _facts(facts))

    def __bool__(self) -> bool:
        return self._record["fields"]["runge"]

    def is_irreducible(self) -> bool:
        """Whether the polynomial is irreducible in Q[x, y]."""
        return self._record["fields"]["irreducible"]

    def degrees_at_infinity(self) -> list[int]:
        """The degrees of its factors in Q((1/x))[y]."""
        return list(self._record["fields"]["degrees_at_infinity"])


def curve(f: object, at: object = None, ring: object = None, **reading: Unpack[Reading]) -> Germ:
    """The germ of a plane curve at the origin, or at a point of two or three coordinates.

    The curve is a text, or an object of SymPy, Sage or PARI. It is over Q, or over the number
    field or finite field `ring`. The coordinates lie there, or over Q are written with roots.
    A text such as "x = t^2, y = t^3" is a parametrised branch.

    >>> germ = curve("(x^2 - y^3)^2 + x*y^5")
    >>> germ.is_irreducible(), germ.milnor(), germ.classes()[0].semigroup()
    (True, 16, [4, 6, 13])
    """
    check_options(reading)
    return Germ._of(report("curve", f, at=at, ring=ring, **reading)._record)


def _length_at(name: str, f: object, at: object, ring: object, **options: Any) -> int | float:
    return _length(report("curve", f, at=at, ring=ring, branches=False, **options)[name])


def milnor_number(
    f: object, at: object = None, ring: object = None, **reading: Unpack[Reading]
) -> int | float:
    """The Milnor number of a curve at a point, or `math.inf`. It is much faster than `curve`.

    >>> milnor_number("y^2 - x^401"), milnor_number("y^2 - x^3", ring="GF(2)")
    (400, inf)
    """
    check_options(reading)
    return _length_at("milnor", f, at, ring, milnor=True, **reading)


def tjurina_number(
    f: object, at: object = None, ring: object = None, **reading: Unpack[Reading]
) -> int | float:
    """The Tjurina number of a curve at a point, or `math.inf`.

    >>> tjurina_number("x = t^4, y = t^6 + t^7")
    14
    """
    check_options(reading)
    return _length_at("tjurina", f, at, ring, tjurina=True, **reading)


def intersection_multiplicity(
    f: object, g: object, at: object = None, ring: object = None, **reading: Unpack[Reading]
) -> int | float:
    """The intersection multiplicity of two curves at a point, or `math.inf`.

    >>> intersection_multiplicity("y - sin(x)", "y - x")
    3
    """
    check_options(reading)
    return _length_at("intersection", f, at, ring, intersect=g, **reading)


def singularities(f: object, ring: object = None, **reading: Unpack[Reading]) -> Singularities:
    """Every singular point of the projective closure of a curve, and its genus.

    >>> singularities("y^2 - x^3 - x^2")
    degree 3, genus 0
    (0 : 0 : 1): multiplicity 2, branches 2, milnor 1, delta 1
    """
    writer = Writer()
    text = curve_text(f, writer, has_order=True)
    options = writer.options(reading, ring=field_of_curve(ring, writer))
    return Singularities._of(call("singularities", text, options))


def puiseux(
    f: object, at: object = None, ring: object = None, **reading: Unpack[Reading]
) -> Expansions:
    """The Puiseux expansions of y on a curve, at x = 0, at a rational number or at "infinity".

    Over a finite field there are none if a branch is wildly ramified.

    >>> (expansion,) = puiseux("y^2 = x^3 + x^4")
    >>> expansion.series().format(3)
    'x^(3/2) + 1/2*x^(5/2) + O(x^3)'
    """
    writer = Writer()
    center = writer.optional(at)
    writer.require_rationals("the center")
    text = curve_text(f, writer, has_order=True)
    options = writer.options(reading, at=center, ring=field_of_curve(ring, writer))
    return Expansions._of(call("puiseux", text, options))


def runge(f: object, **reading: Unpack[Reading]) -> Runge:
    """Whether a polynomial is irreducible in Q[x, y] and reducible in Q((1/x))[y].

    >>> bool(runge("y^2 - x^4 - x - 1"))
    True
    """
    check_options(reading)
    return Runge._of(report("runge", f, **reading)._record)
